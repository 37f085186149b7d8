"""Which of the equal optima the fast path returns."""

import numpy as np
import pandas as pd
import pytest

from solver.dispatch.api import optimise
from tests.solver.dispatch.networks import Builder, problem_for, random_case


def solved(builder):
    network = builder.build()
    assert optimise(network, problem_for(network)).path == "fast"
    return network


def north_and_south(limit, demand):
    builder = Builder(len(demand)).add("Bus", "north").add("Bus", "south")
    builder.add("Load", "south", bus="south", p_set=demand)
    builder.add("Link", "down", bus0="north", bus1="south", p_nom=limit)
    builder.add("Link", "up", bus0="south", bus1="north", p_nom=limit)
    return builder.plant("north", "north", "gas", 300).plant("south", "south", "gas", 100)


def test_like_plants_share_pro_rata_as_far_as_the_link_allows():
    network = solved(north_and_south(90.0, [80.0, 160.0]))
    assert network.generators_t.p.to_numpy() == pytest.approx(np.array([[60, 20], [90, 70]]))
    assert network.links_t.p0.to_numpy() == pytest.approx(np.array([[60, 0], [90, 0]]))


def test_like_plants_share_across_a_link_that_congests_at_other_times():
    network = solved(north_and_south(90.0, [250.0, 80.0]).plant("oil", "south", "oil", 100))
    assert network.generators_t.p.to_numpy() == pytest.approx(
        np.array([[90, 100, 60], [60, 20, 0]])
    )
    assert network.buses_t.marginal_price.to_numpy() == pytest.approx(
        np.array([[50, 140], [50, 50]])
    )


def test_carriers_of_equal_merit_run_in_order_of_name():
    builder = north_and_south(500.0, [130.0]).plant("a", "south", "nuclear", 100)
    network = solved(builder.plant("b", "north", "hydro", 100))
    assert network.generators_t.p.iloc[0][["a", "b"]].tolist() == pytest.approx([30, 100])


def test_like_storage_shares_pro_rata():
    builder = north_and_south(500.0, [80.0, 18.0 + 400]).plant("oil", "south", "oil", 100)
    builder.store_with_links("large", "north", 30, 120).store_with_links("small", "south", 10, 40)
    assert solved(builder).stores_t.e.to_numpy() == pytest.approx(np.array([[15, 5], [0, 0]]))


def test_neither_the_order_of_assets_nor_earlier_solves_matter():
    network, problem = random_case(2)
    shuffled = network.copy()
    for assets in shuffled.components:
        assets.static = assets.static.iloc[::-1]
    optimise(network, problem)
    optimise(*random_case(4))
    optimise(shuffled, problem)
    for component, attribute in (("Generator", "p"), ("Link", "p0"), ("Store", "e")):
        ours, theirs = (n.components[component].dynamic[attribute] for n in (network, shuffled))
        pd.testing.assert_frame_equal(ours, theirs, check_like=True, check_exact=True)
