"""Finds the tables in a file: their headers, their time columns and their rows of readings."""

import re
from pathlib import Path

import polars as pl

from cyclewise_text.wording import counted
from metered.errors import MeterError
from metered.files import shapes
from metered.files.cells import ROWS_SEARCHED, Cells, Frames, read_cells
from metered.files.header import TIME_NAME, Header, find_header, fold
from metered.files.long_tables import UNIT_NAME, named_columns, widened
from metered.files.readings import Readings
from metered.files.stamps import looks_like_date
from metered.mapping import MeterFile
from metered.terms.notes import Notes
from metered.terms.units import mentioned

_WITHIN_DAY_NAME = r"(?i)time|hour|period|interval|zeit|heure|hora|^(sp|he|von|from|start)$"
_WITHIN_HOUR_NAME = r"(?i)^(delivery ?)?(interval|min(ute)?)$"
_UNIT = r"(?i)[kmg]?wh?|\w*watt\S*|.{1,12}(/| per |_per_) ?[km]wh"
_NOT_THE_READING_S_TIME = r"(?i)publish|updated|created|issued"


def read_tables(entry: MeterFile, folder: Path, notes: Notes, frames: Frames) -> list[Readings]:
    """The file's table, or one for each sheet or packed file that has readings."""
    tables = find_tables(read_cells(entry, folder, notes, frames), entry, notes)
    return [widened(table) for table in tables]


def find_tables(grids: list[Cells], entry: MeterFile, notes: Notes) -> list[Readings]:
    """As `read_tables`, but long tables stay long. Sheets without readings are passed over."""
    tables, failures = [], []
    for grid in grids:
        try:
            tables.append(_table(grid, entry, notes))
        except MeterError as error:
            failures.append((grid, error))
    if not tables:
        raise max(failures, key=lambda failure: failure[0].top.height)[1]
    for grid, failure in failures:
        if entry.sheet:
            raise failure
        # One that looks like the others is a month or a day that would go missing.
        top = set(grid.top.drop("row").head(10).unpivot()["value"])
        if grid.top.height > 10 and {tables[0].names[c] for c in tables[0].time} <= top:
            notes.warn(f"Left out: {failure}")
        elif grid.top.height:
            notes.info(f"Left out, as it has no dated readings: {grid.source}.")
    return tables


def _table(grid: Cells, entry: MeterFile, notes: Notes) -> Readings:
    if across := shapes.times_across(grid, entry):
        grid, entry = across
        names = grid.top.drop("row").row(0, named=True)
        return _readings(grid, Header(grid.top["row"][0], names, names), entry, notes, True)
    reshaped = shapes.with_made_up_times(grid, entry) if entry.step_length else None
    if reshaped is None and find_header(grid, ()) is None:
        if reshaped := shapes.with_joined_date(grid):
            time = tuple(name for name in entry.time if fold(name) not in ("month", "day"))
            entry = entry.model_copy(update={"time": time})
        reshaped = (
            reshaped or shapes.with_day(grid, entry) or shapes.with_made_up_times(grid, entry)
        )
    grid = reshaped or grid
    if header := find_header(grid, entry.time):
        return _readings(grid, header, entry, notes, reshaped is not None)
    if entry.time and (header := find_header(grid, ())):
        named_columns(header.names, entry.time, "time", grid.source)
    raise MeterError(
        f"{grid.source}: found no row of column names with dated readings below it. "
        "If there is one, name its time column with `time`."
    )


def _readings(
    grid: Cells, header: Header, entry: MeterFile, notes: Notes, is_reshaped: bool
) -> Readings:
    names = {c: name or f"column {int(c) + 1}" for c, name in header.names.items()}
    if len(entry.time) > 3:
        raise MeterError("`time` takes at most a date, a clock time or period, and a minute.")
    time = tuple(named_columns(names, entry.time, "time", grid.source))
    time = time or _likely_time(grid.top.filter(pl.col("row") > header.row), names)
    last_named = max(int(column) for column, name in header.names.items() if name)
    if entry.names_from and entry.values_from:
        keys = {*map(fold, (*entry.names_from, *entry.values_from, *entry.where))}
        if keys <= {*map(fold, names.values())}:
            names = {
                c: name
                for c, name in names.items()
                if c in time
                or fold(name) in keys
                or re.fullmatch(UNIT_NAME, name)
                or int(c) > last_named
            }
    body, first = grid.below(header.row, names), pl.col(time[0])
    # Files pasted together repeat their header.
    if header.cells[time[0]] and (body[time[0]] == header.cells[time[0]]).any():
        body = body.filter(first != header.cells[time[0]])
    start, end = _dated_rows(body[time[0]], names[time[0]], grid.source)
    above, readings, below = body[:start], body[start:end], body[end:]
    if below.height:
        notes.info(
            f"{grid.source}: left out {counted(below.height, 'row')} without a time below the "
            f"readings, from row {below['row'][0]}."
        )
    names = {c: name for c, name in names.items() if header.names[c] or (readings[c] != "").any()}
    labels = {column: "\n".join(above[column]) for column in names}
    cells = readings.select("row", *names)
    if not entry.names_from:
        labels = _with_unit_column(cells, names, labels)
    title = " ".join(grid.top.filter(pl.col("row") < header.row).drop("row").unpivot()["value"])
    table = Readings(
        *(grid.source, entry, cells, names, time, labels),
        *(grid.sheet, grid.separator, is_reshaped, title),
    )
    _require_no_overflow(table, last_named)
    return table


def _with_unit_column(
    cells: pl.DataFrame, names: dict[str, str], labels: dict[str, str]
) -> dict[str, str]:
    """A column that gives one unit on every row speaks for the columns that name none."""
    for column, name in names.items():
        is_single = re.fullmatch(UNIT_NAME, name) and cells[column].n_unique() == 1
        if is_single and re.fullmatch(_UNIT, unit := cells[column][0]):
            bare = [c for c in names if not re.search(r"[(\[%]", names[c] + labels[c])]
            return labels | {c: f"{labels[c]}\n{unit}" for c in bare if not mentioned(names[c])}
    return labels


def _dated_rows(times: pl.Series, name: str, source: str) -> tuple[int, int]:
    """Where the readings begin and end. Only the two ends of a long table need be searched."""
    ends = pl.DataFrame({"time": times}).with_row_index()
    if len(times) > 20 * ROWS_SEARCHED:
        ends = pl.concat([ends.head(10 * ROWS_SEARCHED), ends.tail(10 * ROWS_SEARCHED)])
    if ends.filter(looks_like_date(pl.col("time"))).is_empty():
        example = f" It begins with {times[0]!r}." if len(times) else ""
        raise MeterError(
            f"{source} has no readings with a date in column {name!r}.{example} "
            "Check `time`, and write times like 2023-01-31 14:30."
        )
    # A row at either end that has a digit for a time is a reading, and must be readable.
    timed = ends.filter(looks_like_date(pl.col("time")) | pl.col("time").str.contains(r"^\W*\d"))
    last = timed["index"][-1]
    if last < len(times) - 10 * ROWS_SEARCHED:
        last = times.str.contains(r"\d").arg_true()[-1]
    return timed["index"][0], last + 1


def _require_no_overflow(table: Readings, last_named: int) -> None:
    """In a text file, a separator too many moves every later value to the wrong column."""
    for column in table.names:
        if table.separator and int(column) > last_named:
            raise MeterError(
                f"{table.place((table.cells[column] != '').arg_true()[0], column)} lies beyond "
                f"the last named column. Name it, or quote values that hold {table.separator!r}."
            )


def _likely_time(top: pl.DataFrame, names: dict[str, str]) -> tuple[str, ...]:
    """The first column of dates; with a clock time or period, if the dates have no time of day."""

    def mostly(test: pl.Expr) -> bool:
        return bool(top.select(test.sum()).item() > top.height / 2)

    worded = [
        c for c in names if top[c].str.contains(r"\d[-/. ]\w+[-/., ]+\d|\d{8}|\w{3} \d").any()
    ]
    dates = [c for c in worded if mostly(looks_like_date(pl.col(c), or_number=False))]
    dates = dates or [c for c, name in names.items() if re.search(TIME_NAME, name)] or [*names]
    dates.sort(key=lambda column: bool(re.search(_NOT_THE_READING_S_TIME, names[column])))
    # In a long table each time repeats, but has a time of day all the same.
    timed = r"(?:[ T]0?[1-9]|[ T][12]\d):\d\d|:(?:[1-5]\d|0[1-9])"
    clocks = [c for c in names if mostly(pl.col(c).str.contains(r"^\d\d?:\d\d"))]
    for column in dates:
        is_daily = not clocks and top[column].n_unique() > 0.9 * top.height
        if is_daily or top[column].str.contains(timed).any():
            return (column,)
    counts = [c for c in names if mostly(pl.col(c).str.contains(r"^\x01?\d{1,3}$"))]
    periods = [c for c in counts if c != dates[0] and re.search(_WITHIN_DAY_NAME, names[c])]
    if clocks or not periods:
        return (dates[0], *clocks[:1])
    within = [c for c in counts if c != periods[0] and re.search(_WITHIN_HOUR_NAME, names[c])]
    return (dates[0], periods[0], *within[:1])
