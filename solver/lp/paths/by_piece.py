"""The integral for a programme of any form, from HiGHS's bases of the whole horizon.

Method: ranging of the right-hand side (Gal, Postoptimal Analyses, Parametric Programming and
Related Topics, 1979). HiGHS does all the solving, but has no parametric method of its own.

Each solve gives one linear piece and its rates. The next solves go into the gaps, until there are
none, or so many have been spent that the nearest piece must stand in for the rest. Each starts from
the basis of the last.
"""

from dataclasses import dataclass

import numpy as np

from solver.lp import progress
from solver.lp.arrays import Floats, sum_by
from solver.lp.highs import Whole
from solver.lp.paths.path import Integral, Path
from solver.lp.programme import Solution
from solver.lp.progress import MethodError

_FIRST_POINTS = 8
# Rows times solves, and the fewest and most solves that this may come to.
_EFFORT, _FEWEST_POINTS, _MOST_POINTS = 500_000, 24, 2000
# Rows times directions times steps, up to which each direction gets a solve of its own.
_PROBING_EFFORT = 2_000_000
# While more than this share of a change is unexplained, spend so many times those solves.
_CLOSE, _PATIENCE = 1e-3, 4
_NARROWEST_GAP, _STRAIGHT = 1e-7, 1e-11
_FEASIBILITY = 1e-7


@dataclass(frozen=True)
class _Piece:
    start: float
    end: float
    # Measures by shifted rows by steps.
    rates: Floats


def integrate(path: Path) -> Integral:
    """Raises MethodError if HiGHS finds no optimum at some share."""
    solver = _Solver(path)
    at_one = solver.solve(1.0)
    marginal = solver.marginal_rates()
    totals = np.array([path.totals(each.x, each.z) for each in (solver.solve(0.0), at_one)])

    usual = int(np.clip(_EFFORT // path.programme.rhs.size, _FEWEST_POINTS, _MOST_POINTS))
    most, change = min(_PATIENCE * usual, _MOST_POINTS), np.diff(totals.sum(axis=1), axis=0)[0]
    shares = list((np.arange(_FIRST_POINTS) + 0.5) / _FIRST_POINTS)
    pieces: list[_Piece] = []
    solves = 0
    while shares:
        progress.report(f"following the optimum, solve {solves + 1} of at most {most}")
        pieces += map(solver.piece, shares)
        solves += len(shares)
        # At a degenerate optimum one piece can lie within another.
        pieces.sort(key=lambda piece: (piece.start, -piece.end))
        reached = np.maximum.accumulate([-1.0, *(piece.end for piece in pieces)])
        pieces = [piece for piece, end in zip(pieces, reached, strict=False) if piece.end > end]
        starts, ends = np.array([(piece.start, piece.end) for piece in pieces]).T
        first, last = np.r_[0.0, ends], np.r_[starts, 1.0]
        lengths = np.diff([0.0, *(ends[:-1] + starts[1:]) / 2, 1.0])
        # Pieces by probed measures: how fast each changes with the share.
        slopes = -np.array([(p.rates[: path.probed] * path.shift).sum(axis=(1, 2)) for p in pieces])
        size = lengths @ abs(slopes) + 1.0
        is_close = (abs(change[: path.probed] - lengths @ slopes) <= _CLOSE * size).all()
        # A gap matters by its width, and by how much the slopes on its two sides differ. Where
        # they are the same, the basis changes within it and the optimal objective does not bend.
        bends = np.pad((abs(np.diff(slopes, axis=0)) / size).max(axis=1), 1, constant_values=1.0)
        gaps = np.flatnonzero((last - first > _NARROWEST_GAP) & (bends > _STRAIGHT))
        count = min((usual if is_close else most) - solves, max(solves // 2, 1))
        worst = gaps[np.argsort(-((last - first) * (bends + _CLOSE))[gaps])[: max(count, 0)]]
        # There and back, as a solve is quickest from a nearby basis.
        shares = sorted((first + last)[worst] / 2, reverse=bool(shares[-1] >= shares[0]))
    rates = sum(length * piece.rates for length, piece in zip(lengths, pieces, strict=True))
    return Integral(np.transpose(rates), totals, marginal, solves, is_complete=not gaps.size)


class _Solver:
    def __init__(self, path: Path) -> None:
        self._path, self._whole = path, Whole(path.programme)
        self._highs, rhs = self._whole.highs, self._whole.programme.rhs
        self._highs.setOptionValue("solver", "simplex")
        self._rhs = self._current = rhs.T.ravel()
        self._shift = sum_by(path.shifted, path.shift, len(rhs)).T.ravel()
        self._measures = [self._whole.flat(*path.measure(m)) for m in range(path.integrated)]

    def solve(self, share: float, moved: Floats | float = 0.0) -> Solution:
        highs, rhs = self._highs, self._rhs - share * self._shift + moved
        rows = np.flatnonzero(rhs != self._current).astype(np.int32)
        highs.changeRowsBounds(len(rows), rows, rhs[rows], rhs[rows])  # type: ignore[attr-defined]
        self._current = rhs
        if not (solution := self._whole.solve(self._path.deadline)):
            highs.clearSolver()
            if not (solution := self._whole.solve(self._path.deadline)):
                raise MethodError(f"HiGHS found no optimum at a share of {share:.0%}")
        return solution

    def piece(self, share: float) -> _Piece:
        self.solve(share)
        whole, x = self._whole, np.array(self._highs.getSolution().col_value)
        basic, is_column = self._basic()
        slope = -self._highs.getBasisSolve(self._shift)[1]  # type: ignore[attr-defined]
        # A basic row is an equation, with no room either way.
        above = np.where(is_column, whole.hi[basic] - x[basic], 0.0)
        below = np.where(is_column, x[basic] - whole.lo[basic], 0.0)
        moves = np.abs(slope) > _FEASIBILITY
        rises, speed = slope[moves] > 0, np.abs(slope[moves])
        above, below = np.maximum(above[moves], 0), np.maximum(below[moves], 0)
        ahead = (np.where(rises, above, below) / speed).min(initial=1)
        behind = (np.where(rises, below, above) / speed).min(initial=1)
        rates = self._rates(self._path.integrated)[:, self._path.shifted]
        return _Piece(max(share - behind, 0.0), min(share + ahead, 1.0), rates)

    def marginal_rates(self) -> Floats:
        """One solve serves all directions and steps, unless each can be afforded its own."""
        path, (rows, steps) = self._path, self._whole.programme.rhs.shape
        directions = np.pad(path.probes.toarray(), ((0, 0), (0, rows - path.probes.shape[1])))
        length, marginal = path.probe_length, np.zeros((steps, len(directions), path.probed))
        if directions.size * steps**2 > _PROBING_EFFORT:
            self.solve(1.0, length * np.tile(directions.sum(axis=0), steps))
            return path.along_probes(self._rates(path.probed))
        for step, direction in np.ndindex(steps, len(directions)):
            further = np.outer(np.arange(steps) == step, directions[direction]).ravel()
            self.solve(1.0, length * further)
            marginal[step, direction] = path.along_probes(self._rates(path.probed))[step, direction]
        return marginal

    def _basic(self) -> tuple[np.ndarray, np.ndarray]:
        basic = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        return np.maximum(basic, 0), basic >= 0

    def _rates(self, measures: int) -> Floats:
        """The first measures by the path's rows by steps."""
        basic, is_column = self._basic()
        rates = np.zeros((measures, len(basic)))
        for measure, of_columns in enumerate(self._measures[:measures]):
            of_basic = of_columns[basic] * is_column
            if of_basic.any():
                rates[measure] = self._highs.getBasisTransposeSolve(of_basic)[1]  # type: ignore[attr-defined]
        rows, steps = self._path.programme.rhs.shape
        return rates.reshape(measures, steps, -1).transpose(0, 2, 1)[:, :rows]
