"""Reads demand and availability over many years, for a network to follow."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cyclewise_text.wording import counted, listed
from metered.errors import MeterError
from metered.files.cells import Frames
from metered.files.zones import zones_skipping
from metered.mapping import Files
from metered.reading import gaps
from metered.reading.columns import read_columns
from metered.reading.faults import warn_of_odd_shape
from metered.reading.quantities import MeterSeries, Use
from metered.reading.steps import Steps
from metered.terms.arrays import Floats, Ints
from metered.terms.notes import Notes, moment

# A year on a local clock may begin or end this far from the same year on another.
OVERHANG_S = 14 * 3600
_DAY_S = 86400
_WHOLE = 364 / 366
# Availability may stray this far beyond its range, as a share of it: panels draw power at night.
_STRAY = 0.05


@dataclass(frozen=True)
class Profiles:
    """Each column is without holes in time, and NaN in the gaps that are too long to fill."""

    source: str
    columns: dict[str, MeterSeries]
    # Otherwise the times are those of an unknown clock.
    is_utc: bool
    notes: Notes

    @property
    def span(self) -> tuple[int, int]:
        columns = self.columns.values()
        return max(each.starts[0] for each in columns), min(each.ends[-1] for each in columns)

    def years(self) -> list[int]:
        """The calendar years that it spans as fully as any, give or take a day or two."""
        first, last = self.span
        column = next(iter(self.columns.values()))
        kept = ~np.isnan(column.values) & (column.starts >= first) & (column.ends <= last)
        starts, ends = column.starts[kept], column.ends[kept]
        years = starts.astype("datetime64[s]").astype("datetime64[Y]").astype(int) + 1970
        spans = {int(y): ends[years == y][-1] - starts[years == y][0] for y in np.unique(years)}
        return [y for y, span in spans.items() if span > max(spans.values()) * _WHOLE]

    def at(self, name: str, seconds: Ints) -> Floats:
        """NaN where it has no value. Just beyond either end, the day beside stands in."""
        column = self.columns[name]
        first, last = column.starts[0], column.ends[-1]
        early = (seconds < first) & (seconds >= first - OVERHANG_S)
        late = (seconds >= last) & (seconds < last + OVERHANG_S)
        seconds = seconds + _DAY_S * early - _DAY_S * late
        values = column.values[np.searchsorted(column.starts, seconds, side="right") - 1]
        return np.where((seconds >= first) & (seconds < last), values, np.nan)


def read_profiles(
    files: Files, demand: Iterable[str], availability: Iterable[str], folder: Path, frames: Frames
) -> Profiles:
    uses = {name: Use(name, "demand") for name in demand}
    uses |= {name: Use(name, "availability") for name in availability}
    notes, longest_s = Notes(), files.max_gap.total_seconds()
    read, zone = read_columns(files, [*uses.values()], folder, notes, frames)
    columns, filled = {}, {}
    for use, written in read.items():
        column = gaps.with_missing_rows(_in_range(use, written, bool(zone), notes), longest_s)
        blanks = gaps.blank_runs(column, column.starts[0], column.ends[-1])
        is_long = blanks[:, 1] - blanks[:, 0] > longest_s
        columns[use.name] = replace(column, values=gaps.interpolated(column, blanks[is_long]))
        filled[use] = blanks[~is_long]
    gaps.note_gaps(filled, longest_s, zone, notes)
    for start, end in [] if zone else next(iter(filled.values())):
        if end - start == 3600 and (zones := zones_skipping(end - 1)):
            notes.warn(
                f"The hour from {moment(start, False)} has no readings, and is one that clocks "
                f"skip in {listed(zones)}. If the times follow summer time, set `timezone`."
            )
            break
    profiles = Profiles(", ".join(files.files()), columns, bool(zone), notes)
    if not profiles.years():
        raise MeterError(f"{profiles.source}: no time has a value in all of {listed(columns)}.")
    return profiles


def _in_range(use: Use, column: MeterSeries, is_utc: bool, notes: Notes) -> MeterSeries:
    """Nothing is negative, and an availability that is nearly always at most 1 is never more."""
    known = ~np.isnan(column.values)
    starts, values = column.starts[known], column.values[known]
    where = f"{column.source}: column {use.name!r}"
    if not (values > 0).any():
        raise MeterError(f"{where} has no value above zero. Is it the right column?")
    is_share = use.kind == "availability" and np.median(values[values > 0]) <= 1
    is_share = is_share and (values > 1 + _STRAY).mean() < 0.02
    highest = 1.0 if is_share else np.inf
    slack = _STRAY * (1.0 if is_share else np.quantile(values, 0.99)) * (use.kind != "demand")
    if len(wrong := np.flatnonzero((values < -slack) | (values > highest + slack))):
        allowed = "from 0 to 1" if is_share else "0 or more"
        more = f", and {counted(len(wrong) - 1, 'other value')} too" * (len(wrong) > 1)
        raise MeterError(
            f"{where} is {values[wrong[0]]:g} at {moment(starts[wrong[0]], is_utc)}, where it "
            f"should be {allowed}{more}. Correct the cell, or empty it to have it treated as a gap."
        )
    if strays := int(((values < 0) | (values > highest)).sum()):
        notes.info(f"{where}: {counted(strays, 'value')} just out of range were set to its edge.")
    warn_of_odd_shape(use, Steps(starts, column.ends[known], {use: values}), is_utc, notes)
    return replace(column, values=column.values.clip(0, highest))
