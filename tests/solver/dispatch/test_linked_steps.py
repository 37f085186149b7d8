"""Ramp limits, caps, operational limits and energy sums, judged by PyPSA's own model."""

import numpy as np
import pytest

from solver.dispatch import fast
from solver.dispatch.api import optimise
from solver.errors import InfeasibleError, NetworkError
from solver.lp import cuts, highs, windows
from solver.lp.interior import vertex as interior
from solver.lp.progress import Deadline
from solver.model.formulate import by_our_equations
from solver.settings import Engine
from tests.solver.dispatch.networks import CARRIERS, problem_for, random_case, two_plants
from tests.solver.dispatch.oracle import Oracle
from tests.solver.model.networks import with_ramps

both_paths = pytest.mark.parametrize("path", ["auto", "pypsa"])


def add_budgets(network, problem, rng):
    """Each is set a little tighter than the dispatch without it, so that it binds."""
    generators = network.generators
    network.add("Carrier", list(CARRIERS), co2_emissions=[rate for _, rate in CARRIERS.values()])
    network.carriers.loc["oil", "co2_emissions"] = 0.0
    network.stores.loc["tank", "carrier"] = "coal"
    generators["efficiency"] = rng.choice([0.5, 1.0], len(generators))
    optimise(network, problem)
    energy = network.snapshot_weightings["generators"] @ network.generators_t.p
    co2 = energy @ (
        generators["carrier"].map(network.carriers["co2_emissions"]) / generators["efficiency"]
    )
    network.add("GlobalConstraint", "cap", sense="<=", constant=0.8 * co2)
    wind = energy[generators["carrier"] == "wind"].sum()
    limit = {"type": "operational_limit", "carrier_attribute": "wind", "sense": "=="}
    network.add("GlobalConstraint", "wind", **limit, constant=0.95 * wind)
    generators.loc["bus 0 nuclear", "e_sum_max"] = 0.95 * energy["bus 0 nuclear"]
    generators.loc["bus 1 oil", "e_sum_min"] = energy["bus 1 oil"] + 20


@pytest.fixture(
    scope="module",
    params=[
        (1, "ramps"),
        (3, "ramps"),
        (8, "ramps"),
        (2, "budgets"),
        (5, "budgets"),
        (4, "both"),
        (7, "both"),
    ],
    ids=str,
)
def case(request):
    seed, features = request.param
    (network, problem), rng = random_case(seed), np.random.default_rng(seed)
    free = optimise(network, problem).objective_value
    if features != "budgets":
        with_ramps(network, rng)
    if features != "ramps":
        add_budgets(network, problem, rng)
    oracle = Oracle(network, problem)
    optimum = oracle.optimum()
    assert optimum > free * (1 + 1e-4)
    return network, problem, oracle, optimum


@pytest.mark.parametrize("method", ["simplex", "interior point"])
def test_dispatch_prices_and_shadow_prices_are_optimal(case, method, monkeypatch):
    network, problem, oracle, optimum = case
    monkeypatch.setattr(cuts, "_WINDOW_STEPS", (4, 6))
    monkeypatch.setattr(windows, "_ROWS_AT_ONCE", 0)
    monkeypatch.setattr(interior, "suits", lambda system: method != "simplex")
    outcome = optimise(network, problem)
    assert (outcome.path, outcome.reason) == ("fast", None)
    value, violation = oracle.judge(network)
    assert violation < 1e-6
    assert value == pytest.approx(optimum, rel=1e-7)
    prices, mu = network.buses_t.marginal_price, network.global_constraints["mu"]
    assert oracle.bound_from(prices, mu) == pytest.approx(optimum, rel=1e-6)
    if len(mu):
        assert mu["cap"] < 0
        assert oracle.bound_from(prices, 0.9 * mu) < optimum * (1 - 1e-5)


def test_like_generators_share_only_as_far_as_their_ramps_allow():
    builder = two_plants([20.0, 80.0]).plant("slow", "town", "coal", 100, ramp_limit_up=0.1)
    network = builder.build()
    assert optimise(network, problem_for(network)).objective_value == pytest.approx(3000, rel=1e-6)
    assert network.generators_t.p["slow"].diff().iloc[1] <= 10 + 1e-9


def capped(constant, demand=(100.0, 100.0), **attributes):
    builder = two_plants(list(demand))
    builder.add("Carrier", "coal", co2_emissions=0.9).add("Carrier", "gas", co2_emissions=0.4)
    return builder.add(
        "GlobalConstraint", "limit", constant=constant, **{"sense": "<="} | attributes
    )


def solve(builder, path):
    network = builder.build()
    optimise(network, problem_for(network, engine=Engine(path=path)))
    return network


@both_paths
def test_a_cap_is_priced_at_the_switch_of_fuel(path):
    network = solve(capped(130.0), path)
    assert network.generators_t.p.sum().tolist() == pytest.approx([100, 100])
    assert network.global_constraints.loc["limit", "mu"] == pytest.approx(-(50 - 30) / (0.9 - 0.4))
    network.global_constraints["constant"] = 1e6
    optimise(network, problem_for(network, engine=Engine(path=path)))
    assert network.global_constraints.loc["limit", "mu"] == 0


@both_paths
def test_a_cap_that_cannot_be_kept_is_named(path):
    words = r"the CO2 cap \(GlobalConstraint 'limit'\) allows 50 t, but the least .* is 80 t"
    with pytest.raises(InfeasibleError, match=words):
        solve(capped(50.0), path)


@both_paths
def test_an_energy_sum_that_cannot_be_kept_is_named(path):
    builder = two_plants([50.0, 50.0]).plant("oil", "town", "oil", 9, e_sum_min=30.0)
    words = "e_sum_min of Generator 'oil' asks for 30 MWh, but the most .* is 18 MWh"
    with pytest.raises(InfeasibleError, match=words):
        solve(builder, path)


@both_paths
def test_the_energy_sum_of_an_inactive_generator_is_ignored(path):
    builder = two_plants([50.0]).plant("oil", "town", "oil", 9, e_sum_min=5.0, active=False)
    network = solve(builder, path)
    assert network.objective == pytest.approx(50 * 30)
    assert network.generators.loc["oil", "e_sum_min"] == 5


@both_paths
def test_a_shortfall_is_not_blamed_on_the_cap(path):
    with pytest.raises(InfeasibleError, match="supply falls short by 10 MWh"):
        solve(capped(50.0, (100.0, 210.0)), path)


def test_the_interior_point_method_names_a_cap_too(monkeypatch):
    monkeypatch.setattr(interior, "_LARGE_ROWS_WITH_TOTALS", 0)
    with pytest.raises(
        InfeasibleError, match="allows 50 t, but the least that can be reached is 80 t"
    ):
        solve(capped(50.0), "auto")


def test_a_cap_is_named_when_it_is_missed_by_far_more_than_one_step_can_emit(monkeypatch):
    monkeypatch.setattr(interior, "_LARGE_ROWS_WITH_TOTALS", 0)
    network = capped(50.0, [100.0] * 1000).build()
    with pytest.raises(InfeasibleError, match="the least that can be reached is 40,000 t"):
        fast.solve(network, by_our_equations(network), problem_for(network), Deadline(None))


def test_a_ramp_that_cannot_follow_demand_is_suspected():
    network = two_plants([10.0, 90.0]).build()
    network.generators["ramp_limit_up"] = 0.1
    with pytest.raises(InfeasibleError, match=r"falls short by 60 MWh.*Ramp limits may be"):
        optimise(network, problem_for(network))


@pytest.mark.parametrize(
    ("fault", "words"),
    [({"carrier_attribute": "so2"}, "limits 'so2'"), ({"sense": "=<"}, "sense '=<'")],
)
def test_a_faulty_global_constraint_is_refused(fault, words):
    with pytest.raises(NetworkError, match=words):
        solve(capped(130.0, **fault), "auto")


def test_windows_recover_where_too_much_was_fixed(case, monkeypatch):
    network, problem, oracle, optimum = case
    monkeypatch.setattr(cuts, "_WINDOW_STEPS", (4, 6))
    monkeypatch.setattr(interior, "suits", lambda system: True)
    monkeypatch.setattr(
        interior,
        "fix_by_reduced_cost",
        lambda window, *_: window.with_limits((slice(None), 0), 0.0, 0.0),
    )
    assert optimise(network, problem).path == "fast"
    value, violation = oracle.judge(network)
    assert violation < 1e-6
    assert value == pytest.approx(optimum, rel=1e-7)


def test_a_simplex_result_that_misses_a_row_is_computed_again(monkeypatch):
    run, runs = highs._run, []

    def drifting(solver, deadline):
        optimal, values, duals = run(solver, deadline)
        runs.append(solver)
        return optimal, values - 1e-3 * (runs.count(solver) == 1), duals

    monkeypatch.setattr(highs, "_run", drifting)
    network = capped(130.0).build()
    assert optimise(network, problem_for(network)).path == "fast"
    assert network.generators_t.p.sum().tolist() == pytest.approx([100, 100], abs=1e-7)
