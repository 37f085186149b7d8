"""The one step that writes: load what is new, derive and test its marts, publish."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from cyclewise_text import progress
from orchestration.errors import StudyError
from orchestration.publish import dbt_runner, direct, models, ownership
from orchestration.publish.builds import Build, NodeResult
from orchestration.study.project import Project
from udfs.sql.functions import register
from warehouse import integrity, layout, raw, reading, sql
from warehouse.contents import contents_of
from warehouse.errors import WarehouseError
from warehouse.folder import Folder
from warehouse.pending import PendingWarehouse, pending_warehouse

if TYPE_CHECKING:
    import polars as pl

# Who runs the models: `with_dbt` or `without_dbt`.
Builder = Callable[[PendingWarehouse, Sequence[models.Node]], list[NodeResult]]
with_dbt: Builder = dbt_runner.build


def without_dbt(pending: PendingWarehouse, nodes: Sequence[models.Node]) -> list[NodeResult]:
    register(pending.connection)
    return direct.build(pending.connection, nodes)


def publish_scenarios(project: Project, names: Sequence[str], start_dbt: bool = False) -> Build:
    from orchestration.dispatch.solves import Solves

    with pending_warehouse(project.folder, models.results()) as pending:
        ownership.guard_scenarios(project, names, contents_of(pending.connection, "published"))
        pending.forget_scenarios(names)
        with progress.stage("Loading dispatch"):
            for name in names:
                for run in Solves.of(project, name).runs():
                    run.load(pending.connection)
        refuse_shared_names(str(project.file), pending)
        with progress.stage("Deriving and testing marts"):
            return finish(pending, models.of_scenarios(), with_dbt if start_dbt else without_dbt)


def publish_appraisal(
    folder: Folder, name: str, tables: Mapping[str, "pl.DataFrame"], start_dbt: bool = False
) -> Build:
    with pending_warehouse(folder, models.results()) as pending:
        pending.forget_appraisal(name)
        raw.load(pending.connection, tables)
        return finish(pending, models.of_appraisals(), with_dbt if start_dbt else without_dbt)


def finish(pending: PendingWarehouse, nodes: Sequence[models.Node], builder: Builder) -> Build:
    """Derive and test the marts, and publish only if everything passed."""
    results = builder(pending, nodes)
    sizes = pending.connection.execute(
        "select schema_name, table_name, estimated_size from duckdb_tables() "
        "where database_name = 'build'"
    ).fetchall()
    build = Build(results, {(schema, table): rows for schema, table, rows in sizes})
    if build.passed:
        pending.publish()
    return build


def republish(
    folder: Folder,
    scenarios: Iterable[str] = (),
    sweeps: Iterable[str] = (),
    appraisals: Iterable[str] = (),
) -> None:
    """Publish again, less these scenarios, sweeps and appraisals."""
    with pending_warehouse(folder, models.results()) as pending:
        pending.forget_scenarios(list(scenarios))
        for sweep in sweeps:
            pending.forget_sweep(sweep)
        for appraisal in appraisals:
            pending.forget_appraisal(appraisal)
        pending.start_marts()
        finish(pending, models.of_whole_warehouse(), without_dbt).require_success()


def refresh(folder: Folder) -> None:
    """Restore what a client has changed, and add the marts, columns and descriptions that lack."""
    if folder.warehouse.exists() and not _is_sound(folder):
        republish(folder)


def _is_sound(folder: Folder) -> bool:
    path = folder.warehouse
    try:
        with reading.naming_damage(path), reading.opened(path) as connection:
            if layout.changes_needed(connection, models.results()):
                return False
            return (
                integrity.is_untouched(folder)
                or not integrity.changed_tables(connection, folder)[0]
            )
    except WarehouseError:  # Publishing mends it, or refuses it for the same reason.
        return False


def refuse_shared_names(study: str, pending: PendingWarehouse) -> None:
    for row in sql.records(
        pending.connection,
        """select scenario from (from build.raw.runs union all by name from published.raw.runs)
        group by scenario having count(distinct study_scenario) > 1""",
    ):
        raise StudyError(
            f"{study}: {row['scenario']!r} is both a scenario and a period of another "
            "scenario. Rename one of them."
        )
