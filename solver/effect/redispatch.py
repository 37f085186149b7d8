"""The network's own programme, with all that the effect keeps as it was solved held still.

Nothing here states an equation. It fixes capacities and commitment, and admits the solved dispatch
where a file is a little off. Columns keep their positions from here to the end.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pypsa

from solver.lp import presolve
from solver.lp.arrays import Bools, Floats, at, compact
from solver.lp.programme import NONE, Programme
from solver.model.assets import one_if_constant
from solver.model.emptying import with_emptying
from solver.model.labels import ENERGY_BALANCE, NODAL_BALANCE, are, gathered
from solver.model.objective import (
    PRICED_VARIABLE,
    aimed,
    curvature_of,
    emission_rates,
    period_weights,
)
from solver.model.problem import Problem
from solver.model.solved import is_commitment, solved_values, with_losses
from solver.network.horizon import Series
from solver.network.layout import Layout


class EffectError(RuntimeError):
    """The effect cannot be found. The message says why, as the end of a sentence."""


@dataclass(frozen=True)
class Redispatch:
    """Over the steps of `layouts`, which are investment periods in a row. Series are columns by
    steps."""

    network: pypsa.Network
    layouts: list[Layout]
    problem: Problem
    # Its objective is the problem's, times `scale`.
    programme: Programme
    scale: float
    # The dispatch that was given, and the part of it that is storage's.
    x: Floats
    taken: Floats
    is_taken: Bools
    # For one unit in one step, whatever its period's weighting: cost * x + curvature * x ** 2.
    cost: Floats
    curvature: Floats
    emissions_t: Floats
    # The sizes' own cost, as sizes by 1.
    capital_cost: Floats

    @property
    def steps(self) -> slice:
        """Among the network's snapshots."""
        return slice(self.layouts[0].horizon.rows[0], self.layouts[-1].horizon.rows[-1] + 1)

    @property
    def period_weights(self) -> Floats:
        """1 by steps or by 1: the weighting of each step's period in the objective."""
        return self.within(period_weights(self.network, "objective"))

    def on(self, programme: Programme) -> "Redispatch":
        return replace(self, programme=programme)

    def within(self, of_network: Floats) -> Floats:
        """The part of a series over the network's snapshots that lies in these steps."""
        return of_network if of_network.shape[1] == 1 else of_network[:, self.steps]

    def steps_of(self, layout: Layout) -> slice:
        first = layout.horizon.rows[0] - self.steps.start
        return slice(first, first + layout.horizon.steps)

    def spread(self, layout: Layout, values: Series) -> Series:
        """A series of one layout over all steps, with zero in the others."""
        if len(self.layouts) == 1:
            return values
        result = np.zeros(self.programme.steps)
        result[self.steps_of(layout)] = values
        return result

    def of(self, layout: Layout) -> "Redispatch":
        """One period by itself."""
        steps = self.steps_of(layout)
        names = ("x", "taken", "cost", "curvature", "emissions_t")
        cut: dict[str, Any] = {name: at(getattr(self, name), steps) for name in names}
        return replace(self, layouts=[layout], programme=self.programme.at(steps).tidied(), **cut)

    def holding(self, columns: Bools) -> "Redispatch":
        """With these columns fixed at their solved values."""
        if not columns.any():
            return self
        held = self.programme.columns.limited(columns, self.x[columns], self.x[columns])
        held = replace(held, size=np.where(columns, NONE, held.size))
        return self.on(replace(self.programme, columns=held))

    def without_rows(self, rows: Bools) -> "Redispatch":
        return self.on(self.programme.select(~rows)) if rows.any() else self


def around_the_solution(
    network: pypsa.Network,
    model: Programme,
    layouts: list[Layout],
    problem: Problem,
    free_sizes: bool,
) -> Redispatch:
    """`model` is the network's programme. With `free_sizes`, its capacities are chosen again."""
    x, z, is_known = solved_values(network, model)
    labels = model.columns.label
    hours = one_if_constant(network.snapshot_weightings["generators"])
    priced = PRICED_VARIABLE.items()
    rates = {key: emission_rates(network, problem, key[0]) * hours for key in priced}
    cost, curvature = model.columns.cost, curvature_of(model, network)
    if network.has_periods and network._multi_invest:
        weights = period_weights(network, "objective")
        # PyPSA does not weigh the cost of starting and stopping.
        is_event = are(labels, variable=("start_up", "shut_down"))[:, None]
        weights = np.where(is_event | (weights == 0), 1.0, weights)
        cost, curvature = cost / weights, curvature / weights
    programme, scale = aimed(with_emptying(model, problem), network, problem)
    programme = with_losses(network, programme if free_sizes else programme.with_sizes(z))
    nothing = np.zeros(x.shape), np.zeros(len(x), bool)
    redispatch = Redispatch(
        network, layouts, problem, programme, scale, x, *nothing, cost, curvature,
        gathered(network, labels, rates), model.sizes.cost[: len(programme.sizes)],
    )  # fmt: skip
    is_held = is_known & is_commitment(labels)
    programme = _with_plain_limits(redispatch.holding(is_held).programme)
    x[~is_known] = np.clip(0.0, programme.columns.lo[~is_known], programme.columns.hi[~is_known])
    return replace(redispatch, programme=admitting(programme, x, is_known))


def _with_plain_limits(programme: Programme) -> Programme:
    """An inequality on one column becomes that column's limit. PyPSA states even p <= p_nom so."""
    while True:
        rows = programme.rows
        is_plain = ~are(rows.label, variable=(NODAL_BALANCE, ENERGY_BALANCE)) & ~rows.is_total
        is_plain[programme.border.row] = False
        if not (is_plain := is_plain & (presolve.moving_columns(programme) <= 1)).any():
            return programme
        fixed = np.where(programme.columns.can_move[:, None], 0.0, programme.columns.lo)
        programme = presolve.as_limits(programme, is_plain, fixed)


def admitting(programme: Programme, x: Floats, is_known: Bools) -> Programme:
    """With limits wide enough for x, in the columns whose x is known."""
    columns = programme.columns
    beyond = ((x < compact(columns.lo)) | (x > compact(columns.hi))).any(axis=1)
    if (beyond := beyond & is_known & (columns.size == NONE)).any():
        lo, hi, at = columns.lo[beyond], columns.hi[beyond], x[beyond]
        return programme.with_limits(beyond, np.minimum(lo, at), np.maximum(hi, at))
    return programme
