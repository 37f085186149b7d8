"""How full storage is, and how much of that came from the grid."""

import numpy as np

from solver.errors import NetworkError
from solver.model.storage import Balance, coefficients
from solver.network.checks import check_series
from solver.network.converters import dispatch_mw, stored_mw
from solver.network.device import Device, energy_capacity_mwh
from solver.network.horizon import CYCLIC, LEVEL, Asset, Series, positive, ratio, total

# Levels agree if they differ by less than this share of the store.
_TOLERANCE = 1e-4


def level_mwh(store: Asset) -> Series:
    """The level before the first step and after each."""
    attribute = LEVEL[store.component]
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
    after = horizon.dense(store.series(LEVEL[store.component]))
    expected = after[:-1] * _balance(store).kept[1:] + _gain_mwh(store)[1:]
    jumps = np.flatnonzero(abs(after[1:] - expected) > 10 * _tolerance_mwh(store))
    return int(jumps[0]) + 1 if jumps.size else None


def _start_mwh(store: Asset, after: Series) -> float:
    """Worked back from the first step, since a rolling horizon overwrites the initial level and
    PyPSA's rules for carrying it between periods have changed. A stated level that agrees is
    preferred, being free of rounding.
    """
    kept, before_loss = _balance(store).kept[0], after[0] - _gain_mwh(store)[0]
    initial = store[f"{LEVEL[store.component]}_initial"]
    stated = (after[-1], initial) if is_cyclic(store) else (initial, after[-1])
    for level in (*stated, 0.0):
        if min(abs(level - before_loss), abs(level * kept - before_loss)) <= _tolerance_mwh(store):
            return float(level)
    return float(before_loss / kept if kept > 0 else initial)


def is_cyclic(store: Asset) -> bool:
    flag = CYCLIC[store.component]
    by_period = store.table.horizon.period is not None and store[f"{flag}_per_period"]
    return bool(store[flag] or by_period)


def _tolerance_mwh(store: Asset) -> float:
    highest = np.nan_to_num(abs(store.series(LEVEL[store.component]))).max()
    return _TOLERANCE * max(min(energy_capacity_mwh(store), highest), 0.1)


def _balance(store: Asset) -> Balance:
    return coefficients(store.component, store.series, store.table.horizon.duration_hours)


def _added_mwh(store: Asset) -> dict[str, Series]:
    """By variable and then by step: what it added to the level."""
    solved = {"p": store.series("p"), "spill": np.nan_to_num(store.series("spill"))}
    solved |= {"p_store": stored_mw(store), "p_dispatch": dispatch_mw(store)}
    return {name: mwh * solved[name] for name, mwh in _balance(store).mwh_per_mw.items()}


def _gain_mwh(store: Asset) -> Series:
    return total(_added_mwh(store).values()) + _balance(store).inflow_mwh


def without_rain(device: Device, level: Series) -> tuple[Series, Series]:
    """The level that was pumped, and the pumped share of each step's discharge.

    Pumped water and rain mix, and leave in proportion:
    share[t] = (kept[t] * pumped[t-1] + filled[t]) / (level[t] + drained[t]), and
    pumped[t] = share[t] * level[t]. A cyclic device starts with the mix that it ends with, and
    any other with rain alone.
    """
    store, duration = device.stores[0], device.stores[0].table.horizon.duration_hours
    if device.ports:
        fills = total(positive(device.inner_port(p).injection_mw) for p in device.chargers)
        drains = total(positive(-device.inner_port(p).injection_mw) for p in device.dischargers)
        filled, drained = fills * duration, drains * duration
    else:
        added, unit = _added_mwh(store), abs(store["sign"])
        filled, drained = added["p_store"] * unit, -added["p_dispatch"] * unit
    after = positive(level[1:])
    held = after + drained
    kept = _balance(store).kept
    steps = np.column_stack([kept, filled, held, after]).tolist()
    start = 0.0
    if is_cyclic(store):
        # The end is linear in the start: end = carried * start + end from nothing.
        carried = float(np.prod(kept * ratio(after, held)))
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
