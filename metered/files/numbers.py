"""Reads a meter's numbers: with units in the cells, and with words for a missing reading."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from cyclewise_text import numbers
from metered.errors import MeterError
from metered.files.readings import Readings
from metered.terms.arrays import Floats

_GAP = r"(?i)^\x01?(|[-–—]+|nan|n/?a|n/e|nd|null|none|unavailable|unknown|#[a-z/0]+[!?]?)$"
_UNIT = r"(?i) ?([kmg]?wh?|%|[£$€]|gbp|eur|usd)(/[km]wh)?$"


def holds_numbers(table: Readings, column: str) -> bool:
    """Whether most cells that are not blank are numbers."""
    cells = _bare(table.cells[column].gather_every(1 + table.cells.height // 50_000))
    unread = min(len(numbers.read_numbers(cells, mark)[1]) for mark in ".,")
    return unread < (cells != "").sum() / 2


def read_numbers(
    table: Readings, columns: Sequence[str], decimal: str | None, strict: bool = True
) -> dict[str, Floats]:
    """The values of each column: NaN where blank and, unless `strict`, where not a number."""
    texts = [_bare(table.cells[column]) for column in columns]
    mark, doubtful = (decimal, None) if decimal else numbers.decimal_mark(texts, table.separator)
    if doubtful:
        raise MeterError(
            f"{table.place(doubtful[1], columns[doubtful[0]])} could have a decimal mark or a "
            'thousands mark. Set `decimal: "."` or `decimal: ","`.'
        )
    values = {}
    for column, text in zip(columns, texts, strict=True):
        number, wrong = numbers.read_numbers(text, mark or ".")
        wrong = wrong.append(number.is_infinite().arg_true())
        if strict and len(wrong):
            raise MeterError(
                f"{table.place(wrong[0], column)} is not a number (the decimal mark is "
                f"{mark or '.'!r}). Correct the cell, or empty it to have it treated as a gap."
            )
        if strict:
            _require_one_unit(table, column)
        values[column] = number.scatter(wrong, None).fill_null(np.nan).to_numpy()
    return values


def decimal_mark(table: Readings, columns: Sequence[str]) -> numbers.DecimalMark:
    return numbers.decimal_mark([_bare(table.cells[c]) for c in columns], table.separator)


def _bare(cells: pl.Series) -> pl.Series:
    """Text without its unit or currency, and with a leading minus. Empty where it is a gap."""
    if not cells.str.contains(r"[^\x01\d.,-]|-$").any():
        return cells
    text = cells.set(cells.str.contains(_GAP), "")
    text = text.str.replace(rf"(\d){_UNIT}", "$1").str.replace(r"[£$€] ?", "")
    text = text.str.replace(r"[−–]", "-").str.replace(r"^\((.+)\)$", "-$1")
    return text.str.replace(r"^([^-]+)-$", "-$1")


def _require_one_unit(table: Readings, column: str) -> None:
    cells = table.cells[column]
    if not cells.str.contains("[wW]").any():
        return
    units = cells.str.extract(r"(?i)\d ?([kmg]?wh?)$").str.to_lowercase()
    first = units.drop_nulls().head(1).to_list()
    if first and len(other := (units != first[0]).arg_true()):
        raise MeterError(
            f"{table.place(other[0], column)} has another unit than the cells above it. "
            "Convert the column to one unit."
        )
