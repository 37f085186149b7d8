"""Changes to a network's values, gathered asset by asset and applied in bulk."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pypsa

from solver.network.horizon import Asset, Series


class Edits:
    """An asset that is active in several periods is changed once, by its last edit."""

    def __init__(self) -> None:
        self._values: dict[tuple[str, str], dict[object, float | bool]] = defaultdict(dict)
        self._factors: dict[tuple[str, str], dict[object, float]] = defaultdict(dict)
        self._series: dict[tuple[str, str], dict[object, Series]] = defaultdict(dict)

    def set(self, asset: Asset, attribute: str, value: float | bool) -> None:
        """Replaces the static value. It takes effect before any scaling."""
        self._values[asset.component, attribute][asset.key] = value

    def set_series(self, asset: Asset, attribute: str, values: Series) -> None:
        """Replaces the values in the asset's horizon. It takes effect before any scaling."""
        if len(values) == 1 and not asset.has_series(attribute):
            self.set(asset, attribute, values[0])
            return
        horizon, known = asset.table.horizon, self._series[asset.component, attribute]
        if asset.key not in known:
            frame = horizon.network.components[asset.component].dynamic[attribute]
            old = frame.get(asset.key, asset[attribute])
            known[asset.key] = np.full(len(frame), old, float)
        known[asset.key][horizon.rows] = values

    def scale(self, asset: Asset, attribute: str, factor: float) -> None:
        """Multiplies the static value and the time series."""
        if factor != 1:
            self._factors[asset.component, attribute][asset.key] = factor

    def fix_size(self, asset: Asset) -> None:
        self.set(asset, asset.size_attribute, asset.size)
        self.set(asset, f"{asset.size_attribute}_extendable", False)
        self.set(asset, f"{asset.size_attribute}_set", np.nan)

    def apply(self, network: pypsa.Network) -> None:
        for (component, attribute), values in self._values.items():
            static = network.components[component].static
            column = zip(static.index, static[attribute], strict=True)
            static[attribute] = [values.get(key, old) for key, old in column]
        for (component, attribute), columns in self._series.items():
            assets = network.components[component]
            old = assets.dynamic[attribute]
            new = pd.DataFrame({key: old[key].to_numpy() for key in old} | columns, old.index)
            assets.dynamic[attribute] = new.rename_axis(columns=assets.static.index.names)
        for (component, attribute), factors in self._factors.items():
            assets = network.components[component]
            by_row = np.array([factors.get(key, 1.0) for key in assets.static.index])
            # Zero times an unlimited size is zero.
            old = assets.static[attribute].to_numpy(float)
            assets.static[attribute] = np.where(np.isinf(old) & (by_row == 0), 0.0, old) * by_row
            series = assets.dynamic.get(attribute)
            if series is not None and not series.empty:
                assets.dynamic[attribute] = series * [factors.get(key, 1.0) for key in series]
