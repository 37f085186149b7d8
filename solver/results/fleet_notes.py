"""What a reader of a technology's results should know about how it ran."""

from collections import defaultdict

from cyclewise_text.wording import listed
from solver.description import Note
from solver.network.converters import Port
from solver.network.device import Device
from solver.network.horizon import positive, total
from solver.network.layout import Layout
from solver.network.levels import first_jump
from solver.network.operation import Connection, StorageOperation
from solver.network.storage import store_carrier

_NOISE_MW = 1e-6
# Shares of the energy moved from which a warning is due.
_UNBALANCED, _SIMULTANEOUS = 0.05, 0.01


def storage_notes(layout: Layout, operation: StorageOperation) -> list[Note]:
    by_technology: dict[str, list[Connection]] = defaultdict(list)
    for (technology, _), fleet in operation.fleets.items():
        by_technology[technology] += fleet
    notes = [note for each in by_technology.items() for note in _technology_notes(layout, *each)]
    return notes + _shared_store_notes(layout)


def _technology_notes(layout: Layout, name: str, connections: list[Connection]) -> list[Note]:
    devices = list(dict.fromkeys(each.device for each in connections))
    notes = _build_notes(layout, name, devices)
    if all(max(c.charging_mw.max(), c.discharging_mw.max()) < _NOISE_MW for c in connections):
        notes.append(Note("warning", f"Storage '{name}' is idle, so it has no cycles."))
    else:
        notes += _unbalanced_notes(layout, name, connections)
        notes += _simultaneous_notes(layout, name, connections)
    jumps = ((store, first_jump(store)) for device in devices for store in device.stores)
    for store, step in [(store, step) for store, step in jumps if step is not None][:1]:
        text = (
            f"The level of {store} does not follow from its flows, first at "
            f"{layout.horizon.labels[step]}. Cycles of '{name}' around such steps may be misdrawn."
        )
        notes.append(Note("warning", text))
    return notes


def _build_notes(layout: Layout, name: str, devices: list[Device]) -> list[Note]:
    notes = []
    if not devices[0].is_booked:
        text = (
            f"Storage '{name}' is part of another sector, so it has cycles and an effect but no "
            f"booked figures. Its MWh are of {listed(each.energy_of for each in devices)}."
        )
        notes.append(Note("info", text))
    elif any(device.has_inflow for device in devices):
        text = f"Storage '{name}' has inflow. What it generates from that counts as supply."
        notes.append(Note("info", text))
    if minor := [load for device in devices for load in device.minor_loads]:
        mwh = layout.horizon.energy_mwh(total(abs(load.series("p_set")) for load in minor))
        text = (
            f"Storage '{name}' also serves {mwh:,.3g} MWh of other demand, "
            f"{listed(load.name for load in minor)}. That is so little that it counts as a loss."
        )
        notes.append(Note("info", text))
    if split := [d for d in devices if len({layout.region_at(port.bus) for port in d.ports}) > 1]:
        text = (
            f"Storage {listed(device.stores[0].name for device in split)} is connected to several "
            "regions. Its level is split among them by converter size, so they share its cycles."
        )
        notes.append(Note("warning", text))
    ports = [port for device in devices for each in device.converters for port in each.ports]
    if delayed := [port.asset.name for port in ports if port.delay]:
        text = (
            f"Links {listed(delayed)} of storage '{name}' have a delay. Cycles follow its level, "
            "so energy on its way may be counted in a neighbouring cycle."
        )
        notes.append(Note("warning", text))
    return notes


def _unbalanced_notes(layout: Layout, name: str, connections: list[Connection]) -> list[Note]:
    """The level may be off its start either way."""
    energy = layout.horizon.energy_mwh
    drops = [(each.device, each.level_mwh[0] - each.level_mwh[-1]) for each in connections]
    drop = sum(mwh for _, mwh in drops)
    # Where a step stands for more hours than it lasts, so does a change of level.
    scale = layout.horizon.hours.sum() / layout.horizon.duration_hours.sum()
    if drop > 0:
        moved = energy(total(each.discharging_mw for each in connections))
        part = scale * sum(mwh * device.discharging_efficiency for device, mwh in drops)
        side, verb, fate, look = "emptier", "discharged", "never charged", "better"
    else:
        moved = energy(total(each.charging_mw for each in connections))
        part = -scale * sum(mwh / (device.charging_efficiency or 1.0) for device, mwh in drops)
        side, verb, fate, look = "fuller", "charged", "never discharged", "worse"
    if not 0 < _UNBALANCED * moved <= part:
        return []
    text = (
        f"Storage '{name}' ends {_mwh(abs(drop))} MWh {side} than it began: "
        f"{_mwh(min(part, moved))} of the {_mwh(moved)} MWh that it {verb} were {fate}. Its "
        f"totals and factors look {look} than those of closed cycles. A cyclic level avoids that."
    )
    return [Note("warning", text)]


def _simultaneous_notes(layout: Layout, name: str, connections: list[Connection]) -> list[Note]:
    energy = layout.horizon.energy_mwh
    discharged = energy(total(each.discharging_mw for each in connections))
    net = energy(total(positive(each.discharging_mw - each.charging_mw) for each in connections))
    if discharged - net <= _SIMULTANEOUS * discharged:
        return []
    text = (
        f"Storage '{name}' charges and discharges in the same step, which wastes energy: of "
        f"{_mwh(discharged)} MWh discharged, {_mwh(net)} reach the grid. Factors are per MWh of "
        "all its discharge. Negative prices or must-run output usually cause this."
    )
    return [Note("warning", text)]


def _shared_store_notes(layout: Layout) -> list[Note]:
    """What the grid sees of each kind of store that it shares with another sector."""
    ports_of: dict[str, set[Port]] = defaultdict(set)
    for store, around in layout.storage.shared.items():
        ports_of[store_carrier(store, layout.sectors)].update(around)
    energy, notes = layout.horizon.energy_mwh, []
    for carrier, ports in ports_of.items():
        drawn = sum(energy(positive(-port.injection_mw)) for port in ports)
        returned = sum(energy(positive(port.injection_mw)) for port in ports)
        text = (
            f"The converters around storage of carrier '{carrier}' draw {_mwh(drawn)} MWh from the "
            f"grid and give it {_mwh(returned)} MWh, which count as load and as supply."
        )
        notes.append(Note("info", text))
    return notes


def _mwh(energy: float) -> str:
    return f"{energy:,.0f}" if energy >= 1000 else f"{round(energy, 3):.4g}"
