"""Opens a published warehouse without blocking anyone, or being blocked."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from warehouse import sql, versions
from warehouse.errors import WarehouseError


def journal(path: Path) -> Path:
    """Where a client that opened the file for writing keeps changes not yet folded into it."""
    return path.with_name(path.name + ".wal")


def require(path: Path) -> None:
    if not path.is_file():
        raise WarehouseError(
            f"{path}: there is no warehouse here. Make one with `cyclewise run`, or name its "
            "folder with --out."
        )


def copy_upgraded(path: Path, copy: Path) -> None:
    """Copy a warehouse in the newest format. Copying bytes needs no lock on the file."""
    shutil.copyfile(path, copy)
    if journal(path).exists():
        shutil.copyfile(journal(path), journal(copy))
    try:
        connection = duckdb.connect(copy, config=sql.OFFLINE)
    except (duckdb.IOException, duckdb.SerializationException) as error:
        if "No space left" in str(error):
            raise
        raise WarehouseError(
            f"{path}: not a readable DuckDB file. Move it away and run the study again; "
            "finished solves are kept."
        ) from error
    with connection:
        versions.upgrade(connection, path)


@contextmanager
def opened(path: Path) -> Iterator[sql.Connection]:
    """A read-only connection: to the file itself if possible, else to a temporary copy."""
    require(path)
    try:
        connection = duckdb.connect(path, read_only=True, config=sql.OFFLINE)
    except duckdb.Error:
        pass  # Held by a client that may write, or damaged: the copy will tell.
    else:
        with connection:
            if versions.read(connection, path) == versions.FORMAT_VERSION:
                yield connection
                return
    with tempfile.TemporaryDirectory(prefix="cyclewise-") as scratch:
        copy = Path(scratch) / path.name
        copy_upgraded(path, copy)
        with duckdb.connect(copy, read_only=True, config=sql.OFFLINE) as connection:
            yield connection
