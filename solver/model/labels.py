"""What each row, column and size of a programme stands for, in PyPSA's words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pypsa

from solver.lp.arrays import Bools, Floats, Ints, compact
from solver.lp.programme import Labels, Programme, Terms
from solver.network.horizon import LEVEL, NOMINAL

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


def are_levels(labels: Labels) -> Bools:
    """By label: whether it is the level of a Store or StorageUnit."""
    return are(labels, tuple(LEVEL), tuple(LEVEL.values()))


def key_of(label: Any) -> tuple[str, str, str]:
    """One label's component, variable and name."""
    return label["component"], label["variable"], label["name"]


def terms_of(programme: Programme, component: str = "", variable: str = "") -> Terms:
    """The terms within a step of the rows that `are` of this component or constraint."""
    return programme.terms_in(are(programme.rows.label, component, variable))


def positions(labels: Labels, variable: str, component: str = "") -> dict[tuple[str, str], int]:
    """Where the labels of one variable or constraint are, by component and name."""
    found = np.flatnonzero(are(labels, component, variable))
    return {(labels["component"][at], labels["name"][at]): int(at) for at in found}


def by_variable(network: pypsa.Network, labels: Labels) -> Iterator[tuple[str, str, Ints, Ints]]:
    """For each of the assets' variables: its component and name, the positions of its labels, and
    those of their assets in the component's table. The network may have no scenarios."""
    for component, variable in dict.fromkeys(labels[["component", "variable"]].tolist()):
        if component in NOMINAL:
            found = np.flatnonzero(are(labels, component, variable))
            names = network.components[component].static.index.tolist()
            row = dict(zip(names, range(len(names)), strict=True))
            yield (
                component,
                variable,
                found,
                np.array([row.get(n, -1) for n in labels["name"][found]]),
            )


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
