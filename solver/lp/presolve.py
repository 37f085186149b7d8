"""Makes a programme smaller or better bounded, by interval arithmetic, before a method starts."""

from dataclasses import replace

import numpy as np

from solver.lp import arrays
from solver.lp.arrays import Bools, Floats, Ints, compact, marked, product, shifted, sum_by, take
from solver.lp.programme import NONE, Programme, Terms

# The methods' tolerances suit an objective whose typical coefficient is this large.
TYPICAL_COST = 1e5
# Keeps the column at the margin free, so that the duals stay those of the original programme.
_MARGIN = 1.0
# Far above the differences in cost that an interior point leaves undecided.
_CLEAR_COST = 1e-4 * TYPICAL_COST
_CLOSE = 1e-2


def ranges(terms: Terms, lo: Floats, hi: Floats, rows: int) -> tuple[Floats, Floats]:
    """Rows by steps: the least and most that the terms add up to, for x within lo and hi,
    which are columns by steps."""
    limits = [compact(take(limit, terms.column)) for limit in (lo, hi)]
    ends = [product(compact(terms.value), shifted(limit, terms.lag)) for limit in limits]
    least, most = (sum_by(terms.row, pick(*ends), rows) for pick in (np.minimum, np.maximum))
    return least, most


def typical_amount(programme: Programme) -> float:
    """The most that one step's right-hand sides and lower limits add up to, over the rows that
    carry nothing. Tolerances and stand-ins for infinite limits are multiples of it."""
    within = ~programme.is_linking
    forced = np.maximum(compact(take(programme.columns.lo, programme.columns_in(within))), 0.0)
    return 1.0 + float(abs(programme.rhs[within]).sum(axis=0).max() + forced.sum(axis=0).max())


def _own_ranges(programme: Programme, lo: Floats, hi: Floats) -> tuple[Floats, Floats]:
    """Rows by steps: the least and most that each row's slack or running total can come to."""
    rows, sizes = programme.rows, programme.sizes
    terms = Terms.stack([programme.terms, programme.carried])
    within = ranges(terms[terms.column != rows.own[terms.row]], lo, hi, len(rows))
    border = ranges(programme.border, sizes.lo, sizes.hi, len(rows))
    least, most = (one + other - rows.rhs for one, other in zip(within, border, strict=True))
    for each in (least, most):
        each[rows.is_total] = np.cumsum(each[rows.is_total], axis=1)
    return least, most


def is_inequality(programme: Programme) -> Bools:
    """By row: whether its own column is a slack or a running total."""
    rows, carried = programme.rows, programme.carried
    has_state = marked(carried.row[carried.column == rows.own[carried.row]], len(rows))
    return (rows.own != NONE) & (rows.is_total | ~has_state)


def never_bind(programme: Programme) -> Bools:
    """By row: whether it is an inequality that holds for any x within the columns' limits."""
    loose = is_inequality(programme)
    if loose.any():
        part = programme.select(loose)
        least, most = _own_ranges(part, *programme.widest_limits())
        own = programme.columns[part.rows.own]
        loose[loose] = ((own.lo <= least) & (most <= own.hi)).all(axis=1) & (own.size == NONE)
    return loose


def without_twin_rows(programme: Programme) -> Programme:
    """Inequalities that differ only in their limits become one, with the narrowest."""
    rows, columns = programme.rows, programme.columns
    is_plain = is_inequality(programme) & ~rows.is_total & (columns.size[rows.own] == NONE)
    is_plain[programme.border.row] = False
    shapes: dict[int, list[object]] = {int(row): [] for row in np.flatnonzero(is_plain)}
    for terms in (programme.terms, programme.carried):
        is_counted = is_plain[terms.row] & (terms.column != rows.own[terms.row])
        for row, column, value, lag in terms[is_counted].entries():
            shapes[row].append((column, lag, arrays.fingerprint(value)))
    plain, group = np.flatnonzero(is_plain), arrays.number(map(frozenset, shapes.values()))
    first = plain[np.unique(group, return_index=True)[1]][group]
    twin, first = plain[plain != first], first[plain != first]
    if not twin.size:
        return programme
    lo, hi, apart = np.array(columns.lo), np.array(columns.hi), rows.rhs[twin] - rows.rhs[first]
    np.maximum.at(lo, rows.own[first], lo[rows.own[twin]] + apart)
    np.minimum.at(hi, rows.own[first], hi[rows.own[twin]] + apart)
    return programme.with_columns(lo=lo, hi=hi).select(~marked(twin, len(rows)))


def bound_totals(programme: Programme, most: float) -> Programme:
    """Gives running totals finite limits, which no x within -most and most can reach."""
    if not programme.rows.is_total.any():
        return programme
    part = programme.select(programme.rows.is_total)
    is_state = marked(programme.state, len(programme.columns))[:, None]
    far = most * np.where(is_state, programme.steps / 16, 1.0)
    limits = (np.clip(limit, -far, far) for limit in programme.widest_limits())
    sizes = replace(part.sizes, hi=np.minimum(part.sizes.hi, most))
    least, most_so_far = _own_ranges(replace(part, sizes=sizes), *limits)
    own = programme.columns[part.rows.own]
    # A total is also held by its limits, less what the later steps must add.
    lowest = own.lo.max(axis=1, keepdims=True) - most_so_far[:, -1:] + most_so_far
    lowest = np.maximum(least, lowest)
    highest = np.minimum(most_so_far, own.hi.min(axis=1, keepdims=True) - least[:, -1:] + least)
    room = abs(highest - lowest) + 1
    lo = np.where(np.isinf(own.lo), np.minimum(lowest, highest) - room, own.lo)
    hi = np.where(np.isinf(own.hi), np.maximum(lowest, highest) + room, own.hi)
    return programme.with_limits(part.rows.own, lo, hi)


def as_limits(programme: Programme, rows: Bools, x: Floats) -> Programme:
    """Replaces these rows by the limit that each puts on each of its columns, as long as all other
    columns stay at x. Nothing is lost where a row has one column that can move.

    `rows` is by row, and x is columns by steps. No row may have a border term.
    """
    if not rows.any():
        return programme
    part, columns = programme.select(rows), programme.columns
    own, terms = part.rows.own, Terms.stack([part.terms, part.carried])
    terms = terms[terms.column != own[terms.row]]
    used = terms.times(x, len(own)) - part.rhs
    moving = terms[columns.can_move[terms.column]]
    others = used[moving.row] - moving.value * shifted(x[moving.column], moving.lag)
    with np.errstate(divide="ignore", invalid="ignore"):
        ends = [
            (np.where(own[:, None] == NONE, 0.0, limit[own])[moving.row] - others) / moving.value
            for limit in (columns.lo, columns.hi)
        ]
    lo, hi, is_used = np.array(columns.lo), np.array(columns.hi), moving.value != 0
    least, most = np.minimum(*ends), np.maximum(*ends)
    np.maximum.at(lo, moving.column, shifted(np.where(is_used, least, -np.inf), -moving.lag))
    np.minimum.at(hi, moving.column, shifted(np.where(is_used, most, np.inf), -moving.lag))
    return programme.with_columns(lo=lo, hi=hi).select(~rows)


def moving_columns(programme: Programme) -> Ints:
    """By row: how many of its terms, its own column aside, have a column that can move."""
    of_sizes = np.bincount(programme.border.row, minlength=len(programme.rows))
    return programme.count_of(programme.columns.can_move) + of_sizes


def fix_by_order_of_cost(programme: Programme) -> Programme:
    """Columns whose only term is a 1 in one row fill that row in order of cost. The other columns
    can shift what they must supply only so far. So the cheapest stand at their upper limits, and
    the dearest at their lower ones."""
    columns, terms = programme.columns, programme.terms
    lo, hi = np.array(columns.lo), np.array(columns.hi)
    entries = np.bincount(np.r_[terms.column, programme.state], minlength=len(columns))
    is_ranked = (entries[terms.column] == 1) & (compact(terms.value) == 1).all(axis=1)
    is_ranked &= terms.row >= len(programme.state)
    others = ranges(terms[~is_ranked], columns.lo, columns.hi, len(programme.rows))
    for row in np.unique(terms.row[is_ranked]):
        most, least = (programme.rhs[row] - each[row] for each in others)
        ranked = _ranked(columns.cost, terms.column[(terms.row == row) & is_ranked])
        low, high = lo[ranked], hi[ranked]
        reached = np.cumsum(np.vstack([low.sum(axis=0), high - low]), axis=0)
        lo[ranked] = np.where(reached[1:] < least - _MARGIN, high, low)
        hi[ranked] = np.where(reached[:-1] > most + _MARGIN, low, high)
    return programme.with_columns(lo=lo, hi=hi)


def fix_by_reduced_cost(programme: Programme, x: Floats, reduced: Floats) -> Programme:
    """Fixes the columns that a nearly optimal point has at a limit, and that would clearly lose by
    leaving it. `x` and the `reduced` costs are columns by the first steps."""
    columns = programme.columns
    limits = np.array(columns.lo), np.array(columns.hi)
    lo, hi = (limit[:, : x.shape[1]] for limit in limits)
    np.copyto(hi, lo, where=(reduced > _CLEAR_COST) & (x - lo < _CLOSE))
    np.copyto(lo, hi, where=(reduced < -_CLEAR_COST) & (hi - x < _CLOSE))
    return programme.with_columns(lo=limits[0], hi=limits[1])


def _ranked(cost: Floats, columns: Ints) -> tuple[Ints, Ints | slice]:
    """An index that puts the columns in order of cost in each step."""
    own = take(cost, columns)
    if (own == own[:, :1]).all():
        return columns[np.argsort(own[:, 0], kind="stable")], slice(None)
    return columns[np.argsort(own, axis=0, kind="stable")], np.arange(cost.shape[1])
