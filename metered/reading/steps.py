"""Puts all columns on the same steps."""

from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from metered.errors import MeterError
from metered.files.zones import local_to_utc
from metered.mapping import Metered
from metered.reading import gaps
from metered.reading.quantities import STORAGE_KINDS, MeterSeries, Use
from metered.terms.arrays import Floats, Ints
from metered.terms.notes import Notes, moment

MAX_STEPS = 2_000_000


@dataclass(frozen=True)
class Steps:
    """The steps to attribute, in seconds since 1970, and every column's value in each."""

    starts: Ints
    ends: Ints
    values: dict[Use, Floats]
    # Where readings were averaged: the mean of a storage column's positive readings alone.
    positives: dict[Use, Floats] = field(default_factory=dict)

    def positive_part(self, use: Use) -> Floats:
        return self.positives.get(use, self.values[use].clip(0))

    @property
    def hours(self) -> Floats:
        return (self.ends - self.starts) / 3600


def align(
    columns: dict[Use, MeterSeries], mapping: Metered, zone: str | None, notes: Notes
) -> Steps:
    """Steps are the finest that any column has. A coarser column holds its value across them."""
    first, last = _shared_period(columns, mapping, zone, notes)
    longest_s = mapping.max_gap.total_seconds()
    whole = {use: gaps.with_missing_rows(column, longest_s) for use, column in columns.items()}
    starts = [column.starts for use, column in whole.items() if use.kind != "level"]
    distinct = {times.tobytes(): times for times in starts}
    period = round(mapping.average_to.total_seconds()) if mapping.average_to else 0
    if period:
        _require_few_steps((last - first) // period)
        distinct[b""] = np.arange(first // period * period, last, period)
    edges = np.unique(np.concatenate([[first, last], *distinct.values()]))
    edges = edges[(edges >= first) & (edges <= last)]
    if not period:
        _require_few_steps(len(edges) - 1)
    blanks = {use: gaps.blank_runs(column, first, last) for use, column in whole.items()}
    skipped = np.empty((0, 2), np.int64) if zone else gaps.spring_hours(blanks, notes)
    blanks = {use: gap[~np.isin(gap[:, 0], skipped[:, 0])] for use, gap in blanks.items()}
    long_gaps = {use: gap[gap[:, 1] - gap[:, 0] > longest_s] for use, gap in blanks.items()}
    values = {}
    for use, column in whole.items():
        if np.isnan(column.values).all():
            raise MeterError(f"{column.source}: column {use.name!r} has no values.")
        if len(long_gaps[use]) and mapping.long_gaps == "refuse":
            raise gaps.long_gap_error(use, column, long_gaps, longest_s, zone)
        at = np.searchsorted(column.starts, edges[:-1], side="right") - 1
        values[use] = gaps.interpolated(column, long_gaps[use])[at]
    gaps.note_gaps(blanks, longest_s, zone, notes)
    kept = ~np.any([np.isnan(series) for series in values.values()], axis=0)
    kept &= np.searchsorted(skipped.ravel(), edges[:-1], side="right") % 2 == 0
    if not kept.any():
        raise MeterError("No step has a reading in every mapped column. Check the gaps.")
    steps = Steps(edges[:-1][kept], edges[1:][kept], {u: v[kept] for u, v in values.items()})
    return _averaged(steps, period) if period else steps


def _require_few_steps(count: int) -> None:
    if count > MAX_STEPS:
        raise MeterError(
            f"The readings make {count:,} steps, and the limit is {MAX_STEPS:,}. "
            "Narrow them with `first_day` and `last_day`, or set a longer `average_to`."
        )


def _averaged(steps: Steps, period: int) -> Steps:
    """Means over each period. One with a hole in it becomes a step on either side."""
    after_hole = np.append(True, steps.starts[1:] != steps.ends[:-1])
    firsts = np.flatnonzero(after_hole | (steps.starts % period == 0))
    hours = np.add.reduceat(steps.hours, firsts)

    def mean(series: Floats) -> Floats:
        return np.add.reduceat(series * steps.hours, firsts) / hours

    return Steps(
        steps.starts[firsts],
        np.maximum.reduceat(steps.ends, firsts),
        {use: mean(series) for use, series in steps.values.items()},
        {use: mean(steps.positive_part(use)) for use in steps.values if use.kind == "storage"},
    )


def _shared_period(
    columns: dict[Use, MeterSeries], mapping: Metered, zone: str | None, notes: Notes
) -> tuple[int, int]:
    earliest = _midnight(mapping.first_day, zone) if mapping.first_day else -(2**62)
    latest = _midnight(mapping.last_day + timedelta(1), zone) if mapping.last_day else 2**62
    spans: dict[str, tuple[int, int]] = {}
    for column in columns.values():
        start, end = spans.get(column.source, (-(2**62), 2**62))
        spans[column.source] = max(start, column.starts[0]), min(end, column.ends[-1])
    wanted = {(max(start, earliest), min(end, latest)) for start, end in spans.values()}
    first, last = max(start for start, _ in wanted), min(end for _, end in wanted)

    def span(start: int, end: int) -> str:
        return f"{moment(start, bool(zone))} to {moment(end, bool(zone))}"

    covers = "; ".join(f"{source} covers {span(*ends)}" for source, ends in spans.items())
    if first >= last:
        days = " from `first_day` to `last_day`" if mapping.first_day or mapping.last_day else ""
        raise MeterError(f"No time{days} is covered by every file: {covers}.")
    if len(wanted) > 1:
        # A grid's file that runs longer than the storage's costs nothing.
        stores = {spans[c.source] for use, c in columns.items() if use.kind in STORAGE_KINDS}
        is_whole = all((max(s, earliest), min(e, latest)) == (first, last) for s, e in stores)
        note = notes.info if is_whole else notes.warn
        note(f"Only {span(first, last)} is in every file and was used: {covers}.")
    return first, last


def _midnight(day: date, zone: str | None) -> int:
    clock = (day - date(1970, 1, 1)).days * 86400
    return int(local_to_utc(np.array([clock, clock + 3600]), zone or "UTC").drop_nulls()[0])
