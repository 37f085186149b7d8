"""Plans, once for all steps, how the rows that stay within a step leave the normal equations."""

from typing import NamedTuple

import numpy as np

from solver.lp.arrays import Bools, Ints


class Elimination(NamedTuple):
    """A sparse Cholesky factorisation of one step's front, with a slot for each non-zero.

    The front's rows are the step's linking rows, its other rows, and the next step's linking rows.
    """

    # The other rows in the order of elimination, and the slots of their diagonal entries.
    pivot: Ints
    pivot_slot: Ints
    # Pivot k has the entries first_entry[k] to first_entry[k + 1] below it.
    first_entry: Ints
    entry_row: Ints
    entry_slot: Ints
    # The slot that each pair of a pivot's entries changes, pivot after pivot.
    update_slot: Ints
    # What is left, and its place in the band, counted from the step's first linking row.
    left_slot: Ints
    left_place: Ints


def plan(pattern: Bools, linking: int) -> tuple[Elimination, Ints, int]:
    """Returns the plan, the slot of each pair of rows, and the width of the band that is left.

    `pattern` is the front's rows by its rows, true where they share a column. The first and the
    last `linking` of them carry states. Eliminating a row that meets a state joins linking rows of
    two steps, which can double the band's width. So a few such rows are better left in the band.
    """
    rows = len(pattern) - linking
    plans = (_plan(pattern, kept, linking) for kept in (linking, rows))
    return min(plans, key=lambda found: (rows - len(found[0].pivot)) * found[2] ** 2)


def _plan(pattern: Bools, kept: int, linking: int) -> tuple[Elimination, Ints, int]:
    pattern = pattern | np.eye(len(pattern), dtype=bool)
    waiting = np.ones(len(pattern), bool)
    others = list(range(kept, len(pattern) - linking))
    pivots, below = [], []
    while others:
        # The row with the fewest neighbours fills in the least.
        pivot = others.pop(int((pattern[others] & waiting).sum(axis=1).argmin()))
        waiting[pivot] = False
        neighbours = np.flatnonzero(pattern[pivot] & waiting)
        pattern[np.ix_(neighbours, neighbours)] = True
        pivots.append(pivot)
        below.append(neighbours)
    slot = np.triu(np.cumsum(np.triu(pattern)).reshape(pattern.shape) - 1)
    slot += np.triu(slot, 1).T
    left = np.flatnonzero(waiting)
    upper, lower = np.nonzero(np.triu(pattern[np.ix_(left, left)]))
    width = _fast_width(int((lower - upper).max(initial=0)))
    elimination = Elimination(
        pivot=np.array(pivots, np.int64),
        pivot_slot=slot[pivots, pivots],
        first_entry=np.cumsum([0, *map(len, below)]),
        entry_row=_joined(below),
        entry_slot=_joined([slot[k, rows] for k, rows in zip(pivots, below, strict=True)]),
        update_slot=_joined([slot[np.ix_(r, r)][np.tril_indices(len(r))] for r in below]),
        left_slot=slot[left[upper], left[lower]],
        left_place=upper * (width + 1) + lower - upper,
    )
    return elimination, slot, width


def _joined(parts: list[Ints]) -> Ints:
    return np.concatenate([np.zeros(0, np.int64), *parts])


def _fast_width(width: int) -> int:
    """LAPACK factorises a band in blocks only if it is wider than 64, which is worth some zeros."""
    return 65 if 44 < width < 65 else width
