"""The stage that finds what supplies electricity: Generators, reservoirs, converters of fuel."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.network import factors, names
from solver.network.converters import Port, dispatch_mw, most_pu, stored_mw
from solver.network.factors import Factor
from solver.network.fuels import Fuels
from solver.network.headroom import SpareFuel, is_scheduled, most_drawn_mw, most_mw
from solver.network.horizon import ONE, ZERO, Asset, Series, positive, ratio
from solver.network.storage import WithStorage


@dataclass(frozen=True, eq=False)
class Plant:
    asset: Asset
    bus: str
    carrier: str
    capacity_mw: float | None
    is_dispatchable: bool
    efficiency: Series
    cost_per_mwh: Series
    factor: Factor
    # Negative while it draws power.
    injection_mw: Series
    available_mw: Series
    # For a converter: its port on the grid, and the carriers of the buses that it draws from.
    port: Port | None = None
    fuels: tuple[str, ...] = ()
    # Its CO2 beyond that of its fuel, per unit of the converter's flow.
    beyond_fuel_t: Series = field(default_factory=lambda: ZERO)


@dataclass(frozen=True)
class WithPlants(WithStorage):
    fuels: Fuels
    plants: list[Plant]


def find_plants(read: WithStorage) -> WithPlants:
    electric, study = read.sectors.electric, read.settings.emission_factors
    ignored = read.shedding.union(*(each.assets + each.inflows for each in read.storage.booked))
    fuels = Fuels(read, ignored)
    on_grid = [each for each in read.horizon.assets("Generator") if each["bus"] in electric]
    generators = [each for each in on_grid if each not in ignored and not _is_sink(each)]
    plants = [_source_plant(each, study) for each in generators + read.storage.reservoirs]
    ports = [p for each in read.sectors.conversion if each.asset not in ignored for p in each.ports]
    outlets = [port for port in ports if port.bus in electric and port.can_feed]
    burners = {port: _converter_plant(port, fuels, read) for port in outlets}
    plants += _within_spare_fuel(burners, fuels, SpareFuel(read, ignored))
    return read.then(WithPlants, fuels=fuels, plants=plants)


def _is_sink(generator: Asset) -> bool:
    """Whether it can draw power but never supply it."""
    sign = ONE * generator["sign"]
    supplies = most_pu(generator, sign).any() or (sign * generator.series("p")).max() > 0
    return bool(most_pu(generator, -sign).any() and not supplies)


def _source_plant(asset: Asset, study: Mapping[str, float]) -> Plant:
    """A Generator, or a reservoir, which could have run as far as its turbines and water allow."""
    carrier, sign = asset.label, asset["sign"]
    factor = factors.source_factor(asset, carrier, study)
    if asset.component == "StorageUnit":
        efficiency, is_dispatchable = asset.series("efficiency_dispatch"), True
        output = dispatch_mw(asset) - stored_mw(asset)
        available = sign * most_drawn_mw(asset, asset.size)
    else:
        efficiency = asset.series("efficiency")
        # A profile on a plant that burns something is an outage plan, not weather.
        burns = factor.t_per_mwh.any() or efficiency.min() < 1 or names.sounds_fossil(carrier)
        varies = np.ptp(most_pu(asset, ONE * sign)) > 0
        follows_weather = names.sounds_weather_driven(carrier) or (varies and not burns)
        is_dispatchable = not follows_weather and not is_scheduled(asset, "p_set").all()
        output, available = dispatch_mw(asset), most_mw(asset, ONE * sign, asset.size)
    return Plant(
        asset=asset,
        bus=asset["bus"],
        carrier=carrier,
        capacity_mw=_finite(asset.size * abs(sign)),
        is_dispatchable=is_dispatchable,
        efficiency=efficiency,
        cost_per_mwh=unit_cost(asset) / sign,
        factor=factor,
        injection_mw=sign * output,
        available_mw=available,
    )


def _within_spare_fuel(plants: dict[Port, Plant], fuels: Fuels, spare: SpareFuel) -> list[Plant]:
    """Where spare fuel is short, the cheapest plant gets it first."""
    most = {}
    for port, plant in sorted(plants.items(), key=lambda each: each[1].cost_per_mwh.mean()):
        output = positive(port.gain * port.converter.flow_mw)
        headroom = positive(plant.available_mw - output)
        fuelled = spare.claim(port, fuels.fuel_ports(port), headroom)
        most[port] = np.where(np.isclose(fuelled, headroom), plant.available_mw, output + fuelled)
    return [_on_arrival(port, plant, most[port]) for port, plant in plants.items()]


def _converter_plant(port: Port, fuels: Fuels, read: WithStorage) -> Plant:
    """Its electricity bears all of its fuel, whatever heat it also makes."""
    asset, inputs, study = port.asset, fuels.fuel_ports(port), read.settings.emission_factors
    # PyPSA fills a blank carrier from bus0, which may have none but the default.
    labels = port.converter.carrier, *(read.sectors.carriers[each.bus] for each in inputs)
    carrier = next((c for c in labels if c not in names.DEFAULT_CARRIERS or c in study), asset.name)
    efficiency = abs(ratio(port.gain, inputs[0].gain)) if inputs else ONE
    burnt = [each for each in inputs if not fuels.is_only_from_grid(each)]
    # Electricity on its way back from another sector is no resource to call on.
    returns = len(burnt) < len(inputs)
    factor = factors.stated_factor(asset, carrier, study) or _burn_factor(port, fuels, efficiency)
    if returns and not burnt and factor.origin == factors.NONE:
        factor = Factor(ZERO, factors.FUEL)
    extra_cost = ratio(unit_cost(asset) - asset.series("marginal_cost"), port.gain)
    is_held = returns or is_scheduled(asset, "p_set").all()
    return Plant(
        asset=asset,
        bus=port.bus,
        carrier=carrier,
        capacity_mw=_finite(asset.size * float(abs(port.gain).max())),
        is_dispatchable=not is_held and not names.sounds_weather_driven(carrier),
        efficiency=efficiency,
        cost_per_mwh=fuels.output(port).cost + extra_cost,
        factor=factor,
        injection_mw=port.injection_mw,
        available_mw=ZERO if returns else most_mw(asset, port.gain, asset.size),
        port=port,
        fuels=tuple(read.sectors.commodity(each.bus) for each in burnt),
        beyond_fuel_t=(factor.t_per_mwh - fuels.fuel(port).emissions_t) * port.gain,
    )


def _on_arrival(port: Port, plant: Plant, available_mw: Series) -> Plant:
    """With a delay, electricity bears the cost and the limits of the step in which it set out,
    and the efficiency of that in which it arrives."""
    sent = port.on_arrival
    more = ratio(port.gain, sent(port.gain)) if port.delay else ONE
    return replace(
        plant,
        efficiency=sent(plant.efficiency) * more,
        cost_per_mwh=ratio(sent(plant.cost_per_mwh), more),
        factor=replace(plant.factor, t_per_mwh=ratio(sent(plant.factor.t_per_mwh), more)),
        available_mw=sent(available_mw, 0.0) * more,
    )


def _burn_factor(port: Port, fuels: Fuels, efficiency: Series) -> Factor:
    burden = fuels.output(port)
    if fuels.vented_t(port.converter) is not None:
        return Factor(burden.emissions_t, factors.PORT)
    own = factors.carrier_factor(port.asset, port.converter.carrier)
    if own.t_per_mwh.any() and not burden.emissions_t.any():
        return Factor(ratio(own.t_per_mwh, efficiency), factors.CARRIER)
    origin = factors.FUEL if burden.is_stated else factors.NONE
    return Factor(burden.emissions_t, origin, burden.is_nan)


def unit_cost(asset: Asset) -> Series:
    """Cost per unit of dispatch. A quadratic cost is averaged, so that totals come out right."""
    cost, quadratic = asset.series("marginal_cost"), asset.series("marginal_cost_quadratic")
    return cost + quadratic * dispatch_mw(asset) if quadratic.any() else cost


def _finite(value: float) -> float | None:
    return value if np.isfinite(value) else None
