"""The stage that puts each bus in a region."""

from collections.abc import Mapping
from dataclasses import dataclass

from cyclewise_text.wording import listed, suggestion
from solver.description import Note, warning
from solver.errors import NetworkError
from solver.network.graphs import nearest
from solver.network.horizon import Asset, ComponentTable
from solver.network.sectors import Sectors, WithSectors


@dataclass(frozen=True)
class WithRegions(WithSectors):
    # By electricity bus, and by each other bus.
    region_of: dict[str, str]
    region_off_grid: dict[str, str]

    def region_at(self, bus: str) -> str:
        """The region of any bus."""
        return self.region_of.get(bus) or self.region_off_grid[bus]


def find_regions(read: WithSectors) -> WithRegions:
    buses, grouping = read.horizon.table("Bus"), read.settings.regions
    electric = [bus for bus in buses.assets if bus.name in read.sectors.electric]
    home = {bus.name: _home(bus, read.sectors) for bus in electric}
    stated = _from_column(buses, grouping) if isinstance(grouping, str) else grouping or {}
    notes = _unknown_buses(stated, read.sectors)
    chosen = {bus: stated.get(bus) or stated.get(home[bus]) for bus in home}
    alone = [] if grouping is None else [bus for bus, region in chosen.items() if not region]
    if alone and len(alone) == len(home):
        raise NetworkError(
            f"the study's regions give no region to any electricity bus ({listed(alone)})."
        )
    if alone:
        text = f"The study gives buses {listed(alone)} no region, so each is a region of its own."
        notes.append(warning(text))
    regions = {bus: region or home[bus] for bus, region in chosen.items()}
    return read.then(WithRegions, notes, region_of=regions, region_off_grid=_others(read, regions))


def _others(read: WithSectors, region_of: dict[str, str]) -> dict[str, str]:
    """For each other bus, the region of its `location`, or else the one fewest converters away."""
    sectors = read.sectors
    places = {b.name: b.text("location") for b in read.horizon.assets("Bus")}
    others = [bus for bus in places if bus not in region_of]
    known = region_of | {bus: region_of[places[bus]] for bus in others if places[bus] in region_of}
    pairs = ((a.bus, b.bus) for each in sectors.conversion for a in each.ports for b in each.ports)
    start = nearest(known, (pair for pair in pairs if sectors.is_other_sector(pair[1])))
    first = next(iter(region_of.values()), "")
    return {bus: known[start[bus]] if bus in start else first for bus in others}


def _home(bus: Asset, sectors: Sectors) -> str:
    """A distribution bus belongs to the transmission bus that its `location` names."""
    place = bus.text("location")
    is_below = place in sectors.electric and sectors.carriers[place] != sectors.carriers[bus.name]
    return place if is_below else bus.name


def _from_column(buses: ComponentTable, column: str) -> dict[str, str]:
    if column not in buses.static:
        hint = suggestion(column, map(str, buses.static.columns[::-1]))
        raise NetworkError(f"the buses have no column '{column}' to take regions from.{hint}")
    # Whole numbers turn into floats when a column has blanks.
    suffix = ".0" if buses.static[column].dtype.kind == "f" else ""
    return {bus.name: bus.text(column).removesuffix(suffix) for bus in buses.assets}


def _unknown_buses(grouping: Mapping[str, str], sectors: Sectors) -> list[Note]:
    unknown = [bus for bus in grouping if bus not in sectors.carriers]
    if not unknown:
        return []
    hint = suggestion(unknown[0], sorted(sectors.electric))
    text = f"study's regions name buses that the network lacks: {listed(unknown)}.{hint}"
    if len(unknown) == len(grouping):
        raise NetworkError(f"the {text}")
    return [warning(f"The {text}")]
