import pytest

from metered.errors import MeterError
from tests.metered.meters import HEADER, as_text, hourly, notes, read, series, starts, timed

LONDON = {"timezone": "Europe/London"}


@pytest.mark.parametrize(
    "times",
    [
        ("2024-01-31T23:00:00", "2024-02-01T00:00:00.000"),
        ("2024/01/31 23:00", "2024/01/31 24:00"),
        ("31/01/2024 23:00", "01/02/2024"),
        ("1/31/24 11:00 PM", "2/1/24 12:00 AM"),
        ("31.01.2024 23:00 - 01.02.2024 00:00", "01.02.2024 00:00 - 01.02.2024 01:00"),
        ("31-Jan-24 23:00", "1-Feb-24 00:00"),
        ('"Wed, January 31, 2024 23:00"', '"Thu, February 1, 2024 00:00"'),
        ("2024-01-31T23", "2024-02-01T00"),
        ("202401312300", "202402010000"),
        ("45322.958333", "45323"),
        ("1706742000", "1706745600"),
        ("2024-01-31T23:00Z", "2024-02-01T05:30+05:30"),
        ("2024-01-31 15:00:00-0800", "2024-01-31 16:00:00-0800"),
        ("2024-01-31 22:59:59", "2024-02-01 00:00:02"),
    ],
)
def test_ways_to_write_a_time(tmp_path, times):
    assert starts(read(tmp_path, timed(times))) == ["2024-01-31 23:00", "2024-02-01 00:00"]


def test_ambiguous_dates_need_a_setting(tmp_path):
    table = timed(["01/02/2024 00:00", "01/02/2024 01:00"])
    with pytest.raises(MeterError, match=r"row 2.*'01/02/2024 00:00'.*Set `date_order`"):
        read(tmp_path, table)
    assert starts(read(tmp_path, table, date_order="day_first"), "%b") == ["Feb"] * 2
    assert starts(read(tmp_path, table, date_order="month_first"), "%b") == ["Jan"] * 2


@pytest.mark.parametrize(
    ("times", "keys", "message"),
    [
        (["2024-02-30 00:00", "2024-02-30 01:00"], {}, "is not a date and time"),
        (["2024-01-01 00:00", "2024-01-01 01:75"], {}, "is not a date and time"),
        (["2024-01-01 00:00Z", "2024-01-01 01:00"], {}, "row 3.*no offset"),
        (hourly(2), {"timezone": "Europe/Londn"}, "Did you mean 'Europe/London'"),
        (hourly(4, "2024-03-31"), LONDON, "row 3.*the clocks skipped that time"),
        ([*hourly(2), *hourly(2)], {}, "row 4.*also the time of row 2.*set `timezone`"),
    ],
)
def test_wrong_times_are_refused(tmp_path, times, keys, message):
    with pytest.raises(MeterError, match=message):
        read(tmp_path, timed(times), **keys)


@pytest.mark.parametrize("newest_first", [False, True])
def test_a_doubled_hour_is_two_hours(tmp_path, newest_first):
    _, *rows = timed(f"2024-10-27 {hour}:00" for hour in (0, 1, 1, 2))
    dispatch = read(tmp_path, [HEADER, *(rows[::-1] if newest_first else rows)], **LONDON)
    assert starts(dispatch, "%H") == ["23", "00", "01", "02"]
    assert series(dispatch, "output_mwh") == [101, 102, 103, 104]
    assert dispatch["dispatches"]["time_zone"].item() == "Europe/London"


def test_a_doubled_hour_written_once_leaves_a_gap(tmp_path):
    dispatch = read(tmp_path, timed(hourly(4, "2024-10-27")), store={"efficiency": 0.8}, **LONDON)
    assert series(dispatch, "output_mwh") == [101, 102, 102.5, 103, 104]
    assert "a gap of 1 hour from 2024-10-27 01:00 UTC" in notes(dispatch)


@pytest.mark.parametrize("extra", [[], [["2024-03-31 01:00", "", ""]]], ids=["absent", "blank"])
def test_a_skipped_hour_is_no_gap(tmp_path, extra):
    table = timed(f"2024-03-31 {hour}:00" for hour in (0, 2, 3)) + extra
    assert starts(read(tmp_path, table, **LONDON), "%H") == ["00", "01", "02"]


@pytest.mark.parametrize(
    ("day", "ends", "expected"),
    [
        ("03-31", (0, 2, 3, 4), ["23", "00", "01", "02"]),
        ("03-31", (0, 1, 3, 4), ["23", "00", "01", "02"]),
        ("10-27", (1, 1, 2, 3), ["23", "00", "01", "02"]),
        ("10-27", (1, 2, 2, 3), ["23", "00", "01", "02"]),
    ],
)
def test_times_that_end_a_step_by_the_old_clock_or_the_new(tmp_path, day, ends, expected):
    table = timed(f"2024-{day} {hour}:00" for hour in ends)
    assert starts(read(tmp_path, table, time_marks="end", **LONDON), "%H") == expected


def test_settlement_periods_count_from_local_midnight(tmp_path):
    rows = [["2024-10-27", period, (-10, 8)[period % 2], 99] for period in range(1, 51)]
    table = [["date", "period", "store", "gas"], *rows]
    for time in (["date", "period"], []):
        times = starts(read(tmp_path, table, time=time, **LONDON))
        assert (times[0], times[-1], len(times)) == ("2024-10-26 23:00", "2024-10-27 23:30", 50)


def test_a_date_column_and_a_clock_column(tmp_path):
    text = as_text([["Datum", "von", "store", "gas"], ["01.02.2024", "00:00", -4, 8]], ";")
    dispatch = read(tmp_path, text + "01.02.2024;00:15;4;8\n", time=["Datum", "von"])
    assert starts(dispatch) == ["2024-02-01 00:00", "2024-02-01 00:15"]
    assert series(dispatch, "output_mwh") == [2, 2]


def test_a_change_of_resolution_is_no_gap(tmp_path):
    halves = [f"2024-01-02 {half // 2}:{half % 2 * 30:02}" for half in range(30)]
    dispatch = read(tmp_path, timed(hourly(24) + halves))
    assert dispatch["steps"]["hours"].to_list() == [1] * 24 + [0.5] * 30
    assert "gap" not in notes(dispatch)
