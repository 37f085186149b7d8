"""Generators, their costs and emission factors, and what each region takes."""

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from solver.api import describe_network
from solver.errors import NetworkError
from solver.settings import NetworkSettings, SolveSettings
from tests.solver.networks import (
    add,
    dispatch_of,
    given,
    notes,
    one_bus,
    one_bus_given,
    series,
    total_cost,
    total_emissions_t,
)


def plant(dispatch, name, column):
    return series(dispatch, "generators", column, generator=name)


def test_hand_worked_system():
    dispatch = dispatch_of(one_bus())
    assert_allclose(plant(dispatch, "coal", "output_mwh"), [70, 100])
    assert_allclose(plant(dispatch, "gas", "available_mwh"), [100, 100])
    assert_allclose(series(dispatch, "fleets", "level_mwh"), [0, 20, 0])
    assert_allclose(series(dispatch, "fleets", "paid"), [400, 0], rtol=1e-5)
    assert_allclose(series(dispatch, "fleets", "earned"), [0, 1600], rtol=1e-5)
    assert (total_cost(dispatch), total_emissions_t(dispatch)) == pytest.approx((6800, 187))
    assert dispatch["dispatches"].select("part", "origin", "objective").row(0) == (
        None,
        "solved",
        "cost",
    )


def test_study_beats_column_beats_carrier():
    network = one_bus_given()
    network.generators["co2_emissions"] = [0.9, np.nan]
    dispatch = dispatch_of(network)
    assert [plant(dispatch, name, "emissions_t_per_mwh")[0] for name in ("coal", "gas")] == [
        0.9,
        0.5,
    ]
    assert total_emissions_t(dispatch_of(network, emission_factors={"coal": 2})) == 357


def test_costs_and_efficiencies_that_vary_by_step():
    network = given(
        one_bus_given(),
        generators_marginal_cost={"coal": [-5, 30]},
        generators_efficiency={"coal": [0.4, 0.32]},
    )
    network.generators.loc["gas", "marginal_cost_quadratic"] = 0.5
    dispatch = dispatch_of(network)
    assert_allclose(plant(dispatch, "coal", "emissions_t_per_mwh"), [1, 1.25])
    assert_allclose(plant(dispatch, "gas", "cost_per_mwh"), [100, 117])
    assert total_cost(dispatch) == pytest.approx(-350 + 3000 + 3400 + 578)


def test_must_run_plant_and_negative_prices():
    network = one_bus()
    network.generators.loc["gas", "p_min_pu"] = 0.4
    network.generators.loc["coal", "marginal_cost"] = -10
    dispatch = dispatch_of(network)
    assert_allclose(plant(dispatch, "gas", "output_mwh"), [40, 40])
    assert series(dispatch, "fleets", "paid")[0] == pytest.approx(-200, rel=1e-5)


def test_optimised_capacity_and_inactive_plant():
    network = one_bus_given()
    network.generators.loc["gas", ["p_nom_extendable", "p_nom_opt"]] = [True, 60]
    add(network, "Generator", "mothballed", bus="grid", carrier="oil", p_nom=9, active=False)
    generators = dispatch_of(network)["generators"]
    assert generators.select("generator", "capacity_mw").rows() == [("coal", 100), ("gas", 60)]
    assert generators["available_mwh"].to_list() == [[100], [60]]


def test_unlimited_plant_has_finite_availability():
    network = one_bus_given()
    network.generators.loc["gas", "p_nom"] = np.inf
    dispatch = dispatch_of(network)
    assert dispatch["generators"]["capacity_mw"].to_list() == [100, None]
    assert 150 < plant(dispatch, "gas", "available_mwh").min() < np.inf


def test_sign_and_negative_output():
    network = one_bus_given()
    add(
        network,
        "Generator",
        "kW",
        bus="grid",
        carrier="gas",
        sign=1e-3,
        p_nom=9000,
        marginal_cost=0.05,
    )
    add(network, "Generator", "sink", bus="grid", sign=-1, p_nom=9, marginal_cost=-10)
    add(
        network,
        "Generator",
        "border",
        bus="grid",
        carrier="coal",
        p_nom=9,
        p_min_pu=-1,
        marginal_cost=30,
    )
    given(network, generators_p={"kW": [5000, 0], "sink": [3, 4], "border": [-2, 4]})
    dispatch = dispatch_of(network, emission_factors={"gas": 0.5})
    assert_allclose(plant(dispatch, "kW", "output_mwh"), [5, 0])
    assert_allclose(plant(dispatch, "kW", "cost_per_mwh"), 50)
    assert_allclose(plant(dispatch, "border", "output_mwh"), [0, 4])
    assert_allclose(series(dispatch, "regions", "load_mwh"), [55, 154])
    assert "sink" not in dispatch["generators"]["generator"]
    assert total_cost(dispatch) == pytest.approx(6800 + 250 - 70 + 60)


def test_negative_load_is_supply():
    network = add(one_bus_given(), "Bus", "farm")
    add(network, "Load", "rooftops", bus="farm", p_set=[-5.0, 0.0])
    dispatch = dispatch_of(given(network, generators_p={"coal": [65, 100]}))
    assert_allclose(plant(dispatch, "farm negative load", "output_mwh"), [5, 0])
    assert_allclose(series(dispatch, "regions", "load_mwh", region="farm"), 0)


def test_losses_go_to_the_receiving_region():
    network = add(one_bus_given(), "Bus", ["a", "b"])
    add(network, "Load", ["a", "b"], bus=["a", "b"], p_set=9)
    add(network, "Link", "cable", bus0="grid", bus1="a", efficiency=0.9, p_nom=50, marginal_cost=1)
    add(network, "Line", "line", bus0="b", bus1="grid", x=0.1, s_nom=50)
    given(network, links_p0={"cable": [10, 10]}, lines_p0={"line": [-9, -9]})
    given(network, lines_p1={"line": [9.5, 9.5]}, generators_p={"gas": [19.5, 53.5]})
    dispatch = dispatch_of(network)
    assert dispatch["regions"]["losses_mwh"].to_list() == [[0], [1], [0.5]]
    assert dispatch["dispatches"]["other_cost"].item() == pytest.approx(20)


@pytest.mark.parametrize("objective", ["cost", "emissions"])
@pytest.mark.parametrize(
    "shedding",
    [
        {"carrier": "load", "sign": 1e-3, "marginal_cost": 1.0, "p_nom": 1e9},
        {"carrier": "Unmet Load", "marginal_cost": 500, "p_nom": 1e3},
        {"carrier": "x", "marginal_cost": 1e4, "p_nom": 1e3},
    ],
)
def test_load_shedding_is_unserved_energy(shedding, objective):
    network = add(one_bus(), "Generator", "last", bus="grid", **shedding)
    network.generators.loc["gas", "p_nom"] = 30
    dispatch = dispatch_of(network, SolveSettings(objective))
    assert_allclose(series(dispatch, "regions", "unserved_mwh"), [0, 4], atol=1e-6)
    assert_allclose(series(dispatch, "regions", "load_mwh"), [50, 146])
    assert dispatch["generators"]["generator"].to_list() == ["coal", "gas"]
    assert "4.0 MWh of demand is not served" in notes(dispatch, "warning")
    assert total_cost(dispatch) == pytest.approx(6400 if objective == "cost" else 8800)


def test_shedding_that_is_exported_leaves_other_regions_unserved():
    network = add(one_bus_given(), "Bus", "empty")
    add(network, "Generator", "VOLL", bus="empty", p_nom=99, marginal_cost=900)
    given(network, generators_p={"VOLL": [0, 34], "gas": [0, 0]})
    assert dispatch_of(network)["regions"]["unserved_mwh"].to_list() == [[0, 34], [0]]
    overruled = dispatch_of(network, load_shedding=(), emission_factors={"VOLL": 0})
    assert_allclose(plant(overruled, "VOLL", "output_mwh"), [0, 34])


def test_dear_fuel_is_not_load_shedding():
    network = one_bus_given()
    network.generators["marginal_cost"] = [900, 140_000]
    assert_allclose(series(dispatch_of(network), "regions", "unserved_mwh"), 0)


def test_weather_is_told_from_outages():
    network = given(one_bus_given(), generators_p_max_pu={"coal": [0.9, 1]})
    add(network, "Generator", "vent", bus="grid", carrier="éolien", p_nom=1, p_max_pu=[0.2, 0.3])
    assert dispatch_of(network)["generators"]["is_dispatchable"].to_list() == [True, True, False]


def test_missing_factors_print_lines_to_paste():
    network = one_bus_given()
    network.carriers["co2_emissions"] = 0.0
    add(network, "Generator", ["a", "b"], bus="grid", carrier=['no: "x" #1', "wind"], p_nom=1)
    with pytest.raises(NetworkError, match="no emission factor for 'coal', 'gas'") as error:
        dispatch_of(network, emission_factors={"Coal": 1})
    assert "Did you mean 'coal'?" in str(error.value)
    lines = yaml.safe_load(str(error.value).split("\n\n")[1])["emission_factors"]
    assert lines == {"coal": None, "gas": None, 'no: "x" #1': None, "wind": 0}
    filled = {carrier: 0.5 if value is None else value for carrier, value in lines.items()}
    dispatch = dispatch_of(network, emission_factors=filled | {"lignite": 1.1})
    assert total_emissions_t(dispatch) == 102
    assert "factor" not in notes(dispatch, "warning")
    assert "'lignite', which no generator has" in notes(dispatch, "info")


def test_zero_for_a_fossil_carrier_is_a_warning():
    network = one_bus_given()
    network.carriers.loc["gas", "co2_emissions"] = 0.0
    assert "'gas' is zero, although" in notes(dispatch_of(network), "warning")


def test_nan_in_the_column_is_missing_unless_the_carrier_says():
    network = one_bus_given()
    network.carriers.loc["gas", "co2_emissions"] = 0.0
    network.generators["co2_emissions"] = np.nan
    assert describe_network(network, NetworkSettings()).missing_factors == ("gas",)


@pytest.mark.parametrize(
    ("results", "message"),
    [
        ({"generators_p": {"gas": [0, 30]}}, "balance in 1 of 2 .* 01:00:00 supply is 146.000"),
        ({"generators_p": {"gas": [0, np.nan]}}, "p of Generator 'gas' is NaN in 1 .* 01:00:00"),
        ({"loads_p_set": {"town": [np.inf, 1]}}, "p_set of Load 'town' is infinite"),
        ({"storage_units_state_of_charge": {"battery": [np.nan, 0]}}, "state_of_charge .* NaN"),
    ],
)
def test_bad_values_are_refused(results, message):
    with pytest.raises(NetworkError, match=message):
        dispatch_of(given(one_bus_given(), **results))


def test_rounding_is_spread_over_the_load():
    dispatch = dispatch_of(given(one_bus_given(), generators_p={"gas": [0, 34.001]}))
    assert_allclose(series(dispatch, "regions", "load_mwh"), [50, 150.001], rtol=1e-12)


def test_unknown_bus():
    with pytest.raises(NetworkError, match="Load 'far' has bus 'gird'"):
        dispatch_of(add(one_bus(), "Load", "far", bus="gird"))
