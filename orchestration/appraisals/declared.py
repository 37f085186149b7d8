"""An appraisal checked against its study, and the hashes that identify its solves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import NamedTuple, NoReturn

from cyclewise_text import suggestions
from cyclewise_text.wording import closest, listed
from orchestration.appraisals.capital import Costing
from orchestration.study import code, hashing
from orchestration.study.appraisal_model import Appraisal
from orchestration.study.parsing import Document, Place
from orchestration.study.plan import Plan
from orchestration.study.project import Project
from orchestration.study.sweep_model import MAX_SAMPLES
from solver.settings import Technology


class Size(NamedTuple):
    power_mw: float
    hours: float
    efficiency: float


@dataclass(frozen=True)
class Declared:
    name: str
    keys: Appraisal
    # By scenario.
    plans: Mapping[str, Plan]
    weights: Mapping[str, float]
    document: Document
    study_label: str

    @classmethod
    def of(cls, project: Project, name: str) -> "Declared":
        keys = project.study.appraisals[name]
        if keys.co2_value is None:
            keys = keys.model_copy(update={"co2_value": project.study.co2_value})
        known = {
            each: [project.plans[member] for member in project.scenarios_named(each)]
            for each in project.scenario_names
        }
        return cls.checked(name, keys, known, project.document, project.label)

    @classmethod
    def checked(
        cls,
        name: str,
        keys: Appraisal,
        known: Mapping[str, Sequence[Plan]],
        document: Document,
        study_label: str,
    ) -> "Declared":
        """`known` has the plans that each name stands for. They share its weight, if it has one."""
        named: list[tuple[Plan, float]] = []
        for typed, weight in keys.scenarios.items():
            if (meant := suggestions.match(typed, known)) is None:
                problem = f"no scenario {typed!r}. {suggestions.hint(typed, known)}"
                document.refuse(("appraisals", name, "scenarios", typed), problem)
            share = weight / len(known[meant]) if weight else 1.0
            named += [(replace(it, scenario=it.scenario.alone()), share) for it in known[meant]]
        plans, weights = {p.name: p for p, _ in named}, {p.name: weight for p, weight in named}
        declared = cls(name, keys, plans, weights, document, study_label)
        if len(plans) < len(named):
            declared.refuse(("scenarios",), "a scenario is named twice. Name each once")
        if metered := [each for each, plan in plans.items() if plan.scenario.metered]:
            problem = f"{metered[0]!r} is meter data, which cannot be solved. Name a network"
            declared.refuse(("scenarios",), problem)
        if len(currencies := {plan.scenario.currency for plan in plans.values()}) > 1:
            problem = f"their currencies differ, {listed(sorted(map(str, currencies)))}. Give one"
            declared.refuse(("scenarios",), problem)
        declared.require_few_enough(len(keys.add.sites or "1") if keys.add else 1)
        if keys.add:
            declared.costing.costs([declared.technology], 1.0, ())  # It refuses what is lacking.
        return declared

    def refuse(self, place: Place, problem: str) -> NoReturn:
        self.document.refuse(("appraisals", self.name, *place), problem)

    def require_few_enough(self, sites: int) -> None:
        if (count := sites * len(self.sizes) * len(self.plans)) > MAX_SAMPLES:
            problem = f"sites, sizes and scenarios make {count:,}; the limit is {MAX_SAMPLES:,}"
            self.refuse(("add",), problem)

    @property
    def first(self) -> Plan:
        return next(iter(self.plans.values()))

    @cached_property
    def costing(self) -> Costing:
        return Costing(
            self.keys.capital,
            Path(self.first.source.study_file).parent,
            self.first.scenario.currency,
            lambda place, problem: self.refuse(("capital", *place), problem),
        )

    def rules(self, plan: Plan) -> Technology:
        """Of an added project: the technology of that name or carrier, or else a new one."""
        typed = self.keys.add.technology if self.keys.add else ""
        named = {each.name: each for each in plan.network_settings.technologies}
        known = {carrier: each for each in named.values() for carrier in each.carriers} | named
        if name := suggestions.match(typed, named) or suggestions.match(typed, known):
            return known[name]
        if typed and not self.costing.has_entry(typed) and (meant := closest(typed, known)):
            self.refuse(
                ("add", "technology"), f"not a technology under storage. Did you mean {meant!r}?"
            )
        return Technology(typed, ())

    @property
    def technology(self) -> tuple[str, ...]:
        """An added project's name, and then its carriers."""
        rules = self.rules(self.first)
        return (rules.name, *rules.carriers)

    @cached_property
    def sizes(self) -> list[Size | None]:
        """A project that is removed has the size that the network gives it."""
        if not (add := self.keys.add):
            return [None]
        entry = self.costing.entry_for(self.technology)
        efficiency, *others = {
            add.efficiency or self.rules(plan).efficiency or (entry and entry.efficiency)
            for plan in self.plans.values()
        }
        if others:
            problem = f"the efficiency of {add.technology!r} differs by scenario. Add the project's"
            self.refuse(("add",), problem)
        if not efficiency:
            self.refuse(("add",), f"the catalogue has no {add.technology!r}. Add its efficiency")
        sizes = product(sorted(set(add.power_mw)), sorted(set(add.hours)))
        return [Size(power_mw, hours, efficiency) for power_mw, hours in sizes]

    @cached_property
    def _system_keys(self) -> dict[str, str]:
        return {
            name: hashing.of_values(
                plan.solve_key(replace(plan.solving, effect="none")),
                self.rules(plan),
                self.keys.remove,
                plan.scenario.method.fallback,
            )
            for name, plan in self.plans.items()
        }

    def reference_key(self, scenario: str) -> str:
        return hashing.of_values(self._system_keys[scenario], self.keys.add and self.keys.add.sites)

    def project_key(self, scenario: str, size: Size | None, bus: str) -> str:
        return hashing.of_values(self._system_keys[scenario], size, bus)

    @cached_property
    def definition_hash(self) -> str:
        return hashing.of_values(
            self._system_keys,
            self.weights,
            self.keys.model_dump(mode="json"),
            [entry.model_dump() for entry in self.costing.entries.values()],
            self.first.scenario.currency,
            code.deciding("attribution"),
        )
