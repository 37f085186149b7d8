"""An appraisal's solves and its marts, one partition an appraisal."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from orchestration.appraisals.running import run_appraisal
from orchestration.assets import previews
from orchestration.assets.dbt_specs import Models, raw_tables
from orchestration.assets.resources import StudyResource, requested
from orchestration.publish import reporting
from warehouse import raw

_PROJECTS = "project_dispatches"


def appraisal_assets(appraisals: dg.PartitionsDefinition, models: Models) -> dg.AssetsDefinition:
    projects = dg.AssetSpec(
        _PROJECTS,
        deps=["network"],
        description="The system with and without each project, solved on Dask.",
        group_name="marts_appraisals",
        kinds={"dask"},
    )

    @dg.multi_asset(
        specs=[projects, *raw_tables(raw.of_appraisals(), _PROJECTS), *models.assets],
        check_specs=models.checks,
        partitions_def=appraisals,
    )
    def solve_projects(context: dg.AssetExecutionContext, study: StudyResource) -> Iterator[Any]:
        with study.project() as project:
            [name] = requested(context, project, "appraisal")
            build, counts = run_appraisal(
                project, name, study.scheduler, study.workers, study.start_dbt
            )
            if not build.passed:
                yield from models.check_results(build)
                build.require_success()
            reporting.update(project.folder)
            yield dg.MaterializeResult(asset_key=_PROJECTS, metadata=counts)
            for table in raw.of_appraisals():
                rows = build.rows["raw", table]
                yield dg.MaterializeResult(asset_key=["raw", table], metadata={"rows_loaded": rows})
            shown = previews.of_appraisal(project.folder.warehouse, name)
            yield from models.materializations(build, shown)
            yield from models.check_results(build)

    return solve_projects
