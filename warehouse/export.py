"""Writes the marts as Parquet files, CSV files or one Excel workbook."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from warehouse import sql
from warehouse.folder import replacing

_EXCEL_ROWS = 1_048_575
_SHEET_NAME_LENGTH = 31

Marts = Mapping[str, Mapping[str, str]]


def to_parquet(connection: sql.Connection, marts: Marts, folder: Path) -> list[Path]:
    return [_copy(connection, mart, "*", folder / f"{mart}.parquet") for mart in marts]


def to_csv(connection: sql.Connection, marts: Marts, folder: Path) -> list[Path]:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""

    def selected(column: str, data_type: str) -> str:
        quoted = sql.name(column)
        if data_type != "VARCHAR":
            return quoted
        return rf"regexp_replace({quoted}, '^(\s*[=+@-])', '''\1') as {quoted}"

    return [
        _copy(
            connection,
            mart,
            ", ".join(selected(*column) for column in columns.items()),
            folder / f"{mart}.csv",
        )
        for mart, columns in marts.items()
    ]


def to_excel(
    connection: sql.Connection, marts: Marts, folder: Path, sheet_rows: int = _EXCEL_ROWS
) -> list[Path]:
    """One sheet a mart, and more where it has too many rows for one."""
    import xlsxwriter

    target = folder / "marts.xlsx"
    about = dict(
        connection.execute(
            "select table_name, comment from duckdb_tables() where schema_name = 'marts'"
        ).fetchall()
    )
    options = {"constant_memory": True, "nan_inf_to_errors": True}
    with replacing(target) as partial, xlsxwriter.Workbook(partial, options) as book:
        formats = {
            "header": book.add_format({"bold": True}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }
        contents = book.add_worksheet("contents")
        listed: list[Sequence[Any]] = []
        for mart, columns in marts.items():
            result = connection.execute(f"from {sql.name('marts', mart)}")
            page = 1
            while (rows := result.fetchmany(sheet_rows)) or page == 1:
                suffix = f" {page}" if page > 1 else ""
                sheet = book.add_worksheet(mart[: _SHEET_NAME_LENGTH - len(suffix)] + suffix)
                _fill(sheet, list(columns), rows, formats)
                listed.append((sheet.name, len(rows), about[mart]))
                page += 1
        _fill(contents, ["sheet", "rows", "description"], listed, formats)
    return [target]


def _copy(connection: sql.Connection, mart: str, columns: str, target: Path) -> Path:
    with replacing(target) as partial:
        query = f"select {columns} from {sql.name('marts', mart)}"
        connection.execute(f"copy ({query}) to {sql.text(partial.absolute())}")
    return target


def _fill(
    sheet: Any, header: Sequence[str], rows: Sequence[Sequence[Any]], formats: Mapping[str, Any]
) -> None:
    sheet.freeze_panes(1, 0)
    for position, title in enumerate(header):
        sheet.set_column(position, position, max(len(title) + 2, 17))
        sheet.write_string(0, position, title, formats["header"])
    for number, row in enumerate(rows, start=1):
        for position, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(number, position, value)  # never a formula or a link
            elif isinstance(value, datetime):
                sheet.write_datetime(number, position, value, formats["time"])
            else:
                sheet.write(number, position, value)
