"""How a solved network was run: each storage device where it meets the rest, and running costs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.dispatch.levels import is_cyclic, level_mwh, without_rain
from solver.network import factors
from solver.network.converters import dispatch_mw, stored_mw
from solver.network.device import Device
from solver.network.factors import Factor, carrier_factor
from solver.network.graphs import grouped
from solver.network.horizon import LEVEL, ONE, ZERO, Asset, Series, positive, ratio, total
from solver.network.layout import Layout
from solver.network.plants import Plant, unit_cost


@dataclass(frozen=True)
class Connection:
    """What one device does at one bus, which for a booked device carries electricity."""

    device: Device
    bus: str
    region: str
    power_mw: float
    capacity_mwh: float
    charging_mw: Series
    discharging_mw: Series
    level_mwh: Series
    # What it generates from inflow, which is not part of `discharging_mw`.
    rain_mw: Series


@dataclass(frozen=True)
class StorageOperation:
    # By technology and region, in the order of the technologies.
    fleets: dict[tuple[str, str], list[Connection]]
    # What booked storage generates from its inflow.
    rain: list[Plant]

    @property
    def net_mw(self) -> Series:
        """What the grid gets from booked storage. The rest reaches it as load and supply."""
        booked = (each for fleet in self.fleets.values() for each in fleet if each.device.is_booked)
        return total(each.discharging_mw - each.charging_mw for each in booked)


def operate(layout: Layout) -> StorageOperation:
    """It is kept for as long as the horizon is."""
    if "operation" not in (kept := layout.horizon.kept):
        kept["operation"] = _operation_of(layout)
    return kept["operation"]


def _operation_of(layout: Layout) -> StorageOperation:
    fleets, rain = {}, []
    for technology, devices in layout.technologies.items():
        connections = [each for device in devices for each in _connections_of(layout, device)]
        rain += [_rain_plant(c) for c in connections if c.device.has_inflow and c.device.is_booked]
        by_region = grouped((each.region, each) for each in connections)
        for region in filter(by_region.get, dict.fromkeys(layout.region_of.values())):
            fleets[technology.name, region] = by_region[region]
    return StorageOperation(fleets, rain)


def _flows_mw(device: Device, bus: str) -> tuple[Series, Series]:
    """Charging and discharging as the bus sees them."""
    store = device.stores[0]
    if device.ports:
        injections = [port.injection_mw for port in device.ports if port.bus == bus]
    elif store.component == "Store":
        injections = [store["sign"] * store.series("p")]
    else:
        injections = [store["sign"] * dispatch_mw(store), -store["sign"] * stored_mw(store)]
    return total(positive(-each) for each in injections), total(map(positive, injections))


def _connections_of(layout: Layout, device: Device) -> Iterator[Connection]:
    level, pumped_share = total(map(level_mwh, device.stores)), ONE
    if device.has_inflow:
        level, pumped_share = without_rain(device, level)
    shares = _level_shares(device)
    for bus, power_mw in device.power_by_bus_mw().items():
        charging, output = _flows_mw(device, bus)
        size = power_mw, device.capacity_mwh * shares[bus]
        series = charging, output * pumped_share, level * shares[bus], output * (1 - pumped_share)
        yield Connection(device, bus, layout.region_at(bus), *size, *series)


def _level_shares(device: Device) -> dict[str, float]:
    """A device that meets several buses is split by the size of its converters there."""
    sizes = dict.fromkeys(device.power_by_bus_mw(), 0.0)
    for port in device.ports:
        sizes[port.bus] += port.asset.size * abs(port.mean_gain)
    whole = sum(sizes.values())
    return {bus: mw / whole if 0 < whole < np.inf else 1 / len(sizes) for bus, mw in sizes.items()}


def _rain_plant(connection: Connection) -> Plant:
    device, store = connection.device, connection.device.stores[0]
    costs = [ratio(unit_cost(port.asset), port.gain) for port in device.dischargers]
    return Plant(
        asset=store,
        bus=connection.bus,
        carrier=f"{device.carriers[0]} inflow",
        capacity_mw=None,
        is_dispatchable=False,
        efficiency=ONE,
        cost_per_mwh=costs[0] if costs else unit_cost(store) / store["sign"],
        factor=Factor(ZERO, factors.NONE),
        injection_mw=connection.rain_mw,
        available_mw=connection.rain_mw,
    )


def released_t(store: Asset) -> Series:
    """The CO2 of a store's own carrier by step. PyPSA counts a fall of its level as burnt."""
    factor = carrier_factor(store, store.text("carrier")).t_per_mwh
    if not factor.any() or is_cyclic(store):
        return ZERO
    return -np.diff(level_mwh(store)) / abs(store["sign"]) * factor


def running_cost(asset: Asset) -> Series:
    """The terms of PyPSA's `statistics.opex`, in each step."""
    horizon = asset.table.horizon
    hourly = [("marginal_cost_storage", LEVEL.get(asset.component, "")), ("spill_cost", "spill")]
    events = []
    if asset.get("committable"):
        hourly.append(("stand_by_cost", "status"))
        events = [("start_up_cost", "start_up"), ("shut_down_cost", "shut_down")]
    cost = unit_cost(asset) * dispatch_mw(asset) * horizon.cost_hours
    for terms, weights in ((hourly, horizon.cost_hours), (events, np.ones(horizon.steps))):
        for price, quantity in terms:
            if asset.series(price).any():
                # A file leaves out a series that equals its default, which is 1 for commitment.
                default = 1.0 if asset.get("committable") else 0.0
                amount = asset.series(quantity, default)
                cost += np.nan_to_num(asset.series(price) * amount * weights)
    return cost
