"""Collects columns, rows and terms, and makes a Programme of them."""

import numpy as np

from solver.lp.arrays import Floats, Ints
from solver.lp.programme import NONE, Labels, Programme, Rows, Terms, Variables

# One number for all, or an array that broadcasts to items by steps.
Values = Floats | float


class Builder:
    """Each `add_` method makes one item for each label, and returns their positions."""

    def __init__(self, steps: int, no_labels: Labels) -> None:
        """`no_labels` is an empty array of the labels' type."""
        self.steps, none = steps, np.zeros(0, np.int64)
        self._columns: list[Variables] = []
        self._sizes: list[Variables] = []
        self._rows: list[Rows] = []
        no_terms = Terms.of(none, none, 0.0, steps)
        self._terms, self._carried, self._border = [no_terms], [no_terms], [no_terms]
        self.add_columns(no_labels, 0.0, 0.0)
        self.add_sizes(no_labels, 0.0, 0.0, 0.0)
        self.add_rows(no_labels, 0.0)

    @staticmethod
    def extending(programme: Programme) -> "Builder":
        """Starts from a programme, whose columns and rows keep their positions."""
        builder = Builder(programme.steps, programme.rows.label[:0])
        for part in ("columns", "sizes", "rows", "terms", "carried", "border"):
            getattr(builder, f"_{part}").append(getattr(programme, part))
        return builder

    def add_columns(
        self, label: Labels, lo: Values, hi: Values, cost: Values = 0.0, size: Ints | int = NONE
    ) -> Ints:
        """lo <= x <= hi. These and the cost broadcast to columns by steps. `size` is by column: the
        position of the size that its limits are multiples of, or NONE. Returns the columns."""
        lo, hi, cost = (np.broadcast_to(each, (len(label), self.steps)) for each in (lo, hi, cost))
        return _appended(self._columns, Variables(lo, hi, cost, np.full(len(label), size), label))

    def add_sizes(self, label: Labels, lo: Values, hi: Values, cost: Values) -> Ints:
        """lo <= z <= hi. The arrays are sizes by 1."""
        lo, hi, cost = (np.full((len(label), 1), each) for each in (lo, hi, cost))
        return _appended(self._sizes, Variables(lo, hi, cost, np.full(len(label), NONE), label))

    def add_rows(
        self, label: Labels, rhs: Values, own: Ints | None = None, is_total: bool = False
    ) -> Ints:
        """sum(terms) - x[own] = rhs, which broadcasts to rows by steps. `own` is by row: a level, a
        slack or, if `is_total`, a running total. Returns the rows."""
        count = len(label)
        rhs = np.broadcast_to(rhs, (count, self.steps))
        of_rows = np.full(count, NONE if own is None else own)
        rows = _appended(self._rows, Rows(rhs, of_rows, np.full(count, is_total), label))
        if own is not None:
            self.add_terms(rows, own, -1.0)
        return rows

    def add_inequalities(
        self, label: Labels, lo: Values, hi: Values, size: Ints | int = NONE
    ) -> Ints:
        """lo <= sum(terms) <= hi in each step, by a slack column. The limits and `size` are as
        for `add_columns`. Returns the rows."""
        return self.add_rows(label, 0.0, self.add_columns(label, lo, hi, size=size))

    def add_totals(
        self, label: Labels, lo: Floats, hi: Floats, first: Ints | int = 0, last: Ints | int = -1
    ) -> Ints:
        """lo <= sum(terms in the steps from first to last) <= hi. All four are by row.

        Stated as total[t] = total[t-1] + terms[t], so that no row reaches beyond the step before.
        """
        step = np.arange(self.steps)
        first, last = (np.full(len(label), each)[:, None] % self.steps for each in (first, last))
        lo = np.where(step == last, lo[:, None], -np.inf)
        total = self.add_columns(label, lo, np.where(step == last, hi[:, None], np.inf))
        rows = self.add_rows(label, 0.0, total, is_total=True)
        self.add_terms(rows, total, np.where((step > first) & (step <= last), 1.0, 0.0), lag=1)
        return rows

    def add_terms(self, row: Ints, column: Ints, value: Values, lag: Ints | int = 0) -> None:
        """Adds value[k, t] * x[column[k], t - lag[k]] to row[k] in each step t."""
        terms = Terms.of(row, column, value, self.steps, lag)
        is_carried = terms.lag != 0
        if is_carried.any():
            self._carried.append(terms[is_carried])
        self._terms.append(terms[~is_carried] if is_carried.any() else terms)

    def add_border(self, row: Ints, size: Ints, value: Values) -> None:
        """Adds value[k, t] * z[size[k]] to row[k] in each step t."""
        self._border.append(Terms.of(row, size, value, self.steps))

    def build(self) -> Programme:
        """Columns, rows and sizes have the positions that were returned for them."""
        terms, carried, border = map(Terms.stack, (self._terms, self._carried, self._border))
        columns, sizes = map(Variables.stack, (self._columns, self._sizes))
        return Programme(columns, Rows.stack(self._rows), terms, carried, sizes, border)


def _appended(tables: list, table: Variables | Rows) -> Ints:
    first = sum(map(len, tables))
    tables.append(table)
    return np.arange(first, first + len(table))
