"""`cyclewise sql`: runs a query on the warehouse, read-only."""

import csv
import json
import shutil
import sys
from contextlib import AbstractContextManager

import duckdb

from udfs.functions import register_cycles
from warehouse import reading, sql
from warehouse.errors import WarehouseError
from warehouse.folder import Folder

_TABLE_ROWS = 1000


def run(folder: Folder, query: str, layout: str) -> None:
    # The cycle functions are of use on one's own files before there is any warehouse.
    present = folder.warehouse.exists()
    source: AbstractContextManager[sql.Connection] = (
        reading.opened(folder.warehouse) if present else duckdb.connect(config=sql.OFFLINE)
    )
    with source as connection:
        if present:
            connection.execute("set search_path = 'marts,main'")
        if "extract_cycle" in query.lower():  # Registering imports numpy, which takes a while.
            register_cycles(connection)
        try:
            _show(connection.sql(query), layout)
        except duckdb.Error as error:
            if isinstance(error, duckdb.CatalogException) and not present:
                reading.require(folder.warehouse)
            message = str(error).partition("\n\nAt:\n")[0]  # What follows is a Python traceback.
            raise WarehouseError(f"The query failed. {message}") from error


def _show(result: duckdb.DuckDBPyRelation | None, layout: str) -> None:
    if result is None:
        return
    if layout == "table":
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10_000
        result.show(max_rows=_TABLE_ROWS, max_width=width)  # type: ignore[operator]
    elif layout == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(result.columns)
        while rows := result.fetchmany(10_000):
            writer.writerows(rows)
    else:
        records = [dict(zip(result.columns, row, strict=True)) for row in result.fetchall()]
        print(json.dumps(records, default=str, ensure_ascii=False, indent=1))
