"""States meshes by power transfer distribution factors, for only the lines that may congest.

The voltage law ties all flows of a mesh together, which makes a simplex basis slow to factorise.
In a star, each node instead trades with one hub along a spoke, and a watched line's flow is a
weighted sum of the spokes' flows. A line within its limits then costs almost nothing.
"""

from dataclasses import replace

import numpy as np

from solver.dispatch.grid import Corridors, Grid
from solver.dispatch.simplify import Restated
from solver.lp import graphs
from solver.lp.arrays import Bools, Floats, Ints, each_step, marked, sum_by
from solver.lp.builder import Builder
from solver.lp.programme import Programme, Solution
from solver.model.labels import labelled

# The factors are dense. With this many times the voltage law's terms, they gain nothing.
_MOST_TERMS = 4
_ROUNDING = 1e-12


def as_stars(
    grid: Grid, congested: Bools, kept: Bools, merged: Programme, column: Ints, row: Ints
) -> Restated | None:
    """Watches the `congested` lines, and all lines of a `kept` mesh that has none of them.

    `column` and `row` give the place in `merged` of each of the grid's. None if no limit would be
    left out, or if that takes too many terms.
    """
    # The grid's own nodes, because flow can pass a mesh by where a zone joins two of its nodes.
    corridors = grid.corridors
    watched, meshed = congested | ~corridors.whole_meshes(congested), kept & ~corridors.is_alone
    if watched[meshed].all():
        return None
    kept_rows = ~Grid(merged).is_loop
    kept_columns = ~marked(column[corridors.column[meshed]], len(merged.columns))
    builder, stars, terms = Builder.extending(merged.select(kept_rows, kept_columns)), [], 0
    for mesh in np.unique(corridors.mesh[meshed]):
        lines = np.flatnonzero(corridors.mesh == mesh)
        nodes, factors, most = _star(corridors, lines)
        at = (np.cumsum(kept_rows) - 1)[row[grid.node_rows[nodes]]]
        spokes = builder.add_columns(labelled("Spoke", "s", nodes[1:]), -most, most)
        builder.add_terms(at[1:], spokes, -1.0)
        builder.add_terms(at[:1], spokes, 1.0)
        limits, shares = corridors.flow[lines[watched[lines]]], factors[watched[lines]]
        rows = builder.add_inequalities(limits.label, limits.lo, limits.hi)
        line, spoke = np.nonzero(shares)
        builder.add_terms(rows[line], spokes[spoke], shares[line, spoke, None])
        stars.append((column[corridors.column[lines]], factors, spokes))
        terms += len(line) + len(rows)
    if terms > _MOST_TERMS * (~kept_rows[merged.terms.row]).sum():
        return None

    def restore(solution: Solution) -> Solution:
        x, duals = np.zeros(merged.columns.lo.shape), np.zeros(merged.rhs.shape)
        x[kept_columns] = solution.x[: kept_columns.sum()]
        duals[kept_rows] = solution.duals[: kept_rows.sum()]
        for lines, factors, spokes in stars:
            x[lines] = factors @ solution.x[spokes]
        return replace(solution, x=x, duals=duals)

    return builder.build(), restore


def _star(corridors: Corridors, lines: Ints) -> tuple[Ints, Floats, Floats]:
    """A mesh's nodes with the hub first, each line's share of each spoke's flow, and spokes by
    steps: the most that each can carry."""
    ends = np.r_[corridors.start[lines], corridors.end[lines]]
    nodes, local = np.unique(ends, return_inverse=True)
    to_hub = np.vstack([-np.ones(len(nodes) - 1), np.eye(len(nodes) - 1)])
    start, end = local.reshape(2, -1)
    factors = graphs.natural_flows(start, end, corridors.conductance[lines], to_hub)
    factors[np.abs(factors) < _ROUNDING] = 0.0
    limits = corridors.flow[np.r_[lines, lines]]
    # No node can send more than all its lines carry.
    widest = each_step(lambda lo, hi: np.maximum(-lo, hi), limits.lo, limits.hi)
    return nodes, factors, each_step(lambda each: sum_by(local, each, len(nodes))[1:], widest)
