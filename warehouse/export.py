"""Writes tables of results as Parquet files, CSV files or one Excel workbook."""

import itertools
import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

from warehouse import sql
from warehouse.folder import replacing

_EXCEL_ROWS = 1_048_575
_SHEET_NAME_LENGTH = 31
_IN_EXCEL = re.compile(
    r"BOOLEAN|U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|FLOAT|DOUBLE|DECIMAL\(\d+, ?\d+\)"
    r"|DATE|TIMESTAMP(_[MN]?S)?"
)

# The types of each table's columns. A name is a mart's, or begins with "answers.".
Marts = Mapping[str, Mapping[str, str]]
_ANSWER = "answers."


def exportable(connection: sql.Connection) -> Marts:
    """The answers, and then every table in schema marts."""
    database = sql.default_database(connection)
    answers = sql.tables(connection, database, "answers")
    first = sorted(answers, key=lambda name: name != "storage")
    return {_ANSWER + name: answers[name] for name in first} | sql.tables(
        connection, database, "marts"
    )


def to_parquet(connection: sql.Connection, marts: Marts, folder: Path) -> list[Path]:
    return [_copy(connection, mart, "*", folder / _file_name(mart, ".parquet")) for mart in marts]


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
            folder / _file_name(mart, ".csv"),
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
        connection.execute(f"""
            select if(schema_name = 'marts', '', '{_ANSWER}') || table_name, comment
            from duckdb_tables() where schema_name in ('answers', 'marts')
        """).fetchall()
    )
    options = {"constant_memory": True, "nan_inf_to_errors": True}
    with replacing(target) as partial, xlsxwriter.Workbook(partial, options) as book:
        formats = {
            "header": book.add_format({"bold": True}),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
        }
        contents = book.add_worksheet("contents")
        listed: list[Sequence[Any]] = []
        for mart, columns in marts.items():
            cells = ", ".join(_as_cell(*column) for column in columns.items())
            result = connection.execute(f"select {cells} from {_table(mart)}")
            page = 1
            while (rows := result.fetchmany(sheet_rows)) or page == 1:
                sheet = book.add_worksheet(_sheet_name(mart, book.sheetnames))
                _fill(sheet, list(columns), rows, formats)
                listed.append((sheet.name, len(rows), about.get(mart)))
                page += 1
        _fill(contents, ["sheet", "rows", "description"], listed, formats)
    return [target]


def _table(mart: str) -> str:
    if mart.startswith(_ANSWER):
        return sql.name("answers", mart.removeprefix(_ANSWER))
    return sql.name("marts", mart)


def _as_cell(column: str, data_type: str) -> str:
    """Excel knows numbers, truth values, text, and times without a zone. The rest becomes text."""
    quoted = sql.name(column)
    if data_type == "TIMESTAMP WITH TIME ZONE":
        return f"make_timestamp(epoch_us({quoted}))"  # in UTC
    return quoted if _IN_EXCEL.fullmatch(data_type) else f"{quoted}::varchar"


def _sheet_name(mart: str, taken: Collection[str]) -> str:
    """As near to the mart's name as Excel allows, and numbered if that is taken."""
    allowed = re.sub(r"[\[\]:*?/\\']", "_", mart)
    suffixes = (f" {number}" if number > 1 else "" for number in itertools.count(1))
    names = (allowed[: _SHEET_NAME_LENGTH - len(suffix)] + suffix for suffix in suffixes)
    return next(name for name in names if name.lower() not in map(str.lower, taken))


def _file_name(mart: str, suffix: str) -> str:
    """A user's own mart may have a name that is no file's."""
    return re.sub(r'[%/\\:*?"<>|\x00-\x1f]', lambda found: f"%{ord(found[0]):02X}", mart) + suffix


def _copy(connection: sql.Connection, mart: str, columns: str, target: Path) -> Path:
    with replacing(target) as partial:
        query = f"select {columns} from {_table(mart)}"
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
            elif isinstance(value, date):
                sheet.write_datetime(number, position, value, formats["date"])
            else:
                sheet.write(number, position, value)
