"""The stage that finds when each step begins, whatever the snapshots look like."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver.description import Note, info, warning
from solver.io.snapshots import UTC_OFFSET, date_readings
from solver.network.checks import Reading
from solver.network.horizon import Horizon, Series

# A Monday, in a year without a leap day.
_MADE_UP_START = pd.Timestamp("2001-01-01")


@dataclass(frozen=True)
class Timeline:
    # In UTC where the zone is known.
    starts_at: pd.DatetimeIndex
    # As a clock on the wall shows them, which is what decides where a day ends.
    local_starts_at: pd.DatetimeIndex
    is_real: bool
    time_zone: str | None = None


@dataclass(frozen=True)
class WithTimeline(Reading):
    timeline: Timeline


def find_timeline(read: Reading) -> WithTimeline:
    horizon, readings = read.horizon, date_readings(read.horizon.labels)
    ordered = [dates for dates in readings if dates.is_monotonic_increasing and dates.is_unique]
    if not ordered:
        return read.then(
            WithTimeline, [_why_made_up(horizon, readings)], timeline=_made_up(horizon)
        )
    misfits = [abs(_gaps_hours(dates) - horizon.duration_hours[:-1]).sum() for dates in ordered]
    dates = ordered[int(np.argmin(misfits))]
    notes = _date_notes(horizon, dates, is_tie=len(set(misfits)) < len(misfits))
    return read.then(WithTimeline, notes, timeline=_of_dates(horizon.labels, dates))


def _of_dates(labels: pd.Index, dates: pd.DatetimeIndex) -> Timeline:
    if dates.tz is None:
        return Timeline(dates, dates, True)
    local = dates.tz_localize(None)
    if not isinstance(labels, pd.DatetimeIndex):
        texts = [UTC_OFFSET.sub(lambda end: end[0][:3], str(label)) for label in labels]
        local = next(iter(date_readings(pd.Index(texts))), local)
    return Timeline(dates.tz_convert(None), local, True, str(dates.tz))


def _date_notes(horizon: Horizon, dates: pd.DatetimeIndex, is_tie: bool) -> Iterator[Note]:
    if horizon.steps > 1:
        gap, weight = np.median(_gaps_hours(dates)), np.median(horizon.duration_hours[:-1])
        if not np.isclose(gap, weight, rtol=1e-3):
            # A weight of 1 is the default, which may have been forgotten.
            yield (warning if weight == 1 else info)(
                f"The snapshots are {gap:g} h apart but weighted {weight:g} h. Energy follows the "
                "weightings, as in PyPSA, and emptying rules follow the dates."
            )
    if is_tie:
        yield warning(
            f"Snapshot '{horizon.labels[0]}' could have the day or the month first, and is read as "
            f"{dates[0]:%d %B %Y}. Write dates as year-month-day to settle it."
        )


def _gaps_hours(dates: pd.DatetimeIndex) -> Series:
    return ((dates[1:] - dates[:-1]) / pd.Timedelta(hours=1)).to_numpy()


def _why_made_up(horizon: Horizon, readings: list[pd.DatetimeIndex]) -> Note:
    if not readings:
        return info("The snapshots are not dates, so times are made up.")
    step = int(np.argmax(np.diff(readings[0].asi8) <= 0)) + 1
    return warning(
        f"The snapshots go back in time at '{horizon.labels[step]}'. They are taken in the "
        "network's order, as PyPSA takes them, with made-up times."
    )


def _made_up(horizon: Horizon) -> Timeline:
    # A step without duration still needs a time of its own.
    seconds = np.maximum(horizon.duration_hours * 3600, 1.0)
    elapsed = np.round(np.cumsum(seconds) - seconds).astype("int64").astype("timedelta64[s]")
    dates = pd.DatetimeIndex(_MADE_UP_START.to_datetime64() + elapsed)
    return Timeline(dates, dates, False)
