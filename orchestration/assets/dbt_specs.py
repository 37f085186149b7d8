"""The dbt project as Dagster sees it: models as assets, data tests as checks."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import dagster as dg

from orchestration.publish import models
from orchestration.publish.builds import Build
from orchestration.study import hashing
from warehouse import raw
from warehouse.folder import replacing

_UNIQUE_ID = "dagster_dbt/unique_id"
SWEEP_GROUP = "marts_sweeps"


def table_schema(columns: Mapping[str, str], types: Mapping[str, str]) -> dict[str, Any]:
    """The metadata that lists a table's columns in the UI."""
    listed = [dg.TableColumn(name, kind.lower(), columns.get(name)) for name, kind in types.items()]
    return {"dagster/column_schema": dg.TableSchema(listed)}


@dataclass(frozen=True)
class Models:
    assets: list[dg.AssetSpec]
    checks: list[dg.AssetCheckSpec]

    def check_results(self, build: Build) -> Iterator[dg.AssetCheckResult]:
        results = {result.unique_id: result for result in build.results}
        for check in self.checks:
            if result := results.get((check.metadata or {})[_UNIQUE_ID]):
                offenders = "\n".join(map(str, result.offenders))
                yield dg.AssetCheckResult(
                    asset_key=check.asset_key,
                    check_name=check.name,
                    passed=result.passed,
                    description=result.message,
                    metadata={"offending_rows": offenders} if offenders else {},
                )

    def materializations(
        self, build: Build, extra: Mapping[str, dict[str, Any]]
    ) -> Iterator[dg.MaterializeResult]:
        """In the order built. `extra` is further metadata by model name."""
        keys = {asset.metadata[_UNIQUE_ID]: asset.key for asset in self.assets}
        for result in build.results:
            if key := keys.get(result.unique_id):
                facts = {"seconds": round(result.seconds, 3), **extra.get(result.name, {})}
                if (rows := build.rows.get((key.path[0], key.path[-1]))) is not None:
                    facts["rows_built"] = rows
                yield dg.MaterializeResult(asset_key=key, metadata=facts)


def partitioned_by(kind: str, everything: Models) -> Models:
    """The models of each `scenario`, `sweep` or `appraisal`."""
    kinds = dict.fromkeys(models.ids_of_sweeps_alone(), "sweep")
    kinds |= {node.unique_id: "appraisal" for node in models.of_appraisals()}
    assets = [
        spec.replace_attributes(skippable=True)
        for spec in everything.assets
        if kinds.get(spec.metadata[_UNIQUE_ID], "scenario") == kind
    ]
    keys = {asset.key for asset in assets}
    return Models(assets, [check for check in everything.checks if check.asset_key in keys])


def raw_tables(names: Collection[str], source: str) -> list[dg.AssetSpec]:
    """`source` is the asset that they are loaded from."""
    return [
        dg.AssetSpec(
            ["raw", name],
            deps=[source],
            description=table.description,
            group_name="raw",
            kinds={"duckdb"},
            metadata=table_schema(table.columns, table.types),
        )
        for name, table in raw.schema().items()
        if name in names
    ]


@cache
def described() -> Models:
    """With all that the UI's catalogue shows."""
    from dagster_dbt import DagsterDbtTranslator, dbt_assets

    class ByFolder(DagsterDbtTranslator):
        def get_group_name(self, dbt_resource_props: Mapping[str, Any]) -> str:
            return "_".join(dbt_resource_props["fqn"][1:-1])

    @dbt_assets(manifest=models.manifest(), dagster_dbt_translator=ByFolder())
    def everything() -> Iterator[Any]:
        """Only its specs are used: the models run inside the steps that publish."""
        yield from ()

    # dbt knows a column's type only if the YAML repeats it.
    typed = {node.unique_id: table_schema(node.columns, node.types) for node in models.nodes()}
    assets = [
        spec.merge_attributes(metadata=typed[spec.metadata[_UNIQUE_ID]])
        for spec in everything.specs
    ]
    return Models(assets, list(everything.check_specs))


@cache
def outlined() -> Models:
    """With only what a Dagster run records, which spares a command the import of dbt."""
    versions = [metadata.version("dagster-dbt"), hashing.of_path(Path(__file__))]
    kept = models.compiled() / f"assets-{hashing.of_values(versions)}.json"
    if not kept.exists():
        with replacing(kept) as partial:
            partial.write_text(json.dumps(_outline(described())), encoding="utf-8")
    assets, checks = json.loads(kept.read_bytes())
    return Models(
        [dg.AssetSpec(**each) for each in assets], [dg.AssetCheckSpec(**each) for each in checks]
    )


def _outline(whole: Models) -> list[list[dict[str, Any]]]:
    assets = [
        {
            "key": spec.key.path,
            "deps": [dep.asset_key.path for dep in spec.deps],
            "code_version": spec.code_version,
            "metadata": {_UNIQUE_ID: spec.metadata[_UNIQUE_ID]},
        }
        for spec in whole.assets
    ]
    checks = [
        {
            "name": spec.name,
            "asset": spec.asset_key.path,
            "blocking": spec.blocking,
            "metadata": {_UNIQUE_ID: (spec.metadata or {})[_UNIQUE_ID]},
        }
        for spec in whole.checks
    ]
    return [assets, checks]
