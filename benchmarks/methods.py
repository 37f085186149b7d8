"""Times each of our numerical methods beside HiGHS, on the very programme that it is given.

    python -m benchmarks.methods [--reference FOLDER]

HiGHS is stopped once it has lost by a factor of ten. The last row is the other way to plan that
was tried: Benders' decomposition, stabilised by the level method.
"""

import argparse
import os
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from scipy import optimize

from benchmarks.paper_study import print_table
from benchmarks.solve_cases import CASES, PLANS, SolveCase, load
from orchestration import environment
from solver.dispatch.api import optimise
from solver.effect.api import find_effects
from solver.lp import solve, windows
from solver.lp.flows import method as flows
from solver.lp.highs import Whole
from solver.lp.interior import vertex as interior
from solver.lp.paths import by_piece, by_step
from solver.lp.paths.path import Path as RhsPath
from solver.lp.presolve import fix_by_order_of_cost, typical_amount
from solver.lp.programme import NONE, Programme
from solver.lp.progress import Deadline, TimeLimitError
from solver.network.layout import layouts_of
from solver.settings import NetworkSettings

_LOST = 10.0
_SAMPLED_STEPS = 200


def first_argument(module: Any, name: str, action: Callable[[], object]) -> Any:
    with mock.patch.object(module, name, wraps=getattr(module, name)) as spy:
        action()
    return spy.call_args.args[0]


def seconds(action: Callable[..., object], *arguments: Any) -> float:
    started = time.perf_counter()
    try:
        action(*arguments)
    except TimeLimitError:
        return np.inf
    return time.perf_counter() - started


def by_highs(programme: Programme, method: str, limit_s: float) -> None:
    whole = Whole(programme)
    whole.highs.setOptionValue("solver", method)
    whole.solve(Deadline(limit_s))


def each_step_by_highs(path: RhsPath) -> float:
    """Seconds for all steps, from a sample of them."""
    steps = np.linspace(0, path.programme.steps - 1, _SAMPLED_STEPS).astype(int)
    parts = [
        replace(
            path,
            programme=path.programme.at(at),
            shift=path.shift[:, at],
            measures=path.measures.at(at),
            probes=path.probes[:0],
        )
        for at in (slice(step, step + 1) for step in steps)
    ]
    with mock.patch.object(by_piece, "_FIRST_POINTS", 1):
        return (
            sum(seconds(by_piece.integrate, part) for part in parts)
            * path.programme.steps
            / len(steps)
        )


def benders(programme: Programme, deadline: Deadline, gap: float = 1e-6) -> None:
    """Each cut comes from a dispatch with fixed sizes, which starts from the one before. The next
    sizes are the nearest to the best so far at which the cuts promise half of the gap."""
    columns, sizes = (
        programme.columns,
        interior.bounded(programme, 10 * typical_amount(programme)).sizes,
    )
    lo, hi, sized, count = sizes.lo[:, 0], sizes.hi[:, 0], columns.size != NONE, len(sizes)
    z = centre = np.minimum(lo + typical_amount(programme), hi)
    slopes, offsets, best, start = [], [], np.inf, None
    while True:
        found, start = solve.solve(programme.with_sizes(z[:, None]), deadline, start)
        assert found, "the plan must shed load rather than fail"
        reduced, value = (
            programme.reduced_cost(found.duals),
            programme.objective(found.x, z[:, None]),
        )
        rent = np.minimum(reduced * columns.lo, reduced * columns.hi)[sized].sum(axis=1)
        slopes.append((sizes.cost[:, 0] + np.bincount(columns.size[sized], rent, count)) / 1e9)
        offsets.append(slopes[-1] @ z - value / 1e9)
        best, centre = min(best, value / 1e9), z if value / 1e9 < best else centre
        cuts, limits = (
            np.c_[slopes, -np.ones(len(slopes))],
            [*zip(lo, hi, strict=True), (None, None)],
        )
        aim = np.r_[np.zeros(count), 1.0]
        bound = optimize.linprog(aim, cuts, offsets, bounds=limits).fun
        if best - bound <= gap * best:
            return
        reach = centre + typical_amount(programme)
        box = np.c_[np.vstack([np.eye(count), -np.eye(count)]), -np.tile(reach, 2)]
        level = np.array(offsets) + (best + bound) / 2
        z = optimize.linprog(
            aim, np.vstack([cuts * (1 - aim), box]), np.r_[level, centre, -centre], bounds=limits
        ).x[:-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    reference = os.environ.get("CYCLEWISE_REFERENCE")
    parser.add_argument("--reference", type=Path, default=reference, required=reference is None)
    folder, rows = parser.parse_args().reference, []

    def programme_of(case: SolveCase) -> Programme:
        found = first_argument(solve, "solve", lambda: optimise(*load(case, folder)))
        return found if len(found.sizes) else fix_by_order_of_cost(found)

    def add(method: str, job: str, ours: float, peer: str, theirs: float) -> None:
        beside = (
            (f"{theirs:.2f}", f"{theirs / ours:.1f}")
            if theirs < np.inf
            else ("stopped", f"over {_LOST:g}")
        )
        rows.append([method, job, f"{ours:.2f}", peer, *beside])

    def beside_the_best(
        method: str, job: str, run: Callable[..., object], programme: Programme
    ) -> float:
        ours, times = seconds(run, programme, Deadline()), {}
        for peer in ("ipx", "hipo", "simplex"):
            times[peer] = seconds(by_highs, programme, peer, min([_LOST * ours, *times.values()]))
        add(method, job, ours, *min(times.items(), key=lambda item: item[1]))
        return ours

    year = programme_of(CASES["uk_2030_cost"])
    by_windows = beside_the_best("windows", "UK 2030", windows.solve, year)
    flows.solve(year, Deadline())
    add(
        "network simplex",
        "UK 2030",
        seconds(flows.solve, year, Deadline()),
        "in windows",
        by_windows,
    )
    beside_the_best(
        "interior point", "UK 2030 under a cap", interior.solve, programme_of(CASES["cap"])
    )
    plan = programme_of(PLANS["model_energy"])
    with_border = beside_the_best("interior point", "planning model-energy", interior.solve, plan)

    network, problem = load(CASES["uk_2030_cost"], folder)
    optimise(network, problem)
    layouts = layouts_of(network, NetworkSettings())
    path = first_argument(
        by_step, "integrate", lambda: find_effects(layouts, problem, "auto", False)
    )
    add(
        "dense simplex",
        "UK 2030's effect",
        seconds(by_step.integrate, path),
        "step by step",
        each_step_by_highs(path),
    )
    add(
        "interior point",
        "planning model-energy",
        with_border,
        "Benders",
        seconds(benders, plan, Deadline(60)),
    )
    print_table(["method", "job", "ours s", "HiGHS at its best", "s", "times faster"], rows)


if __name__ == "__main__":
    environment.prepare()
    main()
