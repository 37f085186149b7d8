"""A study's emptying rules:  level[t] = 0  for each step t after which a store must be empty."""

import numpy as np

from solver.lp.arrays import Bools
from solver.lp.programme import Labels, Programme
from solver.model.labels import are_levels
from solver.model.problem import Problem


def must_be_empty(labels: Labels, steps: int, problem: Problem) -> Bools:
    """Labels by steps: where a variable is a level that a rule holds at zero."""
    empty = np.zeros((len(labels), steps), bool)
    for at in np.flatnonzero(are_levels(labels)):
        empty[at, problem.empty_after.get((labels["component"][at], labels["name"][at]), [])] = True
    return empty


def with_emptying(programme: Programme, problem: Problem) -> Programme:
    """A level that may not be zero gets limits that cross, so that the programme is infeasible."""
    if not problem.empty_after:
        return programme
    columns, steps = programme.columns, programme.steps
    where = np.divmod(np.flatnonzero(must_be_empty(columns.label, steps, problem)), steps)
    lo, hi = np.maximum(columns.lo[where], 0.0), np.minimum(columns.hi[where], 0.0)
    return programme.with_limits(where, lo, hi)
