"""The fast path from end to end: our own equations, made smaller, for our own methods."""

from dataclasses import replace

import numpy as np
import pypsa

from solver.dispatch import shortfall, zones
from solver.dispatch.diagnose import diagnose
from solver.dispatch.simplify import behind_links, simplified
from solver.dispatch.warm_start import Basis, record, starting_basis
from solver.dispatch.write import write
from solver.errors import InfeasibleError
from solver.lp import progress
from solver.lp.arrays import compact
from solver.lp.highs import Whole
from solver.lp.presolve import TYPICAL_COST, is_inequality
from solver.lp.programme import Programme, Solution
from solver.lp.progress import Deadline, MethodError
from solver.model.emptying import with_emptying
from solver.model.labels import key_of
from solver.model.objective import aimed, objective_value
from solver.model.problem import Problem
from solver.model.solved import largest_amounts, misses

_NOISE = 1e-9
_ABSOLUTE_TOLERANCE = 1e-6
_RELATIVE_TOLERANCE = 1e-9


def solve(
    network: pypsa.Network, model: Programme, problem: Problem, deadline: Deadline
) -> tuple[float, float]:
    """Writes the optimum into the network. Returns its objective value and the proven gap.

    `model` is the network by our own equations. Raises MethodError, having written nothing, if
    PyPSA must do it.
    """
    _refuse_crossed_limits(network, model)
    programme, scale = aimed(with_emptying(model, problem), network, problem)
    solution, basis = optimum(network, programme, deadline, starting_basis(), problem.seed)
    if solution is None:

        def any_optimum(elastic: Programme) -> Solution | None:
            # Sizes that cost nothing would leave an interior point nothing to go by.
            if len(elastic.sizes):
                return Whole(elastic).solve(deadline)
            return optimum(network, elastic, deadline, Basis())[0]

        reason = diagnose(network, model, problem, any_optimum, behind_links(model)[0])
        raise reason or MethodError("the fast path found neither a dispatch nor a reason for none")
    progress.report("checking the dispatch against every limit")
    solution = replace(solution, x=np.where(abs(solution.x) < _NOISE, 0.0, solution.x))
    verify(programme, solution)
    write(network, programme, solution, scale)
    record(basis)
    value = objective_value(model, network, problem, solution)
    return value, solution.excess / max(abs(value) * scale, TYPICAL_COST)


def optimum(
    network: pypsa.Network,
    programme: Programme,
    deadline: Deadline,
    start: Basis,
    seed: int | None = None,
) -> tuple[Solution | None, Basis]:
    """Of a programme from our own equations. None if it is infeasible."""
    hours = network.snapshot_weightings["stores"].to_numpy(float)
    smaller, restore = simplified(programme)
    # Infinite limits meet zeros here and there; `verify` would catch a NaN that got through.
    with np.errstate(invalid="ignore", divide="ignore"):
        found, basis = zones.solve(smaller, hours / np.median(hours), start, deadline, seed)
    return found and restore(found), basis


def verify(programme: Programme, solution: Solution) -> None:
    """Raises MethodError if any limit or equation of the unreduced programme is broken."""
    programme.complete(solution.x, solution.z, is_inequality(programme))
    built, x = programme.with_sizes(solution.z), solution.x
    for side, missed in enumerate(misses(built, x)):
        labels = (built.columns, built.rows)[side].label
        worst = np.maximum(missed.max(axis=1), -missed.min(axis=1))
        if not (worst <= _ABSOLUTE_TOLERANCE).all():
            allowed = _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * largest_amounts(built, x)[side]
            for at in np.flatnonzero(~(worst <= allowed)):
                component, variable, name = key_of(labels[at])
                what = f"{variable} of {component} '{name}'"
                raise MethodError(f"the fast path missed {what} by {worst[at]:.2g}")


def _refuse_crossed_limits(network: pypsa.Network, programme: Programme) -> None:
    columns = programme.columns
    crossed = compact(columns.lo) > compact(columns.hi) + 1e-9
    for column, step in np.argwhere(crossed)[:1] if crossed.any() else ():
        component, variable, name = key_of(columns.label[column])
        raise InfeasibleError(
            f"No feasible dispatch: {variable} of {component} '{name}' must be at least "
            f"{columns.lo[column, step]:g} and at most {columns.hi[column, step]:g} at "
            f"{shortfall.label(network.snapshots[step])}. Correct its limits there."
        )
