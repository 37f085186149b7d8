"""Takes the storage out of a solved network, leaving its flows and its own cost and CO2."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

import numpy as np

from solver.network.converters import dispatch_mw, stored_mw
from solver.network.device import Device
from solver.network.horizon import ZERO, Asset, Series, positive, ratio, total
from solver.network.layout import Layout
from solver.network.operation import Connection, operate, released_t, running_cost
from solver.optimise.objective import Bools

_NOISE_MW = 1e-6


@dataclass
class Fleet:
    technology: str
    region: str
    runs: Bools
    # By the key of a row: what it adds to that balance.
    injections: dict[Hashable, Series] = field(default_factory=dict)
    own_cost: Series = field(default_factory=lambda: ZERO)
    own_emissions_t: Series = field(default_factory=lambda: ZERO)

    def inject(self, key: Hashable, amount: Series) -> None:
        self.injections[key] = self.injections.get(key, ZERO) + amount


@dataclass
class StorageFlows:
    fleets: list[Fleet] = field(default_factory=list)
    removed: set[Asset] = field(default_factory=set)
    # The fleet of each Store and StorageUnit that is gone.
    fleet_of: dict[Asset, Fleet] = field(default_factory=dict)
    removed_buses: set[str] = field(default_factory=set)
    # Assets that stay without their pumping, and the sign of their flow while they pump.
    without_pumps: dict[Asset, float] = field(default_factory=dict)
    # By bus: what removed storage generated from inflow, which stays as it was.
    inflow_output_mw: dict[str, Series] = field(default_factory=dict)
    # All the energy that storage moved, which bounds how much else can change.
    throughput_mwh: float = 0.0

    def remove(self, device: Device) -> None:
        self.removed |= {*device.assets, *device.inflows}
        self.removed_buses |= set(device.inner_buses)


def storage_flows(layout: Layout, rates: Mapping[Asset, Series], stepwise: bool) -> StorageFlows:
    """`rates` is CO2 per unit of each asset's dispatch."""
    horizon, flows = layout.horizon, StorageFlows()
    meetings: dict[Device, dict[str, tuple[Fleet, Connection]]] = {}
    for (technology, region), connections in operate(layout).fleets.items():
        charging = total(each.charging_mw for each in connections)
        discharging = total(each.discharging_mw for each in connections)
        runs = (np.maximum(charging, discharging) > _NOISE_MW) & (horizon.hours > 0)
        fleet = Fleet(technology, region, runs)
        flows.fleets.append(fleet)
        flows.throughput_mwh += horizon.energy_mwh(charging + discharging)
        for connection in connections:
            meetings.setdefault(connection.device, {})[connection.bus] = fleet, connection

    for device, met in meetings.items():
        if not device.has_inflow:
            _remove(device, met, rates, flows)
        elif stepwise:
            _remove_pumped_part(device, met, flows)
        else:
            _remove_pumps(device, met, flows)
    return flows


Meetings = Mapping[str, tuple[Fleet, Connection]]


def _fleet_at(met: Meetings, bus: str | None = None) -> Fleet:
    """What a device does away from the grid goes to the first region that it meets."""
    return (met.get(bus or "") or next(iter(met.values())))[0]


def _injections_mw(device: Device) -> dict[str, Series]:
    """At every bus where the device meets the rest of the network, in any sector."""
    at_buses = [(port.bus, port.injection_mw) for each in device.converters for port in each.ports]
    for store in device.stores:
        drawn = stored_mw(store) if store.component == "StorageUnit" else ZERO
        at_buses.append((store["bus"], store["sign"] * (dispatch_mw(store) - drawn)))
    outer = dict.fromkeys(bus for bus, _ in at_buses if bus not in device.inner_buses)
    return {bus: total(power for at, power in at_buses if at == bus) for bus in outer}


def _remove(
    device: Device, met: Meetings, rates: Mapping[Asset, Series], flows: StorageFlows
) -> None:
    for bus, power in _injections_mw(device).items():
        _fleet_at(met, bus).inject(bus, power)
    fleet = _fleet_at(met)
    for asset in device.assets:
        fleet.own_cost = fleet.own_cost + running_cost(asset)
        if asset in rates:
            emitted = rates[asset] * dispatch_mw(asset) * asset.table.horizon.hours
            fleet.own_emissions_t = fleet.own_emissions_t + emitted
    released = total(released_t(store) for store in device.stores if store not in rates)
    fleet.own_emissions_t = fleet.own_emissions_t + released
    flows.fleet_of |= dict.fromkeys(device.stores, fleet)
    flows.remove(device)


def _remove_pumps(device: Device, met: Meetings, flows: StorageFlows) -> None:
    """Without storage the reservoir and its turbines remain, so pumping is all that it adds."""
    if not device.ports:
        unit, fleet = device.stores[0], _fleet_at(met)
        pumping, hours = stored_mw(unit), unit.table.horizon.duration_hours
        fleet.inject(unit["bus"], -unit["sign"] * pumping)
        fleet.inject(unit, unit.series("efficiency_store") * pumping * hours)
        flows.without_pumps[unit] = -1.0
    for charger in device.chargers:
        asset, fleet = charger.asset, _fleet_at(met, charger.bus)
        direction = -float(np.sign(charger.mean_gain))
        pumping = direction * positive(direction * dispatch_mw(asset))
        for port in charger.converter.ports:
            fleet.inject(port.bus, port.gain * pumping)
        cost = asset.series("marginal_cost") * pumping * asset.table.horizon.cost_hours
        fleet.own_cost = fleet.own_cost + cost
        flows.without_pumps[asset] = direction


def _remove_pumped_part(device: Device, met: Meetings, flows: StorageFlows) -> None:
    for bus, power in _injections_mw(device).items():
        pumped = ZERO
        if bus in met:
            fleet, connection = met[bus]
            pumped = connection.discharging_mw - connection.charging_mw
            fleet.inject(bus, pumped)
            cost = total(map(running_cost, device.assets)) / len(met)
            fleet.own_cost = fleet.own_cost + cost * np.clip(ratio(pumped, power), 0.0, 1.0)
        flows.inflow_output_mw[bus] = flows.inflow_output_mw.get(bus, ZERO) + power - pumped
    flows.remove(device)
