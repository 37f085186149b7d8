"""What the user is told about a network that is odd, cut short or cannot be solved."""

import numpy as np
import pytest

from solver.api import describe_network, load_network
from solver.errors import InfeasibleError, NetworkError
from solver.settings import Engine, NetworkSettings, SolveSettings
from tests.solver import cases
from tests.solver.networks import (
    add,
    dispatch_of,
    given,
    notes,
    one_bus_given,
    solved,
    total_cost,
)


def test_only_the_solved_snapshots_are_attributed():
    network = cases.part_solved()
    dispatch = dispatch_of(network)
    assert (dispatch["steps"].height, total_cost(dispatch)) == (4, pytest.approx(7960))
    assert "Only 4 of the 8 snapshots were solved" in notes(dispatch, "warning")
    assert describe_network(network, NetworkSettings()).steps == 4
    assert dispatch_of(network, SolveSettings("cost"))["steps"].height == 8


def test_unsolved_snapshots_may_be_nan_and_come_first():
    network = one_bus_given(4)
    for table in (network.generators_t.p, network.storage_units_t.p):
        table.iloc[:2] = np.nan
    assert dispatch_of(network)["steps"]["starts_at"].dt.hour().to_list() == [2, 3]


def test_a_step_without_load_is_not_taken_for_unsolved():
    network = one_bus_given(4)
    network.loads_t.p_set.iloc[2:] = 0.0
    network.generators_t.p.iloc[2:] = network.storage_units_t.p.iloc[2:] = 0.0
    assert dispatch_of(network)["steps"].height == 4


def test_linearized_commitment_is_offered_and_done_on_request():
    network = cases.linearized()
    whole = dispatch_of(network, SolveSettings("cost"))
    assert total_cost(whole) == pytest.approx(6071.9, abs=0.05)
    assert "linearized_unit_commitment: true" in notes(whole, "warning")
    engine = Engine(linearized_unit_commitment=True)
    relaxed = dispatch_of(network, SolveSettings("cost", engine=engine))
    assert total_cost(relaxed) == pytest.approx(network.objective)
    assert "Unit commitment is linearized" in notes(relaxed, "info")


def test_plain_pypsa_with_all_links_inactive():
    dispatch = dispatch_of(cases.link_inactive(), SolveSettings(engine=Engine("pypsa")))
    assert total_cost(dispatch) == pytest.approx(7960)


def test_a_cap_that_cannot_be_met_is_named():
    with pytest.raises(InfeasibleError, match=r"CO2.*'cap'|'cap'.*CO2"):
        dispatch_of(cases.capped(202))


def test_loads_that_feed_in_are_named():
    network = cases.town()
    network.loads["sign"] = 1.0
    with pytest.raises(InfeasibleError, match=r"'homes'.*sign|sign.*'homes'"):
        dispatch_of(network)


def test_storage_that_starts_full():
    network = cases.town(cyclic_state_of_charge=False, state_of_charge_initial=40)
    network.storage_units_t.p_set["cell"] = [20.0, -20, 20, 20]
    warning = "40 of the 60 MWh that it discharged were never charged"
    assert warning in notes(dispatch_of(solved(network)), "warning")


def test_storage_that_ends_full():
    network = given(
        one_bus_given(),
        generators_p={"gas": [0, 42]},
        storage_units_p={"battery": [-20, 8]},
        storage_units_state_of_charge={"battery": [20, 10]},
    )
    warning = "10 of the 20 MWh that it charged were never discharged"
    assert warning in notes(dispatch_of(network), "warning")


def test_storage_that_charges_and_discharges_at_once():
    assert "of 25.6 MWh discharged, 8 reach the grid" in notes(
        dispatch_of(solved(cases.simultaneous())), "warning"
    )


def test_a_constraint_that_only_the_modellers_code_builds():
    network = add(cases.town(), "GlobalConstraint", "CO2Limit", type="our_own_limit", constant=1)
    assert "'CO2Limit' are of a type that PyPSA does not build" in notes(dispatch_of(network))


def test_built_in_networks_say_that_they_are_synthetic():
    found = describe_network(load_network("builtin:uk_2023"), NetworkSettings())
    assert any("synthetic" in note.text for note in found.notes)


@pytest.mark.parametrize(
    "unbuilt",
    [{"p_nom": 0}, {"p_nom": 5, "p_max_pu": 0}, {"p_nom_extendable": True, "p_nom_max": 0}],
)
def test_plant_that_cannot_run_needs_no_emission_factor(unbuilt):
    network = add(cases.town(), "Generator", "diesel", bus="town", carrier="diesel", **unbuilt)
    assert describe_network(network, NetworkSettings()).problems == ()


def test_plant_that_was_not_built_needs_a_factor_only_once_it_is():
    diesel = {"carrier": "diesel", "p_nom_extendable": True, "marginal_cost": 500}
    network = solved(add(cases.town(), "Generator", "diesel", bus="town", capital_cost=1, **diesel))
    assert dispatch_of(network)["generators"].height == 3
    with pytest.raises(NetworkError, match="no emission factor for 'diesel'"):
        dispatch_of(network, SolveSettings("emissions"))


def test_a_study_of_cost_alone_cannot_minimise_co2():
    with pytest.raises(NetworkError, match="cost_only"):
        dispatch_of(cases.town(), SolveSettings("emissions"), cost_only=True)
