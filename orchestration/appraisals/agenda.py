"""The solves that an appraisal still needs, and the totals of those that it has."""

import pickle
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from cyclewise_text.wording import listed
from orchestration.appraisals.declared import Declared, Size
from orchestration.appraisals.worker import Outcome, ProjectTask, ReferenceTask, Task, Worker
from orchestration.dispatch import archive
from orchestration.dispatch.archive import Archive
from orchestration.errors import BuildError
from orchestration.sweeps.spool import Files

Found = dict[str, Any]


class Agenda:
    """A scenario's projects come before the next reference, so that few are held at a time."""

    def __init__(self, declared: Declared, files: Files | None = None) -> None:
        """Without `files`, nothing is kept on disk."""
        self.declared, self._files = declared, files
        self._found: dict[str, Found] = {}
        self._failures: list[str] = []
        # Of the first reference. Every scenario must have the same.
        self.sites: list[str] = []
        self.unfinished = [name for name in declared.plans if not self._is_finished(name)]
        self._waiting: deque[Task] = deque(map(self._reference_task, self.unfinished))

    def worker(self) -> Worker:
        from orchestration.dispatch.inputs import Inputs

        plans = (self.declared.plans[name] for name in self.unfinished)
        distinct = {plan.inputs_hash: plan for plan in plans}
        return Worker({key: pickle.dumps(Inputs.of(plan)) for key, plan in distinct.items()})

    def take(self) -> Task | None:
        return self._waiting.popleft() if self._waiting else None

    def keep(self, task: Task, outcome: Outcome) -> int:
        """Stores an outcome, and adds the tasks that follow. Returns the projects it settled."""
        declared, scenario = self.declared, task.scenario
        if outcome.failure:
            self._failures.append(outcome.failure)
            return 0
        if isinstance(task, ReferenceTask):
            self._save(declared.reference_key(scenario), outcome.found)
            self._check_sites(scenario)
            for size in declared.sizes:
                whole = ProjectTask(
                    scenario, task.fallback, outcome.reference, size, (), task.removed
                )
                self._add_by_zone(whole, self._missing(scenario, size), outcome)
            return 0
        size, settled = task.size and Size(*task.size), {task.buses[0], *outcome.also_at}
        for bus in settled:
            self._save(declared.project_key(scenario, size, bus), outcome.found)
        self._add_by_zone(task, (bus for bus in task.buses if bus not in settled), outcome)
        return sum(site["bus"] in settled for site in self.reference(scenario)["sites"])

    @property
    def total(self) -> int:
        return len(self.sites) * len(self.declared.sizes) * len(self.declared.plans)

    def kept(self) -> int:
        """The projects that have their totals."""
        solved = (name for name in self.declared.plans if self.reference(name))
        return sum(bool(found) for name in solved for *_, found in self.projects(name))

    def require_success(self) -> None:
        if self._failures:
            more = f" {len(self._failures) - 1} more failed." * (len(self._failures) > 1)
            raise BuildError(f"{self._failures[0]}{more} Nothing was published.")

    def reference(self, scenario: str) -> Found:
        """Empty until it is solved."""
        return self._read(self.declared.reference_key(scenario))

    def projects(self, scenario: str) -> Iterator[tuple[Found, Size | None, Found]]:
        """Each site and size, with what was found for it."""
        for size in self.declared.sizes:
            for site in self.reference(scenario)["sites"]:
                yield site, size, self._read(self.declared.project_key(scenario, size, site["bus"]))

    def tidy(self) -> None:
        """Deletes the files that this appraisal did not use."""
        if self._files:
            self._files.keep_only(self._found)

    def _is_finished(self, scenario: str) -> bool:
        if not self.reference(scenario):
            return False
        self._check_sites(scenario)
        return all(found for *_, found in self.projects(scenario))

    def _missing(self, scenario: str, size: Size | None) -> list[str]:
        buses = dict.fromkeys(site["bus"] for site in self.reference(scenario)["sites"])
        return [b for b in buses if not self._read(self.declared.project_key(scenario, size, b))]

    def _add_by_zone(self, task: ProjectTask, buses: Iterable[str], outcome: Outcome) -> None:
        zones = defaultdict(list)
        for bus in buses:
            zones[outcome.zone.get(bus)].append(bus)
        self._waiting.extendleft(replace(task, buses=zone) for zone in zones.values())

    def _check_sites(self, scenario: str) -> None:
        sites = [site["site"] for site in self.reference(scenario)["sites"]]
        self.sites = self.sites or sites
        self.declared.require_few_enough(len(sites))
        if self.declared.keys.add and (odd := sorted(set(sites) ^ set(self.sites))):
            problem = f"not every scenario has {listed(odd)}. List the sites that all of them have"
            self.declared.refuse(("add", "at"), problem)

    def _reference_task(self, scenario: str) -> ReferenceTask:
        plan, keys = self.declared.plans[scenario], self.declared.keys
        return ReferenceTask(
            scenario,
            plan.scenario.method.fallback,
            plan.inputs_hash,
            plan.variation,
            plan.network_settings,
            plan.solving,
            self.declared.rules(plan),
            keys.add.sites if keys.add else None,
            keys.remove,
        )

    def _read(self, key: str) -> Found:
        if key not in self._found:
            packed = self._files and archive.read(self._files.file(key))
            self._found[key] = dict(Archive.unpack(packed).about) if packed else {}
        return self._found[key]

    def _save(self, key: str, found: Found) -> None:
        self._found[key] = found
        if self._files:
            archive.save(Archive([], found).pack(), self._files.file(key))
