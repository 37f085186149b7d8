"""The dual simplex method for the small programme of one step, with a dense inverse of its basis.

Every column has finite limits, which makes any basis dual feasible once the other columns stand at
the right ones. Each row has a column of its own, fixed at zero, and those are the first basis.
"""

from typing import NamedTuple

import numpy as np

from solver.lp.arrays import Floats, Ints
from solver.lp.compiling import bare_helper

_SMALLEST_PIVOT = 1e-8
_ROUNDING = 1e-13
# Reduced costs within this share of the largest price are equal.
_TIE = 1e-14
_PIVOTS_BETWEEN_INVERSIONS = 200


class Step(NamedTuple):
    """The step at hand. The last columns are the rows' own."""

    start: Ints  # A, by columns
    row: Ints
    measure_start: Ints  # the measures, likewise
    measure: Ints
    shifted: Ints  # the rows whose right-hand side moves
    varying: Ints  # the positions in `numbers` that differ between steps, in order
    by_step: Floats  # steps by those positions
    tolerance: float  # how far x may overstep a limit
    # All that follows are views of `numbers`.
    numbers: Floats
    value: Floats
    measure_value: Floats
    lower: Floats
    upper: Floats
    objective: Floats
    rhs: Floats
    shift: Floats


class DenseBasis(NamedTuple):
    column: Ints  # by row
    place: Ints  # by column; -1 unless basic
    inverse: Floats
    x: Floats
    reduced_cost: Floats
    tie: Floats  # one number
    pivots: Ints  # one number: since the inverse was made anew
    # Scratch, by row and by column.
    direction: Floats
    entering: Floats
    nonzero: Ints
    wanted: Ints
    tableau_row: Floats


def empty_basis(rows: int, columns: int) -> DenseBasis:
    """The rows' own columns, which are the last of so many `columns`."""
    own = np.arange(columns - rows, columns)
    place = np.r_[np.full(columns - rows, -1), np.arange(rows)]
    x, reduced_cost, tableau_row = np.zeros((3, columns))
    direction, entering = np.zeros((2, rows))
    pivots, (nonzero, wanted) = np.zeros(1, np.int64), np.zeros((2, rows), np.int64)
    state = own, place, np.eye(rows), x, reduced_cost, np.zeros(1), pivots
    return DenseBasis(*state, direction, entering, nonzero, wanted, tableau_row)


@bare_helper
def load_step(step: Step, basis: DenseBasis, t: int) -> None:
    """Makes step t the one at hand, and the basis dual feasible for it."""
    is_stale = basis.pivots[0] > _PIVOTS_BETWEEN_INVERSIONS + len(basis.column)
    column = 0
    for k in range(len(step.varying)):
        position, number = step.varying[k], step.by_step[t, k]
        if position < len(step.value) and step.numbers[position] != number:
            while step.start[column + 1] <= position:
                column += 1
            is_stale |= basis.place[column] >= 0
        step.numbers[position] = number
    if is_stale:
        _invert_afresh(step, basis)
    _set_reduced_costs(step, basis)


@bare_helper
def _invert_afresh(step: Step, basis: DenseBasis) -> None:
    """Pivots the basic columns into an identity matrix. One that has become dependent drops out."""
    rows = len(basis.column)
    first_own = len(basis.place) - rows
    wanted = basis.wanted
    for i in range(rows):
        for r in range(rows):
            basis.inverse[i, r] = 1.0 if i == r else 0.0
        wanted[i] = basis.column[i]
        basis.place[wanted[i]] = -1
    for i in range(rows):
        basis.column[i], basis.place[first_own + i] = first_own + i, i
    for j in wanted:
        if j >= first_own:
            continue
        _solve_column(step, basis, j)
        best, largest = -1, _SMALLEST_PIVOT
        for i in range(rows):
            if basis.column[i] >= first_own and abs(basis.entering[i]) > largest:
                best, largest = i, abs(basis.entering[i])
        if best >= 0:
            _update_inverse(basis, best, j)
    basis.pivots[0] = 0


@bare_helper
def _set_reduced_costs(step: Step, basis: DenseBasis) -> None:
    """reduced cost = objective - A' y, with y' = objective[basic] @ inverse"""
    y, largest = basis.direction, 0.0
    for r in range(len(y)):
        y[r] = 0.0
    for i in range(len(y)):
        coefficient = step.objective[basis.column[i]]
        if coefficient != 0:
            largest = max(largest, abs(coefficient))
            for r in range(len(y)):
                y[r] += coefficient * basis.inverse[i, r]
    basis.tie[0] = _TIE * largest
    for j in range(len(basis.place)):
        if basis.place[j] < 0:
            reduced = step.objective[j]
            for k in range(step.start[j], step.start[j + 1]):
                reduced -= step.value[k] * y[step.row[k]]
            basis.reduced_cost[j] = reduced
            middle = (step.lower[j] + step.upper[j]) / 2
            at_upper = basis.x[j] > middle if abs(reduced) <= basis.tie[0] else reduced < 0
            basis.x[j] = step.upper[j] if at_upper else step.lower[j]


@bare_helper
def set_values(step: Step, basis: DenseBasis, share: float) -> None:
    """x[basic] = inverse @ (rhs - share * shift - A[others] @ x[others])"""
    left = basis.direction
    for r in range(len(left)):
        left[r] = step.rhs[r]
    for k in range(len(step.shift)):
        left[step.shifted[k]] -= share * step.shift[k]
    for j in range(len(basis.place)):
        if basis.place[j] < 0 and basis.x[j] != 0:
            for k in range(step.start[j], step.start[j + 1]):
                left[step.row[k]] -= step.value[k] * basis.x[j]
    for i in range(len(left)):
        value = 0.0
        for r in range(len(left)):
            value += basis.inverse[i, r] * left[r]
        basis.x[basis.column[i]] = value


@bare_helper
def restore_feasibility(step: Step, basis: DenseBasis) -> bool:
    """Pivots out the basic column furthest beyond a limit, until none is. False if it cannot."""
    for _ in range(most_pivots(basis)):
        worst, excess, too_high = -1, step.tolerance, False
        for i in range(len(basis.column)):
            j = basis.column[i]
            over, under = basis.x[j] - step.upper[j], step.lower[j] - basis.x[j]
            if max(over, under) > excess:
                worst, excess, too_high = i, max(over, under), over > under
        if worst < 0:
            return True
        if not pivot(step, basis, worst, too_high):
            return False
    return False


@bare_helper
def most_pivots(basis: DenseBasis) -> int:
    """More than this many in a row would be cycling."""
    return 1000 + 50 * len(basis.place)


@bare_helper
def pivot(step: Step, basis: DenseBasis, leaving: int, to_upper: bool) -> bool:
    """Puts the basic column of row `leaving` at a limit, and brings in the cheapest column that
    can take over: the least |reduced cost / alpha|, with alpha = inverse[leaving] @ A. False if
    there is none."""
    sign = 1.0 if to_upper else -1.0
    alpha, reduced = basis.tableau_row, basis.reduced_cost
    # Harris's ratio test: of the columns that are cheapest within rounding, the largest pivot.
    most = np.inf
    for j in range(len(alpha)):
        alpha[j] = 0.0
        if basis.place[j] < 0 and step.lower[j] < step.upper[j]:
            for k in range(step.start[j], step.start[j + 1]):
                alpha[j] += step.value[k] * basis.inverse[leaving, step.row[k]]
            way = 1.0 if basis.x[j] == step.lower[j] else -1.0
            if way * sign * alpha[j] > _SMALLEST_PIVOT:
                most = min(most, (max(way * reduced[j], 0.0) + basis.tie[0]) / abs(alpha[j]))
    entering, largest = -1, _SMALLEST_PIVOT
    for j in range(len(alpha)):
        if abs(alpha[j]) > largest:
            way = 1.0 if basis.x[j] == step.lower[j] else -1.0
            if way * sign * alpha[j] > 0 and way * reduced[j] / abs(alpha[j]) <= most:
                entering, largest = j, abs(alpha[j])
    if entering < 0:
        return False

    left = basis.column[leaving]
    bound = step.upper[left] if to_upper else step.lower[left]
    dual_step = reduced[entering] / alpha[entering]
    primal_step = (basis.x[left] - bound) / alpha[entering]
    for j in range(len(alpha)):
        reduced[j] -= dual_step * alpha[j]
    reduced[left] = -dual_step
    basis.tie[0] = max(basis.tie[0], _TIE * abs(step.objective[entering]))
    _solve_column(step, basis, entering)
    for i in range(len(basis.column)):
        basis.x[basis.column[i]] -= primal_step * basis.entering[i]
    basis.x[entering] += primal_step
    basis.x[left] = bound
    _update_inverse(basis, leaving, entering)
    return True


@bare_helper
def _solve_column(step: Step, basis: DenseBasis, j: int) -> None:
    """entering = inverse @ A[:, j]"""
    for i in range(len(basis.column)):
        value = 0.0
        for k in range(step.start[j], step.start[j + 1]):
            value += basis.inverse[i, step.row[k]] * step.value[k]
        basis.entering[i] = value if abs(value) > _ROUNDING else 0.0


@bare_helper
def _update_inverse(basis: DenseBasis, place: int, j: int) -> None:
    """Updates the inverse for column j, which `_solve_column` has just been given."""
    inverse, count = basis.inverse, 0
    for r in range(len(inverse)):
        if abs(inverse[place, r]) > _ROUNDING:
            inverse[place, r] /= basis.entering[place]
            basis.nonzero[count] = r
            count += 1
        else:
            inverse[place, r] = 0.0
    for i in range(len(inverse)):
        weight = basis.entering[i]
        if i != place and weight != 0:
            for n in range(count):
                inverse[i, basis.nonzero[n]] -= weight * inverse[place, basis.nonzero[n]]
    basis.place[basis.column[place]] = -1
    basis.column[place], basis.place[j] = j, place
    basis.pivots[0] += 1
