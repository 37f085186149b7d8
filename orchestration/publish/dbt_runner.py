"""Runs dbt itself inside this process, which saves its start-up on every build."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import dbt_project
from orchestration import environment
from orchestration.errors import BuildError
from orchestration.publish import models
from orchestration.publish.builds import NodeResult, offenders
from orchestration.publish.models import manifest, marts
from warehouse.pending import PendingWarehouse

__all__ = ["build", "invoke", "manifest", "marts"]

PROJECT = Path(dbt_project.__file__).parent
_MACROS_TO_RUN = (
    "macros/adapters.sql",
    "macros/adapters/metadata.sql",
    "macros/adapters/schema.sql",
    "macros/adapters/show.sql",
    "macros/etc/statement.sql",
    "macros/materializations/configs.sql",
    "macros/materializations/tests/",
)


def build(pending: PendingWarehouse, nodes: Sequence[models.Node]) -> list[NodeResult]:
    """Run these models and data tests on the new runs. Failures are returned, not raised."""
    parsed = _load_compiled()
    arguments = ["build", "--exclude-resource-type", "unit_test", "--no-write-json"]
    arguments += ["--no-populate-cache"]
    if len(nodes) < len(models.nodes()):
        arguments += ["--select", *(node.name for node in nodes), "--indirect-selection", "empty"]
    outcome = invoke(arguments, pending.build_path, parsed)
    return [
        NodeResult(
            unique_id=each.node.unique_id,
            name=each.node.name,
            passed=each.status in ("success", "pass"),
            seconds=each.execution_time,
            message=each.message,
            offenders=offenders(pending.connection, each.node.compiled_code)
            if each.status == "fail"
            else [],
        )
        for each in outcome.results
        if each.status != "skipped"
    ]


def invoke(arguments: Sequence[str], database: Path, parsed: Any = None) -> Any:
    """Any dbt command, writing nowhere but beside `database`."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner
    from dbt_common.events.event_manager_client import cleanup_event_logger

    options = {
        "--project-dir": PROJECT,
        "--profiles-dir": PROJECT,
        "--target": "build",
        "--target-path": database.parent / "target",
        "--log-path": database.parent / "logs",
        "--log-level": "none",
        "--log-level-file": "none",
    }
    # On the exception that Dagster raises for Ctrl-C, dbt would leave its threads running. And
    # before it has read its flags, its logger would print a traceback.
    with environment.interrupts_passed_on(cleanup_event_logger), environment.restored():
        # Settings meant for the user's own dbt projects must not steer ours.
        for variable in [name for name in os.environ if name.startswith("DBT_")]:
            del os.environ[variable]
        os.environ["CYCLEWISE_BUILD_DB"] = str(database)
        try:
            outcome = dbtRunner(manifest=parsed).invoke(
                [*arguments, *(f"{flag}={value}" for flag, value in options.items())]
            )
        finally:
            DuckDBConnectionManager.close_all_connections()
    if outcome.exception is not None:
        raise BuildError(f"dbt could not run: {outcome.exception}") from outcome.exception
    return outcome.result


def _load_compiled() -> Any:
    """The project with its Jinja already rendered, less the macros that only rendering needs.

    For every node, dbt would otherwise parse the Jinja again and set up each of its 500 macros.
    """
    parsed = _load_parsed()
    for node in models.nodes():
        parsed.nodes[node.unique_id].raw_code = node.sql
    for unique_id, macro in list(parsed.macros.items()):
        path = Path(macro.original_file_path).as_posix()
        if macro.package_name != "cyclewise" and not path.startswith(_MACROS_TO_RUN):
            del parsed.macros[unique_id]
    return parsed


def _load_parsed() -> Any:
    from dbt.contracts.graph.manifest import Manifest

    parsed = Manifest.from_msgpack((models.compiled() / "partial_parse.msgpack").read_bytes())
    parsed.build_flat_graph()
    return parsed
