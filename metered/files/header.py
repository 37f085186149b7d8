"""Finds the rows of a grid that name its columns."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from cyclewise_text.cells import STORED_NUMBER
from metered.errors import MeterError
from metered.files.cells import Cells
from metered.files.stamps import looks_like_date
from metered.terms.units import is_label

TIME_NAME = r"(?i)time|date|datum|zeit|fecha|unix|epoch|^ts$"
_NUMBER = re.compile(rf"{STORED_NUMBER}?[-+−(]?\d[\d., ]*(e[-+]?\d+)?[-)]?", re.IGNORECASE)

TextRow = tuple[str, ...]


@dataclass(frozen=True)
class Header:
    # The number of its last row, and that row's cells.
    row: int
    cells: dict[str, str]
    # By column. Empty where the file has none.
    names: dict[str, str]


def fold(name: str) -> str:
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", name).casefold())


def find_column(names: dict[str, str], name: str, source: str) -> str | None:
    """The column of this name; failing that, the one that differs only in case or spacing."""
    found = [column for column, written in names.items() if written == name]
    folded = fold(name)
    found = found or [column for column, written in names.items() if fold(written) == folded]
    if len(found) > 1:
        raise MeterError(f"{source} has {len(found)} columns called {name!r}. Rename all but one.")
    return found[0] if found else None


def find_header(grid: Cells, time: Sequence[str]) -> Header | None:
    top = grid.top.drop("row")
    rows = top.rows()
    if (at := _header_index(top, rows, time)) is None:
        return None
    names = [" ".join(cell.removeprefix(STORED_NUMBER).split()) for cell in rows[at]]
    above = at - 1
    # Names that repeat are told apart by the rows above, as in 'Gas' over 'Generation'.
    while _repeats(names) and above >= 0 and _filled(rows[above][1:]) >= 2:
        names = _under(rows[above], names)
        above -= 1
    cells = dict(zip(top.columns, rows[at], strict=True))
    return Header(grid.top["row"][at], cells, dict(zip(top.columns, names, strict=True)))


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _repeats(names: list[str]) -> bool:
    return len(set(filter(None, names))) < _filled(names)


def _under(upper: TextRow, names: list[str]) -> list[str]:
    """A merged cell has its text in the first of its columns."""
    joined, group = names[:1], ""
    for cell, name in zip(upper[1:], names[1:], strict=True):
        group = cell.removeprefix(STORED_NUMBER) or group
        joined.append(" ".join(f"{group} {name}".split()) if cell or name else "")
    return joined


def _header_index(top: pl.DataFrame, rows: list[TextRow], time: Sequence[str]) -> int | None:
    """The last row above the readings that names columns, and is not their units or totals."""
    first_reading = _first_reading(rows, _dates(top, or_number=False))
    if time:
        named = [i for i, row in enumerate(rows) if fold(time[0]) in map(fold, row)]
        above = [i for i in named if i < (first_reading or 0)]
        if named:
            at = above[-1] if above else named[0]
            return _lowest_level(rows, at, first_reading or 0)
        if not time[0].startswith("column "):
            return None
    if first_reading is None:
        numbers = _dates(top, or_number=True)
        for i, row in enumerate(rows[:-1]):
            below = zip(row, numbers[i + 1], strict=True)
            if any(is_date and re.search(TIME_NAME, name) for name, is_date in below):
                return i
        return None
    worded = [i for i in reversed(range(first_reading)) if not all(map(is_label, rows[i]))]
    wide = [i for i in worded if _filled(rows[i]) > _filled(rows[first_reading]) / 2]
    named = [
        i for i in wide if sum(map(bool, map(_NUMBER.fullmatch, rows[i]))) < _filled(rows[i]) / 2
    ]
    return next(iter(named or wide or worded or reversed(range(first_reading))), None)


def _lowest_level(rows: list[TextRow], at: int, first_reading: int) -> int:
    """In a header of two rows, the time column may be named in the upper."""
    if at + 1 < first_reading and not all(map(is_label, rows[at + 1])):
        return at + 1 if not rows[at + 1][0] and _repeats(list(rows[at + 1])) else at
    return at


def _dates(top: pl.DataFrame, or_number: bool) -> list[list[bool]]:
    """All cells are tested as one column, as each column would compile its patterns anew."""
    cells = pl.concat(top.get_columns()).to_frame("cell")
    flags = cells.select(looks_like_date(pl.col("cell"), or_number)).to_numpy()
    return list(flags.reshape(top.width, top.height).T.tolist())


def _first_reading(rows: list[TextRow], dates: list[list[bool]]) -> int | None:
    """The first of several dated rows with numbers. Export details have dates, but no numbers."""
    for i, row in enumerate(rows[:-1]):
        repeated = any(map(all, zip(*dates[i : i + 3], strict=True)))
        if repeated and any(_NUMBER.fullmatch(cell) for cell in row):
            while i and any(a and b for a, b in zip(dates[i - 1], dates[i], strict=True)):
                i -= 1
            return i
    return None
