"""Turns an interior point into a solution that keeps every limit, with a proven gap.

The interior point method finds the sizes and the states, and a bound on the optimum. Windows of the
simplex method then follow those states. This takes the place of a crossover (Megiddo, ORSA Journal
on Computing 3, 1991).

Why not HiGHS alone: its crossover has to factorise a basis of the whole horizon.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from solver.lp import highs, progress
from solver.lp.arrays import Floats, marked, sum_by
from solver.lp.cuts import cut
from solver.lp.highs import Vertex
from solver.lp.presolve import TYPICAL_COST, bound_totals, fix_by_reduced_cost, typical_amount
from solver.lp.programme import NONE, Programme, Solution
from solver.lp.progress import Deadline, MethodError
from solver.lp.windows import window, worth_before

if TYPE_CHECKING:
    from solver.lp.interior.method import InteriorEstimate

# The simplex method copes with fewer rows than this, whatever the states. A running total or a
# size touches every step, and slows it much sooner.
_LARGE_ROWS = 150_000
_LARGE_ROWS_WITH_TOTALS = 10_000
_LARGE_ROWS_WITH_SIZES = 5_000
_LASTING_STEPS = 168
_MAX_BYTES = 4e9
_MAX_ROWS_IN_A_STEP = 3000
# Stands in for an infinite limit, in multiples of the typical amount.
_UNLIMITED = 100.0
# The windows get this much more of each size, as the optimum leaves them no room to err.
_SPARE = 3e-8
_ROWS_PER_WINDOW = 2200
_MOST_WINDOWS_AT_ONCE = 32
# Where a factorisation takes more operations than this, settle for the accepted gap.
_COSTLY_OPERATIONS = 5e8
_ACCEPTED_GAP = 1e-4
_WANTED_GAP = 1e-7
# The interior point's own gaps at which to try. Any looser, and its states are often out of reach.
_LOOSE_GAPS = (1e-4, 1e-5, 1e-6, 1e-7)
_TIGHT_GAPS = (1e-9, 1e-11)


def applies(programme: Programme) -> bool:
    """Whether the interior point method can take a programme of this form and size."""
    linking, terms = len(programme.state), programme.terms
    numbers = linking**2 * programme.steps + len(programme.sizes) * programme.rhs.size
    closing = programme.state[programme.carried.value[:, 0] != 0]
    return bool(
        programme.is_staircase
        and 8 * numbers <= _MAX_BYTES
        and len(programme.rows) <= _MAX_ROWS_IN_A_STEP
        and (terms.row[np.isin(terms.column, closing)] < linking).all()
    )


def suits(programme: Programme) -> bool:
    """Whether it is also quicker than the simplex method."""
    rows = programme.rhs.size
    if len(programme.sizes):
        return rows >= _LARGE_ROWS_WITH_SIZES and applies(programme)
    if programme.rows.is_total.any():
        return rows >= _LARGE_ROWS_WITH_TOTALS and applies(programme)
    return rows >= _LARGE_ROWS and _has_lasting_state(programme) and applies(programme)


def _has_lasting_state(programme: Programme) -> bool:
    """Whether a state that is seldom fixed takes many steps to run down."""
    columns, terms, linking = programme.columns, programme.terms, len(programme.state)
    is_shared = programme.columns_in(~programme.is_linking)
    flows = terms[(terms.row < linking) & is_shared[terms.column]]
    most = np.minimum(columns.hi[flows.column], typical_amount(programme))
    outflow = sum_by(flows.row, np.maximum(-flows.value, 0.0) * most, linking).mean(axis=1)
    states = columns[programme.state]
    is_free = (states.lo == states.hi).sum(axis=1) * _LASTING_STEPS < programme.steps
    lasts = states.hi.max(axis=1) > _LASTING_STEPS * outflow
    return bool((lasts & is_free & ~programme.is_change).any())


def bounded(programme: Programme, most: float) -> Programme:
    """With finite limits. `most` stands in for an infinite one, times the steps for a state."""
    programme = bound_totals(programme, most)
    columns, sizes, linking = programme.columns, programme.sizes, len(programme.state)
    far = np.full((len(columns), 1), most)
    far[programme.state[~programme.is_change]] *= programme.steps
    far[programme.rows.own[:linking][programme.rows.is_total[:linking]]] = np.inf
    far_size = np.full((len(sizes) + 1, 1), most)
    np.maximum.at(far_size, columns.size, far)
    far[columns.size != NONE] = np.inf
    lo, hi = np.clip(-far, columns.lo, columns.hi), np.clip(far, columns.lo, columns.hi)
    sizes = replace(sizes, hi=np.minimum(sizes.hi, sizes.lo + far_size[:-1]))
    return replace(programme.with_columns(lo=lo, hi=hi), sizes=sizes)


def solve(programme: Programme, deadline: Deadline) -> Solution | None:
    """A feasible solution within the accepted gap, or None if the search finds there is none."""
    # Imported late: it needs numba, which takes longer to load than most solves take.
    from solver.lp.interior.method import InteriorPoint

    most = _UNLIMITED * typical_amount(programme)
    programme = bound_totals(programme, most)
    finite = bounded(programme, most)
    is_costly = len(programme.state) ** 3 * programme.steps > _COSTLY_OPERATIONS
    is_loose = is_costly and not len(finite.sizes)
    best, gap = None, np.inf
    with threadpool_limits(1):
        method = InteriorPoint(finite)
        for attempt, target in enumerate(_LOOSE_GAPS if is_loose else _TIGHT_GAPS):
            estimate = method.converge(target, deadline)
            if estimate is None and not attempt:
                return None
            if estimate is None:
                break
            roomy = np.minimum(estimate.z * (1 + _SPARE), programme.sizes.hi)
            vertex = _follow(programme.with_sizes(roomy), estimate, deadline, narrow=not is_loose)
            if vertex is None:
                continue
            z = _least_sizes(programme, vertex.x, roomy)
            if _nears_a_stand_in(vertex.x, z, programme, finite):
                break
            value = programme.objective(vertex.x, z)
            excess = max(value - estimate.bound, 0.0)
            if best is None or excess < best.excess:
                best = Solution(vertex.x, vertex.duals if is_loose else estimate.duals, z, excess)
                gap = excess / max(abs(value), TYPICAL_COST)
            if gap <= (_ACCEPTED_GAP if is_loose else _WANTED_GAP):
                break
    if gap > _ACCEPTED_GAP:
        raise MethodError("the interior point method could not prove an optimum")
    return best


def _least_sizes(programme: Programme, x: Floats, z: Floats) -> Floats:
    """Sizes no larger than x needs. An interior point leaves some room, and much where it is
    free."""
    columns, sizes = programme.columns, programme.sizes
    sized, needed = np.flatnonzero(columns.size != NONE), sizes.lo.copy()
    limit = np.where(x[sized] > 0, columns.hi[sized], columns.lo[sized])
    used = np.divide(x[sized], limit, out=np.zeros_like(limit), where=limit != 0)
    np.maximum.at(needed[:, 0], columns.size[sized], used.max(axis=1, initial=0.0))
    is_held = (sizes.cost[:, 0] < 0) | marked(programme.border.column, len(sizes))
    return np.where(is_held[:, None], z, np.minimum(needed, z))


def _nears_a_stand_in(x: Floats, z: Floats, programme: Programme, finite: Programme) -> bool:
    """The bound holds for the true limits only if no stand-in binds."""
    pairs = (x, programme.columns, finite.columns), (z, programme.sizes, finite.sizes)
    for at, true, ours in pairs:
        is_low = (ours.lo > true.lo) & (at < 0.99 * ours.lo)
        if (is_low | (ours.hi < true.hi) & (at > 0.99 * ours.hi)).any():
            return True
    return False


def _follow(
    programme: Programme, estimate: "InteriorEstimate", deadline: Deadline, narrow: bool
) -> Vertex | None:
    """Solves window after window towards the estimate's states, or returns None if they are out of
    reach. Each looks ahead of what it keeps, so that no kept state is an interior point's blur.

    `narrow` first tries each window without the columns that the estimate has settled. That is
    much faster, but leaves the windows' duals meaningless.
    """
    spans, last = cut(programme, rows=_ROWS_PER_WINDOW), programme.steps
    targets, cyclic = estimate.x[programme.state], programme.carried.value[:, 0] != 0
    if cyclic.any() and len(spans) > 3:
        # A ring must end exactly where it began, and needs some room to get there.
        spans[-3:] = [slice(spans[-3].start, last)]
    # Blurred targets tempt HiGHS to use up its tolerance, so that is as tight as the states allow.
    tolerance = float(np.clip(1e-13 * np.abs(targets).max(initial=0.0), 1e-10, 1e-7))
    reduced = programme.reduced_cost(estimate.duals) if narrow else None
    kept: list[Vertex] = []
    basis, reach = None, 1
    while len(kept) < len(spans):
        progress.report(f"window {len(kept) + 1:,} of {len(spans):,} along the interior point")
        taken = spans[len(kept) : len(kept) + reach]
        start, end = taken[0].start, taken[-1].stop
        stop = min(end + 1 + (end - start) // 4, last)
        before = kept[-1].x[programme.state, -1] if kept else targets[:, -1]
        if stop < last:
            value = worth_before(programme, estimate.duals, stop)
            # It grows, so that a window which starts at its edge can still end within it.
            leeway = np.full(len(before), 100 * estimate.residual + 1e-5 * (1 + len(kept)))
        else:
            value, leeway = np.zeros(len(before)), np.where(cyclic, 0.0, np.inf)
        part = window(programme, slice(start, stop), before, value)
        limits = part.columns[programme.state].at(slice(-1, None))
        ends = targets[:, stop - 1] + np.array([-leeway, leeway])
        part = part.with_limits((programme.state, -1), *np.clip(ends, limits.lo.T, limits.hi.T))
        if basis is not None and basis.shape[1] != part.steps:
            basis = None
        vertex = None
        if reduced is not None:
            smaller = fix_by_reduced_cost(part, estimate.x[:, start:end], reduced[:, start:end])
            vertex = highs.simplex(smaller, deadline, highs.crash(smaller), tolerance=tolerance)
        if vertex is None or not vertex.feasible:
            vertex = highs.simplex(part, deadline, basis, tolerance=tolerance)
        basis = vertex.basis
        if vertex.feasible:
            kept += [vertex.at(slice(span.start - start, span.stop - start)) for span in taken]
            reach = 1
        elif reach >= len(spans) or reach >= _MOST_WINDOWS_AT_ONCE:
            return None
        else:
            del kept[max(len(kept) - reach, 0) :]
            reach = 2 * reach + 1
    return Vertex.join(kept)
