"""What each row, column and size of a programme stands for, in PyPSA's words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pypsa

from solver.lp.arrays import Bools, Floats, Ints, compact
from solver.lp.programme import Labels

_LABEL = np.dtype(
    [
        ("component", object),
        # A variable such as "p", or a constraint such as NODAL_BALANCE.
        ("variable", object),
        ("name", object),
        ("carrier", object),
        # Of a line or transformer, in the voltage law.
        ("impedance", float),
        # What a budget's row and limits were multiplied by.
        ("scale", float),
        ("is_integer", bool),
    ]
)
NODAL_BALANCE, ENERGY_BALANCE, VOLTAGE_LAW = "nodal_balance", "energy_balance", "Voltage-Law"
PASSIVE = ("Line", "Transformer")
LEVEL = {"Store": "e", "StorageUnit": "state_of_charge"}
NOMINAL = {"Store": "e_nom", "Line": "s_nom", "Transformer": "s_nom"} | dict.fromkeys(
    ("Generator", "Link", "Process", "StorageUnit"), "p_nom"
)


def labelled(component: Any, variable: Any, names: Sequence[Any] | Any, **more: Any) -> Labels:
    """One label for each name. Every other argument is one value for all, or one for each."""
    labels = np.zeros(len(names), _LABEL)
    given = {"component": component, "variable": variable, "name": names, "carrier": "", "scale": 1}
    for field, values in (given | more).items():
        labels[field] = values
    return labels


def are(
    labels: Labels, component: str | tuple[str, ...] = (), variable: str | tuple[str, ...] = ()
) -> Bools:
    """By label: whether it is of this component and variable, or of one of several. Each may be
    left out."""
    found = np.ones(len(labels), bool)
    for field, wanted in (("component", component), ("variable", variable)):
        if wanted:
            found &= (labels[field][:, None] == np.array(wanted, object)).any(axis=1)
    return found


def positions(labels: Labels, variable: str) -> dict[tuple[str, str], int]:
    """Where the labels of one variable or constraint are, by component and name."""
    found = np.flatnonzero(are(labels, variable=variable))
    return {(labels["component"][at], labels["name"][at]): int(at) for at in found}


def by_variable(network: pypsa.Network, labels: Labels) -> Iterator[tuple[str, str, Ints, Ints]]:
    """For each of the assets' variables: its component and name, the positions of its labels, and
    those of their assets in the component's table. The network may have no scenarios."""
    for component, variable in dict.fromkeys(
        zip(labels["component"], labels["variable"], strict=True)
    ):
        if component in NOMINAL:
            found = np.flatnonzero(are(labels, component, variable))
            index = network.components[component].static.index
            yield component, variable, found, index.get_indexer(labels["name"][found])


def gathered(
    network: pypsa.Network, labels: Labels, values: Mapping[tuple[str, str], Floats]
) -> Floats:
    """Labels by steps. `values` is by component and variable, and then all assets by steps or by 1.
    The labels of other variables get zero."""
    parts = [
        (found, compact(values[component, variable])[assets])
        for component, variable, found, assets in by_variable(network, labels)
        if (component, variable) in values
    ]
    result = np.zeros((len(labels), max((part.shape[1] for _, part in parts), default=1)))
    for found, part in parts:
        result[found] = part
    return np.broadcast_to(result, (len(labels), len(network.snapshots)))
