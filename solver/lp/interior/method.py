"""A primal-dual interior point method for a staircase with a border of sizes.

Problem: a staircase whose steps are tied together over the whole horizon, by states that seldom
reach a limit, by running totals or by sizes. Every limit must be finite.

Method: Mehrotra's predictor and corrector (SIAM Journal on Optimization 2, 1992), with Gondzio's
further correctors (Computational Optimization and Applications 6, 1996) and a small proximal term.
Limits in multiples of a size add no rows: they are eliminated with their column, as variable upper
bounds. The bound on the optimum is Lagrange's, which holds for any duals.

Why not HiGHS alone: its simplex method crawls over such a horizon. Its interior point methods must
find an order for a general sparse matrix, in which each size is a dense column. Here the order of
the steps is known, so an iteration's cost is linear in their number.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from solver.lp import progress
from solver.lp.arrays import Floats, sum_by
from solver.lp.interior import newton
from solver.lp.interior.normal_equations import NormalEquations
from solver.lp.presolve import TYPICAL_COST, typical_amount
from solver.lp.programme import NONE, Programme
from solver.lp.progress import Deadline

_MAX_ITERATIONS = 300
# Of the way to the nearest limit. A size moves thousands of limits at once, and needs more room.
_STEP_FRACTION, _STEP_FRACTION_WITH_SIZES = 0.99, 0.9
_NEAR_ROUNDING = 1e-6
# Caps the weight of a column far from its bounds, which would drown its neighbours in rounding. It
# is the error in cost that a move across a column's whole range, in every step, may bring.
# A size for a state can cost so little that the usual term would decide it.
_PROXIMAL, _PROXIMAL_WITH_SIZES = 3e-3 * TYPICAL_COST, 3e-5 * TYPICAL_COST
# A sudden fall of that term leaves the point far off centre, and its equations inaccurate.
_EASING = 2.0
# The most correctors, and the step that needs none. A wide border makes a factorisation dear, so
# that more of them pay.
_CORRECTING, _CORRECTING_WIDE = (2, 0.7), (6, 0.85)
_WIDE_BORDER = 200
# How much longer a step each corrector tries for.
_FURTHER = 0.25
# The room given to a size that has none, as the method needs an interior.
_NARROWEST = 1e-9
# Sizes start at this many typical amounts, and those of states at this many for each step. The
# method is much quicker to shrink a size than to grow it.
_FIRST_SIZE, _FIRST_SIZE_OF_STATE = 3.0, 0.1
_REFINEMENTS = 2


@dataclass(frozen=True)
class InteriorEstimate:
    """A nearly optimal point, shaped like a Solution, and a bound that no feasible point beats."""

    x: Floats
    duals: Floats
    z: Floats
    bound: float
    # The most by which it misses a row.
    residual: float


class InteriorPoint:
    """Holds the programme in the form that `newton` describes. Fixed columns are left out."""

    def __init__(self, programme: Programme) -> None:
        self._programme = programme
        columns, sizes = programme.columns, programme.sizes
        self._free = np.ascontiguousarray((columns.lo < columns.hi).T)
        least = programme.with_sizes(sizes.lo)
        self._rhs = (least.rhs - least.activity(least.columns.lo)).T.ravel()
        self._offset = programme.objective(least.columns.lo, sizes.lo)
        self._matrix = matrix = self._matrix_with_sizes()
        cost = self._by_column(columns.cost, sizes.cost)
        self._room = np.maximum(sizes.hi - sizes.lo, _NARROWEST)[:, 0]

        # The start is midway between the limits, with multipliers that meet the dual constraints.
        lasts = np.isin(np.arange(len(sizes)), columns.size[programme.state[~programme.is_change]])
        first = _FIRST_SIZE + lasts * _FIRST_SIZE_OF_STATE * programme.steps
        z = np.minimum(self._room / 2, typical_amount(programme) * first)
        start = programme.with_sizes(sizes.lo + z[:, None]).columns
        half = (start.hi - start.lo).T[self._free] / 2
        above, below = np.r_[half, z], np.r_[half, self._room - z]
        product = 30 * np.abs(cost[: len(half)]).mean() * np.median(half) + 1e-6
        product += 30 * np.abs(cost[len(half) :]) @ z / len(half)
        lower = np.maximum(cost, 0.0) + product / above
        upper = np.maximum(-cost, 0.0) + product / below
        size, slope = np.zeros(0, np.int32), np.zeros(0)
        if len(sizes):
            of_columns = np.broadcast_to(columns.size, self._free.shape)[self._free]
            size = np.r_[of_columns, np.arange(len(z))].astype(np.int32)
            slope = np.r_[(columns.hi - columns.lo).T[self._free], 0 * z]
        entries = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data
        state = [cost, above, below, lower, upper, *np.empty((2, len(cost)))]
        self._point = newton.Point._make([*entries, *state, size, slope, 0 * slope])
        widest = programme.with_sizes(sizes.hi).columns
        spans = np.r_[(widest.hi - widest.lo).T[self._free], self._room]
        self._dearest = self._offset + spans @ np.maximum(cost, 0.0)
        self._cheapest = self._offset + spans @ np.minimum(cost, 0.0)
        self._size_cost = np.maximum(cost[len(half) :], _NARROWEST)

        self._equations = NormalEquations(programme)
        self._duals = np.zeros(len(self._rhs))
        self._direction, self._spare = (
            newton.Direction(*map(np.zeros, [len(cost)] * 3 + [len(z)])) for _ in range(2)
        )
        self._theta = np.zeros(self._free.shape)
        self._proximal = (_PROXIMAL_WITH_SIZES if len(z) else _PROXIMAL) / programme.steps
        self._eased_at, self._bound, self._iterations = np.inf, -np.inf, 0

    def _by_column(self, of_columns: Floats, of_sizes: Floats) -> Floats:
        """A linear function of x and z in the method's variables: a size raises lower limits
        too."""
        columns = self._programme.columns
        sized = columns.size != NONE
        raised = (of_columns[sized] * columns.lo[sized]).sum(axis=1)
        of_sizes = of_sizes[:, 0] + np.bincount(columns.size[sized], raised, len(of_sizes))
        return np.r_[of_columns.T[self._free], of_sizes]

    def _matrix_with_sizes(self) -> sparse.csc_array:
        programme, columns = self._programme, self._programme.columns
        matrix = programme.matrix(self._free.T)
        if not len(programme.sizes):
            return matrix
        raised = (columns.size != NONE)[:, None] & (columns.lo != 0)
        size = np.broadcast_to(columns.size, self._free.shape)[raised.T]
        of_sizes = sum_by(size, sparse.diags_array(columns.lo.T[raised.T]), len(programme.sizes))
        border = programme.border_matrix() + programme.matrix(raised) @ of_sizes.T
        return sparse.hstack([matrix, border], "csc")

    def converge(self, gap: float, deadline: Deadline) -> InteriorEstimate | None:
        """Goes on to about this relative gap. None if it cannot, as when infeasible."""
        previous, sizes = np.inf, len(self._room)
        while self._iterations < _MAX_ITERATIONS:
            deadline.seconds_left()
            sums = newton.Sums(self._rhs.copy(), np.zeros(len(self._rhs)), *np.zeros((3, sizes)))
            value, least, products = newton.measure(self._point, self._duals, self._proximal, sums)
            value, self._stiffness = value + self._offset, sums.stiffness
            z = self._point.above[len(self._point.above) - sizes :]
            # No better plan has so much of a size that it alone would cost more than this one.
            room = np.fmin(self._room, 2 * abs(value - self._cheapest) / self._size_cost)
            least += float(np.minimum(sums.net_cost, 0.0) @ room - sums.net_cost @ z)
            bound = self._offset + self._rhs @ self._duals + least
            if not bound <= self._dearest + TYPICAL_COST:
                return None
            self._bound = max(self._bound, float(bound))
            lag = float(abs(value - bound))
            if lag > 3 * products and products < min(1e-5 * abs(value), self._eased_at / 2):
                # The proximal term is holding back columns whose costs differ by less than it.
                # Easing it again before the method has gained from that would only cost accuracy.
                self._proximal, self._eased_at = self._proximal / _EASING, products
            apart = max(products, min(lag, abs(value - self._bound)))
            apart /= max(abs(value), TYPICAL_COST)
            if _NEAR_ROUNDING > apart > 0.9 * previous:
                # Rounding error has stalled the method, so settle for less.
                gap *= 4
            previous = apart
            if apart <= gap:
                return self._estimate(float(np.abs(sums.residual).max()))
            self._iterations += 1
            stage = f"interior point iteration {self._iterations}"
            progress.report(f"{stage}, gap {apart:.1e} of {gap:.0e}")
            try:
                self.factorise()
            except linalg.LinAlgError:
                return None
            self._advance(sums.residual, sums.residual + sums.of_rows, sums.of_sizes, products)
        return None

    def factorise(self) -> None:
        """Makes the normal equations those of the current point."""
        self._theta[self._free] = self._point.theta[: len(self._point.theta) - len(self._room)]
        self._equations.factorise(self._theta, self._point, self._stiffness)

    def rates(self, of_columns: Floats, of_sizes: Floats) -> Floats:
        """Rows by steps: how a linear function e of the optimum changes with each right-hand side.

        e is given as columns by steps and sizes by 1. After `factorise`, the rates solve
        (A theta A') rate = A theta e, which tends to basis' rate = e[basic] near a vertex.
        """
        point, e = self._point, self._by_column(of_columns, of_sizes)
        followed = point.follow * e[: len(point.size)]
        by_size = np.bincount(point.size + 1, followed, len(self._room) + 1)[1:].astype(float)
        rates, _ = self._equations.solve(self._matrix @ (point.theta * e), by_size)
        return rates.reshape(len(self._free), -1).T

    def _estimate(self, residual: float) -> InteriorEstimate:
        programme, above = self._programme, np.zeros(self._free.shape)
        above[self._free], z = np.split(self._point.above, [self._free.sum()])
        z = np.minimum(programme.sizes.lo + z[:, None], programme.sizes.hi)
        x = programme.with_sizes(z).columns.lo + above.T
        return InteriorEstimate(x, self._duals.reshape(len(above), -1).T, z, self._bound, residual)

    def _advance(
        self, residual: Floats, of_rows: Floats, of_sizes: Floats, products: float
    ) -> None:
        """Predicts how far a pure Newton step would get, and aims the real step accordingly.
        While that step is short, corrects for the columns that block it."""
        *_, change = self._solve_direction(of_rows, of_sizes)
        target = (1 + change / products) ** 3 * products / (2 * len(self._point.cost))
        dy, primal, dual = self._corrected(of_rows, of_sizes, target, 0.0, 0.0)
        correctors, long_step = _CORRECTING_WIDE if len(of_sizes) > _WIDE_BORDER else _CORRECTING
        for _ in range(correctors):
            if min(primal, dual) > long_step:
                break
            aims = (min(step + _FURTHER, 1.0) for step in (primal, dual))
            trial = self._corrected(of_rows, of_sizes, target, *aims)
            if trial[1] + trial[2] < primal + dual + 0.01:
                self._direction, self._spare = self._spare, self._direction
                break
            dy, primal, dual = trial
        for _ in range(_REFINEMENTS if len(self._room) else 0):
            # M alone is nearly singular where sizes bind, so the equations lose some digits.
            missed = residual - self._matrix @ self._direction.dx
            if abs(missed).max() <= max(0.1 * abs(residual).max(), _NARROWEST):
                break
            more, dz = self._equations.solve(missed, 0 * of_sizes)
            self._direction.dz[:] += dz
            primal, dual, _ = newton.complete(self._point, self._direction, dy := dy + more)
        fraction = _STEP_FRACTION_WITH_SIZES if len(self._room) else _STEP_FRACTION
        newton.advance(self._point, self._direction, fraction * primal, fraction * dual)
        self._duals = self._duals + fraction * dual * dy

    def _corrected(
        self, of_rows: Floats, of_sizes: Floats, target: float, primal: float, dual: float
    ) -> tuple[Floats, float, float]:
        """Replaces the direction, and keeps the old one as the spare. Returns dy and the steps."""
        sides = of_rows.copy(), of_sizes.copy()
        newton.correct(self._point, self._direction, self._spare, target, primal, dual, *sides)
        self._direction, self._spare = self._spare, self._direction
        return self._solve_direction(*sides)[:3]

    def _solve_direction(
        self, of_rows: Floats, of_sizes: Floats
    ) -> tuple[Floats, float, float, float]:
        dy, self._direction.dz[:] = self._equations.solve(of_rows, of_sizes)
        return dy, *newton.complete(self._point, self._direction, dy)
