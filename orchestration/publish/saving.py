"""Publishes results that were made in Python, and not from a study file."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from orchestration.dispatch.runs import Run
from orchestration.errors import StudyError
from orchestration.publish import models, ownership, publishing
from warehouse import clients, reading
from warehouse.contents import contents, contents_of
from warehouse.errors import ChangedError
from warehouse.folder import Folder
from warehouse.pending import pending_warehouse, put_in_place


def save_runs(runs: Sequence[Run], folder: Folder, replace: bool) -> None:
    """Add the runs of one scenario to whatever the folder holds."""
    name, input_hash = (runs[0].settings[key] for key in ("study_scenario", "input_hash"))
    with pending_warehouse(folder, models.results()) as pending:
        if not replace:
            held = contents_of(pending.connection, "published")
            ownership.guard_result(folder, "scenario", name, input_hash, held)
        pending.forget_scenarios([name])
        for run in runs:
            run.load(pending.connection)
        publishing.refuse_shared_names(str(folder.warehouse), pending)
        publishing.finish(pending, models.of_scenarios(), publishing.without_dbt).require_success()


def save_appraisal(tables: Mapping[str, pl.DataFrame], folder: Folder, replace: bool) -> None:
    """Add the raw tables of one appraisal to whatever the folder holds."""
    name, ours = tables["appraisals"].select("appraisal", "definition_hash").row(0)
    if not replace:
        ownership.guard_result(folder, "appraisal", name, ours, contents(folder.warehouse))
    publishing.publish_appraisal(folder, name, tables).require_success()


def save_warehouse(file: Path, folder: Folder, replace: bool) -> None:
    with folder.writing() as workspace, clients.without_writers(folder.warehouse):
        if folder.warehouse.exists() and not replace:
            raise StudyError(
                f"{folder.warehouse}: it exists. Choose another folder, or pass replace=True."
            )
        staged = Folder(workspace)
        reading.copy(file, staged.warehouse)
        try:
            publishing.republish(staged)
        except ChangedError:
            raise ChangedError(
                "Nothing was saved: the warehouse was changed after publishing. Run its study "
                "again in its own folder, which restores it, and open it anew."
            ) from None
        put_in_place(staged.warehouse, folder)
