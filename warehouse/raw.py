"""The raw tables: their schema, and loading rows into them.

Each file in `raw_schema/` gives the types and descriptions of one section's tables. All but the
sweeps' and appraisals' also have `run_id`. A series is a list with one value per step, or one for
all steps.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import yaml

from warehouse import sql

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class DocumentedTable:
    """A table as it is documented: what a row is, and what each column holds."""

    description: str
    columns: Mapping[str, str]
    types: Mapping[str, str]

    def definition(self, name: str) -> str:
        columns = ", ".join(f"{sql.name(column)} {kind}" for column, kind in self.types.items())
        return f"create table {name} ({columns})"


@cache
def schema() -> dict[str, DocumentedTable]:
    tables = {}
    for file in sorted(Path(__file__).with_name("raw_schema").glob("*.yml")):
        members = yaml.safe_load(file.read_text(encoding="utf-8"))
        key = {"run_id": ["bigint", "The run, as in raw.runs."]}
        key = {} if file.stem in ("appraisals", "sweeps") else key
        for table, entry in members.items():
            columns = key | entry["columns"]
            tables[table] = DocumentedTable(
                description=entry["description"],
                columns={column: about for column, (_, about) in columns.items()},
                types={column: data_type for column, (data_type, _) in columns.items()},
            )
    return tables


def of_appraisals() -> list[str]:
    return [table for table, entry in schema().items() if "appraisal" in entry.columns]


def create(connection: sql.Connection, tables: Iterable[str] | None = None) -> None:
    """All tables, unless some are named."""
    connection.execute("create schema raw")
    for table in schema() if tables is None else tables:
        connection.execute(schema()[table].definition(sql.name("raw", table)))


def load(
    connection: sql.Connection,
    tables: Mapping[str, "pl.DataFrame"],
    run_id: int | None = None,
    schema: str = "raw",
) -> None:
    """Append rows. A column that a frame lacks is null; one that the schema lacks is an error."""
    key = "" if run_id is None else f", {run_id:d} as run_id"
    for table, frame in tables.items():
        if frame.is_empty():
            continue
        connection.register("incoming", frame.to_arrow())
        connection.execute(
            f"insert into {sql.name(schema, table)} by name select *{key} from incoming"
        )
        connection.unregister("incoming")
