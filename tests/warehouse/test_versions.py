import lzma
import shutil
from pathlib import Path

import duckdb
import pytest

import cyclewise as cw
from orchestration.publish import models, publishing, reporting
from tests.building import build_warehouse, run_of
from tests.commands import cyclewise, query
from tests.solver.networks import dispatch_of, one_bus_given
from warehouse import reading, sql, versions
from warehouse.errors import WarehouseError
from warehouse.folder import Folder

# One warehouse for each format, as written by the release that introduced it.
RELEASED = Path(__file__).parent / "released"


@pytest.fixture
def path(finished, tmp_path):
    return Path(shutil.copy(finished.out / "warehouse.duckdb", tmp_path))


@pytest.mark.parametrize("version", range(1, versions.FORMAT_VERSION + 1))
def test_a_released_warehouse_stays_whole_when_a_scenario_is_added(tmp_path, version):
    old = tmp_path / "old.duckdb"
    old.write_bytes(lzma.decompress((RELEASED / f"format-{version}.duckdb.xz").read_bytes()))
    shutil.copy(old, tmp_path / "warehouse.duckdb")
    with build_warehouse(tmp_path, [run_of(dispatch_of(one_bus_given()), "added")]) as new:
        new.execute(f"attach {sql.text(old)} as old (read_only)")
        assert new.execute("from meta.format").fetchall() == [(versions.FORMAT_VERSION,)]
        assert new.execute("from marts.scenarios where scenario = 'added'").fetchall()
        for mart, columns in sql.tables(new, "old", "marts").items():
            listed = ", ".join(
                f"round({sql.name(column)}, 6)" if kind == "DOUBLE" else sql.name(column)
                for column, kind in columns.items()
            )
            before, after = (f"select {listed} from {at}.{mart}" for at in ("old.marts", "marts"))
            lost = f"{before} except all {after}"
            assert not new.execute(lost).fetchall(), mart


def test_migrations_run_in_order_from_the_files_version(path):
    later = ("create table steps as select 1 as n", "update steps set n = n * 10")
    with duckdb.connect(path) as connection:
        versions.upgrade(connection, path, (*versions.MIGRATIONS, later[0]))
        versions.upgrade(connection, path, (*versions.MIGRATIONS, *later))
        versions.upgrade(connection, path, (*versions.MIGRATIONS, *later))
        assert connection.execute("from steps, meta.format").fetchall() == [
            (10, versions.FORMAT_VERSION + 2)
        ]


def test_format_1_is_read_with_every_mart_and_column_of_today(tmp_path):
    path = tmp_path / "warehouse.duckdb"
    path.write_bytes(released := lzma.decompress((RELEASED / "format-1.duckdb.xz").read_bytes()))

    result = cw.open(tmp_path)
    assert result.tables == sorted(models.marts())
    assert result.table("marginal_rates").empty
    assert result.factors["acef_t_per_mwh"].notna().any()
    assert result.factors["effect_acef_t_per_mwh"].isna().all()
    assert result.factors["scenario"][0] in result._repr_html_()
    count = "select count(effect_cost) as effects from system_cycles"
    output = cyclewise("sql", count, "--format", "csv", "--out", ".", cwd=tmp_path)
    assert output.split() == ["effects", "0"]
    assert f"Wrote {len(models.marts())} marts" in cyclewise("export", "--out", ".", cwd=tmp_path)
    assert reporting.rebuild(Folder(tmp_path), ())[0].exists()
    assert path.read_bytes() == released


@pytest.mark.parametrize(
    ("version", "basis", "total"), [(1, "booked", "net_cost"), (2, "effect", "effect_cost")]
)
def test_an_older_warehouse_gains_the_answers(tmp_path, version, basis, total):
    folder = Folder(tmp_path)
    released = (RELEASED / f"format-{version}.duckdb.xz").read_bytes()
    folder.warehouse.write_bytes(lzma.decompress(released))
    with duckdb.connect(folder.warehouse) as client:
        client.execute("create schema answers; create table answers.cycles as select 42")
    sums = "select scenario, {}, round(sum({}), 3) from {} group by all order by all"
    expected = query(tmp_path, sums.format(sql.text(basis), total, "marts.system_factors"))

    def assert_answered(connection):
        for answer in ("answers.storage", "answers.cycles", "answers.steps"):
            assert connection.sql(sums.format("basis", "cost", answer)).fetchall() == expected
        assert connection.sql("from answers.own_cycles").fetchall() == [(42,)]
        bare = "from duckdb_columns() where not internal and comment is null"
        assert connection.sql(f"select table_name {bare}").fetchall() == [("own_cycles",)]

    with reading.opened(folder.warehouse, models.results()) as connection:
        assert_answered(connection)
    publishing.refresh(folder)
    with duckdb.connect(folder.warehouse, read_only=True) as connection:
        assert_answered(connection)


@pytest.mark.parametrize("knows_the_column", [False, True])
@pytest.mark.parametrize("version", [1, 3])
def test_drafted_costs_are_recognised_in_an_earlier_releases_rows(
    tmp_path, version, knows_the_column
):
    folder = Folder(tmp_path)
    released = (RELEASED / f"format-{version}.duckdb.xz").read_bytes()
    folder.warehouse.write_bytes(lzma.decompress(released))
    with duckdb.connect(folder.warehouse) as client:
        [(name,)] = client.execute("select min(scenario) from marts.scenarios").fetchall()
        note = "The costs of 'gas' are as drafted: placeholders for Great Britain, in GBP."
        client.execute("insert into marts.notes values (?, 'warning', ?)", [name, note])
        client.execute("insert into marts.scenarios (scenario) values ('another')")
        if knows_the_column:
            client.execute("alter table marts.scenarios add column has_drafted_costs boolean")

    with reading.opened(folder.warehouse, models.results()) as connection:
        flags = dict(
            connection.sql("select scenario, has_drafted_costs from marts.scenarios").fetchall()
        )
        answered = "select count(cost) from answers.storage where scenario = ?"
        assert version > 1 or connection.execute(answered, [name]).fetchall() == [(0,)]
    assert flags.pop(name)
    assert set(flags.values()) == {False}


def test_format_1_is_saved_to_another_folder_with_its_figures(tmp_path):
    released = lzma.decompress((RELEASED / "format-1.duckdb.xz").read_bytes())
    (tmp_path / "warehouse.duckdb").write_bytes(released)
    saved = cw.open(tmp_path).save(tmp_path / "saved")
    booked = "select scenario, technology, acef_t_per_mwh from marts.system_factors order by all"
    assert query(saved, booked) == query(tmp_path, booked)
    assert query(saved, "from meta.format") == [(versions.FORMAT_VERSION,)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("update meta.format set version = 99", "has format 99"),
        ("drop table meta.format", "meta.format was dropped"),
        ("drop schema meta cascade; drop schema marts cascade", "not a cyclewise warehouse"),
    ],
)
def test_a_newer_or_foreign_file_is_refused_and_left_alone(path, change, message):
    with duckdb.connect(path) as connection:
        connection.execute(change)
    before = path.read_bytes()
    with pytest.raises(WarehouseError, match=message), reading.opened(path):
        pass
    with pytest.raises(WarehouseError, match=message):
        build_warehouse(path.parent, [])
    assert path.read_bytes() == before


def test_a_damaged_file_is_named(path):
    path.write_bytes(b"not a database" * 1000)
    with pytest.raises(WarehouseError, match="not a readable DuckDB file"), reading.opened(path):
        pass
