"""Appraisals of `coast_and_town`, whose docstring works them out."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cyclewise as cw
from orchestration.appraisals.declared import Declared
from orchestration.errors import StudyError
from orchestration.study.project import Project
from solver import appraisal
from solver.quiet import quiet_pypsa
from tests.appraisals.cases import BATTERY, CAPITAL, coast_and_town, with_unit
from tests.solver.networks import add
from warehouse.folder import Folder

YEAR = 8760 / 2


def rows(result, columns, mart="appraisals"):
    return result.table(mart)[columns.split()].to_numpy().tolist()


def near(*expected):
    return [pytest.approx(row, abs=1e-4, nan_ok=True) for row in expected]


def notes(result):
    return " ".join(result.table("appraisal_notes")["note"])


@pytest.fixture
def solves(monkeypatch):
    counted, solve = [], appraisal.solve
    monkeypatch.setattr(appraisal, "solve", lambda *given: counted.append(1) or solve(*given))
    return counted


def test_each_site_has_its_changes_margin_and_rank(solves):
    result = cw.appraise(coast_and_town(), add=BATTERY, capital=CAPITAL, co2_value=50)

    changes = "site rank tied_sites cost_change emissions_change_t curtailment_change_mwh margin"
    assert rows(result, changes) == near(
        ["coast", 1, 0, -400, -3.2, -10, 400],
        ["suburb", 2, 1, -100, 5.8, 0, 100],
        ["town", 2, 1, -100, 5.8, 0, 100],
    )
    assert rows(result, "benefit annual_benefit annual_capital_cost benefit_cost_ratio")[
        :2
    ] == near([560, 560 * YEAR, 1000, 0.56 * YEAR], [-190, -190 * YEAR, 1000, -0.19 * YEAR])
    assert len(solves) == 3, "the reference, the coast, and town and suburb as one"
    assert result.findings[0].startswith(
        "project: Build 10 MW for 2 h at coast: it returns 2,452.80"
    )
    assert "stand for 2 hours" in notes(result)


@pytest.mark.parametrize("path", ["auto", "pypsa"])
def test_without_congestion_all_sites_tie(path):
    result = cw.appraise(coast_and_town(line_mw=500.0), add=BATTERY, solver={"path": path})
    assert rows(result, "rank tied_sites is_best cost_change", "appraisal_summaries") == near(
        *[[1, 2, True, -100]] * 3
    )
    assert "at any site" in result.findings[0]


def test_a_site_of_the_same_price_is_solved_anew_if_the_grid_cannot_carry_the_project():
    network = coast_and_town()
    network.lines.loc["short", "s_nom"] = 25.0  # The suburb's own load leaves room for 5 MW.
    result = cw.appraise(network, add=BATTERY | {"at": ["town", "suburb"]})
    assert rows(result, "site cost_change") == near(["town", -100], ["suburb", -50])


def test_scenarios_are_averaged_by_their_weights_beside_their_range():
    years = {"windy": coast_and_town(), "calm": coast_and_town(wind_mw=40.0)}
    result = cw.appraise(
        years,
        add=BATTERY | {"power_mw": [10, 100]},
        weights={"windy": 3, "calm": 1},
        capital=CAPITAL | {"power_cost_per_mw": 799_800},
    )
    columns = "cost_change lowest_cost_change highest_cost_change scenarios_first scenarios_paying"
    # At 100 MW it displaces all 20 MWh of gas, and on the windy coast 4 MWh of coal as well.
    assert rows(result, f"site power_mw is_best {columns}", "appraisal_summaries") == near(
        ["coast", 10, True, -325, -400, -100, 2, 1],
        ["suburb", 10, False, -100, -100, -100, 1, 0],
        ["town", 10, False, -100, -100, -100, 1, 0],
        ["coast", 100, False, -902.5, -1120, -250, 2, 0],
        ["suburb", 100, False, -250, -250, -250, 1, 0],
        ["town", 100, False, -250, -250, -250, 1, 0],
    )
    assert result.findings[0].endswith("1.78 times its cost, and pays in 1 of 2 scenarios.")
    assert set(result.plots) == {
        "site-ranking",
        "benefit-by-size",
        "site-map",
        "benefit-by-scenario",
    }


def test_the_years_of_one_scenario_share_its_weight_and_each_has_its_own_weather():
    weather = Path(__file__).parents[2] / "examples/weather/weather.csv"
    series = {"file": weather, "load": "demand_mw", "availability": {"solar": "sun"}}
    bay, project = weather.parents[1] / "tutorial/bay", BATTERY | {"power_mw": 40, "at": "town"}
    result = cw.appraise(
        {"bay": bay}, add=project, series=series | {"years": "2021-2023"}, weights={"bay": 2}
    )
    one_year = cw.solve(bay, series=series | {"year": 2022})

    assert rows(result, "scenario weight") == near(
        *([f"bay_{y}", 1 / 3] for y in (2021, 2022, 2023))
    )
    costs = rows(result, "cost_change")
    assert len(set(map(tuple, costs))) > 1
    assert costs[1:2] == near(*rows(cw.appraise(one_year, add=project), "cost_change"))


def test_demand_that_goes_unserved_without_the_project_counts_at_the_fallbacks_rates():
    network = with_unit(coast_and_town(gas_mw=15.0), "coast", **BATTERY, name="old")
    result = cw.appraise(network, remove="old", method={"fallback": "gas"})
    columns = "site power_mw hours cost_change emissions_change_t unserved_change_mwh margin"
    assert rows(result, columns) == near(["coast", 10, 2, -400, -3.2, -5, 400])
    assert "cannot be met" in notes(result)


def test_a_reference_that_is_short_is_appraised_too():
    result = cw.appraise(coast_and_town(gas_mw=5.0), add=BATTERY | {"at": "coast"})
    # Coal is the largest plant that emits, and stands in. No price is real.
    columns = "cost_change emissions_change_t unserved_change_mwh margin"
    assert rows(result, columns) == near([-240, -7.2, -8, np.nan])


def test_lost_load_counts_at_the_networks_own_price():
    network = coast_and_town(gas_mw=15.0)
    add(network, "Generator", "shed", bus="town", carrier="load", p_nom=99, marginal_cost=1000)
    result = cw.appraise(network, add=BATTERY | {"at": "coast"})
    columns = "cost_change lost_load_cost_change unserved_change_mwh emissions_change_t"
    assert rows(result, columns) == near([-5150, -5000, -5, -1.2])
    assert "of running cost and lost load" in result.findings[1]
    assert f"It meets {5 * YEAR / 1000} GWh of demand a year" in result.findings[1]


def test_must_run_output_that_only_the_project_absorbed_is_curtailed():
    network = with_unit(coast_and_town(wind_mw=60.0), "coast", **BATTERY, name="old")
    network.generators_t.p_min_pu["wind"] = [1.0, 0.0]
    result = cw.appraise(network, remove="old")
    assert rows(result, "cost_change curtailment_change_mwh") == near([-400, -10])


@pytest.mark.parametrize("is_solved", [False, True])
def test_a_planned_network_keeps_its_capacities_but_not_a_limit_on_free_fuel(is_solved):
    network = coast_and_town()
    network.generators.loc["gas", ["p_nom_extendable", "capital_cost"]] = True, 1000.0
    add(network, "Bus", "pit", carrier="coal")
    add(network, "Store", "pit", bus="pit", e_nom_extendable=True, e_min_pu=-1, e_max_pu=0)
    add(
        network,
        "Link",
        "coal",
        bus0="pit",
        bus1="town",
        p_nom=100,
        marginal_cost=30,
        carrier="coal",
    )
    network.generators.loc["coal", "active"] = False
    keys = {"add": BATTERY | {"at": "town"}, "emission_factors": {"coal": 0.9}}
    result = cw.appraise(cw.solve(network) if is_solved else network, **keys)
    assert rows(result, "cost_change unserved_change_mwh") == near([-100, 0])
    assert "stay as solved" in notes(result)


@pytest.mark.slow
def test_a_network_that_came_solved_with_linearized_commitment_is_solved_so_again():
    network = coast_and_town()
    network.generators.loc["gas", ["committable", "p_min_pu"]] = True, 0.5
    solved = cw.solve(network, solver={"linearized_unit_commitment": True})
    result = cw.appraise(solved, add=BATTERY | {"at": "coast"})
    assert rows(result, "cost_change") == near([-400])  # A whole unit would run at 100 MW.


def test_a_project_follows_its_technologys_rules_and_is_else_cyclic():
    network = coast_and_town()
    network.generators_t.p_max_pu["wind"] = [0.0, 1.0]  # It must charge before it is needed.
    network.loads_t.p_set["town"] = [100.0, 80.0]
    project = {"power_mw": 10, "hours": 2, "at": "coast"}
    cyclic = cw.appraise(network, add=project)
    ruled = cw.appraise(network, add=project, storage={"battery": {"end_empty": True}})
    assert rows(cyclic, "cost_change") == near([-50 * 10 * 0.845])
    assert rows(ruled, "cost_change") == near([0])
    assert "no benefit at all" in ruled.findings[0]


def test_a_carbon_price_is_the_default_value_of_co2():
    result = cw.appraise(coast_and_town(), add=BATTERY | {"at": "coast"}, carbon_price=10)
    assert rows(result, "cost_change benefit") == near([-400, 432])


def test_without_emission_factors_there_is_cost_alone():
    network = coast_and_town()
    del network.generators["co2_emissions"]
    result = cw.appraise(network, add=BATTERY | {"at": "coast"})
    assert rows(result, "emissions_change_t benefit") == near([np.nan, 400])
    with pytest.raises(cw.InputError, match="co2_value: a scenario has no CO2 figures"):
        cw.appraise(network, add=BATTERY, co2_value=50)


def test_a_region_gets_the_project_at_its_largest_load():
    regions = {"coast": "north", "town": "south", "suburb": "south"}
    result = cw.appraise(coast_and_town(), add=BATTERY, regions=regions)
    assert rows(result, "site bus") == [["north", "coast"], ["south", "town"]]


@pytest.mark.parametrize(
    ("keys", "rate", "said"),
    [
        ({"currency": "USD"}, 1.0, "catalogue's for lithium-ion"),
        ({"currency": "CHF", "capital": {"exchange_rates": {"usd": 0.9}}}, 0.9, "prices of 2020"),
        ({"currency": "GBP"}, 0.79, "assumed 0.79 GBP per USD"),
        ({"currency": "CHF"}, np.nan, "exchange_rates: {USD: ...}"),
        ({}, np.nan, "names no currency"),
    ],
)
def test_capital_comes_from_the_catalogue_in_the_studys_currency(keys, rate, said):
    result = cw.appraise(coast_and_town(), add=BATTERY | {"at": "coast"}, **keys)
    recovery = 0.07 / (1 - 1.07**-16)
    expected = rate * recovery * (91_400 * 10 + 265_180 * 16)
    assert rows(result, "annual_capital_cost") == near([expected])
    assert said in notes(result)


@pytest.mark.parametrize("per_kw", [1, 1000])
def test_costs_that_look_like_those_of_a_kw_are_doubted(per_kw):
    capital = {"power_cost_per_mw": 90 * per_kw, "energy_cost_per_mwh": 260 * per_kw}
    result = cw.appraise(coast_and_town(), add=BATTERY | {"at": "coast"}, capital=capital)
    assert notes(result).count("multiply by 1,000") == (2 if per_kw == 1 else 0)


def test_a_project_keeps_its_size_when_its_technology_is_changed():
    network = with_unit(coast_and_town(), "town", 0.5, 1, 1.0, name="old")
    changes = {"battery": {"power_scale": 2, "hours": 0.25, "efficiency": 0.7}}
    result = cw.appraise(network, add=BATTERY | {"at": "coast"}, storage=changes)
    assert rows(result, "cost_change emissions_change_t discharged_mwh") == near([-400, -3.2, 8])


def test_a_project_has_one_efficiency_in_all_scenarios(tmp_path):
    with quiet_pypsa():
        with_unit(coast_and_town(), "town", 1, 1, 1.0).export_to_netcdf(tmp_path / "n.nc")
    (tmp_path / "study.yaml").write_text(
        "scenarios:\n"
        "  a: {network: n.nc, storage: {battery: {efficiency: 0.7}}}\n"
        "  b: {network: n.nc, storage: {battery: {efficiency: 0.9}}}\n"
        "appraisals:\n"
        "  next: {scenarios: [a, b], add: {power_mw: 1, hours: 1}}\n"
    )
    with pytest.raises(StudyError, match="efficiency of 'battery' differs by scenario"):
        Declared.of(Project(tmp_path / "study.yaml", Folder(tmp_path / "out")), "next")


def test_a_loss_on_charging_does_not_cheapen_a_removed_project():
    network = with_unit(coast_and_town(), "coast", 10, 2, 0.8, efficiency_store=0.7)
    result = cw.appraise(network, remove="project", currency="USD")
    expected = 0.07 / (1 - 1.07**-16) * (91_400 * 10 + 265_180 * 16)
    assert rows(result, "annual_capital_cost") == near([expected])


def test_one_entry_does_not_price_two_technologies():
    network = with_unit(coast_and_town(), "coast", 10, 2, 0.8)
    network = with_unit(network, "town", 1, 500, 0.4, name="cavern", carrier="H2")
    result = cw.appraise(network, remove=["project", "cavern"], currency="USD")
    assert result.table("appraisals")["benefit_cost_ratio"].isna().all()
    assert "no one entry prices" in notes(result)


def two_periods():
    network = coast_and_town()
    network.set_investment_periods([2030, 2040])
    return network


def with_heat():
    network = add(coast_and_town(), "Bus", "boiler", carrier="heat")
    return add(network, "Link", "pump", bus0="town", bus1="boiler", p_nom=1, efficiency=3)


@pytest.mark.parametrize(
    ("network", "keys", "message"),
    [
        (coast_and_town, {}, "give either add or remove"),
        (coast_and_town, {"power_mw": 1}, "power_mw is a key of add"),
        (
            coast_and_town,
            {"add": BATTERY | {"at": "twon"}},
            "no region or bus 'twon'. Did you mean",
        ),
        (coast_and_town, {"add": BATTERY | {"hours": 0}}, "add.hours: should be greater than 0"),
        (coast_and_town, {"remove": "coal"}, "no storage 'coal' to remove"),
        (coast_and_town, {"add": {"technology": "x", "power_mw": 1, "hours": 1}}, "its efficiency"),
        (
            coast_and_town,
            {"add": BATTERY | {"technology": "batery"}, "storage": {"battery": {}}},
            "Did you mean 'battery'",
        ),
        (coast_and_town, {"add": BATTERY, "capital": {"catalogue": "zink"}}, "Did you mean 'zinc'"),
        (
            coast_and_town,
            {"add": BATTERY, "capital": {"power_cost_per_mw": 1}},
            "Add energy_cost_per_mwh and lifetime_years",
        ),
        (coast_and_town, {"add": BATTERY, "weights": {"y": 1}}, "no scenario 'y'"),
        (
            coast_and_town,
            {"add": BATTERY | {"power_mw": range(1, 402), "hours": range(1, 252)}},
            "the limit is 100,000",
        ),
        (with_heat, {"add": BATTERY | {"at": "boiler"}}, "'boiler' carries no electricity"),
        (two_periods, {"add": BATTERY}, "several investment periods"),
        (pd.DataFrame, {"add": BATTERY}, "meter data cannot be solved"),
    ],
)
def test_what_cannot_be_appraised_is_refused_before_any_solve(network, keys, message, solves):
    with pytest.raises(cw.InputError, match=message):
        cw.appraise(network(), **keys)
    assert not solves
