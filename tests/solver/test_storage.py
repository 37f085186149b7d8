"""Finding storage, and its operation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from polars.testing import assert_frame_equal

from solver.api import describe_network, dispatch_network
from solver.errors import NetworkError
from solver.settings import NetworkSettings, SolveSettings, Technology
from tests.solver.networks import (
    TWO_TECHNOLOGIES,
    add,
    add_storage,
    dispatch_of,
    given,
    notes,
    one_bus,
    one_bus_given,
    series,
    three_regions,
    total_cost,
)


def assert_operation(dispatch, charged, discharged, level):
    expected = {"charged_mwh": charged, "discharged_mwh": discharged, "level_mwh": level}
    for column, values in expected.items():
        assert_allclose(series(dispatch, "fleets", column), values, atol=1e-7, err_msg=column)


def sizes(dispatch):
    return dispatch["fleets"].select("power_mw", "capacity_mwh", "efficiency").row(0)


def test_storage_units_and_stores_give_the_same_dispatch():
    units, stores = (
        dispatch_network(three_regions(2, as_stores), TWO_TECHNOLOGIES, SolveSettings())[0]
        for as_stores in (False, True)
    )
    assert total_cost(units) == pytest.approx(total_cost(stores), rel=1e-9)
    assert units["fleets"].select("technology", "region").rows() == [
        ("battery", "north"),
        ("battery", "south"),
        ("ldes", "south"),
    ]
    fixed = ["region", "technology", "power_mw", "capacity_mwh", "efficiency"]
    assert_frame_equal(units["fleets"].select(fixed), stores["fleets"].select(fixed))
    for table in ("steps", "regions", "generators"):
        assert_frame_equal(units[table], stores[table], abs_tol=1e-5)


def test_one_given_dispatch_in_both_forms():
    stores = add_storage(one_bus(storage=False), "b", "grid", "battery", 20, 4, 0.8, True)
    given(stores, generators_p={"coal": [70, 100], "gas": [0, 34]}, stores_e={"b": [20, 0]})
    given(stores, stores_p={"b": [-20, 20]}, links_p0={"b in": [20, 0], "b out": [0, 20]})
    for table, expected in dispatch_of(one_bus_given()).items():
        assert_frame_equal(dispatch_of(stores)[table], expected)


def test_inner_bus_with_the_default_carrier_is_no_region():
    network = add_storage(one_bus(storage=False), "b", "grid", "battery", 20, 4, 0.8, True)
    network.buses["carrier"] = "AC"
    dispatch = dispatch_of(network)
    assert dispatch["regions"]["region"].to_list() == ["grid"]
    assert_operation(dispatch, [20, 0], [0, 16], [0, 20, 0])


def test_store_on_a_grid_bus():
    network = add(one_bus(storage=False), "Store", "tank", bus="grid", e_nom=30)
    dispatch = dispatch_of(network)
    assert_operation(dispatch, [30, 0], [0, 30], [0, 30, 0])
    assert sizes(dispatch) == (30, 30, 1)


def test_one_two_way_link():
    network = add(one_bus(storage=False), "Bus", "cell")
    add(network, "Store", "cell", bus="cell", carrier="Li", e_nom=30)
    add(network, "Link", "inverter", bus0="cell", bus1="grid", p_nom=10, p_min_pu=-1)
    dispatch = dispatch_of(network)
    assert_operation(dispatch, [10, 0], [0, 10], [0, 10, 0])
    assert sizes(dispatch) == (10, 30, 1)


def test_store_two_links_from_the_grid_and_a_process():
    network = add(one_bus(storage=False), "Bus", ["h2", "cavern"], carrier=["H2", "H2 200 bar"])
    add(network, "Store", "cavern", bus="cavern", e_nom=50)
    add(network, "Process", "in", bus0="grid", bus1="h2", rate0=-2, rate1=1.6, p_nom=10)
    add(network, "Link", "compressor", bus0="h2", bus1="cavern", efficiency=0.75, p_nom=99)
    add(network, "Link", "out", bus0="cavern", bus1="grid", efficiency=0.5, p_nom=40)
    given(network, generators_p={"coal": [70, 100], "gas": [0, 44]}, processes_p={"in": [10, 0]})
    given(network, links_p0={"compressor": [16, 0], "out": [0, 12]})
    dispatch = dispatch_of(
        given(network, stores_p={"cavern": [-12, 12]}, stores_e={"cavern": [12, 0]})
    )
    assert_operation(dispatch, [20, 0], [0, 6], [0, 12, 0])
    assert sizes(dispatch) == pytest.approx((20, 50, 0.3))
    assert dispatch["fleets"]["technology"].item() == "H2 200 bar"


def test_store_that_serves_two_regions():
    network = add(one_bus(storage=False), "Bus", ["city", "h2"], carrier=["AC", "H2"])
    add(network, "Load", "city", bus="city", p_set=[0.0, 10.0])
    add(network, "Store", "h2", bus="h2", e_nom=40)
    add(network, "Link", "in", bus0="grid", bus1="h2", p_nom=30)
    add(network, "Link", "out", bus0="h2", bus1="city", p_nom=20, efficiency=0.5)
    dispatch = dispatch_of(network)
    assert_operation(dispatch, [20, 0], [0, 10], [0, 20, 0])
    assert dispatch["fleets"].select("region", "capacity_mwh").rows() == [
        ("grid", 30),
        ("city", 10),
    ]
    assert "several regions" in notes(dispatch, "warning")


@pytest.mark.parametrize(
    ("attributes", "level"),
    [
        ({"state_of_charge_initial": 5}, [5, 25, 5]),
        ({"cyclic_state_of_charge": True}, [7, 27, 7]),
        ({"state_of_charge_initial": 40, "standing_loss": 0.5}, [40, 40, 0]),
        ({"state_of_charge_initial": 33}, [9, 29, 9]),  # as a rolling horizon leaves it
    ],
)
def test_level_before_the_first_step(attributes, level):
    network = given(one_bus_given(), storage_units_state_of_charge={"battery": level[1:]})
    for attribute, value in attributes.items():
        network.storage_units[attribute] = value
    dispatch = dispatch_of(network)
    assert_operation(dispatch, [20, 0], [0, 16], level)
    assert ("than it began" in notes(dispatch, "warning")) == (level[0] != level[-1])
    assert "does not follow" not in notes(dispatch, "warning")


def test_level_that_is_missing_or_jumps():
    network = given(one_bus_given(), storage_units_state_of_charge={"battery": [20, 9]})
    assert "does not follow from its flows" in notes(dispatch_of(network), "warning")
    del network.storage_units_t.state_of_charge["battery"]
    with pytest.raises(NetworkError, match="does not hold its level"):
        dispatch_of(network)


def test_units_of_one_technology_add_up_and_idle_ones_stay():
    network = add_storage(one_bus(), "second", "grid", "battery", 5, 2, 0.9)
    dispatch = dispatch_of(add_storage(network, "poor", "grid", "air", 5, 2, 0.1))
    assert dispatch["fleets"]["technology"].to_list() == ["air", "battery"]
    assert dispatch["fleets"].row(1)[2:5] == pytest.approx((25, 90, 0.82))
    assert_operation(dispatch, [25, 0], [0, 20.5], [0, 25, 0])
    assert notes(dispatch, "warning") == "Storage 'air' is idle, so it has no cycles."


def test_reservoir_is_supply_as_far_as_its_water_goes():
    lake = {"p_min_pu": 0, "efficiency_dispatch": 0.5, "max_hours": 10, "marginal_cost": 1}
    network = add(
        one_bus(),
        "StorageUnit",
        "lake",
        bus="grid",
        carrier="hydro",
        p_nom=25,
        inflow=[20.0, 40.0],
        **lake,
    )
    dispatch = dispatch_of(network)
    assert dispatch["fleets"]["technology"].to_list() == ["battery"]
    assert_allclose(series(dispatch, "generators", "output_mwh", carrier="hydro"), [5, 25])
    assert_allclose(series(dispatch, "generators", "available_mwh", carrier="hydro"), [10, 25])


def pumped_hydro(as_stores):
    """Pumps 20 MWh into a lake that also catches 20 MWh of rain, and generates from both."""
    network = add_storage(one_bus(storage=False), "b", "grid", "PHS", 40, 1, 0.8, as_stores)
    if as_stores:
        network.links.loc["b in", "p_nom"] = 20
        return add(network, "Generator", "rain", bus="b", p_nom=20, p_max_pu=[1.0, 0.0])
    network.storage_units["p_min_pu"] = -0.5
    return given(network, storage_units_inflow={"b": [20, 0]})


@pytest.mark.parametrize("as_stores", [False, True])
def test_pumped_hydro_gets_no_credit_for_rain(as_stores):
    dispatch = dispatch_of(pumped_hydro(as_stores))
    assert_operation(dispatch, [20, 0], [0, 16], [0, 20, 0])
    assert_allclose(series(dispatch, "generators", "output_mwh", carrier="PHS inflow"), [0, 16])


@pytest.mark.parametrize("as_stores", [False, True])
def test_without_pumped_hydro_the_rain_stays(as_stores):
    dispatch = dispatch_of(pumped_hydro(as_stores), SolveSettings("cost", without=("PHS",)))
    assert dispatch["fleets"].is_empty()
    assert total_cost(dispatch) == pytest.approx(150 * 20 + 34 * 100)


def test_cyclic_pumped_hydro_returns_exactly_what_was_pumped():
    network = given(
        one_bus_given(),
        generators_p={"gas": [0, 26]},
        storage_units_inflow={"battery": [0, 10]},
        storage_units_p={"battery": [-20, 24]},
        storage_units_state_of_charge={"battery": [65, 45]},
    )
    network.storage_units["cyclic_state_of_charge"] = True
    assert_operation(dispatch_of(network), [20, 0], [0, 16], [30, 50, 30])


def test_network_without_storage():
    network = add(
        one_bus(storage=False), "StorageUnit", "lake", bus="grid", carrier="hydro", p_min_pu=0
    )
    with pytest.raises(NetworkError, match=r"no storage to attribute.*'hydro' is left out"):
        dispatch_of(network)
    assert describe_network(network, NetworkSettings()).storage == ()


def test_study_carriers_that_the_network_lacks_or_the_study_omits():
    network = add_storage(one_bus_given(), "air", "grid", "air", 1, 1, 0.5)
    listed = (Technology("flow", ("VRFB",)), Technology("short", ("battery", "Li-ion")))
    dispatch = dispatch_of(network, technologies=listed)
    assert dispatch["fleets"]["technology"].to_list() == ["short", "air"]
    assert "does not list 'air'" in notes(dispatch, "warning")
    assert "'VRFB'" in notes(dispatch, "warning")
    assert "'Li-ion'" in notes(dispatch, "info")
    with pytest.raises(NetworkError, match="Did you mean 'battery'"):
        dispatch_of(network, technologies=(Technology("short", ("Batery",)),))


def test_prices_are_left_out_where_they_are_not_money():
    assert dispatch_of(one_bus_given())["fleets"]["paid"].item() is None
    assert dispatch_of(one_bus(), SolveSettings("emissions"))["fleets"]["earned"].item() is None
    priced = given(one_bus_given(), buses_marginal_price={"grid": [20, 100]})
    assert np.sum(series(dispatch_of(priced), "fleets", "earned")) == 1600
