"""The keys of an appraisal."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from orchestration.study.fields import (
    Block,
    Efficiency,
    Name,
    Names,
    NotNegative,
    OneOrMore,
    Positive,
)
from solver.settings import ALL

Sizes = Annotated[tuple[Positive, ...], OneOrMore, Field(min_length=1)]


class Addition(Block):
    """Each power with each number of hours, at each site."""

    technology: Name = "battery"
    power_mw: Sizes
    hours: Sizes
    efficiency: Efficiency | None = None
    at: Annotated[Names, Field(min_length=1)] = (ALL,)

    @property
    def sites(self) -> tuple[str, ...] | None:
        """None for all regions."""
        return None if [name.lower() for name in self.at] == [ALL] else self.at


class Capital(Block):
    """Whatever is not given here comes from the catalogue."""

    power_cost_per_mw: NotNegative | None = None
    energy_cost_per_mwh: NotNegative | None = None
    lifetime_years: Positive | None = None
    discount_rate: Annotated[float, Field(ge=0, lt=1)] = 0.07
    # The entry to take, and the file that has it.
    catalogue: Name | None = None
    file: str | None = None
    exchange_rates: dict[str, Positive] = {}


def _with_weights(scenarios: Any) -> Any:
    names = [scenarios] if isinstance(scenarios, str) else scenarios
    if not isinstance(names, list | tuple):
        return scenarios
    if not all(isinstance(name, str) for name in names):
        raise ValueError("give names as [a, b], or names with weights as {a: 0.4, b: 0.6}")
    return dict.fromkeys(names)


class Appraisal(Block):
    # Another way to give `scenarios`. It comes first, so that a wrong weight is reported here.
    weights: dict[Name, Positive] = {}
    # Each with its weight, or all with None.
    scenarios: Annotated[
        dict[Name, Positive | None], BeforeValidator(_with_weights), Field(min_length=1)
    ]
    add: Addition | None = None
    remove: Names = ()
    co2_value: NotNegative | None = None
    capital: Capital = Capital()

    @model_validator(mode="before")
    @classmethod
    def _weights_name_the_scenarios(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or (weights := keys.get("weights")) is None:
            return keys
        if not isinstance(weights, dict):
            raise ValueError("give weights by name, as in {a: 0.4, b: 0.6}")
        if set(_with_weights(keys.get("scenarios", weights))) != set(weights):
            raise ValueError("weights and scenarios name different scenarios. Keep only weights")
        return keys | {"scenarios": weights}

    @model_validator(mode="after")
    def _is_of_one_form(self) -> Self:
        if bool(self.add) == bool(self.remove):
            raise ValueError("give either add or remove")
        if len({weight is None for weight in self.scenarios.values()}) > 1:
            raise ValueError("give every scenario a weight, or none")
        return self
