"""Solves that start from the basis of a similar network."""

import pickle

import pytest

from solver.dispatch.api import optimise
from solver.dispatch.warm_start import recorded_basis, warm_start
from solver.lp import cuts, windows
from tests.solver.dispatch.networks import random_case


@pytest.fixture(autouse=True)
def short_windows(monkeypatch):
    monkeypatch.setattr(cuts, "_WINDOW_STEPS", (4, 12))


def basis_of(network, problem):
    with recorded_basis() as basis:
        optimise(network, problem)
    return pickle.loads(pickle.dumps(basis))


@pytest.mark.parametrize("seed", [2, 4, 9])
def test_a_warm_start_finds_the_optimum_whatever_came_before(seed, monkeypatch):
    network, problem = random_case(seed, steps=96)
    basis, starts, sweep = basis_of(network, problem), [], windows._SolvedWindows.sweep
    network.stores["e_nom"] *= 1.7
    network.storage_units["efficiency_store"] = 0.7
    cold = optimise(network, problem).objective_value
    monkeypatch.setattr(
        windows._SolvedWindows, "sweep", lambda *a: starts.append(a[2]) or sweep(*a)
    )
    with warm_start(basis):
        assert optimise(network, problem).objective_value == pytest.approx(cold, rel=1e-9)
        first = network.generators_t.p.copy()
        optimise(*random_case(seed, steps=96))
        optimise(network, problem)
    assert starts[0] is basis.optimum is not None
    assert network.generators_t.p.equals(first)


def test_the_basis_of_another_network_is_ignored():
    network, problem = random_case(1)
    cold = optimise(network, problem).objective_value
    with warm_start(basis_of(*random_case(2, steps=40))):
        assert optimise(network, problem).objective_value == pytest.approx(cold, rel=1e-9)
