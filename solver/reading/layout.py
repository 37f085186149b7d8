"""All that is understood of one part of a network."""

from collections import defaultdict
from dataclasses import dataclass

import pypsa

from solver.description import Note
from solver.limits import COUNTED, check_size
from solver.reading.checks import check_part
from solver.reading.clock import Clock, clock_of
from solver.reading.converters import converters_of
from solver.reading.device import Device
from solver.reading.fuels import Fuels
from solver.reading.grid import Grid, find_grid
from solver.reading.part import Asset, Part, parts_of
from solver.reading.plants import (
    Plant,
    converter_plant,
    generator_plant,
    is_sink,
    reservoir_plant,
)
from solver.reading.regions import find_regions
from solver.reading.shedding import find_shedding
from solver.reading.storage import Found, find_storage, tank_carrier
from solver.reading.technologies import group_devices
from solver.settings import Reading, Technology
from solver.wording import listed


@dataclass(frozen=True)
class Layout:
    part: Part
    clock: Clock
    grid: Grid
    region_of: dict[str, str]
    shedding: set[Asset]
    storage: Found
    technologies: dict[Technology, list[Device]]
    fuels: Fuels
    plants: list[Plant]
    notes: list[Note]


def layouts_of(
    network: pypsa.Network, reading: Reading, last_resort: tuple[str, ...] = ()
) -> list[Layout]:
    """`last_resort` names generators that are load shedding whatever the study says."""
    check_size(len(network.snapshots), sum(len(network.components[c].static) for c in COUNTED))
    return [_layout_of(part, reading, last_resort) for part in parts_of(network)]


def _layout_of(part: Part, reading: Reading, last_resort: tuple[str, ...]) -> Layout:
    check_part(part)
    clock = clock_of(part)
    grid = find_grid(part, converters_of(part), reading.electricity_carriers)
    region_of, region_notes = find_regions(part, grid, reading.regions)
    shedding, shedding_notes = find_shedding(part, reading)
    shedding |= {part.table("Generator").by_name[name] for name in last_resort}
    storage = find_storage(part, grid, shedding)
    in_storage = {asset for device in storage.devices for asset in device.assets + device.inflows}
    study = reading.emission_factors
    fuels = Fuels(part, grid, study, shedding | in_storage)
    plants = [
        generator_plant(generator, study)
        for generator in part.assets("Generator")
        if generator["bus"] in grid.electric and generator not in shedding
        if not is_sink(generator)
    ]
    plants += [reservoir_plant(unit, study) for unit in storage.reservoirs]
    plants += [
        converter_plant(port, fuels, grid.carriers, study)
        for converter in grid.conversion
        if converter.asset not in in_storage
        for port in converter.ports
        if port.bus in grid.electric and port.can_feed
    ]
    notes = [*clock.notes, *grid.notes, *region_notes, *shedding_notes]
    notes += _left_out_notes(storage, grid)
    technologies = group_devices(storage.devices, reading.technologies)
    return Layout(
        part, clock, grid, region_of, shedding, storage, technologies, fuels, plants, notes
    )


def _left_out_notes(storage: Found, grid: Grid) -> list[Note]:
    carriers = defaultdict(list)
    shared = set(storage.shared)
    for tank, reason in storage.left_out.items():
        carriers[reason, tank in shared].append(tank_carrier(tank, grid))
    return [
        Note(
            "warning" if is_shared else "info",
            f"Storage of carrier {listed(names)} is not attributed: {reason}.",
        )
        for (reason, is_shared), names in carriers.items()
    ]
