"""Turns a network into one programme: PyPSA's linear optimal power flow, with its objective.

Our own equations state what is common and must be fast. Any other network comes in as the same
type from PyPSA's own model. Dispatch, planning and the effect are then changes to this programme.
"""

import numpy as np
import pypsa

from solver.lp.presolve import never_bind
from solver.lp.programme import Programme
from solver.model import balance, budgets, kirchhoff, ramps, storage, variables
from solver.model.assets import Draft, NotCoveredError, series
from solver.model.coverage import check_coverage
from solver.model.from_linopy import from_linopy
from solver.model.labels import PASSIVE
from solver.model.pypsa_model import built_model
from solver.scenario.copying import light_copy

# Each has `add(draft)`, and lists in `READS` the attributes that it takes into account.
_EQUATIONS = (variables, ramps, storage, budgets, balance, kirchhoff)


def formulate(
    network: pypsa.Network, linearized_unit_commitment: bool = False, by_period: bool = True
) -> Programme:
    """The programme of any network, which is not changed. The options are `built_model`'s."""
    try:
        return by_our_equations(network)
    except NotCoveredError:
        with built_model(light_copy(network), linearized_unit_commitment, by_period) as model:
            return from_linopy(network, model)


def of_solved(
    network: pypsa.Network, scenario: str | None = None
) -> tuple[pypsa.Network, Programme]:
    """A solved network or one stochastic scenario of it, and its programme as it was solved."""
    if scenario is not None:
        network = light_copy(network).get_scenario(scenario)
    by_period = network.has_periods and not _runs_out_of_life(network)
    if network.has_periods:
        network = light_copy(network)
        network._multi_invest = int(by_period)
    return network, formulate(network, bool(getattr(network, "_linearized_uc", 0)), by_period)


def _runs_out_of_life(network: pypsa.Network) -> bool:
    """PyPSA heeds investment periods only when it is asked to."""
    period = network.snapshots.get_level_values(0).to_numpy()
    for component, result in (
        ("Generator", "p"),
        ("Link", "p0"),
        ("StorageUnit", "p"),
        ("Store", "p"),
    ):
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
    check_coverage(network, [equation.READS for equation in _EQUATIONS])
    draft = Draft(network)
    with np.errstate(invalid="ignore", divide="ignore"):
        for equation in _EQUATIONS:
            equation.add(draft)
    programme = draft.build()
    loose = never_bind(programme)
    if not loose.any():
        return programme
    return programme.select(
        ~loose, np.delete(np.arange(len(programme.columns)), programme.rows.own[loose])
    )
