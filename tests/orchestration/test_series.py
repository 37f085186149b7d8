"""A scenario's `series`, held against pandas and plain PyPSA."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest

import cyclewise as cw
from cyclewise.api.scenario import plan_of
from orchestration.dispatch.inputs import Inputs, network_of
from orchestration.errors import BAD_INPUT, StudyError
from solver.io.provenance import loading_notes
from solver.quiet import quiet_pypsa
from tests.orchestration.weather_cases import (
    KEYS,
    TABLE,
    by_pandas,
    declare,
    least_cost,
    system,
    weather,
)


def following(network, table=TABLE, **keys):
    series = {"file": table, "year": 2020} | KEYS | keys
    return network_of(plan_of("test", network, None, {"series": series}))


def said(network):
    return "\n".join(f"{note.severity}: {note.text}" for note in loading_notes(network))


def assert_same_series(ours, theirs):
    for component, attribute in (("Load", "p_set"), ("Generator", "p_max_pu")):
        left, right = (n.get_switchable_as_dense(component, attribute) for n in (ours, theirs))
        np.testing.assert_allclose(left, right, atol=1e-9)


def test_each_load_and_plant_takes_the_shape_and_keeps_its_mean():
    network = system()
    assert_same_series(following(network), by_pandas(network, 2020))
    assert_same_series(network, system())


def test_analyse_and_solve_find_plain_pypsas_cost_for_each_year():
    network, series = system(), {"file": TABLE} | KEYS
    result = cw.analyse(network, name="uk", series=series | {"years": "all"})
    costs = result.table("scenarios").set_index("scenario")["total_cost"].to_dict()
    plain = {f"uk_{year}": least_cost(by_pandas(network, year)) for year in (2019, 2020, 2021)}
    assert costs == pytest.approx(plain)
    solved = cw.solve(network, series=series | {"year": 2019})
    assert solved.objective == pytest.approx(plain["uk_2019"])

    with pytest.raises(cw.InputError, match="came solved, and series would change it"):
        cw.analyse(solved, series=series | {"year": 2021})
    again = cw.analyse(solved, objective="cost", series=series | {"year": 2021})
    wanted = least_cost(by_pandas(by_pandas(network, 2019), 2021))
    assert again.table("scenarios")["total_cost"][0] == pytest.approx(wanted)
    with pytest.raises(cw.InputError, match="name one year"):
        cw.solve(network, series=series | {"years": range(2019, 2021)})


def test_availability_is_held_at_one_and_still_keeps_its_mean():
    years = [following(system(wind=0.8), year=year) for year in (2019, 2020, 2021)]
    hill = pd.concat(each.generators_t.p_max_pu["hill"] for each in years)
    assert (hill.max(), hill.mean()) == pytest.approx((1, 0.8))
    wind = pd.concat([TABLE.loc["2020-02-28"], TABLE.loc["2020-03-01"]])["wind"]
    factors = (years[1].generators_t.p_max_pu["hill"] / wind.to_numpy())[lambda _: hill[48:96] < 1]
    assert np.ptp(factors) < 1e-9
    assert "would exceed full capacity" in said(years[1])


def test_level_table_takes_the_columns_as_they_are():
    table = TABLE.assign(wind=100 * TABLE["wind"], demand_mw=100 * TABLE["demand_mw"])
    table.columns = ["demand (kW)", "wind %", "solar"]
    keys = {"load": "demand (kW)", "availability": {"hill": "wind %"}, "year": 2019}
    changed = following(system(), table, level="table", **keys)
    days = TABLE["2019-02-28":"2019-03-01"]
    np.testing.assert_allclose(changed.loads_t.p_set["homes"], 0.08 * days["demand_mw"])
    np.testing.assert_allclose(changed.generators_t.p_max_pu["hill"], days["wind"])
    assert "still follow the network's own year: p_max_pu of 'Wind', 'PV'" in said(changed)


def wind_of(network, table=TABLE, **keys):
    changed = following(network, table, level="table", **keys)
    return changed.generators_t.p_max_pu["hill"].to_numpy()


@pytest.mark.parametrize(
    ("year", "dropped", "days"),
    [(2020, [], ["28", "29"]), (2019, [], ["28", "28"]), (2020, ["2020-02-29"], ["28", "28"])],
)
def test_a_network_with_a_leap_day_gets_the_tables_or_the_day_before(year, dropped, days):
    table = TABLE[~TABLE.index.normalize().isin(pd.to_datetime(dropped))]
    network = system(pd.date_range("2028-02-28", periods=72, freq="h"))
    wanted = [TABLE.loc[f"{year}-02-{day}"] for day in days] + [TABLE.loc[f"{year}-03-01"]]
    np.testing.assert_allclose(wind_of(network, table, year=year), pd.concat(wanted)["wind"])


def test_other_step_lengths_are_averaged_or_held():
    halves = weather("2020-01-01", "2020-12-31 23:30", "30min")
    three_hourly = system(pd.date_range("2030-06-01", periods=8, freq="3h"), hours=3)
    wanted = halves.loc["2020-06-01", "wind"].resample("3h").mean()
    np.testing.assert_allclose(wind_of(three_hourly, halves), wanted)
    quarters = system(pd.date_range("2030-06-01", periods=96, freq="15min"), hours=0.25)
    np.testing.assert_allclose(wind_of(quarters), TABLE.loc["2020-06-01", "wind"].repeat(4))


def test_a_network_may_cross_new_year_or_have_no_dates():
    crossing = system(pd.date_range("2029-12-31", periods=48, freq="h"))
    np.testing.assert_allclose(wind_of(crossing), TABLE["wind"]["2020-12-31":"2021-01-01"])
    numbered = system(pd.RangeIndex(48))
    np.testing.assert_allclose(wind_of(numbered), TABLE["wind"]["2020-01-01":"2020-01-02"])
    assert "follow the table from 1 January" in said(following(numbered))


def test_a_table_on_a_local_clock_is_the_same_table(tmp_path):
    year = system(pd.date_range("2030-01-01", periods=8760, freq="h"))
    local = TABLE.tz_localize("UTC").tz_convert("Europe/Berlin")
    local.tz_localize(None).to_csv(file := tmp_path / "local.csv")
    np.testing.assert_allclose(wind_of(year, file, timezone="Europe/Berlin"), wind_of(year))
    np.testing.assert_allclose(wind_of(year, local), wind_of(year))
    with pytest.raises(BAD_INPUT, match="If clocks went back then, set `timezone`"):
        wind_of(year, file)
    # The local year ends an hour before that of UTC.
    short = wind_of(year, local.loc["2019"], year=2019)
    np.testing.assert_allclose(short, np.r_[TABLE["wind"][:8759], TABLE["wind"].iloc[8735]])


def test_sunshine_shows_that_the_network_is_on_another_clock():
    denver = TABLE.tz_localize("Etc/GMT+7")
    assert "'solar' peaks 7.0 hours later" in said(following(system(), denver)).replace(
        "6.9", "7.0"
    )
    told = following(system(), denver, network_timezone="America/Denver")
    assert_same_series(told, following(system()))
    assert "warning" not in said(told)


def test_demand_in_two_units_or_with_zeros_is_told():
    demand = TABLE["demand_mw"]
    in_gw = TABLE.assign(demand_mw=demand.mask(TABLE.index.year == 2021, demand / 1000))
    assert re.search("warning: .* in 2021, and of .* one unit", said(following(system(), in_gw)))
    holed = TABLE.assign(demand_mw=demand.mask(TABLE.index == "2020-03-01 05:00", 0))
    assert "warning: Column 'demand_mw' is zero on 2020-03-01" in said(following(system(), holed))


def test_swapped_wind_and_sun_are_told():
    week = system(pd.date_range("2030-06-01", periods=168, freq="h"))
    swapped = said(following(week, availability={"Wind": "solar", "PV": "wind"}))
    assert "column 'solar' and the network's 'Wind'" in swapped
    assert "column 'wind' and the network's 'PV'" in swapped
    assert "warning" not in said(following(week))


def test_short_gaps_and_repeated_rows_are_mended_and_told():
    hole = pd.Timestamp("2020-02-28 05:00")
    messy = pd.concat([TABLE.drop(hole), TABLE[:3]])
    wanted = TABLE["wind"].mask(TABLE.index == hole).interpolate()["2020-02-28":"2020-02-28"]
    np.testing.assert_allclose(wind_of(system(), messy)[:24], wanted)
    assert re.search("3 repeated rows(?s:.*)Filled by straight", said(following(system(), messy)))


def test_a_built_in_network_is_synthetic_only_where_it_follows_no_table():
    notes = said(following("builtin:uk_2030"))
    assert "Apart from what `series` replaces, the weather and demand of this" in notes
    assert "The weather and hourly demand" not in notes


def test_an_incomplete_year_is_not_in_the_mean():
    changed = following(system(), TABLE[:"2021-02-28"])
    assert_same_series(changed, by_pandas(system(), 2020, TABLE[:"2020"]))
    assert "incomplete in 2021" in said(changed)


def test_must_run_plant_follows_and_other_sectors_do_not():
    network = system()
    with quiet_pypsa():
        network.generators_t.p_min_pu["hill"] = network.generators_t.p_max_pu["hill"]
        network.generators.loc["sea", "p_min_pu"] = 0.3
        network.add("Bus", "heat", carrier="heat")
        network.add("Load", "radiators", bus="heat", p_set=np.arange(48.0))
        network.add("Load", "rooftops", bus="south", p_set=-5)
    changed = following(network)
    least, most = changed.generators_t.p_min_pu, changed.generators_t.p_max_pu
    np.testing.assert_allclose(least["hill"], most["hill"])
    np.testing.assert_allclose(least["sea"], most["sea"].clip(upper=0.3))
    assert list(changed.loads_t.p_set["radiators"]) == list(range(48))
    assert "rooftops" not in changed.loads_t.p_set
    assert "own year: p_set of 'radiators'" in said(changed)


def test_a_region_may_have_a_column_of_its_own():
    changed = following(system(), load={"North": "demand_mw"})
    wanted = by_pandas(system(), 2020).loads_t.p_set["works"]
    np.testing.assert_allclose(changed.loads_t.p_set["works"], wanted)
    assert changed.loads_t.p_set["homes"].equals(system().loads_t.p_set["homes"])


def test_each_period_and_stochastic_scenario_follows():
    wanted = by_pandas(system(), 2020).generators_t.p_max_pu["hill"]
    periods, chances = system(), system()
    with quiet_pypsa():
        periods.investment_periods = [2030, 2040]
        chances.set_scenarios({"low": 0.5, "high": 0.5})
    np.testing.assert_allclose(following(periods).generators_t.p_max_pu["hill"], [*wanted] * 2)
    np.testing.assert_allclose(following(chances).generators_t.p_max_pu["high", "hill"], wanted)


def with_cell(column, value):
    return TABLE.assign(**{column: TABLE[column].mask(TABLE.index == "2019-07-01 03:00", value)})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"availability": {"Wnd": "wind"}}, "no generators of carrier 'Wnd'. Did you mean 'Wind'?"),
        ({"availability": {"Wind": "gusts"}}, "There is no column 'gusts'"),
        ({"availability": {"CCGT": "wind"}}, "mean p_max_pu of 1, which its column cannot reach"),
        ({"load": {"east": "demand_mw"}}, "'east'"),
        ({"load": None, "availability": None}, "say what follows the table"),
        ({"year": 2022}, "for 2022 the network needs 2022-02-28 to 2022-03-01. It has 2019-2021"),
        ({"table": TABLE["2020-01":"2020-02"]}, "needs 2020-02-28 to 2020-03-01. Choose another"),
        ({"year": None}, "holds 2019-2021. Choose under series"),
        ({"year": "2021-2019"}, "'2021-2019' is not a year"),
        ({"years": [2019]}, "either year or years"),
        ({"year": [2019, "2019-2020"]}, "2019 is given twice"),
        ({"network_timezone": "Europe/Paris"}, "its times have no zone"),
        ({"table": with_cell("wind", 54.3)}, "'wind' is 54.3 at 2019-07-01 03:00"),
        ({"table": with_cell("demand_mw", -999)}, "should be 0 or more"),
        ({"table": TABLE.assign(wind=0.0)}, "no value above zero"),
        ({"table": TABLE.assign(wind=TABLE["wind"] * 100), "level": "table"}, "shares of capacity"),
        ({"table": TABLE.drop(TABLE.loc["2020-03-01"].index[2:9])}, "lacks 7 hours of 2020, first"),
        ({"table": pd.concat([TABLE, 1.1 * TABLE[:1]])}, "which has other values"),
    ],
)
def test_bad_series_are_refused(keys, message):
    with pytest.raises(BAD_INPUT, match=re.escape(message)):
        following(system(), **keys)


def test_years_make_a_group_whose_inputs_are_shared_and_hashed(tmp_path):
    project = declare(tmp_path)
    assert project.scenarios_named("UK") == tuple(project.plans) == ("uk_2019", "uk_2020")
    first, second = project.plans.values()
    assert first.inputs_hash == second.inputs_hash
    keys = {plan.solve_key(plan.solving) for plan in (first, second)}
    sent = pickle.dumps(Inputs.of(first))
    edited = declare(tmp_path, with_cell("wind", 0.5)).plans["uk_2019"]
    assert len(keys | {edited.solve_key(edited.solving)}) == 3
    (tmp_path / "weather.csv").unlink()
    assert_same_series(pickle.loads(sent).network(second.variation), by_pandas(system(), 2020))
    with pytest.raises(StudyError, match="'uk' gives this name to its year 2020"):
        _ = declare(tmp_path, scenarios={"uk_2020": {"network": "system.nc"}}).study
