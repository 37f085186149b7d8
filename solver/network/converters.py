"""Links and Processes, seen alike as one flow that feeds or drains several buses."""

from functools import cached_property

import numpy as np
from pypsa.components import Links

from solver.network.horizon import ONE, Asset, Horizon, Series


class Converter:
    def __init__(self, asset: Asset, port_numbers: list[int]) -> None:
        self.asset = asset
        self.carrier = asset.text("carrier")
        self.runs_forward = bool(asset.series("p_max_pu").max() > 0)
        self.runs_backward = bool(asset.series("p_min_pu").min() < 0)
        self.is_two_way = self.runs_forward and self.runs_backward
        self.ports = [Port(self, number) for number in port_numbers if asset.text(f"bus{number}")]

    @property
    def ends(self) -> tuple[str, str]:
        return self.ports[0].bus, self.ports[1].bus

    @property
    def flow_mw(self) -> Series:
        return dispatch_mw(self.asset)


class Port:
    def __init__(self, converter: Converter, number: int) -> None:
        self.converter = converter
        self.asset = converter.asset
        self.number = number
        self.bus = self.asset.text(f"bus{number}")

    @property
    def gain_attribute(self) -> str | None:
        if self.asset.component == "Process":
            return f"rate{self.number}"
        return {0: None, 1: "efficiency"}.get(self.number, f"efficiency{self.number}")

    @cached_property
    def gain(self) -> Series:
        """What the bus receives for each unit of flow."""
        attribute = self.gain_attribute
        return -ONE if attribute is None else self.asset.series(attribute, 1.0)

    @cached_property
    def mean_gain(self) -> float:
        return float(self.gain.mean())

    @property
    def can_feed(self) -> bool:
        return self._can_move(self.mean_gain)

    @property
    def can_drain(self) -> bool:
        return self._can_move(-self.mean_gain)

    def _can_move(self, gain: float) -> bool:
        converter = self.converter
        return converter.runs_forward if gain > 0 else gain < 0 and converter.runs_backward

    @property
    def injection_mw(self) -> Series:
        # After a delay PyPSA balances with the gain on arrival, but writes that on setting out.
        if self.asset.has_series(f"p{self.number}") and not self.delay:
            return -self.asset.series(f"p{self.number}")
        return self.gain * self.on_arrival(self.converter.flow_mw, 0.0)

    def _of_port(self, attribute: str) -> str:
        is_plain = self.asset.component == "Link" and self.number == 1
        return attribute if is_plain else f"{attribute}{self.number}"

    @property
    def delay(self) -> int:
        return int(np.nan_to_num(self.asset.get(self._of_port("delay"), 0)))

    def on_arrival(self, series: Series, before: float | None = None) -> Series:
        """A series of the flow's steps, moved to the steps in which the flow reaches this port.

        Steps that nothing can have reached yet get `before`, or else the first step's value.
        """
        if not self.delay:
            return series
        horizon = self.asset.table.horizon
        is_cyclic = bool(self.asset.get(self._of_port("cyclic_delay"), True))
        sent, arrives = Links.get_delay_source_indexer(
            horizon.labels, horizon.hours, self.delay, is_cyclic
        )
        otherwise = series[0] if before is None else before
        return np.where(arrives, horizon.dense(series)[sent], otherwise)

    @property
    def efficiency(self) -> float:
        """The MWh that pass the converter's other end for each MWh that passes here."""
        return next((abs(other.mean_gain / self.mean_gain) for other in self.opposite), 1.0)

    @cached_property
    def opposite(self) -> list["Port"]:
        """The ports that are drained while this one is fed, and the reverse."""
        return [port for port in self.converter.ports if port.mean_gain * self.mean_gain < 0]


def most_pu(asset: Asset, gain: Series) -> Series:
    """The largest value of gain * dispatch / size that the asset's limits allow, or zero."""
    ends = gain * asset.series("p_max_pu"), gain * asset.series("p_min_pu")
    return np.maximum(np.maximum(*ends), 0.0)


def dispatch_mw(asset: Asset) -> Series:
    """The variable that bears the asset's marginal cost."""
    if asset.component == "StorageUnit":
        return _storage_unit_flow(asset, "p_dispatch", 1.0)
    return asset.series("p0" if asset.component == "Link" else "p")


def stored_mw(unit: Asset) -> Series:
    return _storage_unit_flow(unit, "p_store", -1.0)


def _storage_unit_flow(unit: Asset, attribute: str, direction: float) -> Series:
    # Old files hold only the net flow.
    if unit.has_series(attribute):
        return np.maximum(unit.series(attribute), 0.0)
    return np.maximum(direction * unit.series("p"), 0.0)


def port_numbers(horizon: Horizon, component: str) -> list[int]:
    columns = map(str, horizon.table(component).static.columns)
    return sorted(int(name[3:]) for name in columns if name[:3] == "bus" and name[3:].isdigit())


def converters_of(horizon: Horizon) -> list[Converter]:
    numbers = {component: port_numbers(horizon, component) for component in ("Link", "Process")}
    return [Converter(asset, numbers[asset.component]) for asset in horizon.assets(*numbers)]
