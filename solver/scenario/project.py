"""A storage project: where it may stand, and the components that are added or taken out for it."""

from typing import Any

import pypsa

from cyclewise_text import suggestions
from solver.errors import NetworkError
from solver.network.device import Device
from solver.network.graphs import grouped
from solver.network.layout import Layout
from solver.settings import Technology

# The name and the carrier of the StorageUnit that is added.
PROJECT = "cyclewise project"


def sites_of(layout: Layout, at: tuple[str, ...] | None) -> list[dict[str, Any]]:
    """The named buses and regions, or all regions. A region's bus is the one with the most load."""
    horizon, buses = layout.horizon, layout.horizon.table("Bus").by_name

    def load_mwh(bus: str) -> float:
        return sum(horizon.energy_mwh(load.series("p_set")) for load in horizon.at(bus, "Load"))

    regions = grouped((region, bus) for bus, region in layout.region_of.items())
    known = {region: max(members, key=load_mwh) for region, members in regions.items()}
    known |= {bus: bus for bus in layout.region_of}
    sites = {}
    for typed in at or regions:
        if typed in buses and typed not in known:
            raise NetworkError(f"bus '{typed}' carries no electricity. Put the project elsewhere.")
        if (site := suggestions.match(typed, known)) is None:
            raise NetworkError(f"no region or bus '{typed}'. {suggestions.hint(typed, known)}")
        sites[site] = {"site": site, "bus": known[site]} | place_of(layout, known[site])
    return list(sites.values())


def place_of(layout: Layout, bus: str) -> dict[str, float | None]:
    """PyPSA puts a bus without coordinates at the origin."""
    x, y = (layout.horizon.table("Bus").by_name[bus][axis] for axis in "xy")
    return {"longitude": x if x or y else None, "latitude": y if x or y else None}


def add_project(network: pypsa.Network, bus: str, rules: Technology) -> None:
    """Without any power, so that the reference has the shape of the system with a project."""
    is_cyclic = not (rules.end_empty or rules.empty_every_days)
    network.add("StorageUnit", PROJECT, bus=bus, carrier=PROJECT, cyclic_state_of_charge=is_cyclic)


def size_project(
    network: pypsa.Network, bus: str, power_mw: float, hours: float, efficiency: float
) -> None:
    attributes = ["bus", "p_nom", "max_hours", "efficiency_dispatch"]
    network.storage_units.loc[PROJECT, attributes] = bus, power_mw, hours, efficiency


def devices_named(layout: Layout, names: tuple[str, ...]) -> list[Device]:
    """A device is named by any of its stores or converters."""
    known = {asset.name: device for device in layout.storage.devices for asset in device.assets}
    reasons = {store.name: reason for store, reason in layout.storage.left_out.items()}
    for name in names:
        if name in reasons and name not in known:
            raise NetworkError(f"cannot remove '{name}' as storage: {reasons[name]}.")
        if suggestions.match(name, known) is None:
            raise NetworkError(f"no storage '{name}' to remove. {suggestions.hint(name, known)}")
    return list(dict.fromkeys(known[suggestions.match(name, known) or name] for name in names))
