"""A numerical integral for long horizons of linked steps, where the simplex method would crawl.

Method: the interior point method solves the programme at the nodes of a Gauss-Legendre rule (Davis
and Rabinowitz, Methods of Numerical Integration, 1984, chapter 2), and gives the rates at each.

Why not HiGHS alone: it gives rates only from a basis, and so needs a simplex solve at each share.
"""

import numpy as np
from threadpoolctl import threadpool_limits

from solver.lp import progress
from solver.lp.arrays import Floats
from solver.lp.interior import vertex
from solver.lp.paths.path import Integral, Path
from solver.lp.progress import MethodError

_LARGE_ROWS = 100_000
_LARGE_ROWS_WITH_SIZES = 5_000
# Sizes make the rates change more steeply along the path.
_POINTS, _POINTS_WITH_SIZES = 6, 8
_GAP = 1e-7
# In multiples of the path's scale.
_UNLIMITED, _UNLIMITED_WITH_SIZES = 4.0, 100.0


def suits(path: Path) -> bool:
    """Whether it is quicker than following the pieces."""
    programme = path.programme
    large = _LARGE_ROWS_WITH_SIZES if len(programme.sizes) else _LARGE_ROWS
    return programme.rhs.size >= large and vertex.applies(programme)


def integrate(path: Path) -> Integral:
    """Raises MethodError if no optimum is found at some share."""
    from solver.lp.interior.method import InteriorPoint  # Imports numba.

    has_sizes = len(path.programme.sizes) > 0
    most = path.scale * (_UNLIMITED_WITH_SIZES if has_sizes else _UNLIMITED)
    finite = vertex.bounded(path.programme, most)
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS_WITH_SIZES if has_sizes else _POINTS)
    shares = [0.0, *((nodes + 1) / 2), 1.0]

    def solve(position: int, measures: int) -> tuple[Floats, Floats]:
        """The totals, and the first measures' rates by rows by steps."""
        progress.log.info("Following the optimum: solve %d of %d", position + 1, len(shares))
        method = InteriorPoint(finite.with_rhs(path.rhs(shares[position])))
        estimate = method.converge(_GAP, path.deadline)
        if estimate is None:
            raise MethodError(f"no optimum was found at a share of {shares[position]:.0%}")
        if measures:
            method.factorise()
        rates = [method.rates(*path.measure(measure)) for measure in range(measures)]
        return path.totals(estimate.x, estimate.z), np.array(rates)

    with threadpool_limits(1):
        at_zero, _ = solve(0, 0)
        rates = sum(
            weight / 2 * solve(position, path.integrated)[1][:, path.shifted]
            for position, weight in enumerate(weights, 1)
        )
        at_one, marginal = solve(len(shares) - 1, path.probed)
    totals, marginal = np.array([at_zero, at_one]), path.along_probes(marginal)
    return Integral(np.transpose(rates), totals, marginal, len(nodes), is_complete=False)
