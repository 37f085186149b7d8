"""Filters the rows of a table, and turns a row for each time and name into a column for each."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from cyclewise_text import suggestions
from cyclewise_text.cells import STORED_NUMBER
from metered.errors import MeterError
from metered.files.header import find_column, fold
from metered.files.readings import Readings

MAX_CELLS = 60_000_000
UNIT_NAME = r"(?i)(\w+\.)*((value.)?units?(.of.measure(ment)?)?|uom|einheit)"


def named_columns(names: dict[str, str], wanted: Sequence[str], key: str, source: str) -> list[str]:
    """The columns that a key of the study names."""
    columns = []
    for name in wanted:
        if (column := find_column(names, name, source)) is None:
            hint = suggestions.hint(name, list(names.values()))
            raise MeterError(f"{source} has no {key} column {name!r}. {hint}")
        columns.append(column)
    return columns


def widened(table: Readings) -> Readings:
    """The table that `where`, `names_from` and `values_from` of its entry describe."""
    table = filtered(table)
    entry = table.entry
    if not entry.names_from:
        return table
    if not entry.values_from:
        raise MeterError(f"{table.source}: `names_from` needs `values_from`, the column of values.")
    keys = named_columns(table.names, entry.names_from, "`names_from`", table.source)
    values = named_columns(table.names, entry.values_from, "`values_from`", table.source)
    spelt = table.cells.with_columns(_spelt_alike(table.cells[key]) for key in keys)
    table = replace(table, cells=spelt)
    name_of, first_of_name = _numbered(table.cells, keys)
    time_of, first_of_time = _times(table, name_of)
    if len(first_of_time) * len(first_of_name) * len(values) > MAX_CELLS:
        raise MeterError(
            f"{table.source} has {len(first_of_name):,} names at {len(first_of_time):,} times, and "
            f"the limit is {MAX_CELLS:,} in all. Keep the rows that you need with `where`."
        )
    index = np.full((len(first_of_name), len(first_of_time)), -1, np.int32)
    index[name_of, time_of] = np.arange(len(name_of), dtype=np.int32)
    units = [
        c for c, name in table.names.items() if re.fullmatch(UNIT_NAME, name) and c not in keys
    ]
    cells = table.cells.select("row", *table.time)[first_of_time].get_columns()
    names = {column: table.names[column] for column in table.time}
    labels, rows = {column: table.labels[column] for column in table.time}, {}
    for first, places in zip(first_of_name.tolist(), index, strict=True):
        at = pl.Series(places).replace(-1, None)
        row = table.cells.row(first, named=True)
        name = " ".join(" ".join(row[key].removeprefix(STORED_NUMBER) for key in keys).split())
        for value in values:
            column = f"{value}/{first}"
            cells.append(table.cells[value].gather(at).fill_null("").alias(column))
            rows[column] = table.cells["row"].gather(at)
            names[column] = f"{name} {table.names[value]}" if len(values) > 1 else name
            stated = [_only_unit(table, unit, at, name) for unit in units]
            labels[column] = "\n".join([*stated, table.names[value], table.labels[value]])
    return replace(table, cells=pl.DataFrame(cells), names=names, labels=labels, rows=rows)


def _spelt_alike(names: pl.Series) -> pl.Series:
    """Names that differ only in case or spacing are one name, as they are for columns."""
    first: dict[str, str] = {}
    spelt = {name: first.setdefault(fold(name), name) for name in names.unique(maintain_order=True)}
    return names if len(first) == len(spelt) else names.replace(spelt)


def _only_unit(table: Readings, column: str, at: pl.Series, name: str) -> str:
    units = table.cells[column].gather(at.drop_nulls()).unique(maintain_order=True)
    if len(units := units.filter(units != "")) > 1:
        raise MeterError(
            f"{table.source}: {name!r} is in both {units[0]} and {units[1]}. Convert it to one "
            "unit, or keep one with `where`."
        )
    return "".join(units)


def filtered(table: Readings) -> Readings:
    where = table.entry.where
    columns = named_columns(table.names, list(where), "`where`", table.source)
    cells = table.cells
    for column, wanted in zip(columns, where.values(), strict=True):
        present = {cell.removeprefix(STORED_NUMBER): cell for cell in cells[column].unique().sort()}
        kept = [cell for text, cell in present.items() if fold(text) in map(fold, wanted)]
        if not kept:
            raise MeterError(
                f"{table.source}: no row has {wanted[0]!r} in column {table.names[column]!r}. "
                + suggestions.hint(wanted[0], present)
            )
        cells = cells.filter(pl.col(column).is_in(kept))
    used = {*columns} - {*table.time, *map(table.find, table.entry.names_from)}
    return replace(
        table, cells=cells, names={c: n for c, n in table.names.items() if c not in used}
    )


def _numbered(cells: pl.DataFrame, keys: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """Each row's group, numbered in the order of the file, and each group's first row."""
    rows = pl.int_range(pl.len(), dtype=pl.UInt32)
    first = cells.select(keys).with_columns(at=rows).select(pl.col("at").first().over(keys))
    first_row = first.to_series().to_numpy()
    is_first = first_row == np.arange(len(first_row), dtype=np.uint32)
    return (np.cumsum(is_first, dtype=np.int32) - 1)[first_row], np.flatnonzero(is_first)


def _times(table: Readings, name_of: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `_numbered`. A time that a name has twice, as when clocks go back, counts as two."""
    time_of, first = _numbered(table.cells, table.time)
    pairs = pl.DataFrame({"pair": name_of.astype(np.int64) * len(first) + time_of, "time": time_of})
    if (np.diff(np.sort(pairs["pair"].to_numpy())) > 0).all():
        return time_of, first
    repeat = pl.col("time").cum_count().over("pair")
    return _numbered(pairs.with_columns(repeat=repeat), ["time", "repeat"])
