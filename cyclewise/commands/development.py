"""`cyclewise dev`: fills a development database with the raw tables of a study."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from cyclewise.commands import tables
from cyclewise_text import progress
from orchestration.dispatch.runs import Run
from orchestration.dispatch.solves import Solves
from orchestration.errors import StudyError
from orchestration.publish.development import development_database
from orchestration.study.plan import Plan
from orchestration.study.project import BUILT_IN_STUDY, Project
from orchestration.study.source import Source
from orchestration.sweeps.running import declaration_tables, task_of
from orchestration.sweeps.samples import Sampler
from orchestration.sweeps.work import declaration_of
from solver.errors import InfeasibleError
from warehouse import raw, sql

_EXAMPLE_STEPS = 7 * 24
_SAMPLES_PER_SWEEP = 2
# A database takes its file's name, which must not be that of a schema.
_RESERVED = ("raw", "staging", "intermediate", "marts", "answers", "warehouse")


def write(project: Project, target: Path) -> None:
    if target.suffix != ".duckdb" or not target.stem.isidentifier() or target.stem in _RESERVED:
        raise StudyError(f"{target}: dbt needs a plain name such as dev.duckdb. Change --to.")
    with development_database(target) as connection, progress.stage("Loading dispatch"):
        for run in _scenario_runs(project):
            run.load(connection)
        for name in project.study.sweeps:
            _load_sweep(project, name, connection)
    variable = "" if target == Path("dev.duckdb") else f", with CYCLEWISE_DEV_DB={target}"
    tables.out.print(f"Wrote {target}. Now run `dbt build` in dbt_project{variable}.")


def _scenario_runs(project: Project) -> Iterator[Run]:
    for place, (name, plan) in enumerate(project.plans.items()):
        if project.file != BUILT_IN_STUDY:
            yield from Solves.of(project, name).runs()
            continue
        checks = {"checks": ("counterfactual", "equal_optima"), "optima": 1} if place == 0 else {}
        plan = replace(plan, scenario=plan.scenario.model_copy(update=checks))
        yield from Solves(_shortened(project, plan), project.label).runs()


def _load_sweep(project: Project, name: str, connection: sql.Connection) -> None:
    sampler = Sampler(project, name)
    samples = sampler.samples()[:_SAMPLES_PER_SWEEP]
    for sample in samples:
        with suppress(InfeasibleError):
            solved = next(Solves(_shortened(project, sample.plan), project.label).runs())
            run = task_of(sample, name, project.label).run
            replace(run, dispatch=solved.dispatch).load(connection)
    raw.load(connection, declaration_tables(declaration_of(sampler, samples, project), samples))


def _shortened(project: Project, plan: Plan) -> Plan:
    """A week of the built-in study is enough to try a model on."""
    if project.file != BUILT_IN_STUDY:
        return plan
    return replace(plan, source=replace(plan.source, in_memory=_first_week(plan.source)))


@cache
def _first_week(source: Source) -> Any:
    from solver.quiet import quiet_pypsa

    network = source.network()
    with quiet_pypsa():
        network.set_snapshots(network.snapshots[:_EXAMPLE_STEPS])
    return network
