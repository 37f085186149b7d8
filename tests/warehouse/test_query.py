"""`cyclewise sql` as a guide to the warehouse."""

import json

import pytest

from cyclewise.commands import query
from cyclewise_text import progress
from tests.building import build_warehouse, run_of
from tests.dbt_project.dispatches import with_effect
from warehouse.errors import WarehouseError
from warehouse.folder import Folder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("query")
    build_warehouse(path, [run_of(with_effect(), fallback="gas")]).close()
    return Folder(path)


def test_without_a_query_the_tables_with_rows_are_listed_answers_first(folder, capsys):
    query.list_tables(folder, "json")
    rows = {row["table"]: row["rows"] for row in json.loads(capsys.readouterr().out)}
    assert list(rows.items())[:3] == [
        ("answers.storage", 1),
        ("answers.cycles", 2),
        ("answers.steps", 4),
    ]
    assert "marts.system_cycles" in rows
    assert not {"marts.sweeps", "answers.long_run"} & rows.keys()


def test_the_query_that_the_list_suggests_has_the_answer(folder, capsys):
    query.list_tables(folder, "table")
    query.run(folder, capsys.readouterr().out.split('cyclewise sql "')[1].split('"')[0], "csv")
    assert capsys.readouterr().out.splitlines()[1] == "test,battery,effect,-1.5,-2500.0,-30000.0"


def test_there_is_nothing_to_list_before_a_run(tmp_path):
    with pytest.raises(WarehouseError, match="no warehouse here"):
        query.list_tables(Folder(tmp_path), "table")


@pytest.mark.parametrize("name", ["steps", "answers.steps"])
def test_a_tables_name_describes_its_columns(folder, capsys, name):
    query.run(folder, name, "json")
    about = {row["column"]: row["description"] for row in json.loads(capsys.readouterr().out)}
    assert "Negative is good" in about["emissions_t"]
    assert "run_id" not in about


@pytest.mark.parametrize(
    ("statement", "pointed_to"),
    [
        ("select max(threshold_price) from carbon_price_thresholds", "'effect_threshold_price'"),
        ("select sum(emissions_t) from marts.step_attribution", "answers.storage"),
        ("from system_factors", None),
        ("select quadrant, emissions_t from cycles", None),
    ],
)
def test_a_query_of_booked_figures_alone_is_told_so(folder, statement, pointed_to):
    with progress.console.capture() as said:
        query.run(folder, statement, "table")
    assert pointed_to in said.get() if pointed_to else not said.get()
