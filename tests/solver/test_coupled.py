"""Stores of other sectors as technologies, and how a draft study offers them."""

import pytest
import yaml

from cyclewise.commands.network_draft import draft_study
from solver.api import describe_network
from solver.quiet import quiet_pypsa
from solver.settings import NetworkSettings, SolveSettings, Technology
from tests.solver import cases
from tests.solver.networks import add, dispatch_of, notes, series, total_emissions_t


def listing(*carriers):
    return tuple(Technology(carrier, (carrier,)) for carrier in carriers)


def with_tank(network):
    """Heat is needed in the dear hours only, and the heat pump is too small to follow."""
    add(network, "Bus", ["heat", "tank"], carrier=["heat", "water"])
    add(network, "Load", "heat", bus="heat", p_set=[0.0, 0, 18, 18])
    add(network, "Link", "pump", bus0="town", bus1="heat", efficiency=3.0, p_nom=5)
    add(network, "Link", "fill", bus0="heat", bus1="tank", p_nom=15)
    add(network, "Link", "drain", bus0="tank", bus1="heat", p_nom=30, efficiency=0.9)
    return add(network, "Store", "tank", bus="tank", e_nom=99)


def test_a_tank_is_measured_where_its_converters_meet_the_heat():
    dispatch = dispatch_of(with_tank(cases.town()), technologies=listing("battery", "water"))
    tank = dispatch["fleets"].filter(technology="water")
    assert tank.select("region", "energy_of", "efficiency").row(0) == (
        "town",
        "heat",
        pytest.approx(0.9),
    )
    for column, mwh in (("charged_mwh", 30), ("discharged_mwh", 27)):
        assert series(dispatch, "fleets", column, technology="water").sum() == pytest.approx(mwh)


def test_heat_that_only_the_tank_could_supply_goes_unserved_without_it():
    solving = SolveSettings("cost", without=("water",))
    dispatch = dispatch_of(with_tank(cases.town()), solving, technologies=listing("water"))
    assert series(dispatch, "regions", "unserved_mwh").sum() == pytest.approx(6)


def test_a_shared_store_waits_to_be_listed_where_there_is_other_storage():
    dispatch = dispatch_of(cases.with_hydrogen(cases.town(), 2.0, carrier="H2"))
    assert dispatch["fleets"]["technology"].to_list() == ["battery"]
    assert "List it under storage" in notes(dispatch, "warning")


def test_a_technology_is_split_where_only_some_of_it_can_be_booked():
    network = cases.with_hydrogen(cases.town(carrier="H2"), 2.0, carrier="H2")
    found = describe_network(network, NetworkSettings(listing("H2")))
    assert [(each.technology, each.is_booked) for each in found.storage] == [
        ("H2", True),
        ("H2 (coupled)", False),
    ]


def test_fuel_that_is_bought_and_left_in_store_is_not_emitted():
    network = cases.add_fuel(cases.town(), "gas", 32)
    add(network, "Store", "cavern", bus="gas", carrier="gas", e_nom=50, e_min_pu=[0.0, 0, 0, 1])
    assert total_emissions_t(dispatch_of(network)) == pytest.approx(370)


def draft_of(network, tmp_path):
    with quiet_pypsa():
        network.export_to_csv_folder(tmp_path / "network")
    return draft_study(tmp_path / "network", tmp_path)


def test_a_draft_offers_the_stores_of_other_sectors(tmp_path):
    draft = draft_of(with_tank(cases.town()), tmp_path)
    asked = yaml.safe_load(draft.replace("# water:", "water:"))
    assert asked["storage"]["water"] == {"carriers": ["water"]}


def test_a_draft_offers_typical_factors_to_be_checked(tmp_path):
    expected = {
        "Brown Coal": 1.24,
        "hard_coal": 1.07,
        "OCGT": 0.513,
        "Natural Gas": 0.357,
        "biogas": 0,
        "CCS Gas": None,
        "Waste": None,
    }
    network = cases.town()
    network.carriers["co2_emissions"] = 0.0
    add(network, "Generator", list(expected), bus="town", carrier=list(expected), p_nom=1)
    draft = draft_of(network, tmp_path)
    # The last two have an efficiency of their own, 0.4.
    assert yaml.safe_load(draft)["emission_factors"] == expected | {"coal": 0.885, "gas": 0.5}
    assert "# CHECK: 0.41 t per MWh of fuel at a typical efficiency of 0.33 (PyPSA" in draft
