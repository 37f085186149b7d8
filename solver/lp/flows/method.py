"""Solves a programme whole where it is a flow through a network with gains.

Problem: a programme without sizes in which every column meets at most two rows.

Method: the primal simplex method on a basis that is a forest (Ahuja, Magnanti and Orlin, Network
Flows, 1993, chapter 15). It starts from one artificial column for each row's imbalance. Its result
counts only if its duals prove it optimal.

Why not HiGHS alone: it factorises its bases. This method walks trees, and a pivot touches only the
few steps whose duals it changes.
"""

import numpy as np
from scipy import sparse

from solver.lp.arrays import Floats, marked
from solver.lp.flows import pivots
from solver.lp.flows.pivots import NO_ROW, Arcs, Forest, Walk
from solver.lp.programme import Programme, Solution
from solver.lp.progress import Deadline

# HiGHS solves a smaller programme in no time.
_FEWEST_ROWS = 10_000
# A state that is seldom at a limit makes every pivot long. Beyond this, HiGHS is the quicker.
_MOST_WORK_PER_ROW = 400
# The price of an imbalance, in multiples of the highest cost.
_IMBALANCE_PRICE = 64
_TOLERANCE = 5e-7


def solve(programme: Programme, deadline: Deadline, fill: Floats | None = None) -> Solution | None:
    """None where this method does not apply, or proves no optimum. The states start at `fill`."""
    columns, rows = programme.columns, programme.rhs.size
    entries = np.bincount(np.r_[programme.terms.column, programme.state])
    if rows < _FEWEST_ROWS or entries.max() > 2:
        return None
    chosen = columns.lo != columns.hi
    matrix = programme.matrix(chosen)
    if not np.diff(matrix.indptr).all():
        return None
    lo, hi, cost = (each.T[chosen.T] for each in (columns.lo, columns.hi, columns.cost))
    x = np.clip(0.0, columns.lo, columns.hi)
    if fill is not None and np.isfinite(room := (columns.hi - columns.lo)[programme.state]).all():
        x[programme.state] = columns.lo[programme.state] + fill.clip(0, 1) * room
    imbalance = (programme.rhs - programme.activity(x)).T.ravel()
    arcs, forest = _first_basis(matrix, lo, hi, cost, imbalance)
    flow = np.r_[x.T[chosen.T], np.abs(imbalance)]
    # With the states held still first, far fewer pivots span several steps.
    linking = arcs.first % len(programme.rhs) < len(programme.state)
    if fill is not None:
        is_state = np.broadcast_to(marked(programme.state, len(columns)), chosen.T.shape)
        linking[:-rows] = is_state[chosen.T]
    linking[-rows:] = False
    held = arcs._replace(lo=np.where(linking, flow, arcs.lo), hi=np.where(linking, flow, arcs.hi))
    if not all(_improve(stage, forest, flow, deadline) for stage in (held, arcs)):
        return None
    x.T[chosen.T] = np.clip(flow[:-rows], lo, hi)
    duals = forest.dual[:-1]
    balanced = (np.abs(programme.rhs - programme.activity(x)) <= _TOLERANCE).all()
    # An imbalance of zero that is still in the basis would set its price.
    priced_in = arcs.cost[forest.column[forest.column >= len(lo)]].any()
    reduced_cost, chosen_x = cost - duals @ matrix, x.T[chosen.T]
    would_rise = ~(reduced_cost >= -_TOLERANCE) & (chosen_x < hi)
    would_fall = ~(reduced_cost <= _TOLERANCE) & (chosen_x > lo)
    if not balanced or priced_in or (would_rise | would_fall).any():
        return None
    return Solution(x, duals.reshape(programme.steps, -1).T, programme.sizes.lo)


def _first_basis(
    matrix: sparse.csc_array, lo: Floats, hi: Floats, cost: Floats, imbalance: Floats
) -> tuple[Arcs, Forest]:
    """Adds a column for each row's imbalance. Those are the first basis, and never enter again."""
    rows, columns = matrix.shape
    first, last, by_row = matrix.indptr[:-1], matrix.indptr[1:] - 1, matrix.tocsr()
    row, none, zero = np.arange(rows), np.full(rows, NO_ROW), np.zeros(rows)
    sign = np.where(imbalance < 0, -1.0, 1.0)
    price = _IMBALANCE_PRICE * np.abs(cost).max(initial=1.0) * (imbalance != 0)
    arcs = Arcs(
        first=np.r_[matrix.indices[first], row],
        second=np.r_[np.where(last > first, matrix.indices[last], NO_ROW), none],
        first_gain=np.r_[matrix.data[first], sign],
        second_gain=np.r_[matrix.data[last] * (last > first), zero],
        lo=np.r_[lo, zero],
        hi=np.r_[hi, np.where(imbalance != 0, np.inf, 0.0)],
        cost=np.r_[cost, price],
        starts=by_row.indptr.astype(np.int64),
        at_row=by_row.indices.astype(np.int64),
    )
    return arcs, Forest(columns + row, none, sign, zero, np.r_[sign * price, 0.0])


def _improve(arcs: Arcs, forest: Forest, flow: Floats, deadline: Deadline) -> bool:
    """Pivots until no column lowers the cost. False if that takes too much work."""
    rows = len(forest.column)
    one, other = (Walk(np.zeros(rows, int), np.zeros(rows), np.zeros(rows, int)) for _ in range(2))
    unpriced, work_left = np.ones(rows, bool), _MOST_WORK_PER_ROW * rows
    while unpriced.any() and work_left >= 0:
        deadline.seconds_left()
        work_left -= pivots.sweep(arcs, forest, flow, unpriced, one, other, work_left)
    return not unpriced.any()
