"""Several downloads together, and what their blanks and headers may hide."""

import numpy as np
import pandas as pd
import pytest

from metered.terms import units
from metered.terms.fuels import fuel_of
from tests.metered import exports
from tests.metered.exports import csv, days, utc
from tests.metered.meters import as_text, notes, read_study, series, starts
from tests.metered.test_exports import draft, total


def mix(d, **more):
    columns = {"Battery (MW)": d.net, "Gas (MW)": d.gas, "Wind (MW)": d.wind}
    return csv({"time": utc(d.time)} | columns | more)


@pytest.mark.parametrize("rows", [None, 250, 50])
def test_what_was_downloaded_twice_counts_once(tmp_path, rows):
    files = exports.smard()
    files["Erzeugung (1).csv"] = b"".join(files["Erzeugung.csv"].splitlines(True)[:rows])
    text = draft(tmp_path, files)
    dispatch = read_study(text, tmp_path)
    assert (total(dispatch, "charged_mwh"), total(dispatch, "discharged_mwh")) == (7500, 6000)
    assert dispatch["generators"].height == 3
    assert "capacity: 9500," in text


def test_files_of_the_same_times_with_other_readings_are_added_up(tmp_path):
    d = days()
    text = draft(tmp_path, {"a.csv": mix(d), "b.csv": mix(d.assign(net=d.net * 2, gas=d.gas + 7))})
    assert "is added to it" in text
    assert total(read_study(text, tmp_path), "charged_mwh") == 3 * 7500


def test_a_later_file_with_other_columns_is_not_dropped(tmp_path):
    files = {"a.csv": mix(days()), "b.csv": mix(days(first="2024-06-17"), Frequency=50)}
    assert total(read_study(draft(tmp_path, files), tmp_path), "charged_mwh") == 2 * 7500


def test_all_files_are_read_for_one_area(tmp_path):
    def areas(first, **sizes):
        d = days(first=first)
        parts = [
            pd.DataFrame({"time": utc(d.time), "Area": a, "Battery": d.net * size, "Gas": d.gas})
            for a, size in sizes.items()
        ]
        return csv(pd.concat(parts))

    files = {"a.csv": areas("2024-06-14", N=0, S=1), "b.csv": areas("2024-06-17", N=3, S=1)}
    assert total(read_study(draft(tmp_path, files), tmp_path), "charged_mwh") == 2 * 7500


def test_a_link_that_opens_in_a_later_file_costs_none_of_the_earlier(tmp_path):
    def month(first, **more):
        d = days(30, first=first)
        fuels = {"CCGT": d.gas, "PS": d.net} | more
        return csv(exports.long({"StartTime": utc(d.time)}, fuels, "FuelType", "Generation"))

    link = [0] * 60 + [700] * 84
    files = {"a.csv": month("2024-06-14"), "b.csv": month("2024-06-17", INTVKL=link)}
    dispatch = read_study(draft(tmp_path, files), tmp_path)
    assert series(dispatch, "output_mwh", 1) == [0] * 204 + [350] * 84


def test_a_plant_that_closes_is_zero_from_then_on(tmp_path):
    nuclear = [900] * 12 + [0] * 30 + [np.nan] * 30
    text = draft(tmp_path, {"a.csv": mix(days(), **{"Nuclear (MW)": nuclear})})
    assert series(read_study(text, tmp_path), "output_mwh", 2) == [900] * 12 + [0] * 60


def test_solar_that_is_first_reported_at_midnight_was_not_zero_before(tmp_path):
    d = days(15)
    text = draft(tmp_path, {"a.csv": mix(d, **{"Solar (MW)": d.solar.mask(d.index < 96)})})
    assert "lack of 'Solar (MW)'" in notes(read_study(text, tmp_path), "warning")


def test_outages_of_a_fuel_with_high_peaks_are_gaps(tmp_path):
    d = days()
    gas = d.gas.mask(d.index == 70, 40_000).mask(d.index % 24 // 4 == 1)
    assert (
        min(
            series(
                read_study(draft(tmp_path, {"a.csv": mix(d.assign(gas=gas))}), tmp_path),
                "output_mwh",
            )
        )
        > 0
    )


def test_in_a_single_day_each_direction_is_blank_around_its_run(tmp_path):
    d = days()[:24]
    flows = {
        "Battery charge": d.taken.mask(d.taken == 0),
        "Battery discharge": d.given.mask(d.given == 0),
    }
    text = draft(tmp_path, {"a.csv": csv({"time": utc(d.time), "Gas": d.gas} | flows)})
    assert total(read_study(text, tmp_path), "charged_mwh") == 2500


def test_times_along_the_columns_may_run_backwards(tmp_path):
    ends = [f"{hour % 24}:00" for hour in range(1, 25)]
    rows = [["Date", "Fuel", *ends[::-1]]]
    for day, d in exports.each_day(days()):
        rows += [[day, "Gas", *d.gas[::-1]], [day, "Battery", *d.net[::-1]]]
    dispatch = read_study(draft(tmp_path, {"a.csv": as_text(rows)}), tmp_path)
    assert starts(dispatch)[0] == "2024-06-14 00:00"
    assert series(dispatch, "output_mwh") == list(days().gas)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *(("Battery (kWh/h)", "kW"), ("Battery [kWh/15min]", "kWh"), ("BatteryKW", "kW")),
        *(("Battery, kilowatts", "kW"), ("Megawatt-hours", "MWh"), ("watt_hours", "Wh")),
        *(("Battery (K W)", "kW"), ("battery_k_wh", "kWh"), ("Gas (MW·h)", "MWh")),
        *(("chargedkWh", "kWh"), ("PricePerMWh", None), ("EUR/MWh/h", None), ("g/kWh", None)),
    ],
)
def test_other_spellings_of_units(name, unit):
    assert units.mentioned(name) == unit


def test_the_fuels_of_new_york_and_pjm():
    names = ("Dual Fuel", "Other Fossil Fuels", "multiple_fuels", "GasMW")
    assert [fuel_of(name).carrier for name in names] == ["Gas", "Other", "Other", "Gas"]
