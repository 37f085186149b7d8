"""What a network gives without a study: cost without CO2, and its only storage whatever it is."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import cyclewise as cw
from solver.api import describe_network, dispatch_network, solve_network
from solver.errors import NetworkError
from solver.settings import NetworkSettings, SolveSettings, Technology
from tests.solver import cases
from tests.solver.networks import add, dispatch_of, notes, series, solved, total_cost

WITH_EFFECT = SolveSettings(effect="auto")


def unrated(network):
    network.carriers["co2_emissions"] = 0.0
    return network


def effect_on_cost(dispatch):
    return dispatch["effects"]["cost_change"].item()


def test_without_emission_factors_there_is_cost_and_word_of_what_is_missing():
    dispatch = dispatch_of(unrated(cases.town()), WITH_EFFECT)
    assert dispatch["dispatches"]["cost_only"].item()
    # 40 MWh of coal at 20 replace gas at 80.
    assert effect_on_cost(dispatch) == pytest.approx(-2400)
    assert "no emission factor for 'coal', 'gas', so only cost" in notes(dispatch, "warning")
    assert "zero is taken" not in notes(dispatch)


def test_without_emission_factors_no_table_has_a_co2_figure():
    result = cw.analyse(unrated(cases.town()))
    columns = result.sql(
        "select table_schema || '.' || table_name as relation, column_name "
        "from information_schema.columns where table_schema in ('marts', 'answers') "
        "and regexp_matches(column_name, '_t$|_t_per_|quadrant')"
    )
    assert len(columns) > 50
    counts = (f"select '{t}.{c}' as name, count({c}) as n from {t}" for t, c in columns.to_numpy())
    assert result.sql(" union all ".join(counts)).query("n > 0")["name"].tolist() == []
    assert result.factors["effect_cost"].item() == pytest.approx(-2400)


@pytest.mark.parametrize(
    ("solving", "reading"),
    [
        (SolveSettings("emissions"), {}),
        (SolveSettings("cost", carbon_price=50), {}),
        (SolveSettings(merit_order="emissions"), {}),
        (SolveSettings(), {"emission_factors": {"coal": 1.0}}),
    ],
)
def test_a_study_that_is_after_co2_still_needs_every_factor(solving, reading):
    with pytest.raises(NetworkError, match=r"no emission factor for .*'gas'"):
        dispatch_of(unrated(cases.town()), solving, **reading)
    found = describe_network(unrated(cases.town()), NetworkSettings(**reading), solving)
    assert found.problems[0].startswith("no emission factor")


def test_a_plan_without_emission_factors_can_be_solved_for_cost():
    network = unrated(cases.town())
    network.generators.loc["gas", ["p_nom_extendable", "capital_cost"]] = True, 1.0
    planned = solve_network(network, NetworkSettings(), SolveSettings("cost"))
    assert planned.generators.at["gas", "p_nom_opt"] == pytest.approx(10)


def with_car(network):
    """It drives 10 MWh in each dear hour, and can charge at any time."""
    add(network, "Bus", "car", carrier="Li ion")
    add(network, "Load", "driving", bus="car", p_set=[0.0, 0, 10, 10])
    add(network, "Link", "charger", bus0="town", bus1="car", p_nom=20)
    return add(network, "Store", "store", bus="car", e_nom=30)


def with_tank(network):
    add(network, "Bus", ["heat", "tank"], carrier=["heat", "water"])
    add(network, "Load", "heat", bus="heat", p_set=[0.0, 0, 30, 30])
    add(network, "Link", "pump", bus0="town", bus1="heat", efficiency=3.0, p_nom=20)
    add(network, "Link", ["fill", "drain"], bus0=["heat", "tank"], bus1=["tank", "heat"], p_nom=60)
    return add(network, "Store", "store", bus="tank", e_nom=60)


def with_lake(network):
    add(network, "Bus", "lake", carrier="reservoir")
    add(network, "Generator", "rain", bus="lake", p_nom=20, p_max_pu=[1.0, 1, 0, 0])
    add(network, "Link", "turbine", bus0="lake", bus1="town", efficiency=0.5, p_nom=40)
    return add(network, "Store", "store", bus="lake", e_nom=50)


def with_reservoir(network, **attributes):
    unit = {"p_min_pu": 0, "efficiency_dispatch": 0.5, "inflow": [20.0, 20, 0, 0], "max_hours": 3}
    return add(
        network, "StorageUnit", "u", bus="town", p_nom=20, carrier="hydro", **unit | attributes
    )


def with_car_unit(network):
    unit = {"p_max_pu": 0, "inflow": [0.0, 0, -10, -10], "max_hours": 1.5}
    return add(network, "StorageUnit", "u", bus="town", p_nom=20, carrier="car", **unit)


@pytest.mark.parametrize("comes_solved", [False, True])
@pytest.mark.parametrize("build", [with_car, with_tank, with_lake, with_reservoir, with_car_unit])
def test_the_only_storage_is_attributed_though_it_only_shifts_demand_or_supply(build, comes_solved):
    network = build(cases.town(cell=False))
    dispatch = dispatch_of(solved(network) if comes_solved else network, WITH_EFFECT)
    assert dispatch["fleets"]["is_booked"].to_list() == [False]
    # Each moves 20 MWh of electricity from gas (80, 0.5 t) to coal (20, 1 t).
    assert effect_on_cost(dispatch) == pytest.approx(-1200)
    assert dispatch["effects"]["emissions_change_t"].item() == pytest.approx(10)


@pytest.mark.parametrize(
    "attributes",
    [
        {"max_hours": 1, "marginal_cost": 7, "standing_loss": 0.1, "state_of_charge_initial": 9},
        {"cyclic_state_of_charge": True, "efficiency_dispatch": [0.5, 0.6, 0.9, 0.7]},
        {"inflow": [90.0, 0, -5, 0], "p_max_pu": [1, 1, 0.2, 1], "marginal_cost_storage": 1},
        {"p_min_pu": -1, "efficiency_store": 0, "state_of_charge_set": [np.nan] * 3 + [15]},
    ],
)
def test_a_reservoir_as_a_store_is_the_same_plant_to_pypsa(attributes):
    network = with_reservoir(cases.town(cell=False), **attributes)
    network.snapshot_weightings.loc[:, :] = 2.0
    ours = dispatch_of(network)
    given = dispatch_of(solved(network))
    assert [total_cost(ours), total_cost(given)] == pytest.approx([network.objective] * 2)
    level = series(given, "fleets", "level_mwh")[1:]
    assert_allclose(level, network.storage_units_t.state_of_charge["u"], atol=1e-6)
    assert "does not follow" not in notes(given)


def test_a_reservoir_can_be_listed_and_taken_out():
    network = with_reservoir(cases.town(cell=False))
    listed = NetworkSettings((Technology("dam", ("hydro",)),))
    (kept,) = dispatch_network(network, listed, SolveSettings("cost"))
    (gone,) = dispatch_network(network, listed, SolveSettings("cost", without=("dam",)))
    assert total_cost(kept) - total_cost(gone) == pytest.approx(-1200)


def test_beside_a_battery_a_reservoir_stays_supply():
    found = describe_network(with_reservoir(cases.town()), NetworkSettings())
    assert [each.technology for each in found.storage] == ["battery"]


def test_a_reservoir_that_a_store_would_misstate_is_refused():
    with pytest.raises(NetworkError, match="no storage to attribute"):
        dispatch_of(with_reservoir(cases.town(cell=False), spill_cost=3))


def test_a_stock_of_fuel_is_no_storage():
    network = add(cases.town(cell=False), "Bus", "oil", carrier="oil")
    add(network, "Store", "oil", bus="oil", e_nom=99, e_initial=99)
    add(network, "Link", "engine", bus0="oil", bus1="town", efficiency=0.4, p_nom=10)
    with pytest.raises(NetworkError, match="no storage to attribute"):
        dispatch_of(network)
