"""Merges the parts of a programme that are scaled copies of each other, which loses nothing.

Some rows are *shared*. Without them the programme falls into *blocks*: columns, with the rows and
sizes that tie them together. Two blocks are alike if they have the same costs and terms, and their
limits and right-hand sides are in proportion. An optimum of their sum is then shared out in that
proportion. A block of one column needs no proportion, and is shared out step by step.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.lp import arrays, graphs
from solver.lp.arrays import Bools, Floats, Ints, compact, each_step, fingerprint, number, sum_by
from solver.lp.programme import NONE, Programme, Solution, Variables

# Stands in for an infinite limit when sharing in proportion to limits.
UNLIMITED = 1e12


@dataclass(frozen=True)
class Merger:
    original: Programme
    merged: Programme
    # By column, row and size of the original: its position in `merged`.
    column: Ints
    row: Ints
    size: Ints
    # By column and then size: its block's share, or NaN for a block of one column.
    share: Floats

    def split(self, solution: Solution) -> Solution:
        """A solution of the original, from one of the merged programme."""
        of_columns, of_sizes = np.split(self.share[:, None], [len(self.column)])
        alone = np.isnan(of_columns[:, 0])
        x = solution.x[self.column]
        x[~alone] *= of_columns[~alone]
        alone &= np.bincount(self.column)[self.column] > 1
        x[alone] = pro_rata(solution.x, self.column[alone], self.original.columns[alone])
        z = solution.z[self.size] * of_sizes
        return replace(solution, x=x, duals=solution.duals[self.row], z=z)


def pro_rata(totals: Floats, group: Ints, members: Variables) -> Floats:
    """Members by steps. `totals` is groups by steps, and `group` is by member.

    Each member starts at the value nearest to zero that it may have, and goes the same part of the
    way to its limit. So no two members pull against each other.
    """
    lo, hi = compact(members.lo), compact(members.hi)
    start = each_step(lambda lo: np.maximum(lo, 0.0), lo)
    start = start if (hi >= 0).all() else np.minimum(start, hi)
    rest = totals - sum_by(group, start, len(totals))
    shares = np.array(np.broadcast_to(start, members.lo.shape))
    for way, limit in ((1.0, hi), (-1.0, lo)):
        room = np.minimum(way * (limit - start), UNLIMITED)
        if room.any():
            all_room, moved = sum_by(group, room, len(totals)), np.maximum(way * rest, 0.0)
            used = np.divide(way * moved, all_room, out=np.zeros_like(moved), where=all_room > 0)
            shares += used[group] * room
    return shares


def merge(programme: Programme, shared: Bools, kind: Ints) -> Merger:
    """`shared` is by row. `kind` is by column, and only columns of one kind are merged."""
    columns, rows, sizes = programme.columns, programme.rows, programme.sizes
    blocks = _Blocks(programme, shared, kind)
    first_of: dict[Hashable, list[int]] = {}
    leader, scale = np.arange(blocks.items), np.ones(blocks.items)
    for members in blocks.members():
        shape, scale[members] = blocks.shape(members)
        leader[members] = first_of.setdefault(shape, members)
    share = scale / np.bincount(leader, scale)[leader]

    firsts = np.cumsum([0, len(columns), len(rows)])
    (kept_columns, column), (kept_rows, row), (kept_sizes, size) = (
        np.unique(part - first, return_inverse=True)
        for part, first in zip(np.split(leader, firsts[1:]), firsts, strict=True)
    )
    merged = programme.select(kept_rows, kept_columns)
    # Limits in multiples of a size are the same for the sum.
    counts = (columns.size == NONE) | (leader[: len(columns)] == np.arange(len(columns)))
    adding = columns if counts.all() else columns[counts]
    new_size = arrays.renumbering(kept_sizes, len(sizes))
    merged = replace(
        merged.with_rhs(sum_by(row, rows.rhs, len(kept_rows))),
        columns=replace(
            _summed(merged.columns, adding, column[counts]), size=new_size[merged.columns.size]
        ),
        sizes=_summed(sizes[kept_sizes], sizes, size),
        border=merged.border.renumbered(columns=new_size),
    )
    share = np.delete(share, np.s_[len(columns) : len(columns) + len(rows)])
    return Merger(programme, merged, column, row, size, share)


def _summed(first: Variables, members: Variables, group: Ints) -> Variables:
    add_up = partial(sum_by, group, groups=len(first))
    return replace(first, lo=each_step(add_up, members.lo), hi=each_step(add_up, members.hi))


class _Blocks:
    """Numbers the columns, then the rows and then the sizes as items of one kind."""

    def __init__(self, programme: Programme, shared: Bools, kind: Ints) -> None:
        columns, sizes = programme.columns, programme.sizes
        first_row, first_size = len(columns), len(columns) + len(programme.rows)
        self.items = first_size + len(sizes)
        # What must be equal, what must be in proportion, and the other items that each one meets.
        self._traits: list[list[Hashable]] = [[] for _ in range(self.items)]
        self._amounts: list[list[Floats]] = [[] for _ in range(self.items)]
        self._meets: list[list[tuple[int, Hashable]]] = [[] for _ in range(self.items)]
        for first, table in ((0, columns), (first_size, sizes)):
            for j in range(len(table)):
                self._traits[first + j] = [-1 if first else kind[j], fingerprint(table.cost[j])]
                if table.size[j] == NONE:
                    self._amounts[first + j] = [table.hi[j], table.lo[j]]
                else:
                    limits = fingerprint(table.lo[j]), fingerprint(table.hi[j])
                    self._meets[j].append((first_size + table.size[j], limits))
        for r in np.flatnonzero(~shared):
            self._amounts[first_row + r] = [programme.rhs[r]]
        every = (0, programme.terms), (0, programme.carried), (first_size, programme.border)
        for first, terms in every:
            for row, column, value, lag in terms[np.argsort(terms.row, kind="stable")].entries():
                if shared[row]:
                    self._traits[first + column].append((row, (lag, fingerprint(value))))
                else:
                    self._meets[first + column].append((first_row + row, (lag, fingerprint(value))))
        self._is_shared = np.r_[np.zeros(first_row, bool), shared, np.zeros(len(sizes), bool)]

    def members(self) -> list[list[int]]:
        """The items of each block, in an order that is the same for like blocks."""
        edges = [(item, other) for item, met in enumerate(self._meets) for other, _ in met]
        start, end = np.array(edges, np.int64).reshape(-1, 2).T
        block = graphs.components(start, end, self.items)
        order = number(
            (*traits, *(term for _, term in met))
            for traits, met in zip(self._traits, self._meets, strict=True)
        )
        found = defaultdict(list)
        for item in np.flatnonzero(~self._is_shared):
            found[block[item]].append(int(item))
        return [sorted(items, key=lambda item: order[item]) for items in found.values()]

    def shape(self, members: list[int]) -> tuple[Hashable, float]:
        """What like blocks have in common, and this one's scale."""
        place = {item: position for position, item in enumerate(members)}
        shape = tuple(
            (*self._traits[item], *((place[other], term) for other, term in self._meets[item]))
            for item in members
        )
        if len(members) == 1 and self._traits[members[0]]:
            return shape, np.nan
        amounts = [np.frombuffer(fingerprint(a)) for item in members for a in self._amounts[item]]
        scale = max(abs(a).max(initial=0.0, where=np.isfinite(a)) for a in amounts) or 1.0
        # Rounded, as dividing by the scale leaves noise in the last digit.
        return (shape, *((a / scale).round(13).tobytes() for a in amounts)), scale
