"""A finished appraisal as raw tables, with the notes on what its figures mean."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

import polars as pl

from cyclewise_text.wording import SYNTHETIC, listed
from orchestration.appraisals.agenda import Agenda
from orchestration.appraisals.declared import Declared
from solver.description import Note, info, warning
from warehouse import raw

Row = dict[str, Any]

_YEAR_HOURS = 8760
# A leap year, and one that lacks a day, are years too.
_DAY_HOURS = 24
_NOISE_MWH = 1e-3


def raw_tables(agenda: Agenda) -> dict[str, pl.DataFrame]:
    declared, rows = agenda.declared, list(_dispatches(agenda))
    first = rows[0]
    kinds = [declared.technology] if declared.keys.add else [(k,) for k in first["technologies"]]
    # An added project has its whole loss on discharge.
    delivered = first["efficiency" if declared.keys.add else "delivered_share"]
    costs, notes = declared.costing.costs(kinds, delivered, [r["hours"] for r in rows])
    notes += declared.costing.doubts()
    about = costs | {
        "form": "add" if declared.keys.add else "remove",
        "removed": ", ".join(declared.keys.remove) or None,
        "technology": ", ".join(names[0] for names in kinds),
        "efficiency": first["efficiency"],
        "currency": declared.first.scenario.currency,
        "co2_value": _co2_value(declared, rows),
        "definition_hash": declared.definition_hash,
        "study_file": declared.study_label,
        "built_at": datetime.now(UTC).replace(tzinfo=None),
    }
    notes = [*_remarks(declared, rows, about["co2_value"]), *notes, *_of_references(agenda)]
    tables = {
        "appraisals": [about],
        "appraisal_dispatches": rows,
        "appraisal_notes": [{"severity": n.severity, "note": n.text} for n in dict.fromkeys(notes)],
    }
    return {name: _frame(name, declared.name, content) for name, content in tables.items()}


def _frame(table: str, appraisal: str, rows: Sequence[Row]) -> pl.DataFrame:
    columns = {column: [row.get(column) for row in rows] for column in raw.schema()[table].types}
    return pl.DataFrame(columns | {"appraisal": [appraisal] * len(rows)}, strict=False)


def _dispatches(agenda: Agenda) -> Iterator[Row]:
    for scenario, weight in agenda.declared.weights.items():
        for site, size, found in agenda.projects(scenario):
            key = {"scenario": scenario, "weight": weight} | site | (size._asdict() if size else {})
            yield key | agenda.reference(scenario)["totals"] | {"has_project": size is None}
            yield key | found["totals"] | {"has_project": size is not None}


def _co2_value(declared: Declared, rows: Sequence[Row]) -> float:
    """By default the price that the dispatch paid for CO2, which is in no reported cost."""
    prices = {float(f"{row['carbon_price']:.9g}") for row in rows}
    if (value := declared.keys.co2_value) is None:
        if max(prices) - min(prices) > 1e-3 * max(prices):
            declared.refuse((), "the scenarios' carbon prices differ. Add co2_value, per tonne")
        return max(prices)
    if value and any(row["emissions_t"] is None for row in rows):
        problem = "a scenario has no CO2 figures. Give its emission_factors, or set co2_value: 0"
        declared.refuse(("co2_value",), problem)
    return value


def _remarks(declared: Declared, rows: Sequence[Row], co2_value: float) -> Iterator[Note]:
    def among(text: str, applies: Callable[[Row], object]) -> Iterator[Note]:
        if scenarios := dict.fromkeys(row["scenario"] for row in rows if applies(row)):
            yield warning(_for(declared, list(scenarios), text))

    hours = sorted({row[column] for row in rows for column in ("horizon_hours", "cost_hours")})
    if odd := [each for each in hours if abs(each - _YEAR_HOURS) > _DAY_HOURS]:
        span = " to ".join(dict.fromkeys(f"{each:,.6g}" for each in (odd[0], odd[-1])))
        text = f"The steps stand for {span} hours. Annual figures scale those to a year of 8,760."
        yield warning(text) if odd[0] < _YEAR_HOURS else info(text)
    yield from among(
        "Some demand cannot be met. It counts at the cost and CO2 of the fallback plant, far "
        "below what a blackout costs. To value it, give the network load shedding with a price.",
        lambda row: row["unpriced_mwh"] > _NOISE_MWH,
    )
    yield from among(
        "A cap on CO2 binds. Where it does so with and without a project, CO2 cannot change.",
        lambda row: row["is_capped"],
    )
    yield from among(
        "The system is run for least CO2, which the benefit does not value. Set co2_value.",
        lambda row: row["objective"] == "emissions" and not co2_value,
    )
    yield from among(
        "The solves end within a gap. Its bound covers cost with the carbon price, and not CO2 at "
        "any other value.",
        lambda row: (
            row["objective"] == "cost"
            and row["optimality_gap"]
            and abs(row["carbon_price"] - co2_value) > 1e-6
        ),
    )
    yield from among(
        "The project has inflow, so only its pumps are removed.", lambda row: row.get("has_inflow")
    )
    for plan in declared.plans.values() if declared.keys.add else ():
        rules = declared.rules(plan)
        if not (rules.end_empty or rules.empty_every_days):
            yield info(f"{rules.name!r} has no emptying rule, so the project ends as it began.")


def _of_references(agenda: Agenda) -> Iterator[Note]:
    scenarios: dict[tuple[str, str], list[str]] = {}
    for name in agenda.declared.plans:
        for severity, text in agenda.reference(name)["notes"]:
            scenarios.setdefault((severity, text), []).append(name)
    for (severity, text), names in scenarios.items():
        is_warning = severity == "warning" or SYNTHETIC in text
        yield (warning if is_warning else info)(_for(agenda.declared, names, text))


def _for(declared: Declared, scenarios: Sequence[str], text: str) -> str:
    return text if set(scenarios) == set(declared.plans) else f"In {listed(scenarios)}: {text}"
