"""Has DuckDB run the SQL that dbt compiled, data tests included, without starting dbt."""

import tempfile
import time
import uuid
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from orchestration import environment
from orchestration.publish import models
from orchestration.publish.builds import Build, NodeResult, offenders
from orchestration.publish.models import Node
from udfs.sql.functions import register
from warehouse import raw, sql

if TYPE_CHECKING:
    from orchestration.dispatch.runs import Run

_MOST_AT_ONCE = 4
_KEPT = {"answers", "marts"}


def empty_database(threads: int | None = None) -> sql.Connection:
    """In memory: `build` with empty raw tables, and nothing `published`."""
    overflow = Path(tempfile.gettempdir()) / f"cyclewise-{uuid.uuid4().hex}"
    settings = {"temp_directory": str(overflow), "threads": threads or environment.usable_cores()}
    connection = duckdb.connect(config=sql.OFFLINE | settings)
    sql.hide_progress_bar(connection)
    for database in ("published", "build"):
        _attach_empty(connection, database)
    register(connection)
    return connection


def preload() -> None:
    """Start numba, as the first call of a kernel would, while there is time to spare."""
    with duckdb.connect() as connection:
        register(connection)
        connection.execute("select extract_cycles([0, 1, 0])").fetchall()


def raw_tables_read(nodes: Sequence[Node]) -> list[str]:
    return [t for t in raw.schema() if any(sql.name("raw", t) in node.sql for node in nodes)]


def clear(connection: sql.Connection, raw_tables: Sequence[str]) -> None:
    """Leaves only these, empty. Closing the database would hand back memory that is slow to get."""
    connection.execute("use published; detach build")
    _attach_empty(connection, "build", raw_tables)


def _attach_empty(
    connection: sql.Connection, database: str, raw_tables: Sequence[str] | None = None
) -> None:
    connection.execute(f"attach ':memory:' as {database}; use {database}; create schema marts")
    raw.create(connection, raw_tables)


def marts_of(runs: Sequence["Run"]) -> sql.Connection:
    """A database in memory with the raw tables and the tested marts of these runs alone."""
    connection = empty_database()
    for run in runs:
        run.load(connection)
    return with_marts(connection, models.of_scenarios())


def with_marts(connection: sql.Connection, nodes: Sequence[Node]) -> sql.Connection:
    """An `empty_database` that was given raw rows, with these models built and the rest empty."""
    Build(build(connection, nodes)).require_success()
    for name, mart in models.results().items():
        if name not in {node.name for node in nodes}:
            connection.execute(mart.definition(sql.name(mart.schema, name)))
    for schema in {node.schema for node in models.nodes() if node.kind != "test"} - _KEPT:
        connection.execute(f"drop schema if exists {schema} cascade")
    connection.execute("detach published")
    return connection


def create(connection: sql.Connection, node: Node) -> None:
    name = sql.name(node.schema, node.name)
    connection.execute(f"create or replace {node.kind} build.{name} as ({node.sql}\n)")
    if node.sql_after:
        connection.execute(node.sql_after)
    if node.is_mart:  # For `with_published`, where nothing was.
        connection.execute(f"create table if not exists published.{name} as from {name} limit 0")


def build(connection: sql.Connection, nodes: Sequence[Node]) -> list[NodeResult]:
    """The SQL functions must be registered. As in dbt, a failure is returned, not raised."""
    for schema in {node.schema for node in nodes if node.kind != "test"}:
        connection.execute(f"create schema if not exists build.{schema}")
    [(threads,)] = connection.execute("select current_setting('threads')").fetchall()
    started: dict[str, Future[NodeResult | None]] = {}
    pool = ThreadPoolExecutor(min(threads, _MOST_AT_ONCE))
    try:
        for node in nodes:
            parents = [started[parent] for parent in node.parents if parent in started]
            started[node.unique_id] = pool.submit(_run, connection, node, parents)
        return [result for future in started.values() if (result := future.result())]
    finally:
        pool.shutdown(cancel_futures=True)


def _run(
    connection: sql.Connection, node: Node, parents: list[Future[NodeResult | None]]
) -> NodeResult | None:
    """None if it was skipped. Its parents were started before it, so waiting cannot deadlock."""
    if not all((result := parent.result()) and result.passed for parent in parents):
        return None
    start, message, found = time.perf_counter(), None, []
    with connection.cursor() as cursor:
        try:
            cursor.execute("use build")
            if node.kind != "test":
                create(cursor, node)
            elif found := offenders(cursor, node.sql):
                message = "these rows break it"
        except (duckdb.IOException, duckdb.OutOfMemoryException):
            raise
        except duckdb.Error as error:
            message = str(error)
    seconds = time.perf_counter() - start
    return NodeResult(node.unique_id, node.name, message is None, seconds, message, found)
