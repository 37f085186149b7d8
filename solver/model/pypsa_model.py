"""Has PyPSA build its own linopy model of a network."""

import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import linopy
import numpy as np
import pypsa

from solver.errors import NetworkError
from solver.lp import progress
from solver.model.budgets import atmosphere_stores


@contextmanager
def built_model(
    network: pypsa.Network, linearized_unit_commitment: bool = False, by_period: bool = True
) -> Iterator[linopy.Model]:
    """The model and its files are gone when the block ends. PyPSA fills blanks in the network.

    Without `by_period`, investment periods are mere snapshots, in which all assets are active.
    """
    progress.report("PyPSA is building its model")
    # Building and solving draw on Python's global random numbers.
    state = random.getstate()
    with tempfile.TemporaryDirectory(prefix="cyclewise-") as folder:
        try:
            with _no_energy_sums_where_inactive(network):
                _create_model(network, folder, linearized_unit_commitment, by_period)
            _add_atmosphere_caps(network)
            yield network.model
        finally:
            del network.model
            random.setstate(state)


@contextmanager
def _no_energy_sums_where_inactive(network: pypsa.Network) -> Iterator[None]:
    """PyPSA would stop with a traceback at the energy sum of an inactive generator."""
    generators = network.components["Generator"].static
    given = generators[["e_sum_min", "e_sum_max"]].copy()
    for name, unlimited in (("e_sum_min", -np.inf), ("e_sum_max", np.inf)):
        generators[name] = given[name].where(generators["active"], unlimited)
    try:
        yield
    finally:
        network.components["Generator"].static[given.columns] = given


def _create_model(network: pypsa.Network, folder: str, linearized: bool, by_period: bool) -> None:
    try:
        network.consistency_check(strict=["unknown_buses", "maintenance", "phase_shift_bounds"])
        network.optimize.create_model(
            multi_investment_periods=network.has_periods and by_period,
            include_objective_constant=False,
            consistency_check=False,
            linearized_unit_commitment=linearized,
            solver_dir=folder,
        )
    except (ValueError, NotImplementedError) as error:
        # Without any cost the model lacks only its objective, which we replace anyway.
        if "Objective function could not be created" not in str(error):
            raise NetworkError(f"PyPSA cannot build a model of the network: {error}") from error


def _add_atmosphere_caps(network: pypsa.Network) -> None:
    table = network.components["GlobalConstraint"].static
    for name, rows in table[table["type"] == "co2_atmosphere"].groupby(level="name"):
        row, steps = rows.iloc[0], np.arange(len(network.snapshots))
        if network.has_periods and not np.isnan(row["investment_period"]):
            steps = steps[network.snapshots.get_level_values(0) == row["investment_period"]]
        if steps.size and len(stores := atmosphere_stores(network, row)):
            level = network.model["Store-e"].sel(name=stores).isel(snapshot=steps[-1]).sum("name")
            label = f"GlobalConstraint-{name}"
            network.model.add_constraints(level, row["sense"], row["constant"], label)
