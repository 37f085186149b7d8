"""The pivots of the primal simplex method for a network with gains.

Every column meets at most two rows. A basis then gives each row one column. That column's other row
is the row's parent, and a walk from parent to parent ends at a column of one row, or in a loop that
gains or loses flow. So nothing is factorised, and a pivot touches only the few steps whose prices
it changes.
"""

from typing import NamedTuple

from solver.lp.arrays import Bools, Floats, Ints
from solver.lp.compiling import bare_kernel, inlined

NO_ROW = -1
_DUAL_TOLERANCE = 1e-7
_PRIMAL_TOLERANCE = 1e-9
_SMALLEST_PIVOT = 1e-9


class Arcs(NamedTuple):
    """The columns. Each has a `first` row, and a `second` or NO_ROW, with a gain at either."""

    first: Ints
    second: Ints
    first_gain: Floats
    second_gain: Floats
    lo: Floats
    hi: Floats
    cost: Floats
    # The columns that may enter at row r are at_row[starts[r] : starts[r + 1]].
    starts: Ints
    at_row: Ints


class Forest(NamedTuple):
    """A basis, by row. `dual` has one more entry, a zero, which NO_ROW selects."""

    column: Ints
    parent: Ints
    own_gain: Floats
    parent_gain: Floats
    dual: Floats


class Walk(NamedTuple):
    """Room for a walk to the root: its rows in order, and how far each one's column moves."""

    rows: Ints
    moves: Floats
    # By row, its place in `rows`. An entry from an earlier walk finds another row there.
    place: Ints


@bare_kernel
def sweep(
    arcs: Arcs, forest: Forest, x: Floats, unpriced: Bools, one: Walk, other: Walk, most_work: int
) -> int:
    """Pivots at each `unpriced` row in turn, until no column there would lower the cost.

    `x` is by column and `unpriced` by row. Both are updated, and so is the forest.
    Returns the work done, in rows visited. It stops early once that exceeds `most_work`.
    """
    work = 0
    for row in range(len(unpriced)):
        while unpriced[row] and work <= most_work:
            entering, direction = _best_entering_column(arcs, forest.dual, x, row)
            if entering < 0:
                unpriced[row] = False
            else:
                work += _pivot(arcs, forest, x, unpriced, entering, direction, one, other)
    return work


@inlined
def _best_entering_column(arcs: Arcs, dual: Floats, x: Floats, row: int) -> tuple[int, float]:
    """The column at this row whose reduced cost gains most, and whether it should rise or fall."""
    best, most, direction = -1, _DUAL_TOLERANCE, 0.0
    for entry in range(arcs.starts[row], arcs.starts[row + 1]):
        j = arcs.at_row[entry]
        reduced = arcs.cost[j] - arcs.first_gain[j] * dual[arcs.first[j]]
        reduced -= arcs.second_gain[j] * dual[arcs.second[j]]
        if reduced < -most and x[j] < arcs.hi[j]:
            best, most, direction = j, -reduced, 1.0
        elif reduced > most and x[j] > arcs.lo[j]:
            best, most, direction = j, reduced, -1.0
    return best, direction


@inlined
def _pass_to_root(forest: Forest, row: int, surplus: float, walk: Walk) -> int:
    """Passes a surplus at `row` on to the root. Returns the number of rows on the way.

    A row's column moves by -surplus / own_gain, which leaves move * parent_gain at its parent.
    """
    length = 0
    while row != NO_ROW:
        move, place = -surplus / forest.own_gain[row], walk.place[row]
        if place < length and walk.rows[place] == row:
            # Each lap leaves the same share, which sums as a geometric series.
            laps = 1 / (1 - move / walk.moves[place])
            for k in range(place, length):
                walk.moves[k] *= laps
            break
        walk.rows[length], walk.moves[length], walk.place[row] = row, move, length
        length += 1
        row, surplus = forest.parent[row], move * forest.parent_gain[row]
    return length


@inlined
def _pivot(
    arcs: Arcs,
    forest: Forest,
    x: Floats,
    unpriced: Bools,
    entering: int,
    direction: float,
    one: Walk,
    other: Walk,
) -> int:
    """Moves the entering column as far as it can go. Returns the number of rows visited."""
    first, second = arcs.first[entering], arcs.second[entering]
    length = _pass_to_root(forest, first, direction * arcs.first_gain[entering], one)
    other_length = _pass_to_root(forest, second, direction * arcs.second_gain[entering], other)
    # The second walk joins the first, of which those rows then hold both moves.
    own_length = length
    for k in range(other_length):
        row = other.rows[k]
        place = one.place[row]
        if place < own_length and one.rows[place] == row:
            one.moves[place] += other.moves[k]
        else:
            one.rows[length], one.moves[length] = row, other.moves[k]
            length += 1
    limit = arcs.hi[entering] if direction > 0 else arcs.lo[entering]
    step, leaving = _ratio_test(arcs, forest, x, one, length, abs(limit - x[entering]))
    if step > 0:
        for k in range(length):
            x[forest.column[one.rows[k]]] += step * one.moves[k]
    if leaving < 0:
        x[entering] = limit
        return length
    x[entering] += step * direction
    row = one.rows[leaving]
    j = forest.column[row]
    x[j] = arcs.hi[j] if one.moves[leaving] > 0 else arcs.lo[j]
    on_other = other.place[row] < other_length and other.rows[other.place[row]] == row
    top = first if leaving < own_length else second
    _reverse_branch(arcs, forest, top, entering, row)
    closes_loop = leaving < own_length and on_other
    return length + _update_duals(arcs, forest, unpriced, top, closes_loop, other.rows)


@inlined
def _ratio_test(
    arcs: Arcs, forest: Forest, x: Floats, walk: Walk, length: int, step: float
) -> tuple[float, int]:
    """How far the entering column can move, and the place of the row that stops it, or -1."""
    leaving = -1
    for k in range(length):
        move, j = walk.moves[k], forest.column[walk.rows[k]]
        if abs(move) > _SMALLEST_PIVOT:
            room = max(arcs.hi[j] - x[j] if move > 0 else x[j] - arcs.lo[j], 0.0)
            if room < step * abs(move) - _PRIMAL_TOLERANCE:
                step, leaving = room / abs(move), k
    return step, leaving


@inlined
def _reverse_branch(arcs: Arcs, forest: Forest, row: int, column: int, last: int) -> None:
    """Gives `column` to `row`. Each row up to `last` passes its own on to its parent."""
    while True:
        passed_on, parent = forest.column[row], forest.parent[row]
        forest.column[row] = column
        is_first = arcs.first[column] == row
        forest.parent[row] = arcs.first[column] + arcs.second[column] - row
        forest.own_gain[row] = arcs.first_gain[column] if is_first else arcs.second_gain[column]
        forest.parent_gain[row] = arcs.second_gain[column] if is_first else arcs.first_gain[column]
        if row == last:
            return
        row, column = parent, passed_on


@inlined
def _update_duals(
    arcs: Arcs, forest: Forest, unpriced: Bools, top: int, in_loop: bool, waiting: Ints
) -> int:
    """Sets the duals of `top` and all below it, so that no basic column has a reduced cost.

    dual[row] = (cost - parent_gain * dual[parent]) / own_gain. Returns their number.
    """
    row, known, share = top, 0.0, 1.0
    while True:
        known += share * arcs.cost[forest.column[row]] / forest.own_gain[row]
        share *= -forest.parent_gain[row] / forest.own_gain[row]
        row = forest.parent[row]
        if row == top or not in_loop:
            break
    forest.dual[top] = known / (1 - share) if in_loop else known + share * forest.dual[row]
    waiting[0], done, found = top, 0, 1
    while done < found:
        row = waiting[done]
        unpriced[row], done = True, done + 1
        for entry in range(arcs.starts[row], arcs.starts[row + 1]):
            j = arcs.at_row[entry]
            child = arcs.first[j] + arcs.second[j] - row
            if child not in (NO_ROW, top) and forest.column[child] == j:
                earned = forest.parent_gain[child] * forest.dual[row]
                forest.dual[child] = (arcs.cost[j] - earned) / forest.own_gain[child]
                waiting[found], found = child, found + 1
    return found
