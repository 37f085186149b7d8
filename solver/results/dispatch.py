"""The six tables of one dispatch."""

import polars as pl

from solver.description import Note
from solver.dispatch.operation import operate
from solver.model.problem import Outcome
from solver.network.checks import check_results
from solver.network.horizon import positive, total
from solver.network.layout import Layout
from solver.results.columns import frame
from solver.results.demand import balanced_demand
from solver.results.notes import dispatch_notes
from solver.results.tables import fleets_table, generators_table, regions_table, steps_table
from solver.results.totals import other_cost, other_emissions_t
from solver.settings import Objective

Dispatch = dict[str, pl.DataFrame]

_DISPATCHES = {
    **dict.fromkeys(("part", "origin", "objective", "solver_status", "solver_path"), pl.String),
    **dict.fromkeys(("objective_value", "optimality_gap", "solve_seconds"), pl.Float64),
    **dict.fromkeys(("has_clock", "cost_only", "has_costs", "has_drafted_costs"), pl.Boolean),
    "time_zone": pl.String,
    **dict.fromkeys(("other_cost", "other_emissions_t", "network_carbon_price"), pl.Float64),
}
_NOTES = {"severity": pl.String, "note": pl.String}


def tabulate(
    layout: Layout, notes: list[Note], objective: Objective | None, outcome: Outcome | None
) -> Dispatch:
    """`objective` and `outcome` are None for a network that came solved."""
    horizon = layout.horizon
    check_results(horizon)
    operation = operate(layout)
    plants = layout.plants + operation.rain
    generation_mw = total(positive(plant.injection_mw) for plant in plants)
    demand = balanced_demand(layout, generation_mw, operation.net_mw)
    notes = [*notes, *dispatch_notes(layout, operation, demand)]
    summary = {
        "part": horizon.name,
        "origin": "solved" if outcome else "given",
        "objective": objective,
        "solver_status": outcome and outcome.status,
        "solver_path": outcome and outcome.path,
        "objective_value": outcome and outcome.objective_value,
        "optimality_gap": outcome and outcome.gap,
        "solve_seconds": outcome and outcome.seconds,
        "has_clock": layout.timeline.is_real,
        "cost_only": layout.cost_only,
        "has_costs": True,
        "has_drafted_costs": False,
        "time_zone": layout.timeline.time_zone,
        "other_cost": other_cost(layout, plants),
        "other_emissions_t": other_emissions_t(layout, plants),
        "network_carbon_price": layout.carbon_price.for_ranking,
    }
    return {
        "dispatches": frame(_DISPATCHES, [summary]),
        "steps": steps_table(layout),
        "regions": regions_table(layout, demand),
        "generators": generators_table(layout, plants, demand),
        "fleets": fleets_table(horizon, operation, with_prices=objective != "emissions"),
        "notes": notes_table(notes),
    }


def notes_table(notes: list[Note]) -> pl.DataFrame:
    rows = [{"severity": each.severity, "note": each.text} for each in dict.fromkeys(notes)]
    return frame(_NOTES, rows)
