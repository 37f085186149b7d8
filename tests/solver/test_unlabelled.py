"""Networks whose buses all have PyPSA's default carrier."""

import pytest
from numpy.testing import assert_allclose

from solver.api import describe_network
from solver.errors import NetworkError
from solver.settings import NetworkSettings, SolveSettings
from tests.solver import cases
from tests.solver.networks import add, dispatch_of, notes, series, total_cost


def beside_town(bus, links, has=("Load",)):
    """`links` are (name, efficiency, is towards the bus)."""
    network = add(cases.town(), "Bus", bus)
    for component in has:
        add(network, component, "there", bus=bus)
    for name, efficiency, inwards in links:
        ends = {"bus0": "town", "bus1": bus} if inwards else {"bus0": bus, "bus1": "town"}
        add(network, "Link", name, efficiency=efficiency, p_nom=10, **ends)
    return network


def regions(network, **settings):
    found = describe_network(network, NetworkSettings(cost_only=True, **settings))
    assert found.problems == ()
    return [region.name for region in found.regions]


@pytest.mark.parametrize(
    "arguments",
    [
        ("b", [("l", 3.0, True)]),
        ("b", [("l", 0.65, True)]),
        ("b", [("l", 0.8, True), ("m", 0.8, False)], ("Load", "Store")),
        ("b", [("resistive heater", 0.99, True)]),
        ("district heat", [("l", 1.0, True)], ("Load", "StorageUnit")),
        ("EV", [("l", 0.9, True), ("m", 0.9, False)], ("Load", "Store")),
        ("b", [("l", 0.4, False)], ("Generator",)),
        ("gas", [("l", 0.4, False)], ("Generator", "Load")),
        ("heat", [], ("Generator", "Load")),
        ("b", [("l", 3.0, True), ("m", 0.95, True)]),
        ("b", [("l", 0.8, True), ("m", 0.5, False)]),
    ],
)
def test_another_sector(arguments):
    assert regions(beside_town(*arguments)) == ["town"]


@pytest.mark.parametrize(
    "arguments",
    [
        ("b", [("l", 0.97, True)]),
        ("b", [("l", 0.9, True), ("m", 0.9, False)], ("Load", "Store")),
        ("b", [("l", 0.8, True), ("m", 0.8, False)], ("Load", "Generator")),
        ("Heathrow", [("l", 1.0, True)]),
        ("gas plant", [("l", 0.98, False)], ("Generator",)),
        ("b", [], ("Generator", "Load")),
        ("Coal Creek", [("l", 0.97, True), ("m", 0.97, False)], ("Load", "Generator")),
    ],
)
def test_another_region(arguments):
    assert regions(beside_town(*arguments)) == ["town", arguments[0]]


def warnings_of(network, **settings):
    return " ".join(describe_network(network, NetworkSettings(**settings)).warnings)


@pytest.mark.parametrize(
    ("efficiency", "has"),
    [(0.75, ("Load",)), (0.9, ("Load", "Store")), (0.99, ("Load", "Generator")), (1.0, ("Load",))],
)
def test_a_bus_that_a_heater_may_feed_is_no_region_in_silence(efficiency, has):
    network = beside_town("b", [("l", efficiency, True)], has)
    assert "Buses 'b' are read as regions" in warnings_of(network)
    assert "as regions" not in warnings_of(network, electricity_carriers=("AC",))
    network.buses.loc["b", "carrier"] = "heat"
    assert (regions(network), "as regions" in warnings_of(network)) == (["town"], False)


def test_a_heat_network_with_pipes_and_a_solar_collector_is_no_grid_in_silence():
    network = add(beside_town("b", [("l", 0.95, True)]), "Bus", "c")
    add(network, "Link", "m", bus0="b", bus1="c", p_min_pu=-1, p_nom=5)
    add(network, "Generator", "solar", bus="b", p_nom=5)
    assert "Buses 'b' are read as regions" in warnings_of(network)


def test_a_bus_with_a_boiler_and_a_tank_is_no_region_in_silence():
    network = add(cases.add_fuel(beside_town("b", []), "gas", 30), "Bus", "c")
    ends = {"bus0": ["gas", "b", "c"], "bus1": ["b", "c", "b"]}
    add(network, "Link", ["l", "m", "n"], efficiency=[0.9, 1, 1], p_nom=9, **ends)
    add(network, "Store", "s", bus="c", e_nom=9)
    assert "Buses 'b' are read as regions" in warnings_of(network)


@pytest.mark.parametrize("sign", ["return", "plant", "carrier", "onward"])
def test_a_region_that_shows_itself_needs_no_warning(sign):
    network = add(beside_town("b", [("l", 0.95, True)]), "Bus", "c", carrier="DC")
    if sign == "plant":
        add(network, "Generator", "station", bus="b", carrier="gas", efficiency=0.5, p_nom=5)
    elif sign == "carrier":
        network.buses.loc["b", "carrier"] = "electricity"
    else:
        add(network, "Link", "m", bus0="b", bus1="town" if sign == "return" else "c", p_nom=5)
    assert "b" in regions(network)
    assert "as regions" not in warnings_of(network)


@pytest.mark.parametrize(("bus", "is_region"), [("EV", False), ("H2", False), ("b", True)])
def test_a_store_with_demand_behind_one_two_way_link(bus, is_region):
    network = beside_town(bus, [("l", 0.9, True)], ("Load", "Store"))
    network.links["p_min_pu"] = -1.0
    assert regions(network) == ["town"] + [bus] * is_region


@pytest.mark.parametrize(("load", "is_region"), [("heat", False), ("electric heating", True)])
def test_a_load_says_what_its_bus_carries(load, is_region):
    network = beside_town("b", [("l", 0.95, True)])
    network.loads.loc["there", "carrier"] = load
    assert regions(network) == ["town"] + ["b"] * is_region


@pytest.mark.parametrize(
    ("bus", "link", "plant"),
    [
        ("coal", ("l", 0.98, False), ["coal", 0.4]),
        ("b", ("CCGT connection", 1.0, False), ["CCGT", 1.0]),
        ("EV hub", ("l", 0.98, True), ["solar", 1.0]),
    ],
)
def test_a_power_plant_outweighs_a_name(bus, link, plant):
    network = beside_town(bus, [link], ("Generator",))
    network.generators.loc["there", ["carrier", "efficiency"]] = plant
    assert regions(network) == ["town", bus]


def test_an_expander_that_gains_from_gas_is_no_heat_pump():
    network = cases.caes_with_fuel()
    network.buses["carrier"] = "AC"
    network.links.loc["expander", "efficiency"] = 1.6
    assert regions(network) == ["town"]


def test_a_heat_pump_and_a_heater_on_two_ends_of_a_pipe_are_in_doubt():
    network = add(beside_town("b", [("l", 3.0, True)]), "Bus", "c")
    add(network, "Link", ["m", "n"], bus0=["town", "b"], bus1="c", efficiency=0.95)
    with pytest.raises(NetworkError, match="cannot tell whether"):
        dispatch_of(network)


def test_two_outputs_that_nothing_tells_apart_are_in_doubt():
    network = cases.add_fuel(beside_town("b", []), "gas", 30)
    network.generators.loc[["coal", "gas"], "active"] = False
    network.storage_units["active"] = False
    add(network, "Link", "l", bus0="gas", bus1="b", bus2="town", efficiency=0.5, efficiency2=0.3)
    with pytest.raises(NetworkError, match="cannot tell whether"):
        dispatch_of(network)


@pytest.mark.parametrize(("fuel", "heat"), [("gas", "heat"), ("a", "b")])
def test_heat_does_not_dilute_the_fuel_that_a_boiler_shares_with_a_plant(fuel, heat):
    network = add(beside_town(heat, [("l", 3.0, True)]), "Bus", fuel)
    network.loads.loc["there", "p_set"] = 40.0
    add(network, "Generator", "well", bus=fuel, carrier="gas", p_nom=999, marginal_cost=20)
    add(network, "Link", "m", bus0=fuel, bus1=heat, efficiency=0.9, p_nom=99)
    add(network, "Link", "n", bus0=fuel, bus1="town", efficiency=0.5, p_nom=30)
    dispatch = dispatch_of(network)
    assert_allclose(series(dispatch, "generators", "cost_per_mwh", generator="n"), 40)
    assert_allclose(series(dispatch, "generators", "emissions_t_per_mwh", generator="n"), 0.4)


def test_a_doubt_stops_the_run_until_the_study_settles_it():
    network = beside_town("b", [("l", 0.6, False)], ("Generator", "Load"))
    with pytest.raises(NetworkError, match=r"cannot tell whether.*'b'.*electricity_buses"):
        dispatch_of(network)
    assert regions(network, electricity_buses=("town",)) == ["town"]
    assert regions(network, electricity_buses=("t*", "b")) == ["town", "b"]
    assert regions(network, electricity_carriers=("AC",)) == ["town", "b"]
    with pytest.raises(NetworkError, match="Did you mean 'town'"):
        regions(network, electricity_buses=("towm", "b"))


def test_a_bus_that_only_a_boiler_could_supply_is_in_doubt():
    network = cases.add_fuel(beside_town("b", []), "gas", 30)
    add(network, "Link", "l", bus0="gas", bus1="b", efficiency=0.9)
    with pytest.raises(NetworkError, match="cannot tell whether buses 'b'"):
        dispatch_of(network)


def test_a_bus_that_only_a_water_turbine_supplies_is_electricity():
    network = cases.add_fuel(beside_town("b", []), "reservoir", 0)
    add(network, "Link", "l", bus0="reservoir", bus1="b", efficiency=0.9)
    assert regions(network) == ["town", "b"]


def test_all_sectors_at_once_read_as_if_they_were_labelled():
    def system(carriers):
        network = cases.with_hydrogen(cases.town(), 2.0, carrier=carriers[0])
        add(network, "Bus", ["a", "b"], carrier=carriers[1:])
        add(network, "Generator", "well", bus="a", carrier="gas", p_nom=99, marginal_cost=20)
        add(network, "Load", "b", bus="b", p_set=12.0)
        add(network, "Link", "pump", bus0="town", bus1="b", efficiency=3.0, p_nom=5)
        chp = {"carrier": "CHP", "efficiency": 0.3, "efficiency2": 0.5, "p_nom": 20}
        return add(network, "Link", "chp", bus0="a", bus1="town", bus2="b", **chp)

    labelled, bare = (dispatch_of(system(each)) for each in (["H2", "gas", "heat"], ["AC"] * 3))
    names = ("carrier", "energy_of")
    for table in ("regions", "generators", "fleets"):
        assert (
            bare[table].drop(names, strict=False).equals(labelled[table].drop(names, strict=False))
        )


def test_the_grid_sees_what_goes_into_and_comes_out_of_hydrogen():
    network = cases.with_hydrogen(cases.town(cell=False), 2.0)
    dispatch = dispatch_of(network)
    assert dispatch["regions"]["region"].to_list() == ["town"]
    assert series(dispatch, "regions", "load_mwh").sum() == pytest.approx(380 + 60)
    assert series(dispatch, "generators", "output_mwh", carrier="out").sum() == pytest.approx(24)
    assert "draw 60 MWh from the grid and give it 24 MWh" in notes(dispatch)
    fleet = dispatch["fleets"].select("technology", "region", "energy_of", "is_booked")
    assert fleet.rows() == [("H2", "town", "works", False)]
    assert_allclose(series(dispatch, "fleets", "charged_mwh"), [22, 22, 0, 0], atol=1e-6)
    # Without the store, 2.5 MW of electricity make the hydrogen in each step.
    without = dispatch_of(network, SolveSettings("cost", without=("H2",)))
    assert total_cost(without) == pytest.approx(325 * 20 + 65 * 80)
