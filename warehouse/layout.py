"""The tables, columns and descriptions that a warehouse should have, and adding what it lacks."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import duckdb

from warehouse import raw, sql, versions


@dataclass(frozen=True)
class Mart(raw.DocumentedTable):
    """A table of results: a mart, or an answer."""

    # What its rows belong to, and are replaced with.
    scope: Literal["scenario", "sample", "warehouse"]
    schema: str = "marts"
    # For an answer, the SQL that derives it from the marts of the default database.
    query: str | None = None


Marts = Mapping[str, Mart]


def tables(marts: Marts) -> dict[tuple[str, str], raw.DocumentedTable]:
    """Every table that cyclewise fills, by schema and name."""
    return {("raw", name): table for name, table in raw.schema().items()} | {
        (mart.schema, name): mart for name, mart in marts.items()
    }


def changes_needed(connection: sql.Connection, marts: Marts) -> list[str]:
    """The statements that would complete the connection's default database."""
    rows = connection.execute("""
        select tables.schema_name, tables.table_name, tables.comment, column_name, columns.comment
        from duckdb_tables() as tables join duckdb_columns() as columns using (table_oid)
        where tables.database_name = current_database()
    """).fetchall()
    described = {(schema, name): comment or "" for schema, name, comment, _, _ in rows}
    columns = {(schema, name, column): comment or "" for schema, name, _, column, comment in rows}
    changes, derivations = [], []
    for key, table in (tables(marts) | versions.META_TABLES).items():
        name = sql.name(*key)
        lacking = [column for column in table.types if (*key, column) not in columns]
        if lacking and isinstance(table, Mart) and table.query:
            derivations.append(f"insert into {name} by name ({table.query}\n)")
            if described.pop(key, None) is not None:
                changes.append(_making_room(connection, key))
        is_new = key not in described
        if is_new:
            changes += [f"create schema if not exists {key[0]}", table.definition(name)]
        if described.get(key, "") != table.description:
            changes.append(f"comment on table {name} is {sql.text(table.description)}")
        for column, data_type in table.types.items():
            if not is_new and column in lacking:
                changes.append(f"alter table {name} add column {sql.name(column)} {data_type}")
            about = table.columns.get(column, "")
            if is_new or columns.get((*key, column), "") != about:
                changes.append(f"comment on column {name}.{sql.name(column)} is {sql.text(about)}")
    for (schema, table_name, column), value in versions.EARLIER_VALUES.items():
        name, unknown = sql.name(schema, table_name), f"where {sql.name(column)} is null"
        if table_name in marts and (
            (schema, table_name, column) not in columns
            or connection.execute(f"select 1 from {name} {unknown}").fetchall()
        ):
            changes.append(f"update {name} set {sql.name(column)} = {value} {unknown}")
    return changes + derivations


def complete(connection: sql.Connection, marts: Marts) -> None:
    """A mart that was missing is then empty, and a column null. An answer is derived in full."""
    if changes := changes_needed(connection, marts):
        connection.execute(";".join(["begin", *changes, "commit"]))


def _making_room(connection: sql.Connection, key: tuple[str, str]) -> str:
    """An earlier release's answer is dropped. A user's own table of that name is kept."""
    published = "from meta.checksums where schema_name = ? and table_name = ?"
    with suppress(duckdb.CatalogException):
        if connection.execute(published, key).fetchall():
            return f"drop table {sql.name(*key)}"
    return f"alter table {sql.name(*key)} rename to {sql.name(f'own_{key[1]}')}"
