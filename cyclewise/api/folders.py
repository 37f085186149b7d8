"""`run` and `open`, which work with an output folder as the command line does."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from cyclewise.api.arguments import as_builtin, as_name, as_names, as_path
from cyclewise.api.errors import InputError, RunError
from cyclewise.api.guest import as_guest, failure
from cyclewise.api.result import Result


def run(
    study: str | PathLike[str] | None = None,
    /,
    out: str | PathLike[str] | None = None,
    *,
    scenarios: str | Sequence[str] | None = None,
    sweeps: str | Sequence[str] | None = None,
    appraisals: str | Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    replace: bool = False,
) -> Result:
    """Do what `cyclewise run`, `sweep` and `appraise` do, and open the result.

    It works in a process of its own, with the command's cache and its history in the Dagster UI.

    Args:
        study: A study file or a network file. By default the built-in UK study.
        out: The folder for the warehouse, the report and the cache. By default a temporary one.
        scenarios: Run only these. An empty list runs none.
        sweeps: Names of sweeps to run as well.
        appraisals: Names of appraisals to run as well.
        workers: Solves at a time. By default one per core.
        scheduler: The address of a Dask scheduler for the sweeps and appraisals.
        replace: Overwrite another study's results of the same name.

    Returns:
        The whole warehouse, as `open` gives it.

    Raises:
        InputError, InfeasibleError, RunError: The scenarios that did not fail are in `out`.

    Example:
        >>> priced = cw.run("study.yaml", scenarios="priced")
        >>> list(priced.answers.storage["scenario"])
        ['priced']
    """
    workers = as_builtin(workers)
    if workers is not None and not (isinstance(workers, int) and workers > 0):
        raise InputError(f"workers should be 1 or more, not {workers!r}.")
    with as_guest(), tempfile.TemporaryDirectory(prefix="cyclewise-") as scratch:
        folder = Path(scratch) / "out" if out is None else as_path("out", out)
        request = {
            "study": None if study is None else os.fspath(as_path("study", study)),
            "out": os.fspath(folder),
            "scenarios": None if scenarios is None else as_names("scenarios", scenarios),
            "sweeps": [] if sweeps is None else as_names("sweeps", sweeps),
            "appraisals": [] if appraisals is None else as_names("appraisals", appraisals),
            "workers": workers,
            "scheduler": None if scheduler is None else as_name("scheduler", scheduler),
            "replace": bool(replace),
        }
        _in_child(request, Path(scratch) / "failure.json")
        return open(folder)


def open(out: str | PathLike[str] = "cyclewise-out", /) -> Result:
    """The results in an output folder or a warehouse file, as they are now.

    It reads a private copy, so it is in no run's way and does not change with later ones.

    Args:
        out: The folder, or the file.

    Returns:
        Every scenario, sweep and appraisal in it.

    Raises:
        InputError: There is no warehouse, or it cannot be read.

    Example:
        >>> folder = result.save("saved")
        >>> list(cw.open(folder).factors["scenario"])
        ['bay']
    """
    with as_guest():
        from cyclewise.api.database import Database
        from warehouse.folder import Folder

        path = as_path("out", out)
        return Result(Database.of_warehouse(path if path.is_file() else Folder(path).warehouse))


def _in_child(request: dict[str, Any], failure_file: Path) -> None:
    """Dagster and dbt take over signals and logging, so they get a process of their own."""
    command = [sys.executable, "-m", "cyclewise.api.child", json.dumps(request), str(failure_file)]
    with subprocess.Popen(
        command,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as child:
        try:
            for line in child.stdout or ():  # A notebook shows only what Python itself writes.
                print(line, end="", file=sys.stderr, flush=True)
        except BaseException:
            child.kill()  # Its workers follow, and the warehouse stays as it was.
            raise
    if failure_file.exists():
        raise failure(*json.loads(failure_file.read_text(encoding="utf-8")))
    if child.returncode:
        raise RunError(f"cyclewise stopped with status {child.returncode}; see its output above.")
