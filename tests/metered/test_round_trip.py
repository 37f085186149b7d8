"""A solved dispatch, written out as a meter file and read back, gives the same results."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from metered.api import read_meters
from metered.mapping import Metered
from tests.building import build_warehouse, run_of
from tests.solver.networks import TWO_TECHNOLOGIES, add, add_storage, blank, dispatch_of

WAYS = ["with_level", "with_efficiency", "flows_only"]


def one_region():
    """Sixteen days in steps of two hours: long enough for drift to be looked for."""
    network = blank(pd.date_range("2030-01-01", periods=16 * 12, freq="2h"))
    network.snapshot_weightings.loc[:, :] = 2.0
    random, hour = np.random.default_rng(1), np.arange(16 * 12) * 2
    add(network, "Bus", "grid")
    add(network, "Carrier", ["wind", "coal", "gas"], co2_emissions=[0, 0.34, 0.2])
    add(network, "Load", "town", bus="grid", p_set=150 + 70 * np.sin((hour - 12) * np.pi / 12))
    wind = np.clip(0.4 + 0.4 * np.sin(hour / 17) + random.normal(0, 0.05, hour.size), 0, 1)
    for carrier, size, cost, efficiency, available in [
        ("wind", 250, 1, 1.0, wind),
        ("coal", 70, 30, 0.4, 1.0),
        ("gas", 200, 70, 0.5, 1.0),
    ]:
        costs = cost * (1 + random.uniform(0, 0.05, hour.size))
        plant = {"p_nom": size, "efficiency": efficiency, "p_max_pu": available}
        add(
            network, "Generator", carrier, bus="grid", carrier=carrier, marginal_cost=costs, **plant
        )
    add_storage(network, "battery", "grid", "Battery", 20.0, 4.0, 0.9)
    return add_storage(network, "flow", "grid", "Flow", 15.0, 30.0, 0.7)


def metered(solved, folder, way):
    columns, storage, resources = {"time": solved["steps"]["starts_at"]}, {}, {}
    for fleet in solved["fleets"].iter_rows(named=True):
        name = fleet["technology"]
        columns |= {f"{name} in": fleet["charged_mwh"], f"{name} out": fleet["discharged_mwh"]}
        columns[f"{name} level"] = fleet["level_mwh"][1:]
        extra = [{"level": f"{name} level"}, {"efficiency": fleet["efficiency"]}, {}]
        storage[name] = {"charge": f"{name} in", "discharge": f"{name} out"} | extra[
            WAYS.index(way)
        ]
    for plant in solved["generators"].iter_rows(named=True):
        name = plant["generator"]
        columns |= {name: plant["output_mwh"], f"{name} cost": plant["cost_per_mwh"]}
        columns[f"{name} available"] = np.resize(plant["available_mwh"], len(columns["time"]))
        resources[name] = {
            "emission_factor": plant["emissions_t_per_mwh"][0],
            "cost": f"{name} cost",
            "capacity": f"{name} available",
            "dispatchable": plant["is_dispatchable"],
        }
    pl.DataFrame(columns).write_csv(folder / "meters.csv")
    mapping = Metered(file="meters.csv", unit="MWh", storage=storage, resources=resources)
    return read_meters(mapping, folder)


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("round_trip")
    solved = dispatch_of(one_region(), technologies=TWO_TECHNOLOGIES.technologies)
    runs = [run_of(solved, "solved"), *(run_of(metered(solved, folder, way), way) for way in WAYS)]
    with build_warehouse(folder / "out", runs) as connection:
        yield connection


def rows(warehouse, query, scenario):
    return pl.DataFrame(
        warehouse.execute(query, [scenario]).fetchall(), orient="row", infer_schema_length=None
    )


@pytest.mark.parametrize("way", WAYS)
def test_cycles_and_factors_are_the_same(warehouse, way):
    cycles = """
        select technology, cycle, started_at, ended_at, charged_mwh, discharged_mwh,
            cef_t_per_mwh, ccf_per_mwh, quadrant
        from marts.system_cycles where scenario = ? order by all"""
    factors = """
        select technology, discharged_mwh, acef_t_per_mwh, accf_per_mwh
        from marts.system_factors where scenario = ? order by all"""
    for query, least in ((cycles, 15), (factors, 2)):
        expected = rows(warehouse, query, "solved")
        assert expected.height >= least
        assert_frame_equal(rows(warehouse, query, way), expected, rel_tol=1e-9)
