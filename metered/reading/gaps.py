"""Finds, fills and describes the times for which a column has no reading."""

from collections import defaultdict

import numpy as np

from cyclewise_text.wording import counted, listed
from metered.errors import LongGapError
from metered.files.zones import zones_skipping
from metered.reading.quantities import STORAGE_KINDS, MeterSeries, Use
from metered.terms.arrays import Floats, Ints
from metered.terms.notes import Notes, length, moment

# A straight line across more than this is a guess, and is warned of.
_SAFE_GAP_S = 2 * 3600


def with_missing_rows(column: MeterSeries, longest_s: float) -> MeterSeries:
    """Blank rows where rows are missing: at the file's resolution, or one for a long gap."""
    added = []
    for i in np.flatnonzero(column.ends[:-1] < column.starts[1:]):
        start, end = column.ends[i], column.starts[i + 1]
        step = end - start if end - start > longest_s else start - column.starts[i]
        added.append(np.arange(start, end, step))
    starts = np.sort(np.concatenate([column.starts, *added]))
    values = np.full(len(starts), np.nan)
    values[np.searchsorted(starts, column.starts)] = column.values
    return MeterSeries(column.source, starts, np.append(starts[1:], column.ends[-1]), values)


def blank_runs(column: MeterSeries, first: int, last: int) -> Ints:
    """The start and end of each run of blanks that reaches into the period."""
    change = np.diff(np.isnan(column.values).astype(int), prepend=0, append=0)
    starts, ends = column.starts[change[:-1] == 1], column.ends[change[1:] == -1]
    return np.column_stack([starts, ends])[(ends > first) & (starts < last)]


def spring_hours(gaps: dict[Use, Ints], notes: Notes) -> Ints:
    """On a clock of unknown zone: the hours that every column lacks because clocks skipped them."""
    shared = set.intersection(*({(start, end) for start, end in own} for own in gaps.values()))
    skipped = []
    for start, end in sorted(shared):
        # A step that ends as the clocks change may be stamped by the old time or by the new.
        if end - start == 3600 and (zones := zones_skipping(end - 1) or zones_skipping(end)):
            skipped.append((start, end))
            notes.warn(
                f"The hour from {moment(start, False)} has no readings, and is one that clocks "
                f"skip in {listed(zones)}. It was left out. Set `timezone` to say which it is."
            )
    return np.array(skipped, np.int64).reshape(-1, 2)


def interpolated(column: MeterSeries, long_gaps: Ints) -> Floats:
    middle, known = (column.starts + column.ends) / 2, ~np.isnan(column.values)
    values = np.interp(middle, middle[known], column.values[known])
    values[np.searchsorted(long_gaps.ravel(), middle) % 2 == 1] = np.nan
    return values


def _described(gaps: Ints, zone: str | None) -> str:
    named = [f"{length(end - start)} from {moment(start, bool(zone))}" for start, end in gaps[:3]]
    if len(gaps) == 1:
        return f"a gap of {named[0]}"
    total, more = length(np.diff(gaps).sum()), ", ..." if len(gaps) > 3 else ""
    return f"{counted(len(gaps), 'gap')}, {total} in all ({', '.join(named)}{more})"


def note_gaps(gaps: dict[Use, Ints], longest_s: float, zone: str | None, notes: Notes) -> None:
    """One note for all the columns that have the same gaps."""
    filled, skipped = defaultdict(list), defaultdict(list)
    for use, own in gaps.items():
        lengths = own[:, 1] - own[:, 0]
        if (is_long := lengths > longest_s).any():
            skipped[_described(own[is_long], zone)].append(use.name)
        if not is_long.all():
            is_guess = lengths[~is_long].max() > _SAFE_GAP_S
            filled[_described(own[~is_long], zone), is_guess].append(use.name)
    for (where, is_guess), names in filled.items():
        note = notes.warn if is_guess else notes.info
        note(f"Filled by straight line in {listed(names)}: {where}.")
    for where, names in skipped.items():
        notes.warn(f"Left out of all results, for lack of {listed(names)}: {where}.")


def long_gap_error(
    use: Use, column: MeterSeries, long_gaps: dict[Use, Ints], longest_s: float, zone: str | None
) -> LongGapError:
    is_flow = use.kind in ("output", "storage", "site")
    zero = "`blank_is_zero: true` for it if a blank means no flow, " * is_flow
    return LongGapError(
        f"{column.source}: column {use.name!r} has {_described(long_gaps[use], zone)}. Only gaps "
        f"of up to {length(longest_s)} are filled. Set {zero}`hold: true` if rows are written only "
        "on change, `long_gaps: skip` to leave those times out, or a longer `max_gap`.",
        int(np.diff(np.concatenate(list(long_gaps.values()))).max()),
        any(len(gaps) for other, gaps in long_gaps.items() if other.kind in STORAGE_KINDS),
    )
