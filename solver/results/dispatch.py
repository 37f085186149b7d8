"""The six tables of one dispatch."""

import numpy as np
import polars as pl

from solver.description import Note
from solver.network.checks import check_results
from solver.network.horizon import Horizon, positive, total
from solver.network.layout import Layout
from solver.network.operation import operate
from solver.network.spanning import spanning_notes
from solver.optimise.problem import Outcome
from solver.results.columns import frame
from solver.results.demand import balance, demand_notes, find_demand, regions_table
from solver.results.fleet_notes import storage_notes
from solver.results.fleets import fleets_table
from solver.results.generators import generators_table
from solver.results.totals import other_cost, other_emissions_t
from solver.settings import Objective

Dispatch = dict[str, pl.DataFrame]

_DISPATCHES = {
    **dict.fromkeys(("part", "origin", "objective", "solver_status", "solver_path"), pl.String),
    **dict.fromkeys(("objective_value", "optimality_gap", "solve_seconds"), pl.Float64),
    **dict.fromkeys(("has_clock", "cost_only"), pl.Boolean),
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
    demand = find_demand(layout)
    generation_mw = total(positive(plant.injection_mw) for plant in plants)
    balance(layout, demand, generation_mw, operation.net_mw)
    notes = (
        notes
        + layout.notes
        + layout.carbon_price.notes
        + spanning_notes(layout)
        + storage_notes(layout, operation)
        + demand_notes(layout, demand)
        + _horizon_notes(horizon)
    )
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
        "time_zone": layout.timeline.time_zone,
        "other_cost": other_cost(layout, plants),
        "other_emissions_t": other_emissions_t(layout, plants),
        "network_carbon_price": layout.carbon_price.for_ranking,
    }
    sentences = [{"severity": each.severity, "note": each.text} for each in dict.fromkeys(notes)]
    return {
        "dispatches": frame(_DISPATCHES, [summary]),
        "steps": _steps_table(layout),
        "regions": regions_table(layout, demand),
        "generators": generators_table(layout, plants, demand),
        "fleets": fleets_table(horizon, operation, with_prices=objective != "emissions"),
        "notes": frame(_NOTES, sentences),
    }


def _steps_table(layout: Layout) -> pl.DataFrame:
    horizon = layout.horizon
    weight = np.divide(
        horizon.cost_hours, horizon.hours, out=np.ones(horizon.steps), where=horizon.hours > 0
    )
    return pl.DataFrame(
        {
            "step": np.arange(1, horizon.steps + 1, dtype=np.int32),
            "starts_at": layout.timeline.starts_at.to_numpy().astype("datetime64[us]"),
            "duration_hours": horizon.duration_hours.copy(),
            "hours": horizon.hours.copy(),
            "cost_weight": weight,
        }
    )


def _horizon_notes(horizon: Horizon) -> list[Note]:
    texts = []
    if horizon.period is not None:
        texts.append(f"Totals of period {horizon.period} are not multiplied by its weightings.")
    if horizon.scenario is not None:
        probability = horizon.network.scenario_weightings.loc[horizon.scenario, "weight"]
        texts.append(
            f"Totals of '{horizon.scenario}' are not multiplied by its weight, {probability:g}."
        )
    if not np.allclose(horizon.hours, horizon.duration_hours):
        texts.append(
            "Generators and stores have different snapshot weightings. Energy charged and "
            "discharged follows the generators', and storage levels follow the stores'."
        )
    return [Note("info", text) for text in texts]
