"""What one scenario asks for, in the solver's terms, and the hashes that identify the work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from orchestration.study import code, hashing
from orchestration.study.model import Scenario
from orchestration.study.source import Source
from solver.settings import ALL, CarrierChange, Engine, NetworkSettings, SolveSettings, Technology


@dataclass(frozen=True)
class Variation:
    """How a scenario's network differs from that of its file, apart from the storage's keys."""

    # Of the table under `series`. None if there is none, or if it holds one year.
    year: int | None = None
    demand_scale: float = 1.0
    carriers: tuple[CarrierChange, ...] = ()


@dataclass(frozen=True)
class Plan:
    name: str
    scenario: Scenario
    source: Source
    # The technology, if any, whose power and hours are what reaches the grid, as a catalogue's are.
    rated_at_grid: str | None = None
    # From Python: the pypsa.Network that stands for a name under `without`.
    without_in_memory: Mapping[str, Any] = field(default_factory=dict, compare=False)
    # The files under `series`.
    table: Source | None = None

    @classmethod
    def of(
        cls,
        name: str,
        scenario: Scenario,
        study_file: Path,
        in_memory: Any = None,
        table_in_memory: Any = None,
    ) -> "Plan":
        names = scenario.metered.files() if scenario.metered else (str(scenario.network),)
        series = scenario.series
        table = Source(series.files(), study_file, name, table_in_memory) if series else None
        return cls(name, scenario, Source(names, study_file, name, in_memory), table=table)

    @cached_property
    def variation(self) -> Variation:
        scenario = self.scenario
        carriers = sorted(scenario.carriers.items())
        return Variation(
            scenario.series.year if scenario.series else None,
            scenario.demand_scale,
            tuple(CarrierChange(name, **keys.model_dump()) for name, keys in carriers),
        )

    @property
    def source_names(self) -> str:
        return ", ".join(self.source.names + (self.table.names if self.table else ()))

    @property
    def source_hash(self) -> str:
        own = self.source.hash
        return hashing.of_values(own, self.table.hash) if self.table else own

    @cached_property
    def without(self) -> dict[str, Source]:
        """The user's own plans, by the technology that each lacks."""
        named = self.scenario.without or {}
        return {
            removed: replace(self.source, names=(name,), in_memory=self.without_in_memory.get(name))
            for removed, name in ({ALL: named} if isinstance(named, str) else named).items()
        }

    @cached_property
    def network_settings(self) -> NetworkSettings:
        scenario = self.scenario
        # Sorted, because their order matters to attribution alone and must not cause a solve.
        technologies = tuple(
            Technology(
                name=name,
                carriers=storage.carriers or (name,),
                empty_every_days=storage.empty_every,
                rated_at_grid=name == self.rated_at_grid,
                **storage.model_dump(exclude={"carriers", "empty_every"}),
            )
            for name, storage in sorted(scenario.storage.items())
        )
        # Its other fields are the scenario's keys of the same name.
        keys = {each.name for each in fields(NetworkSettings)} - {"technologies"}
        return NetworkSettings(technologies, **{key: getattr(scenario, key) for key in keys})

    @cached_property
    def solving(self) -> SolveSettings:
        solver = self.scenario.solver
        engine = Engine(
            solver.path,
            solver.name,
            solver.options,
            solver.time_limit_seconds,
            solver.linearized_unit_commitment,
        )
        return SolveSettings(
            self.scenario.objective,
            self.scenario.carbon_price,
            engine,
            effect=self.scenario.method.effect,
            merit_order=None if self.scenario.objective else self.scenario.merit_order,
            long_run=self.scenario.method.long_run,
        )

    @property
    def technology_order(self) -> tuple[str, ...]:
        return tuple((self.scenario.metered or self.scenario).storage)

    @cached_property
    def inputs_hash(self) -> str:
        """The files and how they are read: all of the system but its `variation`."""
        metered, series = self.scenario.metered, self.scenario.series
        return hashing.of_values(
            self.source_hash,
            metered.model_dump(mode="json") if metered else self.network_settings,
            *([series.model_dump(mode="json", exclude={"year"})] if series else []),
        )

    @cached_property
    def system_hash(self) -> str:
        if self.variation == Variation():
            return self.inputs_hash
        return hashing.of_values(self.inputs_hash, self.variation)

    def input_hash(self, solving: SolveSettings) -> str:
        return hashing.of_values(
            self.system_hash, replace(solving, effect="none", merit_order=None, long_run="none")
        )

    def solve_key(self, solving: SolveSettings) -> str:
        stage = "meters" if self.scenario.metered else "series" if self.table else "solve"
        theirs = {removed: source.hash for removed, source in self.without.items()}
        return hashing.of_values(self.system_hash, solving, theirs, code.deciding(stage))

    @cached_property
    def result_hash(self) -> str:
        return hashing.of_values(
            self.name,
            self.solve_key(self.solving),
            self.scenario.model_dump(mode="json"),
            self.technology_order,
            code.deciding("attribution"),
        )

    def checks(self, technologies: Sequence[str]) -> list[tuple[dict[str, Any], SolveSettings]]:
        """The further solves that `checks` asks for, each with what marks it in raw.runs."""
        wanted: list[tuple[dict[str, Any], SolveSettings]] = []
        solving = replace(self.solving, long_run="none")
        if "counterfactual" in self.scenario.checks:
            removals = {name: [name] for name in technologies} | {ALL: sorted(technologies)}
            wanted += [
                (
                    {"purpose": "counterfactual", "removed": removed},
                    replace(solving, without=tuple(names), effect="none"),
                )
                for removed, names in removals.items()
            ]
        if "equal_optima" in self.scenario.checks:
            wanted += [
                ({"purpose": "equal_optimum", "optimum": seed}, replace(solving, seed=seed))
                for seed in range(1, self.scenario.optima + 1)
            ]
        return wanted

    def settings(self) -> dict[str, Any]:
        """The columns of raw.runs that every run of this scenario shares."""
        scenario = self.scenario
        return {
            "scenario": self.name,
            "study_scenario": self.name,
            "currency": scenario.currency,
            "merit_order": scenario.merit_order or scenario.objective or "cost",
            "carbon_price": scenario.carbon_price,
            "headroom": scenario.method.headroom,
            "min_cycle_depth": scenario.method.min_cycle_depth,
            "source": self.source_names,
            "system_hash": self.system_hash,
            "input_hash": self.input_hash(self.solving),
            "solve_key": self.solve_key(self.solving),
            "result_hash": self.result_hash,
            "settings": scenario.model_dump_json(exclude_none=True),
        }
