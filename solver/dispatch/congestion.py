"""Finds the corridors that matter, by solving single steps with all that links them held still."""

from dataclasses import replace

import numpy as np

from solver.dispatch.grid import Corridors, Grid
from solver.dispatch.sharing import share_pro_rata
from solver.lp import windows
from solver.lp.arrays import Bools, Floats, Ints
from solver.lp.presolve import typical_amount
from solver.lp.programme import Programme, Solution
from solver.lp.progress import Deadline

_OVERLOAD_MW = 1e-7
_SAME_PRICE = 1e-6
_MAX_PROBES = 96
# A line that a probe loads to this share of its limit may well be full in some other step.
_LOADED = 0.8
# Stands in for unlimited power, in multiples of the programme's typical amount.
_UNLIMITED = 400.0


def likely_congested(grid: Grid, length: Floats, deadline: Deadline) -> Bools:
    """By corridor: a guess from the extreme steps, with all storage charging and all
    discharging."""
    corridors, ports, programme = grid.corridors, grid.storage_ports, grid.programme
    if not len(corridors.column):
        return np.zeros(0, bool)
    steps = np.tile(_extreme_steps(grid), 2)
    part = programme.at(steps)
    in_balance = part.terms_in(part.is_linking).of_columns(ports.column)
    levels = part.columns[part.state[in_balance.row]]
    most = np.minimum(part.columns.hi, _UNLIMITED * typical_amount(part))
    np.minimum.at(most, in_balance.column, (levels.hi - levels.lo) / length[steps])
    runs = (ports.at(steps).value > 0) == (np.arange(len(steps)) >= len(steps) // 2)
    power = most[ports.column] * runs
    solved = _solve_steps(part.with_limits(ports.column, power, power), deadline)
    if solved is None:
        return np.ones(len(corridors.column), bool)
    # One full line splits the prices of its whole mesh, in which most lines have room to spare.
    flow, limits = solved[1].x[corridors.column], corridors.flow.at(steps)
    loaded = (flow >= _LOADED * limits.hi) | (flow <= _LOADED * limits.lo)
    is_split = corridors.whole_meshes(_price_splits(corridors, *solved))
    return np.asarray((is_split & loaded).any(axis=1))


def relieve(
    grid: Grid, corridors: Corridors, x: Floats, deadline: Deadline
) -> tuple[Floats, Bools | None]:
    """Moves output between generators at no cost until no corridor is overloaded.

    Returns the new x and None, or else by corridor whether it stands in the way.
    """
    flow, limits = x[corridors.column], grid.programme.columns[corridors.column]
    overloaded = (flow < limits.lo - _OVERLOAD_MW) | (flow > limits.hi + _OVERLOAD_MW)
    steps = np.flatnonzero(overloaded.any(axis=0))
    if not steps.size:
        return x, None
    # Storage, and whatever has a ramp limit or a budget, stays as it is, so that those still hold.
    linked, before = grid.programme.columns_in(grid.programme.is_linking), x[:, steps]
    part = grid.programme.at(steps).with_limits(linked, before[linked], before[linked])
    solved = _solve_steps(part, deadline)
    if solved is None:
        return x, np.ones(len(flow), bool)
    after, imbalance = np.split(solved[1].x, [len(x)])
    cost = part.columns.cost
    dearer = (cost * (after - before)).sum(axis=0) > 1e-12 * np.abs(cost * before).sum(axis=0)
    if (failed := dearer | (np.abs(imbalance).max(axis=0) > _OVERLOAD_MW)).any():
        return x, np.asarray(_price_splits(corridors, *solved)[:, failed].any(axis=1))
    x[:, steps] = share_pro_rata(solved[0], replace(solved[1], x=after))
    return x, None


def _price_splits(corridors: Corridors, grid: Grid, solution: Solution) -> Bools:
    """Corridors by steps: whether the prices at their ends differ."""
    price = solution.duals[grid.node_rows]
    return np.abs(price[corridors.start] - price[corridors.end]) > _SAME_PRICE


def _extreme_steps(grid: Grid) -> Ints:
    programme, demand = grid.programme, grid.programme.rhs[grid.node_rows]
    available = grid.generator_ports.times(programme.columns.hi, grid.nodes)
    spare = np.minimum(available, 1e6 * abs(demand).max()) - demand
    extremes = [pick(v, axis=1) for v in (spare, demand) for pick in (np.argmax, np.argmin)]
    count = int(np.clip(programme.steps // 16, 1, _MAX_PROBES))
    regular = np.linspace(0, programme.steps - 1, (count + 1) // 2).astype(np.int64)
    return np.union1d(np.concatenate(extremes)[: count // 2], regular)


def _solve_steps(part: Programme, deadline: Deadline) -> tuple[Grid, Solution] | None:
    """Without its linking rows, and with further columns that meet any imbalance at a prohibitive
    price. None if even those leave a step infeasible."""
    unused = ~part.columns_in(~part.is_linking) & part.columns.can_move
    grid = Grid(part.with_limits(unused, 0.0, 0.0).select(~part.is_linking))
    price, most = 64 * np.abs(part.columns.cost).max(initial=1.0), _UNLIMITED * typical_amount(part)
    offers = (0.0, most, price), (-most, 0.0, -price)
    elastic = grid.with_generators(np.arange(grid.nodes), offers)
    vertex = windows.solve(elastic, deadline)
    return (grid, Solution(vertex.x, vertex.duals, part.sizes.lo)) if vertex.feasible else None
