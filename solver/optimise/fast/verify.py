"""Checks a result against the constraints of the network as PyPSA states them."""

from collections.abc import Iterator

import numpy as np

from solver.optimise.fast import topology
from solver.optimise.fast.coverage import NotCoveredError
from solver.optimise.fast.read_corridors import PASSIVE, passive_branches, voltage_law
from solver.optimise.fast.tables import LEVEL, Tables, Variable
from solver.optimise.fast.write import injections
from solver.optimise.objective import Floats

_ABSOLUTE_TOLERANCE = 1e-6
_RELATIVE_TOLERANCE = 1e-9


def verify(tables: Tables, values: dict[Variable, Floats]) -> None:
    """Raises NotCoveredError if any constraint is broken, so that PyPSA gets the network."""
    for constraint, error, size in _errors(tables, values):
        tolerance = _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * np.abs(size).max(initial=0.0)
        worst = np.abs(error).max(initial=0.0)
        if not worst <= tolerance:
            raise NotCoveredError(f"the fast path's result missed {constraint} by {worst:.2g}")


def _errors(tables: Tables, values: dict[Variable, Floats]) -> Iterator[tuple[str, Floats, Floats]]:
    """Each kind of constraint, by how much it is missed, and the amounts that it concerns."""
    for (component, name), limits in tables.variables.items():
        value = values[component, name]
        error = value - np.clip(value, limits.lo, limits.hi)
        yield f"a limit on {component} {name}", error, value
    buses = len(tables.static["Bus"])
    start, end, impedance = passive_branches(tables)
    flow = np.vstack([values[component, "s"] for component in PASSIVE])
    unbalanced = injections(tables, values) - topology.incidence(start, end, buses) @ flow
    yield "a bus's balance", unbalanced, tables.demand
    yield "the voltage law", voltage_law(start, end, impedance, buses) @ flow, flow
    for component, name in LEVEL.items():
        level = values[component, name]
        yield "an emptying rule", level[tables.empty(component)], level
        gained = tables.hours * _net_inflow(tables, values, component)
        yield f"a {component}'s balance", _kept(tables, component, level) + gained - level, level


def _net_inflow(tables: Tables, values: dict[Variable, Floats], component: str) -> Floats:
    if component == "Store":
        return -values[component, "p"]
    return (
        values[component, "p_store"] * tables.series(component, "efficiency_store")
        - values[component, "p_dispatch"] / tables.series(component, "efficiency_dispatch")
        + tables.series(component, "inflow")
        - values[component, "spill"]
    )


def _kept(tables: Tables, component: str, level: Floats) -> Floats:
    """What is left of the level before each step. An initial level suffers no standing loss."""
    static = tables.static[component]
    cyclic = static["e_cyclic" if component == "Store" else "cyclic_state_of_charge"]
    kept = tables.retention(component) * np.roll(level, 1, axis=1)
    kept[:, 0] = np.where(cyclic, kept[:, 0], static[f"{LEVEL[component]}_initial"])
    return kept
