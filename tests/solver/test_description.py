from datetime import datetime

import pytest

from solver.api import describe_network
from solver.description import LeftOut, RegionSummary, ResourceSummary, StorageSummary
from solver.settings import NetworkSettings
from tests.solver.networks import add, given, one_bus, one_bus_given


def test_description_of_a_small_network():
    network = add(one_bus(), "Generator", "VOLL", bus="grid", carrier="load", marginal_cost=3000)
    found = describe_network(network, NetworkSettings(emission_factors={"gas": 0.45}))
    assert (found.is_solved, found.steps, found.ends_at) == (False, 2, datetime(2030, 1, 1, 2))
    assert found.regions == (RegionSummary("grid", 1, 200),)
    assert found.storage == (
        StorageSummary("battery", ("battery",), ("StorageUnit",), 1, 1, 20, 80, 0.8, False, False),
    )
    assert found.resources == (
        ResourceSummary(
            "coal", ("Generator",), 1, 100, False, True, (20, 20), (1, 1), ("carrier",), 0.4
        ),
        ResourceSummary(
            "gas", ("Generator",), 1, 100, False, True, (100, 100), (0.45, 0.45), ("study",), 0.5
        ),
    )
    reason = "it is load shedding, so its output is unserved energy"
    assert found.left_out == (LeftOut("Generator", "load", 1, reason),)
    assert found.problems == found.warnings == ()


def test_problems_are_reported_not_raised():
    network = one_bus(storage=False)
    network.carriers["co2_emissions"] = 0.0
    found = describe_network(network, NetworkSettings())
    assert [problem[:22] for problem in found.problems] == ["it has no storage to a"]
    assert found.missing_factors == ("coal", "gas")
    assert [each.emissions_t_per_mwh for each in found.resources] == [None, None]


@pytest.mark.parametrize(("gas_mw", "problems"), [(34, 0), (30, 1)])
def test_a_given_dispatch_is_checked(gas_mw, problems):
    found = describe_network(
        given(one_bus_given(), generators_p={"gas": [0, gas_mw]}), NetworkSettings()
    )
    assert ["does not balance" in problem for problem in found.problems] == [True] * problems
