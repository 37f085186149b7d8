"""A draft proves its time zone and order of dates from the data, or asks."""

import pytest

from tests.metered import exports
from tests.metered.drafts import drafted, energies, margin, mix, price, run
from tests.metered.exports import clock, csv, days, utc
from tests.metered.meters import notes, read_study, starts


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


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_days_that_follow_each_other_prove_their_order(tmp_path, pattern):
    def files(first):
        return {"a.csv": mix(d := days(first=first), {"Time": clock(d.time, pattern)})}

    assert starts(run(tmp_path, files("2024-06-03")))[-1] == "2024-06-05 23:00"
    assert drafted(tmp_path, files("2024-01-03")).to_do[0].startswith("date_order: FILL_IN")
