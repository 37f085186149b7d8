"""The next version of a warehouse, built in private and published by one rename.

Two databases are at work. `build` holds only the new runs, and dbt derives their marts there.
`published` is a copy of the current warehouse, which loses what is outdated and gains the new rows.
"""

import shutil
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import BinaryIO

import duckdb
from filelock import FileLock

from cyclewise_text import progress
from warehouse import clients, integrity, layout, raw, reading, sql, versions
from warehouse.errors import InUseError, UnreadableError
from warehouse.folder import Folder, cache_folder, copy_access, replacing, swap_in

# The oldest file layout there is, so that the DuckDB inside BI drivers can read the warehouse.
_PORTABLE = {"storage_compatibility_version": "v1.0.0"}


class PendingWarehouse:
    def __init__(
        self, folder: Folder, workspace: Path, marts: layout.Marts, held: BinaryIO | None
    ) -> None:
        self.build_path = workspace / "build.duckdb"
        self._next_path = workspace / "next.duckdb"
        self._folder, self._marts = folder, marts
        self._is_unreadable = False
        self._start_next(held)
        self.connection = duckdb.connect(self.build_path, config=sql.OFFLINE)
        self.connection.execute(f"attach {sql.text(self._next_path)} as published; use published")
        layout.complete(self.connection, marts)
        # dbt finds this instance by its file. The tables can live in memory, which is far quicker.
        # A bare `use build` would pick a schema of that name, if a client has made one.
        self.connection.execute("detach build; attach ':memory:' as build; use build.main")
        raw.create(self.connection)

    def start_marts(self) -> None:
        """Create the marts of scenarios and samples empty, for a build without their models."""
        self.connection.execute("create schema marts")
        for name, mart in self._marts.items():
            if mart.scope != "warehouse" and mart.schema == "marts":
                self.connection.execute(mart.definition(sql.name("marts", name)))

    def forget_scenarios(self, study_scenarios: Collection[str]) -> None:
        names = [list(study_scenarios)]
        runs = "from published.raw.runs where list_contains(?::varchar[], study_scenario)"
        self._delete("scenario", f"scenario in (select scenario {runs})", names)
        per_run = [table for table, entry in raw.schema().items() if "run_id" in entry.columns]
        for table in sorted(per_run, key=lambda table: table == "runs"):
            self.connection.execute(
                f"delete from published.raw.{table} where run_id in (select run_id {runs})", names
            )

    def forget_sweep(self, sweep: str, keep_hashes: Collection[str] = ()) -> None:
        """Drop a sweep's declaration, and its samples except those with one of these hashes."""
        for table in ("sweeps", "sample_costs"):
            self.connection.execute(f"delete from published.raw.{table} where sweep = ?", [sweep])
        kept = set(keep_hashes)
        held = self.connection.execute(
            "select sample, result_hash from published.marts.sweep_samples where sweep = ?", [sweep]
        ).fetchall()
        self.forget_samples(sweep, [sample for sample, known in held if known not in kept])

    def forget_samples(self, sweep: str, samples: Collection[int]) -> None:
        self._delete(
            "sample", "sweep = ? and sample in (select unnest(?::int[]))", [sweep, list(samples)]
        )

    def forget_appraisal(self, name: str) -> None:
        for table in raw.of_appraisals():
            self.connection.execute(
                f"delete from published.raw.{table} where appraisal = ?", [name]
            )

    def publish(self) -> None:
        self.connection.execute("use published; begin")
        self._merge()
        integrity.seal(self.connection, layout.tables(self._marts))
        self.connection.execute("commit; checkpoint published; use build.main; detach published")
        if self._is_unreadable:
            aside = integrity.set_aside(self._folder.warehouse)
            progress.say(f"The unreadable file is kept as {aside}.")
        put_in_place(self._next_path, self._folder)

    def _start_next(self, held: BinaryIO | None) -> None:
        """Make the copy: of the rows that were published, and of whatever clients have added."""
        folder, copy = self._folder, self._next_path
        if not folder.warehouse.exists():
            shutil.copyfile(_empty_warehouse(self._marts), copy)
            return
        reading.copy(folder.warehouse, copy, held)
        is_untouched = not reading.journal(copy).exists() and integrity.equals_spare(folder, copy)
        try:
            with (
                reading.naming_damage(folder.warehouse),
                duckdb.connect(copy, config=sql.OFFLINE) as connection,
            ):
                restored = [] if is_untouched else integrity.restore(connection, folder)
                versions.upgrade(connection, folder.warehouse)
        except UnreadableError:
            if is_untouched or integrity.read_spare(folder) is None:
                raise
            reading.journal(copy).unlink(missing_ok=True)
            shutil.copyfile(folder.spare, copy)
            with duckdb.connect(copy, config=sql.OFFLINE) as connection:
                versions.upgrade(connection, folder.spare)
            self._is_unreadable, restored = True, ["The whole file"]
        if restored:
            progress.say(
                f"{', '.join(restored)} changed after publishing. Restoring from the cache.",
                style="yellow",
            )

    def _delete(self, scope: str, condition: str, parameters: Sequence[object]) -> None:
        for table, mart in self._marts.items():
            if mart.scope == scope:
                target = sql.name("published", mart.schema, table)
                self.connection.execute(f"delete from {target} where {condition}", parameters)

    def _merge(self) -> None:
        # Of the raw rows, only the scenarios' own. Those of checks are too bulky.
        kept = "where run_id in (select run_id from build.raw.runs where purpose = 'scenario')"
        for table, entry in raw.schema().items():
            self._append(sql.name("raw", table), kept if "run_id" in entry.columns else "")
        for schema in sorted({mart.schema for mart in self._marts.values()}):
            for table in sql.tables(self.connection, "build", schema):
                if self._marts[table].scope == "warehouse":
                    self.connection.execute(f"delete from {sql.name('published', schema, table)}")
                self._append(sql.name(schema, table))

    def _append(self, table: str, where: str = "") -> None:
        self.connection.execute(f"insert into published.{table} by name from build.{table} {where}")


def _empty_warehouse(marts: layout.Marts) -> Path:
    """Kept in the cache, because describing every column takes half a second."""
    made_of = layout.tables(marts), versions.META_TABLES, versions.MIGRATIONS, _PORTABLE
    key = sha256(repr(made_of).encode()).hexdigest()[:16]
    kept = cache_folder("warehouse") / f"empty-{duckdb.__version__}-{key}.duckdb"
    kept.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{kept}.lock"):
        if not kept.exists():
            with (
                replacing(kept) as path,
                duckdb.connect(path, config=sql.OFFLINE | _PORTABLE) as empty,
            ):
                versions.stamp(empty)
                versions.upgrade(empty, path)
                layout.complete(empty, marts)
    return kept


def put_in_place(finished: Path, folder: Folder) -> None:
    """Make a file in the workspace the folder's warehouse, and its spare copy."""
    target, spare = folder.warehouse, finished.with_suffix(".spare")
    shutil.copyfile(finished, spare)
    clients.require_no_writer(target)
    # A journal that a client left belongs to the old file. Replayed on the new it would damage it.
    reading.journal(target).unlink(missing_ok=True)
    try:
        swap_in(finished, target)
    except PermissionError as error:
        raise InUseError(
            f"{target}: cannot be replaced ({error.strerror}). Close the programs that "
            "hold it open and run again; finished solves are kept."
        ) from error
    copy_access(target, spare)
    spare.replace(folder.spare)


@contextmanager
def pending_warehouse(folder: Folder, marts: layout.Marts) -> Iterator[PendingWarehouse]:
    """It vanishes unless it is published. Other runs wait for it; read-only clients do not."""
    with folder.writing() as workspace, clients.without_writers(folder.warehouse) as held:
        pending = PendingWarehouse(folder, workspace, marts, held)
        try:
            yield pending
        finally:
            pending.connection.close()
