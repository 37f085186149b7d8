"""Dispatches small enough to work by hand."""

from datetime import datetime, timedelta

import numpy as np
import polars as pl

from tests.udfs.systems import plant, series

START = datetime(2030, 1, 1)


def store(region, levels, charged, discharged, technology="battery", prices=None, capacity=50):
    priced = prices is not None
    return {
        "region": region,
        "technology": technology,
        "power_mw": 40.0,
        "capacity_mwh": float(capacity),
        "efficiency": 0.8,
        "level_mwh": series(levels),
        "charged_mwh": series(charged),
        "discharged_mwh": series(discharged),
        "paid": series(np.multiply(prices, charged)) if priced else None,
        "earned": series(np.multiply(prices, discharged)) if priced else None,
    }


def dispatch(loads, plants, stores, *, hours, cost_weight=1, unserved=0, notes=(), **origin):
    hours = np.array(hours, float)
    steps = {
        "step": np.arange(1, len(hours) + 1),
        "starts_at": [START + timedelta(hours=passed) for passed in hours.cumsum() - hours],
        "duration_hours": hours,
        "hours": hours,
        "cost_weight": series(np.broadcast_to(cost_weight, len(hours))),
    }
    regions = [
        {"region": name, "load_mwh": series(load), "losses_mwh": [0.0]}
        | {"unserved_mwh": series(unserved)}
        for name, load in loads.items()
    ]
    rated = [each | {"capacity_mw": 100.0, "is_dispatchable": True} for each in plants]
    return {
        "dispatches": pl.DataFrame([{"origin": "given", "other_cost": 0.0} | origin]),
        "steps": pl.DataFrame(steps),
        "regions": pl.DataFrame(regions),
        "generators": pl.DataFrame(rated),
        "fleets": pl.DataFrame(stores or [store("", [0], [0], [0])]).head(len(stores)),
        "notes": pl.DataFrame({"severity": "info", "note": pl.Series(notes, dtype=pl.String)}),
    }


def two_cycles(coal_factor=0.9, **options):
    """50 MWh of wind displace 40 of gas; then 25 of coal displace 20 of gas."""
    plants = [
        plant("town", "wind", 0, 0, [100, 0, 0, 0], [120, 0, 0, 0]),
        plant("town", "coal", 20, coal_factor, [0, 100, 85, 100], 100, efficiency=0.4),
        plant("town", "gas", 50, 0.4, [0, 10, 0, 30], 100, efficiency=0.25),
    ]
    battery = store(
        "town", [0, 50, 0, 25, 0], [50, 0, 25, 0], [0, 40, 0, 20], prices=[0, 50, 20, 60]
    )
    return dispatch({"town": [50, 150, 60, 150]}, plants, [battery], hours=[1] * 4, **options)


def with_effect(method="exact", **options):
    """`two_cycles` by two units. The last 10 MWh would otherwise be lost, at 3,000 each."""
    fleet = {"region": "town", "technology": "battery"}
    none = dict.fromkeys(("emissions_t", "cost", "lost_load_cost", "unserved_mwh"), 0.0)
    changes = {"emissions_change_t": 2.5, "cost_change": -2000.0, "unserved_avoided_mwh": 10.0}
    changes |= {"lost_load_cost_change": -30_000.0, "method": method}
    steps = fleet | {"step": [1, 2, 3, 4]}
    tables = {
        "effects": changes | {f"unexplained_{name}": zero for name, zero in none.items()},
        "step_effects": steps
        | {"emissions_t": [0.0, -16, 22.5, -4], "cost": [0.0, -2000, 500, -500]}
        | {"lost_load_cost": [0.0, 0, 0, -30_000], "curtailment_avoided_mwh": [50.0, 0, 0, 0]}
        | {"spill_avoided_mwh": 0.0},
        "carrier_effects": steps
        | {"carrier": ["wind", "gas", "coal", "gas"], "output_change_mwh": [50.0, -40, 25, -10]},
        "unserved_effects": fleet | {"step": 4, "demand_region": "town", "avoided_mwh": 10.0},
        "unit_effects": fleet
        | {"unit": ["old", "new"], "charged_mwh": [50.0, 25], "discharged_mwh": [40.0, 20]}
        | {"emissions_t": [-16.0, 18.5], "cost": [-2000.0, 0], "lost_load_cost": [0.0, -30_000]}
        | {"unserved_avoided_mwh": [0.0, 10]},
        "marginal_rates": {"region": "town", "cost_per_mwh": [[0.0, 50, 20, 70]]}
        | {"emissions_t_per_mwh": [[0.0, 0.4, 0.9, 0.4]], "unserved_share": [[0.0] * 4]},
    }
    return two_cycles(**options) | {name: pl.DataFrame(rows) for name, rows in tables.items()}


def planned(unexplained_cost=0.0):
    """Long-run tables for `two_cycles`, whose battery saves 1,500 of plant and 2,500 of fuel."""
    tables = {
        "long_runs": {"method": "cycles", "cost_weight": 1.0, "unexplained_cost": unexplained_cost},
        "long_run_changes": {"removed": "all", "emissions_change_t": -10.0}
        | {"operating_cost_change": -2500.0, "capital_cost_change": -1500.0}
        | {"carbon_cost_change": 0.0, "storage_capital_cost": 700.0},
        "long_run_capacities": {"removed": "all", "region": "town", "carrier": "gas"}
        | {"capital_cost_change": -1500.0},
        "long_run_steps": {"region": "town", "technology": "battery", "step": [2, 4]}
        | {"cost": [-2000.0, -2000 - unexplained_cost]},
    }
    return {name: pl.DataFrame(rows) for name, rows in tables.items()}


def two_cycles_without_storage():
    """The same demand, of which 10 MWh in the last step now go unserved."""
    plants = [
        plant("town", "wind", 0, 0, [50, 0, 0, 0], [120, 0, 0, 0]),
        plant("town", "coal", 20, 0.9, [0, 100, 60, 100], 100),
        plant("town", "gas", 50, 0.4, [0, 50, 0, 40], 100),
    ]
    return dispatch({"town": [50, 150, 60, 140]}, plants, [], hours=[1] * 4, unserved=[0, 0, 0, 10])


def three_regions():
    """The coast's wind charges the city's battery and its own LDES, which stays part full."""
    plants = [
        plant("coast", "wind", 0, 0, [200, 100], [200, 100]),
        plant("city", "gas", 50, 0.4, [0, 20], 30),
        plant("works", "oil", 100, 0.8, [0, 30], 100),
    ]
    stores = [
        store("city", [0, 30, 0], [30, 0], [0, 24], capacity=30),
        store("coast", [0, 20, 10], [20, 0], [0, 8], "ldes", capacity=90),
        store("works", [0, 0, 0], [0, 0], [0, 0], capacity=0),
    ]
    loads = {"coast": [40, 48], "city": [100, 124], "works": [10, 10]}
    return dispatch(loads, plants, stores, hours=[1, 1])


def in_half_steps(whole):
    """The same operation with every step cut in two."""

    def halved(cell):
        return series(np.repeat(cell, 2 if len(cell) > 1 else 1) / 2)

    def interpolated(cell):
        return series(np.interp(np.arange(2 * len(cell) - 1) / 2, np.arange(len(cell)), cell))

    def converted(row):
        for column, cell in row.items():
            if column == "level_mwh":
                row[column] = interpolated(cell)
            elif isinstance(cell, list) and column.endswith("_mwh") and "_per_" not in column:
                row[column] = halved(cell)
        return row

    rows = {
        name: [converted(row) for row in whole[name].to_dicts()]
        for name in ("regions", "generators", "fleets")
    }
    loads = {row["region"]: row["load_mwh"] for row in rows["regions"]}
    hours = np.repeat(whole["steps"]["hours"].to_numpy(), 2) / 2
    return dispatch(loads, rows["generators"], rows["fleets"], hours=hours)
