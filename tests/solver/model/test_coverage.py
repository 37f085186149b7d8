"""What the fast path leaves to plain PyPSA, and that it is then solved rightly."""

import warnings

import numpy as np
import pandas as pd
import pytest

from solver.dispatch.api import optimise
from solver.model.assets import NotCoveredError
from solver.model.formulate import by_our_equations
from solver.model.problem import Problem
from solver.settings import Engine
from tests.solver.dispatch.networks import problem_for, two_plants


def solved(network, objective="cost"):
    outcome = optimise(network, problem_for(network, objective))
    return outcome, network.generators_t.p


@pytest.mark.parametrize(
    ("component", "attribute", "value"),
    [
        ("Generator", "maintainable", True),
        ("Generator", "marginal_cost_quadratic", [0.0, 0.1]),
        ("Link", "delay", 1),
        ("Link", "delay2", 1),
        ("Store", "p_set", [np.nan, 0.0]),
        ("Store", "sign", -1.0),
        ("StorageUnit", "p_set", 0.0),
        ("Line", "v_ang_max", 30.0),
        ("Transformer", "phase_shift", 10.0),
    ],
)
def test_an_attribute_that_is_not_modelled_is_named(component, attribute, value):
    branch = component in ("Link", "Line", "Transformer")
    place = {"bus0": "town", "bus1": "farm"} if branch else {"bus": "town"}
    place |= {"bus2": "farm"} if attribute == "delay2" else {}
    builder = two_plants([50.0, 60.0]).add("Bus", "farm")
    network = builder.add(component, "odd", **place, **{attribute: value}).build()
    with (
        warnings.catch_warnings(action="ignore"),
        pytest.raises(NotCoveredError, match=f"{component} 'odd' sets {attribute}"),
    ):
        by_our_equations(network)


def test_inputs_without_effect_stay_on_the_fast_path():
    builder = two_plants([50.0]).plant("old", "town", "wind", 99, committable=True, active=False)
    outcome, output = solved(builder.plant("oil", "town", "oil", 9, capital_cost=5.0).build())
    assert (outcome.path, outcome.reason) == ("fast", None)
    assert output.iloc[0].tolist() == [50, 0, 0, 0]


def test_set_points_are_kept_on_the_fast_path():
    builder = two_plants([50.0, 50.0]).plant("oil", "town", "oil", 9, p_set=[np.nan, 4.0])
    builder.add("StorageUnit", "unit", bus="town", p_nom=9.0, state_of_charge_set=[np.nan, 7.0])
    outcome, output = solved(builder.build())
    assert outcome.path == "fast"
    assert output.sum().tolist() == pytest.approx([103, 0, 4])


def test_unit_commitment():
    builder = two_plants([5.0, 80.0])
    network = builder.plant("big", "town", "nuclear", 100, committable=True, p_min_pu=0.5).build()
    outcome, output = solved(network)
    assert outcome.reason == "Generator 'big' sets committable (unit commitment)"
    assert output["big"].tolist() == pytest.approx([0, 80])
    assert network.buses_t.marginal_price.empty


def test_commitment_is_relaxed_on_request():
    builder = two_plants([20.0]).plant(
        "big", "town", "nuclear", 100, committable=True, p_min_pu=0.5
    )
    network = builder.build()
    optimise(network, problem_for(network, engine=Engine(linearized_unit_commitment=True)))
    assert network.generators_t.p["big"].tolist() == pytest.approx([20])
    assert network.buses_t.marginal_price["town"].tolist() == pytest.approx([10])


def test_plain_pypsa_solves_a_network_whose_links_are_all_inactive():
    builder = two_plants([50.0]).add("Bus", "farm")
    network = builder.add("Link", "off", bus0="town", bus1="farm", active=False).build()
    outcome = optimise(network, problem_for(network, engine=Engine(path="pypsa")))
    assert outcome.objective_value == pytest.approx(1500)


def test_quadratic_costs():
    builder = two_plants([100.0]).plant("steep", "town", "nuclear", 99, marginal_cost_quadratic=0.5)
    assert solved(builder.build())[1].iloc[0].tolist() == pytest.approx([80, 0, 20], abs=1e-3)


def test_capital_belongs_to_the_cost_term():
    builder = two_plants([50.0])
    network = builder.plant(
        "new", "town", "wind", 0, p_nom_extendable=True, capital_cost=1e3
    ).build()
    outcome, _ = solved(network, "emissions")
    assert network.generators.p_nom_opt["new"] == pytest.approx(50)
    assert outcome.objective_value == pytest.approx(1e-6 * 50_000)


def test_investment_periods_weigh_emissions_by_years():
    network = two_plants([50.0]).plant("wind", "town", "wind", 99, build_year=2040).build()
    with warnings.catch_warnings(action="ignore"):
        network.investment_periods = [2030, 2040]
    network.investment_period_weightings["years"] = 10.0
    outcome, output = solved(network, "emissions")
    assert output.to_numpy() == pytest.approx(np.array([[0, 50, 0], [0, 0, 50]]))
    assert outcome.objective_value == pytest.approx(200 + 1e-6 * 2500)


def test_scenarios_weigh_emissions_by_probability():
    network = two_plants([50.0]).build()
    with warnings.catch_warnings(action="ignore"):
        network.set_scenarios({"low": 0.25, "high": 0.75})
    network.loads_t.p_set["high", "town"] = 150.0
    rates = pd.DataFrame({"gas": 0.4, "coal": 0.9}, network.snapshots)
    outcome = optimise(network, Problem("emissions", {"Generator": rates}))
    assert outcome.objective_value == pytest.approx(0.25 * 20 + 0.75 * 85 + 1e-6 * 5500)
