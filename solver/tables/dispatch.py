"""The six tables of one dispatch."""

import numpy as np
import polars as pl

from solver.description import Note
from solver.optimise.problem import Outcome
from solver.reading.checks import check_results
from solver.reading.layout import Layout
from solver.reading.part import Part, positive, total
from solver.settings import Objective
from solver.tables.columns import frame
from solver.tables.demand import balance, demand_notes, find_demand, regions_table
from solver.tables.fleets import fleets_table, operate
from solver.tables.generators import generators_table
from solver.tables.totals import other_cost, other_emissions_t

Dispatch = dict[str, pl.DataFrame]

_DISPATCHES = {
    **dict.fromkeys(("part", "origin", "objective", "solver_status", "solver_path"), pl.String),
    **dict.fromkeys(("objective_value", "optimality_gap", "solve_seconds"), pl.Float64),
    "has_clock": pl.Boolean,
    "time_zone": pl.String,
    **dict.fromkeys(("other_cost", "other_emissions_t"), pl.Float64),
}
_NOTES = {"severity": pl.String, "note": pl.String}


def tabulate(
    layout: Layout, notes: list[Note], objective: Objective | None, outcome: Outcome | None
) -> Dispatch:
    """`objective` and `outcome` are None for a network that came solved."""
    part = layout.part
    check_results(part)
    operation = operate(layout)
    plants = layout.plants + operation.rain
    demand = find_demand(layout)
    generation_mw = total(positive(plant.injection_mw) for plant in plants)
    balance(layout, demand, generation_mw, operation.net_mw)
    notes = (
        notes + layout.notes + operation.notes + demand_notes(layout, demand) + _part_notes(part)
    )
    summary = {
        "part": part.name,
        "origin": "solved" if outcome else "given",
        "objective": objective,
        "solver_status": outcome and outcome.status,
        "solver_path": outcome and outcome.path,
        "objective_value": outcome and outcome.objective_value,
        "optimality_gap": outcome and outcome.gap,
        "solve_seconds": outcome and outcome.seconds,
        "has_clock": layout.clock.is_real,
        "time_zone": layout.clock.time_zone,
        "other_cost": other_cost(layout, plants),
        "other_emissions_t": other_emissions_t(layout, plants),
    }
    sentences = [{"severity": each.severity, "note": each.text} for each in dict.fromkeys(notes)]
    return {
        "dispatches": frame(_DISPATCHES, [summary]),
        "steps": _steps_table(layout),
        "regions": regions_table(layout, demand),
        "generators": generators_table(layout, plants, demand),
        "fleets": fleets_table(part, operation, with_prices=objective != "emissions"),
        "notes": frame(_NOTES, sentences),
    }


def _steps_table(layout: Layout) -> pl.DataFrame:
    part = layout.part
    weight = np.divide(part.cost_hours, part.hours, out=np.ones(part.steps), where=part.hours > 0)
    return pl.DataFrame(
        {
            "step": np.arange(1, part.steps + 1, dtype=np.int32),
            "starts_at": layout.clock.starts_at.to_numpy().astype("datetime64[us]"),
            "duration_hours": part.duration_hours.copy(),
            "hours": part.hours.copy(),
            "cost_weight": weight,
        }
    )


def _part_notes(part: Part) -> list[Note]:
    texts = []
    if part.period is not None:
        texts.append(f"Totals of period {part.period} are not multiplied by its weightings.")
    if part.scenario is not None:
        probability = part.network.scenario_weightings.loc[part.scenario, "weight"]
        texts.append(
            f"Totals of '{part.scenario}' are not multiplied by its weight, {probability:g}."
        )
    if not np.allclose(part.hours, part.duration_hours):
        texts.append(
            "Generators and stores have different snapshot weightings. Energy charged and "
            "discharged follows the generators', and storage levels follow the stores'."
        )
    return [Note("info", text) for text in texts]
