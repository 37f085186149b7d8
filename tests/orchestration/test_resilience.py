import _thread
import multiprocessing.util
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import duckdb
import polars as pl
import pytest
from dagster import AssetKey
from filelock import FileLock

from orchestration import environment
from orchestration.assets.instance import open_instance
from orchestration.dispatch import workers
from orchestration.dispatch.archive import Archive
from orchestration.dispatch.facts import prepare_dispatch
from orchestration.study.project import Project
from tests.commands import cyclewise, finish, query, read_until, spawned, start, wait_until
from tests.studies import OUT, write_study
from warehouse.folder import Folder

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")

RUN = ("run", "new.yaml", "--out", "out", "--workers", "1")
# The audit event that marks each stage; see tests/watcher.
STAGES = {
    "solving": r"os.rename worker .*solves/{second}",
    "loading": r"open leader .*solves/{second}",
    "deriving": r"open leader .*numba.*stored_emissions",
    "publishing": r"os.rename next\.duckdb",
}


@pytest.fixture
def folder(finished, tmp_path):
    """A warehouse with earlier results, and a study with two further scenarios."""
    (tmp_path / "out").mkdir()
    shutil.copy(finished.out / "warehouse.duckdb", tmp_path / "out")
    shutil.copy(finished.folder / "one_bus.nc", tmp_path)
    scenarios = {
        "first": {"network": "one_bus.nc", "objective": "cost"},
        "second": {"network": "one_bus.nc", "objective": "emissions"},
    }
    write_study(tmp_path, "new.yaml", scenarios=scenarios)
    return tmp_path


def content(folder):
    return (folder / "out" / "warehouse.duckdb").read_bytes()


def scenarios(folder):
    return {name for (name,) in query(folder / "out", "select scenario from marts.scenarios")}


def solve_beforehand(folder):
    """For tests of what comes after, whose workers then need not import PyPSA."""
    project = Project(folder / "new.yaml", Folder(folder / "out"))
    for name in project.plans:
        prepare_dispatch(project, name)


@pytest.mark.slow
def test_a_run_that_is_killed_at_each_stage_in_turn_loses_nothing(folder):
    second = Project(folder / "new.yaml", Folder(folder)).plans["second"]
    before, earlier = content(folder), scenarios(folder)
    for stage, moment in STAGES.items():
        moment = moment.format(second=second.solve_key(second.solving))
        killed = spawned(*RUN, cwd=folder, status=-signal.SIGKILL, KILL_AT=moment)
        assert ("Loading dispatch" in killed) == (stage != "solving"), stage
        assert ("Deriving" in killed) == (stage in ("deriving", "publishing")), stage
        assert ("first: dispatch taken from the cache" in killed) == (stage != "solving"), stage
        assert ("second: dispatch taken from the cache" in killed) == ("Deriving" in killed), stage
        assert content(folder) == before, stage

    assert cyclewise(*RUN, cwd=folder).count("taken from the cache") == 2
    assert scenarios(folder) == earlier | {"first", "second"}
    assert not (folder / "out" / ".cyclewise" / "workspace").exists()


@pytest.mark.parametrize("moment", ["Preparing the dispatch", "Deriving and testing"])
def test_ctrl_c_leaves_no_process_and_no_change(folder, moment):
    before = content(folder)
    if moment != "Preparing the dispatch":
        solve_beforehand(folder)
    process = start(*RUN, cwd=folder)
    read_until(process, moment)
    os.killpg(process.pid, signal.SIGINT)
    assert "Interrupted" in finish(process, status=1)
    assert content(folder) == before


def test_ctrl_c_ends_the_wait_for_a_worker(folder):
    project = Project(folder / "new.yaml", Folder(folder / "out"))
    first = project.plans["first"]
    # The worker waits for this lock as it would for a long solve.
    with FileLock(project.folder.private("locks") / f"{first.solve_key(first.solving)}.lock"):
        process = start(*RUN, cwd=folder)
        with open_instance(project.folder) as history:
            wait_until(lambda: history.get_materialized_partitions(AssetKey("network")))
        os.killpg(process.pid, signal.SIGINT)
        output = finish(process, status=1)
    assert "Interrupted" in output
    assert "killed" not in output


def test_ctrl_c_is_not_lost_in_code_that_swallows_it():
    usual = signal.getsignal(signal.SIGINT)
    with (
        pytest.raises(KeyboardInterrupt),
        environment.interrupts_passed_on(),
        suppress(KeyboardInterrupt),
    ):
        signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is usual


def test_ctrl_c_stays_ignored_where_it_was():
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        with environment.interrupts_passed_on():
            assert signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    finally:
        signal.signal(signal.SIGINT, usual)


def test_a_worker_that_is_still_starting_leaves_ctrl_c_to_the_command():
    others = set(multiprocessing.active_children())
    with workers.pool(1) as pool:
        answer = pool.submit(abs, -1)
        [worker] = set(multiprocessing.active_children()) - others
        os.kill(worker.pid, signal.SIGINT)
        assert answer.result() == 1


def test_ctrl_c_waits_until_a_worker_has_been_started(monkeypatch):
    spawn, others = multiprocessing.util.spawnv_passfds, set(multiprocessing.active_children())

    def interrupted(*arguments):
        process = spawn(*arguments)
        _thread.interrupt_main()  # As when another thread takes the signal.
        return process

    with workers.pool(1) as pool:
        monkeypatch.setattr(multiprocessing.util, "spawnv_passfds", interrupted)
        with pytest.raises(KeyboardInterrupt):
            pool.submit(abs, -1)
        assert len(set(multiprocessing.active_children()) - others) == 1


def test_a_full_disk_is_named_and_loses_nothing(folder):
    out, before = folder / "out", content(folder)
    room = len(before) + 4_000_000  # for the solves and Dagster's history, not for a copy
    mount = ["mount", "-t", "tmpfs", "-o", f"size={room}", "tmpfs", out]
    if subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("needs the right to mount a small file system")
    try:
        (out / "warehouse.duckdb").write_bytes(before)
        assert "No space left" in cyclewise(*RUN, cwd=folder, status=1)
        assert content(folder) == before
        subprocess.run(["mount", "-o", "remount,size=500m", out], check=True)
        assert cyclewise(*RUN, cwd=folder).count("taken from the cache") == 2
    finally:
        subprocess.run(["umount", "--lazy", out], check=True)


@pytest.mark.slow
def test_two_runs_at_once_beside_a_client_that_reads(folder):
    write_study(folder, "other.yaml", scenarios={"third": {"network": "one_bus.nc"}})
    solve_beforehand(folder)
    path, earlier = folder / "out" / "warehouse.duckdb", scenarios(folder)
    with duckdb.connect(path, read_only=True) as client:
        runs = [start(*RUN, cwd=folder), start("run", "other.yaml", "--out", "out", cwd=folder)]
        for run in runs:
            finish(run)
        assert len(client.execute("from marts.scenarios").fetchall()) == len(earlier)
    assert scenarios(folder) == earlier | {"first", "second", "third"}


def test_a_run_restores_what_a_client_changed_and_solves_nothing(finished, tmp_path):
    mine = finished.copy(tmp_path)
    tables = ("marts.scenarios", "marts.system_cycles", "marts.sweep_factors", "raw.runs")
    before = [query(mine.out, f"from {table} order by all") for table in tables]
    command = ("run", "study.yaml", "--scenario", "by_hand")
    with duckdb.connect(mine.out / "warehouse.duckdb") as client:
        client.execute("""
            delete from marts.scenarios where scenario = 'by_hand';
            update marts.system_cycles set charged_mwh = 0;
            drop table marts.sweep_factors; delete from raw.runs;
        """)
        assert f"(process {os.getpid()}) has it open" in spawned(
            *command, "--out", OUT, cwd=mine.folder, status=2
        )
    output = mine.command(*command)
    assert "marts.scenarios" in output
    assert "Preparing the dispatch" not in output
    assert [query(mine.out, f"from {table} order by all") for table in tables] == before


def test_a_failed_data_test_publishes_nothing_and_lists_the_offenders(finished, tmp_path):
    mine = finished.copy(tmp_path)
    study, before = mine.study, (mine.out / "warehouse.duckdb").read_bytes()
    study["scenarios"]["by_hand"]["method"] = {"min_cycle_depth": 0.2}
    write_study(mine.folder, **study)
    plan = Project(mine.folder / "study.yaml", Folder(mine.out)).plans["by_hand"]
    cached = mine.out / ".cyclewise" / "solves" / f"{plan.solve_key(plan.solving)}.zip"
    solved = Archive.unpack(cached.read_bytes())
    solved.parts[0]["fleets"] = pl.concat([solved.parts[0]["fleets"]] * 2)
    cached.write_bytes(solved.pack())

    output = mine.command("run", "study.yaml", "--scenario", "by_hand", status=1)

    assert re.search(r"(?s)Nothing was published.*by_hand.*battery", output)
    assert (mine.out / "warehouse.duckdb").read_bytes() == before
