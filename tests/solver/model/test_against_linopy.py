"""Our own equations, held against the programme that comes from PyPSA's."""

import random
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from solver.dispatch.api import optimise
from solver.effect.api import find_effects
from solver.lp.highs import Whole
from solver.lp.progress import Deadline
from solver.model import formulate
from solver.model.assets import NotCoveredError, series
from solver.network.layout import layouts_of
from solver.quiet import quiet_pypsa
from solver.settings import Engine, NetworkSettings
from tests.solver.dispatch.networks import CARRIERS, problem_for, two_plants
from tests.solver.dispatch.oracle import Oracle
from tests.solver.model.networks import FEATURES, featured_case

pytestmark = pytest.mark.filterwarnings("ignore")
FACTORS = NetworkSettings(emission_factors={name: rate for name, (_, rate) in CARRIERS.items()})


@pytest.fixture(scope="module")
def cases():
    with quiet_pypsa():
        return {seed: featured_case(seed) for seed in FEATURES}


def only_linopy(monkeypatch):
    def refuse(_):
        raise NotCoveredError

    monkeypatch.setattr(formulate, "by_our_equations", refuse)


def optimum(programme):
    solution = Whole(programme).solve(Deadline())
    return programme.objective(solution.x, solution.z)


@pytest.mark.parametrize("seed", FEATURES)
def test_both_have_the_same_optimum_and_the_same_effect(seed, cases, monkeypatch):
    network, problem = cases[seed]
    with quiet_pypsa():
        ours, solved = formulate.by_our_equations(network), network.copy()
        assert optimise(solved, problem).path == "fast"
        [our_effect] = find_effects(layouts_of(solved, FACTORS), problem, "exact", False)
        only_linopy(monkeypatch)
        layouts = layouts_of(solved, FACTORS)
        theirs = formulate.of_solved(layouts[0].horizon).programme
        [their_effect] = find_effects(layouts, problem, "exact", False)

    assert len(theirs.rows) > 2 * len(ours.rows)
    assert optimum(ours) == pytest.approx(optimum(theirs), rel=1e-9)
    assert (our_effect.method, their_effect.method) == ("exact", "exact")
    assert (our_effect.points, their_effect.points) == (None, None)
    assert abs(our_effect.change[0]) > 10
    assert_allclose(our_effect.change[:3], their_effect.change[:3], atol=1e-3)
    assert_allclose(*(each.shares.by_unit[:, :2] for each in (our_effect, their_effect)), atol=1e-2)


def test_the_programme_from_linopy_has_the_optimum_of_its_matrices(cases, monkeypatch):
    network, problem = cases[7]
    only_linopy(monkeypatch)
    cost_alone = replace(problem, emissions={}, empty_after={}, objective="cost", carbon_price=0)
    with quiet_pypsa():
        assert optimum(formulate.formulate(network).programme) == pytest.approx(
            Oracle(network, cost_alone).optimum(), rel=1e-9
        )


def test_those_networks_use_every_attribute_that_is_read(cases):
    unused = set()
    for equation in formulate._EQUATIONS:
        for component, attributes in equation.READS.items():
            for attribute in attributes.split():
                tables = [network.components[component] for network, _ in cases.values()]
                if attribute not in tables[0].static:
                    continue
                default = tables[0].defaults["default"][attribute]
                if not any(
                    (each.static[attribute].notna() & (each.static[attribute] != default)).any()
                    or np.size(each.dynamic.get(attribute, ()))
                    for each in tables
                ):
                    unused.add((component, attribute))
    assert not unused


def capped_atmosphere():
    """Coal emits 1 t and gas 0.5 t for each MWh, so a cap of 150 t leaves 100 MWh to each."""
    builder = two_plants([100.0, 100.0]).add("Bus", "air", carrier="co2")
    builder.add("Carrier", "co2", co2_emissions=-1.0).add("Store", "air", bus="air", e_nom=np.inf)
    for fuel, rate in (("coal", 1.0), ("gas", 0.5)):
        builder.add("Bus", fuel).assets["Generator"][fuel]["bus"] = fuel
        builder.add("Link", fuel, bus0=fuel, bus1="town", bus2="air", efficiency2=rate, p_nom=100.0)
    cap = {"type": "co2_atmosphere", "carrier_attribute": "co2_emissions", "sense": "<="}
    return builder.add("GlobalConstraint", "CO2Limit", **cap, constant=150.0).build()


@pytest.mark.parametrize("path", ["auto", "pypsa"])
def test_a_cap_on_the_atmosphere_is_kept_and_priced(path):
    network, state = capped_atmosphere(), random.getstate()
    outcome = optimise(network, problem_for(network, engine=Engine(path=path)))

    assert outcome.path == {"auto": "fast"}.get(path, path)
    assert series(network, "Generator", "p").sum(axis=1) == pytest.approx([100, 100])
    assert network.global_constraints.at["CO2Limit", "mu"] == pytest.approx(-(50 - 30) / 0.5)
    assert random.getstate() == state
