"""Turns a network into one programme: PyPSA's linear optimal power flow, with its objective.

Our own equations state what is common and must be fast. Any other network comes in as the same
type from PyPSA's own model. Dispatch, planning and the effect are then changes to this programme.
"""

from typing import NamedTuple

import numpy as np
import pypsa

from solver.lp.arrays import marked
from solver.lp.presolve import never_bind
from solver.lp.programme import Programme
from solver.model import balance, budgets, kirchhoff, ramps, storage, variables
from solver.model.assets import Draft, NotCoveredError, series
from solver.model.coverage import check_coverage
from solver.model.from_linopy import from_linopy
from solver.model.labels import PASSIVE
from solver.model.pypsa_model import built_model
from solver.network.horizon import RESULTS, Horizon
from solver.scenario.copying import light_copy

# Each has `add(draft)`, and lists in `READS` the attributes that it takes into account.
_EQUATIONS = (variables, ramps, storage, budgets, balance, kirchhoff)
READS = [equation.READS for equation in _EQUATIONS]


class Model(NamedTuple):
    network: pypsa.Network
    programme: Programme
    # Whether it came from our own equations, and so is a staircase.
    is_ours: bool


def formulate(
    network: pypsa.Network, linearized_unit_commitment: bool = False, by_period: bool = True
) -> Model:
    """For any network, which is not changed. The options are `built_model`'s."""
    try:
        return Model(network, by_our_equations(network), is_ours=True)
    except NotCoveredError:
        copy = light_copy(network)
        with built_model(copy, linearized_unit_commitment, by_period) as model:
            return Model(copy, from_linopy(copy, model), is_ours=False)


def of_solved(horizon: Horizon) -> Model:
    """A solved network, or the horizon's stochastic scenario of it, as it was solved. The model is
    kept for as long as the horizon is."""
    if "model" not in horizon.kept:
        network = horizon.network
        if horizon.scenario is not None:
            network = light_copy(network).get_scenario(horizon.scenario)
        by_period = network.has_periods and not _runs_out_of_life(network)
        is_linearized = bool(getattr(network, "_linearized_uc", 0))
        horizon.kept["model"] = formulate(network, is_linearized, by_period)
    return horizon.kept["model"]


def _runs_out_of_life(network: pypsa.Network) -> bool:
    """PyPSA heeds investment periods only when it is asked to."""
    period = network.snapshots.get_level_values(0).to_numpy()
    for component, result in RESULTS:
        age = period - series(network, component, "build_year")
        is_alive = (age >= 0) & (age < series(network, component, "lifetime"))
        if (~is_alive & (abs(series(network, component, result)) > 1e-6)).any():
            return True
    return False


def by_our_equations(network: pypsa.Network) -> Programme:
    """A staircase, without the limits that can never bind. Raises NotCoveredError."""
    if not all(network.components[kind].empty for kind in PASSIVE) and not network.has_scenarios:
        # This applies standard types, which set impedances and phase shifts.
        network = light_copy(network)
        network.calculate_dependent_values()
    check_coverage(network, READS)
    draft = Draft(network)
    with np.errstate(invalid="ignore", divide="ignore"):
        for equation in _EQUATIONS:
            equation.add(draft)
    if not (programme := draft.build()).is_staircase:
        programme = programme.linking_first().tidied()
    if not programme.is_staircase:
        raise NotCoveredError("a limit reaches beyond the step before")
    loose = never_bind(programme)
    if not loose.any():
        return programme
    return programme.select(~loose, ~marked(programme.rows.own[loose], len(programme.columns)))
