"""The keys of a sweep."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from orchestration.study.fields import Block, Name, OneOrMore, Positive

MAX_SAMPLES = 100_000

# A number; for empty_every a length of time; for year also a range of years, or `all`.
Value = float | str
Values = Annotated[tuple[Value, ...], OneOrMore, Field(min_length=1)]


class Distribution(Block):
    triangular: tuple[Value, Value, Value] | None = None
    uniform: tuple[Value, Value] | None = None
    choice: Values | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if sum(map(bool, (self.triangular, self.uniform, self.choice))) != 1:
            raise ValueError("give one of triangular, uniform and choice")
        return self


class Catalogue(Block):
    """Tries each entry of a cost catalogue in the place of one of the study's technologies."""

    technology: str
    file: str | None = None
    points: Annotated[int, Field(ge=1, le=100)] = 5
    discount_rate: Annotated[float, Field(ge=0, lt=1)] = 0.07
    exchange_rates: dict[str, Positive] = {}


class Sweep(Block):
    scenario: Name
    grid: dict[str, Values] = {}
    draw: dict[str, Distribution] = {}
    samples: Annotated[int, Field(ge=1, le=MAX_SAMPLES)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    catalogue: Catalogue | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if sum(map(bool, (self.grid, self.draw, self.catalogue))) != 1:
            raise ValueError("give one of grid, draw and catalogue")
        if bool(self.draw) != bool(self.samples):
            raise ValueError("draw and samples go together. Give both or neither")
        if (size := math.prod(map(len, self.grid.values()))) > MAX_SAMPLES:
            raise ValueError(f"the grid has {size:,} points; the limit is {MAX_SAMPLES:,}")
        return self

    @property
    def kind(self) -> str:
        return "grid" if self.grid else "draw" if self.draw else "catalogue"
