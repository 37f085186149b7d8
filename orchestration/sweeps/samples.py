"""Turns a sweep's declaration into numbered samples."""

import itertools
import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from pydantic import ValidationError

from cyclewise_text import suggestions
from orchestration.study import hashing
from orchestration.study.model import Carrier, Scenario, Storage
from orchestration.study.parsing import Place
from orchestration.study.plan import Plan
from orchestration.study.project import Project
from orchestration.study.series_model import as_years
from orchestration.study.sweep_model import MAX_SAMPLES, Catalogue, Distribution, Value
from orchestration.study.years import read_table
from orchestration.sweeps import catalogue

_PER_TECHNOLOGY = ("efficiency", "power_scale", "hours_scale", "hours", "empty_every")
_PER_CARRIER = tuple(Carrier.model_fields)
_CARBON_PRICE, _DEMAND_SCALE, _YEAR = "carbon_price", "demand_scale", "year"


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
        scenario = self.sweep.scenario
        members = project.scenarios_named(scenario) or self._refuse(
            ("scenario",),
            f"no such scenario. {suggestions.hint(scenario, project.scenario_names)}",
        )
        base = project.plans[members[0]]
        # A scenario with `years` is swept in each of them, unless the sweep gives its own.
        self._years = tuple(float(project.plans[each].variation.year or 0) for each in members)
        if len(members) > 1 and self.sweep.catalogue:
            self._refuse(("scenario",), f"a catalogue needs one year. Name one, as {members[0]!r}")
        if base.scenario.objective is None:
            self._refuse(("scenario",), f"samples are solved, so give {scenario!r} an objective")
        self.base = replace(base, scenario=base.scenario.alone())

    def samples(self, at_least: int = 0) -> list[Sample]:
        """`at_least` extends a draw, whose samples do not depend on how many there are."""
        if self.sweep.catalogue:
            return self._from_catalogue(self.sweep.catalogue)
        if self.sweep.grid:
            axes = {
                parameter: self._values(parameter, values, ("grid", typed))
                for parameter, (typed, values) in self._by_parameter("grid").items()
            }
            if (size := math.prod(map(len, axes.values()))) > MAX_SAMPLES:
                self._refuse(
                    ("grid",), f"{size:,} points in all years; the limit is {MAX_SAMPLES:,}"
                )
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
        found: dict[str, tuple[str, Any]] = {}
        for typed, values in getattr(self.sweep, kind).items():
            parameter = self._parameter(typed, (kind, typed))
            if suggestions.match(parameter, found):
                self._refuse((kind, typed), "this parameter is given twice. Keep one")
            found[parameter] = typed, values
        if len(self._years) > 1 and _YEAR not in found:
            found[_YEAR] = (
                _YEAR,
                self._years if kind == "grid" else Distribution(choice=self._years),
            )
        return found

    def _parameter(self, typed: str, place: Place) -> str:
        """Whether the network has a carrier is known only once it is read."""
        scenario, (owner, _, key) = self.base.scenario, typed.rpartition(".")
        if owner.strip() and (known_key := suggestions.match(key, _PER_CARRIER)):
            return f"{suggestions.match(owner, scenario.carriers) or owner}.{known_key}"
        known = [f"{name}.{key}" for name in scenario.storage for key in _PER_TECHNOLOGY]
        known += [_CARBON_PRICE, _DEMAND_SCALE, _YEAR]
        cure = suggestions.hint(typed, known + [f"{owner or 'CARRIER'}.{k}" for k in _PER_CARRIER])
        if not scenario.storage and suggestions.match(key, _PER_TECHNOLOGY):
            cure = "List technologies under storage"
        return suggestions.match(typed, known) or self._refuse(place, f"unknown parameter. {cure}")

    def _values(self, parameter: str, values: Sequence[Value], place: Place) -> list[float]:
        if parameter != _YEAR:
            return [self._value(parameter, value, place) for value in values]
        series, table = self.base.scenario.series, self.base.table
        if series is None or table is None:
            self._refuse(place, f"years come from a table. Give {self.base.name!r} a series")
        try:
            years = as_years(values)
        except ValueError as error:
            self._refuse(place, str(error))
        return [*map(float, read_table(series, table).years() if isinstance(years, str) else years)]

    def _value(self, parameter: str, value: Value, place: Place) -> float:
        if parameter == _CARBON_PRICE:
            if self.base.scenario.objective != "cost":
                self._refuse(place, "carbon_price is added to cost. Sweep a least-cost scenario")
            if isinstance(value, str) or value < 0:
                self._refuse(place, f"should be a number, 0 or more, not {value!r}")
            return value
        key = parameter.rpartition(".")[2]
        try:
            if key == _DEMAND_SCALE:
                return Scenario.model_validate({key: value, "network": ""}).demand_scale
            block = Carrier if key in _PER_CARRIER else Storage
            return float(getattr(block.model_validate({key: value}), key))
        except ValidationError as error:
            self._refuse(place, f"{value!r} is not allowed. {error.errors()[0]['msg']}")

    def _draws(
        self, parameter: str, typed: str, shape: Distribution, numbers: range
    ) -> list[float]:
        given = shape.triangular or shape.uniform or shape.choice or ()
        if parameter == _YEAR and not shape.choice:
            self._refuse(("draw", typed), "years are whole. Draw them as `choice: 2015-2024`")
        values = self._values(parameter, given, ("draw", typed))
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
        base = self.base.scenario
        storage, carriers = dict(base.storage), dict(base.carriers)
        changes: dict[str, Any] = {"storage": storage, "carriers": carriers}
        for parameter, value in parameters.items():
            owner, _, key = parameter.rpartition(".")
            if key in _PER_TECHNOLOGY:
                storage[owner] = storage[owner].model_copy(update={key: value})
            elif key in _PER_CARRIER:
                carriers[owner] = carriers.get(owner, Carrier()).model_copy(update={key: value})
            elif key == _YEAR and base.series:
                changes["series"] = base.series.in_year(int(value))
            else:
                changes[key] = value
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
