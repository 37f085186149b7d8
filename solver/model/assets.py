"""A network's inputs as arrays, and the programme that is drafted from them."""

from typing import Any

import numpy as np
import pypsa

from solver.lp.arrays import Floats, Ints, compact
from solver.lp.builder import Builder
from solver.lp.programme import Labels, Terms, Variables
from solver.model.labels import labelled


class NotCoveredError(Exception):
    """Our own equations or methods must leave this network to PyPSA. Says why, in one line."""


def series(
    network: pypsa.Network, component: str, attribute: str, rows: Ints | slice = slice(None)
) -> Floats:
    """An attribute in PyPSA's unit, as assets by steps, or by 1 if no asset has a time series.

    `rows` picks assets from the component's table. An output that was not written has its default.
    """
    assets = network.components[component]
    index = assets.static.index[rows]
    if attribute in assets.static:
        values = assets.static[attribute].to_numpy(float)[rows, None]
    else:
        values = np.full((len(index), 1), float(assets.defaults["default"].get(attribute, np.nan)))
    varying = assets.dynamic.get(attribute)
    if varying is None or varying.empty:
        return values
    if not varying.index.equals(network.snapshots):
        varying = varying.reindex(network.snapshots)
    columns = varying.columns.get_indexer(index)
    result = varying.to_numpy(float).T[columns]
    result[columns < 0] = values[columns < 0]
    return result


def one_if_constant(by_step: Any) -> Floats:
    """1 by steps, or 1 by 1 if all steps have the same value."""
    values = np.asarray(by_step, float)[None, :]
    return values[:, :1] if (values == values[0, 0]).all() else values


class Assets:
    """A component's active assets, sorted by name so that no result depends on their order."""

    def __init__(self, network: pypsa.Network, component: str) -> None:
        self._network, self.component = network, component
        table = network.components[component].static
        self.rows = np.argsort(table.index.to_numpy(str), kind="stable")
        if "active" in table:
            self.rows = self.rows[table["active"].to_numpy(bool)[self.rows]]
        self._table, self.names = table, table.index[self.rows]
        self._series: dict[str, Floats] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, attribute: str) -> bool:
        return attribute in self._table

    def __getitem__(self, attribute: str) -> Floats:
        """Assets by steps, or by 1."""
        if attribute not in self._series:
            self._series[attribute] = series(self._network, self.component, attribute, self.rows)
        return self._series[attribute]

    def text(self, attribute: str) -> Any:
        """By asset."""
        return self._table[attribute].to_numpy(object)[self.rows]

    def labels(self, variable: str, **more: Any) -> Labels:
        """By asset."""
        return labelled(self.component, variable, self.names, **more)


class Draft(Builder):
    """A programme in the making, with the positions of what it holds so far."""

    def __init__(self, network: pypsa.Network) -> None:
        super().__init__(len(network.snapshots), labelled("", "", []))
        self.network = network
        # By component and variable, and then by asset. A capacity that is given has NONE.
        self.position: dict[tuple[str, str], Ints] = {}
        self._assets: dict[str, Assets] = {}

    def assets(self, component: str) -> Assets:
        """By the component's name."""
        if component not in self._assets:
            self._assets[component] = Assets(self.network, component)
        return self._assets[component]

    def hours(self, role: str) -> Floats:
        """One of the snapshot weightings, as 1 by steps or by 1."""
        return one_if_constant(self.network.snapshot_weightings[role])

    def buses(self, component: str, port: str = "bus") -> Ints:
        """By asset: its bus among `assets("Bus")`, or -1 for a further port that is not used."""
        assets = self.assets(component)
        names = assets.text(port)
        buses = self.assets("Bus").names.get_indexer(names)
        unknown = (buses < 0) & ((names != "") | (port in ("bus", "bus0", "bus1")))
        if unknown.any():
            raise NotCoveredError(f"{component} '{assets.names[unknown][0]}' has an unknown {port}")
        return buses

    def relabel(self, columns: Ints, field: str, values: Any) -> None:
        """Sets one field of the labels at these positions, to one value or to one for each."""
        self._columns = [Variables.stack(self._columns)]
        self._columns[0].label[field][columns] = values

    def add_budgets(
        self,
        label: Labels,
        lo: Floats,
        hi: Floats,
        terms: Terms,
        border: Terms,
        span: tuple[Any, Any] = (0, -1),
    ) -> None:
        """lo <= the sum of a budget's terms over all steps <= hi. The terms' rows count from 0.

        The limits are by budget, and so is `span`: the first and last step that has a term.
        Each is scaled by a power of two that brings its largest term near 1.
        """
        largest = np.zeros(len(label))
        for each in (terms, border):
            np.maximum.at(largest, each.row, abs(compact(each.value)).max(axis=1))
        label["scale"] = scale = 2.0 ** -np.round(np.log2(np.where(largest > 0, largest, 1.0)))
        rows = self.add_totals(label, scale * lo, scale * hi, *span)
        self.add_terms(rows[terms.row], terms.column, compact(terms.value) * scale[terms.row, None])
        self.add_border(rows[border.row], border.column, border.value * scale[border.row, None])
