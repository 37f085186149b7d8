"""The stage that finds storage from how components are connected, and sorts it by technology."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from cyclewise_text.wording import listed
from solver.description import Note, info, warning
from solver.errors import NetworkError
from solver.network import names
from solver.network.converters import Port
from solver.network.device import Device
from solver.network.factors import emits
from solver.network.graphs import connected, grouped, nearest
from solver.network.horizon import Asset, positive, total
from solver.network.regions import WithRegions
from solver.network.sectors import Sectors
from solver.settings import Technology

# Models give free resources a token cost to break ties.
_TOKEN_COST_PER_MWH = 0.1
# Other demand up to this share of what a store sends to the grid does not make it shared.
_MINOR_SHARE = 0.01
_SUPPLY = "it cannot charge from the grid, so it counts as supply"


@dataclass(frozen=True)
class StorageInventory:
    devices: list[Device] = field(default_factory=list)
    # StorageUnits on the grid that cannot charge from it, and those that cannot feed it.
    reservoirs: list[Asset] = field(default_factory=list)
    sinks: list[Asset] = field(default_factory=list)
    # The reason for each Store or StorageUnit that is not attributed.
    left_out: dict[Asset, str] = field(default_factory=dict)
    # The stores of other sectors, attributed or not.
    coupled: list[Asset] = field(default_factory=list)
    # Those of them that shift electricity in time, and where their sector meets the grid.
    shared: dict[Asset, list[Port]] = field(default_factory=dict)

    @property
    def booked(self) -> list[Device]:
        return [device for device in self.devices if device.is_booked]


@dataclass(frozen=True)
class WithStorage(WithRegions):
    storage: StorageInventory
    technologies: dict[Technology, list[Device]]


def find_storage(read: WithRegions) -> WithStorage:
    found = StorageInventory()
    for store in read.horizon.assets("StorageUnit", "Store"):
        if store["bus"] in read.sectors.electric:
            _sort_grid_store(store, read.sectors, found)
    for sector in _sectors_with_stores(read):
        _sort_sector(sector, found)
    for store in _wanted_from_other_sectors(read, found):
        found.devices.append(_coupled_device(read, store))
        del found.left_out[store]
    technologies = _by_technology(found.devices, read.settings.technologies)
    notes = _left_out_notes(found, read.sectors)
    return read.then(WithStorage, notes, storage=found, technologies=technologies)


def store_carrier(store: Asset, sectors: Sectors) -> str:
    bus, own = store["bus"], store.text("carrier")
    if bus in sectors.guess.other and own in names.DEFAULT_CARRIERS:
        return sectors.commodity(bus)
    is_telling = bus not in sectors.electric and sectors.carriers[bus] not in names.DEFAULT_CARRIERS
    return own or (sectors.carriers[bus] if is_telling else "storage")


def _sort_grid_store(store: Asset, sectors: Sectors, found: StorageInventory) -> None:
    is_unit = store.component == "StorageUnit"
    charging = min(-store.series("p_min_pu").min(), store.series("efficiency_store").max())
    if is_unit and charging <= 0:
        found.reservoirs.append(store)
        found.left_out[store] = _SUPPLY
    elif is_unit and store.series("p_max_pu").max() <= 0:
        found.sinks.append(store)
        found.left_out[store] = "it cannot discharge, so it counts as load"
    else:
        found.devices.append(Device((store_carrier(store, sectors),), [store]))


def _sectors_with_stores(read: WithRegions) -> Iterator[Device]:
    """Buses off the grid that converters join, with all that is on them, as if it were a device."""
    sectors = read.sectors
    joins = {each: [port.bus for port in each.ports] for each in sectors.conversion}
    root = connected(filter(sectors.is_other_sector, sectors.carriers), joins.values())
    converters = grouped((key, each) for each in joins for key in set(map(root.get, joins[each])))
    assets = read.horizon.assets("StorageUnit", "Store", "Generator", "Load")
    held = grouped(((root.get(a["bus"]), a.component), a) for a in assets if a not in read.shedding)
    for key, buses in grouped((key, bus) for bus, key in root.items()).items():
        stores = sorted(held[key, "StorageUnit"] + held[key, "Store"], key=lambda each: -each.size)
        ports = [p for each in converters[key] for p in each.ports if p.bus in sectors.electric]
        if stores:
            yield Device(
                carriers=tuple(dict.fromkeys(store_carrier(store, sectors) for store in stores)),
                stores=stores,
                ports=[port for port in ports if any(other.bus in root for other in port.opposite)],
                converters=converters[key],
                inner_buses=buses,
                inflows=[each for each in held[key, "Generator"] if each.can_run],
                minor_loads=[each for each in held[key, "Load"] if each.series("p_set").any()],
            )


def _sort_sector(sector: Device, found: StorageInventory) -> None:
    charged, discharged = _reach(sector, charging=True), _reach(sector, charging=False)
    other_use = _other_use(sector, charged & discharged)
    if sector.chargers and sector.dischargers and not other_use:
        found.devices.append(sector)
        return
    found.coupled.extend(sector.stores)
    for store in sector.stores:
        if store["bus"] not in discharged:
            found.left_out[store] = "it cannot feed the grid, so what fills it counts as load"
        elif store["bus"] not in charged:
            found.left_out[store] = _SUPPLY
        else:
            treatment = "what it draws counts as load and what it returns as supply"
            found.left_out[store] = f"{other_use}, so {treatment}"
            near = [p for p in sector.ports if any(each.bus == store["bus"] for each in p.opposite)]
            found.shared[store] = near or sector.ports


def _reach(sector: Device, charging: bool) -> set[str]:
    """The buses that energy from the grid can get to, or else those it can get back from."""
    inner, ports = set(sector.inner_buses), (p for each in sector.converters for p in each.ports)
    entries = [port for port in ports if (port.can_drain if charging else port.can_feed)]
    arcs = [(p.bus, other.bus) for p in entries for other in p.opposite if other.bus in inner]
    return set(nearest((port.bus for port in sector.ports), arcs))


def _other_use(sector: Device, round_trip: set[str]) -> str | None:
    """Why the sector's electricity in and out are not two ends of the same cycles."""
    if sector.minor_loads and not _has_little_demand(sector):
        return "it also serves demand in another sector"
    for source in sector.inflows:
        if abs(source.series("marginal_cost")).max() > _TOKEN_COST_PER_MWH or emits(source):
            return "it also exchanges energy with sources other than the grid"
    if any(store["bus"] not in round_trip for store in sector.stores):
        return "it shares its converters with a store of fuel or of a by-product"
    return None


def _has_little_demand(sector: Device) -> bool:
    """Judged by the dispatch, so never before the network is solved."""
    energy = sector.stores[0].table.horizon.energy_mwh
    sent = total(positive(-sector.inner_port(port).injection_mw) for port in sector.dischargers)
    demand = total(abs(load["sign"] * load.series("p_set")) for load in sector.minor_loads)
    return energy(demand) <= _MINOR_SHARE * energy(sent)


def _wanted_from_other_sectors(read: WithRegions, found: StorageInventory) -> list[Asset]:
    """The stores that the study lists. Where neither it nor the grid has any, those that shift
    electricity, or failing that, demand or supply."""
    wanted = {carrier for each in read.settings.technologies for carrier in each.carriers}
    if read.settings.technologies or found.devices:
        return [each for each in found.coupled if store_carrier(each, read.sectors) in wanted]
    return list(found.shared) or [each for each in found.coupled if _shifts_energy(read, each)]


def _shifts_energy(read: WithRegions, store: Asset) -> bool:
    """Unlike a stock of fuel, a dump or captured CO2, it can be both filled and emptied."""
    bus, ports = store["bus"], read.sectors.ports_at[store["bus"]]
    is_fed = any(port.can_feed for port in ports) or read.horizon.at(bus, "Generator")
    is_drained = any(port.can_drain for port in ports) or read.horizon.at(bus, "Load")
    return bool(is_fed and is_drained) and "co2" not in read.sectors.commodity(bus).casefold()


def _coupled_device(read: WithRegions, store: Asset) -> Device:
    """A store of hydrogen, heat, vehicles or the like, which has an effect and no booked figures.

    The converters at its bus are part of it if they serve it alone: they fill it from one bus and
    empty it into the same. For the grid they remain the load and supply that they were.
    """
    bus, inner = store["bus"], read.sectors.ports_at[store["bus"]]
    outer = [other for port in inner for other in port.opposite[:1]]
    is_round_trip = any(port.can_feed for port in outer) and any(port.can_drain for port in outer)
    is_one_bus = len(outer) == len(inner) and len({port.bus for port in outer}) == 1
    is_alone = read.horizon.at(bus, "Store", "StorageUnit", "Generator", "Load") == [store]
    ports = outer if is_round_trip and is_one_bus and is_alone else []
    return Device(
        carriers=(store_carrier(store, read.sectors),),
        stores=[store],
        ports=ports,
        converters=[port.converter for port in ports],
        inner_buses=[bus] if ports else [],
        is_booked=False,
        energy_of=read.sectors.commodity(ports[0].bus if ports else bus),
    )


def _by_technology(
    devices: list[Device], study: tuple[Technology, ...]
) -> dict[Technology, list[Device]]:
    """The study's technologies in its order, then each other carrier as one, by name."""
    owner: dict[str, Technology] = {}
    for technology in study:
        for carrier in technology.carriers:
            if owner.setdefault(carrier, technology) != technology:
                raise NetworkError(
                    f"the study lists storage carrier '{carrier}' under both "
                    f"'{owner[carrier].name}' and '{technology.name}'. Keep one."
                )
    groups: dict[Technology, list[Device]] = {technology: [] for technology in study}
    for device in sorted(devices, key=lambda each: each.carriers[0].casefold()):
        name = device.carriers[0]
        own = Technology(name + " (unlisted)" * any(each.name == name for each in study), (name,))
        technology = next((owner[each] for each in device.carriers if each in owner), own)
        groups.setdefault(technology, []).append(device)
    # A technology has booked figures for all of its energy, or for none.
    apart: dict[Technology, list[Device]] = {}
    for technology, members in groups.items():
        kinds = grouped((device.is_booked, device) for device in members)
        twin = replace(technology, name=f"{technology.name} (coupled)")
        apart |= {technology: kinds[True], twin if kinds[True] else technology: kinds[False]}
    return {technology: members for technology, members in apart.items() if members}


def _left_out_notes(found: StorageInventory, sectors: Sectors) -> Iterator[Note]:
    coupled = set(found.coupled)
    kinds = grouped(
        ((why, store in coupled, store in found.shared), store_carrier(store, sectors))
        for store, why in found.left_out.items()
    )
    for (why, can_be_listed, is_shared), carriers in kinds.items():
        cure = " List it under storage in the study for its cycles and effect." * can_be_listed
        text = f"Storage of carrier {listed(carriers)} is not attributed: {why}.{cure}"
        yield warning(text) if is_shared else info(text)
