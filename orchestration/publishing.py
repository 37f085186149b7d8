"""The one step that writes: load what is new, derive and test its marts, publish."""

from collections.abc import Sequence
from dataclasses import dataclass

from orchestration import dbt_runner, ownership, progress
from orchestration.errors import StudyError
from orchestration.project import Project
from orchestration.solves import Solves
from warehouse import sql
from warehouse.contents import contents_of
from warehouse.draft import Draft, drafting
from warehouse.folder import Folder

_SWEEP_MODELS = ("+tag:per_sample", "+tag:whole_warehouse")


@dataclass(frozen=True)
class Build:
    """What dbt did. The draft was published only if everything passed."""

    results: list[dbt_runner.NodeResult]
    # New rows by (schema, table).
    rows: dict[tuple[str, str], int]

    @property
    def passed(self) -> bool:
        return all(result.passed for result in self.results)


def publish_scenarios(project: Project, names: Sequence[str]) -> Build:
    with drafting(project.folder, dbt_runner.marts()) as draft:
        ownership.guard_scenarios(project, names, contents_of(draft.connection, "published"))
        draft.forget_scenarios(names)
        with progress.stage("Loading dispatch"):
            for name in names:
                for run in Solves(project, name).runs():
                    run.load(draft.connection)
        _refuse_shared_names(project, draft)
        with progress.stage("Deriving and testing marts"):
            build = _derive(draft, select=())
        if build.passed:
            with progress.stage("Publishing"):
                draft.publish()
        return build


def publish_sweep_rows(draft: Draft) -> Build:
    """Finish a draft that has no new scenario, and so needs only some of the models."""
    build = _derive(draft, _SWEEP_MODELS if draft.has_every_mart else ())
    if build.passed:
        draft.publish()
    return build


def remove(folder: Folder, scenarios: Sequence[str], sweeps: Sequence[str]) -> None:
    with drafting(folder, dbt_runner.marts()) as draft:
        draft.forget_scenarios(scenarios)
        for sweep in sweeps:
            draft.forget_sweep(sweep)
        dbt_runner.require_success(publish_sweep_rows(draft).results)


def _derive(draft: Draft, select: Sequence[str]) -> Build:
    results = dbt_runner.build(draft, select)
    sizes = draft.connection.execute(
        "select schema_name, table_name, estimated_size from duckdb_tables() "
        "where database_name = 'build'"
    ).fetchall()
    return Build(results, {(schema, table): rows for schema, table, rows in sizes})


def _refuse_shared_names(project: Project, draft: Draft) -> None:
    for row in sql.records(
        draft.connection,
        """select scenario from (from build.raw.runs union all by name from published.raw.runs)
        group by scenario having count(distinct study_scenario) > 1""",
    ):
        raise StudyError(
            f"{project.file}: {row['scenario']!r} is both a scenario and a period of another "
            "scenario. Rename one of them."
        )
