"""The exact integral where each step is a programme of its own.

Problem: a Path whose programme carries nothing and has no sizes.

Method: parametric programming in the right-hand side (Gal, Postoptimal Analyses, Parametric
Programming and Related Topics, 1979). On a piece the basis stays optimal, so x[basic] moves by
-inverse(basis) @ shift. The piece ends when a basic column reaches a limit, and one pivot of the
dual simplex method leads to the next. Each step starts from the basis of the step before.

Why not HiGHS alone: thousands of steps have a few pieces each, and a call to HiGHS takes far longer
than the one pivot that a piece needs.
"""

import numpy as np

from solver.lp.arrays import Floats, Ints, compact
from solver.lp.compiling import bare_helper, bare_kernel
from solver.lp.paths.dense_simplex import (
    DenseBasis,
    Step,
    empty_basis,
    load_step,
    most_pivots,
    pivot,
    restore_feasibility,
    set_values,
)
from solver.lp.paths.path import Integral, Path
from solver.lp.programme import Terms
from solver.lp.progress import MethodError

# In multiples of the path's scale.
_UNLIMITED, _TOLERANCE = 100.0, 1e-10


def integrate(path: Path) -> Integral:
    """Raises MethodError if a step has no optimum."""
    steps, probes, step = path.programme.steps, path.probes, _first_step(path)
    rates = np.zeros((steps, len(path.shifted), path.integrated))
    totals = np.zeros((2, steps, len(path.size_measures)))
    marginal = np.zeros((steps, probes.shape[0], path.probed))
    basis = empty_basis(len(step.rhs), len(step.lower))
    start, row = probes.indptr.astype(np.int64), probes.indices.astype(np.int64)
    directions = start, row, path.probe_length * probes.data
    failed = _follow_steps(step, basis, directions, rates, totals, marginal)
    if failed >= 0:
        raise MethodError(f"no optimum was found in step {failed + 1:,}")
    return Integral(rates, totals, marginal / path.probe_length)


def _first_step(path: Path) -> Step:
    programme, columns, scale = path.programme, path.programme.columns, path.scale
    rows, own = np.arange(len(programme.rows)), np.zeros((len(programme.rows), 1))
    terms = [programme.terms, Terms.of(rows, len(columns) + rows, 1.0, programme.steps)]
    matrices = [
        each[np.argsort(each.column, kind="stable")] for each in (Terms.stack(terms), path.measures)
    ]
    # No column can move a row by more than the stand-in for an infinite limit.
    weight = np.zeros(len(columns) + len(rows))
    np.maximum.at(weight, matrices[0].column, abs(compact(matrices[0].value)).max(axis=1))
    far = _UNLIMITED * scale / np.clip(weight[: len(columns), None], 1e-6, 1.0)
    sections = [[each.value] for each in matrices]
    sections.append([np.maximum(compact(columns.lo), -far), own])
    sections.append([np.minimum(compact(columns.hi), far), own])
    sections += [[columns.cost, own], [programme.rhs], [path.shift]]
    series = [compact(each) for section in sections for each in section]
    numbers = np.concatenate([each[:, 0] for each in series])
    varies = [(each != each[:, :1]).any(axis=1) for each in series]
    by_step = [each[rows].T for each, rows in zip(series, varies, strict=True) if rows.any()]
    starts = [np.searchsorted(each.column, np.arange(len(weight) + 1)) for each in matrices]
    return Step(
        starts[0],
        matrices[0].row.copy(),
        starts[1],
        matrices[1].row.copy(),
        path.shifted.copy(),
        np.flatnonzero(np.concatenate(varies)),
        np.ascontiguousarray(np.hstack([np.zeros((programme.steps, 0)), *by_step])),
        _TOLERANCE * scale,
        numbers,
        *np.split(numbers, np.cumsum([sum(map(len, section)) for section in sections[:-1]])),
    )


@bare_kernel
def _follow_steps(
    step: Step,
    basis: DenseBasis,
    directions: tuple[Ints, Ints, Floats],
    rates: Floats,
    totals: Floats,
    marginal: Floats,
) -> int:
    """Fills the arrays of an Integral. Returns the step at which it failed, or -1.

    Steps run from 0 to 1 and from 1 to 0 in turn, so that each starts near where the last ended.
    """
    share = 1
    for t in range(len(rates)):
        load_step(step, basis, t)
        is_idle = True
        for amount in step.shift:
            is_idle &= amount == 0
        for leg in range(1 if is_idle else 2):
            if leg:
                if not _cross_pieces(step, basis, 1.0 - 2 * share, rates[t]):
                    return t
                share = 1 - share
            # Worked out afresh at both ends, so that the totals check the pieces between them.
            set_values(step, basis, float(share))
            if not restore_feasibility(step, basis):
                return t
            for end in range(2):
                if is_idle or end == share:
                    for j in range(len(basis.x)):
                        _add_measures(step, j, basis.x[j], totals[end, t])
            if is_idle:
                _add_rates(step, basis, 1.0, rates[t])
            probes = marginal.shape[1] > 0 and (share == 1 or is_idle)
            if probes and not _probe(step, basis, directions, marginal[t]):
                return t
    return -1


@bare_helper
def _cross_pieces(step: Step, basis: DenseBasis, heading: float, rates: Floats) -> bool:
    """Moves the share by `heading`, piece by piece, adding each piece's length times its rates."""
    left, slope = 1.0, basis.direction
    for _ in range(most_pivots(basis)):
        length, blocking = left, -1
        for i in range(len(slope)):
            rate = 0.0
            for k in range(len(step.shift)):
                rate -= basis.inverse[i, step.shifted[k]] * step.shift[k]
            slope[i], j = heading * rate, basis.column[i]
            room = step.upper[j] - basis.x[j] if slope[i] > 0 else basis.x[j] - step.lower[j]
            reach = max(room, 0.0) / abs(rate)
            if abs(rate) * left > max(room, 0.0) + step.tolerance / 2 and reach < length:
                length, blocking = reach, i
        if length > 0:
            for i in range(len(slope)):
                basis.x[basis.column[i]] += length * slope[i]
            _add_rates(step, basis, length, rates)
        if blocking < 0:
            return True
        left -= length
        if not pivot(step, basis, blocking, slope[blocking] > 0):
            return False
    return False


@bare_helper
def _add_rates(step: Step, basis: DenseBasis, length: float, rates: Floats) -> None:
    """rates[k] += length * e[basic] @ inverse[:, shifted[k]]"""
    for i in range(len(basis.column)):
        j = basis.column[i]
        for entry in range(step.measure_start[j], step.measure_start[j + 1]):
            measure, weight = step.measure[entry], length * step.measure_value[entry]
            for k in range(len(step.shifted) if measure < rates.shape[1] else 0):
                rates[k, measure] += weight * basis.inverse[i, step.shifted[k]]


@bare_helper
def _probe(
    step: Step, basis: DenseBasis, directions: tuple[Ints, Ints, Floats], changes: Floats
) -> bool:
    """Adds the change along each direction, at the rates that hold at its far end."""
    for direction in range(len(changes)):
        _move(basis, directions, direction, 1.0)
        if not restore_feasibility(step, basis):
            return False
        _move(basis, directions, direction, -1.0)
        for i in range(len(basis.column)):
            _add_measures(step, basis.column[i], basis.direction[i], changes[direction])
    set_values(step, basis, 1.0)
    return restore_feasibility(step, basis)


@bare_helper
def _move(
    basis: DenseBasis, directions: tuple[Ints, Ints, Floats], direction: int, way: float
) -> None:
    start, row, amount = directions
    for i in range(len(basis.column)):
        change = 0.0
        for k in range(start[direction], start[direction + 1]):
            change += basis.inverse[i, row[k]] * amount[k]
        basis.direction[i] = change
        basis.x[basis.column[i]] += way * change


@bare_helper
def _add_measures(step: Step, j: int, amount: float, measures: Floats) -> None:
    if amount != 0:
        for entry in range(step.measure_start[j], step.measure_start[j + 1]):
            if step.measure[entry] < len(measures):
                measures[step.measure[entry]] += amount * step.measure_value[entry]
