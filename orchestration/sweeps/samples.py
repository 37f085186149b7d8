"""Turns a sweep's declaration into numbered samples."""

import itertools
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from pydantic import ValidationError

from cyclewise_text import suggestions
from orchestration.study import hashing
from orchestration.study.model import Storage
from orchestration.study.parsing import Place
from orchestration.study.plan import Plan
from orchestration.study.project import Project
from orchestration.study.sweep_model import Catalogue, Distribution, Value
from orchestration.sweeps import catalogue

_PER_TECHNOLOGY = ("efficiency", "power_scale", "hours_scale", "hours", "empty_every")
_CARBON_PRICE = "carbon_price"


@dataclass(frozen=True)
class Sample:
    number: int
    parameters: Mapping[str, float]
    # The base scenario with the parameters put in.
    plan: Plan
    # The base scenario itself. A solve starts from its optimum, which decides between equal ones.
    base: Plan
    # For a catalogue sweep: the rest of its row in raw.sample_costs.
    costs: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def solve_key(self) -> str:
        return hashing.of_values([plan.solve_key(plan.solving) for plan in (self.plan, self.base)])

    @cached_property
    def result_hash(self) -> str:
        return hashing.of_values(
            self.plan.result_hash, self.solve_key, self.number, self.parameters
        )


class Sampler:
    """Checks a sweep against its study, and makes its samples."""

    def __init__(self, project: Project, name: str) -> None:
        self._project, self.name = project, name
        self.sweep = project.study.sweeps[name]
        scenario = suggestions.match(self.sweep.scenario, project.plans) or self._refuse(
            ("scenario",),
            f"no such scenario. {suggestions.hint(self.sweep.scenario, project.plans)}",
        )
        base = project.plans[scenario]
        if base.scenario.objective is None:
            self._refuse(("scenario",), f"samples are solved, so give {scenario!r} an objective")
        self.base = replace(base, scenario=base.scenario.alone())

    def samples(self, at_least: int = 0) -> list[Sample]:
        """`at_least` extends a draw, whose samples do not depend on how many there are."""
        if self.sweep.catalogue:
            return self._from_catalogue(self.sweep.catalogue)
        if self.sweep.grid:
            axes = {
                parameter: [self._value(parameter, value, ("grid", typed)) for value in values]
                for parameter, (typed, values) in self._by_parameter("grid").items()
            }
            points = [dict(zip(axes, p, strict=True)) for p in itertools.product(*axes.values())]
        else:
            numbers = range(1, max(self.sweep.samples or 0, at_least) + 1)
            columns = {
                parameter: self._draws(parameter, typed, distribution, numbers)
                for parameter, (typed, distribution) in self._by_parameter("draw").items()
            }
            points = [
                dict(zip(columns, p, strict=True)) for p in zip(*columns.values(), strict=True)
            ]
        return [self._sample(number, point) for number, point in enumerate(points, start=1)]

    def _by_parameter(self, kind: str) -> dict[str, tuple[str, Any]]:
        storage = self.base.scenario.storage
        known = [f"{name}.{key}" for name in storage for key in _PER_TECHNOLOGY] + [_CARBON_PRICE]
        found: dict[str, tuple[str, Any]] = {}
        for typed, values in getattr(self.sweep, kind).items():
            cure = suggestions.hint(typed, known) if storage else "List technologies under storage"
            parameter = suggestions.match(typed, known) or self._refuse(
                (kind, typed), f"unknown parameter. {cure}"
            )
            if parameter in found:
                self._refuse((kind, typed), "this parameter is given twice. Keep one")
            found[parameter] = typed, values
        return found

    def _value(self, parameter: str, value: Value, place: Place) -> float:
        if parameter == _CARBON_PRICE:
            if self.base.scenario.objective != "cost":
                self._refuse(place, "carbon_price is added to cost. Sweep a least-cost scenario")
            if isinstance(value, str) or value < 0:
                self._refuse(place, f"should be a number, 0 or more, not {value!r}")
            return value
        key = parameter.rpartition(".")[2]
        try:
            return float(getattr(Storage.model_validate({key: value}), key))
        except ValidationError as error:
            self._refuse(place, f"{value!r} is not allowed. {error.errors()[0]['msg']}")

    def _draws(
        self, parameter: str, typed: str, shape: Distribution, numbers: range
    ) -> list[float]:
        given = shape.triangular or shape.uniform or shape.choice or ()
        values = [self._value(parameter, value, ("draw", typed)) for value in given]
        if not shape.choice and (values != sorted(values) or values[0] == values[-1]):
            self._refuse(("draw", typed), "give the values from low to high")

        def draw(number: int) -> float:
            # A stream of its own, so that other samples and parameters do not shift it.
            random = np.random.default_rng(
                [self.sweep.seed, number, zlib.crc32(parameter.encode())]
            )
            if shape.choice:
                return values[random.integers(len(values))]
            if shape.triangular:
                return random.triangular(values[0], values[1], values[2])
            return random.uniform(values[0], values[1])

        return [float(draw(number)) for number in numbers]

    def _from_catalogue(self, wanted: Catalogue) -> list[Sample]:
        storage = self.base.scenario.storage
        technology = suggestions.match(wanted.technology, storage) or self._refuse(
            ("catalogue", "technology"),
            f"not a technology under storage. {suggestions.hint(wanted.technology, storage)}",
        )
        file = self._project.file.parent / wanted.file if wanted.file else catalogue.SHIPPED
        samples: list[Sample] = []
        for entry in catalogue.read_catalogue(file):
            costs = {
                "technology": technology,
                "catalogue_technology": entry.technology,
                "cost_currency": entry.currency,
                "exchange_rate": self._rate(entry.currency, wanted),
                "discount_rate": wanted.discount_rate,
            } | entry.model_dump(include=_COST_COLUMNS)
            for hours in _durations(entry.min_hours, entry.max_hours, wanted.points):
                point = {
                    f"{technology}.efficiency": entry.efficiency,
                    f"{technology}.hours": hours,
                }
                sample = self._sample(len(samples) + 1, point)
                plan = replace(sample.plan, rated_at_grid=technology)
                samples.append(replace(sample, plan=plan, costs=costs))
        return samples

    def _rate(self, currency: str, wanted: Catalogue) -> float:
        ours = self.base.scenario.currency or self._refuse(
            ("catalogue",), "costs have a currency, so state the study's, such as `currency: EUR`"
        )
        rates = {code.upper(): rate for code, rate in (wanted.exchange_rates | {ours: 1.0}).items()}
        return rates.get(currency.upper()) or self._refuse(
            ("catalogue",),
            f"the catalogue has costs in {currency}. Add `exchange_rates: {{{currency}: ...}}`, "
            f"in {ours} per {currency}",
        )

    def _sample(self, number: int, parameters: dict[str, float]) -> Sample:
        storage = dict(self.base.scenario.storage)
        changes: dict[str, Any] = {"storage": storage}
        for parameter, value in parameters.items():
            if parameter == _CARBON_PRICE:
                changes[parameter] = value
            else:
                technology, _, key = parameter.rpartition(".")
                storage[technology] = storage[technology].model_copy(update={key: value})
        scenario = self.base.scenario.model_copy(update=changes)
        return Sample(number, parameters, replace(self.base, scenario=scenario), self.base)

    def _refuse(self, place: Place, problem: str) -> NoReturn:
        self._project.document.refuse(("sweeps", self.name, *place), problem)


_COST_COLUMNS = {
    "power_cost_per_mw",
    "energy_cost_per_mwh",
    "lifetime_years",
    "price_year",
    "source",
}


def _durations(low: float, high: float, points: int) -> list[float]:
    """Evenly by ratio, since a range of hours can span orders of magnitude."""
    durations = np.geomspace(low, high, points) if points > 1 else [(low * high) ** 0.5]
    return sorted({round(float(hours), 6) for hours in durations})
