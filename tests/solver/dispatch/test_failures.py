"""Infeasible networks, early stops and bad settings."""

import numpy as np
import pytest

from solver.dispatch.api import optimise
from solver.dispatch.fast import verify
from solver.errors import InfeasibleError, NetworkError, SolveError
from solver.lp.interior import vertex as interior
from solver.lp.programme import Solution
from solver.lp.progress import MethodError
from solver.model.formulate import by_our_equations
from solver.model.labels import are
from solver.model.solved import solved_values
from solver.settings import Engine
from tests.solver.dispatch.networks import problem_for, random_case, two_plants

both_paths = pytest.mark.parametrize("path", ["auto", "pypsa"])


def refusal(builder, path="auto", **settings):
    network = builder.build()
    with pytest.raises(InfeasibleError) as raised:
        optimise(network, problem_for(network, engine=Engine(path=path), **settings))
    assert network.generators_t.p.empty
    return str(raised.value)


def island():
    builder = two_plants([50.0] * 3).add("Bus", "isle")
    builder.add("Link", "cable", bus0="town", bus1="isle", p_nom=20.0)
    return builder.add("Load", "isle", bus="isle", p_set=[10.0, 35.0, 20.0])


def test_a_shortfall_is_placed_and_sized():
    assert "falls short by 15 MWh at 2030-01-01 01:00 (15 MW), at bus 'isle'" in refusal(island())


def test_the_interior_point_method_finds_the_same_shortfall(monkeypatch):
    monkeypatch.setattr(interior, "suits", lambda system: True)
    assert "falls short by 15 MWh at 2030-01-01 01:00" in refusal(island())


def test_a_shortfall_counts_what_storage_can_cover():
    demand = np.full(600, 100.0)
    demand[[336, 500]] = 210.0, 260.0
    message = refusal(two_plants(demand).store_with_links("store", "town", 50, 50))
    assert "falls short by 15 MWh at 2030-01-21 20:00" in message


@both_paths
def test_demand_that_nothing_reaches_is_a_shortfall(path):
    builder = two_plants([50.0]).add("Bus", "isle").add("Load", "isle", bus="isle", p_set=5.0)
    assert "at bus 'isle' (5 MWh)" in refusal(builder, path)


def test_a_surplus_is_told_from_a_shortfall():
    builder = two_plants([90.0, 30.0]).plant("nuclear", "town", "nuclear", 100, p_min_pu=0.5)
    message = refusal(builder)
    assert "exceeds demand by 20 MWh at 2030-01-01 01:00" in message
    assert "falls short" not in message


@both_paths
def test_loads_of_the_wrong_sign_are_named(path):
    message = refusal(
        two_plants([10.0]).add("Load", "farm", bus="town", p_set=30.0, sign=1.0), path
    )
    assert "fed in by Load 'farm': a sign of +1 makes a Load a supply" in message
    assert "must-run" not in message


@both_paths
def test_a_rule_that_cannot_be_kept_is_named(path):
    builder = two_plants([90.0] * 3).store_with_links("dam", "town", 10, 50, e_initial=50.0)
    message = refusal(builder, path, empty_after={("Store", "dam"): np.array([1])})
    assert "'dam' must be empty after 2030-01-01 01:00 but still holds 30 MWh" in message


def test_a_rule_against_a_minimum_level_is_named():
    builder = two_plants([90.0] * 3).store_with_links("dam", "town", 10, 50, e_min_pu=0.1)
    message = refusal(builder, empty_after={("Store", "dam"): np.array([1])})
    assert "'dam' must be empty after 2030-01-01 01:00 but still holds 5 MWh" in message


def test_crossed_limits_are_named():
    builder = two_plants([90.0] * 2).plant("sun", "town", "wind", 10, p_min_pu=0.5, p_max_pu=[1, 0])
    assert "'sun' must be at least 5 and at most 0 at 2030-01-01 01:00" in refusal(builder)


@pytest.mark.parametrize(
    "engine",
    [
        Engine(time_limit_s=1e-9),
        Engine(options={"time_limit": 1e-9, "presolve": "off"}),
        Engine(options={"simplex_iteration_limit": 1, "presolve": "off"}),
    ],
)
def test_an_early_stop_is_no_optimum(engine):
    network = two_plants([20.0, 150.0] * 9).store_with_links("store", "town", 10, 10).build()
    with pytest.raises(SolveError, match="proving an optimum"):
        optimise(network, problem_for(network, engine=engine))
    assert network.generators_t.p.empty


def test_an_unbounded_objective_is_said_to_be():
    builder = two_plants([50.0]).plant("paid", "town", "wind", np.inf, marginal_cost=-1.0)
    network = builder.add("Generator", "sink", bus="town", p_nom=np.inf, sign=-1.0).build()
    with pytest.raises(SolveError, match="no lower bound"):
        optimise(network, problem_for(network))


@pytest.mark.parametrize(
    ("engine", "words"),
    [(Engine(name="hihgs"), "not installed"), (Engine(options={"presolv": "on"}), "'presolv'")],
)
def test_a_mistyped_setting_is_refused(engine, words):
    network = two_plants([50.0]).build()
    with pytest.raises(NetworkError, match=words):
        optimise(network, problem_for(network, engine=engine))


@pytest.mark.parametrize(
    ("variable", "error", "words"),
    [
        (("Generator", "p"), 1e4, "p of Generator"),
        (("Store", "p"), 0.01, "energy_balance of Store"),
        (("Store", "p"), np.nan, "p of Store"),
    ],
)
def test_the_final_check_catches_a_wrong_dispatch(variable, error, words):
    network, problem = random_case(0)
    optimise(network, problem)
    programme = by_our_equations(network)
    x, z, _ = solved_values(network, programme)
    solution = Solution(x, programme.rhs, z)
    verify(programme, solution)
    x[are(programme.columns.label, *variable).argmax(), 3] += error
    with pytest.raises(MethodError, match=words):
        verify(programme, solution)
