"""The one type of linear programme. Its columns and rows repeat in every step t.

    minimise    sum(cost * x) + sum(sizes.cost * z)
    such that   sum(value * x[column, t])          over a row's `terms`
              + sum(value * x[column, t - lag])    over its `carried` terms
              + sum(value * z[column])             over its `border` terms    = rhs[row, t]
    and         lo <= x <= hi,  or  lo * z[size] <= x <= hi * z[size]  for a column with a size.

x is columns by steps. z, the *sizes*, are chosen once for all steps. The last step precedes the
first, so a carried term is zero there unless it closes a ring. Units are the caller's: a dual is in
the objective's unit per unit of its row.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.lp import arrays
from solver.lp.arrays import Bools, Floats, Ints, compact, each_step, replaced, shifted, sum_by

# What the caller knows each row or column by. Nothing here reads it.
Labels = NDArray[Any]
NONE = -1


@dataclass(frozen=True)
class _Table:
    """Arrays whose first axis is the same items. Those with a second axis are series."""

    def _arrays(self) -> list[NDArray[Any]]:
        return [getattr(self, field.name) for field in fields(self)]

    def __len__(self) -> int:
        return len(self._arrays()[0])

    def __getitem__(self, items: Ints | Bools | slice) -> Self:
        """Some of the items."""
        taken = (arrays.take(a, items) if a.ndim > 1 else a[items] for a in self._arrays())
        return type(self)(*taken)

    def at(self, steps: Ints | slice) -> Self:
        """All items in some of the steps."""
        return type(self)(*(arrays.at(a, steps) if a.ndim > 1 else a for a in self._arrays()))

    @classmethod
    def stack(cls, tables: Sequence[Self]) -> Self:
        """The items of several tables, one table after another."""
        parts = zip(*(table._arrays() for table in tables), strict=True)
        return cls(*(arrays.stack(p) if p[0].ndim > 1 else np.concatenate(p) for p in parts))


@dataclass(frozen=True)
class Variables(_Table):
    """Columns by steps, or sizes by 1."""

    lo: Floats
    hi: Floats
    cost: Floats
    # By column: the size that its limits are multiples of, or NONE.
    size: Ints
    label: Labels

    def limited(self, where: Any, lo: Floats | float, hi: Floats | float) -> "Variables":
        """With other limits at `where`, which is any NumPy index into columns by steps."""
        return replace(self, lo=replaced(self.lo, where, lo), hi=replaced(self.hi, where, hi))

    def plus_cost(self, columns: Ints | Bools | slice, extra: Floats) -> "Variables":
        """`extra` is those columns by steps or by 1."""
        return replace(self, cost=replaced(self.cost, columns, compact(self.cost)[columns] + extra))

    @property
    def can_move(self) -> Bools:
        """By column: whether it is anything but fixed in all steps."""
        return (compact(self.lo) != compact(self.hi)).any(axis=1) | (self.size != NONE)


@dataclass(frozen=True)
class Rows(_Table):
    """Equations. `rhs` is rows by steps, and the others are by row."""

    rhs: Floats
    # The column that the row defines, with a term of -1, or NONE. It is a slack that makes an
    # inequality of the row, or a state that the row carries on from the step before.
    own: Ints
    # Whether that state is a running total, which is limited only where it ends.
    is_total: Bools
    label: Labels


@dataclass(frozen=True)
class Terms(_Table):
    """Entries of a matrix. `value` is entries by the steps of their row, and the others by
    entry."""

    row: Ints
    column: Ints
    value: Floats
    lag: Ints

    @staticmethod
    def of(
        row: Ints, column: Ints, value: Floats | float, steps: int, lag: Ints | int = 0
    ) -> "Terms":
        """`value` is anything that broadcasts to entries by steps."""
        row, column, lag = np.broadcast_arrays(row, column, lag)
        return Terms(row, column, np.broadcast_to(value, (len(row), steps)), lag)

    def renumbered(self, rows: Ints | None = None, columns: Ints | None = None) -> "Terms":
        """Given each old row's and column's new position. Entries with a -1 there are dropped."""
        row = self.row if rows is None else rows[self.row]
        column = self.column if columns is None else columns[self.column]
        return replace(self, row=row, column=column)[(row >= 0) & (column >= 0)]

    def of_columns(self, columns: Ints) -> "Terms":
        """The entries of the columns at these positions."""
        return self[np.isin(self.column, columns)]

    def entries(self) -> Iterator[tuple[int, int, Floats, int]]:
        """Each one's row, column, value by step, and lag."""
        return zip(self.row, self.column, self.value, self.lag, strict=True)

    def nonzero(self) -> "Terms":
        """The entries that are other than zero in some step."""
        return self[np.flatnonzero(compact(self.value).any(axis=1))]

    def times(self, x: Floats, rows: int) -> Floats:
        """Rows by steps: the sum of each row's terms, for x as columns by steps or by 1."""
        value = compact(self.value)
        if value.shape[1] == 1 and not self.lag.any():
            return sparse.csr_array((value[:, 0], (self.row, self.column)), (rows, len(x))) @ x
        return sum_by(self.row, value * shifted(x[self.column], self.lag), rows)

    def earnings(self, duals: Floats, columns: int) -> Floats:
        """Columns by steps: the sum of value * dual over each column's terms."""
        earned = compact(self.value) * duals[self.row]
        return sum_by(self.column, shifted(earned, -self.lag), columns)


@dataclass(frozen=True)
class Solution:
    """`x` is columns by steps, `duals` rows by steps, and `z` sizes by 1."""

    x: Floats
    duals: Floats
    z: Floats
    # By how much its objective may exceed the optimum.
    excess: float = 0.0


@dataclass(frozen=True)
class Programme:
    columns: Variables
    rows: Rows
    terms: Terms
    carried: Terms
    sizes: Variables
    border: Terms

    @property
    def rhs(self) -> Floats:
        """Rows by steps."""
        return self.rows.rhs

    @property
    def steps(self) -> int:
        return self.rhs.shape[1]

    @property
    def is_staircase(self) -> bool:
        """Whether the first rows each carry one column from the step before, and no others any."""
        carried = self.carried
        return bool((carried.row == np.arange(len(carried))).all() and (carried.lag == 1).all())

    @property
    def state(self) -> Ints:
        """By first row of a staircase: the column that it carries."""
        return self.carried.column

    @property
    def is_change(self) -> Bools:
        """By first row of a staircase: whether its own column is the change of its state."""
        return self.rows.own[: len(self.state)] != self.state

    @property
    def is_linking(self) -> Bools:
        """By row: whether it carries something from another step."""
        return arrays.marked(self.carried.row, len(self.rows))

    def terms_in(self, rows: Bools) -> Terms:
        """The terms within a step of the rows that are marked."""
        return self.terms[rows[self.terms.row]]

    def columns_in(self, rows: Bools) -> Bools:
        """By column: whether it is among `terms_in` these rows."""
        return arrays.marked(self.terms.column[rows[self.terms.row]], len(self.columns))

    def count_of(self, columns: Bools) -> Ints:
        """By row: how many terms it has of the columns that are marked, its own column aside."""
        both = self.terms, self.carried
        rows = (it.row[columns[it.column] & (it.column != self.rows.own[it.row])] for it in both)
        return np.bincount(np.concatenate(list(rows)), minlength=len(self.rows))

    def select(
        self, rows: Ints | Bools | None = None, columns: Ints | Bools | None = None
    ) -> "Programme":
        """Some rows and columns, in the order given. The terms of the others are dropped."""
        new, changed = {}, {}
        for name, kept in (("rows", rows), ("columns", columns)):
            if kept is not None:
                table = getattr(self, name)
                new[name] = arrays.renumbering(np.arange(len(table))[kept], len(table))
                changed[name] = table[kept]
        carried = self.carried.renumbered(**new)
        selected = replace(
            self,
            **changed,
            terms=self.terms.renumbered(**new),
            carried=carried[np.argsort(carried.row, kind="stable")],
            border=self.border.renumbered(new.get("rows")),
        )
        if columns is None:
            return selected
        return replace(selected, rows=replace(selected.rows, own=new["columns"][selected.rows.own]))

    def linking_first(self) -> "Programme":
        """With the rows that carry something first, as a staircase has them."""
        return self.select(np.argsort(~self.is_linking, kind="stable"))

    def tidied(self) -> "Programme":
        """Without terms that are zero throughout, and with one carried term for each row, column
        and lag. Cutting steps out leaves such."""
        carried = self.carried.nonzero()
        keys = np.c_[carried.row, carried.column, (carried.lag - 1) % self.steps + 1]
        keys, entry = np.unique(keys, axis=0, return_inverse=True)
        carried = Terms(keys[:, 0], keys[:, 1], sum_by(entry, carried.value, len(keys)), keys[:, 2])
        return replace(self, terms=self.terms.nonzero(), carried=carried)

    def at(self, steps: Ints | slice) -> "Programme":
        """Some steps, as they stand. The caller sees to what is carried across their ends."""
        parts = ("columns", "rows", "terms", "carried", "border")
        return replace(self, **{name: getattr(self, name).at(steps) for name in parts})

    def with_rhs(self, rhs: Floats) -> "Programme":
        """`rhs` is rows by steps."""
        return replace(self, rows=replace(self.rows, rhs=rhs))

    def with_columns(self, **changed: Any) -> "Programme":
        """With other `lo`, `hi` or `cost`, each columns by steps, or another `size` by column."""
        return replace(self, columns=replace(self.columns, **changed))

    def with_limits(self, where: Any, lo: Floats | float, hi: Floats | float) -> "Programme":
        """See `Variables.limited`."""
        return replace(self, columns=self.columns.limited(where, lo, hi))

    def with_sizes(self, z: Floats) -> "Programme":
        """What is left to choose once the sizes are z, which is sizes by 1."""
        if not len(self.sizes):
            return self
        columns, size = self.columns, np.vstack([z, [1.0]])[self.columns.size]
        lo, hi = (each_step(arrays.product, limit, size) for limit in (columns.lo, columns.hi))
        built = self.with_columns(lo=lo, hi=hi, size=np.full(len(columns), NONE))
        built = built.with_rhs(self.rhs - self.border.times(z, len(self.rows)))
        return replace(built, sizes=self.sizes[:0], border=self.border[:0])

    def widest_limits(self) -> tuple[Floats, Floats]:
        """Columns by steps: the lowest and highest value that any sizes allow."""
        if not len(self.sizes):
            return self.columns.lo, self.columns.hi
        least, most = (self.with_sizes(z).columns for z in (self.sizes.lo, self.sizes.hi))
        return np.minimum(least.lo, most.lo), np.maximum(least.hi, most.hi)

    def activity(self, x: Floats, z: Floats | None = None) -> Floats:
        """Rows by steps: the left-hand sides. Without z, the border is left out."""
        total = self.terms.times(x, len(self.rows))
        total += self.carried.times(x, len(self.rows))
        return total if z is None else total + self.border.times(z, len(self.rows))

    def reduced_cost(self, duals: Floats) -> Floats:
        """Columns by steps: cost - A' duals, for duals as rows by steps."""
        earned = (terms.earnings(duals, len(self.columns)) for terms in (self.terms, self.carried))
        return self.columns.cost - sum(earned)

    def objective(self, x: Floats, z: Floats) -> float:
        """The objective's value for x as columns by steps and z as sizes by 1."""
        return float(np.einsum("ct,ct->", self.columns.cost, x) + (self.sizes.cost * z).sum())

    def complete(self, x: Floats, z: Floats, rows: Bools) -> None:
        """Sets in x the slacks and running totals of these rows to what the other columns imply.

        x is columns by steps, z sizes by 1, and `rows` marks inequalities among all rows.
        """
        part = self.select(rows)
        own, is_total = part.rows.own, part.rows.is_total
        x[own] = 0.0
        added = part.activity(x, z) - part.rhs
        goes_on = sum_by(part.carried.row, part.carried.value, len(own)) != 0
        x[own] = np.where(is_total[:, None] & goes_on, np.cumsum(added, axis=1), added)

    def matrix(self, chosen: Bools) -> sparse.csc_array:
        """All steps' rows by the `chosen` columns, both numbered step after step, less the border.

        `chosen` is columns by steps.
        """
        rows, size, carried = len(self.rhs), self.rhs.size, self.carried
        column = np.r_[self.terms.column, carried.column]
        row = np.r_[self.terms.row, rows * (carried.lag % self.steps) + carried.row]
        order = np.lexsort((row, column))
        value = np.vstack([self.terms.value, shifted(carried.value, -carried.lag)])[order].T
        row = row[order].astype(np.int32) + np.arange(0, size, rows, dtype=np.int32)[:, None]
        row[-(carried.lag % self.steps).max(initial=1) :] %= size
        used = chosen.T[:, column[order]] & (value != 0)
        counted = np.zeros(used.size + 1, np.int32)
        np.cumsum(used, out=counted[1:])
        last_entry = np.cumsum(np.bincount(column, minlength=len(chosen)))
        ends = counted[np.add.outer(len(column) * np.arange(self.steps), last_entry)[chosen.T]]
        starts = np.concatenate([np.zeros(1, np.int32), ends])
        matrix = sparse.csc_array((value[used], row[used], starts), (size, len(ends)))
        # A column may meet one row twice, and a single step precedes itself.
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix

    def border_matrix(self) -> sparse.csc_array:
        """All steps' rows, numbered step after step, by the sizes."""
        border = self.border
        entry, step = np.nonzero(border.value)
        places = step * len(self.rows) + border.row[entry], border.column[entry]
        shape = self.rhs.size, len(self.sizes)
        return sparse.csc_array((border.value[entry, step], places), shape)
