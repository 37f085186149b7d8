"""Lays out what the meters show as the warehouse's raw tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from metered.mapping import Metered
from metered.reading.steps import Steps
from metered.results.assumptions import with_drafted_costs
from metered.results.resources import Supply
from metered.results.site import SiteFlows
from metered.results.storage import MeteredFleet
from metered.terms.arrays import Floats
from metered.terms.notes import Notes

Dispatch = dict[str, pl.DataFrame]
Row = dict[str, Any]

_SERIES = pl.List(pl.Float64)


@dataclass(frozen=True)
class Operation:
    """What the meters show. Every array has a value for each step."""

    zone: str | None
    steps: Steps
    supplies: Sequence[Supply]
    fleets: Sequence[MeteredFleet]
    load_mwh: Floats
    site: SiteFlows | None
    # Of a MWh imported and of one exported; and what the storage's own MWh came to.
    prices: tuple[Floats, Floats] | None
    storage_price: Floats | None
    # The CO2 of a MWh drawn, after the name of its convention.
    rate: tuple[str, Floats] | None
    # Those of the signal and of the marginal estimate.
    tables: Dispatch
    notes: Notes


def raw_tables(mapping: Metered, operation: Operation) -> Dispatch:
    steps, notes = operation.steps, operation.notes
    region = {
        "longitude": None,
        "latitude": None,
        "load_mwh": operation.load_mwh,
        "losses_mwh": np.zeros(1),
        "unserved_mwh": np.zeros(1),
    }
    generators = [_generator(supply, steps) for supply in operation.supplies]
    fleets = [_fleet(fleet, operation.storage_price) for fleet in operation.fleets]
    tables = {
        "dispatches": _origin(mapping, operation),
        "steps": _steps(steps),
        "regions": _frame([region], mapping.region),
        "generators": _frame(generators, mapping.region),
        "fleets": _frame(fleets, mapping.region),
        "notes": pl.DataFrame(
            {"severity": list(notes.severities.values()), "note": list(notes.severities)}
        ),
    }
    if operation.site:
        bought, sold = operation.prices or (None, None)
        series = vars(operation.site) | {"import_price": bought, "export_price": sold}
        tables["sites"] = pl.DataFrame({name: _cell(values) for name, values in series.items()})
    return tables | operation.tables


def _generator(supply: Supply, steps: Steps) -> Row:
    available_mw, capacity_mw = supply.output_mw, supply.capacity_mw
    if capacity_mw is not None and not supply.must_run:
        available_mw = np.maximum(capacity_mw, available_mw)
    return {
        "generator": supply.name,
        "carrier": supply.carrier,
        "capacity_mw": None if capacity_mw is None else float(capacity_mw.max()),
        "is_dispatchable": supply.dispatchable,
        "is_must_run": supply.must_run,
        "efficiency": np.array([supply.efficiency]),
        "cost_per_mwh": supply.cost_per_mwh,
        "emissions_t_per_mwh": supply.emissions_t_per_mwh,
        "output_mwh": supply.output_mw * steps.hours,
        "available_mwh": available_mw * steps.hours,
    }


def _fleet(fleet: MeteredFleet, price: Floats | None) -> Row:
    return {name: value for name, value in vars(fleet).items() if name != "inflow_mwh"} | {
        "paid": None if price is None else fleet.charged_mwh * price,
        "earned": None if price is None else fleet.discharged_mwh * price,
    }


def _origin(mapping: Metered, operation: Operation) -> pl.DataFrame:
    texts = ("part", "objective", "solver_status", "solver_path")
    numbers = ("objective_value", "optimality_gap", "solve_seconds")
    return pl.select(
        *(pl.lit(None, pl.String).alias(name) for name in texts),
        *(pl.lit(None, pl.Float64).alias(name) for name in numbers),
        origin=pl.lit("metered"),
        has_clock=not any(entry.step_length for entry in mapping.entries()),
        time_zone=pl.lit(operation.zone, pl.String),
        cost_only=operation.rate is None,
        has_costs=not mapping.placeholder_costs if mapping.resources else bool(operation.prices),
        has_drafted_costs=bool(with_drafted_costs(mapping)),
        other_cost=0.0,
        other_emissions_t=0.0,
    )


def _steps(steps: Steps) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "step": np.arange(1, len(steps.starts) + 1, dtype=np.int32),
            "starts_at": (steps.starts * 1_000_000).astype("datetime64[us]"),
            "duration_hours": steps.hours,
            "hours": steps.hours,
            "cost_weight": np.ones(len(steps.starts)),
        }
    )


def _cell(series: Floats | None) -> pl.Series:
    return pl.Series([None], dtype=_SERIES) if series is None else pl.Series(series).implode()


def _frame(rows: list[Row], region: str) -> pl.DataFrame:
    columns = [pl.Series("region", [region] * len(rows))]
    for name, first in rows[0].items():
        values = [row[name] for row in rows]
        if isinstance(first, np.ndarray) or name in ("paid", "earned"):
            columns.append(pl.concat(map(_cell, values)).alias(name))
        else:
            columns.append(
                pl.Series(name, values, None if isinstance(first, str | bool) else pl.Float64)
            )
    return pl.DataFrame(columns)
