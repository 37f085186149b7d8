"""Runs the `cyclewise` command: in this process, which is quick, or in its own as a user would."""

import gc
import io
import logging
import os
import pickle
import subprocess
import sys
import time
import warnings
from concurrent.futures import Executor, Future
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import duckdb
import psutil
import pytest

BIN = Path(sys.executable).parent
CONNECTION_LOG = "connections.log"


def start(*arguments, cwd, program="cyclewise", **variables):
    watched = {
        "PYTHONPATH": str(Path(__file__).parent / "watcher"),
        "CONNECTION_LOG": str(Path(cwd) / CONNECTION_LOG),
    }
    inherited = {key: value for key, value in os.environ.items() if key != "PYTHONSAFEPATH"}
    return subprocess.Popen(
        [BIN / program, *map(str, arguments)],
        cwd=cwd,
        env=inherited | watched | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        start_new_session=True,
    )


def finish(process, status=0):
    """The command's output, once it has ended with `status` and left no process behind."""
    try:
        output, _ = process.communicate(timeout=600)
        assert process.returncode == status, output
        assert "Traceback" not in output, output
        wait_until(lambda: not _members(process), seconds=30)
    finally:
        stop(process)
    return output


def spawned(*arguments, cwd, status=0, **variables):
    """For what needs a new process: signals, locks, imports, sockets and the workers."""
    return finish(start(*arguments, cwd=cwd, **variables), status)


def cyclewise(*arguments, cwd, status=0, **variables):
    """The command's output, once it has ended with `status`.

    All its code runs, Dagster and Dask too, but in this process, where the libraries are loaded.
    """
    from cyclewise import cli
    from orchestration import environment
    from orchestration.dispatch import workers

    output, ended = io.StringIO(), 0
    with (
        pytest.MonkeyPatch.context() as patch,
        environment.restored(),
        warnings.catch_warnings(action="ignore", category=ResourceWarning),
        redirect_stdout(output),
        redirect_stderr(output),
    ):
        os.environ.update(variables)
        patch.chdir(cwd)
        patch.setattr(sys, "argv", ["cyclewise", *map(str, arguments)])
        patch.setattr(gc, "freeze", lambda: None)
        patch.setattr(workers, "pool", lambda _size: _AtOnce())
        patch.setattr("orchestration.sweeps.cluster._local_cluster", _cluster_of_one_thread)
        try:
            cli.main()
        except SystemExit as stopped:
            ended = stopped.code or 0
    assert ended == status, output.getvalue()
    assert "Traceback" not in output.getvalue(), output.getvalue()
    return output.getvalue()


class _AtOnce(Executor):
    def submit(self, function, /, *arguments):
        future = Future()
        future.set_result(function(*pickle.loads(pickle.dumps(arguments))))
        return future


def _cluster_of_one_thread(_workers):
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        scheduler_port=0,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=None,
        silence_logs=logging.CRITICAL,
    )


def stop(process):
    for member in _members(process):
        with suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()
    process.stdout.close()


def read_until(process, text):
    seen = []
    for line in process.stdout:
        seen.append(line)
        if text in line:
            return line
    raise AssertionError(f"never printed {text!r}:\n{''.join(seen)}")


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def query(out, statement, *parameters):
    with duckdb.connect(Path(out) / "warehouse.duckdb", read_only=True) as connection:
        return connection.execute(statement, list(parameters)).fetchall()


def _members(process):
    members = []
    for other in psutil.process_iter():
        with suppress(psutil.NoSuchProcess, ProcessLookupError):
            if os.getsid(other.pid) == process.pid and other.status() != psutil.STATUS_ZOMBIE:
                members.append(other)
    return members
