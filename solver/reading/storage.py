"""Finds storage from how components are connected."""

from collections import defaultdict
from dataclasses import dataclass, field

from solver.reading.converters import Converter, connected
from solver.reading.device import Device
from solver.reading.grid import Grid
from solver.reading.part import Asset, Part

# Models give free resources a token cost to break ties.
_TOKEN_COST_PER_MWH = 0.1


@dataclass
class Found:
    devices: list[Device] = field(default_factory=list)
    # StorageUnits on the grid that cannot charge from it, and those that cannot feed it.
    reservoirs: list[Asset] = field(default_factory=list)
    sinks: list[Asset] = field(default_factory=list)
    # The reason for each Store or StorageUnit that is not attributed.
    left_out: dict[Asset, str] = field(default_factory=dict)
    # Those of them that do shift electricity in time, which a user would miss.
    shared: list[Asset] = field(default_factory=list)


@dataclass
class _Sector:
    """Buses off the grid that converters join to each other, and all that is on them."""

    buses: list[str] = field(default_factory=list)
    converters: list[Converter] = field(default_factory=list)
    tanks: list[Asset] = field(default_factory=list)
    generators: list[Asset] = field(default_factory=list)
    loads: list[Asset] = field(default_factory=list)


def find_storage(part: Part, grid: Grid, shedding: set[Asset]) -> Found:
    found = Found()
    for tank in part.assets("StorageUnit", "Store"):
        if tank["bus"] in grid.electric:
            _sort_grid_tank(tank, grid, found)
    for sector in _sectors(part, grid, shedding):
        if sector.tanks:
            _sort_sector(sector, grid, found)
    return found


def tank_carrier(tank: Asset, grid: Grid) -> str:
    bus_carrier = grid.carriers[tank["bus"]]
    is_telling = tank["bus"] not in grid.electric and bus_carrier not in ("", "AC")
    return tank.text("carrier") or (bus_carrier if is_telling else "storage")


def _sort_grid_tank(tank: Asset, grid: Grid, found: Found) -> None:
    if tank.component == "StorageUnit":
        if tank.series("p_min_pu").min() >= 0 or tank.series("efficiency_store").max() <= 0:
            found.reservoirs.append(tank)
            found.left_out[tank] = "it cannot charge from the grid, so it counts as supply"
            return
        if tank.series("p_max_pu").max() <= 0:
            found.sinks.append(tank)
            found.left_out[tank] = "it cannot discharge, so it counts as load"
            return
    found.devices.append(Device((tank_carrier(tank, grid),), [tank]))


def _sectors(part: Part, grid: Grid, shedding: set[Asset]) -> list[_Sector]:
    joins = ([port.bus for port in converter.ports] for converter in grid.conversion)
    root = connected(filter(grid.is_other_sector, grid.carriers), joins)
    sectors: dict[str, _Sector] = defaultdict(_Sector)
    for bus in root:
        sectors[root[bus]].buses.append(bus)
    for converter in grid.conversion:
        for key in {root[port.bus] for port in converter.ports if port.bus in root}:
            sectors[key].converters.append(converter)
    for asset in part.assets("StorageUnit", "Store", "Generator", "Load"):
        if asset["bus"] not in root or asset in shedding:
            continue
        sector = sectors[root[asset["bus"]]]
        if asset.component == "Load":
            sector.loads += [asset] if asset.series("p_set").any() else []
        elif asset.component == "Generator":
            sector.generators += [asset] if asset.can_run else []
        else:
            sector.tanks.append(asset)
    return list(sectors.values())


def _sort_sector(sector: _Sector, grid: Grid, found: Found) -> None:
    tanks = sorted(sector.tanks, key=lambda tank: -tank.size)
    inner = set(sector.buses)
    ports = [port for each in sector.converters for port in each.ports if port.bus in grid.electric]
    device = Device(
        carriers=tuple(dict.fromkeys(tank_carrier(tank, grid) for tank in tanks)),
        tanks=tanks,
        ports=[port for port in ports if any(other.bus in inner for other in port.opposite)],
        converters=sector.converters,
        inner_buses=sector.buses,
        inflows=sector.generators,
    )
    other_use = _other_use(sector, device)
    if device.chargers and device.dischargers and not other_use:
        found.devices.append(device)
        return
    charged, discharged = _reach(device, charging=True), _reach(device, charging=False)
    for tank in tanks:
        if tank["bus"] not in discharged:
            found.left_out[tank] = "it cannot feed the grid, so what fills it counts as load"
        elif tank["bus"] not in charged:
            found.left_out[tank] = "it cannot charge from the grid, so it counts as supply"
        else:
            found.left_out[tank] = (
                f"{other_use}, so what it draws counts as load and what it returns as supply"
            )
            found.shared.append(tank)


def _other_use(sector: _Sector, device: Device) -> str | None:
    """Why the sector's electricity in and out are not two ends of the same cycles."""
    if sector.loads:
        return "it also serves demand in another sector"
    if not all(map(_is_free_inflow, sector.generators)):
        return "it also exchanges energy with sources other than the grid"
    charged, discharged = _reach(device, charging=True), _reach(device, charging=False)
    if any(tank["bus"] not in charged & discharged for tank in sector.tanks):
        return "it shares its converters with a store of fuel or of a by-product"
    return None


def _is_free_inflow(generator: Asset) -> bool:
    carrier = generator.table.part.table("Carrier").by_name.get(generator.text("carrier"))
    return bool(
        abs(generator.series("marginal_cost")).max() <= _TOKEN_COST_PER_MWH
        and not (carrier and carrier["co2_emissions"] > 0)
        and not generator.series("co2_emissions").max() > 0
    )


def _reach(device: Device, charging: bool) -> set[str]:
    """The buses that energy from the grid can get to, or else those it can get back from."""
    inner = set(device.inner_buses)
    onward: dict[str, set[str]] = defaultdict(set)
    for converter in device.converters:
        for port in converter.ports:
            if port.can_drain if charging else port.can_feed:
                onward[port.bus] |= {other.bus for other in port.opposite} & inner
    reached: set[str] = set()
    frontier = {port.bus for port in device.ports}
    while frontier:
        frontier = set().union(*(onward[bus] for bus in frontier)) - reached
        reached |= frontier
    return reached
