"""Lets loads and plants follow the demand and the weather of another year."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cyclewise_text.suggestions import match
from cyclewise_text.wording import suggestion
from solver.errors import NetworkError
from solver.network.horizon import Asset, Series, ratio
from solver.network.layout import Layout
from solver.scenario.edits import Edits


@dataclass(frozen=True)
class Shape:
    """A column of a table, over the pieces of time that a horizon's steps are made of."""

    # Of the chosen year.
    values: Series
    # Of all years together, from high to low, and the share of the time that each stands for.
    ranked: Series
    weights: Series
    step_means: Callable[[Series], Series]


def demands(layout: Layout) -> list[Asset]:
    """The loads of electricity, but for those that feed in more than they draw."""
    loads = [each for each in layout.horizon.assets("Load") if each["bus"] in layout.region_of]
    return [each for each in loads if each["sign"] * _mean(each, "p_set") <= 0]


def followers(
    columns: Mapping[Any, str], groups: Mapping[Asset, str], what: str
) -> dict[Asset, str]:
    """Each asset's column: that of its name, else that of its group, else that of None."""
    names, found = dict.fromkeys([*groups.values(), *(each.name for each in groups)]), {}
    for typed, column in columns.items():
        if typed is not None and not match(typed, names):
            raise NetworkError(f"series: it has no {what} '{typed}'.{suggestion(typed, names)}")
        found[typed and match(typed, names)] = column
    chosen = {a: found.get(a.name) or found.get(b) or found.get(None) for a, b in groups.items()}
    return {asset: column for asset, column in chosen.items() if column}


def follow_demand(edits: Edits, loads: list[Asset], shape: Shape, keeps_mean: bool) -> None:
    """p_set(t) = own mean * x(t) / m. m is x's mean over all years, or else that of the loads."""
    means = [_mean(each, "p_set") for each in loads]
    total = -sum(each["sign"] * mean for each, mean in zip(loads, means, strict=True))
    if total <= 0 and (keeps_mean or len(loads) > 1):
        raise NetworkError(f"series: {loads[0]} has no p_set, so its size is unknown. Give it one.")
    x = shape.step_means(shape.values)
    for load, mean in zip(loads, means, strict=True):
        share = mean / (shape.ranked @ shape.weights if keeps_mean else total) if total else 1.0
        edits.set_series(load, "p_set", share * x)


def follow_weather(edits: Edits, plants: list[Asset], shape: Shape, keeps_mean: bool) -> float:
    """p_max_pu(t) = min(k * x(t), 1). k is 1, or such that the mean over all years is the plant's.

    That mean is piecewise linear in k, with a kink wherever another x reaches 1. Returns the
    largest share of the year for which a plant is held at 1.
    """
    x, weights = shape.ranked[shape.ranked > 0], shape.weights[shape.ranked > 0]
    means = np.cumsum(weights) + (x @ weights - np.cumsum(x * weights)) / x
    held = 0.0
    for plant in plants:
        old, mean = plant.series("p_max_pu"), _mean(plant, "p_max_pu")
        # Some models give p_nom as 1, and p_max_pu in MW.
        top = max(1.0, old.max()) if keeps_mean else 1.0
        if keeps_mean and mean / top >= weights.sum() - 1e-9:
            raise NetworkError(
                f"series: {plant} has a mean p_max_pu of {mean:.3g}, which its column cannot "
                "reach by scaling. Set `level: table` to take the column as it is."
            )
        k = np.interp(mean / top, np.r_[0, means], np.r_[0, 1 / x]) if keeps_mean else 1.0
        held = max(held, float((k * shape.values > 1).mean()))
        new = top * shape.step_means(np.minimum(k * shape.values, 1))
        edits.set_series(plant, "p_max_pu", new)
        if (least := plant.series("p_min_pu")).max() > 0:
            must_run = new * ratio(np.array(_mean(plant, "p_min_pu")), np.array(mean))
            edits.set_series(
                plant, "p_min_pu", np.minimum(must_run if np.ptp(least) else least, new)
            )
    return held


def _mean(asset: Asset, attribute: str) -> float:
    horizon = asset.table.horizon
    return float(np.average(horizon.dense(asset.series(attribute)), weights=horizon.hours))
