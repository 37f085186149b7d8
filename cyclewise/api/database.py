"""The database behind a result. No query can change it, and it can be pickled."""

import tempfile
import weakref
import zlib
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from cyclewise.api.errors import InputError
from cyclewise.api.guest import as_guest
from udfs.sql.functions import register
from warehouse import reading, sql
from warehouse.errors import query_failed

if TYPE_CHECKING:
    import pandas as pd


class Database:
    def __init__(
        self,
        connection: sql.Connection,
        resources: ExitStack | None = None,
        warehouse: Path | None = None,
    ) -> None:
        """`resources` are released with it. `warehouse` is the file as it was opened, if any."""
        self.connection, self.warehouse = connection, warehouse
        self._resources = resources or ExitStack()
        self._resources.callback(connection.close)
        weakref.finalize(self, self._resources.close)
        _search_results(connection)

    @classmethod
    def of_warehouse(cls, file: Path) -> "Database":
        """A private copy, with every table and column of this version."""
        from orchestration.publish import models

        with ExitStack() as stack:
            copy = stack.enter_context(reading.snapshot(file))
            connection = stack.enter_context(reading.opened(copy, models.results(), shown_as=file))
            return cls(_with_functions(connection), stack.pop_all(), copy)

    def query(self, text: str, parameters: Sequence[Any]) -> "pd.DataFrame":
        """Anything but one `select` gets a DuckDB of its own, which can only read the tables."""
        try:
            kinds = [statement.type for statement in self.connection.extract_statements(text)]
            if not kinds:
                raise InputError("The query is empty.")
            if kinds == [duckdb.StatementType.SELECT]:
                return self._select(text, parameters)
            with duckdb.connect(config=sql.OFFLINE) as own:
                name = sql.name(sql.default_database(self.connection))
                own.execute(f"attach {sql.text(self._tables)} as {name} (read_only); use {name}")
                _search_results(_with_functions(own))
                own.execute("begin")  # The query may end it, as it could in any SQL client.
                return own.execute(text, parameters or None).df()
        except duckdb.Error as error:
            raise query_failed(error) from None

    def _select(self, text: str, parameters: Sequence[Any]) -> "pd.DataFrame":
        self.connection.execute("begin transaction read only")  # Its `with` may hold a `delete`.
        try:
            return self.connection.execute(text, parameters or None).df()
        finally:
            self.connection.execute("rollback")

    @cached_property
    def _tables(self) -> Path:
        """A file with the tables as the connection shows them."""
        name = sql.default_database(self.connection)
        [(path,)] = self.connection.execute(
            "select path from duckdb_databases() where database_name = ?", [name]
        ).fetchall()
        if path is None:
            path = _scratch_file(self._resources)
            self.connection.execute(
                f"attach {sql.text(path)} as copied (block_size 16384); "
                f"copy from database {sql.name(name)} to copied; detach copied"
            )
        return Path(path)

    def __reduce__(self) -> tuple[Any, ...]:
        packed = zlib.compress((self.warehouse or self._tables).read_bytes(), 1)
        return _unpacked, (packed, self.warehouse is not None)


def _unpacked(packed: bytes, is_warehouse: bool) -> Database:
    with as_guest(), ExitStack() as stack:
        (file := _scratch_file(stack)).write_bytes(zlib.decompress(packed))
        if is_warehouse:
            return Database.of_warehouse(file)
        connection = duckdb.connect(file, read_only=True, config=sql.OFFLINE)
        return Database(_with_functions(connection), stack.pop_all())


def _scratch_file(resources: ExitStack) -> Path:
    folder = resources.enter_context(tempfile.TemporaryDirectory(prefix="cyclewise-"))
    return Path(folder) / "build.duckdb"


def _with_functions(connection: sql.Connection) -> sql.Connection:
    register(connection)
    sql.hide_progress_bar(connection)
    return connection


def _search_results(connection: sql.Connection) -> None:
    connection.execute("set search_path = 'marts,main,answers'")
