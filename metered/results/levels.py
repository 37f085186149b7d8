"""The stored energy before the first step and after each one: from a meter, or from the flows.

A level that is summed from flows drifts. A small error in efficiency adds up over months to more
than the store holds, and hides the daily cycles. So the record is cut into stretches between visits
to one floor, and each stretch gets the efficiency that closes its own balance. The level then still
moves only when energy flows.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import minimum_filter1d

from metered.reading.quantities import MeterSeries
from metered.reading.steps import Steps
from metered.terms.arrays import Floats, Ints

# Energy charged and discharged in each step of a part of the record.
Stretch = tuple[Floats, Floats]

# Levels this close, as a share of their range, are taken for the same level.
_SAME = 1e-4
# How far above the local efficiency the first stretch may lie, so as to start from empty.
_MOST_DRIFT = 1.25
# How far efficiency may vary from day to day. More than that is energy carried over.
_DAILY_SPREAD = 0.1
_SHORTEST_STRETCH_HOURS = 6
_TRACE = 1e-5


@dataclass(frozen=True)
class Fit:
    """A metered level on the steps, and how well the flows explain its changes."""

    level_mwh: Floats
    read_at: str
    gain_per_mwh_charged: float
    loss_per_mwh_discharged: float
    unexplained: float


def from_meter(column: MeterSeries, steps: Steps, charged: Floats, discharged: Floats) -> Fit:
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


def without_drift(
    charged: Floats, discharged: Floats, window_hours: float, step_hours: float
) -> tuple[Floats, Floats]:
    """A level that visits one floor about once a window or more, and each step's efficiency."""
    window_steps = max(round(window_hours / step_hours), 2)
    shortest_steps = max(round(_SHORTEST_STRETCH_HOURS / step_hours), 1)
    efficiency = _local_ratio(discharged, charged, window_steps)
    floors: list[int] = []
    for low in _lows(integrate(charged, discharged, efficiency), window_steps // 2):
        if not floors or (charged[floors[-1] : low].any() and discharged[floors[-1] : low].any()):
            floors.append(low)
    if not floors:
        return integrate(charged, discharged, efficiency), efficiency
    opening = _earlier_floor(efficiency * charged, discharged, floors[0])
    floors = opening + floors
    for start, end in pairwise(floors):
        flows = charged[start:end], discharged[start:end]
        efficiency[start:end] = np.concatenate(
            [
                np.full(len(part[0]), _ratio(*part))
                for stretch in _split_at_dips(*flows)
                for part in _split_into_days(*stretch, _ratio(*stretch), shortest_steps)
            ]
        )
    _lift_ends(efficiency, charged, discharged, floors[0], floors[-1])
    level = integrate(charged, discharged, efficiency)
    if opening:
        # What was in store before the record began would hide every shallower cycle after it.
        # A trace of it stays, so that the cycle in which it is given out remains an open one.
        head = level[: opening[0] + 1]
        head[:] = head[-1] + (head - head[-1]) * _TRACE
    return level - level.min(), efficiency


def _ratio(charged: Floats, discharged: Floats) -> float:
    return float(discharged.sum() / charged.sum())


def _closed_level(charged: Floats, discharged: Floats) -> Floats:
    return np.append(0, np.cumsum(_ratio(charged, discharged) * charged - discharged))


def _lows(level: Floats, reach: int) -> list[int]:
    """Points with none lower within `reach`. The two ends are low only for lack of neighbours."""
    lowest = level == minimum_filter1d(level, 2 * reach + 1, mode="nearest")
    return (np.flatnonzero(lowest[1:-1]) + 1).tolist()


def _halves(charged: Floats, discharged: Floats, at: int) -> list[Stretch]:
    """Both sides of a cut, or nothing if either lacks charging or discharging."""
    halves = [(charged[:at], discharged[:at]), (charged[at:], discharged[at:])]
    return halves if all(flow.any() for half in halves for flow in half) else []


def _dips(charged: Floats, discharged: Floats) -> bool:
    level = _closed_level(charged, discharged)
    return bool(level.min() < -1e-12 * level.max())


def _split_at_dips(charged: Floats, discharged: Floats) -> Iterator[Stretch]:
    """Where a stretch would sink below the floor, it has reached the floor."""
    lowest = int(_closed_level(charged, discharged).argmin())
    if _dips(charged, discharged) and (halves := _halves(charged, discharged, lowest)):
        for half in halves:
            yield from _split_at_dips(*half)
    else:
        yield charged, discharged


def _split_into_days(
    charged: Floats, discharged: Floats, usual: float, shortest_steps: int
) -> Iterator[Stretch]:
    """A trough is a visit to the floor too, if efficiencies close to the usual one make it so."""
    level = _closed_level(charged, discharged)
    for low in sorted(_lows(level, shortest_steps), key=level.__getitem__):
        halves = _halves(charged, discharged, low)
        if halves and all(
            abs(_ratio(*half) / usual - 1) <= _DAILY_SPREAD and not _dips(*half) for half in halves
        ):
            for half in halves:
                yield from _split_into_days(*half, usual, shortest_steps)
            return
    yield charged, discharged


def _earlier_floor(stored: Floats, discharged: Floats, first: int) -> list[int]:
    """The first start of charging from which the store could have been empty, if there is one."""
    net = (stored - discharged)[:first]
    moves = np.flatnonzero(net)
    for start in moves[np.diff((net[moves] > 0).astype(int), prepend=0) == 1]:
        taken, given = np.cumsum(stored[start:first]), np.cumsum(discharged[start:first])
        if given[-1] > 0 and (given / taken).max() <= _MOST_DRIFT:
            return [int(start)]
    return []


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
    overall = above.sum() / below.sum()
    ratio = np.divide(top, bottom, out=np.full(len(top), overall), where=bottom > 0)
    # Weeks of only charging, or only discharging, say nothing about efficiency.
    return ratio.clip(overall / 2, overall * 2)
