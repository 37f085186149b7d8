"""An appraisal's rows of the marts, and the names of its projects."""

from dataclasses import dataclass
from functools import cached_property

from cyclewise_report.marts import Marts, Row, grouped
from cyclewise_report.words import Money, listed, number, power, shortened

_LONGEST_NAME = 32


@dataclass
class ReportedAppraisal:
    marts: Marts
    name: str
    about: Row

    @classmethod
    def all_in(cls, marts: Marts) -> list["ReportedAppraisal"]:
        rows = marts.rows("from marts.appraisal_settings order by appraisal")
        return [cls(marts, row["appraisal"], row) for row in rows]

    def _rows(self, mart: str, order: str) -> list[Row]:
        return self.marts.rows(
            f"from marts.{mart} where appraisal = $1 order by {order}", self.name
        )

    @cached_property
    def projects(self) -> list[Row]:
        """By size, and then the best site first. Digits within the bound decide no order."""
        return self._rows("appraisal_summaries", "power_mw, hours, rank, site")

    @cached_property
    def by_scenario(self) -> list[Row]:
        return self._rows("appraisals", "scenario, power_mw, hours, rank, site")

    @cached_property
    def notes(self) -> list[Row]:
        return self._rows("appraisal_notes", "severity desc, note")

    @cached_property
    def best(self) -> list[Row]:
        """The sites that tie for first place at the best size."""
        return [row for row in self.projects if row["is_best"]]

    @cached_property
    def ranking(self) -> list[Row]:
        """All sites at the best size."""
        return self.by_size[self.best[0]["power_mw"], self.best[0]["hours"]]

    @cached_property
    def by_size(self) -> dict[tuple[float, float], list[Row]]:
        return grouped(self.projects, "power_mw", "hours")

    @cached_property
    def alike(self) -> list[list[Row]]:
        """The `ranking` in groups of sites that share a rank at every size."""
        ranks = {
            site: tuple(row["rank"] for row in rows)
            for site, rows in grouped(self.projects, "site").items()
        }
        rows = [row | {"ranks": ranks[row["site"]]} for row in self.ranking]
        return list(grouped(rows, "ranks").values())

    @property
    def is_removal(self) -> bool:
        return bool(self.about["form"] == "remove")

    @property
    def scenarios(self) -> int:
        return int(self.projects[0]["scenarios"])

    @property
    def money(self) -> Money:
        return Money(self.about["currency"])


def size_of(row: Row) -> str:
    return f"{power(row['power_mw'])} for {number(row['hours'])} h"


def sites_of(rows: list[Row], most: int = 2) -> str:
    """Such as 'A and B', or 'A and 9 others'."""
    names = [shortened(row["site"], _LONGEST_NAME) for row in rows]
    if len(names) <= most:
        return listed(names)
    return f"{names[0]} and {len(names) - 1:,} others"
