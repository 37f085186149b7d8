"""Keeps the report in step with the warehouse. Nothing else writes a folder's report."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path

from cyclewise_text import progress
from orchestration.publish import models
from orchestration.study import code
from warehouse import reading, sql
from warehouse.folder import Folder


def update(folder: Folder, always: bool = False) -> None:
    """Write the report, unless today's code has made it from the warehouse as it is."""
    if not folder.warehouse.exists():
        return
    # Under the writers' lock, or a slow report of an old warehouse could replace a newer one.
    with folder.writing():
        note, file = folder.private("report") / "made_from.txt", folder.warehouse.stat()
        made_from = f"{file.st_size} {file.st_mtime_ns} {code.as_written('cyclewise_report')}"
        with suppress(FileNotFoundError):
            if not always and folder.report.exists() and note.read_text("utf-8") == made_from:
                return
        from cyclewise_report.api import write_report

        with progress.stage("Writing the report"), _whole(folder) as warehouse:
            write_report(warehouse, folder.report)
        note.write_text(made_from, "utf-8")


def warm_up() -> None:
    """Load what a report would otherwise wait for."""
    from cyclewise_report import api

    api.warm_up()


def rebuild(folder: Folder, figure_formats: Sequence[str]) -> list[Path]:
    """Write the report and its figures as files. Returns all that was written."""
    from cyclewise_report.api import save_figures

    reading.require(folder.warehouse)
    update(folder, always=True)
    written = [folder.report]
    for file_format in figure_formats:
        with progress.stage(f"Saving figures as {file_format.upper()}"), _whole(folder) as source:
            written += save_figures(source, folder.path / "figures", file_format)
    return written


def _whole(folder: Folder) -> AbstractContextManager[sql.Connection]:
    """With every mart and column, also if an earlier release wrote it."""
    return reading.opened(folder.warehouse, models.results())
