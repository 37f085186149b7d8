"""The warehouse's format version, and the migrations that lead up to it."""

from collections.abc import Sequence
from pathlib import Path

import duckdb

from warehouse import sql
from warehouse.errors import WarehouseError
from warehouse.raw import DocumentedTable

# The SQL at position i turns format i + 1 into format i + 2. New marts and new columns need
# none: publishing adds them.
MIGRATIONS: tuple[str, ...] = (
    """
    create table meta.checksums (
        schema_name varchar, table_name varchar, row_count bigint, checksum varchar,
        duckdb_version varchar, publication varchar
    );
    """,
    # Releases that know no answers would leave them out of date, and must refuse the file.
    "create schema if not exists answers",
)
FORMAT_VERSION = len(MIGRATIONS) + 1

# By schema, table and column: its value in the rows of a release that did not know it. Every other
# new column is null there.
EARLIER_VALUES = {
    ("marts", "scenarios", "has_drafted_costs"): """scenario in (
        select scenario from marts.notes
        where note like 'The costs of % are as drafted: placeholders %'
    )""",
}

_CHECKSUMS = {
    "schema_name": "Schema of the table.",
    "table_name": "Name of the table.",
    "row_count": "Number of rows.",
    "checksum": "Hash of the columns and rows.",
    "duckdb_version": "The DuckDB that computed the hash.",
    "publication": "A new name for each time of publishing.",
}
META_TABLES = {
    ("meta", "format"): DocumentedTable(
        "The layout of this file. One row.",
        {"version": "Format version of the cyclewise warehouse."},
        {"version": "integer"},
    ),
    ("meta", "checksums"): DocumentedTable(
        "What was published. One row per table.",
        _CHECKSUMS,
        dict.fromkeys(_CHECKSUMS, "varchar") | {"row_count": "bigint"},
    ),
}


def stamp(connection: sql.Connection) -> None:
    """Mark a new file as format 1. `upgrade` does the rest."""
    connection.execute("create schema meta; create table meta.format as select 1 as version")


def read(connection: sql.Connection, path: Path, newest: int = FORMAT_VERSION) -> int:
    """The format version of an open warehouse. `path` is only for messages."""
    try:
        [(version,)] = connection.execute("select version from meta.format").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException, ValueError):
        if "scenarios" in sql.tables(connection, sql.default_database(connection), "marts"):
            raise WarehouseError(
                f"{path}: its table meta.format was dropped or changed. `cyclewise run` restores "
                "it in the folder where the warehouse was made. Elsewhere, move the file away."
            ) from None
        raise WarehouseError(
            f"{path}: this database is not a cyclewise warehouse. Choose another folder with --out."
        ) from None
    if version > newest:
        raise WarehouseError(
            f"{path}: the warehouse has format {version}, and this cyclewise reads formats up to "
            f"{newest}. Upgrade cyclewise, or choose another folder with --out."
        )
    return int(version)


def upgrade(connection: sql.Connection, path: Path, migrations: Sequence[str] = MIGRATIONS) -> int:
    """Bring a private copy of a warehouse to the newest format. Returns the one it had."""
    version = read(connection, path, newest=len(migrations) + 1)
    for migration in migrations[version - 1 :]:
        connection.execute(migration)
        connection.execute("update meta.format set version = version + 1")
    return version
