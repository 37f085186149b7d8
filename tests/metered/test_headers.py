"""What a header says of units and zones is used, and a study may not contradict it."""

from pathlib import Path

import pandas as pd
import pytest

from metered.api import draft_study, read_meters
from metered.errors import MeterError
from metered.files import cells
from metered.mapping import Metered
from metered.terms import units
from tests.metered.meters import as_text, hourly, notes, read, series, starts, timed

SIGNAL = {"column": "s", "kind": "marginal"}


def with_column(name, values):
    return [[*row, value] for row, value in zip(timed(hourly(2)), [name, *values], strict=True)]


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *(("Battery (W)", "W"), ("pv_w", "W"), ("Import [Wh]", "Wh"), ("Wind W (MW)", "MW")),
        *(("Price EUR/MWh", None), ("g per kWh", None), ("W Europe", None), ("Sun W/m2", None)),
    ],
)
def test_units_of_power_and_energy(name, unit):
    assert units.mentioned(name) == unit


@pytest.mark.parametrize(
    ("name", "t_per_mwh"),
    [
        *(("s gCO₂eq/kWh", 0.5), ("s (kg/MWh)", 0.5), ("s_lbs_per_mwh", 0.226796185)),
        ("s kgCO2e/MWh", 0.5),
    ],
)
def test_an_intensity_is_converted_by_its_header(tmp_path, name, t_per_mwh):
    table = with_column(name, [500, 500])
    dispatch = read(tmp_path, table, gas={"emission_factor": name})
    assert series(dispatch, "emissions_t_per_mwh") == pytest.approx([t_per_mwh] * 2)
    dispatch = read(tmp_path, signal=SIGNAL | {"column": name})
    assert series(dispatch, "intensity_t_per_mwh") == pytest.approx([t_per_mwh] * 2)


def test_a_tariff_in_pence(tmp_path):
    dispatch = read(tmp_path, with_column("p/kWh", [10, 30]), price="p/kWh", price_per="kWh")
    assert (series(dispatch, "paid"), series(dispatch, "earned")) == ([1000, 0], [0, 2400])


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("s (W)", {"store": {"power": "s (W)"}}, "is marked W, but the study says MW"),
        ("s (W)", {"store": {"power": "s (W)", "unit": "kW"}}, "the study says kW"),
        ("s g/kWh", {"signal": SIGNAL | {"column": "s g/kWh", "unit": "lbs/MWh"}}, "says lb/MWh"),
        ("s", {"signal": SIGNAL}, "has no unit"),
        ("s", {"signal": SIGNAL | {"unit": "t/MWh"}}, "which no grid reaches"),
    ],
)
def test_a_contradicted_or_missing_unit_is_refused(tmp_path, name, keys, message):
    with pytest.raises(MeterError, match=message):
        read(tmp_path, with_column(name, [-500, 400]), **keys)


def test_cells_in_two_units_are_refused(tmp_path):
    with pytest.raises(MeterError, match=r"row 3.*'800 kW' has another unit"):
        read(tmp_path, with_column("s", ["-1 MW", "800 kW"]), store={"power": "s"})


@pytest.mark.parametrize(
    ("name", "zone", "first"),
    [
        ("Time (UTC)", None, "12:00"),
        ("MTU (CET/CEST)", None, "10:00"),
        ("MTU (CET/CEST)", "Europe/Paris", "10:00"),
        ("Date (GMT+1)", None, "11:00"),
        ("Date (GMT+2)", "Europe/Berlin", "10:00"),
    ],
)
def test_a_header_s_zone_is_used(tmp_path, name, zone, first):
    table = as_text(timed(hourly(2, "2024-07-01T12:00"))).replace("time", name)
    assert starts(read(tmp_path, table, time=name, timezone=zone), "%H:%M")[0] == first
    with pytest.raises(MeterError, match=r"is marked as .* the study says America/Los_Angeles"):
        read(tmp_path, time=name, timezone="America/Los_Angeles")


LONG = """\
time,area,name,value,unit
2024-01-01 00:00,north,store,-10,MW
2024-01-01 00:00,south,store,-99,MW
2024-01-01 00:00,north,gas,100000,kW
2024-01-01 01:00,north,gas,120000,kW
2024-01-01 01:00,north,Store,8,MW
"""
LONG_KEYS = {"names_from": "name", "values_from": "value", "where": {"area": "North"}, "unit": None}


@pytest.mark.parametrize("large_text", [0, 10**6], ids=["by polars", "by Python"])
def test_a_long_table_is_filtered_and_its_faults_are_placed(tmp_path, monkeypatch, large_text):
    monkeypatch.setattr(cells, "_LARGE_TEXT", large_text)
    dispatch = read(tmp_path, "Title\n\n" + LONG, **LONG_KEYS)
    assert (series(dispatch, "charged_mwh"), series(dispatch, "output_mwh")) == (
        [10, 0],
        [100, 120],
    )
    for text, keys, message in [
        (LONG.replace("120000", "much"), {}, "row 5, column 'gas': 'much' is not a number"),
        (LONG.replace("120000", "120,5"), {}, "row 5.*lies beyond the last named column"),
        (LONG.replace("120000,kW", "120,MW"), {}, "'gas' is in both kW and MW"),
        (LONG, {"where": {}}, "choose one with `where`"),
        (LONG, {"where": {"area": "nort"}}, "Did you mean 'north'"),
    ]:
        with pytest.raises(MeterError, match=message):
            read(tmp_path, text, **(LONG_KEYS | keys))


def test_a_log_holds_its_values_and_can_be_averaged(tmp_path):
    rows = [["00:00", -12, 100], ["00:30", 6, ""], ["00:50", 0, ""], ["05:00", 0, 200]]
    table = [["time", "store", "gas"], *([f"2024-01-01 {t}", *rest] for t, *rest in rows)]
    with pytest.raises(MeterError, match="`hold: true`"):
        read(tmp_path, table)
    dispatch = read(tmp_path, hold=True, average_to="1 hour")
    assert series(dispatch, "charged_mwh")[:2] == pytest.approx([6, 0])
    assert series(dispatch, "discharged_mwh")[:2] == pytest.approx([2, 0])
    assert series(dispatch, "output_mwh")[:5] == pytest.approx([100] * 5)


def test_a_column_of_longer_steps_keeps_its_energy(tmp_path):
    table = timed(hourly(30))
    for row, cells_of_row in enumerate(table[1:]):
        cells_of_row[2] = "" if row % 2 else 200 + row % 4
    dispatch = read(tmp_path, table, unit="MWh")
    assert series(dispatch, "output_mwh")[:4] == [100, 100, 101, 101]
    assert "every 2 hours" in notes(dispatch)


def test_a_data_frame_keeps_the_zone_of_its_index(tmp_path):
    index = pd.date_range("2024-07-01", periods=2, freq="h", tz="Europe/Berlin")
    frames = {"meters": pd.DataFrame({"battery": [-10, 8], "gas": [90.5, 80]}, index)}
    mapping = Metered(
        file="meters",
        unit="MW",
        storage={"battery": {"power": "battery"}},
        signal={"value": 200, "unit": "g/kWh", "kind": "average"},
    )
    dispatch = read_meters(mapping, tmp_path, frames)
    assert starts(dispatch) == ["2024-06-30 22:00", "2024-06-30 23:00"]
    assert series(dispatch, "intensity_t_per_mwh") == pytest.approx([0.2, 0.2])
    assert "timezone: Europe/Berlin" in draft_study([Path("meters")], tmp_path, frames)
