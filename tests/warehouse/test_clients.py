"""The published file as other programs see it."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.commands import query

READ_ALL = """
import json, sys
{connect}
names = run("select table_name from information_schema.tables where table_schema = 'marts'")
rows = {{name: len(run(f"select * from marts.{{name}}")) for (name,) in names}}
print(json.dumps([version, rows]))
"""
WITH_DUCKDB = """
import duckdb
version = duckdb.__version__
config = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
connection = duckdb.connect(sys.argv[1], read_only=True, config=config)
run = lambda statement: connection.execute(statement).fetchall()
"""
WITH_SQLALCHEMY = """
import duckdb, sqlalchemy
version = duckdb.__version__
engine = sqlalchemy.create_engine("duckdb:///" + sys.argv[1], connect_args={"read_only": True})
connection = engine.connect()
run = lambda statement: connection.execute(sqlalchemy.text(statement)).fetchall()
inspector = sqlalchemy.inspect(engine)
for table in inspector.get_table_names(schema="marts"):
    assert inspector.get_columns(table, schema="marts")
"""


@pytest.fixture(scope="module")
def old_clients():
    """A folder of packages as BI tools bundle them: DuckDB 1.1, and Superset's SQLAlchemy."""
    folder = os.environ.get("CYCLEWISE_OLD_CLIENTS")
    if not folder:
        reason = "set CYCLEWISE_OLD_CLIENTS to a folder with DuckDB 1.1, as .ci/run does"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return folder


@pytest.mark.parametrize("connect", [WITH_DUCKDB, WITH_SQLALCHEMY], ids=["duckdb", "sqlalchemy"])
def test_an_old_client_reads_every_mart_of_a_renamed_copy(finished, old_clients, tmp_path, connect):
    copy = shutil.copy(finished.out / "warehouse.duckdb", tmp_path / "renamed.db")
    # -S leaves out this environment's packages, and so any help from cyclewise.
    command = [sys.executable, "-S", "-c", READ_ALL.format(connect=connect), copy]
    done = subprocess.run(command, env={"PYTHONPATH": old_clients}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    version, rows = json.loads(done.stdout)
    marts = query(
        finished.out, "select table_name from duckdb_tables() where schema_name = 'marts'"
    )
    assert version.startswith("1.1.")
    assert rows == {
        mart: query(finished.out, f"select count(*) from marts.{mart}")[0][0] for (mart,) in marts
    }
    assert rows["system_cycles"] > 0


def test_the_file_holds_only_described_tables(finished):
    for catalogue in ("duckdb_tables()", "duckdb_columns()"):
        assert not query(
            finished.out, f"from {catalogue} where not internal and coalesce(comment, '') = ''"
        )
    assert not query(finished.out, "from duckdb_views() where not internal")
    assert not query(finished.out, "from duckdb_functions() where not internal")
