"""Dagster's SQLite event log, with connections that stay open for the length of a command.

The stock class connects anew and syncs to disk for every statement, which takes longer than the
whole build. The files are the same, so the UI reads them with the stock class.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dagster as dg
import sqlalchemy
from dagster._core.storage.event_log import SqliteEventLogStorage
from filelock import FileLock

from warehouse.folder import cache_folder, replacing

_BUSY_SECONDS = 60
# The log of all runs. Each run's own log has the same tables.
_INDEX = "history/runs/index.db"


def create_databases(home: Path) -> None:
    """Copies of empty ones: Dagster takes a second to make them, and a fifth more for each run."""
    empty = _empty_databases()
    for file in empty.rglob("*.db"):
        _copy_if_missing(file, home / file.relative_to(empty))


def _empty_databases() -> Path:
    kept = cache_folder("dagster") / f"empty-{dg.__version__}"
    if not (kept / _INDEX).exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{kept}.lock"), tempfile.TemporaryDirectory(dir=kept.parent) as scratch:
            dg.DagsterInstance.local_temp(scratch).dispose()
            # The index comes last, as the sign that all are there.
            for file in sorted(Path(scratch).rglob("*.db"), key=lambda file: file.match(_INDEX)):
                _copy_if_missing(file, kept / file.relative_to(scratch))
    return kept


def _copy_if_missing(source: Path, target: Path) -> None:
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as partial:
            shutil.copyfile(source, partial)


class KeptOpenEventLog(SqliteEventLogStorage):
    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._engines: dict[str, sqlalchemy.Engine] = {}
        self._tables: list[str] = []
        super().__init__(base_dir, inst_data)

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "KeptOpenEventLog":
        return cls(inst_data=inst_data, **config_value)

    def has_table(self, table_name: str) -> bool:
        """Dagster asks for nearly every event, and drops no table."""
        if table_name not in self._tables:
            self._tables = sqlalchemy.inspect(self._engine("index")).get_table_names()
        return table_name in self._tables

    def dispose(self) -> None:
        super().dispose()
        while self._engines:
            self._engines.popitem()[1].dispose()

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        with self._db_lock, self._engine(shard).begin() as connection:
            yield connection

    def _engine(self, shard: str) -> sqlalchemy.Engine:
        if shard not in self._engines:
            _copy_if_missing(_empty_databases() / _INDEX, Path(self.path_for_shard(shard)))
            engine = sqlalchemy.create_engine(
                self.conn_string_for_shard(shard), connect_args={"timeout": _BUSY_SECONDS}
            )
            sqlalchemy.event.listen(engine, "connect", _sync_at_checkpoints_only)
            self._engines[shard] = engine
        return self._engines[shard]


def _sync_at_checkpoints_only(connection: Any, _record: Any) -> None:
    """With a write-ahead log, a power cut can then lose the last events but corrupt nothing."""
    connection.execute("pragma synchronous = normal")
