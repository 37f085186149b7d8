"""One solve of an appraisal: a scenario's reference, or a project that starts from it."""

import gc
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from orchestration.dispatch.fallback import Fallback, choose_fallbacks
from solver.errors import InfeasibleError, SolveError
from solver.settings import NetworkSettings, SolveSettings, Technology

if TYPE_CHECKING:
    from solver.appraisal import Totals


@dataclass(frozen=True)
class ReferenceTask:
    scenario: str
    fallback: Fallback
    # Which of the worker's inputs, and what the scenario changes in them.
    inputs: str
    variation: Any
    settings: NetworkSettings
    solving: SolveSettings
    rules: Technology
    at: tuple[str, ...] | None
    removed: tuple[str, ...]


@dataclass(frozen=True)
class ProjectTask:
    scenario: str
    fallback: Fallback
    reference: bytes
    # Power, hours and efficiency. None for a project that is removed.
    size: tuple[float, float, float] | None
    # It is solved at the first. The others may turn out to be the same.
    buses: Sequence[str]
    removed: tuple[str, ...]


Task = ReferenceTask | ProjectTask


@dataclass(frozen=True)
class Outcome:
    # What is kept on disk: the totals, and for a reference also the sites and notes.
    found: dict[str, Any] = field(default_factory=dict)
    # Buses with one number are likely to have one answer.
    zone: Mapping[str, int] = field(default_factory=dict)
    also_at: Sequence[str] = ()
    # Pickled, so that only workers import PyPSA, and each project gets a copy.
    reference: bytes = b""
    failure: str | None = None


@dataclass
class Worker:
    # The pickled networks and series of the scenarios, by their hash.
    inputs: Mapping[str, bytes]
    # The years of one network follow one another, so only the last is kept unpickled.
    _last: tuple[str, Any] = ("", None)

    def do(self, task: Task) -> Outcome:
        try:
            return self._reference(task) if isinstance(task, ReferenceTask) else _project(task)
        except SolveError as error:
            return self.give_up(task, str(error))
        except InfeasibleError as error:
            raise InfeasibleError(_about(task, str(error))) from None
        finally:
            gc.collect(1)  # A solved network refers to itself, so nothing else frees its arrays.

    def give_up(self, task: Task, reason: str) -> Outcome:
        return Outcome(failure=_about(task, reason))

    def _loaded(self, key: str) -> Any:
        if (last := self._last)[0] != key:
            last = self._last = key, pickle.loads(self.inputs[key])
        return last[1]

    def _reference(self, task: ReferenceTask) -> Outcome:
        from solver.appraisal import solve_reference

        network = self._loaded(task.inputs).network(task.variation)
        reference, totals, sites, notes = solve_reference(
            network, task.settings, task.solving, task.rules, task.at, task.removed
        )
        found = {
            "totals": _figures(totals, task.fallback),
            "sites": sites,
            "notes": [(note.severity, note.text) for note in notes],
        }
        return Outcome(found, totals.zone, reference=pickle.dumps(reference))


def _about(task: Task, problem: str) -> str:
    side = ""
    if isinstance(task, ProjectTask):
        side = f", with the project at {task.buses[0]!r}" if task.size else ", without the project"
    return f"Scenario {task.scenario!r}{side}: {problem}"


def _project(task: ProjectTask) -> Outcome:
    reference = pickle.loads(task.reference)
    totals = reference.plus(task.buses, *task.size) if task.size else reference.minus(task.removed)
    return Outcome({"totals": _figures(totals, task.fallback)}, totals.zone, totals.also_at)


def _figures(totals: "Totals", fallback: Fallback) -> dict[str, Any]:
    """Demand that nothing could meet counts at the fallback's rates, as in a counterfactual."""
    figures = dict(totals.figures)
    if totals.tables:
        stand_ins = choose_fallbacks(totals.tables, fallback)
        weight = totals.tables["steps"]["cost_weight"].to_numpy()
        for plant in stand_ins.join(totals.tables["generators"], "generator").iter_rows(named=True):
            unserved = totals.unserved_mwh.get(plant["region"], 0.0)
            figures["cost"] += float(np.sum(unserved * weight * plant["cost_per_mwh"]))
            if figures["emissions_t"] is not None:
                figures["emissions_t"] += float(
                    np.sum(unserved * np.array(plant["emissions_t_per_mwh"]))
                )
    return figures
