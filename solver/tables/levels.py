"""How full storage is, and how much of that came from the grid."""

import numpy as np

from solver.errors import NetworkError
from solver.reading.checks import check_series
from solver.reading.converters import dispatch_mw, stored_mw
from solver.reading.device import Device, energy_capacity_mwh, level_attribute
from solver.reading.part import Asset, Series, positive, ratio, total

# Levels agree if they differ by less than this share of the tank.
_TOLERANCE = 1e-4


def level_mwh(tank: Asset) -> Series:
    """The level before the first step and after each."""
    attribute = level_attribute(tank)
    if not tank.has_series(attribute) and abs(_gain_mwh(tank)).max() > _tolerance_mwh(tank):
        raise NetworkError(
            f"{tank} charges or discharges, but the file does not hold its level ({attribute}). "
            "Export the whole solved network, or set an objective to have it solved again."
        )
    check_series(tank, attribute)
    after = tank.table.part.dense(tank.series(attribute))
    return np.concatenate([[_start_mwh(tank, after)], after]) * abs(tank["sign"])


def first_jump(tank: Asset) -> int | None:
    """The first step, if any, in which the level does not follow from the flows."""
    part = tank.table.part
    after = part.dense(tank.series(level_attribute(tank)))
    expected = after[:-1] * _kept(tank)[1:] + _gain_mwh(tank)[1:]
    jumps = np.flatnonzero(abs(after[1:] - expected) > 10 * _tolerance_mwh(tank))
    return int(jumps[0]) + 1 if jumps.size else None


def _start_mwh(tank: Asset, after: Series) -> float:
    """Worked back from the first step, since a rolling horizon overwrites the initial level and
    PyPSA's rules for carrying it between periods have changed. A stated level that agrees is
    preferred, being free of rounding.
    """
    kept, before_loss = _kept(tank)[0], after[0] - _gain_mwh(tank)[0]
    initial = tank["e_initial" if tank.component == "Store" else "state_of_charge_initial"]
    stated = (after[-1], initial) if is_cyclic(tank) else (initial, after[-1])
    for level in (*stated, 0.0):
        if min(abs(level - before_loss), abs(level * kept - before_loss)) <= _tolerance_mwh(tank):
            return float(level)
    return float(before_loss / kept if kept > 0 else initial)


def is_cyclic(tank: Asset) -> bool:
    flag = "e_cyclic" if tank.component == "Store" else "cyclic_state_of_charge"
    by_period = tank.table.part.period is not None and tank[f"{flag}_per_period"]
    return bool(tank[flag] or by_period)


def _tolerance_mwh(tank: Asset) -> float:
    highest = np.nan_to_num(abs(tank.series(level_attribute(tank)))).max()
    return _TOLERANCE * max(min(energy_capacity_mwh(tank), highest), 0.1)


def _kept(tank: Asset) -> Series:
    return (1 - tank.series("standing_loss")) ** tank.table.part.duration_hours


def _gain_mwh(tank: Asset) -> Series:
    duration = tank.table.part.duration_hours
    if tank.component == "Store":
        return -tank.series("p") * duration
    natural = tank.series("inflow") - np.nan_to_num(tank.series("spill"))
    return (_filled_mw(tank) - _drained_mw(tank) + natural) * duration


def _filled_mw(unit: Asset) -> Series:
    return stored_mw(unit) * unit.series("efficiency_store")


def _drained_mw(unit: Asset) -> Series:
    return ratio(dispatch_mw(unit), unit.series("efficiency_dispatch"))


def without_rain(device: Device, level: Series) -> tuple[Series, Series]:
    """The level that was pumped, and the pumped share of each step's discharge.

    Pumped water and rain mix, and leave in proportion:
    share[t] = (kept[t] * pumped[t-1] + filled[t]) / (level[t] + drained[t]), and
    pumped[t] = share[t] * level[t]. A cyclic device starts with the mix that it ends with, and
    any other with rain alone.
    """
    tank, duration = device.tanks[0], device.tanks[0].table.part.duration_hours
    if device.ports:
        filled = total(positive(device.inner_port(p).injection_mw) for p in device.chargers)
        drained = total(positive(-device.inner_port(p).injection_mw) for p in device.dischargers)
    else:
        filled, drained = (flow(tank) * abs(tank["sign"]) for flow in (_filled_mw, _drained_mw))
    after = positive(level[1:])
    held = after + drained * duration
    steps = list(
        zip(*(each.tolist() for each in (_kept(tank), filled * duration, held, after)), strict=True)
    )
    start = 0.0
    if is_cyclic(tank):
        # The end is linear in the start: end = carried * start + end from nothing.
        carried = float(np.prod(_kept(tank) * ratio(after, held)))
        from_nothing = _shares(steps, 0.0)[-1] * after[-1]
        start = min(from_nothing / (1 - carried), max(level[0], 0.0)) if carried < 1 else 0.0
    shares = _shares(steps, start)
    return np.concatenate([[start], shares * after]), shares


def _shares(steps: list[tuple[float, ...]], pumped: float) -> Series:
    shares = []
    for kept, filled, held, after in steps:
        shares.append(min((kept * pumped + filled) / held, 1.0) if held > 0 else 0.0)
        pumped = shares[-1] * after
    return np.array(shares)
