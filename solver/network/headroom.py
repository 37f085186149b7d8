"""The most that a plant could have given in a step, by PyPSA's limits, and by the fuel to spare."""

from collections import Counter

import numpy as np

from solver.network.converters import Port, dispatch_mw, most_pu
from solver.network.horizon import ONE, Asset, Series, positive, ratio
from solver.network.sectors import WithSectors

_ROUNDING = 1e-9
_NOISE_MW = 1e-6
# Stands in for the headroom of a plant of unlimited size, so that differences stay numbers.
_BOUNDLESS_MW = 1e9
# A mesh of pipelines has too many routes to try them all, so it may give less than it could.
_ROUTES_PER_BUS = 4
_CAPITAL_COSTS = ("capital_cost", "overnight_cost", "fom_cost")

# The outlet and the inlet of each converter on the way, from the plant outwards.
_Route = list[tuple[Port, Port]]


def most_mw(asset: Asset, gain: Series, size: float) -> Series:
    """The largest gain * dispatch that a Generator, Link or Process of this size may reach."""
    per_unit = most_pu(asset, gain)
    if asset["maintainable"]:
        out = asset["maintenance_pu"] * np.nan_to_num(asset.series("maintenance"))
        per_unit = per_unit * (1 - out)
    if asset["committable"]:
        can_run = asset.series("p_min_pu") <= asset.series("p_max_pu")
        per_unit = per_unit * _may_be_on(asset) * can_run
    most = _times_size(size, per_unit)
    is_set = is_scheduled(asset, "p_set")
    return np.where(is_set, positive(gain * dispatch_mw(asset)), most) if is_set.any() else most


def most_drawn_mw(store: Asset, size: float) -> Series:
    """The most that a StorageUnit or Store could have given, with what it then still held."""
    hours = store.table.horizon.duration_hours
    if store.component == "Store":
        floor = store.series("e_min_pu")
        left_mwh = store.series("e") - np.sign(floor) * _times_size(size, abs(floor))
        is_free = ~(is_scheduled(store, "p_set") | is_scheduled(store, "e_set"))
        return dispatch_mw(store) + np.where(is_free, ratio(positive(left_mwh), hours), 0.0)
    left_mwh = store.series("state_of_charge") * ~is_scheduled(store, "state_of_charge_set")
    water_mw = positive(ratio(left_mwh, hours) + store.series("spill"))
    is_free = ~(is_scheduled(store, "p_set") | is_scheduled(store, "p_dispatch_set"))
    most = dispatch_mw(store) + water_mw * store.series("efficiency_dispatch") * is_free
    return np.minimum(_times_size(size, store.series("p_max_pu")), most)


def is_scheduled(asset: Asset, set_point: str) -> np.ndarray:
    """In which steps the set point holds. Zero is one, and NaN is none."""
    return np.isfinite(asset.series(set_point, np.nan))


def _times_size(size: float, per_unit: Series) -> Series:
    """Zero times an unlimited size is zero."""
    return np.where(per_unit > _ROUNDING, size, 0.0) * per_unit


def _may_be_on(asset: Asset) -> Series:
    """A plant that was off before the first snapshot must see out its minimum down time."""
    if not 0 < asset["down_time_before"] < asset["min_down_time"]:
        return ONE
    return 1.0 * (asset.table.horizon.rows >= asset["min_down_time"] - asset["down_time_before"])


class SpareFuel:
    """Hands out each MWh once: what one plant claims, the next cannot have.

    Fuel comes from Generators and stores, through pipelines and other converters, each within its
    limits. None is made from electricity, which is what the plant is wanted for.
    """

    def __init__(self, read: WithSectors, ignored: set[Asset]) -> None:
        self._horizon, self._sectors, self._ignored = read.horizon, read.sectors, ignored
        self._left_mw: dict[Asset | Port, Series] = {}

    def claim(self, outlet: Port, inlets: list[Port], wanted_mw: Series) -> Series:
        """How much of `wanted_mw` at the outlet there is fuel for, at all of the inlets."""
        granted = np.minimum(wanted_mw, _BOUNDLESS_MW)
        for inlet in inlets:
            per_mwh = abs(ratio(inlet.gain, outlet.gain))
            fuel_mw = self._draw(inlet.bus, granted * per_mwh)
            granted = np.where(per_mwh > 0, ratio(fuel_mw, per_mwh), granted)
        return np.where(granted > _BOUNDLESS_MW / 2, wanted_mw, granted)

    def _draw(self, bus: str, wanted_mw: Series) -> Series:
        """Searches outwards from the bus, so that the nearest fuel is taken first."""
        lacking = wanted_mw
        queue: list[tuple[str, _Route]] = [(bus, [])]
        visits: Counter[str] = Counter()
        for here, route in queue:
            visits[here] += 1
            if visits[here] > _ROUTES_PER_BUS:
                continue
            for source in self._horizon.at(here, "Generator", "StorageUnit", "Store"):
                if source not in self._ignored:
                    lacking = lacking - self._take(source, route, lacking)
            if lacking.max() <= _NOISE_MW:
                break
            passed = {port.bus for port, _ in route}
            for port in self._sectors.ports_at[here]:
                for inlet in port.opposite[:1]:
                    is_new = self._sectors.is_other_sector(inlet.bus) and inlet.bus not in passed
                    if is_new and np.minimum(self._left(port), lacking).any():
                        queue.append((inlet.bus, [*route, (port, inlet)]))
        return wanted_mw - lacking

    def _take(self, source: Asset, route: _Route, wanted_mw: Series) -> Series:
        """What arrives from one source by one route."""
        # Each stage, with the MW that it must pass for each MW that arrives.
        stages: list[tuple[Asset | Port, Series]] = []
        per_mw = ONE
        for port, inlet in route:
            stages.append((port, per_mw))
            per_mw = per_mw * abs(ratio(inlet.gain, port.gain))
        stages.append((source, per_mw))
        for stage, per_mw in stages:
            wanted_mw = np.minimum(wanted_mw, ratio(self._left(stage), per_mw))
        for stage, per_mw in stages:
            self._left_mw[stage] = positive(self._left(stage) - wanted_mw * per_mw)
        return wanted_mw

    def _left(self, stage: Asset | Port) -> Series:
        if stage not in self._left_mw:
            self._left_mw[stage] = positive(_spare_mw(stage))
        return self._left_mw[stage]


def _spare_mw(stage: Asset | Port) -> Series:
    if isinstance(stage, Port):
        most = most_mw(stage.asset, stage.gain, _size(stage.asset))
        # A pipeline that now carries fuel away can also carry less.
        return most - stage.gain * stage.converter.flow_mw
    if stage.component == "Generator":
        most = most_mw(stage, ONE * stage["sign"], _size(stage))
        return most - positive(stage["sign"] * dispatch_mw(stage))
    return (most_drawn_mw(stage, _size(stage)) - dispatch_mw(stage)) * abs(stage["sign"])


def _size(asset: Asset) -> float:
    """Models leave a fuel supply extendable at no cost to say that it has no limit."""
    size = asset.size_attribute
    is_free = not any(asset[cost] > 0 for cost in _CAPITAL_COSTS)
    if asset.is_extendable and is_free and np.isnan(asset[f"{size}_set"]):
        return float(asset[f"{size}_max"])
    return asset.size
