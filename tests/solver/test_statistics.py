"""Energy, cost and emissions agree with PyPSA's own statistics."""

from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import yaml
from numpy.testing import assert_allclose

from solver.api import describe_network, dispatch_network, load_network
from solver.errors import NetworkError
from solver.network.horizon import is_solved
from solver.quiet import quiet_pypsa
from solver.settings import NetworkSettings, SolveSettings
from tests.building import build_warehouse, run_of
from tests.solver.networks import (
    add,
    dispatch_of,
    one_bus,
    optimised,
    series,
    solved,
    total_cost,
    total_emissions_t,
)

SHEDDING = ["load", "load shedding", "Unmet Load"]
# Unsolved networks are cut to this many steps, for speed.
NETWORKS = {
    "earth_results.nc": None,
    "etrago_market": None,
    "eur_hydro.nc": None,
    "myopic_pathway.nc": None,
    "microgrid_store_link.nc": 24,
    "model-energy.nc": 56,
    "pypsa_gb_p2g": 6,
    "scigrid-de.nc": 3,
    "storage-hvdc.nc": 12,
}


def statistic(network, name, **options):
    """By component and carrier, for one year of each period, summed over the periods."""
    with quiet_pypsa():
        table = getattr(network.statistics, name)(
            nice_names=False, round=12, drop_zero=False, **options
        )
    if name == "opex" and network.has_periods:
        table = table / network.investment_period_weightings["objective"]
    table = table.sum(axis=1) if table.ndim == 2 else table.fillna(0)
    return table.groupby(["component", "carrier"]).sum()


def assert_balanced(dispatch):
    supply = series(dispatch, "generators", "output_mwh") + series(
        dispatch, "fleets", "discharged_mwh"
    )
    use = sum(series(dispatch, "regions", column) for column in ("load_mwh", "losses_mwh"))
    assert_allclose(supply, use + series(dispatch, "fleets", "charged_mwh"), rtol=1e-9)


def assert_columns_follow_the_schema(dispatch):
    path = Path(__file__).parents[2] / "warehouse" / "raw_schema" / "dispatch.yml"
    kinds = {"varchar": pl.String, "double": pl.Float64, "double[]": pl.List(pl.Float64)}
    kinds |= {"boolean": pl.Boolean, "integer": pl.Int32, "timestamp": pl.Datetime("us")}
    for name, table in yaml.safe_load(path.read_text(encoding="utf-8")).items():
        expected = {column: kinds[kind] for column, (kind, _) in table["columns"].items()}
        assert dict(dispatch[name].schema) == expected


def assert_agrees(network, reading, dispatches):
    cost = statistic(network, "opex").drop(SHEDDING, level="carrier", errors="ignore").sum()
    assert sum(map(total_cost, dispatches)) == pytest.approx(cost, rel=1e-8)
    electricity = list(describe_network(network, reading).electricity_carriers)
    supply = statistic(network, "supply", bus_carrier=electricity)
    by_carrier = supply.groupby("carrier").sum()
    for carrier in {name for each in dispatches for name in each["generators"]["carrier"]}:
        if not carrier.endswith(" inflow"):
            ours = sum(_output_mwh(each, carrier) for each in dispatches)
            assert ours == pytest.approx(by_carrier.get(carrier, 0), rel=1e-8, abs=1e-3), carrier
    unserved = sum(series(each, "regions", "unserved_mwh").sum() for each in dispatches)
    assert unserved == pytest.approx(by_carrier.reindex(SHEDDING).sum(), rel=1e-6, abs=1e-2)
    stated = sum(by_carrier.get(name, 0) * t for name, t in reading.emission_factors.items())
    emissions = stated + _primary_emissions_t(network)
    assert sum(map(total_emissions_t, dispatches)) == pytest.approx(emissions, rel=1e-8)
    for dispatch in dispatches:
        assert_balanced(dispatch)
        assert_columns_follow_the_schema(dispatch)


def _output_mwh(dispatch, carrier):
    if carrier not in dispatch["generators"]["carrier"]:
        return 0.0
    return series(dispatch, "generators", "output_mwh", carrier=carrier).sum()


def _primary_emissions_t(network):
    generators = network.generators
    rate = generators.carrier.map(network.carriers.co2_emissions).fillna(0) / generators.efficiency
    return network.snapshot_weightings.generators @ network.generators_t.p @ rate


@cache
def _ready(reference, name):
    """The network, solved, a reading with made-up factors where it lacks them, and its tables."""
    network = load_network(reference / "networks" / name)
    missing = describe_network(network, NetworkSettings()).missing_factors
    reading = NetworkSettings(
        emission_factors=dict(zip(missing, np.linspace(0.1, 1, len(missing)), strict=True))
    )
    if not is_solved(network):
        with quiet_pypsa():
            network.set_snapshots(network.snapshots[: NETWORKS[name]])
        network = optimised(network, reading)
    return network, reading, dispatch_network(network, reading, SolveSettings())


@pytest.mark.parametrize("name", NETWORKS)
def test_other_peoples_networks(reference, name):
    assert_agrees(*_ready(reference, name))


def test_their_totals_reach_the_marts_and_pass_every_data_test(reference, tmp_path):
    dispatches = {
        f"{name} {part}": dispatch
        for name in NETWORKS
        for part, dispatch in enumerate(_ready(reference, name)[-1])
    }
    runs = [run_of(dispatch, name) for name, dispatch in dispatches.items()]
    with build_warehouse(tmp_path, runs) as marts:
        rows = marts.sql("select scenario, total_cost, total_emissions_t from marts.scenarios")
        totals = {name: rest for name, *rest in rows.fetchall()}
    for name, dispatch in dispatches.items():
        assert totals[name] == pytest.approx([total_cost(dispatch), total_emissions_t(dispatch)])


def test_stochastic_example_is_refused_for_having_no_storage(reference):
    network = load_network(reference / "networks" / "stochastic-network.nc")
    assert set(describe_network(network, NetworkSettings()).horizons) == {"low", "med", "high"}
    with pytest.raises(NetworkError, match=r"stochastic-network\.nc: it has no storage"):
        dispatch_of(network)


def test_the_papers_own_dispatch(reference):
    dispatch = dispatch_of(load_network(reference / "uk_2023_min_emission_solved.nc"))
    assert total_emissions_t(dispatch) == pytest.approx(39_433_087, abs=1)
    assert total_cost(dispatch) == pytest.approx(10.6345e9, abs=5e4)
    assert (dispatch["regions"].height, dispatch["fleets"].height) == (12, 24)
    assert_balanced(dispatch)


def test_commitment_storage_costs_and_line_losses():
    network = add(one_bus(4), "Bus", "far", v_nom=100)
    network.buses["v_nom"] = 100
    add(network, "Load", "far", bus="far", p_set=10)
    add(network, "Line", "line", bus0="grid", bus1="far", x=10, r=20, s_nom=20)
    commitment = {"committable": True, "p_min_pu": 0.3, "start_up_cost": 70, "stand_by_cost": 3}
    network.generators.loc["gas", list(commitment)] = list(commitment.values())
    network.storage_units[["marginal_cost", "marginal_cost_storage"]] = [2, 0.1]
    solved(network, transmission_losses=2)
    dispatch = dispatch_of(network)
    assert_agrees(network, NetworkSettings(), [dispatch])
    assert dispatch["dispatches"]["other_cost"].item() == pytest.approx(140 + 6 + 64 + 4)
    assert series(dispatch, "regions", "losses_mwh", region="far").min() > 0.1
