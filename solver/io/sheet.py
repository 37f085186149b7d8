"""The tables of a CSV folder or an Excel workbook, however they were saved, as typed cells."""

import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import polars as pl
from numpy.typing import NDArray
from pypsa.network.io import _get_safe_excel_sheet_name

from cyclewise_text.cells import csv_rows, marked_text, separator_of, sheets_of
from cyclewise_text.decoding import decode
from cyclewise_text.numbers import DecimalMark, decimal_mark, read_numbers
from solver.errors import NetworkError

_TRUE = {"true", "1", "1.0", "1,0", "yes", "wahr", "vrai", "verdadero", "vero", "waar"}
_FALSE = {"false", "0", "0.0", "0,0", "no", "falsch", "faux", "falso", "onwaar"}
_LARGEST_CONSULTED = 5_000_000


def as_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


@dataclass
class Sheet:
    title: str
    header: list[str]
    cells: NDArray[np.object_]
    line_numbers: list[int]
    # The field separator of a CSV file, which tells how its numbers may be written.
    delimiter: str | None = None
    # The decimal mark that files saved with this one show, asked for if it shows none itself.
    mark_elsewhere: Callable[[], str | None] = lambda: None

    def texts(self, column: int) -> list[str]:
        return [as_text(cell) for cell in self.cells[:, column]]

    def flags(self, column: int, default: bool) -> list[bool]:
        words = [text.casefold() for text in self.texts(column)]
        for row, word in enumerate(words):
            if word and word not in _TRUE | _FALSE:
                self.refuse(row, column, "is neither True nor False")
        return [word in _TRUE if word else default for word in words]

    def numbers(self, column: int) -> NDArray[np.float64]:
        """NaN where a cell is blank."""
        cells = self.cells[:, column]
        # Most files are PyPSA's own, and have nothing but plain numbers.
        if self.delimiter == ",":
            with suppress(ValueError):
                return cells.astype(float)
        text = _marked(cells)
        mark, doubtful = self._decimal_mark
        if doubtful and (here := decimal_mark([text], self.delimiter).doubtful):
            why = "may have thousands grouped, or decimals. Write it like 1250 or 1.25"
            self.refuse(here[1], column, why)
        values, wrong = read_numbers(text, mark or ".")
        if len(wrong):
            self.refuse(wrong[0], column, "is not a plain number. Write it like 1234.5")
        return values.fill_null(np.nan).to_numpy(writable=True)

    def own_decimal_mark(self) -> DecimalMark:
        return decimal_mark([_marked(column) for column in self.cells.T], self.delimiter)

    @cached_property
    def _decimal_mark(self) -> DecimalMark:
        own = self.own_decimal_mark()
        elsewhere = self.mark_elsewhere() if own.doubtful else None
        return DecimalMark(elsewhere) if elsewhere else own

    def refuse(self, row: int, column: int, why: str) -> NoReturn:
        raise NetworkError(
            f"{self.title}, line {self.line_numbers[row]}, column '{self.header[column]}': "
            f"'{as_text(self.cells[row, column])}' {why}."
        )


def _marked(cells: NDArray[np.object_]) -> pl.Series:
    return pl.Series(list(map(marked_text, cells)), dtype=pl.String)


def _sheet(title: str, rows: list[tuple[int, list[Any]]], delimiter: str | None = None) -> Sheet:
    """From numbered rows, less empty rows, empty columns and any title above the header."""
    rows = [(number, row) for number, row in rows if any(as_text(cell) for cell in row)]
    wide = (at for at, (_, row) in enumerate(rows) if any(as_text(cell) for cell in row[1:]))
    rows = rows[next(wide, 0) :]
    if not rows:
        return Sheet(title, [], np.empty((0, 0), object), [], delimiter)
    header = [as_text(cell) for cell in rows[0][1]]
    width = max(at for at, name in enumerate(header) if name) + 1
    for number, row in rows[1:]:
        if len(row) < width or any(as_text(cell) for cell in row[width:]):
            raise NetworkError(
                f"{title}, line {number}: it has {len(row)} fields, but the header names {width}. "
                "The file may be cut short, or a value may hold the separator."
            )
    cells = np.array([row[:width] for _, row in rows[1:]], object).reshape(-1, width)
    used = [at for at in range(width) if header[at] or any(map(as_text, cells[:, at]))]
    numbers = [number for number, _ in rows[1:]]
    sheet = Sheet(title, [header[at] for at in used], cells[:, used], numbers, delimiter)
    if len(set(sheet.header[1:])) < len(sheet.header[1:]):
        twice = next(name for name in sheet.header[1:] if sheet.header[1:].count(name) > 1)
        raise NetworkError(f"{title} has two columns named '{twice}'. Remove or rename one.")
    return sheet


def csv_sheets(folder: Path, warnings: list[str]) -> dict[str, Callable[[], Sheet]]:
    files = [p for p in sorted(folder.iterdir()) if p.suffix.lower() == ".csv" and p.is_file()]

    @cache
    def mark_of_folder(delimiter: str | None) -> str | None:
        """The decimal mark, if all the files with this separator that show one agree."""
        others = (_read_csv(path, []) for path in files if path.stat().st_size < _LARGEST_CONSULTED)
        marks = {s.own_decimal_mark().mark for s in others if s.delimiter == delimiter} - {None}
        return marks.pop() if len(marks) == 1 else None

    def read(path: Path) -> Sheet:
        sheet = _read_csv(path, warnings)
        sheet.mark_elsewhere = partial(mark_of_folder, sheet.delimiter)
        return sheet

    sheets: dict[str, Callable[[], Sheet]] = {}
    for path in files:
        if path.stem.lower() in sheets:
            raise NetworkError(f"two files are named {path.name}, but for case. Remove one.")
        sheets[path.stem.lower()] = partial(read, path)
    if "buses" not in sheets:
        raise NetworkError("the folder has no buses.csv, so it is not a PyPSA network.")
    return sheets


def _read_csv(path: Path, warnings: list[str]) -> Sheet:
    try:
        text, is_guess = decode(path.read_bytes())
    except UnicodeError as error:
        raise NetworkError(f"{path.name} is damaged ({error}). Save it as CSV UTF-8.") from None
    if is_guess:
        warnings.append(
            f"{path.name} is not UTF-8, and is read as Windows-1252. If names look wrong, save it "
            "as CSV UTF-8."
        )
    if not text.strip():
        raise NetworkError(f"{path.name} is empty. Export it again, or remove it.")
    delimiter = separator_of(text)
    rows = csv_rows(unicodedata.normalize("NFC", text), delimiter)
    return _sheet(path.name, list(rows), delimiter)


def workbook_sheets(path: Path) -> dict[str, Callable[[], Sheet]]:
    def read(title: str) -> Sheet:
        return _sheet(f"sheet '{title}'", list(enumerate(rows_of[title](), start=1)))

    rows_of, sheets = sheets_of(path.read_bytes()), dict[str, Callable[[], Sheet]]()
    for title in rows_of:
        name = title.strip().lower()
        # PyPSA shortens some titles to fit Excel's limit, and its function maps both ways.
        sheets[max(name, _get_safe_excel_sheet_name(name), key=len)] = partial(read, title)
    if "buses" not in sheets:
        raise NetworkError("the workbook has no sheet 'buses', so it is not a PyPSA network.")
    return sheets
