"""A storage plant, however the network builds it."""

from dataclasses import dataclass, field

import numpy as np

from solver.network.converters import Converter, Port, most_pu
from solver.network.horizon import LEVEL, Asset


@dataclass(eq=False)
class Device:
    """A StorageUnit or Store by itself, or else Stores behind converters."""

    carriers: tuple[str, ...]
    # The Stores and StorageUnits that hold the energy.
    stores: list[Asset]
    # Where it charges and discharges through converters; empty if the store does so directly.
    ports: list[Port] = field(default_factory=list)
    converters: list[Converter] = field(default_factory=list)
    inner_buses: list[str] = field(default_factory=list)
    # Generators that fill it for free, as rain does.
    inflows: list[Asset] = field(default_factory=list)
    # Demand on its inner buses that is small enough to count as a loss.
    minor_loads: list[Asset] = field(default_factory=list)
    # False if it is part of another sector, where the paper's accounting has no meaning.
    is_booked: bool = True
    energy_of: str = "electricity"

    def __str__(self) -> str:
        return str(self.stores[0])

    @property
    def built_as(self) -> str:
        component = self.stores[0].component
        if self.ports:
            return f"{component} with Links"
        return "Store on a grid bus" if component == "Store" and self.is_booked else component

    @property
    def assets(self) -> list[Asset]:
        return self.stores + [converter.asset for converter in self.converters]

    @property
    def chargers(self) -> list[Port]:
        return [port for port in self.ports if port.can_drain]

    @property
    def dischargers(self) -> list[Port]:
        return [port for port in self.ports if port.can_feed]

    @property
    def has_inflow(self) -> bool:
        return bool(self.inflows) or any(store.series("inflow").max() > 0 for store in self.stores)

    @property
    def capacity_mwh(self) -> float:
        return sum(energy_capacity_mwh(store) for store in self.stores)

    def power_by_bus_mw(self) -> dict[str, float]:
        """Discharging capacity on the grid side, for each bus that the device meets."""
        if not self.ports:
            return {self.stores[0]["bus"]: _store_power_mw(self.stores[0])}
        power = dict.fromkeys((port.bus for port in self.ports), 0.0)
        for port in self.dischargers:
            rated_mw = port.asset.size * float(most_pu(port.asset, port.gain).max())
            held_mw = sum(map(_store_power_mw, self.stores))
            power[port.bus] += held_mw if np.isinf(rated_mw) else rated_mw
        return power

    @property
    def charging_efficiency(self) -> float:
        return self._through(self.chargers, charging=True)

    @property
    def discharging_efficiency(self) -> float:
        return self._through(self.dischargers, charging=False)

    @property
    def efficiency(self) -> float:
        return self.charging_efficiency * self.discharging_efficiency

    def _through(self, ports: list[Port], charging: bool) -> float:
        """The efficiency between grid and store, averaged over the ports by their size."""
        attribute = "efficiency_store" if charging else "efficiency_dispatch"
        own = float(self.stores[0].series(attribute, 1.0).mean())
        gains = [self._gain(port, charging, frozenset()) for port in ports] or [1.0]
        sizes = np.array([port.asset.size for port in ports])
        usable = 0 < sizes.sum() < np.inf
        # Rounded, or like devices of unlike size would differ in the last digit, and not merge.
        return own * round(float(np.average(gains, weights=sizes if usable else None)), 14)

    def _gain(self, port: Port, charging: bool, passed: frozenset[Converter]) -> float:
        """Follows converters inwards from a port until a store is reached."""
        inner = self.inner_port(port)
        gain = abs(inner.mean_gain / port.mean_gain) ** (1 if charging else -1)
        if any(store["bus"] == inner.bus for store in self.stores):
            return gain
        passed |= {port.converter}
        onward = (
            following
            for converter in self.converters
            for following in converter.ports
            if converter not in passed
            and following.bus == inner.bus
            and (following.can_drain if charging else following.can_feed)
            and any(other.bus in self.inner_buses for other in following.opposite)
        )
        following = next(onward, None)
        return gain * (self._gain(following, charging, passed) if following else 1.0)

    def inner_port(self, port: Port) -> Port:
        return next(other for other in port.opposite if other.bus in self.inner_buses)


def energy_capacity_mwh(store: Asset) -> float:
    """An unlimited Store counts with the most that it ever holds."""
    if np.isinf(store.size):
        return float(store.series(LEVEL[store.component]).max()) * abs(store["sign"])
    return float(store.size * store.get("max_hours", 1.0) * abs(store["sign"]))


def _store_power_mw(store: Asset) -> float:
    if store.component == "StorageUnit":
        return float(store.size * abs(store["sign"]) * max(store.series("p_max_pu").max(), 0.0))
    # Nothing limits a Store's power but emptying it within one step.
    durations = store.table.horizon.duration_hours
    return energy_capacity_mwh(store) / float(durations[durations > 0].min(initial=np.inf))


def energy_of(devices: list[Device]) -> str:
    """What the MWh of these devices are of."""
    return ", ".join(sorted({device.energy_of for device in devices}))


def mean_efficiency(powers_mw: list[tuple[Device, float]]) -> float:
    """The round-trip efficiency of several devices, weighted by their power."""
    weights = [power for _, power in powers_mw]
    efficiencies = [device.efficiency for device, _ in powers_mw]
    return float(np.average(efficiencies, weights=weights if sum(weights) > 0 else None))
