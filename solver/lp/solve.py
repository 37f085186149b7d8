"""Chooses the method that suits a programme."""

import numpy as np

from solver.lp import highs, presolve, windows
from solver.lp.cuts import BaseOptimum
from solver.lp.interior import vertex as interior
from solver.lp.programme import Programme, Solution
from solver.lp.progress import Deadline


def solve(
    programme: Programme, deadline: Deadline, start: BaseOptimum | None = None
) -> tuple[Solution | None, BaseOptimum | None]:
    """The optimum of a staircase, or None if it is infeasible. And a `start` for like programmes,
    if the method leaves one. A start changes the time, and which of several optima is found."""
    if (programme.columns.lo > programme.columns.hi + 1e-7).any():
        return None, None
    if not len(programme.sizes):
        programme = presolve.fix_by_order_of_cost(programme)
    if interior.suits(programme):
        return interior.solve(programme, deadline), None
    if len(programme.sizes):
        return highs.Whole(programme).solve(deadline), None
    if start is not None:
        # Its kernel has to be compiled and loaded, which pays only in a series of solves.
        from solver.lp.flows import method as flows

        start = start if start.fits(programme) else None
        if found := flows.solve(programme, deadline, start.fill if start else None):
            return found, None
    if programme.rows.is_total.any():
        # No seam holds where a running total passes through it.
        vertex = highs.simplex(programme, deadline, start.basis if start else None)
    else:
        vertex = windows.solve(programme, deadline, start)
    if not vertex.feasible:
        return None, None
    return Solution(vertex.x, vertex.duals, np.zeros((0, 1))), BaseOptimum.of(programme, vertex)
