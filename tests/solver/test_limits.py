"""What plant could still have produced, under each limit that PyPSA puts on a step."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from solver.api import load_network
from solver.quiet import quiet_pypsa
from tests.solver import cases
from tests.solver.networks import add, dispatch_of, given, notes, one_bus_given, series, solved

NAN = np.nan


def available(network, carrier):
    return series(dispatch_of(network), "generators", "available_mwh", carrier=carrier)


def spare_plant(network, name="spare", bus="wood", **attributes):
    """50 MW that are too dear to run, and that need 100 MW of fuel."""
    plant = {"carrier": name, "efficiency": 0.5, "p_nom": 100, "marginal_cost": 500} | attributes
    return add(network, "Link", name, bus0=bus, bus1="town", **plant)


def wood_bus():
    return add(cases.town(), "Bus", "wood", carrier="wood")


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"p_set": [NAN, 0, 5, NAN]}, [100, 0, 5, 100]),
        ({"maintainable": True, "maintenance_duration": 4, "maintenance_pu": 0.25}, [75] * 4),
        ({"committable": True, "min_down_time": 3, "down_time_before": 1}, [0, 0, 100, 100]),
        ({"committable": True, "p_min_pu": 0.3, "p_max_pu": [0.2, 1, 1, 1]}, [0, 100, 100, 100]),
    ],
)
def test_limits_of_a_generator(limits, expected):
    assert_allclose(available(cases.with_biomass(**limits), "biomass"), expected, atol=1e-6)


@pytest.mark.parametrize(("is_static", "idle_mw"), [(True, 100), (False, 0)])
def test_a_set_point_that_the_dispatch_did_not_keep_is_no_limit(tmp_path, is_static, idle_mw):
    network = solved(add(cases.town(), "Generator", "idle", bus="town", p_nom=100, p_set=0.0))
    if is_static:
        network.generators["p_set"] = [50.0, 0.0, 0.0]
    else:
        network.generators_t.p_set["gas"] = 0.0
    with quiet_pypsa():
        network.export_to_csv_folder(tmp_path)
    dispatch = dispatch_of(load_network(tmp_path), cost_only=True)
    for name, mw in (("coal", 100), ("gas", 100), ("idle", idle_mw)):
        assert_allclose(series(dispatch, "generators", "available_mwh", generator=name), mw)
    assert "'gas' departs from p_set" in notes(dispatch, "warning")


def test_a_dispatch_that_is_all_set_points_has_a_warning():
    network = solved(cases.town())
    network.optimize.fix_optimal_dispatch()
    assert "'coal', 'gas' are held at p_set" in notes(dispatch_of(network), "warning")


def test_limits_of_a_process():
    network = cases.add_fuel(cases.town(), "wood", 0)
    plant = {"carrier": "spare", "rate1": 0.5, "p_nom": 100, "p_set": [NAN, 0, 10, NAN]}
    add(network, "Process", "spare", bus0="wood", bus1="town", marginal_cost=500, **plant)
    assert_allclose(available(network, "spare"), [50, 0, 5, 50], atol=1e-6)


@pytest.mark.parametrize("set_point", ["p_set", "p_dispatch_set", "state_of_charge_set"])
def test_a_reservoir_with_a_set_point(set_point):
    lake = {"carrier": "hydro", "p_nom": 10, "p_min_pu": 0, "max_hours": 9, "marginal_cost": 500}
    lake[set_point] = [NAN, 50 if set_point == "state_of_charge_set" else 0, NAN, NAN]
    network = cases.town()
    add(network, "StorageUnit", "lake", bus="town", state_of_charge_initial=50, **lake)
    assert_allclose(available(network, "hydro"), [10, 0, 10, 10], atol=1e-6)


@pytest.mark.parametrize(
    ("component", "supply", "expected"),
    [
        ("Generator", {"p_nom": 40, "p_max_pu": [1, 0.5, 0, 1]}, [20, 10, 0, 20]),
        ("Generator", {"p_nom": 40, "p_set": 0.0}, [0] * 4),
        ("Generator", {"p_nom": 40, "maintainable": True, "maintenance_duration": 4}, [0] * 4),
        ("Generator", {"p_nom_extendable": True}, [50] * 4),
        ("Generator", {"p_nom_extendable": True, "p_nom_max": 30}, [15] * 4),
        ("Generator", {"p_nom_extendable": True, "capital_cost": 9}, [0] * 4),
        ("Store", {"e_nom": 60, "e_initial": 60, "e_min_pu": 0.5}, [15] * 4),
        ("Store", {"e_nom": 60, "e_min_pu": -1}, [30] * 4),
        ("Store", {"e_nom": 60, "e_initial": 60, "p_set": [0, NAN, 0, NAN]}, [0, 30, 0, 30]),
        ("StorageUnit", {"p_nom": 8, "max_hours": 50, "state_of_charge_initial": 400}, [4] * 4),
    ],
)
def test_limits_of_a_fuel_supply(component, supply, expected):
    network = add(spare_plant(wood_bus()), component, "forest", bus="wood", **supply)
    assert_allclose(available(solved(network), "spare"), expected, atol=1e-6)


def test_fuel_must_fit_through_pipelines_and_converters():
    network = cases.add_fuel(spare_plant(wood_bus()), "logs", 0)
    add(network, "Bus", "yard", carrier="wood")
    add(network, "Link", "chipper", bus0="logs", bus1="yard", p_nom=50, efficiency=0.8)
    add(network, "Link", "belt", bus0="yard", bus1="wood", p_nom=60, p_max_pu=[1, 0.5, 0, 1])
    add(network, "Link", "cart", bus0="wood", bus1="yard", p_nom=4, p_min_pu=-1)
    assert_allclose(available(network, "spare"), [20, 17, 2, 20], atol=1e-6)


def test_plants_share_spare_fuel_cheapest_first():
    network = spare_plant(cases.add_fuel(cases.town(), "wood", 0, p_nom=130))
    spare_plant(network, "cheaper", marginal_cost=400)
    assert_allclose(available(network, "cheaper"), 50)
    assert_allclose(available(network, "spare"), 15)


def test_delayed_electricity_has_the_cost_and_limits_of_the_step_it_set_out_in():
    dispatch = dispatch_of(cases.delay_plant())
    assert_allclose(series(dispatch, "generators", "cost_per_mwh", carrier="CCGT")[2:], [40, 60])
    assert_allclose(
        series(dispatch, "generators", "available_mwh", carrier="CCGT"), [0, 100, 100, 10]
    )
    others = dispatch["dispatches"].select("other_cost", "other_emissions_t")
    assert others.row(0) == pytest.approx((0, 0), abs=1e-6)


def test_delayed_electricity_has_the_efficiency_of_the_step_it_arrives_in():
    network = cases.delay_plant()
    network.links_t.efficiency["CCGT"] = [0.5, 0.5, 0.4, 0.8]
    dispatch = dispatch_of(solved(network))
    # Gas bought at 20 and 30 a step before. The 20 MWh that can set out for the last give 16.
    assert_allclose(series(dispatch, "generators", "cost_per_mwh", carrier="CCGT")[2:], [50, 37.5])
    assert_allclose(series(dispatch, "generators", "output_mwh", carrier="CCGT")[3], 16)
    assert dispatch["dispatches"]["other_cost"].item() == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("shunt_mw", [0, 10], ids=["left by an earlier power flow", "supplied"])
def test_a_shunt_is_load_only_if_the_dispatch_supplies_it(shunt_mw):
    network = add(one_bus_given(), "ShuntImpedance", "shunt", bus="grid", g=10)
    results = {"shunt_impedances_p": {"shunt": [10, 10]}}
    given(network, generators_p={"gas": [shunt_mw, 34 + shunt_mw]}, **results)
    load = series(dispatch_of(network), "regions", "load_mwh")
    assert_allclose(load, [50 + shunt_mw, 150 + shunt_mw])
