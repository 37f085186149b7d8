"""Hands a programme to HiGHS: whole, or as one of many small windows."""

from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.lp.arrays import Bools, Floats, compact
from solver.lp.builder import Builder
from solver.lp.programme import NONE, Programme, Solution
from solver.lp.progress import Deadline, MethodError, TimeLimitError

# A basis: one of the three codes below for a programme's columns and then its rows, by its steps.
Statuses = NDArray[np.int8]
AT_LOWER, AT_UPPER, BASIC = range(3)

_STATUS = highspy.HighsModelStatus
_BASIS = highspy.HighsBasisStatus
_BASIS_CODES = np.array([_BASIS.kLower, _BASIS.kUpper, _BASIS.kBasic], object)
_WINDOW_OPTIONS: dict[str, int | str] = {
    "solver": "simplex",
    "presolve": "off",
    # Price by rows throughout: a pivot touches few steps.
    "simplex_price_strategy": 1,
}
# HiGHS perturbs costs to escape ties, by so much that small differences in cost are slow to
# recover. That pays only where a step has more rows than this, and so many more ties.
_FEW_ROWS = 20
_MISSED_ROW = 1e-6
# Every column has a term of 1. Unless another is far larger, scaling only costs a factorisation.
_WELL_SCALED = 5.0


@dataclass(frozen=True)
class Vertex:
    """Values and basis. Arrays are a programme's columns or rows by its steps."""

    x: Floats
    duals: Floats
    basis: Statuses
    feasible: bool

    def at(self, steps: slice) -> "Vertex":
        """The same in some steps."""
        return Vertex(self.x[:, steps], self.duals[:, steps], self.basis[:, steps], self.feasible)

    @staticmethod
    def join(parts: "list[Vertex]") -> "Vertex":
        """The steps of one part after another."""
        x, duals, basis = (
            np.hstack([getattr(p, name) for p in parts]) for name in ("x", "duals", "basis")
        )
        return Vertex(x, duals, basis, all(part.feasible for part in parts))


class Whole:
    """A programme of any form in HiGHS. Flat arrays run step after step, and the sizes come last.

    Limits in multiples of a size become rows, after the programme's own in each step.
    """

    def __init__(self, programme: Programme, integer: Bools | None = None) -> None:
        """`integer` is by column and then size."""
        self._shape = len(programme.columns), len(programme.rows)
        self.programme = flat = _with_sizes_in_rows(programme)
        columns, sizes = flat.columns, flat.sizes
        every = np.ones(columns.lo.shape, bool)
        matrix = sparse.hstack([flat.matrix(every), flat.border_matrix()], "csc")
        self.lo, self.hi, cost = (
            self.flat(getattr(columns, name), getattr(sizes, name)) for name in ("lo", "hi", "cost")
        )
        is_integer = None
        if integer is not None:
            of_columns, of_sizes = np.split(integer[:, None], [len(programme.columns)])
            is_integer = self.flat(of_columns, of_sizes)
        self.highs = _load(matrix, flat.rhs.T.ravel(), self.lo, self.hi, cost, is_integer)

    def flat(self, of_columns: NDArray, of_sizes: NDArray) -> Floats:
        """One value for each of HiGHS's columns, from columns by steps and sizes by 1."""
        padded = np.zeros(self.programme.columns.lo.shape)
        padded[: len(of_columns)] = of_columns
        return np.r_[padded.T.ravel(), of_sizes[:, 0]]

    def solve(self, deadline: Deadline) -> Solution | None:
        """None if it is infeasible."""
        optimal, values, duals = _run(self.highs, deadline)
        if not optimal:
            return None
        (columns, rows), steps = self._shape, self.programme.steps
        x, z = np.split(np.clip(values, self.lo, self.hi), [self.programme.columns.lo.size])
        x, duals = x.reshape(steps, -1).T, duals.reshape(steps, -1).T
        return Solution(x[:columns], duals[:rows], z[:, None])


def _with_sizes_in_rows(programme: Programme) -> Programme:
    """x - lo * z >= 0 and x - hi * z <= 0, where the limit is other than zero."""
    columns = programme.columns
    if (columns.size == NONE).all():
        return programme
    lo, hi = np.array(columns.lo), np.array(columns.hi)
    sided = [
        (limit, np.flatnonzero((columns.size != NONE) & compact(limit).any(axis=1)), far)
        for limit, far in ((lo, -np.inf), (hi, np.inf))
    ]
    builder = Builder.extending(programme.with_columns(lo=lo, hi=hi, size=0 * columns.size + NONE))
    for limit, sized, far in sided:
        rows = builder.add_inequalities(columns.label[sized], min(-far, 0.0), max(-far, 0.0))
        builder.add_terms(rows, sized, 1.0)
        builder.add_border(rows, columns.size[sized], -limit[sized])
        limit[sized] = far
    return builder.build()


def simplex(
    programme: Programme,
    deadline: Deadline,
    start: Statuses | None = None,
    near: bool = False,
    tolerance: float = 1e-7,
) -> Vertex:
    """The optimum of a programme without sizes, or the vertex at which it proved infeasible.

    `start` is a basis, as in a Vertex: HiGHS's status of each column and then each row, by steps.
    `near` says that the start is optimal but for a few pivots, which perturbed costs would undo.
    `tolerance` is how far x may overstep a limit.
    """
    columns = programme.columns
    chosen = columns.lo != columns.hi
    if start is not None:
        chosen |= start[: len(columns)] == BASIC
    # HiGHS solves nothing that has no column.
    chosen[0, 0] = True
    x = np.where(chosen, 0.0, columns.lo)
    matrix, sides = programme.matrix(chosen), (programme.rhs - programme.activity(x)).T.ravel()
    highs = _load(matrix, sides, *(a.T[chosen.T] for a in (columns.lo, columns.hi, columns.cost)))
    for option, value in _WINDOW_OPTIONS.items():
        highs.setOptionValue(option, value)
    if np.abs(matrix.data).max(initial=0.0) <= _WELL_SCALED:
        highs.setOptionValue("simplex_scale_strategy", 0)
    highs.setOptionValue("primal_feasibility_tolerance", tolerance)
    perturbation = 0.0 if near else 1e-3 if len(programme.rhs) <= _FEW_ROWS else 1.0
    highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", perturbation)
    if start is not None:
        _set_basis(highs, start, chosen)
    optimal, values, duals = _run(highs, deadline)
    if optimal and np.abs(matrix @ values - sides).max() > _MISSED_ROW:
        # HiGHS does not notice when its updated factors have drifted. This has it make new ones.
        highs.setBasis(highs.getBasis())
        optimal, values, duals = _run(highs, deadline)
    x.T[chosen.T] = values
    if optimal:
        np.clip(x, columns.lo, columns.hi, out=x)
    basis = _get_basis(highs, chosen, (x >= columns.hi) & (x > 0))
    return Vertex(x, duals.reshape(programme.steps, -1).T, basis, optimal)


def crash(programme: Programme) -> Statuses:
    """A first basis for a staircase, in which each first row's own column is basic if it can
    move."""
    columns, own = programme.columns, programme.rows.own[: len(programme.state)]
    moves = columns.lo[own] < columns.hi[own]
    of_columns = np.full(columns.lo.shape, AT_LOWER, np.int8)
    of_rows = np.full(programme.rhs.shape, BASIC, np.int8)
    of_columns[own] = np.where(moves, BASIC, AT_LOWER)
    of_rows[: len(own)] = np.where(moves, AT_LOWER, BASIC)
    return np.vstack([of_columns, of_rows])


def _load(
    matrix: sparse.csc_array,
    sides: Floats,
    lo: Floats,
    hi: Floats,
    cost: Floats,
    integer: Floats | None = None,
) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # Devex pricing: the default spends longer on setting up a warm start than on solving from it.
    highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
    form = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0
    entries = matrix.indptr, matrix.indices, matrix.data
    kinds = np.zeros(len(lo), np.int32) if integer is None else integer.astype(np.int32)
    shape = len(lo), len(sides), matrix.nnz
    highs.passModel(*shape, *form, cost, lo, hi, sides, sides, *entries, kinds)
    return highs


def _run(highs: highspy.Highs, deadline: Deadline) -> tuple[bool, Floats, Floats]:
    """Whether the optimum was found, the columns' values and the rows' duals."""
    highs.setOptionValue("time_limit", highs.getRunTime() + deadline.seconds_left())
    highs.run()
    status = highs.getModelStatus()
    if status == _STATUS.kTimeLimit:
        raise TimeLimitError
    # "Unknown" is HiGHS's word for feasible but for rounding. A wider window usually settles it,
    # and callers call nothing infeasible unless they find a violation.
    if status not in (_STATUS.kOptimal, _STATUS.kInfeasible, _STATUS.kUnknown):
        raise MethodError(f"HiGHS ended with '{highs.modelStatusToString(status)}'")
    solution = highs.getSolution()
    values, duals = np.fromiter(solution.col_value, float), np.fromiter(solution.row_dual, float)
    return status == _STATUS.kOptimal, values, duals


def _set_basis(highs: highspy.Highs, start: Statuses, chosen: Bools) -> None:
    of_columns, of_rows = np.split(start, [len(chosen)])
    basis = highspy.HighsBasis()
    basis.col_status = _BASIS_CODES[of_columns.T[chosen.T]].tolist()
    basis.row_status = _BASIS_CODES[of_rows.T.ravel()].tolist()
    # HiGHS completes an "alien" basis itself, at the price of one more factorisation.
    basis.alien = bool((start == BASIC).sum() != of_rows.size)
    highs.setBasis(basis)


def _get_basis(highs: highspy.Highs, chosen: Bools, at_upper: Bools) -> Statuses:
    rows = highs.getNumRow()
    status, basic = highs.getBasicVariables()  # type: ignore[attr-defined]
    if status != highspy.HighsStatus.kOk:
        basic = -1 - np.arange(rows, dtype=np.int32)
    of_columns, of_rows = at_upper.astype(np.int8), np.zeros(rows, np.int8)
    of_chosen = of_columns.T[chosen.T]
    of_chosen[basic[basic >= 0]] = BASIC
    of_columns.T[chosen.T] = of_chosen
    of_rows[-1 - basic[basic < 0]] = BASIC
    return np.vstack([of_columns, of_rows.reshape(chosen.shape[1], -1).T])
