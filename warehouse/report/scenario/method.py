"""What was assumed, and where a scenario came from."""

import json

from warehouse.report.blocks import Block, Sentence, Table
from warehouse.report.marts import Scenario
from warehouse.report.words import energy, mass, number


def notes(scenario: Scenario) -> list[Sentence]:
    rows = scenario.rows("from marts.notes where scenario = $1 order by severity desc, note")
    return [Sentence(row["note"], is_warning=row["severity"] == "warning") for row in rows]


def of_scenario(scenario: Scenario) -> list[Block]:
    about = scenario.about
    period = scenario.period(about["started_at"], about["ended_at"])
    versions = json.loads(about["versions"] or "{}")
    facts = {
        "Source": about["source"],
        "Period": period if about["has_clock"] else f"{period}; the steps have no dates",
        "Steps": f"{about['steps']:,}, standing for {number(about['hours'])} hours",
        "Demand served": energy(about["demand_mwh"]),
        "Demand unserved": energy(about["unserved_mwh"]),
        "System cost": scenario.money.total(about["total_cost"]),
        "System CO₂": mass(about["total_emissions_t"]),
        "Solver status": about["solver_status"],
        "Merit order": about["merit_order"],
        "Order of technologies": ", ".join(row["technology"] for row in scenario.factors),
        "Headroom": about["headroom"] + " (an assumption)" * scenario.is_metered,
        "Least cycle depth": number(about["min_cycle_depth"]),
        "Fallback resource": about["fallback"] or "the largest dispatchable emitting resource",
        "Input hash": about["input_hash"],
        "Versions": ", ".join(f"{package} {version}" for package, version in versions.items()),
    }
    rows = [[name, value] for name, value in facts.items() if value]
    remarks = notes(scenario)
    assumed = [[note.text] for note in remarks if not note.is_warning]
    return [
        *(note for note in remarks if note.is_warning),
        *([Table("What was assumed or left out", (), assumed)] if assumed else []),
        Table("Settings and provenance", (), rows, text_columns=2),
    ]
