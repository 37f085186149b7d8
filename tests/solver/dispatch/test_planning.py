"""Capacities chosen on the fast path, judged by PyPSA's own model."""

import numpy as np
import pytest

from solver.dispatch.api import optimise
from solver.errors import InfeasibleError
from solver.lp import cuts
from solver.lp.interior import vertex as interior
from tests.solver.dispatch.networks import Builder, problem_for, two_plants
from tests.solver.dispatch.oracle import Oracle
from tests.solver.model.networks import featured_case

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(params=["simplex", "interior point"])
def method(request, monkeypatch):
    if request.param != "simplex":
        monkeypatch.setattr(interior, "_LARGE_ROWS_WITH_SIZES", 0)
        monkeypatch.setattr(cuts, "_WINDOW_STEPS", (4, 6))


@pytest.fixture(scope="module", params=[4, 7])
def case(request):
    network, problem = featured_case(request.param)
    oracle = Oracle(network, problem)
    return network, problem, oracle, oracle.optimum()


@pytest.mark.usefixtures("method")
def test_the_plan_and_its_prices_are_optimal(case):
    network, problem, oracle, optimum = case
    outcome = optimise(network, problem)
    value, violation = oracle.judge(network)

    assert (outcome.path, outcome.reason) == ("fast", None)
    assert violation < 1e-6
    assert outcome.gap < 1e-6
    assert value == pytest.approx(optimum, rel=outcome.gap + 2e-9)
    assert outcome.objective_value == pytest.approx(value, rel=1e-11)
    mu = network.global_constraints["mu"]
    assert oracle.bound_from(network.buses_t.marginal_price, mu) == pytest.approx(optimum, rel=1e-5)


def battery_for_a_peak(buses):
    """A peak of 40 MW above the plants. The battery's inverter costs 10 a MW, and its discharger
    nothing."""
    builder = Builder(3)
    for bus in buses:
        builder.add("Bus", bus).add("Load", bus, bus=bus, p_set=[50.0, 140.0, 50.0])
        builder.plant(bus, bus, "coal", 100).store_with_links(f"{bus} battery", bus, 0, 0, 0.8)
        builder.assets["Store"][f"{bus} battery"] |= {"e_nom_extendable": True, "capital_cost": 5.0}
        for way, cost in (("in", 10.0), ("out", 0.0)):
            builder.assets["Link"][f"{bus} battery {way}"] |= {
                "p_nom_extendable": True,
                "capital_cost": cost,
            }
    for bus in buses[1:]:
        builder.add("Link", f"to {bus}", bus0=buses[0], bus1=bus, p_nom=500.0, p_min_pu=-1.0)
    return builder.build()


@pytest.mark.usefixtures("method")
@pytest.mark.parametrize("buses", [["a"], ["a", "b", "c"]])
def test_like_batteries_share_the_capacity_that_is_needed_and_no_more(buses):
    network = battery_for_a_peak(buses)
    outcome = optimise(network, problem_for(network))

    assert outcome.path == "fast"
    assert network.stores["e_nom_opt"].tolist() == pytest.approx([50] * len(buses))
    of_batteries = network.links["p_nom_opt"].filter(like="battery")
    assert of_batteries.tolist() == pytest.approx([50] * 2 * len(buses))
    assert outcome.objective_value == pytest.approx(len(buses) * (250 * 30 + 50 * 15), rel=1e-6)


@pytest.mark.usefixtures("method")
def test_a_plan_that_cannot_meet_demand_says_by_how_much():
    new = {"p_nom_extendable": True, "p_nom_max": 30.0, "capital_cost": 9.0}
    network = two_plants([50.0, 250.0]).plant("new", "town", "oil", 0, **new).build()
    with pytest.raises(InfeasibleError, match="falls short by 20 MWh at 2030-01-01 01:00"):
        optimise(network, problem_for(network))


def test_a_limit_on_capacity_that_we_do_not_state_goes_to_pypsa():
    new = {"p_nom_extendable": True, "capital_cost": 1.0}
    limit = {"type": "tech_capacity_expansion_limit", "carrier_attribute": "wind", "sense": "<="}
    builder = two_plants([50.0]).plant("wind", "town", "wind", 0, **new)
    network = builder.add("GlobalConstraint", "land", **limit, constant=20.0).build()

    assert "tech_capacity_expansion_limit" in optimise(network, problem_for(network)).reason
    assert np.isclose(network.generators.at["wind", "p_nom_opt"], 20)
