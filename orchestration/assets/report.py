"""The report, which covers everything in the warehouse."""

import dagster as dg

from orchestration import reporting
from orchestration.assets.resources import StudyResource


@dg.asset(deps=["warehouse", ["marts", "sweep_factors"]], group_name="outputs", kinds={"html"})
def report(study: StudyResource) -> dg.MaterializeResult:
    """One interactive page that works offline, made from the marts alone."""
    with study.project() as project:
        reporting.write(project.folder)
        return dg.MaterializeResult(
            metadata={"path": dg.MetadataValue.path(project.folder.report.absolute())}
        )
