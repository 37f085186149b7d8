"""A site: its tariffs, a day worked by hand, and the exports of inverter portals."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from metered.api import read_meters
from metered.mapping import Metered
from tests.metered.exports import clock, csv, days
from tests.metered.meters import SITE, SITE_DAY, hourly, notes, read, read_study, series
from tests.metered.test_exports import draft, total


def site_day(folder, **site):
    (folder / "m.csv").write_text(SITE_DAY)
    return read_meters(Metered.model_validate(SITE | {"site": SITE["site"] | site}), folder)


@pytest.mark.parametrize(
    "meters",
    [
        {},
        {"grid": ()},
        {"load": ()},
        {"solar": (), "load": ()},
        {"grid": "out", "positive": "export"},
    ],
    ids=str,
)
def test_a_day_by_hand_from_any_meters_that_tell_it(tmp_path, meters):
    dispatch = site_day(tmp_path, **meters)
    # Night: 2 kWh at 0.10. Noon: 3 of surplus at 0.05, and 1 imported at 0.30.
    assert series(dispatch, "paid") == pytest.approx([0.2, 0, 0.45, 0])
    # Morning: 1 to the load at 0.30. Evening: 3 to the load at 0.30, and 1 exported at 0.05.
    assert series(dispatch, "earned") == pytest.approx([0, 0.3, 0, 0.95])
    assert "balance" not in notes(dispatch, "warning")


def test_meters_that_do_not_balance_are_warned_of(tmp_path):
    assert "do not balance" in notes(site_day(tmp_path, positive="export"), "warning")


def test_a_tariff_may_be_a_column_in_pence(tmp_path):
    dispatch = site_day(tmp_path, import_tariff="rate (p/kWh)")
    assert series(dispatch, "import_price") == pytest.approx([100, 300, 300, 300])


def test_pence_taken_for_pounds_are_warned_of(tmp_path):
    assert "divide it by 100" in notes(site_day(tmp_path, import_tariff=28), "warning")


@pytest.mark.parametrize(
    ("tariff", "first", "prices"),
    [
        # Times are UTC, and London is an hour ahead in summer.
        ({"00:30-02:00": 1, "otherwise": 3}, "2024-01-05", [2, 1, 3]),
        ({"00:30-02:00": 1, "otherwise": 3}, "2024-07-05", [1, 3, 3]),
        ({"11pm-1am": 1, "1am to 11pm": 3}, "2024-01-05", [1, 3, 3]),
        ({"otherwise": 3, "weekends": 1}, "2024-01-05T23", [3, 1, 1]),
        ({"Nov-Jan Mon-Fri 23:00-24:00": 1, "Feb": 2, "otherwise": 3}, "2024-01-31T22", [3, 1, 2]),
    ],
)
def test_a_tariff_follows_the_local_clock_and_calendar(tmp_path, tariff, first, prices):
    times = [f"{time}Z" for time in hourly(3, first)]
    rows = [["time", "store", "house"], *zip(times, [-1, 0, 1], [5] * 3, strict=True)]
    site = {"load": "house", "import_tariff": tariff, "export_tariff": 0}
    keys = {"resources": {}, "timezone": "Europe/London", "price_per": "MWh"}
    assert series(read(tmp_path, rows, site=site, **keys), "import_price") == prices


@pytest.mark.parametrize(
    ("site", "message"),
    [
        ({"import_tariff": {"00:00-07:00": 0.1}}, "no price holds at 07:00 on a Monday"),
        ({"import_tariff": {"night": 0.1}}, "'night' is no range of times"),
        ({"import_tariff": {"7-25": 0.1, "otherwise": 1}}, "no range of times"),
        ({"import_tariff": {"0-24": 0.3, "1-5": 0.1}}, "Put it first"),
        ({"import_tariff": {"otherwise": "9p"}}, "must be a number"),
        ({"export_tariff": None}, "which is 0 if unpaid"),
        ({"imported": "grid"}, "either grid"),
    ],
)
def test_a_wrong_site_is_refused(tmp_path, site, message):
    with pytest.raises(ValidationError, match=message):
        site_day(tmp_path, **site)


@pytest.mark.parametrize("solar", [[], "solar"])
def test_a_site_that_may_hide_its_solar_is_warned_of(tmp_path, solar):
    warned = notes(site_day(tmp_path, grid=[], solar=solar), "warning")
    assert ("all charging is priced as imported" in warned) == (not solar)


def home():
    """In W. The store takes 10 kWh a day and gives 8."""
    d = days(15)
    flows = {"solar": d.solar / 2, "taken": d.taken * 4, "given": d.given * 4}
    h = pd.DataFrame(flows | {"time": clock(d.time), "load": 500 + 3 * (d.wind - 2000)})
    h["net"] = h.load - h.solar + h.taken - h.given
    return h.assign(bought=h.net.clip(0), sold=(-h.net).clip(0))


def named(h, scale, **names):
    return {name: h[column] * scale for column, name in names.items()}


def paths(h):
    """A column for each way that energy can take."""
    direct = np.minimum(h.solar, h.load)
    stored, served = np.minimum(h.solar - direct, h.taken), np.minimum(h.load - direct, h.given)
    flows = {"PV to Home": direct, "PV to Battery": stored, "PV to Grid": h.solar - direct - stored}
    flows |= {"Grid to Home": h.load - direct - served, "Grid to Battery": h.taken - stored}
    flows |= {"Battery to Home": served, "Battery to Grid": h.given - served}
    return {f"{name} (kWh)": watts / 4000 for name, watts in flows.items()}


PORTALS = {
    "Enphase": lambda h: named(
        h,
        0.25,
        solar="Energy Produced (Wh)",
        load="Energy Consumed (Wh)",
        sold="Exported to Grid (Wh)",
        bought="Imported from Grid (Wh)",
        taken="Stored in batteries (Wh)",
        given="Discharged from batteries (Wh)",
    ),
    "Fronius": lambda h: (
        {"Direkt verbraucht": np.minimum(h.solar, h.load) / 4}
        | named(
            h, 0.25, given="Energie aus Batterie bezogen", taken="Energie in Batterie gespeichert"
        )
        | named(h, 0.25, sold="Energie ins Netz eingespeist", bought="Energie vom Netz bezogen")
        | named(h, 0.25, solar="PV Produktion", load="Verbrauch")
    ),
    "SENEC": lambda h: (
        named(h, 0.001, bought="Netzbezug [kW]", sold="Netzeinspeisung [kW]")
        | named(h, 0.001, load="Stromverbrauch [kW]", solar="Stromerzeugung [kW]")
        | named(h, 0.001, taken="Akkubeladung [kW]", given="Akkuentnahme [kW]")
        | {
            "Akku Spannung [V]": 52 + h.taken / 999,
            "Akku Stromstärke [A]": (h.taken - h.given) / 52,
        }
    ),
    "each path": paths,
    "a generator of its own": lambda h: (
        named(h, 1, solar="PV (W)", net="Grid (W)", taken="Charge (W)", given="Discharge (W)")
        | {"Diesel (W)": 900.0 * (h.load > 600), "Load (W)": h.load + 900 * (h.load > 600)}
    ),
    "every sign turned": lambda h: {
        "P_PV (W)": h.solar,
        "P_Grid (W)": -h.net,
        "P_Load (W)": -h.load,
        "P_Akku (W)": h.taken - h.given,
    },
    "no load": lambda h: {"PV (W)": h.solar, "Grid (W)": -h.net, "Battery (W)": h.given - h.taken},
    "running totals": lambda h: {
        name: 900 + values.cumsum().shift(fill_value=0)
        for name, values in named(
            h,
            1 / 4000,
            bought="Grid import (kWh)",
            sold="Grid export (kWh)",
            taken="Battery charge (kWh)",
            given="Battery discharge (kWh)",
        ).items()
    },
}


@pytest.mark.parametrize("portal", PORTALS)
def test_a_portal_s_export_is_drafted_as_a_site(tmp_path, portal):
    h = home()
    time = {"Fronius": "Datum und Uhrzeit", "SENEC": "Uhrzeit"}.get(portal, "Date/Time")
    text = draft(tmp_path, {"site.csv": csv({time: h.time} | PORTALS[portal](h))})
    assert "TO DO" not in text
    assert "\n      resources:" not in text
    dispatch = read_study(text, tmp_path)
    energies = total(dispatch, "charged_mwh"), total(dispatch, "discharged_mwh")
    assert energies == pytest.approx((0.030, 0.024))
    net = series(dispatch, "net_mwh")
    assert net == pytest.approx(list(h.net[: len(net)] / 4e6), abs=1e-12)
    assert ("do not balance" in notes(dispatch, "warning")) == ("generator" in portal)
    assert "not mapped" not in notes(dispatch)


def test_a_grid_meter_whose_sign_nothing_shows_is_asked_about(tmp_path):
    h = home()
    columns = named(h, 1, taken="Charge (W)", given="Discharge (W)", load="House (W)")
    text = draft(
        tmp_path, {"site.csv": csv({"time": h.time, "Grid (W)": 9000 * np.sin(h.index)} | columns)}
    )
    assert text.count(": FILL_IN") == 1
    assert "positive: FILL_IN   # import or export" in text


def test_columns_of_tariffs_are_drafted(tmp_path):
    h = home()
    rates = {"Import price (p/kWh)": 30, "Export price (p/kWh)": 5}
    text = draft(tmp_path, {"site.csv": csv({"time": h.time} | paths(h) | rates)})
    dispatch = read_study(text, tmp_path)
    assert series(dispatch, "import_price")[0] == pytest.approx(300)
    assert series(dispatch, "export_price")[0] == pytest.approx(50)


def test_a_sun_that_shines_at_night_is_warned_of(tmp_path):
    h = home()
    columns = {"time": clock(pd.to_datetime(h.time) + pd.Timedelta(hours=8))} | paths(h)
    dispatch = read_study(draft(tmp_path, {"site.csv": csv(columns)}), tmp_path)
    assert "which is not midday" in notes(dispatch, "warning")
