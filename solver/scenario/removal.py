"""The same system without some of its storage."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np
import pypsa

from cyclewise_text.wording import suggestion
from solver.errors import NetworkError
from solver.network.device import Device
from solver.network.horizon import NOMINAL
from solver.network.layout import Layout
from solver.scenario.edits import Edits
from solver.settings import NetworkSettings, Technology

_LAST_RESORT = "cyclewise unserved"


def has_expansion(network: pypsa.Network) -> bool:
    return any(
        network.components[component].static[f"{size}_extendable"].any()
        for component, size in NOMINAL.items()
    )


def fix_capacities(network: pypsa.Network) -> None:
    """Makes a solved network's optimised capacities its given ones."""
    for component, size in NOMINAL.items():
        static = network.components[component].static
        extendable = static[f"{size}_extendable"].to_numpy(bool)
        optimised = static[f"{size}_opt"].fillna(0.0).clip(lower=0.0)
        static[size] = np.where(extendable, optimised, static[size])
        static[f"{size}_extendable"] = False
        static[f"{size}_set"] = np.nan
    limits = network.components["GlobalConstraint"].static
    on_capacity = limits.index[limits["type"].str.contains("expansion")]
    if len(on_capacity):
        network.remove("GlobalConstraint", on_capacity.unique(-1))


def keeping_sectors(settings: NetworkSettings, layouts: list[Layout]) -> NetworkSettings:
    """What is left of a network may not show which buses are electricity. And with no technology
    listed, it would take a store of another sector for want of other storage."""
    electric = tuple(sorted({bus for layout in layouts for bus in layout.sectors.electric}))
    listed = settings.technologies or (Technology("", ()),)
    return replace(
        settings, electricity_buses=electric, electricity_carriers=None, technologies=listed
    )


def devices_to_remove(layouts: list[Layout], names: tuple[str, ...]) -> list[Device]:
    groups = [group for layout in layouts for group in layout.technologies.items()]
    present = [technology.name for technology, _ in groups]
    for name in names:
        if name not in present:
            raise NetworkError(
                f"there is no storage '{name}' to take out.{suggestion(name, present)}"
            )
    return [each for technology, devices in groups if technology.name in names for each in devices]


def remove_storage(network: pypsa.Network, devices: list[Device]) -> None:
    """A device with inflow loses only its pumps, so that the system keeps the rain."""
    edits = Edits()
    gone: dict[str, set[str]] = defaultdict(set)
    for device in devices:
        if device.has_inflow:
            _stop_charging(edits, device)
            continue
        inner = set(device.inner_buses)
        others = device.stores[0].table.horizon.assets("Generator", "Load") if inner else []
        for asset in device.assets + [each for each in others if each["bus"] in inner]:
            gone[asset.component].add(asset.name)
        gone["Bus"] |= inner
    edits.apply(network)
    for component, names in gone.items():
        if names:
            network.remove(component, sorted(names))


def _stop_charging(edits: Edits, device: Device) -> None:
    if not device.ports:
        edits.scale(device.stores[0], "p_min_pu", 0.0)
    for port in device.chargers:
        edits.scale(port.asset, "p_max_pu" if port.mean_gain < 0 else "p_min_pu", 0.0)


def add_last_resort(
    network: pypsa.Network, layouts: list[Layout], removed: list[Device], price: float = 0.0
) -> tuple[str, ...]:
    """Adds a generator for unserved demand wherever there is load or was storage.

    With a `price`, it also adds one that spills a surplus, and both cost that much for a MWh.
    """
    needy = dict.fromkeys(bus for device in removed for bus in device.power_by_bus_mw())
    for layout in layouts:
        buses = [load["bus"] for load in layout.horizon.assets("Load", "StorageUnit", "Store")]
        buses += [port.bus for converter in layout.sectors.conversion for port in converter.ports]
        needy |= dict.fromkeys(bus for bus in buses if bus in layout.sectors.electric)
    names = [f"{_LAST_RESORT} {bus}" for bus in needy]
    sinks = [f"{name} spill" for name in names if price]
    add = partial(network.add, "Generator", bus=list(needy), carrier=_LAST_RESORT)
    peak_mw = max(map(_most_demand_mw, layouts))
    add(names, p_nom=peak_mw, marginal_cost=price)
    if sinks:
        add(sinks, p_nom=peak_mw, marginal_cost=-price, p_min_pu=-1.0, p_max_pu=0.0)
    return (*names, *sinks)


def _most_demand_mw(layout: Layout) -> float:
    """Enough for any shortfall: the peak of every load, and all that storage could give."""
    loads = sum(
        abs(load.series("p_set") * load["sign"]).max() for load in layout.horizon.assets("Load")
    )
    storage = sum(sum(each.power_by_bus_mw().values()) for each in layout.storage.devices)
    return float(loads + storage)
