"""Finds the least violation that would make an infeasible programme feasible."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa

from solver.dispatch import shortfall
from solver.dispatch.grid import Grid, Offer
from solver.errors import InfeasibleError
from solver.lp import progress
from solver.lp.arrays import Bools, Floats, Ints
from solver.lp.builder import Builder
from solver.lp.presolve import TYPICAL_COST, ranges, typical_amount
from solver.lp.programme import NONE, Labels, Programme, Solution
from solver.model.emptying import must_be_empty, with_emptying
from solver.model.labels import are, key_of
from solver.model.problem import Problem

# Prices per MWh for breaking each kind of constraint. They rank the explanations: a bus with demand
# is blamed before a rule, and a converter's bus last. All are far above the trace of cost on
# storage.
_SHORTFALL, _RULE, _SURPLUS, _INNER_BUS = 1024.0 * np.array([1, 4, 16, 256])
_ENERGY_SUMS = ("e_sum", "e_sum_min", "e_sum_max")

Solve = Callable[[Programme], Solution | None]


def diagnose(
    network: pypsa.Network, programme: Programme, problem: Problem, solve: Solve, inner_rows: Ints
) -> InfeasibleError | None:
    """Why no dispatch is feasible, or None if one is. Budgets are blamed only if there is a
    dispatch without them. The buses of `inner_rows` give way only if no others will do."""
    progress.log.info("There is no feasible dispatch. Solving again to find out why.")
    columns, sizes = programme.columns, programme.sizes
    free = programme.with_columns(cost=np.broadcast_to(0.0, columns.cost.shape))
    if len(programme.border) or ((columns.lo > 0) | (columns.hi < 0))[columns.size != NONE].any():
        free = replace(free, sizes=replace(sizes, cost=0 * sizes.cost))
    else:  # More capacity then never hurts.
        free = free.with_sizes(sizes.hi)
    labels = programme.rows.label
    is_budget = are(labels, "GlobalConstraint") | are(labels, "Generator", _ENERGY_SUMS)
    is_outer = ~np.isin(np.arange(len(labels)), inner_rows)
    for gives_way in [is_outer, np.ones_like(is_outer)][: 1 + (len(inner_rows) > 0)]:
        if violations := _violations(network, free, problem, is_budget, gives_way, solve):
            break
    else:
        return shortfall.unexplained()
    if violations.exist():
        return shortfall.explain(violations, network)
    missed = is_budget.any() and _missed_budgets(with_emptying(free, problem), is_budget, solve)
    return shortfall.explain_budgets(missed, network) if missed else None


def _violations(
    network: pypsa.Network,
    free: Programme,
    problem: Problem,
    is_budget: Bools,
    gives_way: Bools,
    solve: Solve,
) -> shortfall.Violations | None:
    empty = must_be_empty(free.columns.label, free.steps, problem)
    columns = replace(free.columns, cost=_RULE * empty).limited(free.rows.own[is_budget], 0.0, 0.0)
    grid = Grid(replace(free, columns=columns).select(~is_budget))
    nodes = np.flatnonzero(gives_way[~is_budget][grid.node_rows])
    rows = grid.programme.rows[grid.node_rows[nodes]]
    buses, demand = rows.label, rows.rhs
    loaded = np.isin(buses["name"], network.loads["bus"])
    supplied = np.isin(buses["name"], network.generators["bus"])
    hours = network.snapshot_weightings["stores"].to_numpy(float)
    short = np.outer(np.where(loaded, _SHORTFALL, _INNER_BUS), hours / hours.mean())
    spare = np.outer(np.where(loaded | supplied, _SURPLUS, _INNER_BUS), hours / hours.mean())
    generators, least = grid.generator_ports, free.with_sizes(free.sizes.lo).columns
    forced = ranges(generators, least.lo, least.hi, grid.nodes)[0][nodes] - np.minimum(demand, 0.0)
    most = 100 * typical_amount(free)
    # The cheaper of each pair puts a shortfall where demand is, and a surplus where it arises.
    offers: list[Offer] = [
        (0.0, np.maximum(demand, 0.0), short),
        (0.0, most, 2 * short),
        (-np.maximum(forced, 0.0), 0.0, -spare),
        (-most, 0.0, -2 * spare),
    ]
    if not (found := solve(grid.with_generators(nodes, offers))):
        return None
    x, added = found.x[: len(columns)], found.x[len(columns) :].reshape(len(offers), len(nodes), -1)

    def by_name(amounts: Floats, labels: Labels) -> pd.DataFrame:
        """The worst of any stochastic scenarios."""
        return pd.DataFrame(amounts, labels["name"], network.snapshots).groupby(level=0).max().T

    has_rule = empty.any(axis=1)
    return shortfall.Violations(
        by_name(np.maximum(added, 0.0).sum(axis=0), buses),
        by_name(np.maximum(-added, 0.0).sum(axis=0), buses),
        by_name((x * empty)[has_rule], columns.label[has_rule]),
    )


def _missed_budgets(
    programme: Programme, is_budget: Bools, solve: Solve
) -> list[tuple[str, str, float]]:
    """Each budget's component and name, and by how much the closest dispatch is over its limit."""
    builder, rows = Builder.extending(programme), np.flatnonzero(is_budget)
    labels = programme.rows.label[rows]
    for way in (-1.0, 1.0):
        builder.add_terms(rows, builder.add_columns(labels, 0.0, np.inf, TYPICAL_COST), way)
    if not (found := solve(builder.build())):
        return []
    over, under = np.split(found.x[len(programme.columns) :].sum(axis=1), 2)
    totals = abs(found.x[programme.rows.own[rows]]).max(axis=1)
    matters = abs(over - under) > 1e-6 + 1e-9 * totals
    excess = (over - under) / labels["scale"]
    return [(*key_of(labels[at])[::2], excess[at]) for at in np.flatnonzero(matters)]
