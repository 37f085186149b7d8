"""Works out how each file is written, and reads it as far as that allows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from metered.drafting.exports import KnownExport, recognise
from metered.drafting.keys import Key
from metered.drafting.shape import shape_keys
from metered.errors import DateOrderError, MissingDayError, NumberedStepsError
from metered.files import numbers
from metered.files.cells import Cells, Frames, read_cells
from metered.files.long_tables import widened
from metered.files.readings import Readings
from metered.files.table import find_tables
from metered.files.times import Instants, read_instants, shown_date_order, usual_step
from metered.mapping import FILL_IN, MeterFile
from metered.terms.fuels import has_words
from metered.terms.notes import Notes

# What stands in for an answer that is left to fill in, so that the draft can go on.
_MEANWHILE = {"day": "2001-01-01", "date_order": "day_first", "decimal": "."}


@dataclass
class DraftedFile:
    # As the study will name it.
    name: str
    export: KnownExport
    keys: dict[str, Key]
    tables: list[Readings]
    # The text in its first row, which may name its area.
    labels: tuple[str, ...] = ()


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
    prefix: str = ""


def open_file(path: Path, name: str, frames: Frames, earlier: Sequence[DraftedFile]) -> DraftedFile:
    # A file's folder may give its day, so the path is read as it was given.
    grids = read_cells(MeterFile(file=str(path)), Path(), Notes(), frames)
    export = recognise(grids, path.name)
    file = DraftedFile(name, export, {key: Key(v) for key, v in export.layout.items()}, [])
    try:
        tables = _long_tables(grids, file)
    except NumberedStepsError:
        file.keys["step_length"] = Key("1 hour", "CHECK: the steps are numbered, and do not say")
        tables = _long_tables(grids, file)
    except MissingDayError:
        file.keys["day"] = Key(FILL_IN, "such as 2024-06-14: the file has only times of day")
        tables = _long_tables(grids, file)
    largest = max(tables, key=lambda table: table.cells.height)
    alike = [table for table in tables if _time_names(table) == _time_names(largest)]
    if len(alike) < len(tables) and largest.sheet:
        file.keys["sheet"] = Key([table.sheet for table in alike], "CHECK: those written alike")
    if not largest.is_reshaped:
        file.keys = {"time": Key(_time_names(largest))} | file.keys
    areas = [other.keys["where"].value for other in earlier if "where" in other.keys]
    shape = shape_keys(largest, export, areas)
    file.keys |= shape
    file.labels = largest.cells.drop("row").row(0)
    stated = entry_of(file.name, shape).model_dump(include=set(shape))
    file.tables = [widened(replace(t, entry=t.entry.model_copy(update=stated))) for t in alike]
    return file


def entry_of(name: str, keys: dict[str, Key]) -> MeterFile:
    given = {k: _MEANWHILE.get(k) if key.value == FILL_IN else key.value for k, key in keys.items()}
    return MeterFile.model_validate({"file": name} | given)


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
            keys["decimal"] = (
                Key(shown) if shown else Key(FILL_IN, '"." or ",": the numbers allow both')
            )
    try:
        instants = _instants(tables, keys)
    except DateOrderError:
        shown = next(filter(None, map(shown_date_order, tables)), None)
        doubt = "day_first or month_first: the dates allow both"
        keys["date_order"] = Key(shown) if shown else Key(FILL_IN, doubt)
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
    )
    _add_time_keys(group, tables[0])
    return group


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
    if has_words(name, "start|begin|beginning|from|von"):
        return
    ends = has_words(name, r"\w*end|ending|ende|he|bis") or _ends_at_midnight(table, group.instants)
    if ends or not group.export.name:
        check = "CHECK: whether a time is the start or the end of its step"
        keys["time_marks"] = Key("end" if ends else "start", check)


def _ends_at_midnight(table: Readings, instants: Instants) -> bool:
    """Whether it has whole days, from one step after midnight to midnight."""
    seconds = instants.seconds
    ends = table.cells[table.time[-1]].gather([int(seconds.argmin()), int(seconds.argmax())])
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
