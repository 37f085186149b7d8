"""The first stage: refuses values that would otherwise turn into a wrong answer."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from cyclewise_text.wording import listed, suggestion
from solver.description import Note
from solver.errors import NetworkError
from solver.io.checked import INPUTS
from solver.network.converters import port_numbers
from solver.network.horizon import Asset, Horizon, Series
from solver.settings import NetworkSettings

_RESULTS = {
    "Load": ("p",),
    "Generator": ("p", "p_nom_opt"),
    "Link": ("p0", "p1", "p_nom_opt"),
    "Process": ("p", "p_nom_opt"),
    "Line": ("p0", "p1"),
    "Transformer": ("p0", "p1"),
    "StorageUnit": ("p", "p_dispatch", "p_store", "p_nom_opt"),
    "Store": ("p", "e", "e_nom_opt"),
}


Stage = TypeVar("Stage")


@dataclass(frozen=True)
class Reading:
    """What is known of one horizon so far. The result of each stage extends that of the last."""

    horizon: Horizon
    settings: NetworkSettings
    notes: list[Note]

    def then(self, stage: type[Stage], notes: Iterable[Note] = (), **found: Any) -> Stage:
        """A new result that has all of this one, and what the next stage found and noted."""
        return stage(**vars(self) | {"notes": [*self.notes, *notes]}, **found)


def check_inputs(horizon: Horizon, settings: NetworkSettings) -> Reading:
    if not horizon.assets("Bus"):
        raise NetworkError("it has no buses. Is it a PyPSA network?")
    _check_weightings(horizon)
    _check_buses(horizon)
    _check_not_piecewise(horizon)
    _check_numbers(horizon, INPUTS)
    for number in port_numbers(horizon, "Link")[2:]:
        for link in horizon.assets("Link"):
            if link.text(f"bus{number}"):
                check_series(link, f"efficiency{number}")
    return Reading(horizon, settings, [])


def check_results(horizon: Horizon) -> None:
    _check_numbers(horizon, _RESULTS)


def _check_weightings(horizon: Horizon) -> None:
    in_use = horizon.hours, horizon.duration_hours, horizon.cost_hours
    for role, weights in zip(("generators", "stores", "objective"), in_use, strict=True):
        wrong = ~np.isfinite(weights) | (weights < 0)
        if wrong.any() or not weights.any():
            step = int(np.argmax(wrong))
            raise NetworkError(
                f"the snapshot weighting '{role}' is {weights[step]:g} at {horizon.labels[step]}. "
                "It must be the step's hours."
            )


def _check_buses(horizon: Horizon) -> None:
    buses = horizon.table("Bus").by_name
    for component in _RESULTS:
        ends = [f"bus{number}" for number in port_numbers(horizon, component)] or ["bus"]
        for position, end in enumerate(ends):
            for asset in horizon.assets(component):
                bus = asset.text(end)
                if bus not in buses and (bus or position < 2):
                    raise NetworkError(
                        f"{asset} has {end} '{bus}', which is not among the buses."
                        + suggestion(bus, buses)
                    )


def _check_not_piecewise(horizon: Horizon) -> None:
    for component in INPUTS:
        for attribute, curves in horizon.network.components[component].piecewise.items():
            if attribute != "capital_cost" and not curves.empty:
                raise NetworkError(
                    f"{component} {listed(curves.columns.get_level_values('name'))} has a "
                    f"piecewise {attribute}, which cannot be ranked in a merit order. "
                    "Model each segment as a component of its own."
                )


def _check_numbers(horizon: Horizon, attributes: dict[str, tuple[str, ...]]) -> None:
    for table in map(horizon.table, attributes):
        for attribute in attributes[table.component]:
            static = np.array(table.column(attribute), float)
            suspects = [table.assets[row] for row in np.flatnonzero(~np.isfinite(static))]
            for name, values in table.varying(attribute).items():
                if name in table.by_name and not np.isfinite(values.sum()):
                    suspects.append(table.by_name[name])
            for asset in suspects:
                if not attribute.endswith("_opt") or asset.is_extendable:
                    check_series(asset, attribute)


def check_series(asset: Asset, attribute: str) -> None:
    values: Series = asset.series(attribute)
    wrong = np.isnan(values) if "_nom" in attribute else ~np.isfinite(values)
    if not wrong.any():
        return
    step = int(np.argmax(wrong))
    where = ""
    if asset.has_series(attribute):
        where = f" in {wrong.sum():,} of the snapshots, first at {asset.table.horizon.labels[step]}"
    value = "NaN" if np.isnan(values[step]) else "infinite"
    status = asset.table.horizon.network.components[asset.component].defaults["status"]
    cure = "Solve the network again" if status.get(attribute) == "Output" else "Put a number there"
    raise NetworkError(f"{attribute} of {asset} is {value}{where}. {cure}.")
