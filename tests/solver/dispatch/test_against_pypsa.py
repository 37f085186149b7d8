"""Seeded random networks, judged by the model that PyPSA itself builds."""

from dataclasses import replace

import numpy as np
import pypsa
import pytest

from solver.dispatch.api import optimise
from solver.lp import cuts, windows
from solver.lp.interior import vertex as interior
from solver.settings import Engine
from tests.solver.dispatch.networks import random_case
from tests.solver.dispatch.oracle import Oracle


@pytest.fixture(scope="module", params=range(1, 7))
def case(request):
    network, problem = random_case(request.param)
    oracle = Oracle(network, problem)
    return network, problem, oracle, oracle.optimum()


@pytest.fixture
def short_windows(monkeypatch):
    """Gives a network of 30 steps the seams that a year has."""
    monkeypatch.setattr(cuts, "_WINDOW_STEPS", (4, 6))
    monkeypatch.setattr(windows, "_ROWS_AT_ONCE", 0)


def assert_optimal(case, outcome, tolerance=1e-9):
    network, _, oracle, optimum = case
    value, violation = oracle.judge(network)
    assert violation < 1e-6
    assert value == pytest.approx(optimum, rel=tolerance)
    assert outcome.objective_value == pytest.approx(value, rel=1e-11)


def assert_one_way(network):
    units, links = network.storage_units_t, network.links_t.p0
    assert np.minimum(units.p_store, units.p_dispatch).max(axis=None) < 1e-6
    for charger in links.columns[links.columns.str.endswith(" in")]:
        assert np.minimum(links[charger], links[charger.removesuffix("in") + "out"]).max() < 1e-6


@pytest.mark.usefixtures("short_windows")
def test_dispatch_and_prices_are_optimal(case):
    network, problem, oracle, optimum = case
    outcome = optimise(network, problem)
    assert (outcome.path, outcome.status, outcome.gap) == ("fast", "optimal", 0)
    assert_optimal(case, outcome)
    assert_one_way(network)
    assert oracle.bound_from(network.buses_t.marginal_price) == pytest.approx(optimum, rel=1e-7)


@pytest.mark.usefixtures("short_windows")
def test_a_seeded_dispatch_is_as_good(case):
    network, problem, *_ = case
    assert_optimal(case, optimise(network, replace(problem, seed=7)))
    assert_one_way(network)


@pytest.mark.usefixtures("short_windows")
def test_the_interior_point_method_proves_a_true_gap(case, monkeypatch):
    network, problem, *_ = case
    monkeypatch.setattr(interior, "suits", lambda system: True)
    monkeypatch.setattr(interior, "_COSTLY_OPERATIONS", 0)
    outcome = optimise(network, problem)
    assert (outcome.path, outcome.reason) == ("fast", None)
    assert outcome.gap <= 1e-4
    assert_optimal(case, outcome, tolerance=outcome.gap + 2e-9)
    assert_one_way(network)


def test_both_paths_write_the_same_tables():
    fast, problem = random_case(21)
    plain, oracle = fast.copy(), Oracle(fast, problem)
    optimum = optimise(fast, problem).objective_value
    outcome = optimise(plain, replace(problem, engine=Engine(path="pypsa")))
    assert outcome.path == "pypsa"
    assert_optimal((plain, problem, oracle, optimum), outcome)
    assert_one_way(plain)
    assert oracle.bound_from(plain.buses_t.marginal_price) == pytest.approx(optimum, rel=1e-7)
    for theirs in plain.components:
        ours = fast.components[theirs.name]
        for attribute, table in theirs.dynamic.items():
            if not table.empty and attribute not in ("v_ang", "phase_shift_opt"):
                assert set(ours.dynamic[attribute]) == set(table), (theirs.name, attribute)
        for column in theirs.static.columns[theirs.static.columns.str.endswith("_nom_opt")]:
            assert ours.static[column].equals(theirs.static[column])


@pytest.mark.filterwarnings("ignore")
def test_pypsa_can_report_on_and_save_a_solved_network(tmp_path):
    network, problem = random_case(2)
    outcome = optimise(network, problem)
    assert network.is_solved
    assert network.statistics.opex().sum() == pytest.approx(outcome.objective_value, rel=1e-5)
    assert network.statistics.energy_balance().sum() == pytest.approx(0, abs=1e-3)
    assert not network.statistics().empty
    network.export_to_netcdf(tmp_path / "solved.nc")
    saved = pypsa.Network(tmp_path / "solved.nc")
    assert saved.objective == outcome.objective_value
    assert saved.generators_t.p.sum(axis=None) == pytest.approx(
        network.generators_t.p.sum(axis=None)
    )
