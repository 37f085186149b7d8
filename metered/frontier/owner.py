"""An owner's choice: one device, at prices and CO2 rates that it does not move.

In each step the device draws `drawn` MWh, which is negative when it gives. It cannot do both, so

    level[t + 1] = level[t] + efficiency * max(drawn[t], 0) + min(drawn[t], 0)
    margin[t]    = bill[t](others[t]) - bill[t](others[t] + drawn[t])
    co2[t]       = rate[t] * drawn[t]

where a bill is imports at the import price less exports at the export price.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from metered.frontier.curves import best_path
from metered.results.site import bill
from metered.terms.arrays import Floats, Ints

_DAYS_LOOKED_BACK = 7


class Aim(NamedTuple):
    """What is maximised: of_margin * margin - of_co2 * CO2."""

    of_margin: float
    of_co2: float


class Market(NamedTuple):
    """What the device faces. Each array has a value for each step."""

    # Per MWh. They are equal, but for a site.
    import_price: Floats
    export_price: Floats
    # MWh that all else behind the same meter imports; negative where it exports.
    others_mwh: Floats
    rate_t_per_mwh: Floats

    def margin(self, drawn_mwh: Floats) -> Floats:
        prices = self.import_price, self.export_price
        return bill(self.others_mwh, *prices) - bill(self.others_mwh + drawn_mwh, *prices)

    def gain(self, drawn_mwh: Floats, aim: Aim) -> Floats:
        return aim.of_margin * self.margin(drawn_mwh) - aim.of_co2 * self.rate_t_per_mwh * drawn_mwh

    def at(self, steps: Any) -> "Market":
        return Market(*(series[steps] for series in self))


@dataclass(frozen=True)
class Device:
    # The most that it can take and give in each step, on the grid's side.
    most_in_mwh: Floats
    most_out_mwh: Floats
    capacity_mwh: float
    # Of the round trip. The loss is on charging, as it is in a level that was summed from flows.
    efficiency: float
    # Before the first step and after each. A plan keeps only the first and the last of them.
    level_mwh: Floats


def best_plan(device: Device, market: Market, aim: Aim) -> Floats:
    """MWh drawn in each step by the best operation."""
    fall = -np.diff(_solve(device, market, aim, find_path=True)[0])
    return np.where(fall > 0, -fall, -fall / device.efficiency)


def losses(device: Device, market: Market, aim: Aim, drawn_mwh: Floats) -> Floats:
    """What each step of the metered operation gave up for good.

        loss[t] = worth[t](level[t]) - gain[t] - worth[t + 1](level[t + 1])

    The worth of a level is the most that can still be gained from it. So no step is blamed for
    another's choice, and the losses add up to the best plan's gain less the metered one's.
    """
    worth = _solve(device, market, aim, find_path=False)[1]
    return -np.diff(worth) - market.gain(drawn_mwh, aim)


def day_before_plan(device: Device, market: Market, aim: Aim, clock: Ints) -> Floats | None:
    """Each day follows the plan that was best for the day before; None if there is no such day.

    `clock` is each step's start in local seconds. The first day is idle. Each day ends at the
    level at which the record began, as far as the record's last level stays within reach.
    """
    clock = np.maximum.accumulate(clock)
    earlier = np.full(len(clock), -1)
    for days in range(_DAYS_LOOKED_BACK, 0, -1):
        at = np.searchsorted(clock, clock - days * 86400, side="right") - 1
        is_there = (at >= 0) & (clock - days * 86400 - clock[at] <= 3600)
        earlier = np.where(is_there, at, earlier)
    most_in, most_out = (
        most * (earlier >= 0) for most in (device.most_in_mwh, device.most_out_mwh)
    )
    rise, fall = (
        np.append(np.cumsum(most[::-1])[::-1], 0)
        for most in (most_in * device.efficiency, most_out)
    )
    first, last = device.level_mwh[[0, -1]]
    level = np.clip(first, last - rise, last + fall)
    if earlier.max() < 0 or abs(level[0] - first) > 1e-9 * device.capacity_mwh:
        return None
    midnights = [
        *np.flatnonzero(np.diff(clock // 86400, prepend=clock[0] // 86400 - 1)),
        len(clock),
    ]
    plans = []
    for start, end in pairwise(midnights):
        today = replace(
            device,
            most_in_mwh=most_in[start:end],
            most_out_mwh=most_out[start:end],
            level_mwh=level[start : end + 1],
        )
        plans.append(best_plan(today, market.at(earlier[start:end]), aim))
    return np.concatenate(plans)


def _solve(device: Device, market: Market, aim: Aim, find_path: bool) -> tuple[Floats, Floats]:
    """The gain bends where the device turns round, and where the site does."""
    size, most_in, most_out = device.capacity_mwh, device.most_in_mwh, device.most_out_mwh
    turning = np.clip(-market.others_mwh, -most_out, most_in)
    drawn = np.array([most_in, turning.clip(0), turning.clip(max=0), -most_out])
    fall = np.where(drawn > 0, -device.efficiency * drawn, -drawn)
    gain = market.gain(drawn, aim)
    moves = np.abs(fall) > 1e-9 * size
    scale = size * (np.abs(gain[moves] / fall[moves]).max(initial=0) or 1)
    gains = np.ascontiguousarray(np.array([fall / size, gain / scale]).T)
    path, worth = best_path(gains, (device.level_mwh / size).clip(0, 1), find_path)
    return path * size, worth * scale
