"""The cost and CO2 of a dispatch that do not belong to generating electricity."""

from solver.dispatch.operation import released_t, running_cost
from solver.network.emissions import total_emissions_t
from solver.network.horizon import positive, total
from solver.network.layout import Layout
from solver.network.plants import Plant

_ROUNDING = 1e-11


def other_cost(layout: Layout, plants: list[Plant]) -> float:
    horizon = layout.horizon
    assets = horizon.assets("Generator", "Link", "Process", "StorageUnit", "Store")
    unreported = layout.shedding | layout.carbon_price.collectors
    whole = sum(running_cost(asset).sum() for asset in assets if asset not in unreported)
    generation = total(positive(plant.injection_mw) * plant.cost_per_mwh for plant in plants)
    return _beyond(whole, float((generation * horizon.cost_hours * (horizon.hours > 0)).sum()))


def other_emissions_t(layout: Layout, plants: list[Plant]) -> float:
    generation = total(positive(plant.injection_mw) * plant.factor.t_per_mwh for plant in plants)
    stores = [store for device in layout.storage.booked for store in device.stores]
    # A stock of fuel is counted as it is drawn.
    stocks = set(layout.fuels.sources)
    stores += [store for store in layout.storage.coupled if store not in stocks]
    released = sum(float(released_t(store).sum()) for store in stores)
    return _beyond(total_emissions_t(layout) + released, layout.horizon.energy_mwh(generation))


def _beyond(whole: float, generation: float) -> float:
    return 0.0 if abs(whole - generation) <= _ROUNDING * abs(whole) else whole - generation
