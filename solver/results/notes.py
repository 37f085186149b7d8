"""What a reader of the results should know about how the network and its storage ran."""

from collections.abc import Iterator

import numpy as np

from cyclewise_text.wording import listed
from solver.description import Note, info, warning
from solver.dispatch.levels import first_jump
from solver.dispatch.operation import Connection, StorageOperation
from solver.network.device import Device
from solver.network.graphs import grouped
from solver.network.horizon import Horizon, positive, total
from solver.network.layout import Layout
from solver.network.spanning import spanning_notes
from solver.network.storage import store_carrier
from solver.results.demand import TOLERANCE_MW, Demand

_NOISE_MW = 1e-6
# Shares of the energy moved from which a warning is due.
_UNBALANCED, _SIMULTANEOUS = 0.05, 0.01


def dispatch_notes(layout: Layout, operation: StorageOperation, demand: Demand) -> Iterator[Note]:
    yield from (*layout.notes, *layout.carbon_price.notes, *spanning_notes(layout))
    members = ((name, each) for (name, _), fleet in operation.fleets.items() for each in fleet)
    for name, connections in grouped(members).items():
        yield from _build_notes(layout, name, list(dict.fromkeys(c.device for c in connections)))
        if all(max(c.charging_mw.max(), c.discharging_mw.max()) < _NOISE_MW for c in connections):
            yield warning(f"Storage '{name}' is idle, so it has no cycles.")
        else:
            yield from _unbalanced_notes(layout.horizon, name, connections)
            yield from _simultaneous_notes(layout.horizon, name, connections)
    yield from _shared_store_notes(layout)
    unserved = demand.unserved_mw.sum(axis=0)
    if steps := (unserved > TOLERANCE_MW).sum():
        yield warning(
            f"{layout.horizon.energy_mwh(unserved):,.1f} MWh of demand is not served, in "
            f"{steps:,} steps. Its price counts as lost load, and not as cost."
        )
    yield from _horizon_notes(layout.horizon)


def _build_notes(layout: Layout, name: str, devices: list[Device]) -> Iterator[Note]:
    if not devices[0].is_booked:
        yield info(
            f"Storage '{name}' is part of another sector, so it has cycles and an effect but no "
            f"booked figures. Its MWh are of {listed(each.energy_of for each in devices)}."
        )
    elif any(device.has_inflow for device in devices):
        yield info(f"Storage '{name}' has inflow. What it generates from that counts as supply.")
    if minor := [load for device in devices for load in device.minor_loads]:
        mwh = layout.horizon.energy_mwh(total(abs(load.series("p_set")) for load in minor))
        yield info(
            f"Storage '{name}' also serves {mwh:,.3g} MWh of other demand, "
            f"{listed(load.name for load in minor)}. That is so little that it counts as a loss."
        )
    if split := [d for d in devices if len({layout.region_at(port.bus) for port in d.ports}) > 1]:
        yield warning(
            f"Storage {listed(device.stores[0].name for device in split)} is connected to several "
            "regions. Its level is split among them by converter size, so they share its cycles."
        )
    ports = [port for device in devices for each in device.converters for port in each.ports]
    if delayed := [port.asset.name for port in ports if port.delay]:
        yield warning(
            f"Links {listed(delayed)} of storage '{name}' have a delay. Cycles follow its level, "
            "so energy on its way may be counted in a neighbouring cycle."
        )
    for store in (store for device in devices for store in device.stores):
        if step := first_jump(store):
            yield warning(
                f"The level of {store} does not follow from its flows, first at "
                f"{layout.horizon.labels[step]}. Cycles of '{name}' around such steps may be "
                "misdrawn."
            )
            return


def _unbalanced_notes(horizon: Horizon, name: str, fleet: list[Connection]) -> Iterator[Note]:
    """The level may be off its start either way."""
    drops = [(each.device, each.level_mwh[0] - each.level_mwh[-1]) for each in fleet]
    drop = sum(mwh for _, mwh in drops)
    # Where a step stands for more hours than it lasts, so does a change of level.
    scale = horizon.hours.sum() / horizon.duration_hours.sum()
    if drop > 0:
        moved = horizon.energy_mwh(total(each.discharging_mw for each in fleet))
        part = scale * sum(mwh * device.discharging_efficiency for device, mwh in drops)
        side, verb, fate, look = "emptier", "discharged", "never charged", "better"
    else:
        moved = horizon.energy_mwh(total(each.charging_mw for each in fleet))
        part = -scale * sum(mwh / (device.charging_efficiency or 1.0) for device, mwh in drops)
        side, verb, fate, look = "fuller", "charged", "never discharged", "worse"
    if 0 < _UNBALANCED * moved <= part:
        yield warning(
            f"Storage '{name}' ends {_mwh(abs(drop))} MWh {side} than it began: "
            f"{_mwh(min(part, moved))} of the {_mwh(moved)} MWh that it {verb} were {fate}. Its "
            f"totals and factors look {look} than those of closed cycles. A cyclic level avoids "
            "that."
        )


def _simultaneous_notes(horizon: Horizon, name: str, fleet: list[Connection]) -> Iterator[Note]:
    discharged = horizon.energy_mwh(total(each.discharging_mw for each in fleet))
    net = horizon.energy_mwh(total(positive(c.discharging_mw - c.charging_mw) for c in fleet))
    if discharged - net > _SIMULTANEOUS * discharged:
        yield warning(
            f"Storage '{name}' charges and discharges in the same step, which wastes energy: of "
            f"{_mwh(discharged)} MWh discharged, {_mwh(net)} reach the grid. Factors are per MWh "
            "of all its discharge. Negative prices or must-run output usually cause this."
        )


def _shared_store_notes(layout: Layout) -> Iterator[Note]:
    """What the grid sees of each kind of store that it shares with another sector."""
    energy, shared = layout.horizon.energy_mwh, layout.storage.shared
    around = ((store_carrier(each, layout.sectors), p) for each in shared for p in shared[each])
    for carrier, ports in grouped(dict.fromkeys(around)).items():
        drawn = sum(energy(positive(-port.injection_mw)) for port in ports)
        returned = sum(energy(positive(port.injection_mw)) for port in ports)
        yield info(
            f"The converters around storage of carrier '{carrier}' draw {_mwh(drawn)} MWh from the "
            f"grid and give it {_mwh(returned)} MWh, which count as load and as supply."
        )


def _horizon_notes(horizon: Horizon) -> Iterator[Note]:
    if horizon.period is not None:
        yield info(f"Totals of period {horizon.period} are not multiplied by its weightings.")
    if horizon.scenario is not None:
        weight = horizon.network.scenario_weightings.loc[horizon.scenario, "weight"]
        yield info(f"Totals of '{horizon.scenario}' are not multiplied by its weight, {weight:g}.")
    if not np.allclose(horizon.hours, horizon.duration_hours):
        yield info(
            "Generators and stores have different snapshot weightings. Energy charged and "
            "discharged follows the generators', and storage levels follow the stores'."
        )


def _mwh(energy: float) -> str:
    return f"{energy:,.0f}" if energy >= 1000 else f"{round(energy, 3):.4g}"
