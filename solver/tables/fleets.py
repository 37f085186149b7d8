"""The operation of storage, summed by technology and region."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from solver.description import Note
from solver.reading import factors
from solver.reading.converters import dispatch_mw, stored_mw
from solver.reading.device import Device, mean_efficiency
from solver.reading.factors import Factor
from solver.reading.layout import Layout
from solver.reading.part import ONE, ZERO, Part, Series, positive, ratio, total
from solver.reading.plants import Plant, unit_cost
from solver.tables.columns import SERIES, frame
from solver.tables.levels import first_jump, level_mwh, without_rain
from solver.wording import listed

_NOISE_MW = 1e-6
_SCHEMA = {
    **dict.fromkeys(("region", "technology"), pl.String),
    **dict.fromkeys(("power_mw", "capacity_mwh", "efficiency"), pl.Float64),
    **dict.fromkeys(("charged_mwh", "discharged_mwh", "level_mwh", "paid", "earned"), SERIES),
}


@dataclass(frozen=True)
class Connection:
    """What one device does at one grid bus."""

    device: Device
    bus: str
    power_mw: float
    capacity_mwh: float
    charging_mw: Series
    discharging_mw: Series
    level_mwh: Series


@dataclass
class Operation:
    # By technology and region, in the order of the technologies.
    fleets: dict[tuple[str, str], list[Connection]] = field(default_factory=dict)
    rain: list[Plant] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    @property
    def net_mw(self) -> Series:
        connections = (each for fleet in self.fleets.values() for each in fleet)
        return total(each.discharging_mw - each.charging_mw for each in connections)


def operate(layout: Layout) -> Operation:
    operation = Operation()
    for technology, devices in layout.technologies.items():
        by_region = defaultdict(list)
        for device in devices:
            for connection in _connections(device, operation.rain):
                by_region[layout.region_of[connection.bus]].append(connection)
        for region in dict.fromkeys(layout.region_of.values()):
            if region in by_region:
                operation.fleets[technology.name, region] = by_region[region]
        connections = [each for fleet in by_region.values() for each in fleet]
        operation.notes += _notes(layout, technology.name, devices, connections)
    return operation


def _flows_mw(device: Device, bus: str) -> tuple[Series, Series]:
    """Charging and discharging on the grid side."""
    tank = device.tanks[0]
    if device.ports:
        injections = [port.injection_mw for port in device.ports if port.bus == bus]
    elif tank.component == "Store":
        injections = [tank["sign"] * tank.series("p")]
    else:
        injections = [tank["sign"] * dispatch_mw(tank), -tank["sign"] * stored_mw(tank)]
    return total(positive(-each) for each in injections), total(map(positive, injections))


def _connections(device: Device, rain: list[Plant]) -> list[Connection]:
    level, pumped_share = total(map(level_mwh, device.tanks)), ONE
    if device.has_inflow:
        level, pumped_share = without_rain(device, level)
    connections = []
    power, shares = device.power_by_bus_mw(), _level_shares(device)
    for bus in power:
        charging, output = _flows_mw(device, bus)
        if device.has_inflow:
            rain.append(_rain_plant(device, bus, output * (1 - pumped_share)))
        capacity = device.capacity_mwh * shares[bus]
        discharging = output * pumped_share
        connections.append(
            Connection(
                device, bus, power[bus], capacity, charging, discharging, level * shares[bus]
            )
        )
    return connections


def _level_shares(device: Device) -> dict[str, float]:
    """A device that meets several buses is split by the size of its converters there."""
    sizes = dict.fromkeys(device.power_by_bus_mw(), 0.0)
    for port in device.ports:
        sizes[port.bus] += port.asset.size * abs(port.mean_gain)
    whole = sum(sizes.values())
    return {
        bus: size / whole if 0 < whole < np.inf else 1 / len(sizes) for bus, size in sizes.items()
    }


def _rain_plant(device: Device, bus: str, output_mw: Series) -> Plant:
    tank = device.tanks[0]
    costs = [ratio(unit_cost(port.asset), port.gain) for port in device.dischargers]
    return Plant(
        asset=tank,
        bus=bus,
        carrier=f"{device.carriers[0]} inflow",
        capacity_mw=None,
        is_dispatchable=False,
        efficiency=ONE,
        cost_per_mwh=costs[0] if costs else unit_cost(tank) / tank["sign"],
        factor=Factor(ZERO, factors.NONE),
        injection_mw=output_mw,
        available_mw=output_mw,
    )


def _notes(
    layout: Layout, name: str, devices: list[Device], connections: list[Connection]
) -> list[Note]:
    notes = []
    if all(max(c.charging_mw.max(), c.discharging_mw.max()) < _NOISE_MW for c in connections):
        notes.append(Note("warning", f"Storage '{name}' is idle, so it has no cycles."))
    if any(device.has_inflow for device in devices):
        text = f"Storage '{name}' has inflow. What it generates from that counts as supply."
        notes.append(Note("info", text))
    spread = [d for d in devices if len({layout.region_of[port.bus] for port in d.ports}) > 1]
    if spread:
        text = (
            f"Storage {listed(device.tanks[0].name for device in spread)} is connected to several "
            "regions. Its level is split among them by converter size, so they share its cycles."
        )
        notes.append(Note("warning", text))
    jumps = ((tank, first_jump(tank)) for device in devices for tank in device.tanks)
    for tank, step in [(tank, step) for tank, step in jumps if step is not None][:1]:
        text = (
            f"The level of {tank} does not follow from its flows, first at "
            f"{layout.part.labels[step]}. Cycles of '{name}' around such steps may be misdrawn."
        )
        notes.append(Note("warning", text))
    return notes


def fleets_table(part: Part, operation: Operation, with_prices: bool) -> pl.DataFrame:
    prices = _prices(part) if with_prices else None
    rows = [
        {"technology": technology, "region": region, **_fleet(part, connections, prices)}
        for (technology, region), connections in operation.fleets.items()
    ]
    return frame(_SCHEMA, rows)


def _fleet(part: Part, fleet: list[Connection], prices: dict[str, Series] | None) -> dict[str, Any]:
    row: dict[str, Any] = {
        "power_mw": sum(each.power_mw for each in fleet),
        "capacity_mwh": sum(each.capacity_mwh for each in fleet),
        "efficiency": mean_efficiency([(each.device, each.power_mw) for each in fleet]),
        "charged_mwh": total(each.charging_mw for each in fleet) * part.hours,
        "discharged_mwh": total(each.discharging_mw for each in fleet) * part.hours,
        "level_mwh": total(each.level_mwh for each in fleet),
        "paid": None,
        "earned": None,
    }
    if prices is not None:
        priced = [(each, prices.get(each.bus, ZERO) * part.cost_hours) for each in fleet]
        if all(np.isfinite(price).all() for _, price in priced):
            row["paid"] = total(each.charging_mw * price for each, price in priced)
            row["earned"] = total(each.discharging_mw * price for each, price in priced)
    return row


def _prices(part: Part) -> dict[str, Series] | None:
    prices = part.table("Bus").varying("marginal_price")
    if part.scenario is not None:
        # PyPSA leaves the scenario's probability in its prices.
        probability = float(part.network.scenario_weightings.loc[part.scenario, "weight"])
        prices = {bus: price / probability for bus, price in prices.items() if probability > 0}
    return prices or None
