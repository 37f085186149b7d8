"""`cyclewise sql`: runs a query on the warehouse, read-only."""

import csv
import json
import shutil
import sys
from contextlib import AbstractContextManager

import duckdb

from orchestration.publish import models
from udfs.sql.functions import register_cycles
from warehouse import reading, sql
from warehouse.errors import query_failed
from warehouse.folder import Folder

_TABLE_ROWS = 1000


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
            _show(connection, query, layout)
        except duckdb.Error as error:
            if isinstance(error, duckdb.CatalogException) and not present:
                reading.require(folder.warehouse)
            raise query_failed(error) from error


def _show(connection: sql.Connection, query: str, layout: str) -> None:
    if layout == "json":
        print(json.dumps(sql.records(connection, query), default=str, ensure_ascii=False, indent=1))
    elif layout == "csv":
        result = connection.execute(query)
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(column[0] for column in result.description)
        while rows := result.fetchmany(10_000):
            writer.writerows(rows)
    elif (relation := connection.sql(query)) is not None:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10_000
        relation.show(max_rows=_TABLE_ROWS, max_width=width)
