"""Where the network's CO2 is counted, so that each tonne is counted once."""

from solver.network.converters import dispatch_mw
from solver.network.horizon import Asset, Series, ratio, total
from solver.network.layout import Layout


def emission_rates(layout: Layout) -> dict[Asset, Series]:
    """Tonnes per unit of each asset's dispatch.

    A fuel counts at its source. A converter that burns it has the difference between its own
    factor and the fuel's.
    """
    fuels = layout.fuels
    rates = {each: fuels.source_factor(each).t_per_mwh * each["sign"] for each in fuels.sources}
    horizon = layout.horizon
    if (horizon.duration_hours != horizon.hours).any():
        # A Store's fuel is the fall of its level, which follows the stores' weighting.
        weight = ratio(horizon.duration_hours, horizon.hours)
        rates |= {each: rates[each] * weight for each in rates if each.component == "Store"}
    for converter in layout.sectors.conversion:
        vented = fuels.vented_t(converter)
        if vented is not None:
            rates[converter.asset] = vented - fuels.drawn(converter).at_source_t
    for plant in layout.plants:
        if plant.port is None:
            rates[plant.asset] = plant.factor.t_per_mwh * plant.asset["sign"]
        else:
            rates[plant.asset] = plant.beyond_fuel_t
    return {asset: rate for asset, rate in rates.items() if rate.any()}


def total_emissions_t(layout: Layout) -> float:
    horizon, atmosphere = layout.horizon, layout.sectors.atmosphere
    emitted = total(rate * dispatch_mw(asset) for asset, rate in emission_rates(layout).items())
    uncounted = layout.shedding | layout.carbon_price.collectors
    for asset in horizon.assets("Load", "Generator"):
        if asset["bus"] in atmosphere and asset not in uncounted:
            is_load = asset.component == "Load"
            emitted = emitted + asset["sign"] * asset.series("p_set" if is_load else "p")
    return horizon.energy_mwh(emitted)
