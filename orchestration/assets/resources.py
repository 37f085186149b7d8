"""The study as a Dagster resource, and its names as partitions."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg

from orchestration.errors import explain
from orchestration.study.project import Project
from warehouse.folder import Folder


class StudyResource(dg.ConfigurableResource):
    """The study file and the output folder. The file is read anew for each step."""

    file: str
    out: str
    replace: bool = False
    # For sweeps and appraisals: an existing Dask scheduler, or else the size of the local cluster.
    scheduler: str | None = None
    workers: int | None = None
    # Else DuckDB runs the SQL that dbt has compiled, which gives the same and is seconds quicker.
    start_dbt: bool = True

    @classmethod
    def of(
        cls,
        project: Project,
        scheduler: str | None = None,
        workers: int | None = None,
        start_dbt: bool = False,
    ) -> "StudyResource":
        return cls(
            file=str(project.file),
            out=str(project.folder.path),
            replace=project.replace,
            scheduler=scheduler,
            workers=workers,
            start_dbt=start_dbt,
        )

    @contextmanager
    def project(self) -> Iterator[Project]:
        """Within the block, a failure that has a message for the user shows it in the UI."""
        try:
            yield Project(Path(self.file), Folder(Path(self.out)), self.replace)
        except Exception as error:
            if explained := explain(error):
                raise dg.Failure(explained.message, allow_retries=False) from error
            raise


def partition_key(name: str) -> str:
    """Dagster keeps three dots for ranges of partitions."""
    return name.replace("...", "…")


def partitions_of(names: Iterable[str]) -> dg.StaticPartitionsDefinition:
    return dg.StaticPartitionsDefinition([partition_key(name) for name in names])


def requested(
    context: dg.AssetExecutionContext, project: Project, what: str = "scenario"
) -> list[str]:
    """The scenarios, sweeps or appraisals that this Dagster run is for."""
    names = {partition_key(name): name for name in getattr(project.study, f"{what}s")}
    return [names[project.find(key, names, what)] for key in context.partition_keys]
