"""Works out how each file is written, and reads it as far as that allows."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import polars as pl

from metered.drafting.exports import KnownExport, recognise
from metered.drafting.keys import Key
from metered.drafting.roles import role_of
from metered.drafting.shape import shape_keys
from metered.errors import DateOrderError, MeterError, MissingDayError, NumberedStepsError
from metered.files import numbers
from metered.files.cells import Cells, Frames, read_cells
from metered.files.header import fold
from metered.files.long_tables import UNIT_NAME, filtered, widened
from metered.files.readings import Readings
from metered.files.table import find_tables
from metered.files.times import Instants, has_ranges, read_instants, shown_date_order, usual_step
from metered.mapping import FILL_IN, MeterFile
from metered.terms.fuels import has_words
from metered.terms.notes import Notes

# Tried for a file that is not UTF-8: Japanese, Chinese in both scripts, and Korean.
_ENCODINGS = ("cp932", "gb18030", "cp950", "cp949")
_FEWEST_TELLING = 10


@dataclass(frozen=True)
class Options:
    """What the user says of the files. Each counts only where a file does not say it itself."""

    timezone: str | None = None
    unit: str | None = None
    encoding: str | None = None
    # Keeps the rows that have these values in these columns.
    where: dict[str, str] = field(default_factory=dict)


@dataclass
class DraftedFile:
    # As the study will name it.
    name: str
    export: KnownExport
    keys: dict[str, Key]
    tables: list[Readings]
    # The text in its first row, which may name its area.
    labels: tuple[str, ...] = ()
    # The place that all its rows are of, by the name of the column that says so.
    areas: dict[str, str] = field(default_factory=dict)
    # For the account: the uses of columns that are no readings, and the parts that were not read.
    other_columns: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


@dataclass(eq=False)
class FileGroup:
    """Files that are written alike and follow each other in time."""

    files: list[str]
    export: KnownExport
    keys: dict[str, Key]
    # The numeric columns by their names, and the seconds of each row: in order, and distinct.
    values: pl.DataFrame
    seconds: np.ndarray
    # What the files say of each numeric column, and the names of the others.
    headings: dict[str, str]
    texts: list[str]
    instants: Instants
    labels: tuple[str, ...]
    # Its files have the same times with other readings, and so are of different things.
    is_mixed: bool
    title: str
    other_columns: dict[str, str]
    remarks: list[str]
    prefix: str = ""
    # Its meters are one site's, so that its solar and imports are no fuel mix.
    is_site: bool = False

    @property
    def is_provisional(self) -> bool:
        """Whether the size of its readings depends on an answer that is left to fill in."""
        keys = [self.keys[name] for name in ("unit", "where") if name in self.keys]
        return any(key.value != key.working_value for key in keys)


def open_file(
    path: Path, name: str, frames: Frames, earlier: Sequence[DraftedFile], options: Options
) -> DraftedFile:
    grids, encoding = _decoded(path, frames, options.encoding)
    export = recognise(grids, path.name)
    keys = encoding | {key: Key(value) for key, value in export.layout.items()}
    file = DraftedFile(name, export, keys, [])
    try:
        tables = _long_tables(grids, file)
    except NumberedStepsError:
        file.keys["step_length"] = Key("1 hour", "CHECK: the steps are numbered, and do not say")
        tables = _long_tables(grids, file)
    except MissingDayError:
        doubt = "such as 2024-06-14: the file has only times of day"
        file.keys["day"] = Key(FILL_IN, doubt, "2001-01-01")
        tables = _long_tables(grids, file)
    largest = max(tables, key=lambda table: table.cells.height)
    alike = [table for table in tables if _time_names(table) == _time_names(largest)]
    if len(alike) < len(tables) and largest.sheet:
        file.keys["sheet"] = Key([table.sheet for table in alike], "CHECK: those written alike")
    read = [table.source for table in alike]
    file.remarks = [f"not read: {g.source}" for g in grids if g.source not in read and g.top.height]
    if not largest.is_reshaped:
        file.keys = {"time": Key(_time_names(largest))} | file.keys
    file.areas = largest.areas()
    where = {k: v for k, v in options.where.items() if largest.find(k)}
    areas = [other.keys["where"].working_value for other in earlier if "where" in other.keys]
    kept = replace(largest, entry=largest.entry.model_copy(update={"where": _listed(where)}))
    shape = shape_keys(filtered(kept), export, areas)
    if where:
        more = shape.get("where", Key({}))
        shape["where"] = Key(where | more.value, more.comment, where | more.working_value)
    file.keys |= shape
    file.labels = largest.cells.drop("row").row(0)
    stated = entry_of(file.name, shape).model_dump(include=set(shape))
    file.tables = [widened(replace(t, entry=t.entry.model_copy(update=stated))) for t in alike]
    file.other_columns = _other_columns(largest, file.tables[alike.index(largest)])
    return file


def _listed(where: dict[str, str]) -> dict[str, tuple[str]]:
    return {column: (value,) for column, value in where.items()}


def _decoded(path: Path, frames: Frames, stated: str | None) -> tuple[list[Cells], dict[str, Key]]:
    """An encoding is proved if the names that it gives mean something."""

    def read(encoding: str | None) -> list[Cells]:
        # A file's folder may give its day, so the path is read as it was given.
        return read_cells(MeterFile(file=str(path), encoding=encoding), Path(), Notes(), frames)

    def foreign(grids: list[Cells]) -> list[str]:
        cells = {cell for grid in grids for cell in grid.top.drop("row").unpivot()["value"]}
        return [cell for cell in cells if not cell.isascii()]

    def meaningful(grids: list[Cells]) -> int:
        return sum(bool(role_of(re.sub("[ -~]", " ", cell))) for cell in foreign(grids))

    grids = read(None)
    if not any(grid.is_encoding_guessed for grid in grids):
        return grids, {}
    if stated:
        return read(stated), {"encoding": Key(stated)}
    # In a Western language, letters with accents stand among plain ones.
    if not any(re.search(r"[^\0-~]{3}|[^\0-~].?[^\0-~].?[^\0-~]", cell) for cell in foreign(grids)):
        return grids, {}
    for encoding in _ENCODINGS:
        with suppress(MeterError):
            if meaningful(tried := read(encoding)):
                return tried, {"encoding": Key(encoding, "the one in which its names make sense")}
    if recognise(grids, path.name).name:
        return grids, {}
    doubt = "its names are garbled. Run init again with --encoding, such as cp1251 or cp932"
    return grids, {"encoding": Key(FILL_IN, doubt, "cp1252")}


def _other_columns(long: Readings, wide: Readings) -> dict[str, str]:
    """What became of the file's columns that are not columns of readings."""
    entry = wide.entry
    parts = {"chooses the rows": entry.where, "names the readings": entry.names_from}
    parts["holds the readings"] = entry.values_from if entry.names_from else ()
    fates = {fold(name): fate for fate, names in parts.items() for name in names}
    found = dict.fromkeys(_time_names(long), "time")
    for column, name in long.names.items():
        if column not in wide.names:
            is_unit = re.fullmatch(UNIT_NAME, name)
            other = "gives the unit" if is_unit else "left out, as another holds the readings"
            found[name] = fates.get(fold(name), other)
    return found


def entry_of(name: str, keys: dict[str, Key]) -> MeterFile:
    return MeterFile.model_validate({"file": name} | {k: v.working_value for k, v in keys.items()})


def _long_tables(grids: list[Cells], file: DraftedFile) -> list[Readings]:
    """With all their columns, as one of them may tell areas apart."""
    entry = entry_of(file.name, file.keys)
    tables = find_tables(grids, entry.model_copy(update={"values_from": ()}), Notes())
    values = {"values_from": entry.values_from} if entry.values_from else {}
    return [replace(table, entry=table.entry.model_copy(update=values)) for table in tables]


def _time_names(table: Readings) -> list[str]:
    return [table.names[column] for column in table.time]


def read_group(files: list[DraftedFile]) -> FileGroup:
    """What one file leaves in doubt, such as the order of its dates, another may settle."""
    keys, tables = dict(files[0].keys), [table for file in files for table in file.tables]
    numeric = [
        [c for c in t.names if c not in t.time and numbers.holds_numbers(t, c)] for t in tables
    ]
    if "decimal" not in keys:
        marks = [numbers.decimal_mark(*pair) for pair in zip(tables, numeric, strict=True)]
        if any(mark.doubtful for mark in marks):
            shown = next((mark.mark for mark in marks if mark.mark), None)
            shown = shown or _mark_beside_thousands(tables[0], numeric[0])
            keys["decimal"] = (
                Key(shown) if shown else Key(FILL_IN, '"." or ",": the numbers allow both', ".")
            )
    try:
        instants = _instants(tables, keys)
    except DateOrderError:
        shown = next(filter(None, map(shown_date_order, tables)), None)
        doubt = "day_first or month_first: the dates allow both"
        unbroken = None if shown else _unbroken_order(tables)
        keys["date_order"] = Key(shown) if shown else unbroken or Key(FILL_IN, doubt, "day_first")
        instants = _instants(tables, keys)
    decimal, parts = entry_of("", keys).decimal, []
    headings: dict[str, str] = {}
    for table, columns, times in zip(tables, numeric, instants, strict=True):
        read = numbers.read_numbers(table, columns, decimal, strict=False)
        part = {table.names[column]: values for column, values in read.items()}
        parts.append(pl.DataFrame(part | {"": times.seconds}).filter(~pl.Series(times.skipped)))
        headings |= {table.names[column]: table.heading(column) for column in columns}
    values = pl.concat(parts, how="diagonal").sort("", maintain_order=True)
    is_mixed = len(files) > 1 and _is_mixed(values)
    if values[""].is_duplicated().any():
        values = values.fill_nan(None).group_by("", maintain_order=True).last(ignore_nulls=True)
    values = values.fill_null(np.nan)
    texts = [n for t in tables for c, n in t.names.items() if c not in t.time and n not in headings]
    names, seconds = [file.name for file in files], values[""].to_numpy()
    group = FileGroup(
        names,
        files[0].export,
        keys,
        values.drop(""),
        seconds,
        headings,
        [*dict.fromkeys(texts)],
        instants[0],
        files[0].labels,
        is_mixed,
        tables[0].title,
        {name: fate for file in files for name, fate in file.other_columns.items()},
        [remark for file in files for remark in file.remarks],
    )
    _add_time_keys(group, tables[0])
    return group


def _mark_beside_thousands(table: Readings, columns: list[str]) -> str | None:
    """The decimal mark, where a column rises through whole hundreds to numbers like 1,250."""
    for cells in (table.cells[column] for column in columns):
        for thousands, decimal in ((",", "."), (".", ",")):
            marked = cells.str.contains(rf"^-?[1-9]\{thousands}\d{{3}}$").sum()
            if min(marked, cells.str.contains(r"^-?[1-9]\d\d$").sum()) >= _FEWEST_TELLING:
                return decimal
    return None


def _unbroken_order(tables: list[Readings]) -> Key | None:
    """The order in which three days or more follow each other. The other has a day a month."""
    for order in ("day_first", "month_first"):
        seconds = np.concatenate([i.seconds for i in _instants(tables, {"date_order": Key(order)})])
        days = np.unique(seconds // 86400).astype("datetime64[D]")
        # The first of each month, as models write typical days, would pass for a run in January.
        is_january = days[0].item().month == 1
        if len(days) > 2 and np.ptp(days).item().days == len(days) - 1 and not is_january:
            return Key(order, "CHECK: only so do the days follow each other")
    return None


def _is_mixed(rows: pl.DataFrame) -> bool:
    """Downloads of one thing agree where they overlap, but for a few corrections."""
    repeats = np.flatnonzero(np.diff(rows[""].to_numpy()) == 0)
    if len(repeats) <= 0.4 * rows.height or rows.width == 1:
        return False
    first, second = (rows.drop("")[at].to_numpy() for at in (repeats, repeats + 1))
    telling = np.abs(first) + np.abs(second) > 0
    return bool((first == second)[telling].sum() <= telling.sum() / 2)


def _instants(tables: list[Readings], keys: dict[str, Key]) -> list[Instants]:
    order = {"date_order": entry_of("", keys).date_order}
    return [
        read_instants(replace(t, entry=t.entry.model_copy(update=order)), Notes()) for t in tables
    ]


def _add_time_keys(group: FileGroup, table: Readings) -> None:
    keys = group.keys
    if "hold" not in keys and _is_log(group):
        keys["hold"] = Key(True, "CHECK: rows come irregularly, so each value holds until the next")
    if {"time_marks", "hold", "step_length"} & set(keys) or table.entry.time_marks:
        return
    name = table.names[table.time[-1]]
    if has_words(name, "start|begin|beginning|from|von") or has_ranges(table):
        return
    ends = has_words(name, r"\w*end|ending|ende|he|bis") or _ends_at_midnight(table, group.instants)
    if ends or not group.export.name:
        check = "CHECK: whether a time is the start or the end of its step"
        keys["time_marks"] = Key("end" if ends else "start", check)


def _ends_at_midnight(table: Readings, instants: Instants) -> bool:
    """Whether it has whole days, from one step after midnight to midnight."""
    real = np.flatnonzero(~instants.skipped)
    seconds = instants.seconds[real]
    ends = table.cells[table.time[-1]].gather(real[[seconds.argmin(), seconds.argmax()]])
    at_midnight = ends.str.contains(r"(^|[ T])(0?0|24):00(:00)?($|[^:\d])").to_list()
    has_whole_days = (np.ptp(seconds) + usual_step(seconds)) % 86400 in (0, 3600, 82800)
    return has_whole_days and at_midnight == [False, True]


def _is_log(group: FileGroup) -> bool:
    """Rows at all sorts of distances; or rows that stop whenever the readings come to zero."""
    distances = np.diff(group.seconds)
    if len(distances) < 20 or not group.values.width:
        return False
    if (np.abs(distances - np.median(distances)) > 0.2 * np.median(distances)).mean() > 0.4:
        return True
    before_pause = np.append(distances > 5 * usual_step(group.seconds), False)
    last_readings = np.nan_to_num(group.values.filter(pl.Series(before_pause)).to_numpy())
    return len(last_readings) >= 3 and not last_readings.any()
