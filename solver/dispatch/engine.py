"""Runs a solver on PyPSA's model, in silence."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import highspy
import linopy

from solver.errors import NetworkError
from solver.lp import progress
from solver.lp.progress import Deadline
from solver.settings import Engine

_TIME_LIMIT_OPTION = {
    "highs": "time_limit",
    "gurobi": "TimeLimit",
    "copt": "TimeLimit",
    "cplex": "timelimit",
    "xpress": "timelimit",
    "scip": "limits/time",
    "cbc": "sec",
    "glpk": "tmlim",
    "mosek": "MSK_DPAR_OPTIMIZER_MAX_TIME",
}
# In variables.
_LARGE_PLAN = 20_000


def check_engine(engine: Engine) -> None:
    """Refuses a solver or an option that linopy would fail on late, or silently ignore."""
    if engine.name != "highs":
        if engine.name not in linopy.available_solvers:
            installed = ", ".join(linopy.available_solvers)
            raise NetworkError(f"Solver '{engine.name}' is not installed. Use one of: {installed}.")
        if engine.time_limit_s is not None and engine.name not in _TIME_LIMIT_OPTION:
            raise NetworkError(f"Give the time limit for '{engine.name}' among its own options.")
        return
    highs = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    for option, value in engine.options.items():
        if highs.setOptionValue(option, value) != highspy.HighsStatus.kOk:
            raise NetworkError(
                f"HiGHS has no option '{option}', or refuses the value {value!r} for it. "
                "Correct or remove it in the solver options."
            )


def run(model: linopy.Model, engine: Engine, deadline: Deadline) -> str:
    """Solves, and returns linopy's termination condition: its status is `ok` on a time limit."""
    options: dict[str, Any] = {}
    if engine.time_limit_s is not None:
        seconds = deadline.seconds_left()
        whole = engine.name in ("glpk", "xpress")
        options[_TIME_LIMIT_OPTION[engine.name]] = int(seconds) + 1 if whole else seconds
    options |= engine.options
    with ExitStack() as stack:
        if engine.name == "highs":
            options = {"log_to_console": False, "solver": _best_method(model)} | options
            if "threads" in options:
                # HiGHS refuses to run if its process-wide pool has another size.
                highspy.Highs.resetGlobalScheduler(True)
        else:
            stack.enter_context(_console_closed())
        log = Path(options.get("log_file", model.solver_dir / "solver.log"))
        progress.report(lambda: _last_words(engine.name, log))
        return model.solve(solver_name=engine.name, progress=False, log_fn=log, **options)[1]


def _best_method(model: linopy.Model) -> str:
    """HiGHS would choose the simplex method, which capacities slow far more than its IPX."""
    is_plan = any(name.endswith("_nom") for name in model.variables)
    return "ipx" if is_plan and model.type == "LP" and model.nvars >= _LARGE_PLAN else "choose"


def _last_words(solver: str, log: Path) -> str:
    """How far the solver has come, from the end of its log."""
    try:
        lines = log.read_text(errors="replace").strip().splitlines()
    except OSError:
        lines = []
    if not lines:
        return f"handing the model to {solver}"
    last = " ".join(lines[-1].split())
    if found := re.match(r"(\d+) \S+ (?:Ph1|Pr): (\d+)", last):
        return f"simplex iteration {int(found[1]):,}, with {int(found[2]):,} limits still broken"
    return f"{solver} says '{last}'"


@contextmanager
def _console_closed() -> Iterator[None]:
    """Solvers write to the process's standard output from C, each with its own off switch."""
    sys.stdout.flush()
    saved = os.dup(1)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            sys.stdout.flush()
            os.dup2(saved, 1)
            os.close(saved)
