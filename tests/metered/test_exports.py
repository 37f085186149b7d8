"""Each operator's export is drafted, and then read with no edit."""

import numpy as np
import pytest

from metered.api import Options
from metered.api import draft as make_draft
from tests.metered import exports
from tests.metered.meters import notes, read_study, series, starts


def draft(folder, files, **options):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return make_draft([folder / name for name in files], folder, Options(**options)).text


def total(dispatch, column):
    table = next(table for table in dispatch.values() if column in table.columns)
    return table[column].list.sum().sum()


def emissions_t(dispatch):
    rows = dispatch["generators"].select("output_mwh", "emissions_t_per_mwh").rows()
    return sum(np.multiply(*row).sum() for row in rows)


BERLIN, LONDON = "Europe/Berlin", "Europe/London"
CHICAGO, PACIFIC = "America/Chicago", "America/Los_Angeles"
# The files; and the minutes, zone and first day that they were made with.
GRIDS = {
    "ENTSO-E": (exports.entsoe, 60, BERLIN, "2024-06-14"),
    "ENTSO-E in autumn": (lambda: exports.entsoe("2024-10-26"), 60, BERLIN, "2024-10-26"),
    "ENTSO-E, long": (exports.entsoe_long, 15, BERLIN, "2024-10-26"),
    "ENTSO-E, all areas": (exports.entsoe_file_library, 60, "UTC", "2024-06-14"),
    "entsoe-py": (exports.entsoe_py, 15, BERLIN, "2024-06-14"),
    "Elexon": (exports.elexon, 30, "UTC", "2024-06-14"),
    "NESO": (exports.neso, 30, LONDON, "2024-06-14"),
    "SMARD": (exports.smard, 15, BERLIN, "2024-10-26"),
    "Energy-Charts": (exports.energy_charts, 15, BERLIN, "2024-06-14"),
    "EIA-930": (exports.eia930, 60, CHICAGO, "2024-06-14"),
    "CAISO": (exports.caiso_supply, 5, PACIFIC, "2024-06-04"),
    "CAISO, zipped": (exports.caiso_zip, 5, PACIFIC, "2024-06-14"),
    "ERCOT": (exports.ercot, 15, CHICAGO, "2020-10-31"),
    "ERCOT in spring": (lambda: exports.ercot_hours("2024-03-09"), 60, CHICAGO, "2024-03-09"),
    "ERCOT in autumn": (lambda: exports.ercot_hours("2024-11-02"), 60, CHICAGO, "2024-11-02"),
    "gridstatus": (exports.gridstatus, 5, PACIFIC, "2024-11-02"),
    "OpenNEM": (exports.opennem, 30, "Australia/Brisbane", "2024-06-14"),
    "GenX": (exports.genx, 60, "UTC", "2001-01-01"),
    "year, month and day": (exports.plexos, 60, "UTC", "2024-06-14"),
    "subtotals": (exports.with_subtotals, 30, "UTC", "2024-06-14"),
    "periods across": (exports.periods_across, 30, "UTC", "2024-06-14"),
}
AREAS = {"ENTSO-E, all areas": {"AreaMapCode": "AT"}, "EIA-930": {"Balancing Authority": "ERCO"}}


@pytest.mark.parametrize("source", GRIDS)
def test_a_grid_s_export_gives_its_readings_at_their_times(tmp_path, source):
    files, minutes, zone, first = GRIDS[source]
    truth = exports.days(minutes, zone, first)
    text = draft(tmp_path, files(), where=AREAS.get(source, {}))
    assert "TO DO" not in text
    dispatch = read_study(text, tmp_path)

    assert starts(dispatch) == list(exports.utc(truth.time, "%F %H:%M"))
    assert series(dispatch, "charged_mwh") == pytest.approx(list(truth.taken * minutes / 60))
    assert total(dispatch, "discharged_mwh") == pytest.approx(6000)
    output_mw = truth.gas + truth.solar + truth.wind
    assert total(dispatch, "output_mwh") == pytest.approx(output_mw.sum() * minutes / 60)
    assert emissions_t(dispatch) == pytest.approx(0.394 * truth.gas.sum() * minutes / 60)
    assert dispatch["dispatches"]["has_clock"].item() == (source != "GenX")
    if zone != "UTC":
        assert dispatch["dispatches"]["time_zone"].item() == zone
    assert all("as drafted" in note for note in notes(dispatch, "warning").split("\n"))
    assert "The costs of" in notes(dispatch, "warning")


def test_rte_s_blank_quarter_hours_filler_and_parts(tmp_path):
    dispatch = read_study(draft(tmp_path, exports.rte()), tmp_path)
    assert dispatch["steps"]["hours"].to_list() == [0.5] * 142
    assert (total(dispatch, "charged_mwh"), total(dispatch, "discharged_mwh")) == (7500, 6000)
    assert dispatch["generators"]["generator"].to_list() == ["Gaz", "Solaire", "Hydraulique - Lacs"]


HOMES = {
    "Tesla": exports.tesla,
    "Home Assistant": exports.home_assistant,
    "Home Assistant, totals": lambda: exports.home_assistant(totals=True),
}


@pytest.mark.parametrize("home", HOMES)
@pytest.mark.parametrize(
    ("grid", "kind"), [(exports.electricity_maps, "average"), (exports.watttime, "marginal")]
)
def test_a_home_battery_with_a_published_intensity(tmp_path, home, grid, kind):
    dispatch = read_study(draft(tmp_path, HOMES[home]() | grid()), tmp_path)
    charged, discharged = (
        np.array(series(dispatch, f"{f}_mwh")) for f in ("charged", "discharged")
    )
    assert (charged.sum(), discharged.sum()) == pytest.approx((0.030, 0.024))
    net_t = (charged - discharged) @ series(dispatch, "intensity_t_per_mwh")
    assert net_t == pytest.approx(0.030 * 0.3 - 0.024 * 0.5, rel=0.01)
    assert dispatch["signals"].select("kind", "is_alone").row(0) == (kind, True)


def test_a_level_in_per_cent_gives_the_capacity(tmp_path):
    assert "capacity_mwh: 0.0135" in draft(tmp_path, exports.tesla())


@pytest.mark.parametrize(
    ("files", "missing"),
    [
        (exports.eia930, "{\"Balancing Authority\": FILL_IN}   # one of 'ERCO'"),
        (lambda: {"a.csv": exports.smard()["Erzeugung.csv"]}, "Realisierter Stromverbrauch"),
        (
            lambda: (
                {"a.csv": "Time,Battery (MW)\n2024-06-14 00:00,-5\n2024-06-14 01:00,4\n"}
                | exports.watttime()
            ),
            "timezone: FILL_IN   # the zone of the times in a.csv",
        ),
        (
            lambda: {
                "a.csv": exports.energy_charts()["charts.csv"].replace(
                    "Fossil gas", "Non-Renewable"
                )
            },
            "Non-Renewable: {emission_factor: FILL_IN",
        ),
    ],
)
def test_the_draft_names_the_one_thing_that_the_files_lack(tmp_path, files, missing):
    text = draft(tmp_path, files())
    assert text.count(": FILL_IN") == 1
    assert missing in text


def test_an_outage_is_a_gap_and_not_zero(tmp_path):
    files = exports.entsoe(Gas=lambda mw: mw.mask((mw.index >= 30) & (mw.index < 40)))
    dispatch = read_study(draft(tmp_path, files), tmp_path)
    assert min(series(dispatch, "output_mwh")) > 0
    assert "a gap of 10 hours from 2024-06-15 04:00 UTC" in notes(dispatch, "warning")


def test_blanks_are_zeros_where_the_file_shows_it(tmp_path):
    def blank_for_zero(mw):
        return mw.mask(mw == 0)

    changes = dict.fromkeys(("Solar", "Storage-ActualAgg", "Consumption"), blank_for_zero)
    dispatch = read_study(draft(tmp_path, exports.entsoe(**changes)), tmp_path)
    assert (total(dispatch, "charged_mwh"), total(dispatch, "discharged_mwh")) == (7500, 6000)
    assert series(dispatch, "output_mwh", 1) == list(exports.days().solar)


def test_days_that_have_not_happened_are_left_out(tmp_path):
    words = ("Gas", "Solar", "Wind", "Storage-ActualAgg", "Consumption")
    files = exports.entsoe(
        **dict.fromkeys(words, lambda mw: mw.astype(str).mask(mw.index >= 48, "-"))
    )
    dispatch = read_study(draft(tmp_path, files), tmp_path)
    assert (dispatch["steps"].height, total(dispatch, "charged_mwh")) == (48, 5000)


def test_a_river_s_output_is_not_the_storage_s(tmp_path):
    files = exports.entsoe(**{"Storage-ActualAgg": lambda mw: mw * 1.6})
    dispatch = read_study(draft(tmp_path, files), tmp_path)
    assert total(dispatch, "discharged_mwh") == pytest.approx(6000)
    inflow = dispatch["generators"].filter(generator="pumped_hydro inflow", is_must_run=True)
    assert inflow["output_mwh"].list.sum().item() == pytest.approx(3600)
    assert "gives out 9,600 MWh" in notes(dispatch, "warning")


def test_flat_plant_is_drafted_as_must_run(tmp_path):
    files = exports.entsoe(Marine=lambda _: 600)
    text = draft(tmp_path, {"a.csv": files["generation.csv"].replace("Marine", "Biomass")})
    assert read_study(text, tmp_path)["generators"]["is_must_run"].to_list() == [0, 0, 0, 1]
    unmarked = read_study(text.replace(", must_run: true", ""), tmp_path)
    assert "set `must_run: true`" in notes(unmarked, "warning")
