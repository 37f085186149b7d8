"""The networks that solve.py times, and the two ways of solving them."""

import logging
import resource
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

from solver.optimise.api import optimise
from solver.optimise.problem import Problem
from solver.settings import Objective

ENGLISH_LINE_MW = 4000.0
# Brings either objective's tie-break clear of HiGHS's tolerances, as a careful user would.
PLAIN_SCALE = 1e3


@dataclass(frozen=True)
class Case:
    folder: Path
    name: str = "uk_2023"
    objective: Objective = "emissions"
    steps: int | None = None
    repeats: int = 1
    congested: bool = False

    @property
    def label(self) -> str:
        variant = f", AC lines of {ENGLISH_LINE_MW:,.0f} MW in England" if self.congested else ""
        return f"{self.name}, least {self.objective}{variant}"


@dataclass(frozen=True)
class Measured:
    steps: int
    seconds: float
    cpu_seconds: float
    peak_mb: float
    objective: float
    gap: float


def run_ours(case: Case) -> Measured:
    network, problem = load(case)

    def solve() -> tuple[float, float]:
        outcome = optimise(network, problem)
        if outcome.path != "fast":
            raise RuntimeError(f"{case.label} left the fast path: {outcome.reason}")
        return outcome.objective_value, outcome.gap

    return _timed(solve, network)


def run_plain(case: Case) -> Measured:
    """`network.optimize()` with its defaults, the objective restated as marginal costs."""
    network, problem = load(case)
    of_cost, of_emissions = (1, 1e-6) if case.objective == "cost" else (1e-6, 1)
    for table in (network.generators, network.links, network.stores, network.storage_units):
        table["marginal_cost"] *= PLAIN_SCALE * of_cost
    generators = network.generators
    generators["marginal_cost"] += PLAIN_SCALE * of_emissions * generators["co2_emissions"]
    upper = pd.DataFrame(1.0, network.snapshots, network.stores.index)
    for (_, name), steps in problem.empty_after.items():
        upper.loc[network.snapshots[steps], name] = 0.0
    network.stores_t.e_max_pu = upper

    def solve() -> tuple[float, float]:
        _, condition = network.optimize(log_to_console=False, progress=False)
        if condition != "optimal":
            raise RuntimeError(f"PyPSA ended {case.label} with '{condition}'")
        return network.objective / PLAIN_SCALE, 0.0

    return _timed(solve, network)


def load(case: Case) -> tuple[pypsa.Network, Problem]:
    """With the storage rules of Zhang and He: batteries end each day empty, LDES the last."""
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    pypsa.options.general.allow_network_requests = False
    network = pypsa.Network(case.folder / f"{case.name}.nc")
    if case.steps is not None or case.repeats > 1:
        _restep(network, np.tile(np.arange(case.steps or len(network.snapshots)), case.repeats))
    if case.congested:
        _congest(network)
    steps = len(network.snapshots)
    rules = {"Battery": np.arange(23, steps, 24)}
    rules |= dict.fromkeys(("ES", "Other storage"), np.array([steps - 1]))
    empty_after = {
        (component, name): rules[carrier]
        for component in ("Store", "StorageUnit")
        for name, carrier in network.components[component].static["carrier"].items()
        if carrier in rules
    }
    rates = network.generators["co2_emissions"]
    emissions = pd.DataFrame(np.tile(rates, (steps, 1)), network.snapshots, rates.index)
    return network, Problem(case.objective, {"Generator": emissions}, empty_after)


def _restep(network: pypsa.Network, positions: np.ndarray) -> None:
    series = {
        (assets.name, attribute): table.iloc[positions]
        for assets in network.components
        for attribute, table in assets.dynamic.items()
        if not table.empty
    }
    network.set_snapshots(pd.date_range(network.snapshots[0], periods=len(positions), freq="h"))
    for (component, attribute), table in series.items():
        network.components[component].dynamic[attribute] = table.set_axis(network.snapshots)


def _congest(network: pypsa.Network) -> None:
    """Makes England's ample links a mesh of AC lines that binds."""
    links = network.links
    between_regions = links["bus0"].isin(network.loads["bus"]) & (links["p_min_pu"] < 0)
    english = links[between_regions & links["bus0"].str.startswith("EN_")]
    network.remove("Link", english.index)
    ends = {"bus0": english["bus0"], "bus1": english["bus1"]}
    network.add("Line", english.index, **ends, x=0.1, s_nom=ENGLISH_LINE_MW)


def _timed(solve: Callable[[], tuple[float, float]], network: pypsa.Network) -> Measured:
    wall, cpu = time.perf_counter(), time.process_time()
    objective, gap = solve()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return Measured(len(network.snapshots), wall, cpu, peak_mb, objective, gap)
