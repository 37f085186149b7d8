"""Sums up how a network is understood."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from solver import description
from solver.description import Description, Note
from solver.network.device import Device, energy_of, mean_efficiency
from solver.network.graphs import grouped
from solver.network.horizon import Series
from solver.network.layout import Layout
from solver.network.plants import Plant
from solver.network.review import Review
from solver.network.storage import store_carrier


def describe(source: str, review: Review, notes: list[Note]) -> Description:
    layouts, last = review.layouts, review.layouts[-1]
    horizon, timeline, guess = last.horizon, last.timeline, last.sectors.guess
    last_step = pd.Timedelta(seconds=round(horizon.duration_hours[-1] * 3600))
    ends_at = timeline.starts_at[-1] + last_step
    # A later horizon's entry replaces an earlier one's, so what has retired is still listed.
    storage = {
        technology.name: _storage(layout, technology.name, devices)
        for layout in layouts
        for technology, devices in layout.technologies.items()
    }
    resources = {
        carrier: _resource(carrier, plants, review)
        for layout in layouts
        for carrier, plants in grouped((plant.carrier, plant) for plant in layout.plants).items()
    }
    of_layouts = [note for each in layouts for note in each.notes + each.carbon_price.notes]
    return Description(
        source=source,
        is_solved=horizon.is_solved,
        horizons=tuple(layout.horizon.name for layout in layouts if layout.horizon.name),
        steps=horizon.steps,
        starts_at=timeline.starts_at[0].to_pydatetime(warn=False) if timeline.is_real else None,
        ends_at=ends_at.to_pydatetime(warn=False) if timeline.is_real else None,
        step_hours=_span([horizon.duration_hours]),
        total_hours=float(horizon.hours.sum()),
        electricity_carriers=_distinct(last.sectors.carriers[bus] for bus in last.region_of),
        guessed_electricity_buses=tuple(last.region_of) if guess.doubtful or guess.unproven else (),
        regions=tuple(_regions(last)),
        storage=tuple(storage.values()),
        unlisted_stores=tuple(_unlisted_stores(last)),
        resources=tuple(sorted(resources.values(), key=lambda each: each.cost_per_mwh)),
        left_out=tuple(_left_out(last)),
        missing_factors=tuple(review.gaps.missing),
        missing_factors_yaml=review.gaps.yaml,
        problems=tuple(review.problems),
        notes=tuple(dict.fromkeys(notes + review.notes + of_layouts)),
    )


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


def _span(series: list[Series]) -> tuple[float, float]:
    return float(min(each.min() for each in series)), float(max(each.max() for each in series))


def _regions(layout: Layout) -> Iterator[description.RegionSummary]:
    energy, loads = layout.horizon.energy_mwh, layout.horizon.assets("Load")
    of_region = grouped((layout.region_of.get(load["bus"]), load) for load in loads)
    for region, buses in Counter(layout.region_of.values()).items():
        load_mwh = sum(energy(-each["sign"] * each.series("p_set")) for each in of_region[region])
        yield description.RegionSummary(region, buses, float(load_mwh))


def _storage(layout: Layout, name: str, devices: list[Device]) -> description.StorageSummary:
    powers = [(device, sum(device.power_by_bus_mw().values())) for device in devices]
    return description.StorageSummary(
        technology=name,
        carriers=_distinct(carrier for device in devices for carrier in device.carriers),
        built_as=_distinct(device.built_as for device in devices),
        units=len(devices),
        regions=len({layout.region_at(bus) for each in devices for bus in each.power_by_bus_mw()}),
        power_mw=sum(power for _, power in powers),
        capacity_mwh=sum(device.capacity_mwh for device in devices),
        efficiency=mean_efficiency(powers),
        is_extendable=any(asset.is_extendable for device in devices for asset in device.assets),
        has_inflow=any(device.has_inflow for device in devices),
        energy_of=energy_of(devices),
        is_booked=devices[0].is_booked,
    )


def _unlisted_stores(layout: Layout) -> Iterator[description.CoupledStores]:
    storage = layout.storage
    unlisted = [store for store in storage.coupled if store in storage.left_out]
    for carrier, stores in grouped((store_carrier(s, layout.sectors), s) for s in unlisted).items():
        yield description.CoupledStores(carrier, any(store in storage.shared for store in stores))


def _resource(carrier: str, plants: list[Plant], review: Review) -> description.ResourceSummary:
    is_missing = carrier in review.gaps.missing
    is_unstated = is_missing or carrier in review.gaps.assumed_zero
    sizes = [plant.capacity_mw or 0.0 for plant in plants]
    efficiencies = [plant.efficiency.mean() for plant in plants]
    return description.ResourceSummary(
        carrier=carrier,
        built_as=_distinct(plant.asset.component for plant in plants),
        generators=len(plants),
        capacity_mw=sum(sizes),
        is_extendable=any(plant.asset.is_extendable for plant in plants),
        is_dispatchable=any(plant.is_dispatchable for plant in plants),
        cost_per_mwh=_span([plant.cost_per_mwh for plant in plants]),
        emissions_t_per_mwh=None if is_missing else _span([p.factor.t_per_mwh for p in plants]),
        emissions_from=("none",) if is_unstated else _distinct(p.factor.origin for p in plants),
        efficiency=float(np.average(efficiencies, weights=sizes if sum(sizes) else None)),
        fuels=_distinct(fuel for plant in plants for fuel in plant.fuels),
    )


def _left_out(layout: Layout) -> Iterator[description.LeftOut]:
    sectors = layout.sectors
    used = {plant.asset for plant in layout.plants}
    used |= {asset for each in layout.storage.devices for asset in each.assets + each.inflows}
    entries = [
        (store.component, store_carrier(store, sectors), reason)
        for store, reason in layout.storage.left_out.items()
    ]
    for generator in layout.horizon.assets("Generator"):
        if generator in layout.shedding:
            reason = "it is load shedding, so its output is unserved energy"
        elif generator["bus"] in sectors.electric:
            reason = "it only draws power, so it counts as load"
        else:
            reason = "it supplies another sector, or fuel"
        if generator not in used:
            entries.append(("Generator", generator.text("carrier"), reason))
    for converter in sectors.conversion:
        draws = any(port.bus in sectors.electric for port in converter.ports)
        reason = "it draws power, so it counts as load" if draws else "it does not touch the grid"
        if converter.asset not in used:
            entries.append((converter.asset.component, converter.carrier, reason))
    for (component, carrier, reason), count in Counter(entries).items():
        yield description.LeftOut(component, carrier, count, reason)
