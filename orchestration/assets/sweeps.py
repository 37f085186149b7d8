"""A sweep's samples and its marts, one partition a sweep."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from orchestration.assets import previews
from orchestration.assets.dbt_specs import SWEEP_GROUP, Models
from orchestration.assets.resources import StudyResource, requested
from orchestration.publish import reporting
from orchestration.sweeps.running import run_sweep

SAMPLES = dg.AssetKey("samples")


def sweep_assets(sweeps: dg.PartitionsDefinition, models: Models) -> dg.AssetsDefinition:
    samples = dg.AssetSpec(
        SAMPLES,
        deps=["network"],
        description="The sweep's samples, solved and attributed on Dask, and published in batches.",
        group_name=SWEEP_GROUP,
        kinds={"dask"},
    )
    marts = [asset.merge_attributes(deps=[SAMPLES]) for asset in models.assets]

    @dg.multi_asset(specs=[samples, *marts], check_specs=models.checks, partitions_def=sweeps)
    def solve_samples(context: dg.AssetExecutionContext, study: StudyResource) -> Iterator[Any]:
        with study.project() as project:
            [name] = requested(context, project, "sweep")
            last_batch, counts = run_sweep(
                project, name, study.scheduler, study.workers, study.start_dbt
            )
            if not last_batch.passed:
                yield from models.check_results(last_batch)
                last_batch.require_success()
            # Not as the asset: that would then wait for a sweep on every scenario's run.
            reporting.update(project.folder)
            yield dg.MaterializeResult(asset_key=SAMPLES, metadata=counts)
            shown = previews.of_sweep(project.folder.warehouse, name)
            yield from models.materializations(last_batch, shown)
            yield from models.check_results(last_batch)

    return solve_samples
