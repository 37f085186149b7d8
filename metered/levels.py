"""The stored energy before the first step and after each one: from a meter, or from the flows."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import minimum_filter1d

from metered.numbers import Floats
from metered.quantities import Column
from metered.steps import Steps
from metered.times import Ints

# Levels this close, as a share of their range, are taken for the same level.
_SAME = 1e-4
# How far above the local efficiency the first stretch may lie, so as to start from empty.
_MOST_DRIFT = 1.25
_TRACE = 1e-5


@dataclass(frozen=True)
class Fit:
    """A metered level on the steps, and how well the flows explain its changes."""

    level_mwh: Floats
    read_at: str
    gain_per_mwh_charged: float
    loss_per_mwh_discharged: float
    unexplained: float


def from_meter(column: Column, steps: Steps, charged: Floats, discharged: Floats) -> Fit:
    """A row's level may be that at its start or at its end. The flows show which."""
    known = ~np.isnan(column.values)
    edges = np.append(steps.starts[0], steps.ends)
    fits = []
    for read_at, times in (("end", column.ends), ("start", column.starts)):
        level = np.interp(edges, times[known], column.values[known], np.nan, np.nan)
        fits.append(_fit(level, read_at, charged, discharged))
    return min(fits, key=lambda fit: fit.unexplained)


def _fit(level: Floats, read_at: str, charged: Floats, discharged: Floats) -> Fit:
    """Fits change = gain * charged - loss * discharged, and so supplies the unread end."""
    flows, change = np.column_stack([charged, -discharged]), np.diff(level)
    known = ~np.isnan(change)
    if not change[known].any():
        return Fit(np.nan_to_num(level), read_at, 0.0, 0.0, np.inf)
    rates = np.linalg.lstsq(flows[known], change[known])[0]
    modelled = np.append(0, np.cumsum(flows @ rates))
    error = (change - flows @ rates)[known]
    read = np.flatnonzero(~np.isnan(level))
    completed = modelled + np.interp(np.arange(len(level)), read, (level - modelled)[read])
    completed = np.where(np.isnan(level), completed.clip(min(0, level[read].min())), level)
    for end, other in ((0, -1), (-1, 0)):
        # Within the fit's error, a store that ends where it began is the likelier reading.
        if np.isnan(level[end]) and abs(completed[end] - completed[other]) <= 3 * error.std():
            completed[end] = completed[other]
    unexplained = (error**2).sum() / (change[known] ** 2).sum()
    return Fit(completed, read_at, rates[0], rates[1], unexplained)


def integrate(charged: Floats, discharged: Floats, efficiency: float | Floats) -> Floats:
    """level[t] = level[t-1] + efficiency * charged[t] - discharged[t], with its lowest at 0."""
    level = np.append(0, np.cumsum(efficiency * charged - discharged))
    return level - level.min()


def is_free_of_drift(level: Floats, capacity_mwh: float | None) -> bool:
    """Whether a level fits the store, or keeps returning to the very same floor or ceiling."""
    span = level.max()
    if capacity_mwh is not None and span <= capacity_mwh:
        return True
    for distance in (level, span - level):
        # Only visits count between which the level has been well away.
        state = np.select([distance <= _SAME * span, distance > 0.1 * span], [1, -1])
        if (np.diff(state[state != 0], prepend=-1) == 2).sum() >= 3:
            return True
    return False


def without_drift(charged: Floats, discharged: Floats, window_steps: int) -> tuple[Floats, Floats]:
    """A level that returns to one floor about once a window, and each step's efficiency.

    Between two returns, efficiency is energy out over energy in. So the level moves only when
    energy flows, and every stretch closes its own balance.
    """
    smooth = _local_ratio(discharged, charged, window_steps)
    level = integrate(charged, discharged, smooth)
    lows = np.flatnonzero(level == minimum_filter1d(level, window_steps + 1, mode="nearest"))
    total_in, total_out = np.append(0, np.cumsum(charged)), np.append(0, np.cumsum(discharged))
    # The ends of the record are low only for lack of neighbours, and a plateau is one low.
    floors: list[int] = []
    for low in lows[(lows > 0) & (lows < len(charged))]:
        if not floors or _both_flow(total_in, total_out, floors[-1], low):
            floors.append(low)
    opening = _earlier_floor(smooth * charged, discharged, floors[0]) if floors else []
    floors = opening + floors
    efficiency = smooth.copy()
    stretches = list(pairwise(floors))
    while stretches:
        start, end = stretches.pop()
        efficiency[start:end] = ratio = discharged[start:end].sum() / charged[start:end].sum()
        inside = ratio * (total_in[start:end] - total_in[start]) - total_out[start:end]
        low = start + int(inside.argmin())
        if all(_both_flow(total_in, total_out, *part) for part in ((start, low), (low, end))):
            stretches += [(start, low), (low, end)]
    if floors:
        _lift_ends(efficiency, charged, discharged, floors[0], floors[-1])
    level = integrate(charged, discharged, efficiency)
    if opening:
        # What was in store before the record began would hide every shallower cycle after it.
        # A trace of it stays, so that the cycle in which it is given out remains an open one.
        level[: opening[0]] *= _TRACE
    return level, efficiency


def _earlier_floor(stored: Floats, discharged: Floats, first: int) -> list[int]:
    """The first start of charging from which the store could have been empty, if there is one."""
    for start in np.flatnonzero(np.diff(stored[:first] > 0, prepend=False) & (stored[:first] > 0)):
        taken, given = np.cumsum(stored[start:first]), np.cumsum(discharged[start:first])
        if given[-1] > 0 and (given / taken).max() <= _MOST_DRIFT:
            return [int(start)]
    return []


def _both_flow(total_in: Floats, total_out: Floats, start: int, end: int) -> bool:
    return total_in[end] > total_in[start] and total_out[end] > total_out[start]


def _lift_ends(
    efficiency: Floats, charged: Floats, discharged: Floats, first: int, last: int
) -> None:
    """Keeps the level from sinking below the floor before its first visit and after its last."""
    stored, given = np.cumsum((efficiency * charged)[last:]), np.cumsum(discharged[last:])
    efficiency[last:] *= (given[stored > 0] / stored[stored > 0]).max(initial=1)
    stored = np.cumsum((efficiency * charged)[:first][::-1])
    given = np.cumsum(discharged[:first][::-1])
    efficiency[:first] *= (given[stored > 0] / stored[stored > 0]).min(initial=1)


def _local_ratio(above: Floats, below: Floats, window_steps: int) -> Floats:
    """The ratio of sums around each step, under a triangle that reaches one window each way."""
    index: Ints = np.arange(len(above))
    starts = (index - window_steps // 2).clip(0, max(len(above) - window_steps, 0))
    ends = (starts + window_steps).clip(max=len(above))

    def around(series: Floats) -> Floats:
        for _ in range(2):
            total = np.append(0, np.cumsum(series))
            series = total[ends] - total[starts]
        return series

    top, bottom = around(above), around(below)
    overall = np.full(len(above), above.sum() / below.sum())
    return np.divide(top, bottom, out=overall, where=bottom > 1e-9 * bottom.max())
