"""What each region takes from the grid, and the check that supply meets it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.description import Note, warning
from solver.errors import NetworkError
from solver.network.converters import dispatch_mw, stored_mw
from solver.network.horizon import ZERO, Asset, Series, positive, ratio, total
from solver.network.layout import Layout

# Files in single precision, or rounded, and solves without crossover are off by less than this.
_RELATIVE_TOLERANCE = 1e-4
TOLERANCE_MW = 1e-3
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Demand:
    """Arrays of regions by steps."""

    regions: list[str]
    load_mw: Series
    losses_mw: Series
    unserved_mw: Series
    # What loads feed in beyond the region's own demand.
    surplus_mw: Series


def find_demand(layout: Layout, shunts: Iterable[Asset] = ()) -> Demand:
    regions = list(dict.fromkeys(layout.region_of.values()))
    position = {region: row for row, region in enumerate(regions)}
    row_of = {bus: position[region] for bus, region in layout.region_of.items()}
    load, losses, shed = np.zeros((3, len(regions), layout.horizon.steps))
    for bus, power in [*_draws_mw(layout), *((each["bus"], each.series("p")) for each in shunts)]:
        if bus in row_of:
            load[row_of[bus]] += power
    for bus, power in _losses_mw(layout):
        losses[row_of[bus]] += power
    for generator in layout.horizon.assets("Generator"):
        if generator in layout.shedding and generator["bus"] in row_of:
            shed[row_of[generator["bus"]]] += positive(generator["sign"] * generator.series("p"))
    unserved = _place_unserved(positive(load), shed)
    load -= unserved
    for generator in layout.last_resort:
        if generator["bus"] not in row_of:
            unserved[position[layout.region_at(generator["bus"])]] += generator.series("p")
    surplus = positive(-load)
    return Demand(regions, load + surplus, losses, unserved, surplus)


def _draws_mw(layout: Layout) -> Iterator[tuple[str, Series]]:
    storage = layout.storage
    for load in layout.horizon.assets("Load"):
        yield load["bus"], -load["sign"] * load.series("p" if load.has_series("p") else "p_set")
    for each in layout.horizon.assets("Generator") + storage.reservoirs + storage.sinks:
        drawn = stored_mw(each) if each.component == "StorageUnit" else ZERO
        yield each["bus"], positive(each["sign"] * (drawn - dispatch_mw(each)))
    in_storage = {port for device in storage.booked for port in device.ports}
    in_plants = {plant.port for plant in layout.plants}
    for port in (port for bus in layout.region_of for port in layout.sectors.ports_at[bus]):
        if port not in in_storage:
            drawn = -port.injection_mw
            yield port.bus, positive(drawn) if port in in_plants else drawn


def _losses_mw(layout: Layout) -> Iterator[tuple[str, Series]]:
    """Booked to the receiving end, so that a region imports what was sent to it."""
    electric = layout.sectors.electric
    branches = [
        [(port.bus, port.injection_mw) for port in converter.ports if port.bus in electric]
        for converter in layout.sectors.transmission
    ]
    for line in layout.horizon.assets("Line", "Transformer"):
        if line["bus0"] in electric and line["bus1"] in electric and line.has_series("p1"):
            branches.append([(line[f"bus{end}"], -line.series(f"p{end}")) for end in (0, 1)])
    for ends in branches:
        if np.any(lost := -total(injection for _, injection in ends)):
            (start, at_start), (end, _) = ends[:2]
            yield from ((start, lost * (at_start > 0)), (end, lost * (at_start <= 0)))


def _place_unserved(load: Series, shed: Series) -> Series:
    """Shedding beyond a region's own load was exported, so it is others' load that went unmet."""
    local = np.minimum(shed, load)
    exported, left = shed - local, load - local
    exported_total, left_total = exported.sum(axis=0), left.sum(axis=0)
    placed = np.minimum(exported_total, left_total)
    return local + left * ratio(placed, left_total) + exported * (1 - ratio(placed, exported_total))


def balanced_demand(layout: Layout, generation_mw: Series, storage_mw: Series) -> Demand:
    """Refuses a dispatch that does not balance, and spreads mere rounding over the load."""

    def supply_and_use(demand: Demand) -> tuple[Series, Series]:
        use = demand.load_mw.sum(axis=0) + demand.losses_mw.sum(axis=0) + positive(-storage_mw)
        return generation_mw + demand.surplus_mw.sum(axis=0) + positive(storage_mw), use

    # Shunts draw power in a power flow. An optimisation ignores them, and leaves their results.
    shunts = layout.horizon.assets("ShuntImpedance")
    readings = [find_demand(layout), *([find_demand(layout, shunts)] if shunts else [])]
    demand = min(readings, key=lambda each: abs(np.subtract(*supply_and_use(each))).sum())
    supply, use = supply_and_use(demand)
    excess = supply - use
    wrong = abs(excess) > _RELATIVE_TOLERANCE * np.maximum(supply, use) + TOLERANCE_MW
    if wrong.any():
        step = int(np.argmax(abs(excess) * wrong))
        raise NetworkError(
            f"the dispatch does not balance in {wrong.sum():,} of {len(wrong):,} snapshots. At "
            f"{layout.horizon.labels[step]} supply is {supply[step]:,.3f} MW, but load, losses and "
            f"charging are {use[step]:,.3f} MW. Was the network changed after it was solved, or "
            "are results missing? Set an objective in the study to have it solved again."
        )
    excess[abs(excess) <= _ROUNDING * supply] = 0.0
    scale = positive(1 + ratio(excess, demand.load_mw.sum(axis=0)))
    return replace(demand, load_mw=demand.load_mw * scale)


def changed_load_notes(layouts: list[Layout]) -> list[Note]:
    """A solve sets each Load's `p` to its `p_set`, so a difference came afterwards."""
    for layout in layouts:
        for load in layout.horizon.assets("Load"):
            solved, now = load.series("p"), load.series("p_set")
            if load.has_series("p") and now.any() and not np.allclose(solved, now, 1e-3, 1e-3):
                text = (
                    f"The p_set of {load} is not what the network was solved for. The results are "
                    "those of the old dispatch. Give an objective to have it solved again."
                )
                return [warning(text)]
    return []
