"""Works through an appraisal's solves, on Dask or in this process, and publishes it."""

from collections.abc import Generator
from contextlib import closing

import polars as pl
from filelock import FileLock

from cyclewise_text import progress
from orchestration import environment
from orchestration.appraisals.agenda import Agenda
from orchestration.appraisals.declared import Declared
from orchestration.appraisals.tables import raw_tables
from orchestration.dispatch import cache
from orchestration.publish import ownership, publishing
from orchestration.publish.builds import Build
from orchestration.study import hashing
from orchestration.study.project import Project
from orchestration.sweeps.spool import Files
from warehouse.contents import contents


def is_published(project: Project, name: str) -> bool:
    """Also refuses an appraisal that does not fit its study, or would overwrite another's."""
    ours = Declared.of(project, name).definition_hash
    publishing.refresh(project.folder)
    held = contents(project.folder.warehouse)
    ownership.guard_appraisal(
        project, name, ours, held, lambda other: Declared.of(other, name).definition_hash
    )
    return held.appraisals.get(name, {}).get("definition_hash") == ours


def run_appraisal(
    project: Project, name: str, scheduler: str | None, workers: int | None, start_dbt: bool
) -> tuple[Build, dict[str, int]]:
    """It is published once, and whole: ranks among some of the sites would mislead."""
    lock = project.folder.private("locks") / f"{hashing.of_values(name, 'appraisal')}.lock"
    with FileLock(lock):  # Another command may be at it.
        is_published(project, name)
        files = Files(project.folder.private(cache.projects_of(name)))
        agenda = Agenda(Declared.of(project, name), files)
        kept = agenda.kept()
        solves = _count(agenda, _on_cluster(agenda, scheduler, workers))
        build = publishing.publish_appraisal(project.folder, name, raw_tables(agenda), start_dbt)
        if build.passed:
            agenda.tidy()
        return build, {"projects": agenda.total, "kept": kept, "solves": solves}


def appraised(declared: Declared) -> dict[str, pl.DataFrame]:
    """The raw tables, from solves in this process."""
    agenda = Agenda(declared)
    _count(agenda, _in_process(agenda))
    return raw_tables(agenda)


def _in_process(agenda: Agenda) -> Generator[int]:
    worker = agenda.worker()
    while task := agenda.take():
        yield agenda.keep(task, worker.do(task))


def _on_cluster(agenda: Agenda, scheduler: str | None, workers: int | None) -> Generator[int]:
    from orchestration.sweeps import cluster

    worker = agenda.worker()
    size, add = workers or environment.usable_cores(), agenda.declared.keys.add
    sites = len(add.sites or range(size)) if add else 1
    size = min(size, sites * len(agenda.declared.sizes) * len(agenda.unfinished))
    with cluster.connected(scheduler, size) as client:
        yield from cluster.work_through(client, worker, agenda.take, agenda.keep)


def _count(agenda: Agenda, solves: Generator[int]) -> int:
    """Shows the progress, and returns the number of solves. Each gives the projects it settled."""
    if not agenda.unfinished:
        return 0
    kept, count = agenda.kept(), 1
    with closing(solves):
        with progress.stage("Solving the first reference"):  # Which tells what sites there are.
            next(solves)
        with progress.counting("projects", agenda.total, kept) as advance:
            for settled in solves:
                count += 1
                if settled:
                    advance(settled)
    agenda.require_success()
    return count
