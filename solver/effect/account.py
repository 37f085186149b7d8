"""Shares an integral out among the storage, and says how well it adds up."""

from dataclasses import dataclass, field

import numpy as np

from solver.description import Note, warning
from solver.dispatch.operation import released_t
from solver.effect.measures import COST, EMISSIONS, LOST_LOAD, UNSERVED, Measured
from solver.effect.redispatch import EffectError, Redispatch
from solver.effect.storage import Fleets, running_steps
from solver.lp.arrays import Bools, Floats, Ints, compact, sum_by
from solver.lp.paths.path import Integral
from solver.model.labels import key_of
from solver.network.horizon import LEVEL
from solver.network.layout import Layout

_WARNED_SHARE = 0.01
# Half of what the dbt test allows.
_ABSOLUTE_ROUNDING, _RELATIVE_ROUNDING = 5e-4, 5e-7
# A numerical integral moves every plant a little. In MWh per MWh.
_BLUR = 1e-4


@dataclass
class Shares:
    """One layout's storage. The last axis of each array is the measures."""

    fleets: Fleets
    # Fleets by steps: where each runs. And its share of the change at each of those in turn.
    runs: Bools
    by_step: Floats
    # By connection, fleet after fleet: its share over all steps.
    by_unit: Floats
    # The part of all those that is storage's own cost and CO2.
    own: Floats


@dataclass
class Effect:
    """One layout's effect. Arrays with no other comment are by measure."""

    method: str
    reason: str | None = None
    seconds: float = 0.0
    notes: list[Note] = field(default_factory=list)
    shares: Shares | None = None
    outputs: dict[tuple[str, bool], int] = field(default_factory=dict)
    # The solves behind a numerical integral.
    points: int | None = None
    change: Floats = field(default_factory=lambda: np.zeros(0))
    unexplained: Floats = field(default_factory=lambda: np.zeros(0))
    # Cost and CO2 of the dispatch that was found again, less those of the given one.
    gaps: Floats = field(default_factory=lambda: np.zeros(0))
    prices_lost_load: bool = False
    # Steps by regions, and then one for all demand outside the grid.
    unserved_avoided_mwh: Floats = field(default_factory=lambda: np.zeros(0))
    # Steps by regions: cost, CO2 and unserved energy for one more MW of load.
    marginal: Floats = field(default_factory=lambda: np.zeros(0))


def shares_of(
    redispatch: Redispatch, measured: Measured, integral: Integral, layout: Layout, fleets: Fleets
) -> Shares:
    """A unit's share in a step is -(its term in a row) * that row's integrated rate, over the rows
    that it meets, plus its own cost and CO2."""
    steps, labels = redispatch.steps_of(layout), redispatch.programme.columns.label
    rates, count = integral.rates, integral.rates.shape[2]
    if not integral.is_complete:
        is_kept = np.isin(np.arange(count), (COST, EMISSIONS, LOST_LOAD))
        rates = rates * ((abs(rates) > _BLUR) | is_kept)
    units = [(position, each) for position, fleet in enumerate(fleets.values()) for each in fleet]
    by_fleet = [running_steps(layout, each) for each in fleets.values()]
    runs = np.array(by_fleet, bool).reshape(len(fleets), layout.horizon.steps)
    starts = np.cumsum([0, *runs.sum(axis=1)])
    # What a device does away from the grid goes to the first region in which it runs.
    unit_of: dict[tuple[str, str, str | None], int] = {}
    for unit, (_, each) in sorted(enumerate(units), key=lambda it: not runs[it[1][0]].any()):
        for asset in each.device.assets:
            unit_of.setdefault((asset.component, asset.name, None), unit)
            unit_of[asset.component, asset.name, each.bus] = unit
    by_step, by_unit = np.zeros((starts[-1], count)), np.zeros((len(units), count))

    def add(column: int, bus: str | None, at: Ints, amounts: Floats) -> None:
        """Holding energy can cost money, and an idle step is in no cycle: the last active one
        takes it."""
        key = labels["component"][column], labels["name"][column]
        if (unit := unit_of.get((*key, bus), unit_of.get((*key, None)))) is not None:
            fleet = units[unit][0]
            if len(own := by_step[starts[fleet] : starts[fleet + 1]]):
                own += sum_by(np.maximum(np.cumsum(runs[fleet])[at] - 1, 0), amounts, len(own))
                by_unit[unit] += amounts.sum(axis=0)

    terms, rows = measured.storage, measured.path.programme.rows.label[measured.path.shifted]
    for row, column, value, lag in terms.entries():
        at = np.flatnonzero(redispatch.taken[column, steps])
        arrives = (steps.start + at + lag) % len(value)
        amount = value[arrives] * redispatch.taken[column, steps][at]
        bus = rows["name"][row] if rows["component"][row] == "Bus" else None
        add(column, bus, at, -amount[:, None] * rates[arrives, row])

    own_rates = redispatch.cost, redispatch.curvature, redispatch.emissions_t
    is_priced = np.array([compact(each).any(axis=1) for each in own_rates]).sum(axis=0)
    weight = redispatch.period_weights if len(redispatch.programme.sizes) else 1.0
    everywhere, before = np.arange(layout.horizon.steps), by_unit.sum(axis=0)
    for column in np.flatnonzero(redispatch.is_taken).tolist():
        component, variable, name = key_of(labels[column])
        store = variable in LEVEL.values() and layout.horizon.table(component).by_name.get(name)
        released = released_t(store) if store and store not in layout.fuels.sources else 0.0
        if np.any(released) or is_priced[column]:
            taken, amounts = redispatch.taken[column], np.zeros((len(everywhere), max(count, 2)))
            unit_cost = redispatch.cost[column] + redispatch.curvature[column] * taken
            amounts[:, COST] = (weight * unit_cost * taken).ravel()[steps]
            amounts[:, EMISSIONS] = (redispatch.emissions_t[column] * taken)[steps] + released
            add(column, None, everywhere, amounts[:, :count])
    return Shares(fleets, runs, by_step, by_unit, by_unit.sum(axis=0) - before)


def account(
    redispatch: Redispatch,
    measured: Measured,
    integral: Integral,
    shares: list[Shares],
    has_cap: bool,
    is_cap_priced: bool,
) -> list[Effect]:
    """By layout. Periods that are tied together share what is unexplained, by their gross
    change."""
    integrated = measured.path.integrated
    moved = integral.totals[1] - integral.totals[0]
    explained = np.array([each.by_step.sum(axis=0) for each in shares])
    in_steps = (sum_by(np.nonzero(it.runs)[1], it.by_step, it.runs.shape[1]) for it in shares)
    gross = np.array([np.abs(each).sum(axis=0) for each in in_steps])
    change = moved.sum(axis=0)[:integrated] + sum(each.own for each in shares)
    unexplained = change - explained.sum(axis=0)
    rounding = _ABSOLUTE_ROUNDING + _RELATIVE_ROUNDING * gross.sum(axis=0)
    adds_up = (abs(unexplained) <= rounding)[[COST, EMISSIONS, UNSERVED]].all()
    if not np.isfinite(unexplained).all() or (integral.points is None and not adds_up):
        raise EffectError("rounding error kept the steps' effects from adding up to the change")
    is_numerical = not (integral.is_complete and adds_up)
    parts = unexplained * (gross + 1e-30) / (gross + 1e-30).sum(axis=0)
    effects = []
    for position, layout in enumerate(redispatch.layouts):
        steps = redispatch.steps_of(layout)
        effect = Effect(
            "exact",
            shares=shares[position],
            outputs=measured.outputs,
            points=integral.points if is_numerical else None,
            change=explained[position] + parts[position],
            unexplained=parts[position] * is_numerical,
            gaps=(integral.totals[1, steps, :2] - measured.given[steps]).sum(axis=0),
            prices_lost_load=bool((measured.path.measures.row == LOST_LOAD).any()),
            unserved_avoided_mwh=-moved[steps, integrated:],
            marginal=integral.marginal[steps],
        )
        given = measured.given[steps].sum(axis=0) + np.r_[_constant_cost(redispatch, steps), 0.0]
        effect.notes = _cap_notes(effect, given[EMISSIONS], has_cap, is_cap_priced)
        effect.notes += _gap_notes(effect, given, redispatch.problem.objective, is_cap_priced)
        effects.append(effect)
    return effects


def _constant_cost(redispatch: Redispatch, steps: slice) -> float:
    """Of the given dispatch. Chords have only the changes from it."""
    curved = compact(redispatch.curvature).any(axis=1)
    return float((redispatch.curvature[curved, steps] * redispatch.x[curved, steps] ** 2).sum())


def _gap_notes(effect: Effect, given: Floats, objective: str, is_cap_priced: bool) -> list[Note]:
    texts = []
    for measure, name in ((COST, "cost"), (EMISSIONS, "CO2")):
        gap = effect.gaps[measure]
        # At a cap's shadow price two fuels tie, so that either may be taken.
        if abs(gap) > _WARNED_SHARE * abs(given[measure]) + 1e-3 and not is_cap_priced:
            texts.append(
                f"Dispatched again for least {objective} around its storage, the system's {name} "
                f"is {given[measure] + gap:,.0f} and not {given[measure]:,.0f}. The dispatch had "
                "another objective, or limits that the network does not hold, and the effect knows "
                "of neither. Check merit_order and carbon_price."
            )
    return [warning(text) for text in texts]


def _cap_notes(effect: Effect, emitted: float, has_cap: bool, is_cap_priced: bool) -> list[Note]:
    if is_cap_priced:
        text = (
            "A cap binds, and the stepwise effect keeps its shadow price fixed. If it would "
            "bind without storage too, storage changes cost and not the CO2 that is shown."
        )
    elif not has_cap or abs(effect.change[EMISSIONS]) >= 1e-6 * abs(emitted):
        return []
    elif effect.change[UNSERVED] < -1e-3:
        text = (
            "A CO2 cap binds, and without storage it would leave demand unserved. Under the "
            "cap, storage changes cost and not CO2; the CO2 shown is that of this demand."
        )
    else:
        text = "A CO2 cap binds with and without storage, so storage changes cost and not CO2."
    return [warning(text)]
