"""The question that this room answers, and the form of its answer.

A programme's right-hand side moves along a line, rhs - share * shift, as the share goes from 0 to
1. A *measure* is any linear function e @ x of the optimum. While one basis stays optimal, its
*rate* of change with each right-hand side is constant, and solves basis' @ rate = e[basic]. So the
integral of the rates over the share is a finite sum, and

    measure(1) - measure(0) = -sum(shift * integrated rate).
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.lp.arrays import Floats, Ints, sum_by
from solver.lp.presolve import typical_amount
from solver.lp.programme import Programme, Terms
from solver.lp.progress import Deadline


@dataclass(frozen=True)
class Path:
    programme: Programme
    # The rows that move, and those by steps.
    shifted: Ints
    shift: Floats
    # Terms whose rows are the measures, and measures by sizes.
    measures: Terms
    size_measures: Floats
    # How many of the first measures get an integral. The others are only found at the two ends.
    integrated: int
    # Directions by rows, in which the first `probed` measures' rates are wanted at a share of 1.
    probes: sparse.csr_array
    probed: int
    # For the methods that solve the whole horizon again and again.
    deadline: Deadline = field(default_factory=Deadline)

    @cached_property
    def scale(self) -> float:
        """The size of its right-hand sides, which tolerances are shares of."""
        return typical_amount(self.programme) + float(abs(self.shift).sum(axis=0).max())

    @property
    def probe_length(self) -> float:
        """An optimum often lies on a kink, so rates are read this far along each direction."""
        return 1e-6 * self.scale

    def rhs(self, share: float) -> Floats:
        """Rows by steps."""
        rhs = self.programme.rhs
        return rhs - share * sum_by(self.shifted, self.shift, len(rhs))

    def measure(self, measure: int) -> tuple[Floats, Floats]:
        """Its e, as columns by steps and as sizes by 1."""
        terms = self.measures[self.measures.row == measure]
        of_columns = sum_by(terms.column, terms.value, len(self.programme.columns))
        return of_columns, self.size_measures[measure, :, None]

    def totals(self, x: Floats, z: Floats) -> Floats:
        """Steps by measures, for x as columns by steps. The sizes count in the first step."""
        totals = self.measures.times(x, len(self.size_measures)).T
        totals[0] += self.size_measures @ z[:, 0]
        return totals

    def along_probes(self, rates: Floats) -> Floats:
        """Steps by directions by measures, from measures by rows by steps."""
        return np.array([self.probes @ each for each in rates]).T


@dataclass(frozen=True)
class Integral:
    # Steps by shifted rows by integrated measures.
    rates: Floats
    # Shares 0 and 1, by steps by all measures.
    totals: Floats
    # Steps by directions by probed measures.
    marginal: Floats
    # The solves of the whole horizon behind it, and whether they found every linear piece.
    points: int | None = None
    is_complete: bool = True
