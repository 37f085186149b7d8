"""Opens a file of any format, a zip of files or a data frame, as grids of text."""

import bz2
import csv
import gzip
import io
import lzma
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

import polars as pl
from python_calamine import CalamineError

from cyclewise_text import suggestions
from cyclewise_text.cells import STORED_NUMBER, csv_rows, marked_text, separator_of, sheets_of
from cyclewise_text.decoding import decode
from cyclewise_text.wording import listed
from metered.errors import MeterError
from metered.files import documents
from metered.mapping import MeterFile
from metered.terms.notes import Notes

# Data frames, of pandas or polars, by the name that stands for them under `file`.
Frames = Mapping[str, Any]

ROWS_SEARCHED = 200
# Python's CSV reader forgives more. Above this many characters, that of polars is worth it.
_LARGE_TEXT = 1_000_000
_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_COMPRESSIONS = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_NOT_DATA = r"(?i)/$|^__MACOSX|(^|/)(\.|readme|licen[cs]e)|\.(pdf|html?|xsd|md|png)$"
_DOCUMENT = r"(?i)\.(xml|json)$"
_DAMAGE = (
    *(OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, csv.Error),
    *(CalamineError, pl.exceptions.PolarsError, RuntimeError),
)


@dataclass(frozen=True)
class Cells:
    """A file or sheet. Column `row` numbers its rows as an editor does; the rest are 0, 1, ..."""

    source: str
    rows: pl.LazyFrame
    sheet: str | None = None
    separator: str | None = None
    is_encoding_guessed: bool = False

    @cached_property
    def top(self) -> pl.DataFrame:
        """The first rows that are not empty."""
        return self._tidy(self.rows.head(50 * ROWS_SEARCHED), ROWS_SEARCHED)

    def below(self, row: int, columns: Iterable[str] | None = None) -> pl.DataFrame:
        """The rows after this one that are not empty. Only the columns asked for are held."""
        wanted = self.rows if columns is None else self.rows.select("row", *columns)
        return self._tidy(wanted.filter(pl.col("row") > row))

    def holding(self, cells: pl.DataFrame) -> "Cells":
        return replace(self, rows=cells.lazy())

    def _tidy(self, rows: pl.LazyFrame, most: int | None = None) -> pl.DataFrame:
        text = pl.exclude("row").fill_null("").str.strip_chars(" \t\r\n\xa0\ufeff\u200b\x1a")
        filled = rows.with_columns(text).filter(pl.any_horizontal(pl.exclude("row") != ""))
        try:
            return (filled.head(most) if most else filled).collect()
        except pl.exceptions.PolarsError as error:
            raise _unreadable(self.source, error) from error


def read_cells(entry: MeterFile, folder: Path, notes: Notes, frames: Frames) -> list[Cells]:
    """A grid for each sheet or packed file. The content decides the format, not the name."""
    if entry.file in frames:
        return [Cells(entry.file, _typed(as_polars(frames[entry.file])))]
    path = folder / Path(entry.file).expanduser()
    if not path.is_file() and (folder / entry.file.replace("\\", "/")).is_file():
        path = folder / entry.file.replace("\\", "/")
    if not path.is_file():
        raise MeterError(f"{entry.file}: there is no such file. It was looked for at {path}.")
    try:
        grids = list(_grids([path.read_bytes()], entry.file, entry, notes))
    except _DAMAGE as error:
        raise _unreadable(entry.file, error) from error
    if not grids:
        raise MeterError(f"{entry.file} holds no table. Export it again.")
    return grids


def _unreadable(name: str, error: Exception) -> MeterError:
    cause = str(error).partition("\n")[0][:200]
    return MeterError(f"{name} cannot be read ({cause}). Save it again as CSV, Excel or Parquet.")


def _grids(held: list[bytes], name: str, entry: MeterFile, notes: Notes) -> Iterator[Cells]:
    """The content comes in a list and is taken out, so that a large file is not held twice."""
    content = held.pop()
    for magic, compression in _COMPRESSIONS.items():
        if content.startswith(magic):
            content = compression.decompress(content)
    if content.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if not {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            members = sorted(m for m in archive.namelist() if not re.search(_NOT_DATA, m))
            # Beside tables, a document describes them.
            members = [m for m in members if not re.search(_DOCUMENT, m)] or members
            if left := [m for m in archive.namelist() if m not in members and m[-1] != "/"]:
                notes.info(f"{name}: left out {listed(left)}, which hold no table.")
            for member in members:
                yield from _grids([archive.read(member)], f"{name}/{member}", entry, notes)
            return
    if not content or content.isspace():
        raise MeterError(f"{name} is empty. Export it again.")
    if content.startswith((_ZIP, _OLD_EXCEL)):
        yield from _sheets(content, name, entry.sheet)
    elif content.startswith(_PARQUET):
        yield Cells(name, _typed(pl.read_parquet(io.BytesIO(content))))
    else:
        text, is_guess = _decoded(content, name, entry.encoding, notes)
        del content
        if documents.is_document(text):
            grid = Cells(name, _numbered(list(enumerate(documents.rows_of(text, name)))))
        else:
            grid = _separated(text, name)
        grid = replace(grid, is_encoding_guessed=is_guess)
        del text
        yield grid


def _decoded(content: bytes, name: str, encoding: str | None, notes: Notes) -> tuple[str, bool]:
    if declared := re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", content[:200]):
        # An editor that saves as UTF-8 leaves a declaration of UTF-16 as it was.
        encoding = encoding or (None if b"utf" in declared[1].lower() else declared[1].decode())
    try:
        text, is_guess = decode(content, encoding)
    except (UnicodeError, LookupError) as error:
        raise MeterError(
            f"{name} cannot be decoded ({error}). Set `encoding` (--encoding for init), "
            "or save it as UTF-8."
        ) from error
    if is_guess:
        # Digits and dates are the same in all legacy code pages, so at worst a name is not found.
        notes.info(f"{name} is not UTF-8 and was read as Windows-1252. `encoding` changes that.")
    return text, is_guess


def _separated(text: str, name: str) -> Cells:
    separator, start = separator_of(text), text[:200_000]
    is_strict = "\n" in start and f'{separator} "' not in start and text.count('"') % 2 == 0
    if len(text) < _LARGE_TEXT or not is_strict:
        return Cells(name, _numbered(list(csv_rows(text, separator))), separator=separator)
    # One column more than the first rows have, to notice a row with a separator too many.
    width = 1 + max(len(row) for _, row in islice(csv_rows(start, separator), ROWS_SEARCHED))
    rows = pl.scan_csv(
        text.encode(),
        has_header=False,
        separator=separator,
        schema={str(column): pl.String for column in range(width)},
        truncate_ragged_lines=True,
        missing_columns="insert",
    )
    rows = rows if text.isascii() else rows.select(pl.all().str.normalize("NFKC"))
    return Cells(name, rows.with_row_index("row", offset=1), separator=separator)


def _sheets(content: bytes, name: str, wanted: Sequence[str]) -> Iterator[Cells]:
    sheets = sheets_of(content)
    chosen = []
    for typed in wanted:
        if (sheet := suggestions.match(typed, sheets)) is None:
            raise MeterError(f"{name} has no sheet {typed!r}. {suggestions.hint(typed, sheets)}")
        chosen.append(sheet)
    for sheet in chosen or sheets:
        rows = [list(map(marked_text, row)) for row in sheets[sheet]()]
        yield Cells(f"{name}, sheet {sheet!r}", _numbered(list(enumerate(rows, 1))), sheet=sheet)


def _typed(table: pl.DataFrame) -> pl.LazyFrame:
    flat = [column for column in table if not column.dtype.is_nested()]
    text = [
        (STORED_NUMBER + c.cast(pl.String)).alias(c.name)
        if c.dtype.is_numeric()
        else c.cast(pl.String).str.normalize("NFKC")
        for c in flat
    ]
    columns = (
        pl.concat([pl.Series([_plain(c.name)]), c]).alias(str(i)) for i, c in enumerate(text)
    )
    return pl.DataFrame(list(columns)).with_row_index("row", offset=1).lazy()


def _plain(cell: str) -> str:
    """Such as CO2 for CO₂, and a space for a no-break one."""
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell)


def _numbered(rows: list[tuple[int, list[str]]]) -> pl.LazyFrame:
    columns = list(zip_longest(*(row for _, row in rows), fillvalue="")) or [("",) * len(rows)]
    numbers = pl.Series("row", [number for number, _ in rows], pl.UInt32)
    cells = (
        pl.Series(str(i), list(map(_plain, column)), pl.String) for i, column in enumerate(columns)
    )
    return pl.DataFrame([numbers, *cells]).lazy()


def as_polars(frame: Any) -> pl.DataFrame:
    """An index of pandas becomes the first columns, and names of several levels are joined."""
    if isinstance(frame, pl.DataFrame):
        return frame
    has_index = frame.index.dtype.kind not in "iu" or frame.index.name is not None
    if has_index and frame.index.nlevels == 1 and frame.index.name is None:
        frame = frame.rename_axis("time")
    table = frame.reset_index(drop=not has_index, allow_duplicates=True)
    names = [" ".join(map(str, n)).strip() if isinstance(n, tuple) else str(n) for n in table]
    if twice := [name for name in names if names.count(name) > 1]:
        raise MeterError(f"The data frame has two columns called {twice[0]!r}. Rename one.")
    mixed = {name: "string" for name, kind in zip(names, table.dtypes, strict=True) if kind == "O"}
    return pl.DataFrame(table.set_axis(names, axis=1).astype(mixed))
