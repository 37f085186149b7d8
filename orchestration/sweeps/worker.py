"""All that is done for a sample: solve it, find its effect, derive and test its mart rows."""

import gc
import pickle
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from orchestration.dispatch.archive import Archive
from orchestration.dispatch.inputs import Inputs
from orchestration.dispatch.runs import SOLVING_PACKAGES, Run, installed
from orchestration.publish import direct
from orchestration.publish.builds import NodeResult
from orchestration.publish.models import Node
from orchestration.study.plan import Variation
from solver.errors import InfeasibleError, NetworkError, SolveError
from solver.settings import NetworkSettings, SolveSettings
from warehouse import sql

# Packing makes a dispatch up to about this much smaller.
_BEST_COMPRESSION = 10
_idle = threading.local()


@dataclass(frozen=True)
class Task:
    number: int
    network_settings: NetworkSettings
    solving: SolveSettings
    # Without its dispatch.
    run: Run
    # The packed dispatch, if it was kept from an earlier solve.
    dispatch: bytes | None = None
    variation: Variation = field(default_factory=Variation)


@dataclass(frozen=True)
class SampleOutcome:
    # solved, infeasible or failed.
    status: str
    # Its mart rows, packed. None if a model or a data test failed.
    rows: bytes | None
    failures: Sequence[NodeResult] = ()
    # Its new dispatch, packed, if that is small enough to keep.
    dispatch: bytes | None = None
    # None unless it was solved just now.
    seconds: float | None = None


@dataclass
class Worker:
    """What the samples of a sweep share."""

    pickled_inputs: bytes
    base_settings: NetworkSettings
    base_solving: SolveSettings
    # Sent along, so that a worker needs neither dbt nor the cache of compiled models.
    nodes: Sequence[Node]
    most_bytes_kept: int
    base_variation: Variation = field(default_factory=Variation)

    def do(self, tasks: Sequence[Task]) -> list[SampleOutcome]:
        """Planning the SQL takes as long for one sample as for several, so they go in together."""
        basis = self._basis if any(task.dispatch is None for task in tasks) else None
        start, outcomes = time.perf_counter(), []
        with _empty_database(self._raw_tables) as connection:
            for task in tasks:
                if task.dispatch is not None:
                    outcomes.append(self._load(connection, task, Archive.unpack(task.dispatch)))
                    continue
                solved = self._solve(task, basis)
                gc.collect(1)  # The solved network refers to itself, so nothing else frees it.
                outcome = self._load(connection, task, solved)
                kept = None if outcome.status == "failed" else self._packed_if_small(solved)
                outcomes.append(replace(outcome, dispatch=kept))
            outcomes = self._with_rows(connection, tasks, outcomes)
        seconds = (time.perf_counter() - start) / len(tasks)
        return [
            replace(outcome, seconds=seconds if task.dispatch is None else None)
            for task, outcome in zip(tasks, outcomes, strict=True)
        ]

    def give_up(self, tasks: Sequence[Task], reason: str) -> list[SampleOutcome]:
        with _empty_database(self._raw_tables) as connection:
            failed = [self._load(connection, t, _no_dispatch("failed", reason)) for t in tasks]
            return self._with_rows(connection, tasks, failed)

    @cached_property
    def _inputs(self) -> Inputs:
        inputs: Inputs = pickle.loads(self.pickled_inputs)
        return inputs

    @cached_property
    def _raw_tables(self) -> list[str]:
        return direct.raw_tables_read(self.nodes)

    @cached_property
    def _basis(self) -> Any:
        """Every sample starts from the base scenario's, so it matters not which worker gets it."""
        from solver.api import dispatch_network
        from solver.dispatch.warm_start import recorded_basis

        with recorded_basis() as basis, suppress(NetworkError, SolveError):
            if self.base_solving.engine.path != "pypsa":
                solving = replace(self.base_solving, effect="none")
                network = self._inputs.network(self.base_variation)
                dispatch_network(network, self.base_settings, solving)
        return basis

    def _solve(self, task: Task, basis: Any) -> Archive:
        from solver.api import dispatch_network
        from solver.dispatch.warm_start import warm_start

        network = self._inputs.network(task.variation)
        try:
            with warm_start(basis):
                dispatches = dispatch_network(network, task.network_settings, task.solving)
        except InfeasibleError as error:
            return _no_dispatch("infeasible", str(error))
        except SolveError as error:
            return _no_dispatch("failed", str(error))
        if len(dispatches) > 1:
            raise NetworkError(
                "The network has several investment periods or stochastic scenarios. Sweep a "
                "network that holds one."
            )
        return Archive(dispatches, installed(SOLVING_PACKAGES))

    def _load(self, connection: sql.Connection, task: Task, solved: Archive) -> SampleOutcome:
        if solved.parts:
            read = {name: t for name, t in solved.parts[0].items() if name in self._raw_tables}
            run = replace(task.run, dispatch=read, solved_with=solved.about)
        else:
            run = replace(task.run, settings={**task.run.settings, **solved.about})
        run.load(connection)
        return SampleOutcome(solved.about.get("failure", "solved"), None)

    def _with_rows(
        self, connection: sql.Connection, tasks: Sequence[Task], outcomes: list[SampleOutcome]
    ) -> list[SampleOutcome]:
        results = direct.build(connection, self.nodes)
        if failures := [result for result in results if not result.passed]:
            return [replace(outcome, failures=failures) for outcome in outcomes]
        names = [node.name for node in self.nodes if node.is_mart and node.scope == "sample"]
        marts = {name: connection.sql(f"from {sql.name('marts', name)}").pl() for name in names}
        rows = ({n: marts[n].filter(sample=task.number) for n in names} for task in tasks)
        return [
            replace(outcome, rows=Archive([own], {}).pack())
            for outcome, own in zip(outcomes, rows, strict=True)
        ]

    def _packed_if_small(self, solved: Archive) -> bytes | None:
        size = sum(frame.estimated_size() for part in solved.parts for frame in part.values())
        if size > _BEST_COMPRESSION * self.most_bytes_kept:
            return None
        packed = solved.pack()
        return packed if len(packed) <= self.most_bytes_kept else None


@contextmanager
def _empty_database(raw_tables: Sequence[str]) -> Iterator[sql.Connection]:
    """Each thread's samples take turns in one database."""
    connection = vars(_idle).pop("database", None) or direct.empty_database(threads=1)
    direct.clear(connection, raw_tables)
    yield connection
    _idle.database = connection


def _no_dispatch(status: str, reason: str) -> Archive:
    about: Mapping[str, str] = {"failure": status, "failure_reason": reason}
    return Archive([], about)
