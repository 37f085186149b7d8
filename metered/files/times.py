"""Works out the stretch of time that each row of a table stands for."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from cyclewise_text.cells import STORED_NUMBER
from cyclewise_text.wording import counted
from metered.errors import DateOrderError, MeterError
from metered.files import stamps
from metered.files.readings import Readings
from metered.files.zones import local_to_utc, zone_of
from metered.terms.arrays import Flags, Ints
from metered.terms.notes import Notes, length

# So many equal distances in a row are a change of resolution. Fewer are missing rows.
_STEADY_ROWS = 12


@dataclass(frozen=True)
class Instants:
    """Each row's time in seconds since 1970: UTC if its zone is known, else on an unknown clock."""

    seconds: Ints
    # The zone of the file's clock; UTC where each stamp has its offset.
    zone: str | None
    marks_end: bool
    # Rows at times that the clock skipped in spring.
    skipped: Flags
    # Each row's offset from UTC in seconds, where the stamps give one.
    offsets: Ints | None = None

    @property
    def is_utc(self) -> bool:
        return self.zone is not None


def read_instants(table: Readings, notes: Notes) -> Instants:
    text, periods, per_day = _stamp_text(table)
    clock, offset = stamps.iso_seconds(text) or _written_seconds(table, text)
    seconds, marks_end = clock.to_numpy(), table.entry.time_marks == "end"
    marks_end = marks_end and not has_ranges(table)
    skipped = np.zeros(len(seconds), bool)
    if periods is None and not table.entry.hold:
        seconds = _without_jitter(seconds)
    if offset.is_not_null().any():
        if offset.has_nulls():
            place = table.place(offset.is_null().arg_true()[0], table.time[0])
            raise MeterError(f"{place} has no offset from UTC, as other rows have. Add it.")
        offsets = offset.cast(pl.Int64).to_numpy()
        return Instants(seconds - offsets, "UTC", marks_end, skipped, offsets)
    zone = zone_of(table, seconds)
    if periods is not None:
        return _from_periods(table, seconds, periods, 86400 // per_day, zone, notes)
    if zone:
        return _from_local(table, seconds, zone, marks_end, notes)
    return Instants(seconds, None, marks_end, skipped)


def has_ranges(table: Readings) -> bool:
    """Whether each row gives both ends of its step. The start is then what is read."""
    ranges = rf"{stamps.RANGE}|^\d\d?:\d\d ?[-–] ?\d\d?:\d\d$"
    return re.search(ranges, table.cells[table.time[-1]][0]) is not None


def _written_seconds(table: Readings, text: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Clock and offset in seconds."""
    parts, stated = stamps.split(text), table.entry.date_order
    clock = stamps.clock_seconds(parts, stated or _date_order(table, parts))
    if clock.has_nulls():
        order = f" with `date_order: {stated}`" if stated else ""
        index = clock.is_null().arg_true()[0]
        rest = "".join(f" with {table.cells[c][index]!r}" for c in table.time[1:])
        raise MeterError(
            f"{table.place(index, table.time[0])}{rest} is not a date and time{order}. "
            "Write it like 2023-01-31 14:30, or remove the row."
        )
    return clock, parts["offset"]


def shown_date_order(table: Readings) -> str | None:
    """The order of day and month, if the table's dates could have either and settle it."""
    parts = stamps.split(table.cells[table.time[0]].unique()).filter(pl.col("order").is_null())
    day_first, month_first = (parts["a"] > 12).any(), (parts["b"] > 12).any()
    return "day_first" if day_first else "month_first" if month_first else None


def intervals(seconds: Ints, marks_end: bool, source: str, notes: Notes) -> tuple[Ints, Ints]:
    """Starts and ends for sorted, distinct times. Missing rows leave holes between them."""
    if len(seconds) < 2:
        raise MeterError(f"{source} has fewer than two readings, so their length is unknown.")
    if marks_end:
        starts, ends = intervals(-seconds[::-1], False, source, notes)
        return -ends[::-1], -starts[::-1]
    distance, usual = np.diff(seconds), usual_step(seconds)
    run = np.cumsum(np.diff(distance, prepend=0) != 0)
    steady = (np.bincount(run)[run] >= _STEADY_ROWS) | (distance == usual)
    last_steady = np.maximum.accumulate(np.where(steady, np.arange(len(steady)), steady.argmax()))
    step = distance[last_steady]
    if len(lengths := np.unique(step)) > 1:
        notes.info(f"{source} changes resolution: {', '.join(map(length, lengths))}.")
    # A row that comes a little late leaves no hole.
    return seconds, seconds + np.append(np.where(distance < 1.5 * step, distance, step), step[-1])


def usual_step(seconds: Ints) -> int:
    distances, counts = np.unique(np.diff(np.unique(seconds)), return_counts=True)
    return int(distances[counts.argmax()]) if len(counts) else 0


def _without_jitter(seconds: Ints) -> Ints:
    """Loggers and spreadsheets miss the full minute by some seconds."""
    minutes = (seconds + 30) // 60 * 60
    if not (missed := np.abs(seconds - minutes).max()):
        return seconds
    step = usual_step(seconds)
    stay_apart = step >= 240 and len(np.unique(minutes)) == len(np.unique(seconds))
    return minutes if stay_apart or (missed <= 10 and step >= 50) else seconds


def _stamp_text(table: Readings) -> tuple[pl.Series, Ints | None, int]:
    """Each row's date and time as one text; or its date, its period, and the periods in a day."""
    date, *parts = (table.cells[column] for column in table.time)
    if not parts:
        return date, None, 0
    date = date.str.replace(r"[T ]00:00(:00(\.0+)?)?$", "")
    parts = [part.str.strip_prefix(STORED_NUMBER) for part in parts]
    if not all(part.str.contains(r"^\d{1,3}$").all() for part in parts):
        clock = parts[0].str.replace(r"^(\d\d?:\d\d) ?[-–~〜] ?\d\d?:\d\d$", "$1")
        return date + " " + clock, None, 0
    periods, *within_hour = (part.cast(pl.Int64).to_numpy() for part in parts)
    if within_hour:
        (within,), hours = within_hour, periods - (periods.min() > 0 and periods.max() >= 24)
        # Intervals of the hour count from 1, and minutes from 0.
        per_hour = within.max() if within.min() == 1 else len(np.unique(within))
        interval = within - 1 if within.min() == 1 else within * per_hour // 60
        return date, hours * per_hour + interval + 1, 24 * per_hour
    if periods.min() == 0 and periods.max() == 23:
        return date + " " + parts[0] + ":00", None, 0
    # A file of the one short day of spring stops an hour early.
    fitting = [n for n in (24, 48, 96, 288) if n * 23 // 24 <= periods.max() <= n * 25 // 24]
    if not fitting or periods.min() < 1:
        raise MeterError(
            f"{table.source}: column {table.names[table.time[1]]!r} runs from {periods.min()} to "
            f"{periods.max()}. Periods of a day must run from 1 to 24, 48, 96 or 288."
        )
    return date, periods, fitting[0]


def _date_order(table: Readings, parts: pl.DataFrame) -> str:
    doubtful = parts.with_row_index().filter(pl.col("order").is_null(), pl.col("a") != pl.col("b"))
    day_first, month_first = (doubtful["a"] > 12).sum(), (doubtful["b"] > 12).sum()
    if day_first or month_first or doubtful["is_dotted"].all():
        return "day_first" if day_first >= month_first else "month_first"
    raise DateOrderError(
        f"{table.place(doubtful['index'][0], table.time[0])} could have the day or the month "
        "first, and no other row settles it. Set `date_order` to day_first or month_first."
    )


def _from_periods(
    table: Readings, midnight: Ints, periods: Ints, step: int, zone: str | None, notes: Notes
) -> Instants:
    """Periods count from 1 at midnight. When clocks change, they count on or follow the clock."""
    skipped = np.zeros(len(periods), bool)
    if not zone:
        return Instants(midnight + (periods - 1) * step, None, False, skipped)
    start, end = (
        # Where clocks skip midnight itself, the day begins at one.
        local_to_utc(day, zone).fill_null(local_to_utc(day + 3600, zone)).to_numpy()
        for day in (midnight, midnight + 86400)
    )
    changes = np.unique(midnight[end - start != 86400])
    if any(periods[midnight == day].max() * step == 86400 for day in changes):
        return _from_local(table, midnight + periods * step, zone, True, notes)
    return Instants(start + (periods - 1) * step, zone, False, skipped)


def _from_local(table: Readings, clock: Ints, zone: str, marks_end: bool, notes: Notes) -> Instants:
    """Of a time that comes twice, the row that is first in the file's direction is the earlier."""
    forward = np.sign(np.diff(clock)).sum() >= 0
    series = pl.Series(clock)
    is_second = ~(series.is_first_distinct() if forward else series.is_last_distinct()).to_numpy()
    options = [(local_to_utc(clock, zone, is_second), marks_end)]
    if marks_end:
        # A step that ends as the clocks change may be stamped by the old time or by the new.
        options.append((local_to_utc(clock - usual_step(clock), zone, is_second), False))
    utc, marks_end = min(options, key=lambda option: _irregularities(option[0]))
    doubled = int((is_second & utc.is_unique().to_numpy()).sum())
    if doubled:
        is_sorted = abs(np.sign(np.diff(clock)).mean()) > 0.5
        (notes.info if is_sorted else notes.warn)(
            f"{table.source}: clocks went back, and {counted(doubled, 'time')} came twice. "
            "The order of the rows decided which was the earlier."
        )
    return Instants(utc.fill_null(0).to_numpy(), zone, marks_end, utc.is_null().to_numpy())


def _irregularities(utc: pl.Series) -> int:
    seconds = np.sort(utc.drop_nulls().to_numpy())
    return utc.null_count() + int((np.diff(seconds) != usual_step(seconds)).sum())
