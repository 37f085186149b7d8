"""The warehouse's format version, and the migrations that lead up to it."""

from collections.abc import Sequence
from pathlib import Path

import duckdb

from warehouse import sql
from warehouse.errors import WarehouseError

# The SQL at position i turns format i + 1 into format i + 2. New marts and new columns need
# none: publishing adds them.
MIGRATIONS: tuple[str, ...] = ()
FORMAT_VERSION = len(MIGRATIONS) + 1


def stamp(connection: sql.Connection) -> None:
    connection.execute(f"""
        create schema meta;
        create table meta.format as select {FORMAT_VERSION} as version;
        comment on table meta.format is 'The layout of this file. One row.';
        comment on column meta.format.version is 'Format version of the cyclewise warehouse.';
    """)


def read(connection: sql.Connection, path: Path, newest: int = FORMAT_VERSION) -> int:
    """The format version of an open warehouse. `path` is only for messages."""
    try:
        [(version,)] = connection.execute("select version from meta.format").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException, ValueError):
        raise WarehouseError(
            f"{path}: this database is not a cyclewise warehouse. Choose another folder with --out."
        ) from None
    if version > newest:
        raise WarehouseError(
            f"{path}: the warehouse has format {version}, and this cyclewise reads formats up to "
            f"{newest}. Upgrade cyclewise, or choose another folder with --out."
        )
    return int(version)


def upgrade(connection: sql.Connection, path: Path, migrations: Sequence[str] = MIGRATIONS) -> None:
    """Bring a private copy of a warehouse to the newest format."""
    version = read(connection, path, newest=len(migrations) + 1)
    for migration in migrations[version - 1 :]:
        connection.execute(migration)
        connection.execute("update meta.format set version = version + 1")
