"""The networks that solve.py times, and the two ways of solving them."""

import logging
import math
import resource
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pypsa

import cyclewise
from benchmarks.plan_networks import Extendable
from benchmarks.solve_networks import (
    add_co2_cap,
    add_energy_budgets,
    add_ramp_limits,
    congest_england,
    restep,
    split_into_mesh,
)
from solver.dispatch.api import optimise
from solver.lp.interior import vertex as interior
from solver.model.problem import Problem
from solver.settings import Objective

# Brings either objective's tie-break clear of HiGHS's tolerances, as a careful user would.
PLAIN_SCALE = 1e3
_WARM_UP_STEPS = 48
_STORAGE = {
    "battery": {"carriers": ["Battery"], "empty_every": "1 day"},
    "ldes": {"carriers": ["ES", "Other storage"], "end_empty": True},
}


@dataclass(frozen=True)
class SolveCase:
    network: str
    objective: Objective
    changes: tuple[Callable[[pypsa.Network], None], ...] = ()
    repeats: int = 1
    # How long plain PyPSA may search, or 0 if it is not tried.
    plain_limit_s: float = math.inf
    plain_method: str = "choose"
    # Whether the process has solved a few steps before, and so has loaded all that it needs.
    is_warm: bool = False


CASES = {
    "uk_2023_cost": SolveCase("uk_2023", "cost"),
    "uk_2023_emissions": SolveCase("uk_2023", "emissions"),
    "uk_2030_cost": SolveCase("uk_2030", "cost"),
    "uk_2030_emissions": SolveCase("uk_2030", "emissions"),
    "ramps": SolveCase("uk_2030", "cost", (add_ramp_limits,)),
    "cap": SolveCase("uk_2030", "cost", (add_co2_cap,)),
    "ramps_and_cap": SolveCase("uk_2030", "cost", (add_ramp_limits, add_co2_cap)),
    "energy_budgets": SolveCase("uk_2030", "cost", (add_energy_budgets,)),
    "congested": SolveCase("uk_2023", "emissions", (congest_england,)),
    "mesh_60": SolveCase("uk_2030", "cost", (split_into_mesh,), plain_limit_s=600),
    "ten_years": SolveCase("uk_2023", "emissions", repeats=10, plain_limit_s=0),
    "eu_2023_cost": SolveCase("eu_2023", "cost", plain_limit_s=0),
    "eu_2023_emissions": SolveCase("eu_2023", "emissions", plain_limit_s=0),
    "eu_2030_cost": SolveCase("eu_2030", "cost", plain_limit_s=0),
    "eu_2030_emissions": SolveCase("eu_2030", "emissions", plain_limit_s=0),
}
PLANS = {
    "uk": SolveCase("uk_2030", "cost", (Extendable(),)),
    "uk_capped": SolveCase("uk_2030", "cost", (add_co2_cap, Extendable())),
    "model_energy": SolveCase("networks/model-energy", "cost"),
    "model_energy_warm": SolveCase("networks/model-energy", "cost", is_warm=True),
    "france_50": SolveCase("networks/france_50", "cost"),
}


@dataclass(frozen=True)
class SolveTiming:
    seconds: float
    cpu_seconds: float
    peak_mb: float
    # Beyond the peak before the solve.
    added_mb: float
    # NaN if the time limit came first.
    objective: float
    gap: float


def run_ours(case: SolveCase, folder: Path, steps: int | None) -> SolveTiming:
    if case.is_warm:
        with mock.patch.object(interior, "_LARGE_ROWS_WITH_SIZES", 0):
            run_ours(replace(case, is_warm=False), folder, _WARM_UP_STEPS)
    network, problem = load(case, folder, steps)

    def solve() -> tuple[float, float]:
        outcome = optimise(network, problem)
        if outcome.path != "fast":
            raise RuntimeError(f"{case} left the fast path: {outcome.reason}")
        return outcome.objective_value, outcome.gap

    return _timed(solve)


def run_long_run(case: SolveCase, folder: Path, steps: int | None) -> SolveTiming:
    """All of `cyclewise.analyse`: plans with and without storage, and both effects by cycle."""
    network, _ = load(case, folder, steps)

    def analyse() -> tuple[float, float]:
        result = cyclewise.analyse(network, objective="cost", storage=_STORAGE)
        if result.cycles["long_run_cost"].isna().any():
            raise RuntimeError(f"{case} has no long-run cost by cycle")
        return 0.0, result.table("long_run_effects")["optimality_gap"].max()

    return _timed(analyse)


def run_plain(case: SolveCase, folder: Path, steps: int | None) -> SolveTiming:
    """`network.optimize()` with its defaults, the objective restated as marginal costs."""
    if case.is_warm:
        run_plain(replace(case, is_warm=False), folder, _WARM_UP_STEPS)
    network, problem = load(case, folder, steps)
    of_cost, of_emissions = (1, 1e-6) if case.objective == "cost" else (1e-6, 1)
    for table in (network.generators, network.links, network.stores, network.storage_units):
        table["marginal_cost"] *= PLAIN_SCALE * of_cost
    generators = network.generators
    for table in (generators, network.links, network.lines, network.stores, network.storage_units):
        table["capital_cost"] *= PLAIN_SCALE * of_cost
    generators["marginal_cost"] += PLAIN_SCALE * of_emissions * generators["co2_emissions"]
    for component, attribute, free in (
        ("Store", "e_max_pu", 1.0),
        ("StorageUnit", "state_of_charge_set", np.nan),
    ):
        assets = network.components[component]
        levels = pd.DataFrame(free, network.snapshots, assets.static.index)
        ruled = [name for kind, name in problem.empty_after if kind == component]
        for name in ruled:
            levels.loc[network.snapshots[problem.empty_after[component, name]], name] = 0.0
        assets.dynamic[attribute] = levels[ruled]

    def solve() -> tuple[float, float]:
        limit = {"time_limit": float(case.plain_limit_s), "solver": case.plain_method}
        _, condition = network.optimize(
            log_to_console=False,
            progress=False,
            include_objective_constant=False,
            solver_options=limit,
        )
        if condition not in ("optimal", "time_limit"):
            raise RuntimeError(f"PyPSA ended {case} with '{condition}'")
        return network.objective / PLAIN_SCALE if condition == "optimal" else math.nan, 0.0

    return _timed(solve)


def load(case: SolveCase, folder: Path, steps: int | None = None) -> tuple[pypsa.Network, Problem]:
    """With the storage rules of Zhang and He: batteries end each day empty, LDES the last."""
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    pypsa.options.general.allow_network_requests = False
    network = pypsa.Network(folder / f"{case.network}.nc")
    if steps is not None or case.repeats > 1:
        restep(network, np.tile(np.arange(steps or len(network.snapshots)), case.repeats))
    for change in case.changes:
        change(network)
    steps = len(network.snapshots)
    rules = {"Battery": np.arange(23, steps, 24)}
    rules |= dict.fromkeys(("ES", "Other storage"), np.array([steps - 1]))
    empty_after = {
        (component, name): rules[carrier]
        for component in ("Store", "StorageUnit")
        for name, carrier in network.components[component].static["carrier"].items()
        if carrier in rules
    }
    generators = network.generators
    rates = generators["co2_emissions"] = generators.get(
        "co2_emissions", pd.Series(0.0, generators.index)
    )
    emissions = pd.DataFrame(np.tile(rates, (steps, 1)), network.snapshots, rates.index)
    return network, Problem(case.objective, {"Generator": emissions}, empty_after)


def _timed(solve: Callable[[], tuple[float, float]]) -> SolveTiming:
    before, wall, cpu = _peak_mb(), time.perf_counter(), time.process_time()
    objective, gap = solve()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    return SolveTiming(wall, cpu, _peak_mb(), _peak_mb() - before, objective, gap)


def _peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
