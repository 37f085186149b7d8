"""Every key of a study file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metered.mapping import Metered
from orchestration.study.appraisal_model import Appraisal
from orchestration.study.fields import (
    Block,
    Days,
    Efficiency,
    Name,
    Names,
    NotNegative,
    OneOrMore,
    Positive,
)
from orchestration.study.series_model import Series
from orchestration.study.sweep_model import Sweep
from solver.settings import ALL, EffectMethod, LongRunMethod, Objective

Check = Literal["counterfactual", "equal_optima"]


class Storage(Block):
    """A technology. Without `carriers`, it is the carrier of the same name."""

    carriers: Names = ()
    empty_every: Days | None = None
    end_empty: bool = False
    efficiency: Efficiency | None = None
    power_scale: Positive = 1.0
    hours: Positive | None = None
    hours_scale: Positive = 1.0


class Carrier(Block):
    marginal_cost_scale: NotNegative = 1.0
    fuel_price_change: float = 0.0
    capacity_scale: NotNegative = 1.0


class Method(Block):
    headroom: Literal["available", "efficiency_derated"] = "available"
    min_cycle_depth: Annotated[float, Field(ge=0, lt=1)] = 0.1
    fallback: str | dict[str, str] | None = None
    effect: EffectMethod = "auto"
    long_run: LongRunMethod = "auto"


class Solver(Block):
    path: Literal["auto", "pypsa"] = "auto"
    name: str = "highs"
    options: dict[str, bool | int | float | str] = {}
    time_limit_seconds: Positive | None = None
    linearized_unit_commitment: bool = False


class Shared(Block):
    """Keys that hold for the whole study, and that a scenario may set for itself."""

    currency: Name | None = None
    storage: dict[Name, Storage] = {}
    emission_factors: dict[str, float] = {}
    regions: str | dict[str, Name] | None = None
    electricity_carriers: Names | None = None
    electricity_buses: Names | None = None
    load_shedding: Names | None = None
    cost_only: bool = False
    method: Method = Method()
    solver: Solver = Solver()

    @model_validator(mode="after")
    def _technologies_are_distinct(self) -> Self:
        if ALL in self.storage:
            raise ValueError("no technology may be called 'all', which stands for all storage")
        owners: dict[str, str] = {}
        for technology, storage in self.storage.items():
            for carrier in storage.carriers or (technology,):
                if owners.setdefault(carrier, technology) != technology:
                    raise ValueError(
                        f"the storage carrier {carrier!r} is in both {owners[carrier]!r} and "
                        f"{technology!r}. Keep it in one"
                    )
        return self


class Scenario(Shared):
    network: str | None = None
    metered: Metered | None = None
    objective: Objective | None = None
    merit_order: Objective | None = None
    carbon_price: NotNegative = 0.0
    series: Series | None = None
    demand_scale: Positive = 1.0
    carriers: dict[Name, Carrier] = {}
    checks: Annotated[tuple[Check, ...], OneOrMore] = ()
    optima: Annotated[int, Field(ge=1, le=100)] = 5
    without: str | dict[Name, str] | None = None

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        if (self.network is None) == (self.metered is None):
            raise ValueError("give either network or metered")
        if self.metered and (misplaced := sorted(self.model_fields_set & _NETWORK_ONLY)):
            raise ValueError(f"{misplaced[0]} applies to networks, not to meter data. Remove it")
        if self.checks and self.objective is None:
            raise ValueError("checks solve the network again. Add objective: cost or emissions")
        if self.carbon_price and (self.objective or self.merit_order) == "emissions":
            raise ValueError("carbon_price is added to cost. Use cost here, not emissions")
        if isinstance(self.without, dict) and ALL not in self.without:
            raise ValueError("without needs the network that lacks all storage. Add it as all")
        if self.without and self.series and self.series.years:
            raise ValueError("without names the plan of one year. Use year in series, not years")
        return self

    def alone(self) -> Self:
        """Without the further solves of its checks and its long run."""
        method = self.method.model_copy(update={"long_run": "none"})
        return self.model_copy(update={"checks": (), "without": None, "method": method})


_NETWORK_ONLY = {
    "objective",
    "series",
    "demand_scale",
    "carriers",
    "checks",
    "without",
    "storage",
    "emission_factors",
    "regions",
    "electricity_carriers",
    "electricity_buses",
    "load_shedding",
    "cost_only",
    "solver",
}


class Study(Shared):
    scenarios: Annotated[dict[Name, Scenario], Field(min_length=1)]
    sweeps: dict[Name, Sweep] = {}
    appraisals: dict[Name, Appraisal] = {}
    co2_value: NotNegative | None = None

    @model_validator(mode="after")
    def _inherited_keys_fit_together(self) -> Self:
        for name in self.scenarios:
            scenario = self.complete(name)
            ranks_by_co2 = "emissions" in (scenario.objective, scenario.merit_order)
            if scenario.network and scenario.cost_only and (ranks_by_co2 or scenario.carbon_price):
                raise ValueError(
                    f"scenario {name!r} minimises or prices CO2, which cost_only leaves out. "
                    "Set cost_only: false for it"
                )
            if scenario.without and scenario.method.long_run == "none":
                raise ValueError(
                    f"scenario {name!r} names a network under without, which long_run: none would "
                    "ignore. Remove one of them"
                )
        return self

    def complete(self, name: str) -> Scenario:
        """A scenario with what it inherits. Its own `storage` replaces the study's as a whole."""
        own = self.scenarios[name]
        values = {
            key: getattr(self, key) for key in Shared.model_fields.keys() - own.model_fields_set
        }
        values["emission_factors"] = self.emission_factors | own.emission_factors
        for key in ("method", "solver"):
            overrides = getattr(own, key).model_dump(exclude_unset=True)
            values[key] = getattr(self, key).model_copy(update=overrides)
        return own.model_copy(update=values)
