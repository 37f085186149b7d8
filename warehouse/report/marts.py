"""Reads the marts, and holds the rows that several views need."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from warehouse import sql
from warehouse.report.words import Money

Row = dict[str, Any]


class Marts:
    def __init__(self, connection: sql.Connection) -> None:
        self._connection = connection
        listed = connection.execute(
            "select table_name from duckdb_tables() where schema_name = 'marts'"
        )
        self._present = {name for (name,) in listed.fetchall()}

    def rows(self, query: str, *values: Any) -> list[Row]:
        """The query's rows. A mart that has not been built yet counts as empty."""
        if not self._present.issuperset(re.findall(r"\bmarts\.(\w+)", query)):
            return []
        result = self._connection.execute(query, values)
        columns = [column[0] for column in result.description]
        return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]

    @cached_property
    def scenarios(self) -> list["Scenario"]:
        rows = self.rows("from marts.scenarios order by scenario")
        return [Scenario(self, row["scenario"], row, place) for place, row in enumerate(rows)]

    @cached_property
    def sweeps(self) -> list["Sweep"]:
        return [
            Sweep(self, row["sweep"], row) for row in self.rows("from marts.sweeps order by sweep")
        ]


@dataclass
class Subject:
    """A scenario or a sweep, with its row of the mart that lists them."""

    marts: Marts
    name: str
    about: Row

    def rows(self, query: str, *values: Any) -> list[Row]:
        """The rows of a query in which $1 is this subject's name."""
        return self.marts.rows(query, self.name, *values)


@dataclass
class Scenario(Subject):
    place: int

    @property
    def money(self) -> Money:
        return Money(self.about["currency"])

    @property
    def is_metered(self) -> bool:
        return bool(self.about["origin"] == "metered")

    @cached_property
    def factors(self) -> list[Row]:
        return self.rows("from marts.system_factors where scenario = $1 order by turn")

    @cached_property
    def active(self) -> list[Row]:
        """The factors of the technologies that discharged anything."""
        return [row for row in self.factors if row["acef_t_per_mwh"] is not None]

    @cached_property
    def cycles(self) -> list[Row]:
        """System cycles in order of technology and time. `pick` is the position in this list."""
        return self.rows("""
            select cycles.*, turn, row_number() over (order by turn, started_at, cycle) - 1 as pick
            from marts.system_cycles as cycles
            join marts.system_factors using (scenario, technology)
            where scenario = $1
            order by pick
        """)

    @cached_property
    def regions(self) -> list[Row]:
        return self.rows("from marts.regions where scenario = $1 order by dci_t_per_mwh, region")

    def by_technology(self, mart: str) -> list[Row]:
        return self.rows(f"""
            select mart.* from marts.{mart} as mart
            join marts.system_factors as factors using (scenario, technology)
            where scenario = $1 order by factors.turn
        """)

    def hours_in(self, moment: datetime) -> float:
        return float((moment - self.about["started_at"]).total_seconds() / 3600)

    def period(self, start: datetime, end: datetime) -> str:
        if not self.about["has_clock"]:
            return f"hour {self.hours_in(start):,.6g} to {self.hours_in(end):,.6g}"
        zone = " UTC" if self.about["time_zone"] else ""
        year = "" if start.year == end.year else f" {end.year}"
        day = "" if start.date() == end.date() else f"{end.day} {end:%b}{year} "
        return f"{start.day} {start:%b %Y %H:%M} to {day}{end:%H:%M}{zone}"


@dataclass
class Sweep(Subject):
    @cached_property
    def samples(self) -> list[Row]:
        return self.rows("from marts.sweep_samples where sweep = $1 order by sample")

    @cached_property
    def money(self) -> Money:
        return Money(next((row["currency"] for row in self.samples if row["currency"]), None))

    @cached_property
    def factors(self) -> list[Row]:
        return self.rows("""
            select sample, technology, acef_t_per_mwh, accf_per_mwh from marts.sweep_factors
            where sweep = $1 and acef_t_per_mwh is not null order by turn, sample
        """)

    @cached_property
    def parameters(self) -> dict[str, dict[int, float]]:
        """Each parameter's value by sample."""
        rows = self.rows("""
            from marts.sweep_parameters where sweep = $1 and value is not null
            order by parameter, sample
        """)
        return {
            name: {row["sample"]: row["value"] for row in values}
            for name, values in grouped(rows, "parameter").items()
        }


def grouped(rows: list[Row], *columns: str) -> dict[Any, list[Row]]:
    """Rows by their value in one column, or by the tuple of their values in several."""
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        key = row[columns[0]] if len(columns) == 1 else tuple(row[name] for name in columns)
        groups.setdefault(key, []).append(row)
    return groups
