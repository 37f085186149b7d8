"""One investment period or stochastic scenario of a network, seen asset by asset.

A series is an array with one value per step, or a single value that holds throughout.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pypsa
from numpy.typing import NDArray

from solver.network.graphs import grouped

Series = NDArray[np.float64]

ZERO: Series = np.zeros(1)
ONE: Series = np.ones(1)
ZERO.flags.writeable = ONE.flags.writeable = False

# By component: PyPSA's names for its capacity, its level, and whether that level is cyclic.
NOMINAL = {"Store": "e_nom", "Line": "s_nom", "Transformer": "s_nom"}
NOMINAL |= dict.fromkeys(("Generator", "Link", "Process", "StorageUnit"), "p_nom")
LEVEL = {"Store": "e", "StorageUnit": "state_of_charge"}
CYCLIC = {"Store": "e_cyclic", "StorageUnit": "cyclic_state_of_charge"}
RESULTS = (("Generator", "p"), ("StorageUnit", "p"), ("Store", "p"), ("Link", "p0"))
# An interior-point solver leaves less than this of what it does not build.
_UNBUILT_MW = 1e-3


def total(series: Iterable[Series]) -> Series:
    return sum(series, ZERO)


def positive(series: Series) -> Series:
    return np.maximum(series, 0.0)


def ratio(top: Series, bottom: Series) -> Series:
    """The quotient, and zero where `bottom` is zero."""
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom != 0)


def is_solved(network: pypsa.Network) -> bool:
    """Judged by the dispatch, since a file may hold one without an objective value."""
    return any(not network.components[kind].dynamic[name].empty for kind, name in RESULTS)


class Horizon:
    """The snapshots of one period and the assets of one scenario. Either may be None."""

    def __init__(self, network: pypsa.Network, scenario: Any, period: Any) -> None:
        self.network = network
        self.scenario = scenario
        self.period = period
        self.name = "/".join(str(key) for key in (period, scenario) if key is not None) or None
        self.is_solved = is_solved(network)
        self.rows = np.arange(len(network.snapshots))
        if period is not None:
            self.rows = np.flatnonzero(network.snapshots.get_level_values(0) == period)
        self.steps = len(self.rows)
        self.labels = network.snapshots.get_level_values(-1)[self.rows]
        weightings = network.snapshot_weightings.iloc[self.rows]
        self.hours: Series = weightings["generators"].to_numpy(float)
        self.duration_hours: Series = weightings["stores"].to_numpy(float)
        self.cost_hours: Series = weightings["objective"].to_numpy(float)
        # What is worked out from it later. Kept here, it is freed together with the network.
        self.kept: dict[str, Any] = {}
        self._tables: dict[str, ComponentTable] = {}

    def table(self, component: str) -> "ComponentTable":
        if component not in self._tables:
            self._tables[component] = ComponentTable(self, component)
        return self._tables[component]

    def assets(self, *components: str) -> list["Asset"]:
        """The assets of these components that are active in this horizon."""
        return [asset for component in components for asset in self.table(component).assets]

    def at(self, bus: str, *components: str) -> list["Asset"]:
        """Those of them that stand at this bus."""
        return [asset for each in components for asset in self.table(each).by_bus.get(bus, ())]

    def dense(self, series: Series) -> Series:
        return np.broadcast_to(series, self.steps)

    def energy_mwh(self, power_mw: Series) -> float:
        return float((power_mw * self.hours).sum())

    def nodal_prices(self) -> dict[str, Series]:
        """By bus. A file leaves out a bus whose price is always zero."""
        prices = self.table("Bus").varying("marginal_price")
        if self.scenario is None:
            return prices
        # PyPSA leaves the scenario's probability in its prices.
        probability = float(self.network.scenario_weightings.loc[self.scenario, "weight"])
        return {bus: price / probability for bus, price in prices.items() if probability > 0}


class ComponentTable:
    """The active assets of one component. Hands out arrays, which are far quicker than pandas."""

    def __init__(self, horizon: Horizon, component: str) -> None:
        self.horizon = horizon
        self.component = component
        self._source = horizon.network.components[component]
        static = self._source.static
        if isinstance(static.index, pd.MultiIndex):
            static = static[static.index.get_level_values(0) == horizon.scenario].droplevel(0)
        self._columns: dict[str, list[Any]] = {}
        self._series: dict[str, dict[str, Series]] = {}
        self.static = static[self._is_active(static)]
        self.assets = [Asset(self, row, name) for row, name in enumerate(self.static.index)]

    def _is_active(self, static: pd.DataFrame) -> NDArray[np.bool_]:
        active = np.ones(len(static), bool)
        if "active" in static:
            active &= static["active"].to_numpy(bool)
        if self.horizon.period is not None and "build_year" in static:
            age = self.horizon.period - static["build_year"].to_numpy(float)
            # PyPSA heeds lifetimes only when asked to, so whatever ran is active too.
            flows = self.varying("p0") | self.varying("p")
            ran = static.index.isin([name for name, mw in flows.items() if (abs(mw) > 1e-6).any()])
            active &= ran | ((age >= 0) & (age < static["lifetime"].to_numpy(float)))
        return active

    @cached_property
    def by_name(self) -> dict[str, "Asset"]:
        return {asset.name: asset for asset in self.assets}

    @cached_property
    def by_bus(self) -> dict[str, list["Asset"]]:
        return grouped((asset["bus"], asset) for asset in self.assets)

    def column(self, attribute: str) -> list[Any]:
        """The static values, or an empty list if there is no such column."""
        if attribute not in self._columns:
            present = attribute in self.static
            self._columns[attribute] = self.static[attribute].tolist() if present else []
        return self._columns[attribute]

    def varying(self, attribute: str) -> dict[str, Series]:
        """The time series of those assets that have one."""
        if attribute not in self._series:
            self._series[attribute] = self._read_series(self._source.dynamic.get(attribute))
        return self._series[attribute]

    def _read_series(self, frame: pd.DataFrame | None) -> dict[str, Series]:
        if frame is None or frame.empty:
            return {}
        if isinstance(frame.columns, pd.MultiIndex):
            frame = frame.loc[:, frame.columns.get_level_values(0) == self.horizon.scenario]
        values = frame.to_numpy(float)
        if self.horizon.period is not None:
            values = values[self.horizon.rows]
        names = frame.columns.get_level_values(-1)
        return dict(zip(names, np.ascontiguousarray(values.T), strict=True))


class Asset:
    def __init__(self, table: ComponentTable, row: int, name: str) -> None:
        self.table = table
        self.row = row
        self.name = name
        self.component = table.component

    def __str__(self) -> str:
        return f"{self.component} '{self.name}'"

    def __getitem__(self, attribute: str) -> Any:
        return self.table.column(attribute)[self.row]

    @property
    def key(self) -> str | tuple[Any, str]:
        """Its label in the network's own tables."""
        scenario = self.table.horizon.scenario
        return self.name if scenario is None else (scenario, self.name)

    def get(self, attribute: str, default: Any = None) -> Any:
        column = self.table.column(attribute)
        return column[self.row] if column else default

    def text(self, attribute: str) -> str:
        value = self.get(attribute)
        return "" if pd.isna(value) else str(value)

    @property
    def label(self) -> str:
        """Its carrier, or its name if it has none."""
        return self.text("carrier") or self.name

    def has_series(self, attribute: str) -> bool:
        return self.name in self.table.varying(attribute)

    def series(self, attribute: str, default: float = 0.0) -> Series:
        varying = self.table.varying(attribute).get(self.name)
        return np.array([self.get(attribute, default)], float) if varying is None else varying

    @property
    def size_attribute(self) -> str:
        return NOMINAL[self.component]

    @property
    def is_extendable(self) -> bool:
        return bool(self[f"{self.size_attribute}_extendable"])

    @property
    def size(self) -> float:
        """Nominal power, or energy for a Store: the optimised one where there is one."""
        optimised = self.is_extendable and self.table.horizon.is_solved
        return max(0.0, self[self.size_attribute + ("_opt" if optimised else "")])

    @property
    def can_run(self) -> bool:
        """Whether it has a size, or a solve could give it one."""
        return self[f"{self.size_attribute}_max"] > 0 if self.is_extendable else self.size > 0

    @property
    def is_built(self) -> bool:
        """The same, but a solved network has made its choice."""
        if self.is_extendable and self.table.horizon.is_solved:
            return self.size * abs(self.get("sign", 1.0)) > _UNBUILT_MW
        return self.can_run


def horizons_of(network: pypsa.Network) -> list[Horizon]:
    scenarios = list(network.scenarios) if network.has_scenarios else [None]
    by_period = isinstance(network.snapshots, pd.MultiIndex)
    periods = list(network.snapshots.unique(0)) if by_period else [None]
    return [Horizon(network, scenario, period) for period in periods for scenario in scenarios]
