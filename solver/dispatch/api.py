"""The optimiser's entry point."""

from collections.abc import Iterator
from contextlib import contextmanager

import pypsa

from solver.dispatch import fast, plain
from solver.dispatch.engine import check_engine
from solver.errors import NetworkError, SolveError
from solver.lp import progress
from solver.lp.programme import Programme
from solver.lp.progress import Deadline, MethodError, TimeLimitError
from solver.model.assets import NotCoveredError
from solver.model.budgets import SENSES
from solver.model.formulate import by_our_equations
from solver.model.problem import Outcome, Problem
from solver.quiet import quiet_pypsa

# A smaller gap is rounding error.
_OPTIMAL_GAP = 1e-9


def optimise(network: pypsa.Network, problem: Problem) -> Outcome:
    """Finds the best dispatch and writes it into the network, as `network.optimize()` would.

    Raises InfeasibleError if there is none, and SolveError if the solver stops short of a proof.
    """
    deadline = Deadline(problem.engine.time_limit_s)
    check_engine(problem.engine)
    _check_global_constraints(network)
    with quiet_pypsa(), _carriers_kept(network), progress.heartbeat("reading the network"):
        _forget_results(network)
        try:
            value, gap, reason, model = _solve(network, problem, deadline)
        except TimeLimitError:
            limit = f" of {limit_s:g} s" if (limit_s := problem.engine.time_limit_s) else ""
            raise SolveError(
                f"The solver reached its time limit{limit} before proving an optimum. "
                "Raise the limit, or solve fewer steps."
            ) from None
    network._objective = value
    optimal = gap <= _OPTIMAL_GAP
    return Outcome(
        status="optimal" if optimal else "within_gap",
        path="fast" if reason is None else "pypsa",
        reason=reason,
        objective_value=value,
        gap=0.0 if optimal else gap,
        seconds=deadline.seconds_used(),
        programme=model,
    )


def _solve(
    network: pypsa.Network, problem: Problem, deadline: Deadline
) -> tuple[float, float, str | None, Programme | None]:
    """The objective value, the proven gap, the reason if plain PyPSA found them, and the programme
    if our own equations stated it."""
    reason, model = problem.engine.plain_because, None
    if reason is None:
        try:
            model = by_our_equations(network)
            return *fast.solve(network, model, problem, deadline), None, model
        except (NotCoveredError, MethodError) as error:
            reason = str(error)
    progress.log.info("Solving with plain PyPSA, which can take minutes: %s.", reason)
    return *plain.solve(network, problem, deadline), reason, model


def _check_global_constraints(network: pypsa.Network) -> None:
    """PyPSA would stop at these faults with a traceback."""
    carriers = network.components["Carrier"].static
    for name, row in network.components["GlobalConstraint"].static.iterrows():
        if row["sense"] not in SENSES:
            fault = f"has the sense '{row['sense']}'. Use <=, >= or =="
        elif (
            row["type"] in ("primary_energy", "co2_atmosphere")
            and row["carrier_attribute"] not in carriers
        ):
            fault = (
                f"limits '{row['carrier_attribute']}', which is no column of the carriers. "
                "Add that column, or correct carrier_attribute"
            )
        else:
            continue
        raise NetworkError(f"GlobalConstraint '{name}' {fault}.")


def _forget_results(network: pypsa.Network) -> None:
    """PyPSA merges new results into old ones, so that those of inactive assets would survive."""
    for assets in network.components:
        for attribute, table in list(assets.dynamic.items()):
            if table.size and assets.defaults["status"].get(attribute) == "Output":
                assets.dynamic[attribute] = table.iloc[:, :0]
    network.components["GlobalConstraint"].static["mu"] = 0.0


@contextmanager
def _carriers_kept(network: pypsa.Network) -> Iterator[None]:
    """PyPSA fills blank carriers from the buses, which would rename a storage technology."""
    kinds = ("Line", "Link", "Store")
    carriers = {kind: network.components[kind].static["carrier"].copy() for kind in kinds}
    try:
        yield
    finally:
        for kind, column in carriers.items():
            network.components[kind].static["carrier"] = column
