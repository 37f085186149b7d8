"""When each step begins, whatever the snapshots look like."""

import re
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from solver.description import Note
from solver.reading.part import Part, Series

# A Monday, in a year without a leap day.
_MADE_UP_START = pd.Timestamp("2001-01-01")
_HOUR = pd.Timedelta(hours=1)
_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/., ]+\d{1,4}")
_YEAR_FIRST = re.compile(r"\d{4}")
_UTC_OFFSET = re.compile(r":\d\d(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$")


@dataclass(frozen=True)
class Clock:
    # In UTC where the zone is known.
    starts_at: pd.DatetimeIndex
    # As a clock on the wall shows them, which is what decides where a day ends.
    local_starts_at: pd.DatetimeIndex
    is_real: bool
    time_zone: str | None = None
    notes: tuple[Note, ...] = ()


def clock_of(part: Part) -> Clock:
    readings = date_readings(part.labels)
    if not readings:
        return _made_up(part, Note("info", "The snapshots are not dates, so times are made up."))
    ordered = [dates for dates in readings if dates.is_monotonic_increasing and dates.is_unique]
    if not ordered:
        step = int(np.argmax(np.diff(readings[0].asi8) <= 0)) + 1
        text = (
            f"The snapshots go back in time at '{part.labels[step]}'. They are taken in the "
            "network's order, as PyPSA takes them, with made-up times."
        )
        return _made_up(part, Note("warning", text))
    ordered.sort(key=lambda dates: _misfit_hours(dates, part.duration_hours))
    dates, notes = ordered[0], []
    if len({_misfit_hours(each, part.duration_hours) for each in ordered}) < len(ordered):
        text = (
            f"Snapshot '{part.labels[0]}' could have the day or the month first, and is read as "
            f"{dates[0]:%d %B %Y}. Write dates as year-month-day to settle it."
        )
        notes.append(Note("warning", text))
    if dates.tz is None:
        return Clock(dates, dates, True, None, tuple(notes))
    local = dates.tz_localize(None)
    if not isinstance(part.labels, pd.DatetimeIndex):
        texts = [_UTC_OFFSET.sub(lambda end: end[0][:3], str(label)) for label in part.labels]
        local = next(iter(date_readings(pd.Index(texts))), local)
    return Clock(dates.tz_convert(None), local, True, str(dates.tz), tuple(notes))


def date_readings(labels: pd.Index) -> list[pd.DatetimeIndex]:
    """Each way of reading all labels as dates, month first before day first."""
    if isinstance(labels, pd.PeriodIndex):
        labels = labels.to_timestamp()
    if isinstance(labels, pd.DatetimeIndex):
        return [] if labels.hasnans else [labels]
    texts = [str(label).strip() for label in labels]
    if not texts or not _DATE.match(texts[0]):
        return []
    readings: list[pd.DatetimeIndex] = []
    for day_first in (False,) if _YEAR_FIRST.match(texts[0]) else (False, True):
        dates = _parse(texts, day_first)
        if dates is not None and not any(dates.equals(other) for other in readings):
            readings.append(dates)
    return readings


def _parse(texts: list[str], day_first: bool) -> pd.DatetimeIndex | None:
    in_utc = bool(_UTC_OFFSET.search(texts[0]))
    with warnings.catch_warnings(action="ignore"):
        guess = guess_datetime_format(texts[0], dayfirst=day_first)
        for layout in (guess or "ISO8601", "mixed"):
            try:
                dates = pd.to_datetime(texts, format=layout, dayfirst=day_first, utc=in_utc)
            except (ValueError, OverflowError):
                continue
            # Reading label by label swaps day and month wherever the order asked for fails.
            if layout != "mixed" or (dates.is_monotonic_increasing and not dates.hasnans):
                return None if dates.hasnans else dates
    return None


def _misfit_hours(dates: pd.DatetimeIndex, duration_hours: Series) -> float:
    gaps = ((dates[1:] - dates[:-1]) / _HOUR).to_numpy()
    return float(np.abs(gaps - duration_hours[:-1]).sum())


def _made_up(part: Part, note: Note) -> Clock:
    # A step without duration still needs a time of its own.
    seconds = np.maximum(part.duration_hours * 3600, 1.0)
    elapsed = np.round(np.cumsum(seconds) - seconds).astype("int64").astype("timedelta64[s]")
    dates = pd.DatetimeIndex(_MADE_UP_START.to_datetime64() + elapsed)
    return Clock(dates, dates, False, None, (note,))
