"""Chooses where a programme is cut into windows, so that the seams are likely to hold."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.lp.arrays import Bools, Floats, Ints
from solver.lp.highs import BASIC, Statuses, Vertex
from solver.lp.programme import Programme

# Shorter windows have cheaper iterations, but more seams.
_ROWS_PER_WINDOW = 4000
_WINDOW_STEPS = (4, 168)


@dataclass(frozen=True)
class BaseOptimum:
    """What the optimum of a similar programme suggests."""

    basis: Statuses
    # States by steps: 0 at the lower limit and 1 at the upper.
    fill: Floats
    # For each step, how likely a seam after it is to hold, from 0 to 1.
    firmness: Floats

    def fits(self, programme: Programme) -> bool:
        """Whether that programme has the shape of this one's."""
        shape = (len(programme.columns) + len(programme.rhs), programme.steps)
        return self.basis.shape == shape and len(self.fill) == len(programme.state)

    @staticmethod
    def of(programme: Programme, optimum: Vertex) -> "BaseOptimum":
        """From a staircase and its optimum."""
        limits, level = programme.columns[programme.state], optimum.x[programme.state]
        fill = np.nan_to_num((level - limits.lo) / (limits.hi - limits.lo), posinf=0.0, neginf=0.0)
        duals = optimum.duals[: len(level)]
        # A state that is at a limit, and whose value jumps there, stays so after a small change.
        jumps = np.abs(np.roll(programme.carried.value * duals, -1, axis=1) - duals) > 1e-3
        at_limit = np.minimum(fill, 1 - fill) < 1e-9
        is_apart = falls_apart(spare_basics(programme, optimum.basis))
        firm = (2 * at_limit + jumps)[~programme.is_change].sum(axis=0) + 2 * is_apart
        return BaseOptimum(optimum.basis, fill, firm / (3 * len(fill) + 2))


def cut(
    programme: Programme, start: BaseOptimum | None = None, rows: int = _ROWS_PER_WINDOW
) -> list[slice]:
    """Windows of about this many rows. They end, if they can, where states are fixed, and
    among such steps where the base optimum is firmest."""
    length = int(np.clip(rows // len(programme.rhs), *_WINDOW_STEPS))
    states = programme.columns[programme.state]
    merit = (states.lo == states.hi).sum(axis=0) + (0.0 if start is None else start.firmness)
    offsets = np.arange(-(length // 2), length // 2 + 1)
    offsets = offsets[np.argsort(np.abs(offsets), kind="stable")]
    ends = [0]
    while programme.steps - ends[-1] > 1.5 * length:
        candidates = ends[-1] + length + offsets
        ends.append(int(candidates[merit[candidates - 1].argmax()]))
    return [slice(first, stop) for first, stop in pairwise([*ends, programme.steps])]


def spare_basics(programme: Programme, basis: Statuses) -> Ints:
    """By step: how many more basic variables than rows it has."""
    return (basis == BASIC).sum(axis=0) - len(programme.rhs)


def falls_apart(spare: Ints) -> Bools:
    """By step, given its `spare_basics`: whether the basis splits into two bases after it, because
    neither side borrows one of the other's basic variables."""
    borrowed = np.cumsum(spare)
    return borrowed == borrowed.min()
