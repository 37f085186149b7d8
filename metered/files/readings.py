"""A table of readings as text, one row for each time."""

import re
from dataclasses import dataclass, field

import polars as pl

from cyclewise_text.cells import STORED_NUMBER
from metered.files.header import find_column
from metered.mapping import MeterFile
from metered.terms.fuels import has_words
from metered.terms.units import mentioned

_AREA = (
    r"area|zone|region|country|state code|market|authority|respondent|node|location|site|plant|"
    r"station|system|asset|serial|sn|mpan|nmi|meter (id|number)|map code|gebiet|anlage|"
    r"perimetre|エリア名?"
)
_NOT_AN_AREA = r"time|type|status|mode"


def names_an_area(name: str) -> bool:
    """Whether a column says which place its rows are of."""
    return has_words(name, _AREA) and not has_words(name, _NOT_AN_AREA)


@dataclass(frozen=True)
class Readings:
    """`cells` has the column `row`, and one column for each of `names`."""

    source: str
    # The study's entry for the file, with what the table's shape adds to it.
    entry: MeterFile
    cells: pl.DataFrame
    names: dict[str, str]
    time: tuple[str, ...]
    # What stands between each name and its first reading, such as a unit.
    labels: dict[str, str]
    sheet: str | None
    separator: str | None
    # Its time columns are made here, and are not the file's own.
    is_reshaped: bool = False
    # What stands above the header.
    title: str = ""
    # Where the file has a row for each time and name: the row of each cell, by column.
    rows: dict[str, pl.Series] = field(default_factory=dict)

    def find(self, name: str) -> str | None:
        return find_column(self.names, name, self.source)

    def heading(self, column: str) -> str:
        """All that may tell a column's unit: its name, its labels and its first reading."""
        # A name like 'Site 50MW' gives a rating, not the unit of its readings.
        name = re.sub(r"(?i)(?<!co)\d ?[kmg]?wh?\b|\d ?[kmg]wh?", "", self.names[column])
        return f"{name}\n{self.labels[column]}\n{self.cells[column][0]}"

    def unit(self, column: str) -> str | None:
        return mentioned(self.heading(column))

    def areas(self) -> dict[str, str]:
        """By the name of its column, each place that all rows are of."""
        found: dict[str, str] = {}
        for column, name in self.names.items():
            if names_an_area(name) and (cells := self.cells[column]).n_unique() == 1:
                # A constant number may be a reading, unless it is as long as a serial number.
                area = cells[0].removeprefix(STORED_NUMBER)
                found |= {name: area} if re.search(r"[^\W\d]|\d{6}", area) else {}
        return found

    def place(self, index: int, column: str) -> str:
        """Where a cell is and what it holds, to begin a message."""
        row = self.rows.get(column, self.cells["row"])[int(index)]
        shown = self.cells[column][int(index)].removeprefix(STORED_NUMBER)[:60]
        return f"{self.source}, row {row}, column {self.names[column]!r}: {shown!r}"
