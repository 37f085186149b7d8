"""Which method finds the effect, what it says of itself, and networks of several horizons."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from solver.api import dispatch_network, solve_network
from solver.effect import api
from solver.lp.paths import by_piece, quadrature
from solver.quiet import quiet_pypsa
from solver.settings import NetworkSettings, SolveSettings
from tests.solver.effect import cases
from tests.solver.effect.networks import effect_of, random_network, summary, summed
from tests.solver.networks import add, notes, total_cost, total_emissions_t


@pytest.fixture(scope="module")
def linked():
    network = random_network(13, "mesh", "reservoir", "ramps", "budget")
    return solve_network(network, NetworkSettings(), SolveSettings("cost"))


def against_the_counterfactual(network, objective="cost", without=("battery",), **solving):
    """For each horizon: its effect, and the change against a solve without the storage."""
    with_storage, lacking = (
        dispatch_network(network, NetworkSettings(), SolveSettings(objective, **solving, **more))
        for more in ({"effect": "auto"}, {"without": without})
    )
    return [
        (one, [total(one) - total(other) for total in (total_cost, total_emissions_t)])
        for one, other in zip(with_storage, lacking, strict=True)
    ]


def test_auto_turns_stepwise_beyond_its_size_and_says_how_to_ask_for_exact(linked, monkeypatch):
    monkeypatch.setattr(api, "MAX_LINKED_ROWS", 50)
    dispatch = effect_of(linked)

    assert summary(dispatch)["method"] == "stepwise"
    assert "ramp limits" in summary(dispatch)["reason"]
    assert "method.effect to exact" in notes(dispatch, "warning")
    assert summary(effect_of(linked, "exact"))["method"] == "exact"


def test_independent_steps_are_exact_whatever_their_number(monkeypatch):
    monkeypatch.setattr(api, "MAX_LINKED_ROWS", 0)
    assert summary(effect_of(cases.must_run_oil()))["method"] == "exact"


def test_a_numerical_integral_keeps_what_it_misses(linked, monkeypatch):
    exact = effect_of(linked)
    monkeypatch.setattr(by_piece, "_MOST_POINTS", 8)
    dispatch = effect_of(linked)
    found = summary(dispatch)

    assert found["points"] <= 8
    assert abs(found["unexplained_cost"]) > 1e-3
    unexplained = [found["unexplained_cost"], found["unexplained_emissions_t"]]
    assert_allclose(summed(dispatch) + unexplained, summed(exact))


def test_the_interior_point_method_agrees_with_the_simplex_method(linked, monkeypatch):
    exact = effect_of(linked)
    monkeypatch.setattr(quadrature, "_LARGE_ROWS", 0)
    monkeypatch.setattr(quadrature, "_POINTS", 40)
    dispatch = effect_of(linked)

    assert summary(dispatch)["points"] == 40
    for column in ("cost", "emissions_t"):
        ours, right = (each["step_effects"][column].to_numpy() for each in (dispatch, exact))
        assert abs(ours - right).sum() < 0.02 * abs(right).sum()
    assert summary(dispatch)["cost_change"] == pytest.approx(
        summary(exact)["cost_change"], rel=1e-5
    )


def test_a_network_too_large_for_an_effect_keeps_its_dispatch(monkeypatch):
    monkeypatch.setattr(api, "MAX_STEP_EFFORT", 1)
    dispatch = effect_of(cases.must_run_oil())

    assert summary(dispatch)["method"] == "none"
    assert "There is no effect, only booked figures" in notes(dispatch, "warning")
    assert dispatch["fleets"]["discharged_mwh"].list.sum().item() == pytest.approx(40)
    assert summary(effect_of(cases.must_run_oil(), "stepwise"))["method"] == "exact"


def test_a_dispatch_solved_for_something_else_is_flagged():
    network = cases.town([60, 60, 130, 130], cases.COAL, cases.GAS)
    solved = solve_network(network, NetworkSettings(), SolveSettings("emissions"))

    assert "Dispatched again" not in notes(effect_of(solved, merit_order="emissions"))
    flagged = effect_of(solved)
    assert "Dispatched again for least cost" in notes(flagged, "warning")
    assert summary(flagged)["redispatch_cost_gap"] < -1000


def test_under_a_binding_cap_storage_changes_cost_and_not_co2():
    network = cases.town(cases.PEAK, cases.COAL, ("gas", 200, 80, 0.5, {}), efficiency=0.9)
    network.generators_t.marginal_cost["gas"] = [60.0, 60.0, 120.0, 120.0]
    add(
        network,
        "GlobalConstraint",
        "cap",
        carrier_attribute="co2_emissions",
        sense="<=",
        constant=330,
    )
    [(dispatch, change)] = against_the_counterfactual(network)

    assert change[0] < -100
    assert_allclose(summed(dispatch), [change[0], 0], atol=1e-5)
    assert "storage changes cost and not CO2" in notes(dispatch, "warning")
    assert "shadow price" in notes(effect_of(network, "stepwise", objective="cost"), "warning")


def test_a_carbon_price_steers_and_is_no_cost():
    network = cases.town(cases.PEAK, cases.COAL, cases.GAS)
    [(dispatch, change)] = against_the_counterfactual(network, carbon_price=200.0)

    assert_allclose(change, [2400, -20])
    assert_allclose(summed(dispatch), change)


def test_an_atmosphere_and_a_large_stock_of_fuel_link_no_steps(monkeypatch):
    monkeypatch.setattr(api, "MAX_LINKED_ROWS", 0)
    network = cases.town(cases.PEAK, cases.COAL)
    add(network, "Bus", ["gas", "air"], carrier=["gas", "co2"])
    add(network, "Store", "gas", bus="gas", e_nom=1e6, e_initial=1e6, marginal_cost=30.0)
    add(network, "Store", "air", bus="air", carrier="co2", e_nom=np.inf, marginal_cost=-10.0)
    ports = {"bus0": "gas", "bus1": "town", "efficiency": 0.5, "bus2": "air", "efficiency2": 0.2}
    add(network, "Link", "turbine", **ports, carrier="OCGT", p_nom=200.0)
    dispatch = effect_of(network)

    assert summary(dispatch)["method"] == "exact"
    assert_allclose(summed(dispatch), [40 * (20 - 60), 40 * (1 - 0.4)])


def test_a_quadratic_cost_is_followed_closely():
    # Gas costs p + p ** 2, so levelling 10 and 30 MW saves 200.
    network = cases.town([10, 30], ("gas", 100, 1, 0.5, {"marginal_cost_quadratic": 1.0}))
    assert summed(effect_of(network))[0] == pytest.approx(-200, rel=0.01)


def test_the_cost_of_holding_energy_in_an_idle_step_stays_with_its_cycle():
    network = cases.town([80, 100, 120], cases.COAL, cases.GAS)
    network.storage_units["marginal_cost_storage"] = 1.0
    effects = effect_of(network)["step_effects"]

    assert effects["step"].to_list() == [1, 3]
    assert_allclose(effects["cost"], [20 * 20 + 2 * 20, -20 * 80])


def test_plant_rated_in_kw_and_a_process():
    network = cases.town(cases.PEAK, ("coal", 1e5, 0.02, 0.001, {"sign": 1e-3}))
    add(network, "Bus", "fuel", carrier="gas")
    add(network, "Carrier", "gas", co2_emissions=0.25)
    add(network, "Generator", "well", bus="fuel", carrier="gas", p_nom=500, marginal_cost=40.0)
    add(network, "Process", "turbine", bus0="fuel", bus1="town", rate0=-2.0, rate1=1.0, p_nom=100.0)

    assert_allclose(summed(effect_of(network)), [-2400, 20])


def test_pumps_behind_links_beside_inflow():
    network = add(
        cases.town(cases.PEAK, cases.COAL, cases.GAS, battery_at=None),
        "Bus",
        "lake",
        carrier="water",
    )
    add(network, "Store", "lake", bus="lake", carrier="pumped", e_nom=100.0)
    add(network, "Generator", "rain", bus="lake", carrier="rain", p_nom=3.0)
    add(network, "Link", "pump", bus0="town", bus1="lake", p_nom=10.0, efficiency=0.9)
    add(network, "Link", "turbine", bus0="lake", bus1="town", p_nom=25.0)
    [(dispatch, change)] = against_the_counterfactual(network, without=("pumped",))

    assert_allclose(change, [20 * 20 - 18 * 80, 20 - 18 * 0.5])
    assert_allclose(summed(dispatch), change)
    assert_allclose(summed(effect_of(network, "stepwise")), change)


def test_each_investment_period_has_an_effect_of_its_own():
    network = cases.town(cases.PEAK, cases.COAL, cases.GAS)
    with quiet_pypsa():
        network.set_investment_periods([2030, 2040])
    network.investment_period_weightings[["objective", "years"]] = [[8.0, 10.0], [5.0, 10.0]]
    network.storage_units["state_of_charge_initial_per_period"] = True
    add(
        network,
        "Generator",
        "new",
        bus="town",
        carrier="gas",
        p_nom=20,
        marginal_cost=50,
        build_year=2040,
    )
    found = against_the_counterfactual(network)

    assert_allclose([change for _, change in found], [[-2400, 20], [-1800, 20]])
    for dispatch, change in found:
        assert_allclose(summed(dispatch), change)


def test_each_stochastic_scenario_has_an_effect_of_its_own():
    network = cases.beside_a_reactor()
    with quiet_pypsa():
        network.set_scenarios(pd.Series({"cheap": 0.25, "dear": 0.75}))
    network.generators.loc[("dear", "gas"), "marginal_cost"] = 100.0
    found = dispatch_network(network, NetworkSettings(), SolveSettings("cost", effect="auto"))

    assert_allclose([summed(each) for each in found], [[-2400, 20], [-3200, 20]])


@pytest.mark.parametrize("unit", [1, 1e6])
def test_a_cap_that_binds_only_without_storage_counts_in_any_unit(unit):
    network = cases.town(cases.PEAK, cases.COAL, cases.GAS, ("biomass", 100, 120, 0.0, {}))
    network.carriers["nox"] = unit * (network.carriers.index == "gas")
    add(network, "GlobalConstraint", "nox", carrier_attribute="nox", sense="<=", constant=30 * unit)

    # Of the 40 MWh discharged, gas could have given 10, and biomass the rest.
    assert_allclose(summed(effect_of(network)), [40 * 20 - 10 * 80 - 30 * 120, 40 - 5])


def test_without_storage_the_rest_may_emit_what_storage_did():
    network = cases.town(cases.PEAK, cases.COAL, ("gas", 200, 80, 0.5, {}))
    add(network, "Carrier", "battery", co2_emissions=0.2)
    network.storage_units["state_of_charge_initial"] = 40.0
    add(
        network,
        "GlobalConstraint",
        "cap",
        carrier_attribute="co2_emissions",
        sense="<=",
        constant=300,
    )
    [(dispatch, change)] = against_the_counterfactual(network)

    assert change[1] == pytest.approx(0, abs=1e-6)
    assert_allclose(summed(dispatch), change, atol=1e-5)


def test_a_full_atmosphere_is_a_cap_also_stepwise():
    network = add(
        cases.town(cases.PEAK), "Bus", ["air", "coal", "gas"], carrier=["co2", "coal", "gas"]
    )
    add(network, "Store", "air", bus="air", carrier="co2", e_nom=300.0)
    for fuel, cost, factor in (("coal", 20.0, 1.0), ("gas", np.array([60.0, 60, 120, 120]), 0.5)):
        add(network, "Generator", fuel, bus=fuel, carrier=fuel, p_nom=500.0, marginal_cost=cost)
        ports = {"bus0": fuel, "bus1": "town", "bus2": "air", "efficiency2": factor}
        add(network, "Link", fuel, **ports, carrier=fuel, p_nom=100.0)

    assert summed(effect_of(network))[1] == pytest.approx(0, abs=1e-6)
    warnings = notes(effect_of(network, "stepwise"), "warning")
    assert "shadow price" in warnings
    assert "Dispatched again" not in warnings


def test_a_steep_quadratic_cost_still_comes_before_unserved_demand():
    network = cases.town([100, 140], ("gas", 200, 0, 0.5, {"marginal_cost_quadratic": 2.0}))
    dispatch = effect_of(network)

    assert summed(dispatch)[0] == pytest.approx(2 * (2 * 120**2 - 100**2 - 140**2), rel=0.02)
    assert "Dispatched again" not in notes(dispatch)
