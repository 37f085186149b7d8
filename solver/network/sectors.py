"""The stage that finds which buses carry electricity, and what joins them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase

from cyclewise_text.wording import closest, listed, suggestion
from solver.description import Note, warning
from solver.errors import NetworkError
from solver.network import names
from solver.network.converters import Converter, Port, converters_of
from solver.network.graphs import grouped
from solver.network.horizon import Horizon
from solver.network.shedding import WithShedding
from solver.network.unlabelled import LOWEST_CABLE_EFFICIENCY, Guess, guess_sectors

_Ports = dict[str, list[Port]]


@dataclass(frozen=True)
class Sectors:
    # Every bus's carrier.
    carriers: dict[str, str]
    electric: frozenset[str]
    atmosphere: frozenset[str]
    # Converters that move electricity between electricity buses, and all the others.
    transmission: list[Converter]
    conversion: list[Converter]
    # For each bus, the ports of `conversion` there.
    ports_at: dict[str, list[Port]]
    guess: Guess

    def is_other_sector(self, bus: str) -> bool:
        return bus not in self.electric and bus not in self.atmosphere

    def commodity(self, bus: str) -> str:
        """What the bus carries: its carrier, or a bus's name where the carrier is misleading."""
        if bus in self.electric:
            return "electricity"
        carrier = self.carriers[bus]
        return self.guess.other.get(bus, bus) if names.sounds_electric(carrier) else carrier


@dataclass(frozen=True)
class WithSectors(WithShedding):
    sectors: Sectors


def find_sectors(read: WithShedding) -> WithSectors:
    horizon, settings, converters = read.horizon, read.settings, converters_of(read.horizon)
    carriers = {bus.name: bus.text("carrier") for bus in horizon.assets("Bus")}
    ports = grouped((port.bus, port) for each in converters for port in each.ports)
    atmosphere = _atmosphere(horizon, ports, carriers)
    electric, notes = _named_buses(settings.electricity_buses, list(carriers))
    guess = Guess()
    if settings.electricity_buses is None or settings.electricity_carriers is not None:
        candidates = _by_carrier(horizon, carriers, settings.electricity_carriers) - atmosphere
        candidates -= _inner_buses(horizon, ports)
        if settings.electricity_carriers is None:
            guess = guess_sectors(read, converters, candidates)
        electric |= candidates - guess.other.keys()
    wired = {each for each in converters if electric.issuperset(each.ends)}
    sectors = Sectors(
        carriers=carriers,
        electric=frozenset(electric),
        atmosphere=frozenset(atmosphere - electric),
        transmission=[each for each in converters if each in wired],
        conversion=[each for each in converters if each not in wired],
        ports_at={bus: [p for p in ports[bus] if p.converter not in wired] for bus in carriers},
        guess=guess,
    )
    return read.then(WithSectors, [*notes, *_notes(sectors)], sectors=sectors)


def _named_buses(patterns: tuple[str, ...] | None, buses: list[str]) -> tuple[set[str], list[Note]]:
    """One study may serve several networks, so a name that this one lacks need not be an error."""
    if patterns is None:
        return set(), []
    found = set(patterns).intersection(buses)
    absent = []
    for pattern in [each for each in patterns if each not in found]:
        matches = [bus for bus in buses if fnmatchcase(bus, pattern)]
        found.update(matches)
        absent += [] if matches else [pattern]
    others = [bus for bus in buses if bus not in found]
    for name in absent or ([] if found else [""]):
        if not found or closest(name, others):
            raise NetworkError(
                f"no bus is called '{name}', as electricity_buses has it.{suggestion(name, others)}"
            )
    text = f"The study's electricity_buses name {listed(absent)}, which the network lacks."
    return found, [warning(text)] if absent else []


def _by_carrier(
    horizon: Horizon, carriers: dict[str, str], stated: tuple[str, ...] | None
) -> set[str]:
    present = sorted(set(carriers.values()))
    if stated is not None:
        chosen = set(stated) & set(present)
        if not chosen:
            hint = suggestion(stated[0] if stated else "", present)
            raise NetworkError(f"no bus has a carrier of electricity_carriers.{hint}")
    else:
        wired = {carriers[line["bus0"]] for line in horizon.assets("Line", "Transformer")}
        chosen = {carrier for carrier in present if names.sounds_electric(carrier)}
        chosen |= {carrier for carrier in wired if not names.sounds_piped(carrier)}
        if not chosen and len(present) > 1:
            raise NetworkError(
                f"cannot tell which buses carry electricity: their carriers are {listed(present)}. "
                "Name the right ones in the study, as electricity_carriers or electricity_buses."
            )
    return {bus for bus, carrier in carriers.items() if carrier in (chosen or present)}


def _atmosphere(horizon: Horizon, ports: _Ports, carriers: dict[str, str]) -> set[str]:
    """Buses that collect CO2. PyPSA counts what a Store with a negative factor gains as emitted."""
    sinks = {each.name for each in horizon.assets("Carrier") if each["co2_emissions"] < 0}
    by_products = {bus for bus, there in ports.items() if all(port.number > 1 for port in there)}
    vents = {bus for bus in by_products if any(port.can_feed for port in ports[bus])}
    counted = {
        store["bus"]
        for store in horizon.assets("Store")
        if (carrier := store.text("carrier") or carriers[store["bus"]]) in sinks
        and ("co2" in carrier.casefold() or store["bus"] in vents)
    }
    return counted | {
        bus
        for bus, carrier in carriers.items()
        if names.sounds_like_atmosphere(bus)
        or (names.sounds_like_atmosphere(carrier) and not names.sounds_captured(bus))
    }


def _inner_buses(horizon: Horizon, ports: _Ports) -> set[str]:
    """Those inside a storage plant: they hold only Stores, and lead nowhere else."""
    lines = horizon.assets("Line", "Transformer")
    in_use = {line[end] for line in lines for end in ("bus0", "bus1")}
    in_use |= {each["bus"] for each in horizon.assets("Load", "StorageUnit", "Generator")}
    with_stores = {store["bus"] for store in horizon.assets("Store")}
    return {bus for bus in with_stores - in_use if ports[bus] and _is_dead_end(ports[bus])}


def _is_dead_end(ports: list[Port]) -> bool:
    """False where power could pass through on its way between two other buses."""
    sources = {other.bus for port in ports if port.can_feed for other in port.opposite[:1]}
    sinks = {other.bus for port in ports if port.can_drain for other in port.opposite[:1]}
    return len(sources) <= 1 and len(sinks) <= 1


def _notes(sectors: Sectors) -> Iterator[Note]:
    links = [] if sectors.guess.doubtful else sectors.transmission
    efficiency = {each: each.ports[0].efficiency for each in links}
    cables = {each for each in links if LOWEST_CABLE_EFFICIENCY <= efficiency[each] <= 1}
    if converting := [each.asset.name for each in links if each not in cables]:
        yield warning(
            f"Links {listed(converting)} are read as transmission, although their efficiency is "
            "not a cable's. If one end is not electricity, set electricity_buses in the study."
        )
    if gaining := [c for c in links if c in cables and c.runs_backward and efficiency[c] < 1]:
        yield warning(
            f"Links {listed(each.asset.name for each in gaining)} are lossy and run both ways, so "
            "PyPSA lets them gain energy in reverse. That gain is booked as negative losses."
        )
    if other := sectors.guess.other:
        yield warning(
            f"Buses {listed(other)} have PyPSA's default carrier, but from how they are "
            "connected they are not electricity. Set electricity_buses in the study to overrule."
        )
    if unproven := sectors.guess.unproven:
        yield warning(
            f"Buses {listed(unproven)} are read as regions of the grid, but Links feed them one "
            "way, as heaters would. If one is heat or another sector, give it that carrier, or set "
            "electricity_buses in the study. If not, electricity_carriers: [AC] confirms it."
        )
