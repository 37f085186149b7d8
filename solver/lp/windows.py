"""Solves a staircase programme exactly, a few steps at a time.

Problem: a staircase without sizes or running totals, whose states often stand at a limit.

Method: each window starts with its states as near to zero as they may be, and is paid for what it
leaves behind at the value that the next window puts on it. Where the two sides of a seam meet the
optimality conditions of the whole, they are optimal together. The steps around any other seam are
solved again, from their basis, in a window that grows until both of its own seams hold. It is a
backward pass of nested decomposition (Ho and Manne, Mathematical Programming 6, 1974), with this
repair in place of cuts.

Why not HiGHS alone: it solves every window, but over the whole horizon each of its iterations costs
time in proportion to the number of steps, and so does their number.
"""

from dataclasses import replace

import numpy as np

from solver.lp import highs, progress
from solver.lp.arrays import Floats, Ints
from solver.lp.cuts import BaseOptimum, cut, falls_apart, spare_basics
from solver.lp.highs import Statuses, Vertex
from solver.lp.programme import Programme
from solver.lp.progress import Deadline

# After solving this many horizons' worth of steps again, solve the whole at once.
_PATIENCE = 3
# Up to this many rows, one solve of the whole is cheap enough to be the first resort.
_ROWS_AT_ONCE = 500_000
_PRIMAL_TOLERANCE = 1e-7
_DUAL_TOLERANCE = 2e-7


def solve(programme: Programme, deadline: Deadline, start: BaseOptimum | None = None) -> Vertex:
    """The optimum, or a vertex marked infeasible. `start` is the optimum of a like programme."""
    spans = cut(programme, start)
    if len(spans) == 1:
        return highs.simplex(programme, deadline, start.basis if start else None)
    solved = _SolvedWindows(programme, deadline)
    solved.sweep(spans, start)
    if solved.mend(spans, cold=start is None):
        return Vertex(solved.x, solved.duals, solved.basis, feasible=True)
    progress.report(f"solving all {programme.steps:,} steps at once, from the windows' bases")
    return highs.simplex(programme, deadline, solved.basis, near=True)


def window(programme: Programme, steps: Ints | slice, before: Floats, worth: Floats) -> Programme:
    """Consecutive steps on their own. Both arrays are by state: its value `before` the first step,
    and what one unit of it is `worth` to the objective after the last."""
    part = programme.at(steps)
    cost, rhs, carry = (np.array(a) for a in (part.columns.cost, part.rhs, part.carried.value))
    cost[part.state, -1] -= worth
    rhs[: len(carry), 0] -= carry[:, 0] * before
    carry[:, 0] = 0.0
    part = part.with_rhs(rhs).with_columns(cost=cost)
    return replace(part, carried=replace(part.carried, value=carry))


def worth_before(programme: Programme, duals: Floats, step: int) -> Floats:
    """By state: what one more unit is worth as it enters this step. `duals` is rows by steps."""
    return programme.carried.value[:, step] * duals[: len(programme.state), step]


class _SolvedWindows:
    """A value and a basis for every step, optimal within each window that was solved."""

    def __init__(self, programme: Programme, deadline: Deadline) -> None:
        self._programme, self._deadline = programme, deadline
        self.x = np.zeros(programme.columns.lo.shape)
        self.duals = np.zeros(programme.rhs.shape)
        self.basis: Statuses = np.zeros((len(self.x) + len(self.duals), programme.steps), np.int8)
        self._feasible = np.zeros(programme.steps, bool)
        self._spare_basics = np.zeros(programme.steps, np.int64)
        self._changes = programme.rows.own[: len(programme.state)][programme.is_change]
        self._steps_left = _PATIENCE * programme.steps

    def sweep(self, spans: list[slice], start: BaseOptimum | None) -> None:
        """Solves each window, from last to first. Without a `start`, each lends its basis on."""
        programme, basis = self._programme, None
        states = programme.columns[programme.state]
        for done, steps in enumerate(reversed(spans)):
            progress.report(f"window {done + 1:,} of {len(spans):,}")
            lo, hi = states.lo[:, steps.start - 1], states.hi[:, steps.start - 1]
            before = np.clip(0.0, lo, hi)
            if start is not None:
                suggested = lo + start.fill[:, steps.start - 1] * (hi - lo)
                before = np.where(np.isfinite(hi - lo), suggested, before)
            part = window(programme, steps, before, self._value_before(steps.stop))
            if steps.start and self._changes.size:
                # What they change from is not known yet.
                part = part.with_limits((self._changes, 0), -np.inf, np.inf)
            if start is not None:
                basis = start.basis[:, steps]
            elif basis is not None and basis.shape[1] != part.steps:
                basis = None
            vertex = highs.simplex(part, self._deadline, basis, near=start is not None)
            self._put(steps, vertex)
            basis = vertex.basis

    def mend(self, spans: list[slice], cold: bool) -> bool:
        """Makes every seam hold. False if the whole had better be solved at once."""
        programme = self._programme
        if cold and programme.rhs.size <= _ROWS_AT_ONCE:
            stored = programme.state[~programme.is_change]
            left = self.x[np.ix_(stored, [span.stop - 1 for span in spans])] > _PRIMAL_TOLERANCE
            # A state that is seldom zero links the windows over long stretches.
            if left.any(axis=0).mean() > 0.5:
                return False
        for done, span in enumerate(spans):
            progress.report(f"joining window {done + 1:,} of {len(spans):,} to the one before")
            if not self._mend_seam(span.start, reach=1 + (span.stop - span.start) // 8):
                return False
        return True

    def _mend_seam(self, seam: int, reach: int) -> bool:
        if self._holds(seam):
            return True
        programme, edges = self._programme, self._edges()
        first, stop, early, late = seam, seam, True, True
        while True:
            if early:
                first = edges[np.searchsorted(edges, first - reach, side="right") - 1]
            if late:
                stop = edges[np.searchsorted(edges, stop + reach)]
            self._steps_left -= stop - first
            if stop - first > programme.steps // 2 or self._steps_left < 0:
                return False
            steps = np.arange(first, stop) % programme.steps
            old = Vertex(self.x[:, steps], self.duals[:, steps], self.basis[:, steps], True)
            was_feasible = self._feasible[steps]
            before = self.x[programme.state, steps[0] - 1]
            part = window(programme, steps, before, self._value_before(stop))
            self._put(steps, highs.simplex(part, self._deadline, old.basis, near=True))
            early, late = not self._holds(first), not self._holds(stop)
            if not (early or late):
                return True
            # The old basis agrees with its neighbours' duals, which suits the dual simplex method.
            self._put(steps, old)
            self._feasible[steps] = was_feasible
            reach = stop - first

    def _edges(self) -> Ints:
        """Where a window may start, over several laps, as the steps may close a ring."""
        edges = 1 + np.flatnonzero(falls_apart(self._spare_basics))
        return (edges + self._programme.steps * np.arange(-2, 3)[:, None]).ravel()

    def _put(self, steps: Ints | slice, vertex: Vertex) -> None:
        self.x[:, steps], self.duals[:, steps] = vertex.x, vertex.duals
        self.basis[:, steps], self._feasible[steps] = vertex.basis, vertex.feasible
        self._spare_basics[steps] = spare_basics(self._programme, vertex.basis)

    def _value_before(self, step: int) -> Floats:
        step %= self._programme.steps
        return worth_before(self._programme, self.duals, step) * self._feasible[step]

    def _holds(self, step: int) -> bool:
        """Whether this step's linking rows are met, and the states before it are at their best."""
        programme, step = self._programme, step % self._programme.steps
        if not (self._feasible[step - 1] and self._feasible[step]):
            return False
        terms, state, changes = programme.terms, programme.state, self._changes
        row, column = terms.row, terms.column
        before, limits = self.x[state, step - 1], programme.columns
        within = np.bincount(row, terms.value[:, step] * self.x[column, step], len(self.duals))
        missed = (within - programme.rhs[:, step])[: len(state)]
        missed += programme.carried.value[:, step] * before
        change = self.x[changes, step]
        too_steep = change - np.clip(change, limits.lo[changes, step], limits.hi[changes, step])
        earned = np.bincount(column, terms.value[:, step - 1] * self.duals[row, step - 1])
        reduced_cost = limits.cost[state, step - 1] - earned[state] - self._value_before(step)
        can_rise = before < limits.hi[state, step - 1] - _PRIMAL_TOLERANCE
        can_fall = before > limits.lo[state, step - 1] + _PRIMAL_TOLERANCE
        return not (
            (np.abs(np.r_[missed, too_steep]) > _PRIMAL_TOLERANCE).any()
            or (can_rise & (reduced_cost < -_DUAL_TOLERANCE)).any()
            or (can_fall & (reduced_cost > _DUAL_TOLERANCE)).any()
        )
