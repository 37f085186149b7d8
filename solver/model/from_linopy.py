"""Reads PyPSA's own linopy model as a programme, whatever features it has.

A variable with a snapshot becomes a column, and one without a size. A constraint with a snapshot
becomes a row, whose terms in other steps are carried. One without becomes a budget.
"""

from dataclasses import dataclass
from typing import Any

import linopy
import numpy as np
import pypsa
from scipy import sparse

from solver.lp.arrays import Bools, Floats, Ints, marked
from solver.lp.programme import Labels, Programme, Terms
from solver.model.assets import Draft
from solver.model.labels import (
    ENERGY_BALANCE,
    NODAL_BALANCE,
    VOLTAGE_LAW,
    are_levels,
    labelled,
    terms_of,
)


@dataclass(frozen=True)
class _Places:
    """Where linopy's variables or constraints go. All but `labels` are in its matrices' order."""

    labels: Labels
    # The position in `labels`, and the step, which is -1 for one that has no snapshot.
    item: Ints
    step: Ints

    @property
    def repeats(self) -> Bools:
        """By label: whether it has a snapshot."""
        return marked(self.item[self.step >= 0], len(self.labels))

    def series(self, values: Floats, missing: float, steps: int) -> Floats:
        """Labels by steps. One without a snapshot has its value in the last."""
        result = np.full((len(self.labels), steps), missing)
        result[self.item, self.step] = values
        return result


def from_linopy(network: pypsa.Network, model: linopy.Model) -> Programme:
    """The rows that carry something come first. Scenarios' assets share their labels."""
    draft, matrices = Draft(network), model.matrices
    steps, matrix = draft.steps, sparse.coo_array(matrices.A)
    variables = _places(model.variables, matrices.vlabels, steps)
    constraints = _places(model.constraints, matrices.clabels, steps)
    variables.labels["is_integer"][variables.item] = matrices.vtypes != "C"
    given = matrices.lb, matrices.ub, matrices.c
    lo, hi, cost = (variables.series(each, 0.0, steps) for each in given)
    least = np.where(matrices.sense == "<", -np.inf, matrices.b)
    most = np.where(matrices.sense == ">", np.inf, matrices.b)

    is_size = variables.step[matrix.col] < 0
    is_once = constraints.step[matrix.row] < 0
    alone = is_size & is_once & (np.bincount(matrix.row)[matrix.row] == 1)
    ends = [limit[matrix.row[alone]] / matrix.data[alone] for limit in (least, most)]
    np.maximum.at(lo[:, -1], variables.item[matrix.col[alone]], np.minimum(*ends))
    np.minimum.at(hi[:, -1], variables.item[matrix.col[alone]], np.maximum(*ends))
    place, repeats = np.zeros(len(lo), np.int64), variables.repeats
    labels, once = variables.labels, ~repeats
    place[repeats] = draft.add_columns(labels[repeats], lo[repeats], hi[repeats], cost[repeats])
    place[once] = draft.add_sizes(labels[once], lo[once, -1:], hi[once, -1:], cost[once, -1:])

    row, column = constraints.item[matrix.row], place[variables.item[matrix.col]]
    of_row, of_column = constraints.step[matrix.row], variables.step[matrix.col]
    last = np.zeros(len(constraints.labels), np.int64)
    first = last + steps - 1
    np.minimum.at(first, row[~is_size], of_column[~is_size])
    np.maximum.at(last, row[~is_size], of_column[~is_size])
    step = np.select([of_row >= 0, is_size], [of_row, last[row]], of_column)
    entries = np.array([row, column, step, np.where(is_size, 0, step - of_column)])
    terms = _as_terms(entries[:, ~is_size], matrix.data[~is_size], steps)
    border = _as_terms(entries[:, is_size & ~alone], matrix.data[is_size & ~alone], steps)
    lowest = constraints.series(least, -np.inf, steps)
    highest = constraints.series(most, np.inf, steps)

    is_budget = ~constraints.repeats & ~marked(row[alone], len(first))
    budget = np.where(is_budget, np.cumsum(is_budget) - 1, -1)
    labels, limits = constraints.labels, (lowest[is_budget, -1], highest[is_budget, -1])
    span = np.minimum(first, last)[is_budget], last[is_budget]
    counted = terms.renumbered(budget), border.renumbered(budget)
    draft.add_budgets(labels[is_budget], *limits, *counted, span)
    is_equation = constraints.repeats & ~marked(constraints.item[least != most], len(first))
    ranged, position = constraints.repeats & ~is_equation, np.full(len(first), -1)
    rhs = constraints.series(matrices.b, 0.0, steps)
    position[is_equation] = draft.add_rows(labels[is_equation], rhs[is_equation])
    position[ranged] = draft.add_inequalities(labels[ranged], lowest[ranged], highest[ranged])
    terms, border = terms.renumbered(position), border.renumbered(position)
    draft.add_terms(terms.row, terms.column, terms.value, terms.lag)
    draft.add_border(border.row, border.column, border.value)
    programme = draft.build()
    _mark_levels(programme)
    return programme.tidied().linking_first()


def _mark_levels(programme: Programme) -> None:
    balances = terms_of(programme, variable=ENERGY_BALANCE)
    own = balances[are_levels(programme.columns.label)[balances.column]]
    programme.rows.own[own.row] = own.column


def _as_terms(entries: Ints, value: Floats, steps: int) -> Terms:
    """Single entries that differ only in their step become one series."""
    row, column, step, lag = entries
    shape = (row.max(initial=0) + 1, column.max(initial=0) + 1, 2 * steps)
    flat = np.ravel_multi_index((row, column, lag + steps), shape)
    keys, entry = np.unique(flat, return_inverse=True)
    values = np.zeros((len(keys), steps))
    np.add.at(values, (entry, step), value)
    rows, columns, lags = np.unravel_index(keys, shape)
    return Terms(rows, columns, values, lags - steps)


def _places(container: Any, used: Ints, steps: int) -> _Places:
    item, step = np.zeros((2, used.max() + 1), np.int64)
    labels, count = [], 0
    for key, each in container.items():
        numbers = each.labels
        repeats = numbers.sizes.get("snapshot") == steps
        numbers = (
            numbers.transpose(..., "snapshot") if repeats else numbers.expand_dims("_step", -1)
        )
        width = numbers.shape[-1]
        component, variable, name = _named(key)
        if "name" in numbers.dims:
            name = numbers["name"].broadcast_like(numbers[..., 0]).to_numpy().ravel()
        flat = numbers.to_numpy().reshape(-1, width)
        kept = np.isin(flat, used).any(axis=1)
        labels.append(labelled(component, variable, np.full(len(flat), name, object)[kept]))
        position, at = np.nonzero(np.isin(flat[kept], used))
        item[flat[kept][position, at]] = count + position
        step[flat[kept][position, at]] = at if repeats else -1
        count += len(labels[-1])
    return _Places(np.concatenate(labels), item[used], step[used])


def _named(key: str) -> tuple[str, str, str]:
    """The component, the variable or constraint, and the name if it is part of the key."""
    component, _, rest = key.partition("-")
    if component == "GlobalConstraint":
        return component, "constant", rest
    known = (name for name in (NODAL_BALANCE, VOLTAGE_LAW) if rest.endswith(name))
    return component, next(known, rest), ""
