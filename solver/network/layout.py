"""Reads a network in one pass. Each stage takes what the last one knew, and adds to it."""

from dataclasses import dataclass

import pypsa

from solver.network.carbon_price import CarbonPrice, find_carbon_price
from solver.network.checks import check_inputs
from solver.network.horizon import Horizon, horizons_of
from solver.network.plants import WithPlants, find_plants
from solver.network.regions import find_regions
from solver.network.sectors import find_sectors
from solver.network.shedding import find_shedding
from solver.network.storage import find_storage
from solver.network.timeline import find_timeline
from solver.settings import NetworkSettings
from solver.size_limits import COUNTED, check_size


@dataclass(frozen=True)
class Layout(WithPlants):
    """All that is understood of one horizon of a network: the fields of every stage."""

    carbon_price: CarbonPrice

    @property
    def cost_only(self) -> bool:
        return self.settings.cost_only


def layouts_of(
    network: pypsa.Network, settings: NetworkSettings, last_resort: tuple[str, ...] = ()
) -> list[Layout]:
    """`last_resort` names generators that are load shedding whatever the study says."""
    check_size(len(network.snapshots), sum(len(network.components[c].static) for c in COUNTED))
    return [_layout_of(horizon, settings, last_resort) for horizon in horizons_of(network)]


def _layout_of(horizon: Horizon, settings: NetworkSettings, last_resort: tuple[str, ...]) -> Layout:
    checked = check_inputs(horizon, settings)
    with_timeline = find_timeline(checked)
    with_shedding = find_shedding(with_timeline, last_resort)
    with_sectors = find_sectors(with_shedding)
    with_regions = find_regions(with_sectors)
    with_storage = find_storage(with_regions)
    with_plants = find_plants(with_storage)
    return with_plants.then(Layout, carbon_price=find_carbon_price(with_plants))
