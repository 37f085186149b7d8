import csv
from datetime import datetime

import duckdb
import openpyxl
import polars as pl

from orchestration.publish import models
from tests.commands import query
from tests.studies import AWKWARD, FORMULA
from warehouse import export, reading, sql


def exported():
    return {*models.marts(), *(f"answers.{name}" for name in models.answers())}


def test_parquet_holds_every_mart_as_it_is(finished, tmp_path):
    finished.command("export", "--to", tmp_path)
    assert {path.stem for path in tmp_path.iterdir()} == exported()
    cycles = pl.read_parquet(tmp_path / "system_cycles.parquet").rows()
    assert cycles == query(finished.out, "from marts.system_cycles")


def test_csv_defuses_formulas_but_not_numbers(finished, tmp_path):
    finished.command("export", "system_factors", "cycles", "--format", "csv", "--to", tmp_path)
    assert {path.stem for path in tmp_path.iterdir()} == {"system_factors", "answers.cycles"}
    with (tmp_path / "system_factors.csv").open(encoding="utf-8", newline="") as file:
        costs = {row["scenario"]: row["accf_per_mwh"] for row in csv.DictReader(file)}
    assert costs.keys() == {f"'{FORMULA}", AWKWARD, "by_hand"}
    assert round(float(costs["by_hand"])) == -75


def test_a_name_like_a_formula_stays_text_in_excel(finished, tmp_path):
    finished.command("export", "--format", "xlsx", "--to", tmp_path)
    book = openpyxl.load_workbook(tmp_path / "marts.xlsx")
    assert set(book.sheetnames) == {"contents", *exported()}
    assert book.sheetnames[1] == "answers.storage"
    assert {(cell.value, cell.data_type) for cell in book["scenarios"]["A"][1:]} == {
        (name, "s") for name in (FORMULA, AWKWARD, "by_hand")
    }


def test_a_mart_too_long_for_a_sheet_goes_on_over_the_next(finished, tmp_path):
    with reading.opened(finished.out / "warehouse.duckdb") as connection:
        columns = dict.fromkeys(connection.sql("from marts.scenarios").columns, "")
        [path] = export.to_excel(connection, {"scenarios": columns}, tmp_path, sheet_rows=2)
    book = openpyxl.load_workbook(path)
    assert [book[name].max_row - 1 for name in ("scenarios", "scenarios 2")] == [2, 1]


def test_a_users_own_mart_is_exported_whatever_its_name_and_types(tmp_path):
    own = """create schema marts; create table marts."a/b: [mine]" as select
        timestamptz '2030-01-01 12:00:00+02' as zoned, [1, 2] as list, {'a': 1} as struct,
        uuid '00000000-0000-0000-0000-000000000001' as id, date '2030-01-02' as day,
        interval 90 minutes as lasting, 'x'::blob as bytes, 1.5::decimal as number"""
    with duckdb.connect() as connection:
        marts = sql.tables(connection.execute(own), "memory", "marts")
        [path] = export.to_excel(connection, marts, tmp_path)
        [file] = export.to_csv(connection, marts, tmp_path)
    assert file.parent == tmp_path
    assert [cell.value for cell in openpyxl.load_workbook(path)["a_b_ _mine_"][2]] == [
        *(datetime(2030, 1, 1, 10), "[1, 2]", "{'a': 1}", "00000000-0000-0000-0000-000000000001"),
        *(datetime(2030, 1, 2), "01:30:00", "x", 1.5),
    ]
