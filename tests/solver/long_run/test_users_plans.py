"""The network without its storage is written out, solved by the user, and taken back."""

import pytest

from solver.api import is_solved, network_without
from solver.errors import NetworkError
from solver.quiet import quiet_pypsa
from solver.scenario.copying import copy_of
from solver.settings import NetworkSettings
from tests.solver.long_run import networks
from tests.solver.long_run.networks import by_pypsa, changes, long_run_of, random_plan


def little_solar(network, _):
    solar = network.model["Generator-p_nom"].sel(name="solar")
    network.model.add_constraints(solar <= 60, name="land")


@pytest.fixture(scope="module")
def plans():
    """By what they lack. All keep a limit that no file holds."""
    actual = by_pypsa(random_plan(1, ("cap",)), extra_functionality=little_solar)
    lacking = {
        name: network_without(actual, NetworkSettings(), name) for name in ("all", "hydrogen")
    }
    assert not any(map(is_solved, lacking.values()))
    assert lacking["hydrogen"].links.empty
    solved = {k: by_pypsa(each, extra_functionality=little_solar) for k, each in lacking.items()}
    return actual, solved


def test_the_long_run_is_the_difference_of_the_users_own_plans(plans):
    actual, theirs = plans

    (part,) = long_run_of(actual, "auto", theirs)

    for removed, network in theirs.items():
        assert changes(part, removed)["net"] == pytest.approx(actual.objective - network.objective)
    row = changes(part)
    assert (row["planned_by"], row["caveat"], row["is_capped"]) == ("user", None, True)
    assert "'battery'" in row["reason"]


def scale(table, name, attribute):
    def change(network):
        getattr(network, table).loc[name, attribute] *= 1.01

    return change


def windier(network):
    network.generators_t.p_max_pu.iloc[3, 0] += 0.01


def curved(network):
    coal = network.generators.loc["coal", ["bus", "carrier", "p_nom"]]
    cost = {0.0: 0.0, 0.5: 20.0, 1.0: 30.0}
    network.add("Generator", "coal", **coal, marginal_cost=cost, overwrite=True)


def longer(network):
    network.snapshot_weightings.iloc[2, 0] = 3.0


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (scale("generators", "coal", "p_nom"), "p_nom of Generator 'coal' is 60.6, and not 60"),
        (scale("generators", "wind", "capital_cost"), "capital_cost of Generator 'wind'"),
        (scale("lines", "ba", "x"), "x of Line 'ba'"),
        (scale("carriers", "gas", "co2_emissions"), "co2_emissions of Carrier 'gas'"),
        (scale("global_constraints", "co2", "constant"), "'co2' is 606, and not 600"),
        (curved, "the piecewise marginal_cost of Generator 'coal' has other points"),
        (windier, "p_max_pu of Generator 'wind' at 2030-01-01 06:00"),
        (longer, "snapshot_weightings.objective at 2030-01-01 04:00:00 is 3, and not 2"),
        (lambda n: n.set_snapshots(n.snapshots[:6]), "its snapshots (6 from"),
        (lambda n: n.remove("GlobalConstraint", "co2"), "it lacks GlobalConstraint 'co2'"),
        (lambda n: n.add("Generator", "new", bus="a"), "it adds Generator 'new'"),
        (lambda n: n.optimize.fix_optimal_capacities(), "of Line 'ac'"),
        (lambda n: n.generators_t.p.mul(0.5).pipe(n.generators_t.p.update), "does not balance"),
    ],
)
def test_another_system_is_refused_with_the_difference(plans, change, said):
    actual, other = plans[0], copy_of(plans[1]["all"])
    with quiet_pypsa():
        change(other)

    with pytest.raises(NetworkError, match="without: ") as refusal:
        long_run_of(actual, "auto", {"all": other})

    assert said in str(refusal.value)


def test_a_network_that_is_unsolved_or_still_uses_storage_is_refused(plans):
    actual, theirs = plans
    refused = {
        "it is not solved": network_without(actual, NetworkSettings()),
        "still uses StorageUnit 'battery'": theirs["hydrogen"],
    }
    for said, other in refused.items():
        with pytest.raises(NetworkError, match=said):
            long_run_of(actual, "auto", {"all": other})


def test_storage_may_be_sized_to_nothing_but_the_aim_must_be_the_same():
    theirs = {"all": by_pypsa(networks.solar_built(p_nom=0))}

    (part,) = long_run_of(networks.solar_built(), "auto", theirs)

    assert changes(part)["cost"] == pytest.approx(-300)
    assert "the plan without is yours" in changes(part)["caveat"]
    with pytest.raises(
        NetworkError, match="carbon price of 0, and the scenario for least cost at 9"
    ):
        long_run_of(networks.solar_built(), "auto", theirs, objective="cost", carbon_price=9)
