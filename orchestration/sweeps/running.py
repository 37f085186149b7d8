"""Runs a sweep: Dask workers make each sample's mart rows, which are published in batches."""

import math
import pickle
from collections import Counter
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from itertools import islice
from statistics import fmean
from typing import Any

import polars as pl
from filelock import FileLock

from cyclewise_text import progress
from orchestration import environment
from orchestration.dispatch import archive
from orchestration.dispatch.archive import Archive
from orchestration.dispatch.inputs import Inputs, say_warnings
from orchestration.dispatch.runs import Run
from orchestration.publish import models, publishing
from orchestration.publish.builds import Build, NodeResult
from orchestration.study import hashing
from orchestration.study.plan import Plan
from orchestration.study.project import Project
from orchestration.sweeps.samples import Sample
from orchestration.sweeps.spool import Spool
from orchestration.sweeps.work import Work, work_of
from orchestration.sweeps.worker import SampleOutcome, Task, Worker
from warehouse import raw
from warehouse.errors import InUseError
from warehouse.pending import pending_warehouse

# Publishing copies the warehouse, so each batch is twice the last, up to what memory allows.
_FIRST_BATCH, _LARGEST_BATCH = 25, 400
# A sample's rows take far more memory as frames of their own than in the database.
_UNPACKED_AT_ONCE = 25
# The most that the dispatches of one sweep may take on disk.
_KEPT_BYTES = 250_000_000
# A worker takes several quick samples at once. Each more takes memory, and is lost if it dies.
_MOST_TOGETHER, _SECONDS_TOGETHER = 3, 6.0

_Finished = tuple[Sample, SampleOutcome]


def run_sweep(
    project: Project, name: str, scheduler: str | None, workers: int | None, start_dbt: bool
) -> tuple[Build, dict[str, int]]:
    """Returns the last build, which is the first to fail if any does, and the samples by fate."""
    lock = project.folder.private("locks") / f"{hashing.of_values(name)}.lock"
    with FileLock(lock):  # Another command may be at it.
        work, spool = work_of(project, name), Spool(project.folder, name)
        total = len(work.declared)
        counts = Counter(kept=total - len(work.missing))
        batch: list[Sample] = []
        size, seconds = _FIRST_BATCH, list[float]()
        with (
            progress.counting("samples", total, counts["kept"]) as advance,
            closing(_finished(project, work, spool, scheduler, workers)) as finished,
        ):
            for sample, outcome in finished:
                if outcome.failures:
                    return Build(list(outcome.failures)), dict(counts)
                counts[outcome.status] += 1
                batch.append(sample)
                seconds += [outcome.seconds] if outcome.seconds else []
                advance()
                if len(batch) >= size and counts.total() < total:
                    size = min(2 * size, _LARGEST_BATCH)
                    try:
                        build = _publish(project, work, batch, seconds, publishing.without_dbt)
                    except InUseError as error:  # The rows can wait on disk.
                        progress.say(f"Going on without publishing. {error}", style="yellow")
                        size += len(batch)
                        continue
                    if not build.passed:
                        return build, dict(counts)
                    batch = []
        builder = publishing.with_dbt if start_dbt else publishing.without_dbt
        build = _publish(project, work, batch, seconds, builder)
        if build.passed:
            spool.keep_only_dispatch_of(work.valid)
        # Workers send rows only where all of these passed.
        passed = [NodeResult(node.unique_id, node.name, True, 0) for node in models.of_samples()]
        results = {result.unique_id: result for result in passed + build.results}
        return Build(list(results.values()), build.rows), dict(counts)


def task_of(sample: Sample, sweep: str, study_label: str, dispatch: bytes | None = None) -> Task:
    plan = sample.plan
    settings = plan.settings() | {
        "purpose": "sample",
        "sweep": sweep,
        "sample": sample.number,
        "result_hash": sample.result_hash,
        "study_file": study_label,
    }
    fallback = plan.scenario.method.fallback
    run = Run(settings, None, plan.technology_order, fallback, sample.parameters)
    solving = replace(plan.solving, marginal_rates=False)  # No mart of a sample has them.
    return Task(sample.number, plan.network_settings, solving, run, dispatch, plan.variation)


def declaration_tables(row: dict[str, Any], samples: Sequence[Sample]) -> dict[str, pl.DataFrame]:
    costs = [{"sweep": row["sweep"], "sample": s.number, **s.costs} for s in samples if s.costs]
    return {
        "sweeps": pl.DataFrame([row]),
        "sample_costs": pl.DataFrame(costs, infer_schema_length=None),
    }


def _finished(
    project: Project, work: Work, spool: Spool, scheduler: str | None, workers: int | None
) -> Generator[_Finished]:
    waiting: dict[int, Sample] = {}
    for sample in work.missing:
        if archive.read(spool.rows(sample)) is None:
            waiting[sample.number] = sample
        else:
            yield sample, SampleOutcome("kept", None)
    if not waiting:
        return
    from orchestration.sweeps import cluster

    base = work.sampler.base
    unsolved = {n for n, sample in waiting.items() if not archive.read(spool.dispatch(sample))}
    size = min(workers or environment.usable_cores(), len(waiting))
    _warn_of_solving_again(work, unsolved, None if scheduler else size)
    worker = Worker(
        pickle.dumps(_checked_inputs(base, [waiting[n] for n in unsolved]) if unsolved else None),
        base.network_settings,
        base.solving,
        models.of_samples(),
        _KEPT_BYTES // len(work.declared),
        base.variation,
    )
    tasks = (
        task_of(sample, work.sampler.name, project.label, archive.read(spool.dispatch(sample)))
        for sample in waiting.values()
    )

    left, seconds = len(waiting), math.inf

    def take() -> list[Task] | None:
        """One at a time if they are slow, and towards the end, so that no worker is left idle."""
        nonlocal left
        share = left // (4 * max(sum(client.nthreads().values()), 1))
        count = max(min(_MOST_TOGETHER, int(_SECONDS_TOGETHER / seconds), share), 1)
        left -= count
        return list(islice(tasks, count)) or None

    def keep(done: Sequence[Task], outcomes: list[SampleOutcome]) -> list[_Finished]:
        nonlocal seconds
        seconds = outcomes[0].seconds or seconds
        pairs = [(waiting[task.number], each) for task, each in zip(done, outcomes, strict=True)]
        for sample, outcome in pairs:
            spool.keep(sample, outcome)
        return [(sample, replace(each, rows=None, dispatch=None)) for sample, each in pairs]

    with (
        cluster.connected(scheduler, size) as client,
        closing(cluster.work_through(client, worker, take, keep)) as finished,
    ):
        for together in finished:
            yield from together


def _checked_inputs(base: Plan, samples: Sequence[Sample]) -> Inputs:
    """A year that the table lacks, or an unknown carrier, is refused before anything is solved."""
    inputs = Inputs.of(base)
    by_year = {sample.plan.variation.year: sample.plan.variation for sample in samples}
    say_warnings(base, map(inputs.network, by_year.values()))
    return inputs


def _warn_of_solving_again(work: Work, unsolved: set[int], workers: int | None) -> None:
    if again := sum(sample.number in unsolved for sample in work.outdated):
        message = (
            f"{again:,} published samples must be solved again: their inputs have changed, or "
            "their dispatch was too large to keep."
        )
        if work.seconds_per_sample:
            taken = timedelta(seconds=round(again * work.seconds_per_sample / (workers or 1)) + 1)
            message += f" That takes about {taken}{'' if workers else ', shared by the workers'}."
        progress.say(message, style="yellow")


def _publish(
    project: Project,
    work: Work,
    batch: Sequence[Sample],
    seconds: Sequence[float],
    builder: publishing.Builder,
) -> Build:
    name, spool = work.sampler.name, Spool(project.folder, work.sampler.name)
    pace = {"seconds_per_sample": fmean(seconds)} if seconds else {}
    with pending_warehouse(project.folder, models.results()) as pending:
        pending.forget_sweep(name, keep_hashes=[sample.result_hash for sample in work.valid])
        pending.forget_samples(name, [sample.number for sample in batch])
        raw.load(pending.connection, declaration_tables(work.declaration | pace, work.declared))
        pending.start_marts()
        files = [spool.rows(sample) for sample in sorted(batch, key=lambda sample: sample.number)]
        for first in range(0, len(files), _UNPACKED_AT_ONCE):
            some = files[first : first + _UNPACKED_AT_ONCE]
            rows = [Archive.unpack(file.read_bytes()).parts[0] for file in some]
            marts = {mart: pl.concat(each[mart] for each in rows) for mart in rows[0]}
            raw.load(pending.connection, marts, schema="marts")
        build = publishing.finish(pending, models.of_whole_warehouse(), builder)
    if build.passed:
        for sample in batch:
            spool.rows(sample).unlink()
    return build
