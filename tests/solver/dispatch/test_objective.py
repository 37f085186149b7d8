"""What is minimised, on both paths."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver.dispatch.api import optimise
from solver.settings import Engine
from tests.solver.dispatch.networks import Builder, problem_for, two_plants


@pytest.fixture(params=["auto", "pypsa"])
def engine(request):
    return Engine(path=request.param)


def first_step(network):
    return network.generators_t.p.iloc[0].to_dict()


def test_equal_costs_are_ranked_by_emissions(engine, capfd):
    builder = two_plants([150.0]).plant("newer gas", "town", "gas", 100, co2=0.399)
    network = builder.build()
    before = network.generators.drop(columns=["p_nom_opt", "control"])
    outcome = optimise(network, problem_for(network, engine=engine))
    assert first_step(network) == pytest.approx({"coal": 100, "gas": 0, "newer gas": 50})
    assert outcome.objective_value == pytest.approx(5500 + 1e-6 * 109.95, rel=1e-12)
    assert network.buses_t.marginal_price.iat[0, 0] == pytest.approx(50)
    pd.testing.assert_frame_equal(network.generators[before.columns], before)
    assert capfd.readouterr() == ("", "")


def test_equal_emissions_are_ranked_by_cost():
    network = two_plants([50.0]).plant("new gas", "town", "gas", 40, marginal_cost=49.99).build()
    outcome = optimise(network, problem_for(network, "emissions"))
    assert first_step(network) == pytest.approx({"coal": 0, "gas": 10, "new gas": 40})
    assert outcome.objective_value == pytest.approx(20 + 1e-6 * 2499.6, rel=1e-12)


@pytest.mark.parametrize(("price", "runs", "marginal"), [(39, "coal", 65.1), (41, "gas", 66.4)])
def test_a_carbon_price_switches_fuel_at_break_even(price, runs, marginal):
    network = two_plants([50.0]).build()
    network.snapshot_weightings["objective"] = 3.0
    optimise(network, problem_for(network, carbon_price=price))
    assert first_step(network)[runs] == pytest.approx(50)
    assert network.buses_t.marginal_price.iat[0, 0] == pytest.approx(marginal)


@pytest.mark.parametrize(
    ("path", "objective", "cost"),
    [("auto", "cost", 0.0), ("auto", "emissions", 100.0), ("pypsa", "emissions", 100.0)],
)
def test_the_last_resort_comes_after_lossy_storage(path, objective, cost):
    engine = Engine(path=path)
    builder = two_plants([100.0, 260.0]).store_with_links("store", "town", 100, 100, 0.2)
    builder.add("Generator", "shed", bus="town", p_nom=1e9, sign=1e-3, marginal_cost=cost)
    network = builder.build()
    optimise(network, problem_for(network, objective, engine=engine, last_resort=("shed",)))
    assert network.generators_t.p["shed"].tolist() == pytest.approx([0, 40_000])


def test_a_stated_value_of_lost_load_sets_the_price():
    builder = two_plants([260.0]).add("Generator", "shed", bus="town", p_nom=np.inf)
    network = builder.build()
    network.generators.loc["shed", "marginal_cost"] = 3000.0
    assert optimise(network, problem_for(network, last_resort=("shed",))).path == "fast"
    assert network.buses_t.marginal_price.iat[0, 0] == pytest.approx(3000)


def test_links_can_emit_in_a_network_without_costs(engine):
    builder = Builder(1).add("Bus", "town").add("Bus", "fuel")
    builder.add("Load", "town", bus="town", p_set=30.0).add(
        "Generator", "well", bus="fuel", p_nom=99.0
    )
    for name in ("clean", "dirty"):
        builder.add("Link", name, bus0="fuel", bus1="town", p_nom=40.0, efficiency=0.5)
    network = builder.build()
    rates = pd.DataFrame({"dirty": 0.2, "clean": 0.1}, network.snapshots)
    problem = replace(problem_for(network, "emissions", engine=engine), emissions={"Link": rates})
    assert optimise(network, problem).objective_value == pytest.approx(8)
    assert network.links_t.p1.iloc[0].to_dict() == pytest.approx({"clean": -20, "dirty": -10})


def test_free_surplus_is_curtailed_and_not_burnt_in_storage(engine):
    builder = two_plants(np.full(6, 50.0)).plant("wind", "town", "wind", 300)
    builder.store_with_links("store", "town", 20, 40).add("Store", "bare", bus="town", e_nom=9.0)
    network = builder.add("StorageUnit", "lossless", bus="town", p_nom=10.0).build()
    optimise(network, problem_for(network, engine=engine))
    for table in (network.links_t.p0, network.stores_t.p, network.storage_units_t.p_store):
        assert table.abs().max(axis=None) < 1e-9


def test_seeds_move_storage_among_equal_optima(engine):
    demand = np.tile([20.0] * 6 + [150.0] * 6, 2)
    network = two_plants(demand).store_with_links("store", "town", 10, 10).build()
    levels = set()
    for seed in (1, 2):
        outcome = optimise(network, problem_for(network, engine=engine, seed=seed))
        # Each of two cycles buys 10 MWh of coal to save 9 MWh of gas.
        assert outcome.objective_value == pytest.approx(73_200 - 2 * 150, rel=1e-7)
        levels.add(tuple(network.stores_t.e["store"].round(6)))
    assert len(levels) == 2
