"""The Stores and StorageUnits that remain: reservoirs, fuel stocks and the atmosphere."""

from dataclasses import dataclass, replace

import numpy as np

from solver.effect.programme import PRICED_CAP, UNLIMITED, Column, Redispatch
from solver.effect.variables import add_running_cost, times_size, variable
from solver.network.converters import dispatch_mw, stored_mw
from solver.network.horizon import ONE, ZERO, Asset, Series, positive, ratio, total
from solver.network.levels import is_cyclic

_NOISE = 1e-6


@dataclass(frozen=True)
class Drawn:
    """What a store has lost by the end: offset + sum(coefficient * column)."""

    column: Column
    coefficient: Series
    offset: float = 0.0
    # The most that one MWh elsewhere changes its level by. An atmosphere may count in any unit.
    per_mwh: float = 1.0


def add_storage_unit(
    redispatch: Redispatch, unit: Asset, stepwise: bool, has_pumps: bool
) -> tuple[Column, Drawn]:
    """soc(t) = standing_eff * soc(t-1) + hours * (
    efficiency_store * p_store - p_dispatch / efficiency_dispatch + inflow - spill)
    """
    sign, hours = unit["sign"] * ONE, redispatch.horizon.duration_hours
    most = times_size(unit.size, unit.series("p_max_pu"))
    dispatch = redispatch.add(
        variable(unit, "p_dispatch", ZERO, most, dispatch_mw(unit)), (unit["bus"], sign)
    )
    add_running_cost(redispatch, unit, dispatch)
    most = times_size(unit.size, -unit.series("p_min_pu"))
    store = variable(unit, "p_store", ZERO, most, stored_mw(unit))
    if np.isfinite(unit.series("p_set", np.nan)).any():
        is_set = np.isfinite(unit.series("p_set", np.nan))
        for column in (dispatch, store):
            column.lower = np.where(is_set, column.solved, column.lower)
            column.upper = np.where(is_set, column.solved, column.upper)
    if has_pumps:
        redispatch.add(store, (unit["bus"], -sign))
    spilt = np.nan_to_num(unit.series("spill"))
    spill = redispatch.add(variable(unit, "spill", ZERO, positive(unit.series("inflow")), spilt))
    spill.cost = unit.series("spill_cost")

    capacity = times_size(unit.size, unit["max_hours"] * ONE)
    level = _level(redispatch, unit, "state_of_charge", ZERO, capacity)
    flows = {
        dispatch: -ratio(hours, unit.series("efficiency_dispatch")),
        store: hours * unit.series("efficiency_store"),
        spill: -hours,
    }
    drawn = _add_balance(redispatch, unit, level, flows, stepwise, () if has_pumps else (store,))
    return dispatch, drawn


def add_store(
    redispatch: Redispatch,
    store: Asset,
    stepwise: bool,
    is_atmosphere: bool,
    ample_mwh: float,
    per_mwh: float,
) -> tuple[Column, Drawn | None]:
    """e(t) = standing_eff * e(t-1) - hours * p

    A stock of fuel that always holds plenty, or an atmosphere that has plenty of room left,
    is a plain source or sink, and ties no steps together.
    """
    hours, ample = redispatch.horizon.duration_hours, ample_mwh * per_mwh
    power = variable(store, "p", -UNLIMITED, UNLIMITED, store.series("p"))
    redispatch.add(power, (store["bus"], store["sign"] * ONE))
    add_running_cost(redispatch, store, power)

    lower, upper = (times_size(store.size, store.series(f"e_{e}_pu")) for e in ("min", "max"))
    solved = np.nan_to_num(store.series("e"))
    room = float((upper - solved if is_atmosphere else solved - lower).min())
    is_full = is_atmosphere and room <= _NOISE * abs(solved).max()
    redispatch.has_binding_cap |= bool(is_full)
    is_stock = _only_accumulates(store) and (is_atmosphere or power.solved.min() > -_NOISE)
    if is_stock and (room > ample or (stepwise and (is_atmosphere or room > _NOISE))):
        if room <= ample and not is_full:
            redispatch.couplings["stores"] = None
        if not is_atmosphere:
            power.lower = np.maximum(power.lower, np.minimum(power.solved, 0.0))
        elif is_full:
            # A full atmosphere is a CO2 cap, whose shadow price is the price at its bus.
            bus = redispatch.horizon.table("Bus").by_name[store["bus"]]
            power.steering = np.nan_to_num(bus.series("marginal_price")) * redispatch.cost_hours
            power.cost = ZERO
            redispatch.couplings[PRICED_CAP] = None
            return power, None
        return power, Drawn(power, hours, per_mwh=per_mwh)
    level = _level(redispatch, store, "e", lower, upper)
    drawn = _add_balance(redispatch, store, level, {power: -hours}, stepwise)
    return power, replace(drawn, per_mwh=per_mwh)


def _only_accumulates(store: Asset) -> bool:
    return not (
        is_cyclic(store)
        or store.series("standing_loss").any()
        or store.series("marginal_cost_storage").any()
        or np.isfinite(store.series("e_set", np.nan)).any()
    )


def _level(redispatch: Redispatch, store: Asset, name: str, lower: Series, upper: Series) -> Column:
    solved = redispatch.horizon.dense(np.nan_to_num(store.series(name)))
    level = redispatch.add(variable(store, name, lower, upper, solved))
    level.cost = store.series("marginal_cost_storage")
    return level


def _add_balance(
    redispatch: Redispatch,
    store: Asset,
    level: Column,
    flows: dict[Column, Series],
    stepwise: bool,
    injected: tuple[Column, ...] = (),
) -> Drawn:
    """The right-hand side, inflow and initial level, is whatever the solved values add up to."""
    horizon = redispatch.horizon
    is_last = np.arange(horizon.steps) == horizon.steps - 1
    name = "e" if store.component == "Store" else "state_of_charge"
    drawn = Drawn(level, -1.0 * is_last, store[f"{name}_initial"])
    redispatch.couplings["stores" if store.component == "Store" else "reservoirs"] = None
    if stepwise:
        for column in (level, *flows):
            column.hold()
        return drawn

    kept = horizon.dense((1 - store.series("standing_loss")) ** horizon.duration_hours).copy()
    cyclic = "e_cyclic" if name == "e" else "cyclic_state_of_charge"
    is_carried = len(horizon.network.investment_periods) > 1 and not (
        store[f"{cyclic}_per_period"] or store[f"{name}_initial_per_period"]
    )
    if is_carried:  # The next period relies on what this one leaves.
        level.lower = np.where(is_last, level.solved, level.lower)
    if is_carried or not is_cyclic(store):
        kept[0] = 0.0
    before = np.roll(np.arange(horizon.steps), 1)
    redispatch.add_term(store, level, kept, before)
    for column, value in (flows | {level: -ONE}).items():
        if column not in injected:
            redispatch.add_term(store, column, value)
    gained = total(value * column.solved for column, value in flows.items())
    redispatch.add_demand(store, kept * level.solved[before] + gained - level.solved)
    return drawn
