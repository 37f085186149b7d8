"""A draft proves a site's unit and a battery's sign from the data, or asks."""

import json

import pandas as pd
import pytest

from tests.metered import exports
from tests.metered.drafts import drafted, energies, mix, run
from tests.metered.exports import csv, days, utc
from tests.metered.meters import read_study, series
from tests.metered.test_site import home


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


def test_a_log_of_a_sonnen_battery_is_a_site(tmp_path):
    h = home()
    log = {"Timestamp": h.time, "Production_W": h.solar, "Consumption_W": h.load}
    log |= {"GridFeedIn_W": -h.net, "Pac_total_W": h.given - h.taken}
    dispatch = run(tmp_path, {"log.json": pd.DataFrame(log).to_json(orient="records")})
    assert energies(dispatch) == (0.030, 0.024)
    assert series(dispatch, "net_mwh") == pytest.approx(list(h.net / 4e6))


def test_the_losses_of_many_cycles_prove_the_sign(tmp_path):
    d = pd.concat([days(first=f"2024-06-{day}") for day in (14, 17, 20)])
    assert energies(run(tmp_path, {"a.csv": mix(d.assign(net=-d.net))})) == (22_500, 18_000)
