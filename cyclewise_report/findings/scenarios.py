"""What storage did in a scenario, and how scenarios differ."""

from cyclewise_report.blocks import Sentence
from cyclewise_report.findings import long_run, lost_load, meters, notes, stand_in, trust
from cyclewise_report.marts import Marts, ReportedScenario, Row, grouped
from cyclewise_report.measures import Measure
from cyclewise_report.words import (
    ZERO,
    energy,
    factor,
    listed,
    number,
    percent,
)
from cyclewise_text.wording import counted

_KINDS = {
    "retuning": "Retuning (same system, other objective or carbon price)",
    "structural": "Structural change (other system, same objective)",
}


def of_scenario(scenario: ReportedScenario) -> list[Sentence]:
    if scenario.is_metered:
        return [*meters.of_scenario(scenario), *unserved(scenario), *notes.first_warnings(scenario)]
    return [
        *lost_load.foremost(scenario),
        *long_run.caveats(scenario),
        *long_run.of_scenario(scenario),
        *results(scenario),
        *together(scenario),
        *lost_load.besides(scenario),
        *notes.unless_exact(scenario),
        *trust.counterfactuals(scenario)[:1],
        *([] if scenario.effect else trust.headline_conventions(scenario)),
        *unserved(scenario),
        *notes.first_warnings(scenario),
    ]


def results(scenario: ReportedScenario) -> list[Sentence]:
    return [
        _result(scenario, leading, booked)
        for leading, booked in zip(scenario.leading.factors, scenario.factors, strict=True)
    ] or [Sentence("There is no storage in this scenario.")]


def changed(view: ReportedScenario, row: Row) -> str:
    """A technology's effect in words."""
    if stand_in.is_most([row]):
        return f"{row['technology']} {stand_in.met([row])}."
    return f"{row['technology']} {listed(_change(measure, row) for measure in view.measures)}."


def together(scenario: ReportedScenario) -> list[Sentence]:
    """The effect of several technologies in all. It is a warning if booking has the other sign."""
    view = scenario.effect
    if view is None or len(view.active) < 2:
        return []
    effect, booked = summed(view), summed(scenario)
    start = "Together" + " and with all else as built" * bool(scenario.long_run_method)
    text = f"{start}, all storage {listed(_change(each, effect) for each in view.measures)}."
    if stand_in.is_most(view.active):
        text = f"{start}, all storage {stand_in.met(view.active)}. {stand_in.counted(view)}"
    if len(scenario.active) != len(view.active):
        return [Sentence(text)]
    flips = [
        it for it in view.measures if effect[it.total_column] * booked[it.total_column] < -ZERO
    ]
    text += " Booking has the other sign:" if flips else " Booked:"
    return [Sentence(f"{text} {_totals(scenario, booked)}.", is_warning=bool(flips))]


def summed(view: ReportedScenario) -> Row:
    discharged, totals = sum(row["discharged_mwh"] for row in view.active), {}
    for measure in view.measures:
        totals[measure.total_column] = sum(row[measure.total_column] or 0 for row in view.factors)
        totals[measure.aggregate_column] = totals[measure.total_column] / discharged
    return totals


def describe(scenario: ReportedScenario) -> str:
    about = scenario.about
    origin = {"metered": "Metered", "given": "Solved beforehand"}.get(about["origin"])
    parts = [origin or f"Least {about['objective']}"]
    if about["carbon_price"]:
        parts.append(f"carbon price {scenario.money.rate(about['carbon_price'], 't')}")
    hours = about["hours"]
    length = counted(round(hours / 24), "day") if hours >= 72 else f"{number(hours)} h"
    if not scenario.is_signal:
        parts.append(counted(about["regions"], "region"))
    return " · ".join([*parts, length])


def unserved(scenario: ReportedScenario) -> list[Sentence]:
    missed, served = scenario.about["unserved_mwh"] or 0, scenario.about["demand_mwh"] or 0
    if missed <= ZERO * max(served, 1) / 1000:
        return []
    text = (
        f"{energy(missed)} of demand ({percent(missed / (missed + served))}) went unserved. "
        "It is in no cost or factor."
    )
    return [Sentence(text, is_warning=True)]


def comparisons(marts: Marts) -> list[Sentence]:
    """The largest change of ACEF of each kind: by effect, if any pair of scenarios has that."""
    pairs = marts.rows("""
        from marts.scenario_comparisons where from_scenario < to_scenario
        order by from_scenario, to_scenario, technology
    """)
    by_effect = any(row.get("effect_acef_change_t_per_mwh") is not None for row in pairs)
    column = "effect_" * by_effect + "acef_change_t_per_mwh"
    what = "the effect on CO₂" if by_effect else "the booked CO₂"
    changed = grouped([row for row in pairs if abs(row[column] or 0) > ZERO], "kind")
    largest = [
        max(changed[kind], key=lambda row: abs(row[column])) for kind in _KINDS if kind in changed
    ]
    return [
        Sentence(
            f"changes {what} per MWh most for {row['technology']}: by {factor(row[column])} t "
            f"from {row['from_scenario']} to {row['to_scenario']}.",
            lead=_KINDS[row["kind"]],
        )
        for row in largest
    ]


def _result(scenario: ReportedScenario, row: Row, booked: Row) -> Sentence:
    """`row` is a technology's factors by effect if it has one, else as booked."""
    view, name = scenario.leading, row["technology"]
    if row not in view.active:
        return _unrated(row)
    if view.is_effect:
        lead = "With all else as built, " * bool(scenario.long_run_method) + changed(view, row)
    else:
        lead = f"{name} is booked at {_totals(view, row)}."
    energy_of = row.get("energy_of") or "electricity"
    text = (
        f"That is {_rates(view, row)}, over {energy(row['discharged_mwh'])}"
        f"{f' of {energy_of}' * (energy_of != 'electricity')} discharged in "
        f"{counted(row['cycles'], 'cycle')}{_adding(view, name)}."
    )
    if view.is_effect and stand_in.is_most([row]):
        text = f"{stand_in.counted(view, [row])} {text}"
    aside = ""
    if view.is_effect and booked in scenario.active:
        aside = f"Booked: {_totals(scenario, booked)}, or {_rates(scenario, booked)}."
    elif view.is_effect:
        aside = "The paper's accounting does not cover it."
    return Sentence(text, lead=lead, technology=name, aside=aside)


def _unrated(row: Row) -> Sentence:
    name, text = row["technology"], "It has no factors."
    if row["discharged_mwh"]:
        did = f"discharged {energy(row['discharged_mwh'])} of {row.get('energy_of') or 'energy'}"
        text = "The paper's accounting does not cover it, so only an effect could rate it."
    elif row["charged_mwh"]:
        did = f"charged {energy(row['charged_mwh'])} but never discharged"
    else:
        did = "stood idle"
    return Sentence(text, lead=f"{name} {did}.", technology=name)


def _change(measure: Measure, row: Row) -> str:
    is_changed = abs(row[measure.aggregate_column]) > ZERO
    return measure.changed(row[measure.total_column] * is_changed)


def _totals(view: ReportedScenario, row: Row) -> str:
    return listed(each.total(row[each.total_column]) for each in view.measures)


def _rates(view: ReportedScenario, row: Row) -> str:
    amounts = listed(each.amount(row[each.aggregate_column]) for each in view.measures)
    return f"{amounts} per {view.cost.per}"


def _adding(view: ReportedScenario, technology: str) -> str:
    """How many closed cycles are on the wrong side of the first measure."""
    measure = view.measures[0]
    cycles = [cycle for cycle in view.closed if cycle["technology"] == technology]
    if not cycles:
        return ", with none closed"
    adding = sum(cycle[measure.cycle_column] > 0 for cycle in cycles)
    did = f"added {measure.noun}" if view.is_effect else f"had a net {measure.noun} debit"
    return f", of which {adding:,} {did}" if adding else f"; no closed cycle {did}"
