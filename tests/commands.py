"""Runs the real `cyclewise` command, as a user would."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import duckdb
import psutil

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


def cyclewise(*arguments, cwd, status=0, **variables):
    return finish(start(*arguments, cwd=cwd, **variables), status)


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
