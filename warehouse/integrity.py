"""Notices published tables that were changed since, and puts them back from the spare copy."""

import filecmp
import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import duckdb

from warehouse import reading, sql, versions
from warehouse.errors import ChangedError
from warehouse.folder import Folder

TableName = tuple[str, str]
_CHECKSUMS, _FORMAT = ("meta", "checksums"), ("meta", "format")
# These say when each result was built, and so tell a warehouse that has lost its schema `meta`.
_DATED = (("raw", "runs"), ("marts", "scenarios"))


@dataclass(frozen=True)
class Spare:
    publications: set[str]
    measures: dict[TableName, tuple[str, str]]


def read_spare(folder: Folder) -> Spare | None:
    """None if it is missing or damaged, say by copying the folder to a full disk."""
    try:
        with duckdb.connect(folder.spare, read_only=True, config=sql.OFFLINE) as connection:
            recorded = _recorded(connection)
            listed = [(row["schema_name"], row["table_name"]) for row in recorded]
            measures = _measures(connection, (_FORMAT, _CHECKSUMS, *listed))
    except duckdb.InterruptException:
        raise
    except duckdb.Error:
        return None
    return Spare(_publications(recorded), measures) if recorded else None


def is_untouched(folder: Folder) -> bool:
    return not reading.journal(folder.warehouse).exists() and equals_spare(folder, folder.warehouse)


def equals_spare(folder: Folder, path: Path) -> bool:
    filecmp.clear_cache()
    return folder.spare.exists() and filecmp.cmp(path, folder.spare, shallow=False)


def seal(connection: sql.Connection, tables: Iterable[TableName]) -> None:
    """Record what the tables of the default database hold now."""
    publication = uuid.uuid4().hex
    measures = _measures(connection, tables)
    rows = [", ".join(map(sql.text, (*table, *measure))) for table, measure in measures.items()]
    marks = f"{sql.text(duckdb.__version__)}, {sql.text(publication)}"
    values = ", ".join(f"({row}, {marks})" for row in rows)
    connection.execute(f"delete from meta.checksums; insert into meta.checksums values {values}")


def changed_tables(connection: sql.Connection, folder: Folder) -> tuple[list[TableName], bool]:
    """Those that differ from what was published, and whether the spare copy can restore them."""
    recorded, spare = _recorded(connection), read_spare(folder)
    # Else it may be another warehouse, put here by hand.
    is_same = spare is not None and (
        bool(_publications(recorded) & spare.publications)
        or (not recorded and bool(_measures(connection, _DATED).items() & spare.measures.items()))
    )
    if not is_same and versions.read(connection, folder.warehouse) == 1:
        return [], False  # That format has no checksums.
    if spare and (is_same or not recorded):
        measures = _measures(connection, spare.measures)
        return [table for table, was in spare.measures.items() if measures[table] != was], True
    if not recorded:
        return [_CHECKSUMS], False
    rows, changed = {(row["schema_name"], row["table_name"]): row for row in recorded}, []
    for table, (count, checksum) in _measures(connection, rows).items():
        row = rows[table]
        is_comparable = row["duckdb_version"] == duckdb.__version__  # Its hash may change.
        if count != str(row["row_count"]) or (is_comparable and checksum != row["checksum"]):
            changed.append(table)
    return changed, False


def restore(connection: sql.Connection, folder: Folder) -> list[str]:
    """Mend a private copy of the folder's warehouse. Returns the names of what was put back."""
    changed, has_spare = changed_tables(connection, folder)
    names = [".".join(table) for table in changed]
    if changed and not has_spare:
        raise ChangedError(
            f"{folder.warehouse}: {', '.join(names)} changed after publishing, and the folder has "
            "no spare copy. Move the file away and run the study again; finished solves are kept."
        )
    if changed:
        connection.execute(f"attach {sql.text(folder.spare)} as spare (read_only, type duckdb)")
        for table in changed:
            name = sql.name(*table)
            connection.execute(f"create schema if not exists {sql.name(table[0])}")
            try:
                connection.execute(f"drop table if exists {name}")
            except duckdb.CatalogException:
                connection.execute(f"drop view {name}")
            connection.execute(f"create table {name} as from spare.{name}")
        connection.execute("detach spare")
    return names


def _recorded(connection: sql.Connection) -> list[dict[str, str]]:
    try:
        return sql.records(
            connection,
            """select schema_name, table_name, row_count, checksum, duckdb_version, publication
            from meta.checksums""",
        )
    except (duckdb.CatalogException, duckdb.BinderException):
        return []


def _publications(recorded: list[dict[str, str]]) -> set[str]:
    return {row["publication"] for row in recorded}


def _measures(
    connection: sql.Connection, tables: Iterable[TableName]
) -> dict[TableName, tuple[str, str]]:
    """Listing the catalogue takes longer than hashing a small table, so it is done once."""
    present = connection.execute("""
        select schema_name, table_name from duckdb_tables() where database_name = current_database()
    """).fetchall()  # A view of that name is no substitute.
    return {t: _measure(connection, t) if t in present else ("missing", "") for t in tables}


def _measure(connection: sql.Connection, table: TableName) -> tuple[str, str]:
    """Its number of rows, and a hash of its columns and of its rows in any order."""
    name = sql.name(*table)
    columns = [column[:2] for column in connection.execute(f"from {name} limit 0").description]
    hashed = f"md5(concat({sql.text(str(columns))}, sum(hash(*columns(*)))))"
    [(count, checksum)] = connection.execute(f"select count(*), {hashed} from {name}").fetchall()
    return str(count), checksum


def set_aside(path: Path) -> Path:
    """Keep an unreadable warehouse under another name: it may hold tables of the user's."""
    aside = path.with_name(f"damaged-{uuid.uuid4().hex[:8]}.duckdb")
    aside.hardlink_to(path)
    if reading.journal(path).exists():
        reading.journal(aside).hardlink_to(reading.journal(path))
    return aside
