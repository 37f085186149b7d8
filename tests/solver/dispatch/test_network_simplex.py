"""The simplex method for networks with gains, by hand and against PyPSA's model."""

import numpy as np
import pytest

from solver.dispatch.api import optimise
from solver.dispatch.warm_start import recorded_basis, warm_start
from solver.errors import InfeasibleError
from solver.lp.flows import method as network_simplex
from tests.solver.dispatch.networks import problem_for, random_case, two_plants
from tests.solver.dispatch.oracle import Oracle


@pytest.fixture
def found(monkeypatch):
    """What the method gave for each programme, however small."""
    results, solve = [], network_simplex.solve
    monkeypatch.setattr(network_simplex, "_FEWEST_ROWS", 0)
    monkeypatch.setattr(
        network_simplex, "solve", lambda *a: results.append(solve(*a)) or results[-1]
    )
    return results


def as_a_sample(network, problem, base=None):
    with recorded_basis() as basis:
        optimise(base or network, problem)
    with warm_start(basis):
        return optimise(network, problem)


def as_flow_network(network):
    """With Links of the same rating for its AC branches, and no Link of three ports."""
    for kind in ("Line", "Transformer"):
        branches = network.components[kind].static
        ends = {"bus0": branches["bus0"], "bus1": branches["bus1"]}
        network.add("Link", branches.index, **ends, p_nom=branches["s_nom"], p_min_pu=-1.0)
        network.remove(kind, branches.index)
    network.remove("Link", network.links.index.intersection(["cogeneration"]))
    return network


def test_a_battery_moves_coal_to_the_peak(found):
    # 30 MWh of coal at 30 give 27 in place of gas at 50.
    network = two_plants([50.0, 150.0]).store_with_links("battery", "town", 30, 60).build()
    outcome = as_a_sample(network, problem_for(network))
    assert found[-1] is not None
    assert network.generators_t.p.to_numpy() == pytest.approx(np.array([[80, 0], [100, 23]]))
    assert network.buses_t.marginal_price["town"].tolist() == pytest.approx([30, 50])
    assert outcome.objective_value == pytest.approx(180 * 30 + 23 * 50)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(1, 9))
def test_dispatch_and_prices_are_optimal(seed, found):
    network, problem = random_case(seed, steps=48)
    oracle = Oracle(as_flow_network(network), problem)
    optimum = oracle.optimum()
    assert as_a_sample(network, problem).path == "fast"
    value, violation = oracle.judge(network)
    assert found[-1] is not None
    assert violation < 1e-6
    assert value == pytest.approx(optimum, rel=1e-9)
    assert oracle.bound_from(network.buses_t.marginal_price) == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize("power_mw", [5, 60])
def test_the_bases_levels_are_only_a_start(power_mw, found):
    base, network = (
        two_plants([50.0, 150.0]).store_with_links("battery", "town", mw, 60).build()
        for mw in (30, power_mw)
    )
    outcome, charged = as_a_sample(network, problem_for(network), base), min(power_mw, 50)
    assert found[-1] is not None
    assert outcome.objective_value == pytest.approx(7000 + 30 * charged - 45 * charged)


def test_highs_takes_over_from_too_much_work(found, monkeypatch):
    monkeypatch.setattr(network_simplex, "_MOST_WORK_PER_ROW", 0)
    network = two_plants([50.0, 150.0]).store_with_links("battery", "town", 30, 60).build()
    assert as_a_sample(network, problem_for(network)).objective_value == pytest.approx(6550)
    assert found == [None]


def test_a_ramp_limit_is_left_to_highs(found):
    network = two_plants([50.0, 100.0]).build()
    network.generators.loc["coal", "ramp_limit_up"] = 0.1
    outcome = as_a_sample(network, problem_for(network))
    assert outcome.objective_value == pytest.approx(110 * 30 + 40 * 50)
    assert found == [None]


def test_a_shortfall_is_not_taken_for_a_dispatch(found):
    base, network = (
        two_plants([50.0, peak]).store_with_links("battery", "town", 30, 60).build()
        for peak in (210.0, 229.0)
    )
    with pytest.raises(InfeasibleError, match="2 MWh"):
        as_a_sample(network, problem_for(network), base)
    assert found[0] is None
