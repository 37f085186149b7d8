"""The keys of a scenario's `series`."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from metered.mapping import Files, as_tuple

ALL_YEARS = "all"
MAX_YEARS = 200


def as_years(value: Any) -> tuple[int, ...] | str:
    """From 2018, 2015-2024, a list of those, or `all`."""
    if str(as_tuple(value)).strip("[](),' ").lower() == ALL_YEARS:
        return ALL_YEARS
    years: list[int] = []
    for part in (part for item in as_tuple(value) for part in str(item).split(",")):
        found = re.fullmatch(r"(\d{4})(?:\.0)?(?: *(?:[-–—]|to|\.\.) *(\d{4}))?", part.strip())
        if not found or not 1700 <= int(found[1]) <= int(found[2] or found[1]) <= 2250:
            raise ValueError(f"{part.strip()!r} is not a year. Write 2018, 2015-2024 or all")
        years += range(int(found[1]), int(found[2] or found[1]) + 1)
    if not 0 < len(years) <= MAX_YEARS:
        raise ValueError(f"give from 1 to {MAX_YEARS} years, not {len(years):,}")
    if twice := [year for year in years if years.count(year) > 1]:
        raise ValueError(f"{twice[0]} is given twice. Keep one")
    return tuple(years)


class Series(Files):
    """A table of demand and availability, and what in the network follows its columns."""

    year: Annotated[int, Field(ge=1700, le=2250)] | None = None
    years: Annotated[tuple[int, ...] | str, BeforeValidator(as_years)] | None = None
    # One column for all loads, or a column by region or by load.
    load: str | dict[str, str] = {}
    # A column by carrier or by generator.
    availability: dict[str, str] = {}
    # Whose mean holds: the network's, so that the table gives the shape alone, or the table's.
    level: Literal["network", "table"] = "network"
    network_timezone: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _several_under_year(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or keys.get("year") is None:
            return keys
        if keys.get("years") is not None:
            raise ValueError("give either year or years")
        if re.fullmatch(r"[\d.]+", str(keys["year"])):
            return keys
        return keys | {"year": None, "years": keys["year"]}

    @model_validator(mode="after")
    def _is_followed(self) -> Self:
        if not (self.load or self.availability):
            raise ValueError(
                "say what follows the table, such as `load: demand` or `availability: {Wind: wind}`"
            )
        if both := sorted({*self.loads.values()} & {*self.availability.values()}):
            raise ValueError(f"column {both[0]!r} is both load and availability. Keep one")
        return self

    @property
    def loads(self) -> dict[str | None, str]:
        """The column by region or load. None stands for all."""
        pairs = self.load.items() if isinstance(self.load, dict) else [(None, self.load)]
        return {name: column for name, column in pairs if column}

    def in_year(self, year: int) -> Self:
        return self.model_copy(update={"year": year, "years": None})
