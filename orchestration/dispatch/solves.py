"""A scenario's dispatches, each solved once and kept under the hash of its inputs."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from filelock import FileLock

from cyclewise_text import progress
from orchestration.dispatch import archive
from orchestration.dispatch.archive import Archive
from orchestration.dispatch.fallback import choose_fallbacks
from orchestration.dispatch.inputs import network_of, say_warnings
from orchestration.dispatch.runs import SOLVING_PACKAGES, Dispatch, Run, installed, technologies_of
from orchestration.errors import StudyError
from orchestration.study.plan import Plan
from orchestration.study.project import Project
from solver.settings import SolveSettings
from warehouse.folder import Folder

# In an Archive: the columns of raw.runs that the network knew, and the study did not.
_RECALLED = "recalled"


class Solves:
    def __init__(self, plan: Plan, study_label: str, folder: Folder | None = None) -> None:
        """Without a `folder`, nothing is cached."""
        self._plan, self._label, self._folder = plan, study_label, folder
        # How many dispatches were not in the cache.
        self.made = 0

    @classmethod
    def of(cls, project: Project, scenario: str) -> "Solves":
        return cls(project.plans[scenario], project.label, project.folder)

    def runs(self) -> Iterator[Run]:
        """The scenario's own runs, one per part, and then those of its checks."""
        own = self._solved(self._plan.solving)
        for dispatch in own.parts:
            self._check_fallback(dispatch)
        yield from self._runs(own, {"purpose": "scenario"})
        technologies = dict.fromkeys(name for part in own.parts for name in technologies_of(part))
        for marks, solving in self._plan.checks(list(technologies)):
            yield from self._runs(self._solved(solving), marks)

    def _runs(self, solved: Archive, marks: dict[str, Any]) -> Iterator[Run]:
        plan, fallback = self._plan, self._plan.scenario.method.fallback
        versions = dict(solved.about)
        recalled = versions.pop(_RECALLED, {})
        for dispatch in solved.parts:
            settings = plan.settings() | recalled | marks | {"study_file": self._label}
            if (part := dispatch["dispatches"]["part"][0]) is not None:
                settings["scenario"] = f"{plan.name}/{part}"
            yield Run(settings, dispatch, plan.technology_order, fallback, {}, versions)

    def _check_fallback(self, dispatch: Dispatch) -> None:
        """Here a mistake fails its own scenario. On loading it would fail all of them."""
        try:
            choose_fallbacks(dispatch, self._plan.scenario.method.fallback)
        except StudyError as error:
            raise StudyError(f"{self._plan.source.study_file}: {error}") from None

    def _solved(self, solving: SolveSettings) -> Archive:
        if self._folder is None:
            return self._make(solving)
        # A check's name begins with its scenario's, which is how pruning knows it to be in use.
        key = "-".join(dict.fromkeys(map(self._plan.solve_key, (self._plan.solving, solving))))
        path = self._folder.private("solves") / f"{key}.zip"
        with FileLock(self._folder.private("locks") / f"{key}.lock"):  # Another may be at it.
            if (packed := archive.read(path)) is None:
                packed = self._make(solving).pack()
                archive.save(packed, path)
        return Archive.unpack(packed)

    def _make(self, solving: SolveSettings) -> Archive:
        self.made += 1
        source = self._plan.source
        if metered := self._plan.scenario.metered:
            from metered.api import read_meters

            frames = {} if source.in_memory is None else {source.names[0]: source.in_memory}
            with source.unchanged():
                return Archive([read_meters(metered, source.study_file.parent, frames)], {})
        from solver.api import dispatch_network
        from solver.io.solved_for import recalled

        settings, known = recalled(self._network, self._plan.network_settings, solving)
        about: dict[str, Any] = dict(installed(SOLVING_PACKAGES))
        if known != solving:
            about[_RECALLED] = {key: getattr(known, key) for key in ("merit_order", "carbon_price")}
        sources = self._plan.without if solving.long_run != "none" else {}
        theirs = {removed: each.network() for removed, each in sources.items()}
        return Archive(dispatch_network(self._network, settings, known, theirs), about)

    @cached_property
    def _network(self) -> Any:
        return network_of(self._plan)


def solved_network(plan: Plan) -> Any:
    """The scenario's network itself, solved anew: the cache holds only its dispatch tables."""
    from solver.api import solve_network

    with progress.showing_solves():
        return solve_network(_network_of(plan), plan.network_settings, plan.solving)


def network_without(plan: Plan, technology: str) -> Any:
    """The scenario's network, unsolved and without a technology or all storage."""
    from solver import api

    return api.network_without(_network_of(plan), plan.network_settings, technology)


def _network_of(plan: Plan) -> Any:
    if plan.scenario.metered:
        raise StudyError(f"{plan.name!r} is meter data, which has no network to solve.")
    network = network_of(plan)
    say_warnings(plan, [network])
    return network
