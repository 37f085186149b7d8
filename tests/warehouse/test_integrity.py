"""Published rows are those of the runs, whatever clients do to the file."""

import random
import shutil
import stat
import subprocess
import sys
from collections import Counter

import duckdb
import pytest

import cyclewise as cw
from orchestration.publish import models, publishing
from tests.building import run_of
from tests.commands import query
from tests.dbt_project.dispatches import two_cycles
from warehouse import clients, integrity, reading, versions
from warehouse.errors import InUseError, WarehouseError
from warehouse.folder import Folder
from warehouse.pending import pending_warehouse

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no open client")

CLIENT = """
import sys, duckdb
for line in sys.stdin:
    try:
        if line.startswith("connect"):
            connection = duckdb.connect(sys.argv[1], read_only="reader" in line)
        else:
            connection.execute(line)
        print("done", flush=True)
    except (duckdb.Error, NameError):
        print("refused", flush=True)
"""
DAMAGE = [
    "delete from marts.scenarios where scenario = 'a'",
    "insert into marts.system_factors from marts.system_factors",
    "update marts.system_factors set emissions_charged_t = 0",
    "delete from raw.runs",
    "alter table marts.system_factors drop column emissions_charged_t",
    "drop table marts.scenarios",
    "delete from meta.checksums",
    "checkpoint",
]
PUBLISHED = """
    select scenario, round(emissions_charged_t, 6) from marts.scenarios
    full join marts.system_factors using (scenario) full join raw.runs using (scenario)
    where runs.run_id is not null order by all
"""


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(clients, "PATIENCE_SECONDS", 0)


class Client:
    def __init__(self, path, role):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._process = subprocess.Popen([sys.executable, "-c", CLIENT, path], **pipes)
        self.may_write = self.does(f"connect {role}") and role == "writer"

    def does(self, statement):
        print(statement, file=self._process.stdin, flush=True)
        return self._process.stdout.readline() == "done\n"

    def end(self, killed):
        if killed:
            self._process.kill()
        self._process.communicate()


def publish(folder, scenario, coal_factor=0.9, meanwhile=lambda: None):
    def builder(pending, nodes):
        meanwhile()
        return publishing.without_dbt(pending, nodes)

    with pending_warehouse(folder, models.results()) as pending:
        pending.forget_scenarios([scenario])
        run_of(two_cycles(coal_factor), scenario).load(pending.connection)
        publishing.finish(pending, tables_read_here(), builder).require_success()


def tables_read_here():
    """And what they are made from. The others stay empty, which halves the time to publish."""
    needed = {f"model.cyclewise.{name}" for name in ("storage", "system_cycles", "system_factors")}
    for node in reversed(models.nodes()):
        needed.update(node.parents if node.unique_id in needed else ())
    return [node for node in models.nodes() if node.unique_id in needed]


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("pristine"))
    publish(folder, "a", coal_factor=1.0)
    return folder


@pytest.fixture
def folder(pristine, tmp_path):
    return Folder(shutil.copytree(pristine.path, tmp_path / "out"))


@pytest.mark.parametrize("seed", [pytest.param(1, marks=pytest.mark.slow), 2])
def test_clients_and_runs_in_random_order(folder, seed):
    rng, connected, own_tables, seen = random.Random(seed), [], set(), Counter()
    [(_, coal_mwh)] = query(folder.path, PUBLISHED)  # It charges from coal alone.
    expected = {"a": coal_mwh}

    def act(among):
        client = rng.choice(among)
        if rng.random() < 0.3:
            name = f"mine_{rng.getrandbits(32)}"
            if client.does(f"create table marts.{name} as select 42 as answer"):
                own_tables.add(name)
        else:
            seen["writes"] += client.does(rng.choice(DAMAGE))

    def something_happens():
        if not connected or rng.random() < 0.3:
            connected.append(Client(folder.warehouse, rng.choice(["writer"] * 4 + ["reader"])))
        for _ in range(3):
            act(connected)
        if rng.random() < 0.6:
            connected.pop(0).end(killed=rng.random() < 0.5)

    try:
        for _ in range(9):
            for _ in range(2):
                something_happens()
            name, factor = rng.choice("ab"), rng.choice([0.5, 0.75, 1.0])
            if any(client.may_write for client in connected):
                with pytest.raises(InUseError, match="open for writing"):
                    publish(folder, name, factor)
                seen["stopped"] += 1
                continue
            publish(folder, name, factor, meanwhile=something_happens)
            expected[name] = coal_mwh * factor
            seen["published"] += 1
            for _ in connected * 2:
                act(connected)  # Each is from before the run, or from during it.
            assert query(folder.path, PUBLISHED) == sorted(expected.items())
            own = " union all ".join(["select 42", *(f"from marts.{it}" for it in own_tables)])
            assert query(folder.path, own) == [(42,)] * (len(own_tables) + 1)
            while connected and rng.random() < 0.8:
                connected.pop().end(killed=True)
    finally:
        for client in connected:
            client.end(killed=True)
    assert min(seen[what] for what in ("stopped", "published", "writes")) > 0, seen


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_a_writer_is_found_without_its_lock_and_without_its_file(folder):
    with duckdb.connect(folder.warehouse):
        folder.warehouse.read_bytes()  # Closing any handle ends the process's lock.
        with pytest.raises(InUseError):
            publish(folder, "b")
        folder.warehouse.unlink()
        with pytest.raises(InUseError):
            publish(folder, "b")


def test_an_unreadable_file_is_restored_and_kept(folder):
    expected, damaged = query(folder.path, PUBLISHED), folder.warehouse.read_bytes()[:20_000]
    folder.warehouse.write_bytes(damaged)
    publishing.refresh(folder)
    assert query(folder.path, PUBLISHED) == expected
    assert [path.read_bytes() for path in folder.path.glob("damaged-*")] == [damaged]


def test_without_a_spare_copy_the_run_stops_and_names_the_table(folder):
    folder.spare.unlink()
    with duckdb.connect(folder.warehouse) as client:
        client.execute("update marts.system_cycles set charged_mwh = charged_mwh + 1")
    with pytest.raises(WarehouseError, match=r"marts\.system_cycles changed"):
        publishing.refresh(folder)


@pytest.mark.parametrize(
    "change",
    [
        "delete from meta.format",
        "drop schema meta cascade",
        "drop schema meta cascade; drop schema answers cascade; drop schema marts cascade",
        "update answers.storage set cost = 0",
        "update meta.format set version = 1",
        "alter table marts.scenarios rename to my; create view marts.scenarios as from marts.my",
        "create schema build; create schema published; create schema spare; delete from raw.runs",
    ],
)
def test_a_change_to_the_catalogue_is_mended_in_place(folder, change):
    expected = query(folder.path, PUBLISHED)
    with duckdb.connect(folder.warehouse) as client:
        client.execute(f"create table own as select 42; {change}")
    publishing.refresh(folder)
    assert integrity.is_untouched(folder)
    assert query(folder.path, PUBLISHED) == expected
    assert query(folder.path, "from own, meta.format") == [(42, versions.FORMAT_VERSION)]
    assert query(folder.path, "select sum(cost) from answers.storage") == [(-2500,)]
    assert not query(
        folder.path, "from duckdb_tables() where comment is null and schema_name = 'meta'"
    )


def test_another_database_put_in_its_place_is_left_alone(folder):
    folder.warehouse.unlink()
    with duckdb.connect(folder.warehouse) as client:
        client.execute("create schema raw; create table raw.runs as select 42")
    before = folder.warehouse.read_bytes()
    with pytest.raises(WarehouseError, match="not a cyclewise warehouse"):
        publishing.refresh(folder)
    assert folder.warehouse.read_bytes() == before


def test_a_damaged_spare_copy_is_never_used(folder):
    expected, whole = query(folder.path, PUBLISHED), folder.spare.read_bytes()
    half = len(whole) // 2
    for damaged in (whole[:20_000], whole[:half] + b"x" * (len(whole) - half)):
        folder.spare.write_bytes(damaged)
        publishing.republish(folder)
        assert query(folder.path, PUBLISHED) == expected
        assert integrity.is_untouched(folder)
        assert not list(folder.path.glob("damaged-*"))
    folder.spare.write_bytes(whole[:20_000])
    folder.warehouse.write_bytes(whole[:10_000])
    with pytest.raises(WarehouseError, match="not a readable DuckDB file"):
        publishing.refresh(folder)


def test_changed_rows_are_not_saved_over_a_sound_warehouse(folder, tmp_path):
    changed = shutil.copy(folder.warehouse, tmp_path / "changed.duckdb")
    with duckdb.connect(changed) as client:
        client.execute("drop table marts.system_cycles")
    before = folder.warehouse.read_bytes()
    with pytest.raises(cw.InputError, match="Nothing was saved"):
        cw.open(changed).save(folder.path, replace=True)
    assert folder.warehouse.read_bytes() == before == folder.spare.read_bytes()


def test_another_warehouse_put_in_its_place_is_taken_as_it_is(folder, tmp_path):
    publish(Folder(tmp_path), "theirs")
    shutil.copy(tmp_path / "warehouse.duckdb", folder.warehouse)
    publishing.republish(folder)
    assert query(folder.path, "select scenario from marts.scenarios") == [("theirs",)]


def test_an_outdated_description_is_replaced(folder):
    with duckdb.connect(folder.warehouse) as client:
        client.execute("comment on column marts.scenarios.scenario is 'Outdated.'")
    publishing.refresh(folder)
    assert not query(folder.path, "from duckdb_columns() where comment = 'Outdated.'")


def test_a_private_warehouse_stays_private(folder):
    folder.warehouse.chmod(0o600)
    publishing.republish(folder)
    assert {stat.S_IMODE(p.stat().st_mode) for p in (folder.warehouse, folder.spare)} == {0o600}
    assert not reading.journal(folder.warehouse).exists()
