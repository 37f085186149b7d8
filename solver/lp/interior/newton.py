"""The interior point method's passes over all columns, each of which reads memory only once.

Each column's x is counted from its lower limit, so `above` = x. Its distance to its upper limit is
`below` = span + slope * z - x, where z is its size. With `lower` and `upper` the multipliers of the
two, a Newton direction aims above * lower and below * upper at a target each, and is

    dx = theta * (A' dy - reduced + to_lower - to_upper) + follow * dz,

    reduced   = cost - A' y
    1 / theta = lower / above + upper / below + proximal / (above + below)
    follow    = theta * slope * upper / below
    to_lower  = target / above,  to_upper = target / below.

The sizes are the last columns. Each is its own size, with no slope, theta = 0 and follow = 1. dy
and dz come from the normal equations, whose right-hand sides these passes add up.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.lp.arrays import Floats
from solver.lp.compiling import bare_kernel, inlined

# Gondzio's corrector pulls products into this range around their target.
_CENTRED = (0.1, 10.0)


class Point(NamedTuple):
    """A in compressed columns, and then the current point by column."""

    start: NDArray[np.uint32]
    row: NDArray[np.uint32]
    value: Floats
    cost: Floats
    above: Floats
    below: Floats
    lower: Floats
    upper: Floats
    reduced: Floats
    theta: Floats
    # Empty if the programme has no sizes. `size` is -1 for a column that has none.
    size: NDArray[np.int32]
    slope: Floats
    follow: Floats


class Direction(NamedTuple):
    """By column, and `dz` by size."""

    to_lower: Floats
    to_upper: Floats
    dx: Floats
    dz: Floats


class Sums(NamedTuple):
    """What a pass adds up: the first two by row, and the others by size."""

    residual: Floats
    of_rows: Floats
    of_sizes: Floats
    stiffness: Floats
    # What one more unit of a size costs, less what its columns would earn with it.
    net_cost: Floats


@inlined
def _earnings(point: Point, j: int, duals: Floats) -> float:
    """A[:, j] @ duals"""
    total = 0.0
    for entry in range(point.start[j], point.start[j + 1]):
        total += point.value[entry] * duals[point.row[entry]]
    return total


@inlined
def _size_of(point: Point, j: int) -> int:
    return point.size[j] if len(point.size) else -1


@inlined
def _changes(point: Point, direction: Direction, j: int) -> tuple[float, float, float]:
    """How `below`, `lower` and `upper` change along the direction."""
    dx, size = direction.dx[j], _size_of(point, j)
    d_below = -dx if size < 0 else point.slope[j] * direction.dz[size] - dx
    return (
        d_below,
        direction.to_lower[j] - point.lower[j] * (1 + dx / point.above[j]),
        direction.to_upper[j] - point.upper[j] * (1 + d_below / point.below[j]),
    )


@bare_kernel
def measure(point: Point, duals: Floats, proximal: float, sums: Sums) -> tuple[float, float, float]:
    """Sets `reduced`, `theta` and `follow`, takes A x from the residual, and adds to the other sums
    what a direction without targets needs. `duals` is y, by row.

    Returns cost @ x, the least that sum(reduced * x) can be at these sizes, and the sum of all
    products of a distance and its multiplier.
    """
    value = least = products = 0.0
    for j in range(len(point.cost)):
        above, below, lower, upper = point.above[j], point.below[j], point.lower[j], point.upper[j]
        point.reduced[j] = reduced = point.cost[j] - _earnings(point, j, duals)
        pull_down = lower / above + proximal / (above + below)
        theta, size = 1 / (pull_down + upper / below), _size_of(point, j)
        if size >= 0 and point.slope[j] == 0:
            sums.stiffness[size] += 1 / theta
            sums.of_sizes[size] += reduced
            sums.net_cost[size] += reduced
            point.follow[j], theta = 1.0, 0.0
            least += above * reduced
        else:
            least += (above + below) * min(reduced, 0.0)
            if size >= 0:
                point.follow[j] = follow = theta * point.slope[j] * upper / below
                sums.stiffness[size] += follow * point.slope[j] * pull_down
                sums.of_sizes[size] += follow * reduced
                sums.net_cost[size] += point.slope[j] * min(reduced, 0.0)
        point.theta[j] = theta
        for entry in range(point.start[j], point.start[j + 1]):
            sums.residual[point.row[entry]] -= point.value[entry] * above
            sums.of_rows[point.row[entry]] += point.value[entry] * theta * reduced
        value += point.cost[j] * above
        products += above * lower + below * upper
    return value, least, products


@bare_kernel
def complete(point: Point, direction: Direction, dy: Floats) -> tuple[float, float, float]:
    """Sets dx, from the direction's dz and from dy by row.

    Returns the longest primal and dual steps, up to 1, that keep distances and multipliers
    positive, and by how much those steps would change the sum of all products.
    """
    primal = dual = 1.0
    by_primal = by_dual = by_both = 0.0
    for j in range(len(point.cost)):
        above, below, lower, upper = point.above[j], point.below[j], point.lower[j], point.upper[j]
        push = _earnings(point, j, dy) - point.reduced[j]
        dx = point.theta[j] * (push + direction.to_lower[j] - direction.to_upper[j])
        if _size_of(point, j) >= 0:
            dx += point.follow[j] * direction.dz[point.size[j]]
        direction.dx[j] = dx
        d_below, d_lower, d_upper = _changes(point, direction, j)
        if above + primal * dx < 0:
            primal = -above / dx
        if below + primal * d_below < 0:
            primal = -below / d_below
        if lower + dual * d_lower < 0:
            dual = -lower / d_lower
        if upper + dual * d_upper < 0:
            dual = -upper / d_upper
        by_primal += dx * lower + d_below * upper
        by_dual += above * d_lower + below * d_upper
        by_both += dx * d_lower + d_below * d_upper
    return primal, dual, primal * by_primal + dual * by_dual + primal * dual * by_both


@bare_kernel
def correct(
    point: Point,
    old: Direction,
    new: Direction,
    target: float,
    primal: float,
    dual: float,
    of_rows: Floats,
    of_sizes: Floats,
) -> None:
    """Sets the new direction's targets, and adds their part to the two right-hand sides.

    Those are flat: `of_rows` by step and row, and `of_sizes` by size. `primal` and `dual` are step
    lengths from 0 to 1.

    Steps of zero ask for Mehrotra's corrector, which takes the old direction's second-order term
    from the target. Any others ask for Gondzio's, which centres the products that they would reach.
    """
    least, most = _CENTRED[0] * target, _CENTRED[1] * target
    for j in range(len(point.cost)):
        above, below, dx = point.above[j], point.below[j], old.dx[j]
        d_below, d_lower, d_upper = _changes(point, old, j)
        if primal == 0:
            to_lower = (target - dx * d_lower) / above
            to_upper = (target - d_below * d_upper) / below
        else:
            low = (above + primal * dx) * (point.lower[j] + dual * d_lower)
            high = (below + primal * d_below) * (point.upper[j] + dual * d_upper)
            to_lower = old.to_lower[j] + max(min(max(low, least), most) - low, -most) / above
            to_upper = old.to_upper[j] + max(min(max(high, least), most) - high, -most) / below
        new.to_lower[j], new.to_upper[j] = to_lower, to_upper
        weight = point.theta[j] * (to_upper - to_lower)
        for entry in range(point.start[j], point.start[j + 1]):
            of_rows[point.row[entry]] += point.value[entry] * weight
        if _size_of(point, j) >= 0:
            of_sizes[point.size[j]] += (
                point.follow[j] * (to_upper - to_lower) - point.slope[j] * to_upper
            )


@bare_kernel
def advance(point: Point, direction: Direction, primal: float, dual: float) -> None:
    """Takes steps of these lengths, and clears the direction's targets for the next predictor."""
    for j in range(len(point.cost)):
        d_below, d_lower, d_upper = _changes(point, direction, j)
        point.above[j] += primal * direction.dx[j]
        point.below[j] += primal * d_below
        point.lower[j] += dual * d_lower
        point.upper[j] += dual * d_upper
        direction.to_lower[j] = direction.to_upper[j] = 0.0
