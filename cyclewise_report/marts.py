"""Reads the marts, and holds the rows that several figures need."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from operator import itemgetter
from typing import Any, Self

from cyclewise_report.measures import Measure, of_cost, of_emissions
from cyclewise_report.words import Money
from warehouse import sql

Row = dict[str, Any]

# A booked column's counterpart has its name after `effect_`, but for these.
_BOOKED_TOTALS = {"effect_emissions_t": "net_emissions_t", "effect_cost": "net_cost"}
_EFFECT_QUADRANTS = {
    1: "Raises both",
    2: "Saves money, adds CO₂",
    3: "Cuts CO₂, costs money",
    4: "Co-benefit",
}
_BOOKED_QUADRANTS = {
    1: "Debit on both",
    2: "Cost credit, CO₂ debit",
    3: "CO₂ credit, cost debit",
    4: "Co-benefit",
}


class Marts:
    def __init__(self, connection: sql.Connection) -> None:
        self._connection = connection
        listed = connection.execute(
            "select table_name from information_schema.tables "
            "where table_schema = 'marts' and table_catalog = current_database()"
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
    def scenarios(self) -> list["ReportedScenario"]:
        rows = self.rows("from marts.scenarios order by scenario")
        return [
            ReportedScenario(self, row["scenario"], row, place) for place, row in enumerate(rows)
        ]

    @cached_property
    def sweeps(self) -> list["ReportedSweep"]:
        return [
            ReportedSweep(self, row["sweep"], row)
            for row in self.rows("from marts.sweeps order by sweep")
        ]


@dataclass
class Subject:
    """A scenario or a sweep, with its row of the mart that lists them.

    It reads the marts as booked. Its `effect` is the same subject with the effect's values under
    the booked columns' names, so that one function draws a figure either way.
    """

    marts: Marts
    name: str
    about: Row
    is_effect: bool = field(default=False, kw_only=True)

    def rows(self, query: str, *values: Any) -> list[Row]:
        """The rows of a query in which $1 is this subject's name."""
        return self.viewed(self.marts.rows(query, self.name, *values))

    def viewed(self, rows: list[Row]) -> list[Row]:
        if not (self.is_effect and rows):
            return rows
        booked_names = {
            name: _BOOKED_TOTALS.get(name, name.removeprefix("effect_"))
            for name in rows[0]
            if name.startswith("effect_")
        }
        return [row | {to: row[name] for name, to in booked_names.items()} for row in rows]

    def column(self, booked: str) -> str:
        """The mart's column, for a query that computes with it."""
        totals = {name: effect for effect, name in _BOOKED_TOTALS.items()}
        return totals.get(booked, f"effect_{booked}") if self.is_effect else booked

    @cached_property
    def factors(self) -> list[Row]:
        raise NotImplementedError

    @cached_property
    def money(self) -> Money:
        return Money(self.about["currency"])

    @cached_property
    def effect(self) -> Self | None:
        has_effect = any(row.get("effect_cost") is not None for row in self.factors)
        return replace(self, is_effect=True) if has_effect else None

    @property
    def leading(self) -> Self:
        return self.effect or self

    @property
    def basis(self) -> str:
        """Words that say what kind of figures these are."""
        if kind := self.about.get("signal_kind"):
            return f"by the {kind} signal"
        return "by effect" if self.is_effect else "as booked"

    @property
    def quadrant_names(self) -> dict[int, str]:
        """Only the effect gets words of cause."""
        return _EFFECT_QUADRANTS if self.is_effect else _BOOKED_QUADRANTS

    @cached_property
    def is_small(self) -> bool:
        """Whether its storage is of a size that people count in kWh."""
        return 0 < max((row["capacity_mwh"] or 0 for row in self.factors), default=0) < 0.5

    @cached_property
    def emissions(self) -> Measure:
        return of_emissions(is_small=self.is_small)

    @cached_property
    def cost(self) -> Measure:
        return of_cost(self.money, is_small=self.is_small)

    @cached_property
    def measures(self) -> list[Measure]:
        """Those that have values: a study may lack CO2, and meter data may lack costs."""
        return [
            measure
            for measure in (self.emissions, self.cost)
            if any(row[measure.aggregate_column] is not None for row in self.factors)
        ]

    @cached_property
    def active(self) -> list[Row]:
        """The rows of `factors` that have any: storage that discharged, and can be rated."""
        return rated(self.factors, [each.aggregate_column for each in self.measures])


@dataclass
class ReportedScenario(Subject):
    place: int
    _read: dict[str, list[Row]] = field(default_factory=dict, init=False)

    @property
    def booked(self) -> "ReportedScenario":
        return self.marts.scenarios[self.place]

    @property
    def is_metered(self) -> bool:
        return bool(self.about["origin"] == "metered")

    @property
    def is_signal(self) -> bool:
        """Whether its factors come from a published intensity or a price, with no plant."""
        return self.is_metered and self.about["generation_mwh"] is None

    @property
    def has_drafted_costs(self) -> bool:
        """The marts may hold money that rests on a draft's made-up costs. It is never shown."""
        return bool(self.about.get("has_drafted_costs"))

    @cached_property
    def factors(self) -> list[Row]:
        blanks = dict.fromkeys(("net_cost", "accf_per_mwh") if self.has_drafted_costs else ())
        rows = self.rows("from marts.system_factors where scenario = $1 order by turn")
        return [row | blanks for row in rows]

    @cached_property
    def results(self) -> list[Row]:
        """`factors` for a table: without the unbooked, where a table of effects has them."""
        is_beside_effect = self.effect and not self.is_effect
        return [
            row for row in self.factors if row.get("is_booked") is not False or not is_beside_effect
        ]

    @cached_property
    def effect_method(self) -> Row | None:
        """Its row of marts.effects. Meter data has none, nor have results older than the effect."""
        return next(iter(self.rows("from marts.effects where scenario = $1")), None)

    @cached_property
    def long_run_method(self) -> Row:
        """Its row of marts.long_runs, which is empty unless the network is planned."""
        return next(iter(self.rows("from marts.long_runs where scenario = $1")), {})

    @cached_property
    def long_run(self) -> list[Row]:
        """The long-run effect of all storage, and then of each technology if there are several."""
        rows = self.rows(
            "from marts.long_run_effects where scenario = $1 order by removed != 'all', removed"
        )
        return rows[:1] if len(rows) == 2 and len(self.factors) < 2 else rows

    def has_technology(self, name: str) -> bool:
        return any(row["technology"] == name for row in self.factors)

    @cached_property
    def notes(self) -> list[Row]:
        return self.rows("from marts.notes where scenario = $1 order by severity desc, note")

    @cached_property
    def closed(self) -> list[Row]:
        """The cycles that have factors, largest first, so that small ones are drawn on top."""
        cycles = rated(self.cycles, [each.cycle_column for each in self.measures])
        return sorted(cycles, key=lambda cycle: -cycle["discharged_mwh"])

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
        """The scenario's rows of a mart, in the order in which technologies take their turn."""
        if mart not in self._read:
            turns = {row["technology"]: row["turn"] for row in self.factors}
            rows = self.rows(f"from marts.{mart} where scenario = $1")
            self._read[mart] = sorted(rows, key=lambda row: turns[row["technology"]])
        return self._read[mart]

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
class ReportedSweep(Subject):
    @cached_property
    def samples(self) -> list[Row]:
        return self.rows("from marts.sweep_samples where sweep = $1 order by sample")

    @cached_property
    def money(self) -> Money:
        return Money(next((row["currency"] for row in self.samples if row["currency"]), None))

    @cached_property
    def factors(self) -> list[Row]:
        return self.rows("from marts.sweep_factors where sweep = $1 order by turn, sample")

    @cached_property
    def abatement_quartiles(self) -> list[Row]:
        """A catalogue's technologies, cheapest first."""
        return self.rows(f"""
            from marts.abatement_cost_quartiles where sweep = $1
            order by {self.column("median_cost_per_t")} nulls last, catalogue_technology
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


def technology_name(row: Row) -> str:
    """With what its MWh are of, unless that is electricity."""
    energy_of = row.get("energy_of") or "electricity"
    return str(row["technology"]) + f" ({energy_of})" * (energy_of != "electricity")


def rated(rows: list[Row], columns: list[str]) -> list[Row]:
    """The rows that have a value in each of the columns; none if there are no columns."""
    return [row for row in rows if columns and all(row[name] is not None for name in columns)]


def grouped(rows: list[Row], *columns: str) -> dict[Any, list[Row]]:
    """Rows by their value in one column, or by the tuple of their values in several."""
    groups: dict[Any, list[Row]] = {}
    key = itemgetter(*columns)
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups
