"""Raw tables, dbt models and the warehouse: one step, because they are published as one."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from orchestration.assets import previews
from orchestration.assets.dbt_specs import Models, raw_tables
from orchestration.assets.resources import StudyResource, requested
from orchestration.publish import publishing
from warehouse import raw, versions

WAREHOUSE = dg.AssetKey("warehouse")
_PUBLISHED = ("answers", "marts")


def warehouse_assets(scenarios: dg.PartitionsDefinition, models: Models) -> dg.AssetsDefinition:
    warehouse = dg.AssetSpec(
        WAREHOUSE,
        deps=[asset.key for asset in models.assets if asset.key.path[0] in _PUBLISHED],
        description="The published DuckDB file. It is replaced only when every check has passed.",
        group_name="outputs",
        kinds={"duckdb"},
    )

    loaded = [table for table in raw.schema() if table not in raw.of_appraisals()]

    @dg.multi_asset(
        specs=[*raw_tables(loaded, "dispatch"), *models.assets, warehouse],
        check_specs=models.checks,
        partitions_def=scenarios,
    )
    def build_warehouse(context: dg.AssetExecutionContext, study: StudyResource) -> Iterator[Any]:
        with study.project() as project:
            names = requested(context, project)
            build = publishing.publish_scenarios(project, names, study.start_dbt)
            if not build.passed:
                yield from models.check_results(build)
                build.require_success()
            for table in loaded:
                rows = build.rows["raw", table]
                yield dg.MaterializeResult(asset_key=["raw", table], metadata={"rows_loaded": rows})
            path = project.folder.warehouse
            yield from models.materializations(build, previews.of_scenarios(path, names))
            yield from models.check_results(build)
            yield dg.MaterializeResult(
                asset_key=WAREHOUSE,
                metadata={
                    "path": dg.MetadataValue.path(path.absolute()),
                    "megabytes": round(path.stat().st_size / 1e6, 1),
                    "format_version": versions.FORMAT_VERSION,
                },
            )

    return build_warehouse
