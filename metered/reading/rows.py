"""Turns the rows of one table into values over stretches of time."""

import numpy as np

from cyclewise_text.wording import counted
from metered.errors import MeterError
from metered.files.numbers import read_numbers
from metered.files.readings import Readings
from metered.files.times import Instants, intervals, usual_step
from metered.reading.quantities import REGISTERS, MeterSeries, Use, converted
from metered.terms.arrays import Flags, Floats, Ints
from metered.terms.notes import Notes, length


def table_columns(
    table: Readings, instants: Instants, found: dict[Use, str], notes: Notes
) -> dict[Use, MeterSeries]:
    numbers = read_numbers(table, list(dict.fromkeys(found.values())), table.entry.decimal)
    _require_real_times(table, instants, list(numbers.values()), notes)
    if table.entry.hold:
        return {u: _held(u, table, c, instants, numbers[c], notes) for u, c in found.items()}
    seconds, values = _distinct_rows(table, instants, np.column_stack([*numbers.values()]), notes)
    # Storage meters may all be blank when idle. Otherwise such a row is as good as missing.
    if not all(use.blank_is_zero and use.kind == "storage" for use in found):
        filled = ~np.isnan(values).all(axis=1)
        if not filled.any():
            return {}
        if empty := int((~filled).sum()):
            notes.info(f"{table.source}: left out {counted(empty, 'row')} without readings.")
            if filled.sum() > 1:
                seconds, values = seconds[filled], values[filled]
    spans = intervals(seconds, instants.marks_end, table.source, notes)
    columns = {}
    for use, column in found.items():
        own, stamps, (starts, ends) = values[:, [*numbers].index(column)], seconds, spans
        if not use.blank_is_zero and _is_coarser(known := ~np.isnan(own)):
            own, stamps = own[known], seconds[known]
            starts, ends = intervals(stamps, instants.marks_end, table.source, notes)
            notes.info(f"Column {use.name!r} has a reading every {length(usual_step(stamps))}.")
        written = MeterSeries(table.source, starts, ends, own)
        columns[use] = converted(use, written, stamps, table, column, notes)
    return columns


def _is_coarser(known: Flags) -> bool:
    """Whether a column fills only every second row, say, of a table of shorter steps."""
    distances = np.diff(np.flatnonzero(known))
    if len(distances) < 12 or distances.min() == 1:
        return False
    return bool((distances == distances.min()).mean() > 0.9)


def _held(
    use: Use, table: Readings, column: str, instants: Instants, values: Floats, notes: Notes
) -> MeterSeries:
    """A log's column. An empty cell is no change, and a word such as 'unavailable' is a gap."""
    real = ~instants.skipped
    rows = np.flatnonzero((table.cells[column] != "").to_numpy() & real)
    if use.kind in REGISTERS:
        rows = rows[~np.isnan(values[rows])]
    if not len(rows):
        raise MeterError(f"{table.source}: column {use.name!r} has no values.")
    rows = rows[np.argsort(instants.seconds[rows], kind="stable")]
    rows = rows[np.append(np.diff(instants.seconds[rows]) > 0, True)]
    starts, own, every = instants.seconds[rows], values[rows], instants.seconds[real]
    last = every.max() + min(max(usual_step(every), 1), 3600)
    if starts[0] > every.min():
        starts, own = np.append(every.min(), starts), np.append(np.nan, own)
    if use.kind in REGISTERS:
        starts, own = np.append(starts, last), np.append(own, own[-1])
    written = MeterSeries(table.source, starts, np.append(starts[1:], last), own)
    return converted(use, written, starts, table, column, notes)


def _require_real_times(
    table: Readings, instants: Instants, values: list[Floats], notes: Notes
) -> None:
    for row in (skipped := np.flatnonzero(instants.skipped)):
        if table.entry.skipped_times != "drop" and any(np.nan_to_num(c[row]) for c in values):
            raise MeterError(
                f"{table.place(int(row), table.time[0])} has readings, but the clocks skipped that "
                "time. Check `timezone`: a meter that ignores summer time needs a fixed one, "
                "such as UTC or Etc/GMT+8. If such rows are only filler, set `skipped_times: drop`."
            )
    if len(skipped):
        rows = counted(len(skipped), "row")
        notes.info(f"{table.source}: left out {rows} that clocks skipped.")


def _distinct_rows(
    table: Readings, instants: Instants, values: Floats, notes: Notes
) -> tuple[Ints, Floats]:
    """Times in order and their values. Rows of one time are merged, unless they disagree."""
    rows = np.flatnonzero(~instants.skipped)
    rows = rows[np.argsort(instants.seconds[rows], kind="stable")]
    seconds, values = instants.seconds[rows], values[rows]
    is_first = np.append(True, np.diff(seconds) > 0)
    if is_first.all():
        return seconds, values
    firsts = np.flatnonzero(is_first)
    merged, group = np.fmax.reduceat(values, firsts), np.cumsum(is_first) - 1
    if len(clashes := group[(values < merged[group]).any(axis=1)]):
        first = firsts[clashes[0]]
        cure = "" if instants.is_utc else "If clocks went back then, set `timezone`. "
        raise MeterError(
            f"{table.place(rows[first + 1], table.time[0])} is also the time of row "
            f"{table.cells['row'][int(rows[first])]}, which has other values. {cure}"
            "If the rows are of several areas or fuels, choose one with `where`, or set "
            "`names_from` and `values_from`. `time` can name a date and a time column."
        )
    notes.info(f"{table.source}: left out {counted(int((~is_first).sum()), 'repeated row')}.")
    return seconds[firsts], merged
