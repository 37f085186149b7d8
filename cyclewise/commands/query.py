"""`cyclewise sql`: lists the warehouse's tables, or runs a query on it, read-only."""

import csv
import json
import re
import shutil
import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from itertools import chain
from typing import Any

import duckdb

from cyclewise.commands import tables
from cyclewise_text import progress
from cyclewise_text.wording import listed
from orchestration.publish import models
from udfs.sql.functions import register_cycles
from warehouse import reading, sql
from warehouse.errors import query_failed
from warehouse.folder import Folder

_TABLE_ROWS = 1000
# What to read first. The other tables follow by name.
_FIRST = (
    *("storage", "cycles", "steps", "carriers", "long_run"),
    *("notes", "scenarios", "system_factors", "system_cycles", "unit_effects"),
)
_EXAMPLE = (
    "select scenario, technology, basis, sum(emissions_t), sum(cost), sum(lost_load_cost) "
    "from answers.storage group by all order by all"
)


def list_tables(folder: Folder, layout: str) -> None:
    """The tables of results that hold rows."""
    with reading.opened(folder.warehouse, models.results()) as connection:
        found = connection.execute("""
            select schema_name, table_name, coalesce(comment, '') from duckdb_tables()
            where database_name = current_database() and schema_name in ('answers', 'marts')
        """).fetchall()
        place = {name: number for number, name in enumerate(_FIRST)}
        found.sort(key=lambda table: (table[0], place.get(table[1], len(place)), table[1]))
        rows = []
        for schema, name, about in found:
            [(count,)] = connection.sql(f"select count(*) from {sql.name(schema, name)}").fetchall()
            if count:
                rows.append((f"{schema}.{name}", count, about))
    header = ["table", "rows", "description"]
    if layout != "table":
        _write(header, rows, layout)
        return
    tables.show(header, [(*row[:2], row[2].partition(". ")[0].rstrip(".")) for row in rows])
    empty = f"{len(found) - len(rows)} more tables are empty. " * (len(found) > len(rows))
    tables.out.print(
        f"\n{empty}Start with\n\n"
        f'  cyclewise sql "{_EXAMPLE}"\n\n'
        "For what a table's columns mean, ask for its name alone: cyclewise sql answers.storage"
    )


def run(folder: Folder, query: str, layout: str) -> None:
    # The cycle functions are of use on one's own files before there is any warehouse.
    present = folder.warehouse.exists()
    source: AbstractContextManager[sql.Connection] = (
        reading.opened(folder.warehouse, models.results())
        if present
        else duckdb.connect(config=sql.OFFLINE)
    )
    with source as connection:
        if present:
            connection.execute("set search_path = 'marts,main,answers'")
        if "extract_cycle" in query.lower():  # Registering imports numpy, which takes a while.
            register_cycles(connection)
        try:
            if columns := _columns_of(connection, query):
                _write(["column", "type", "description"], columns, layout)
            else:
                _show(connection, query, layout)
        except duckdb.Error as error:
            if isinstance(error, duckdb.CatalogException) and not present:
                reading.require(folder.warehouse)
            raise query_failed(error) from error


def _columns_of(connection: sql.Connection, typed: str) -> list[Any]:
    """Those of the table that `typed` names. There are none if it is a query."""
    return connection.execute(
        """select column_name, lower(data_type), comment from duckdb_columns()
        where not internal and ? in (table_name, schema_name || '.' || table_name)
        qualify rank() over (order by schema_name <> 'marts', schema_name) = 1
        order by column_index""",
        [typed.strip()],
    ).fetchall()


def _show(connection: sql.Connection, query: str, layout: str) -> None:
    if layout != "table":
        result = connection.execute(query)
        batches = iter(lambda: result.fetchmany(10_000), [])
        _write([column[0] for column in result.description], chain.from_iterable(batches), layout)
    elif (relation := connection.sql(query)) is not None:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10_000
        relation.show(max_rows=_TABLE_ROWS, max_width=width)
        _warn_of_booked(connection, query, relation.columns)


def _write(header: Sequence[str], rows: Iterable[Sequence[Any]], layout: str) -> None:
    if layout == "table":
        tables.show(header, list(rows))
    elif layout == "json":
        records = [dict(zip(header, row, strict=True)) for row in rows]
        print(json.dumps(records, default=str, ensure_ascii=False, indent=1))
    else:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


def _warn_of_booked(connection: sql.Connection, query: str, shown: Sequence[str]) -> None:
    """For a query that reads booked figures, and so may be taken to say what storage changed."""
    words = {*re.findall(r"\w+", query.lower()), *shown}
    columns = connection.execute(
        """select column_name, coalesce(comment, '') from duckdb_columns()
        where schema_name = 'marts' and list_contains(?, table_name) order by column_index""",
        [sorted(words)],
    ).fetchall()
    read = {name: about for name, about in columns if name in words}
    booked = [name for name, about in read.items() if about.startswith("Booked ")]
    if booked and not any(name.startswith("effect_") for name in read):
        twins = [name for name, _ in columns if name in [f"effect_{each}" for each in booked]]
        sys.stdout.flush()
        progress.say(
            f"{booked[0]}: {read[booked[0]]}\nBooked figures are the paper's accounting. For what "
            f"storage changed, read {listed(twins, 4) if twins else 'answers.storage'}.",
            style="yellow",
        )
