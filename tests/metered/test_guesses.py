"""Every guess of a draft is proved by the data, or put to the user as one question."""

import json

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

from cyclewise.cli import cyclewise
from metered import api
from metered.errors import MeterError
from metered.mapping import Metered
from tests.metered import exports
from tests.metered.exports import clock, csv, days, utc
from tests.metered.meters import notes, read_study, series, starts
from tests.metered.test_exports import total
from tests.metered.test_site import home


def drafted(folder, files, **options):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return api.draft([folder / name for name in files], folder, api.Options(**options))


def run(folder, files, **options):
    made = drafted(folder, files, **options)
    assert made.to_do == []
    return read_study(made.text, folder)


def energies(dispatch):
    return pytest.approx((total(dispatch, "charged_mwh"), total(dispatch, "discharged_mwh")))


def margin(dispatch):
    return total(dispatch, "earned") - total(dispatch, "paid")


def mix(d, time=None, **more):
    columns = {"Gas (MW)": d.gas, "Solar (MW)": d.solar, "Battery (MW)": d.net}
    return csv((time or {"Time (UTC)": utc(d.time)}) | columns | more)


def price(d):
    """7,500 MWh at 20 and 6,000 at 120 give a margin of 570,000. An hour's slip would show."""
    return 60 - 40 * (d.taken > 0) + 60 * (d.given > 0)


@pytest.mark.parametrize("marks", ["", "      time_marks: end\n"])
def test_ranges_with_the_skipped_hour_as_a_blank_row(tmp_path, marks):
    d = days(60, "Europe/Berlin", "2024-03-30")
    rows = exports.entsoe("2024-03-30")["generation.csv"].splitlines(keepends=True)
    rows.insert(27, "BZN|XX,31.03.2024 02:00 - 31.03.2024 03:00 (CET/CEST),,,,,,\n")
    files = {"a.csv": "".join(rows), "b.csv": csv({"UTC": utc(d.time), "Price": price(d)})}
    dispatch = read_study(drafted(tmp_path, files).text + marks, tmp_path)
    assert (starts(dispatch)[0], margin(dispatch)) == ("2024-03-29 23:00", 570_000)


@pytest.mark.parametrize("zone", [None, "America/Chicago"])
@pytest.mark.parametrize("absent", ["02:00", "03:00"])
def test_the_hour_that_spring_skips_is_not_made_up(tmp_path, zone, absent):
    d = days(60, "America/Chicago", "2021-03-13")
    ends = clock(d.end, "%m/%d/%Y %H:%M")
    if absent == "03:00":
        ends = ends.replace("03/14/2021 03:00", "03/14/2021 02:00")
    dispatch = run(tmp_path, {"a.csv": mix(d, {"Hour Ending": ends})}, timezone=zone)
    assert (dispatch["steps"]["hours"].to_list(), energies(dispatch)) == ([1] * 71, (7500, 6000))
    assert ("Set `timezone`" in notes(dispatch, "warning")) == (zone is None)


def test_an_hour_that_comes_twice_asks_for_the_zone(tmp_path):
    d = days(60, "Europe/Berlin", "2024-10-26")
    files = {"a.csv": mix(d, {"Time": clock(d.time)})}
    (question,) = drafted(tmp_path, files).to_do
    assert "'Europe/Berlin'. Or run init again with --timezone" in question
    assert len(starts(run(tmp_path, files, timezone="europe/berlin"))) == 73


@pytest.mark.parametrize(
    ("first", "start"),
    [
        ("2024-06-14", "2024-06-14 07:00"),
        ("2024-03-13", "2024-03-13 07:00"),
        ("2021-03-13", "2021-03-13 08:00"),
    ],
)
def test_spoken_hours_in_a_zone_that_each_row_names(tmp_path, first, start):
    d = days(60, "America/Los_Angeles", first)
    ends = clock(d.end, "%-m/%-d/%Y %-I %p %Z").str.replace("AM", "a.m.").str.replace("PM", "p.m.")
    columns = {"Natural gas Generation (MWh)": d.gas, "Battery storage Generation (MWh)": d.net}
    dispatch = run(tmp_path, {"a.csv": csv({"Timestamp (Hour Ending)": ends} | columns)})
    assert starts(dispatch) == list(utc(d.time, "%F %H:%M"))
    assert (starts(dispatch)[0], energies(dispatch)) == (start, (7500, 6000))


@pytest.mark.parametrize(
    ("encoding", "title", "names", "scale"),
    [
        ("cp932", "単位[MW平均]", ("火力(LNG)", "太陽光発電実績", "揚水"), 1),
        ("cp932", "単位[万kW]", ("火力(石炭)", "太陽光発電実績", "蓄電池"), 10),
        ("gb18030", "MW", ("燃气", "光伏", "抽水蓄能"), 1),
    ],
)
def test_an_encoding_is_proved_by_names_that_make_sense(tmp_path, encoding, title, names, scale):
    d = days(30)
    columns = dict(zip(names, (d.gas / scale, d.solar / scale, d.net / scale), strict=True))
    table = csv({"DATE": clock(d.time, "%Y/%m/%d"), "TIME": clock(d.time, "%H:%M")} | columns)
    dispatch = run(tmp_path, {"a.csv": f"{title},,,,\n{table}".encode(encoding)})
    assert dispatch["generators"]["generator"].to_list() == list(names[:2])
    assert energies(dispatch) == (7500, 6000)


def test_an_encoding_that_nothing_proves_is_asked_for(tmp_path):
    files = {"a.csv": mix(days(), Частота=50).encode("cp1251")}
    (question,) = drafted(tmp_path, files).to_do
    assert "--encoding" in question
    assert "'Частота'" in "".join(drafted(tmp_path, files, encoding="cp1251").account)


def site(*names):
    h = home()
    flows = h.solar, h.net, h.given - h.taken, h.load
    return {"time": h.time + "Z"} | dict(zip(names, flows, strict=True))


def with_intensity(files):
    d = days()
    return files | {"co2.csv": csv({"time": utc(d.time), "gCO2/kWh": exports.intensity(d)})}


def net_kg(dispatch):
    return pytest.approx(dispatch["frontier_points"].filter(kind="metered")["emissions_t"][0] * 1e3)


def test_a_roof_is_not_the_grid(tmp_path):
    files = {"a.csv": csv(site("PV (W)", "Grid (W)", "Battery (W)", "Consumption (W)"))}
    dispatch = run(tmp_path, files)
    assert energies(dispatch) == (0.030, 0.024)
    assert dispatch["dispatches"]["cost_only", "has_costs"].row(0) == (True, False)


def test_of_all_units_only_watts_suit_this_home(tmp_path):
    files = {"a.csv": csv(site("pv_power", "grid_power", "battery_power", "house_power"))}
    dispatch = run(tmp_path, with_intensity(files))
    assert (energies(dispatch), net_kg(dispatch)) == ((0.030, 0.024), -3)


@pytest.mark.parametrize(
    "names", [("pv", "grid", "battery", "house"), ("pv_power", "grid_power", "ess_power", "load")]
)
def test_a_unit_that_size_does_not_settle_is_asked_for(tmp_path, names):
    files = with_intensity({"a.csv": csv(site(*names))})
    made = drafted(tmp_path, files)
    (question,) = made.to_do
    assert question.startswith("unit: FILL_IN")
    assert question.endswith("--unit")
    assert net_kg(read_study(made.text.replace("unit: FILL_IN", "unit: W"), tmp_path)) == -3
    assert net_kg(run(tmp_path, files, unit="w")) == -3


def test_nested_json_with_its_unit_above_the_readings(tmp_path):
    readings = [
        {"at": at, "flows": {"pv": pv, "battery": {"power": out}, "grid": grid, "house": house}}
        for at, pv, grid, out, house in zip(*site(*"abcd").values(), strict=True)
    ]
    files = with_intensity({"a.json": json.dumps({"unit": "W", "readings": readings})})
    dispatch = run(tmp_path, files)
    assert (energies(dispatch), net_kg(dispatch)) == ((0.030, 0.024), -3)


def test_the_losses_of_many_cycles_prove_the_sign(tmp_path):
    d = pd.concat([days(first=f"2024-06-{day}") for day in (14, 17, 20)])
    assert energies(run(tmp_path, {"a.csv": mix(d.assign(net=-d.net))})) == (22_500, 18_000)


def test_of_two_providers_the_one_with_prices_is_read(tmp_path):
    d = days()
    providers = [
        pd.DataFrame({"StartTime": utc(d.time), "DataProvider": name, "Price": price(d) * size})
        for name, size in (("N2EXMIDP", 0), ("APXMIDP", 1))
    ]
    index = csv(pd.concat(providers).assign(Volume=lambda table: table.Price * 9))
    dispatch = run(tmp_path, {"index.csv": index, "mix.csv": mix(d)})
    assert margin(dispatch) == 570_000
    assert "Volume" not in notes(dispatch, "warning")


def test_a_file_of_which_nothing_is_recognised_is_asked_about(tmp_path):
    d = days()
    files = {"market.csv": csv({"UTC": utc(d.time), "DE-LU": price(d)}), "mix.csv": mix(d)}
    made = drafted(tmp_path, files)
    (question,) = made.to_do
    assert "DE-LU, if that column of market.csv is a price" in question
    answered = made.text.replace("price: FILL_IN", "price: DE-LU")
    assert margin(read_study(answered, tmp_path)) == 570_000


def test_consecutive_files_of_two_areas_are_two_scenarios(tmp_path):
    files = {
        "n.csv": mix(days(), Area="North"),
        "s.csv": mix(days(first="2024-06-17"), Area="South"),
    }
    scenarios = yaml.safe_load(drafted(tmp_path, files).text)["scenarios"]
    blocks = {name: scenario["metered"] for name, scenario in scenarios.items()}
    assert {name: block["file"] for name, block in blocks.items()} == {
        "North": "n.csv",
        "South": "s.csv",
    }
    stacked = Metered.model_validate(blocks["North"] | {"file": list(files)})
    assert "differs: 'North', 'South'" in notes(api.read_meters(stacked, tmp_path), "warning")


@pytest.mark.parametrize("first", ["2024-06-14", "2024-06-17"])
def test_two_areas_in_one_table_are_asked_about(tmp_path, first):
    south = days(first=first).assign(net=lambda d: d.net * 2)
    files = {"a.csv": mix(days(), Area="North") + mix(south, Area="South").partition("\n")[2]}
    made = drafted(tmp_path, files)
    (question,) = made.to_do
    assert "one of 'North', 'South'" in question
    answered = read_study(made.text.replace("Area: FILL_IN", "Area: South"), tmp_path)
    assert energies(answered) == (15_000, 12_000)
    assert energies(run(tmp_path, files, where={"area": "South"})) == (15_000, 12_000)


def test_placeholder_costs_give_no_money(tmp_path):
    dispatch = run(tmp_path, {"a.csv": mix(days())})
    assert not dispatch["dispatches"]["has_costs"].item()
    assert series(dispatch, "cost_per_mwh") == [47]


def test_a_draft_without_the_key_keeps_its_cost_columns_and_warns(tmp_path):
    text = drafted(tmp_path, {"a.csv": mix(days())}).text
    dispatch = read_study(text.replace("placeholder_costs: true", ""), tmp_path)
    assert dispatch["dispatches"]["has_costs"].item()
    assert "are as drafted: placeholders" in notes(dispatch, "warning")


@pytest.mark.parametrize(
    ("columns", "zone", "currency"),
    [
        (["Price (SEK/MWh)"], "UTC", "SEK"),
        (["SpotPriceDKK", "SpotPriceEUR"], "UTC", "DKK"),
        (["Price ($/MWh)"], "Europe/Berlin", "USD"),
        (["Price"], "Australia/Sydney", "AUD"),
        (["Price", "Revenue (€)"], "UTC", "EUR"),
        (["Price"], "Europe/London", "GBP"),
    ],
)
def test_money_is_in_the_currency_of_the_data(tmp_path, columns, zone, currency):
    d = days()
    made = drafted(tmp_path, {"a.csv": mix(d, **dict.fromkeys(columns, price(d)))}, timezone=zone)
    assert yaml.safe_load(made.text)["currency"] == currency
    assert margin(read_study(made.text, tmp_path)) == pytest.approx(570_000)


def test_a_log_of_a_sonnen_battery_is_a_site(tmp_path):
    h = home()
    log = {"Timestamp": h.time, "Production_W": h.solar, "Consumption_W": h.load}
    log |= {"GridFeedIn_W": -h.net, "Pac_total_W": h.given - h.taken}
    dispatch = run(tmp_path, {"log.json": pd.DataFrame(log).to_json(orient="records")})
    assert energies(dispatch) == (0.030, 0.024)
    assert series(dispatch, "net_mwh") == pytest.approx(list(h.net / 4e6))


def test_init_accounts_for_every_file_and_column(tmp_path, monkeypatch):
    d = days()
    monkeypatch.chdir(tmp_path)
    (data := tmp_path / "data").mkdir()
    more = {"Demand (MW)": d.gas, "Widget": d.wind, "Status": "ok", "Coal (MW)": 0}
    (data / "mix.csv").write_text(mix(d, {"Time": clock(d.time)}, **more))
    (data / "weather.csv").write_text(csv({"Time": clock(d.time), "Temperature": d.wind}))
    (data / "notes.pdf").touch()
    result = CliRunner().invoke(cyclewise, ["init", "data", "--timezone", "UTC"])
    assert result.stdout.splitlines() == [
        "data/mix.csv: 72 rows of 1 hour, 2024-06-14 00:00 to 2024-06-16 23:00; in MW",
        "  time: 'Time'",
        "  fuel mix: 'Gas (MW)', 'Solar (MW)'",
        "  battery: power: 'Battery (MW)'",
        "  left out, as not supply: 'Demand (MW)'",
        "  left out, as not recognised: 'Widget'",
        "  left out, as always zero or blank: 'Coal (MW)'",
        "  left out, as they hold text or nothing: 'Status'",
        "data/weather.csv: NOT USED, as nothing in it is needed; 72 rows of 1 hour, "
        "2024-06-14 00:00 to 2024-06-16 23:00",
        "  time: 'Time'",
        "  left out, as not supply: 'Temperature'",
        "Not read: 'data/notes.pdf'. To have one read, name it.",
        "Wrote study.yaml. Check it, then: cyclewise run study.yaml",
    ]
    assert "timezone: UTC\n" in (tmp_path / "study.yaml").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timezone": "Europe/Londn"}, "--timezone: .* Did you mean 'Europe/London'"),
        ({"unit": "hp"}, "--unit: 'hp' is not W"),
        ({"encoding": "klingon"}, "--encoding: 'klingon' is no encoding"),
        ({"where": {"Area": "North"}}, "--where: no file has a column 'Area'"),
    ],
)
def test_a_wrong_option_is_named(tmp_path, options, message):
    with pytest.raises(MeterError, match=message):
        drafted(tmp_path, {"a.csv": mix(days())}, **options)


@pytest.mark.parametrize(
    "day",
    [
        "14/06/2024",
        "6/14/24",
        "14.6.2024",
        "2024/06/14",
        "20240614",
        "June 14th, 2024",
        "2024-06-14 00:00:00",
    ],
)
def test_a_day_in_any_spelling(day):
    block = {"file": "a.csv", "storage": {"store": {"power": "store"}}, "first_day": day}
    assert Metered.model_validate(block).first_day.isoformat() == "2024-06-14"


@pytest.mark.parametrize(
    ("day", "message"),
    [
        ("01/02/2024", "could be 2024-01-02 or 2024-02-01"),
        ("June 2024", "not a day"),
        ("2024-13-01", "not a day"),
        ("2024-06-14 12:00", "not a day"),
    ],
)
def test_a_day_in_doubt_is_refused(day, message):
    with pytest.raises(ValueError, match=message):
        Metered.model_validate({"file": "a", "storage": {"s": {"power": "s"}}, "last_day": day})


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_days_that_follow_each_other_prove_their_order(tmp_path, pattern):
    def files(first):
        return {"a.csv": mix(d := days(first=first), {"Time": clock(d.time, pattern)})}

    assert starts(run(tmp_path, files("2024-06-03")))[-1] == "2024-06-05 23:00"
    assert drafted(tmp_path, files("2024-01-03")).to_do[0].startswith("date_order: FILL_IN")


@pytest.mark.parametrize("mark", [",", "."])
def test_whole_hundreds_prove_a_thousands_mark(tmp_path, mark):
    d = days(15)
    flows = {"Solar (MW)": d.solar, "Gas (MW)": d.gas, "Battery (MW)": d.net * 4}
    written = {name: mw.map("{:,.0f}".format).str.replace(",", mark) for name, mw in flows.items()}
    table = csv({"time": utc(d.time)} | written, sep=";")
    assert energies(run(tmp_path, {"a.csv": table})) == (30_000, 24_000)
