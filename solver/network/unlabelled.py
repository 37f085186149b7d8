"""Tells electricity from other sectors among buses that all have PyPSA's default carrier.

Lines and cable-like Links join buses into zones of one commodity. A converter between two zones
shows that they differ, and what stands in each shows which of them is electricity.
"""

from dataclasses import dataclass, field
from itertools import combinations

from solver.network import names
from solver.network.converters import Converter, Port
from solver.network.graphs import connected, grouped, nearest
from solver.network.horizon import Asset
from solver.network.shedding import WithShedding

# No cable is less efficient than this, and no power station more.
LOWEST_CABLE_EFFICIENCY = 0.75
_HIGHEST_STATION_EFFICIENCY = 0.65
# Below this, a one-way Link at a bus with a Store and no Generator is a converter too.
_LOWEST_FEEDER_EFFICIENCY = 0.85
_LOWEST_HEAT_PUMP_COP = 1.5
# How much a sign counts for.
_WEAK, _STRONG = 1, 2


class _Site:
    """A bus, and what the things that stand at it suggest."""

    def __init__(self, bus: Asset, read: WithShedding, is_wired: bool) -> None:
        self.name = bus.name
        at = read.horizon.at
        generators = [each for each in at(bus.name, "Generator") if each not in read.shedding]
        self.generators, self.units = generators, at(bus.name, "StorageUnit")
        self.loads, self.stores = at(bus.name, "Load"), at(bus.name, "Store")
        self.is_certain = is_wired or bus.text("carrier") not in names.DEFAULT_CARRIERS
        self.only_stores = bool(self.stores) and not self.generators
        self.has_power_station = any(map(_is_power_station, self.generators))
        self.has_renewables = any(names.sounds_like_renewable_power(_label(g)) for g in generators)
        self.has_power_plant = self.has_power_station or self.has_renewables
        self.sector = self._sector(bus.text("unit"))
        # A plant that is called solar may well be a collector of heat.
        is_windy = any("wind" in _label(each).casefold() for each in generators)
        is_named = any(map(names.mentions_electricity, [bus.name, *map(_label, self.loads)]))
        self.is_surely_electric = self.is_certain or self.has_power_station or is_windy or is_named

    def _sector(self, unit: str) -> str:
        """The other sector that the bus, or each of its Loads, is named after. Blank if none."""
        named = names.other_sector(self.name, unit)
        if self.has_power_plant and named not in names.UNMISTAKABLE:
            # Places and power stations are named after fuels too.
            return ""
        demands = {names.sector_of_demand(_label(load)) for load in self.loads}
        return named or (demands.pop() if len(demands) == 1 else "")


@dataclass(eq=False)
class _Zone:
    sites: list[_Site]
    # Where converters meet it, and the zones at their other ends.
    ports: list[Port] = field(default_factory=list)
    unlike: list["_Zone"] = field(default_factory=list)

    @property
    def buses(self) -> list[str]:
        return [site.name for site in self.sites]

    @property
    def generates(self) -> bool:
        return any(site.generators for site in self.sites)


@dataclass(frozen=True)
class Guess:
    # For each bus that is not electricity, one bus that stands for its commodity.
    other: dict[str, str] = field(default_factory=dict)
    # Buses that must be asked about, and those taken as electricity for want of any sign.
    doubtful: list[str] = field(default_factory=list)
    unproven: list[str] = field(default_factory=list)


def guess_sectors(read: WithShedding, converters: list[Converter], candidates: set[str]) -> Guess:
    """`candidates` are the buses whose carrier would make them electricity."""
    lines = [(line["bus0"], line["bus1"]) for line in read.horizon.assets("Line", "Transformer")]
    wired = {bus for line in lines for bus in line}
    buses = [bus for bus in read.horizon.assets("Bus") if bus.name in candidates]
    sites = {bus.name: _Site(bus, read, bus.name in wired) for bus in buses}
    cables, unlike = _find_cables(converters, sites, lines)
    root = connected(sites, lines + [cable.ends for cable in cables])
    zones = _zones(sites, root, converters, set(cables))
    lean = {zone: _lean(zone) for zone in zones}
    other = [zone for zone in zones if len(zones) > 1 and _is_other(zone, lean)]
    rest = [zone for zone in zones if zone not in other]
    is_sure = any(lean[zone] > 0 or zone.generates for zone in rest)
    if other and not is_sure and (not rest or any(lean[zone] == -_WEAK for zone in other)):
        return Guess(doubtful=list(sites))
    # A lossy one-way Link within another sector may be a boiler as well as a pipe.
    pipes = [each.ends for each in cables if each.is_two_way or each.ports[0].efficiency == 1]
    commodity = connected((bus for zone in other for bus in zone.buses), pipes)
    # A converter sets these apart, although one-way cables join them.
    torn = {bus for pair in unlike if root[pair[0]] == root[pair[1]] for bus in pair}
    doubtful = {bus for bus in torn if not sites[bus].is_certain and bus not in commodity}
    # A turbine is as efficient as a boiler, but its water is no fuel.
    fuels = {b.name for b in read.horizon.assets("Bus") if not names.sounds_like_lake(_label(b))}
    fuels -= candidates
    for zone in rest if len(zones) > 1 else []:
        is_like_other = any(each in rest for each in zone.unlike)
        may_be_heat = lean[zone] <= 0 and _may_be_heated(zone, fuels)
        if (is_like_other or may_be_heat) and not any(site.is_certain for site in zone.sites):
            doubtful.update(zone.buses)
    from_fuel = [each for each in converters if each.ends[0] in fuels and len(sites) > 1]
    boilers = [each for each in from_fuel if each.ports[0].efficiency >= LOWEST_CABLE_EFFICIENCY]
    unproven = _fed_one_way(cables + boilers, converters) - _proven(sites, cables) - set(commodity)
    return Guess(commodity, *([b for b in sites if b in each] for each in (doubtful, unproven)))


def _arcs(converters: list[Converter]) -> set[tuple[str, str]]:
    """From which bus to which each can send."""
    fed = (port for each in converters for port in each.ports[:2] if port.can_feed)
    return {(inlet.bus, port.bus) for port in fed for inlet in port.opposite[:1]}


def _fed_one_way(feeders: list[Converter], converters: list[Converter]) -> set[str]:
    """The buses that these feed as a heater or boiler would: nothing leads back."""
    every = _arcs(converters)
    return {end for start, end in _arcs(feeders) if (end, start) not in every}


def _proven(sites: dict[str, _Site], cables: list[Converter]) -> set[str]:
    """The buses that are surely electric, and those that send power on to one by cable."""
    sure = (bus for bus, site in sites.items() if site.is_surely_electric)
    return set(nearest(sure, ((end, start) for start, end in _arcs(cables))))


def _label(asset: Asset) -> str:
    return asset.name if asset.label in names.DEFAULT_CARRIERS else asset.label


def _is_power_station(generator: Asset) -> bool:
    is_thermal = generator.series("efficiency").min() < _HIGHEST_STATION_EFFICIENCY
    label = _label(generator)
    return (is_thermal or names.makes_electricity(label)) and not names.makes_other_sector(label)


def _sounds(converter: Converter, test: names.Test) -> bool:
    return test(converter.asset.name) or test(converter.carrier)


def _find_cables(
    converters: list[Converter], sites: dict[str, _Site], lines: list[tuple[str, str]]
) -> tuple[list[Converter], list[tuple[str, str]]]:
    """The cables, and the pairs of buses that a converter sets apart."""
    lowest, highest = LOWEST_CABLE_EFFICIENCY, 1 / LOWEST_CABLE_EFFICIENCY
    between = [each for each in converters if all(bus in sites for bus in each.ends)]
    efficient = [each for each in between if lowest <= each.ports[0].efficiency <= highest]
    routes = {each.ends for each in efficient}
    likely = [each for each in efficient if _is_like_cable(each, sites, each.ends[::-1] in routes)]
    grid = connected(sites, lines + [each.ends for each in likely if each.is_two_way])
    met = ([p.bus for p in each.ports if p.bus in sites] for each in set(converters) - set(likely))
    unlike = [(a, b) for buses in met for a, b in combinations(buses, 2) if grid[a] != grid[b]]
    # What runs beside a heat pump is a heater, however efficient.
    apart = {frozenset(map(grid.get, pair)) for pair in unlike}
    return [each for each in likely if frozenset(map(grid.get, each.ends)) not in apart], unlike


def _is_like_cable(converter: Converter, sites: dict[str, _Site], has_return: bool) -> bool:
    """`has_return` is whether an efficient Link runs the other way."""
    start, end = (sites[bus] for bus in converter.ends)
    differ = start.sector != end.sector
    # Heat, hydrogen and vehicles can give back what they take. A fuel cannot.
    is_storing = differ and any(
        site.sector in names.UNMISTAKABLE or (site.sector and site.only_stores)
        for site in (start, end)
    )
    if converter.is_two_way:
        return not is_storing
    if _sounds(converter, names.makes_other_sector):
        return False
    if _sounds(converter, names.makes_electricity) and not start.has_power_plant:
        return False
    efficiency = converter.ports[0].efficiency
    if differ and (is_storing if has_return else end.sector or efficiency < 1):
        return False
    return efficiency >= _LOWEST_FEEDER_EFFICIENCY or not (start.only_stores or end.only_stores)


def _zones(
    sites: dict[str, _Site],
    root: dict[str, str],
    converters: list[Converter],
    cables: set[Converter],
) -> list[_Zone]:
    members = grouped((root[bus], site) for bus, site in sites.items())
    zones = {key: _Zone(its) for key, its in members.items()}
    for converter in converters:
        met = [(zones[root[port.bus]], port) for port in converter.ports if port.bus in root]
        for zone, port in met[2:] if converter in cables else met:
            zone.ports.append(port)
        for zone, _ in met:
            zone.unlike += [other for other, _ in met if other is not zone]
    return list(zones.values())


def _lean(zone: _Zone) -> int:
    """Above zero where more speaks for electricity than against it."""
    if any(site.is_certain for site in zone.sites):
        return _STRONG
    return _signs_of_electricity(zone) - _signs_of_other_sector(zone)


def _signs_of_electricity(zone: _Zone) -> int:
    is_evident = any(s.has_renewables or names.mentions_electricity(s.name) for s in zone.sites)
    if is_evident or any(map(_is_named_electric, zone.ports)):
        return _STRONG
    generators = [each for site in zone.sites for each in site.generators]
    carriers = set(map(_label, generators))
    has_plant = any(each.series("efficiency").min() < 1 for each in generators) or any(
        names.sounds_clean(carrier) or names.makes_electricity(carrier) for carrier in carriers
    )
    return _WEAK if has_plant or len(carriers) > 1 or any(each.units for each in zone.sites) else 0


def _is_named_electric(port: Port) -> bool:
    if port.can_feed:
        return port.number < 2 and _sounds(port.converter, names.makes_electricity)
    return _sounds(port.converter, names.runs_on_electricity)


def _signs_of_other_sector(zone: _Zone) -> int:
    fed = [port for port in zone.ports if port.can_feed]
    named = sum(bool(site.sector) for site in zone.sites)
    # An expander that burns gas, or a plant whose fuel is in tonnes, gains as a heat pump does.
    may_be_pumped = zone.unlike and not any(site.has_power_station for site in zone.sites)
    if (
        2 * named > len(zone.buses)
        or any(_sounds(port.converter, names.makes_other_sector) for port in fed)
        or (may_be_pumped and any(1 / port.efficiency > _LOWEST_HEAT_PUMP_COP for port in fed))
        or _only_feeds_plants(zone)
    ):
        return _STRONG
    if zone.generates or not zone.unlike:
        return 0
    is_by_product = any(port.number > 1 for port in fed)
    sources = {other.bus for port in fed for other in port.opposite}
    sinks = {other.bus for port in zone.ports if port.can_drain for other in port.opposite}
    is_reconverted = sources & sinks and any(site.stores for site in zone.sites)
    return _WEAK if is_by_product or is_reconverted else 0


def _only_feeds_plants(zone: _Zone) -> bool:
    return (
        not any(site.loads or site.units for site in zone.sites)
        and not any(port.can_feed for port in zone.ports)
        and any(port.efficiency < LOWEST_CABLE_EFFICIENCY for port in zone.ports)
    )


def _is_other(zone: _Zone, lean: dict[_Zone, int]) -> bool:
    """Without any sign of its own, a zone that only consumes differs from the one that feeds it."""
    if lean[zone]:
        return lean[zone] < 0
    return not zone.generates and any(lean[each] > 0 for each in zone.unlike)


def _may_be_heated(zone: _Zone, fuels: set[str]) -> bool:
    """Whether all its supply is fuel, burnt more efficiently than any power station does."""
    return (
        bool(zone.ports)
        and not zone.generates
        and not any(port.can_drain for port in zone.ports)
        and all(LOWEST_CABLE_EFFICIENCY < 1 / port.efficiency < 1 for port in zone.ports)
        and all(other.bus in fuels for port in zone.ports for other in port.opposite)
    )
