"""How full storage is, and how much of that came from the grid."""

import numpy as np

from solver.errors import NetworkError
from solver.network.checks import check_series
from solver.network.converters import dispatch_mw, stored_mw
from solver.network.device import Device, energy_capacity_mwh, level_attribute
from solver.network.horizon import Asset, Series, positive, ratio, total

# Levels agree if they differ by less than this share of the store.
_TOLERANCE = 1e-4


def level_mwh(store: Asset) -> Series:
    """The level before the first step and after each."""
    attribute = level_attribute(store)
    if not store.has_series(attribute) and abs(_gain_mwh(store)).max() > _tolerance_mwh(store):
        raise NetworkError(
            f"{store} charges or discharges, but the file does not hold its level ({attribute}). "
            "Export the whole solved network, or set an objective to have it solved again."
        )
    check_series(store, attribute)
    after = store.table.horizon.dense(store.series(attribute))
    return np.concatenate([[_start_mwh(store, after)], after]) * abs(store["sign"])


def first_jump(store: Asset) -> int | None:
    """The first step, if any, in which the level does not follow from the flows."""
    horizon = store.table.horizon
    after = horizon.dense(store.series(level_attribute(store)))
    expected = after[:-1] * _kept(store)[1:] + _gain_mwh(store)[1:]
    jumps = np.flatnonzero(abs(after[1:] - expected) > 10 * _tolerance_mwh(store))
    return int(jumps[0]) + 1 if jumps.size else None


def _start_mwh(store: Asset, after: Series) -> float:
    """Worked back from the first step, since a rolling horizon overwrites the initial level and
    PyPSA's rules for carrying it between periods have changed. A stated level that agrees is
    preferred, being free of rounding.
    """
    kept, before_loss = _kept(store)[0], after[0] - _gain_mwh(store)[0]
    initial = store["e_initial" if store.component == "Store" else "state_of_charge_initial"]
    stated = (after[-1], initial) if is_cyclic(store) else (initial, after[-1])
    for level in (*stated, 0.0):
        if min(abs(level - before_loss), abs(level * kept - before_loss)) <= _tolerance_mwh(store):
            return float(level)
    return float(before_loss / kept if kept > 0 else initial)


def is_cyclic(store: Asset) -> bool:
    flag = "e_cyclic" if store.component == "Store" else "cyclic_state_of_charge"
    by_period = store.table.horizon.period is not None and store[f"{flag}_per_period"]
    return bool(store[flag] or by_period)


def _tolerance_mwh(store: Asset) -> float:
    highest = np.nan_to_num(abs(store.series(level_attribute(store)))).max()
    return _TOLERANCE * max(min(energy_capacity_mwh(store), highest), 0.1)


def _kept(store: Asset) -> Series:
    return (1 - store.series("standing_loss")) ** store.table.horizon.duration_hours


def _gain_mwh(store: Asset) -> Series:
    duration = store.table.horizon.duration_hours
    if store.component == "Store":
        return -store.series("p") * duration
    natural = store.series("inflow") - np.nan_to_num(store.series("spill"))
    return (_filled_mw(store) - _drained_mw(store) + natural) * duration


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
    store, duration = device.stores[0], device.stores[0].table.horizon.duration_hours
    if device.ports:
        filled = total(positive(device.inner_port(p).injection_mw) for p in device.chargers)
        drained = total(positive(-device.inner_port(p).injection_mw) for p in device.dischargers)
    else:
        filled, drained = (flow(store) * abs(store["sign"]) for flow in (_filled_mw, _drained_mw))
    after = positive(level[1:])
    held = after + drained * duration
    steps = np.column_stack([_kept(store), filled * duration, held, after]).tolist()
    start = 0.0
    if is_cyclic(store):
        # The end is linear in the start: end = carried * start + end from nothing.
        carried = float(np.prod(_kept(store) * ratio(after, held)))
        from_nothing = _shares(steps, 0.0)[-1] * after[-1]
        start = min(from_nothing / (1 - carried), max(level[0], 0.0)) if carried < 1 else 0.0
    shares = _shares(steps, start)
    return np.concatenate([[start], shares * after]), shares


def _shares(steps: list[list[float]], pumped: float) -> Series:
    shares = []
    for kept, filled, held, after in steps:
        shares.append(min((kept * pumped + filled) / held, 1.0) if held > 0 else 0.0)
        pumped = shares[-1] * after
    return np.array(shares)
