"""Congested meshes, solved with the limits of only some lines and judged by PyPSA's own model."""

import numpy as np
import pytest

from solver.dispatch import congestion, zones
from solver.dispatch.api import optimise
from solver.lp import cuts
from tests.solver.dispatch.networks import Builder, problem_for
from tests.solver.dispatch.oracle import Oracle

STEPS = 32


def two_meshes(seed):
    """Two rings with a chord and a weak line each. A link joins them, and one passes a line by."""
    rng, builder = np.random.default_rng(seed), Builder(STEPS)
    for ring in "ab":
        for i in range(5):
            bus = f"{ring}{i}"
            builder.add("Bus", bus).add("Load", bus, bus=bus, p_set=rng.uniform(20, 60, STEPS))
            builder.plant(f"{bus} oil", bus, "oil", 80).plant(f"{bus} gas", bus, "gas", 20)
            wind = 300 if i == 0 else 20
            builder.plant(f"{bus} wind", bus, "wind", wind, p_max_pu=rng.random(STEPS))
            builder.store_with_links(f"{bus} battery", bus, 3 + i, 12 + 4 * i)
        for i, j in ((0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 3)):
            rating = {0: 40.0, 4: 70.0}.get(i, 400.0)
            ends = {"bus0": f"{ring}{i}", "bus1": f"{ring}{j}"}
            builder.add("Line", f"{ring}{i}{j}", **ends, x=rng.uniform(0.1, 0.3), s_nom=rating)
    builder.add("Link", "between", bus0="a2", bus1="b3", p_nom=10, p_min_pu=-1)
    builder.add("Link", "bypass", bus0="a2", bus1="a3", p_nom=900, p_min_pu=-1)
    return builder.build()


def without_the_weakest_lines(grid, *_):
    return np.isin(grid.corridors.flow.hi[:, 0], (10, 70))


@pytest.mark.parametrize("guess", ["probed", "too few lines"])
@pytest.mark.parametrize("seed", range(3))
def test_a_mesh_is_optimal_whichever_lines_are_watched_at_first(seed, guess, monkeypatch):
    network, made, as_stars = two_meshes(seed), [], zones.as_stars
    problem = problem_for(network)
    oracle = Oracle(network, problem)
    monkeypatch.setattr(cuts, "_WINDOW_STEPS", (4, 6))
    monkeypatch.setattr(zones, "_WORTH_MERGING", 1.0)
    monkeypatch.setattr(zones, "as_stars", lambda *given: made.append(as_stars(*given)) or made[-1])
    if guess == "too few lines":
        monkeypatch.setattr(congestion, "likely_congested", without_the_weakest_lines)
    outcome, optimum = optimise(network, problem), oracle.optimum()
    assert (outcome.path, outcome.status) == ("fast", "optimal")
    assert made[0] is not None
    assert guess == "probed" or len(made) > 1
    value, violation = oracle.judge(network)
    assert violation < 1e-6
    assert value == pytest.approx(optimum, rel=1e-9)
    assert oracle.bound_from(network.buses_t.marginal_price) == pytest.approx(optimum, rel=1e-7)
