"""Limits that span steps: ramps, energy budgets and global constraints."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.effect.flows import Fleet, StorageFlows
from solver.effect.programme import PRICED_CAP, Column, Redispatch
from solver.effect.reservoirs import Drawn
from solver.effect.variables import times_size, unit_size_and_status
from solver.network.carbon_price import global_constraints
from solver.network.horizon import ONE, ZERO, Asset, Horizon, Series, ratio, total
from solver.network.levels import is_cyclic, level_mwh

_BINDING = 1e-6
# A smaller dual is an interior point method's residue.
_NOISE_PRICE = 1e-6
Terms = list[tuple[Column, Series]]


@dataclass(frozen=True, eq=False)
class Limit:
    """lower <= the sum, over columns and all steps, of coefficient * x <= upper"""

    terms: Terms
    lower: float
    upper: float
    # The most that one MWh adds to the sum, whatever its unit.
    per_mwh: float
    # What storage itself adds to the sum in each step.
    by_storage: list[tuple[Fleet, Series]] = field(default_factory=list)

    def used(self, redispatch: Redispatch) -> float:
        amounts = [value * column.solved for column, value in self.terms]
        return sum(map(redispatch.over_steps, amounts + [each for _, each in self.by_storage]))


def add_ramp_limits(redispatch: Redispatch, asset: Asset, column: Column, stepwise: bool) -> None:
    """-down(t) <= p(t) - p(t-1) <= up(t)

    Stepwise, a step stays within reach of its neighbours' solved output.
    """
    names = ("up", "down", "start_up", "shut_down")
    limits = [asset.series(f"ramp_limit_{name}", np.nan) for name in names]
    if all(np.isnan(limit).all() for limit in limits):
        return
    dense = redispatch.horizon.dense
    up, down = map(dense, _ramps_mw(asset, *limits))
    solved, lower, upper = (dense(each) for each in (column.solved, column.lower, column.upper))
    start = asset.get("p_init", np.nan)
    if asset.get("committable") and not _was_on(asset):
        start = 0.0
    before = np.r_[start, solved[:-1]]
    up, down = np.fmax(up, solved - before), np.fmax(down, before - solved)
    if np.isfinite(start):
        lower = np.r_[max(lower[0], start - down[0]), lower[1:]]
        upper = np.r_[min(upper[0], start + up[0]), upper[1:]]
        column.lower, column.upper = lower, upper
    up, down = up[1:], down[1:]
    if (up >= upper[1:] - lower[:-1]).all() and (down >= upper[:-1] - lower[1:]).all():
        return

    redispatch.couplings["ramp limits"] = None
    lowest, highest = np.r_[-np.inf, -down], np.r_[np.inf, up]
    if stepwise:
        lower = np.fmax(np.fmax(lower, before + lowest), np.r_[solved[1:] - up, -np.inf])
        upper = np.fmin(np.fmin(upper, before + highest), np.r_[solved[1:] + down, np.inf])
        column.lower, column.upper = np.minimum(lower, solved), np.maximum(upper, solved)
        return
    key, steps = (asset, "ramp"), np.arange(redispatch.steps)
    lowest[0] = highest[0] = 0.0
    redispatch.add(Column(lowest, highest), (key, -ONE))
    redispatch.add_term(key, column, ONE * (steps > 0))
    redispatch.add_term(key, column, -ONE * (steps > 0), np.roll(steps, 1))


def _was_on(asset: Asset) -> bool:
    return bool(asset["up_time_before"] > 0 and not asset["down_time_before"] > 0)


def _ramps_mw(
    asset: Asset, up: Series, down: Series, start_up: Series, shut_down: Series
) -> tuple[Series, Series]:
    size, status = unit_size_and_status(asset)
    status = asset.table.horizon.dense(status)
    before = np.r_[not asset.get("committable") or _was_on(asset), status[:-1]]

    def reach(running: Series, switching: Series, least: Series, most: Series) -> Series:
        per_unit = np.nan_to_num(running, nan=1.0) * least
        per_unit = per_unit + np.nan_to_num(switching, nan=1.0) * (most - least)
        return np.where(np.isnan(running) & np.isnan(switching), np.inf, times_size(size, per_unit))

    return reach(up, start_up, before, status), reach(down, shut_down, status, before)


def add_energy_budget(
    redispatch: Redispatch, generator: Asset, column: Column, stepwise: bool, ample: float
) -> None:
    """e_sum_min <= sum(hours * p) <= e_sum_max, over all investment periods."""
    lower, upper = generator.get("e_sum_min", -np.inf), generator.get("e_sum_max", np.inf)
    if np.isinf(lower) and np.isinf(upper):
        return
    horizon, elsewhere = redispatch.horizon, 0.0
    if horizon.period is not None and generator.has_series("p"):
        output = horizon.network.components["Generator"].dynamic["p"][generator.key]
        whole = float(output @ horizon.network.snapshot_weightings["generators"])
        elsewhere = whole - horizon.energy_mwh(column.solved)
    per_mwh = 1 / abs(generator["sign"] or 1)
    limit = Limit([(column, horizon.hours)], lower - elsewhere, upper - elsewhere, per_mwh)
    _add_limit(redispatch, limit, "energy budgets", stepwise, ample)


def add_global_constraints(
    redispatch: Redispatch,
    outputs: Mapping[Asset, Column],
    drawn: Mapping[Asset, Drawn],
    flows: StorageFlows,
    stepwise: bool,
    ample: float,
) -> None:
    """Caps on a carrier's attribute, such as CO2, and limits on one carrier's output."""
    horizon = redispatch.horizon
    for constraint in global_constraints(horizon):
        period, dual = constraint["investment_period"], float(np.nan_to_num(constraint["mu"]))
        # PyPSA-Eur builds its own cap on the atmosphere, which only a dual shows to have held.
        is_cap = constraint["type"] in ("primary_energy", "co2_atmosphere" if dual else None)
        if not is_cap and constraint["type"] != "operational_limit":
            continue  # The others limit capacities, which are fixed.
        limit, offset = _sum_of(horizon, constraint, outputs, drawn, flows)
        years, weight = _period_weights(horizon)
        shadow_price = {"<=": abs(dual), ">=": -abs(dual)}.get(constraint["sense"], -dual)
        shadow_price *= years / weight * (abs(dual) > _NOISE_PRICE)
        constant = constraint["constant"] / years - offset
        spans_periods = np.isnan(period) and len(horizon.network.investment_periods) > 1
        if shadow_price:  # It binds, whatever other periods have used.
            constant = limit.used(redispatch)
        elif spans_periods:
            continue
        lower = -np.inf if constraint["sense"] == "<=" else constant
        upper = np.inf if constraint["sense"] == ">=" else constant
        redispatch.has_binding_cap |= is_cap and shadow_price != 0
        if stepwise and is_cap and shadow_price:
            redispatch.couplings[PRICED_CAP] = None
            for column, coefficient in limit.terms:
                column.steering = column.steering + shadow_price * coefficient
        else:
            name = "caps" if is_cap else "operational limits"
            _add_limit(redispatch, replace(limit, lower=lower, upper=upper), name, stepwise, ample)


def _sum_of(
    horizon: Horizon,
    constraint: Asset,
    outputs: Mapping[Asset, Column],
    drawn: Mapping[Asset, Drawn],
    flows: StorageFlows,
) -> tuple[Limit, float]:
    """The constraint's left-hand side, as yet unbounded, and its constant part."""
    attribute, is_cap = constraint["carrier_attribute"], constraint["type"] != "operational_limit"
    rates = {attribute: 1.0}
    if is_cap:
        rates = {c.name: np.nan_to_num(c.get(attribute, 0.0)) for c in horizon.assets("Carrier")}
    terms: Terms = []
    per_mwh, offset, by_storage = 0.0, 0.0, []
    for generator, column in {} if constraint["type"] == "co2_atmosphere" else outputs.items():
        if rate := rates.get(generator.text("carrier")):
            per_unit = ratio(rate * ONE, generator.series("efficiency") if is_cap else ONE)
            terms.append((column, per_unit * horizon.hours))
            per_mwh = max(per_mwh, abs(per_unit).max() / abs(generator["sign"] or 1))
    buses = horizon.table("Bus").by_name
    for store in (*drawn, *flows.fleet_of):
        rate = rates.get(store.text("carrier") or buses[store["bus"]].text("carrier"))
        if not rate or is_cyclic(store):
            continue
        if store in drawn:
            terms.append((drawn[store].column, rate * drawn[store].coefficient))
            offset += rate * drawn[store].offset
            per_mwh = max(per_mwh, abs(rate) * drawn[store].per_mwh)
        else:
            fall = -np.diff(level_mwh(store)) / abs(store["sign"])
            by_storage.append((flows.fleet_of[store], rate * fall))
    return Limit(terms, -np.inf, np.inf, per_mwh, by_storage), offset


def _period_weights(horizon: Horizon) -> tuple[float, float]:
    """What the horizon is multiplied by in a global constraint, and in the objective."""
    network, years, weight = horizon.network, 1.0, 1.0
    if horizon.period is not None:
        years, weight = network.investment_period_weightings.loc[
            horizon.period, ["years", "objective"]
        ]
    if horizon.scenario is not None:
        weight *= network.scenario_weightings.loc[horizon.scenario, "weight"]
    return float(years) or 1.0, float(weight) or 1.0


def _add_limit(
    redispatch: Redispatch, limit: Limit, name: str, stepwise: bool, ample: float
) -> None:
    """Left out if the solved dispatch is further from it than storage could move anything."""
    used = limit.used(redispatch)
    room = min(used - limit.lower, limit.upper - used)
    if room > ample * limit.per_mwh or not limit.terms:
        return
    redispatch.couplings[name] = None
    if not stepwise:
        admitting = replace(limit, lower=min(limit.lower, used), upper=max(limit.upper, used))
        _add_running_total(redispatch, admitting)
    elif room <= _BINDING * max(abs(used), 1.0):
        for column, _ in limit.terms:
            column.hold()


def _add_running_total(redispatch: Redispatch, limit: Limit) -> None:
    """total(t) = total(t-1) + the step's terms, so that no row reaches beyond the step before."""
    steps = np.arange(redispatch.steps)
    is_last, unlimited = steps == steps[-1], np.full(redispatch.steps, np.inf)
    lower, upper = (
        np.where(is_last, limit.lower, -unlimited),
        np.where(is_last, limit.upper, unlimited),
    )
    solved = redispatch.horizon.dense(total(value * column.solved for column, value in limit.terms))
    so_far = redispatch.add(Column(lower, upper, np.cumsum(solved)), (limit, -ONE))
    redispatch.add_term(limit, so_far, ONE * (steps > 0), np.roll(steps, 1))
    for column, value in limit.terms:
        redispatch.add_term(limit, column, value)
    for fleet, amount in limit.by_storage:
        fleet.inject(limit, amount)
    for direction in (ONE, -ONE):
        breach = Column(ZERO, np.where(is_last, unlimited, 0.0))
        redispatch.breaches.append(redispatch.add(breach, (limit, direction)))
