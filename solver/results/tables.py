"""The tables of steps, regions, generators and fleets."""

from typing import Any

import numpy as np
import polars as pl

from solver.dispatch.operation import Connection, StorageOperation
from solver.network.device import energy_of, mean_efficiency
from solver.network.graphs import grouped
from solver.network.horizon import ONE, ZERO, Horizon, Series, positive, ratio, total
from solver.network.layout import Layout
from solver.network.plants import Plant
from solver.results.columns import SERIES, compact, frame
from solver.results.demand import Demand

_Row = dict[str, Any]

_NEGATIVE_LOAD = "negative load"
_NOISE_MW = 1e-6
_REGIONS = {
    "region": pl.String,
    **dict.fromkeys(("longitude", "latitude"), pl.Float64),
    **dict.fromkeys(("load_mwh", "losses_mwh", "unserved_mwh"), SERIES),
}
_GENERATORS = {
    **dict.fromkeys(("generator", "region", "carrier"), pl.String),
    "capacity_mw": pl.Float64,
    "is_dispatchable": pl.Boolean,
    **dict.fromkeys(("efficiency", "cost_per_mwh", "emissions_t_per_mwh"), SERIES),
    **dict.fromkeys(("output_mwh", "available_mwh"), SERIES),
}
_FLEETS = {
    **dict.fromkeys(("region", "technology"), pl.String),
    **dict.fromkeys(("power_mw", "capacity_mwh", "efficiency"), pl.Float64),
    **dict.fromkeys(("charged_mwh", "discharged_mwh", "level_mwh", "paid", "earned"), SERIES),
    "energy_of": pl.String,
    "is_booked": pl.Boolean,
}


def steps_table(layout: Layout) -> pl.DataFrame:
    horizon = layout.horizon
    columns = {
        "step": np.arange(1, horizon.steps + 1, dtype=np.int32),
        "starts_at": layout.timeline.starts_at.to_numpy().astype("datetime64[us]"),
        "duration_hours": horizon.duration_hours.copy(),
        "hours": horizon.hours.copy(),
        "cost_weight": np.where(horizon.hours > 0, ratio(horizon.cost_hours, horizon.hours), 1.0),
    }
    return pl.DataFrame(columns)


def regions_table(layout: Layout, demand: Demand) -> pl.DataFrame:
    # PyPSA puts a bus without coordinates at the origin.
    located = [bus for bus in layout.horizon.assets("Bus") if bus["x"] or bus["y"]]
    places = grouped((layout.region_of.get(bus.name), (bus["x"], bus["y"])) for bus in located)
    powers_mw, rows = (demand.load_mw, demand.losses_mw, demand.unserved_mw), []
    for row, region in enumerate(demand.regions):
        centre = np.mean(places[region], axis=0) if places[region] else (None, None)
        energies = (compact(each[row] * layout.horizon.hours) for each in powers_mw)
        rows.append(dict(zip(_REGIONS, (region, *centre, *energies), strict=True)))
    return frame(_REGIONS, rows)


def generators_table(layout: Layout, plants: list[Plant], demand: Demand) -> pl.DataFrame:
    hours = layout.horizon.hours
    # Stands in for unlimited capacity: no plant could supply more than the whole system uses.
    most_mw = 2 * float(total(positive(plant.injection_mw) for plant in plants).max())
    most_mw += sum(sum(each.power_by_bus_mw().values()) for each in layout.storage.booked)
    rows = [_plant_row(layout, plant, most_mw) for plant in plants]
    rows += [
        _surplus_row(region, surplus * hours)
        for region, surplus in zip(demand.regions, demand.surplus_mw, strict=True)
        if surplus.max() > _NOISE_MW
    ]
    _make_names_unique(rows)
    # A network's must-run plant keeps its place in the merit order, as in the paper.
    return frame(_GENERATORS, rows).with_columns(is_must_run=False)


def _plant_row(layout: Layout, plant: Plant, most_mw: float) -> _Row:
    output = positive(plant.injection_mw)
    available = np.where(np.isinf(plant.available_mw), most_mw, plant.available_mw)
    return {
        "generator": plant.asset.name,
        "region": layout.region_of[plant.bus],
        "carrier": plant.carrier,
        "capacity_mw": plant.capacity_mw,
        "is_dispatchable": bool(plant.is_dispatchable),
        "efficiency": compact(plant.efficiency),
        "cost_per_mwh": compact(plant.cost_per_mwh),
        "emissions_t_per_mwh": compact(plant.factor.t_per_mwh),
        "output_mwh": compact(output * layout.horizon.hours),
        "available_mwh": compact(np.maximum(available, output) * layout.horizon.hours),
    }


def _surplus_row(region: str, energy_mwh: Series) -> _Row:
    names = f"{region} {_NEGATIVE_LOAD}", region, _NEGATIVE_LOAD
    # Without a capacity, not dispatchable, lossless, free and clean.
    figures = None, False, ONE, ZERO, ZERO, energy_mwh, energy_mwh
    return dict(zip(_GENERATORS, names + figures, strict=True))


def _make_names_unique(rows: list[_Row]) -> None:
    """PyPSA lets a Link or StorageUnit share a Generator's name."""
    taken: set[str] = set()
    for row in rows:
        name, number = row["generator"], 1
        while row["generator"] in taken:
            number += 1
            row["generator"] = f"{name} ({number})"
        taken.add(row["generator"])


def fleets_table(horizon: Horizon, operation: StorageOperation, with_prices: bool) -> pl.DataFrame:
    prices = horizon.nodal_prices() if with_prices else {}
    rows = [
        {"technology": technology, "region": region, **_fleet_row(horizon, fleet, prices)}
        for (technology, region), fleet in operation.fleets.items()
    ]
    return frame(_FLEETS, rows)


def _fleet_row(horizon: Horizon, fleet: list[Connection], prices: dict[str, Series]) -> _Row:
    priced = [(each, prices.get(each.bus, ZERO) * horizon.cost_hours) for each in fleet]
    # One bus's price does not give the margin of a store that also buys fuel or sells heat.
    converters = [c for each in fleet if not each.device.is_booked for c in each.device.converters]
    has_side_flows = any(len(each.ports) > 2 for each in converters)
    has_margin = prices and not has_side_flows and all(np.isfinite(p).all() for _, p in priced)
    return {
        "energy_of": energy_of([each.device for each in fleet]),
        "is_booked": fleet[0].device.is_booked,
        "power_mw": sum(each.power_mw for each in fleet),
        "capacity_mwh": sum(each.capacity_mwh for each in fleet),
        "efficiency": mean_efficiency([(each.device, each.power_mw) for each in fleet]),
        "charged_mwh": total(each.charging_mw for each in fleet) * horizon.hours,
        "discharged_mwh": total(each.discharging_mw for each in fleet) * horizon.hours,
        "level_mwh": total(each.level_mwh for each in fleet),
        "paid": total(c.charging_mw * price for c, price in priced) if has_margin else None,
        "earned": total(c.discharging_mw * price for c, price in priced) if has_margin else None,
    }
