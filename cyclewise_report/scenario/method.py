"""What was assumed, and where a scenario came from."""

import json

from cyclewise_report.blocks import Block, Table
from cyclewise_report.findings import notes
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.words import MISSING, energy, mass, number


def of_scenario(scenario: ReportedScenario) -> list[Block]:
    about = scenario.about
    period = scenario.period(about["started_at"], about["ended_at"])
    versions = json.loads(about["versions"] or "{}")
    carbon_price = about.get("network_carbon_price")
    total_cost = None if scenario.has_drafted_costs else about["total_cost"]
    facts = {
        "Source": about["source"],
        "Period": period if about["has_clock"] else f"{period}; the steps have no dates",
        "Steps": f"{about['steps']:,}, standing for {number(about['hours'])} hours",
        "Demand served": energy(about["demand_mwh"]),
        "Demand unserved": energy(about["unserved_mwh"]),
        "System cost": scenario.money.total(total_cost),
        "System CO₂": mass(about["total_emissions_t"]),
        "Solver status": about["solver_status"],
        "CO₂ price in the network": carbon_price and scenario.money.rate(carbon_price, "t"),
        "Least cycle depth": number(about["min_cycle_depth"]),
        **({"Signal": about["signal_kind"]} if scenario.is_signal else _booking(scenario)),
        "Input hash": about["input_hash"],
        "Versions": ", ".join(f"{package} {version}" for package, version in versions.items()),
    }
    remarks = notes.of_scenario(scenario)
    assumed = [[note.text] for note in remarks if not note.is_warning]
    return [
        notes.effect_method(scenario),
        *_effect(scenario),
        *(note for note in remarks if note.is_warning),
        *([Table("What was assumed or left out", (), assumed)] if assumed else []),
        _table("Settings and provenance", facts),
    ]


def _booking(scenario: ReportedScenario) -> Row:
    about = scenario.about
    return {
        "Merit order": about["merit_order"],
        "Order of technologies": ", ".join(row["technology"] for row in scenario.factors),
        "Headroom": about["headroom"] + " (an assumption)" * scenario.is_metered,
        "Fallback resource": about["fallback"] or "the largest dispatchable emitting resource",
    }


def _effect(scenario: ReportedScenario) -> list[Block]:
    found = scenario.effect_method
    if not (found and scenario.effect):
        return []
    columns = {
        "With all storage, less with none": ("emissions_change_t", "cost_change"),
        "The effects of all cycles": ("effect_emissions_t", "effect_cost"),
        "Given to no cycle by the integral": ("unexplained_emissions_t", "unexplained_cost"),
        "Dispatching again around the storage, less this dispatch": (
            "redispatch_emissions_gap_t",
            "redispatch_cost_gap",
        ),
    }
    rows = [
        [
            name,
            scenario.emissions.write_total(found[tonnes]),
            scenario.cost.write_total(found[cost]),
        ]
        for name, (tonnes, cost) in columns.items()
    ]
    caption = "The last row is far from zero if the dispatch had limits that its network lacks."
    return [Table("How the effect adds up", ["", "CO₂", "Cost"], rows, caption)]


def _table(title: str, facts: Row) -> Table:
    rows = [[name, value] for name, value in facts.items() if value and value != MISSING]
    return Table(title, (), rows, text_columns=2)
