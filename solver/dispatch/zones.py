"""Solves a programme on as few zones as its congestion allows.

Joining nodes into a zone drops the limits of the corridors between them, and so does a star. An
optimum without those limits that can be shared out within them is an optimum of the whole, and its
prices are the whole's. Where it cannot, the limits in the way are put back.
"""

from dataclasses import replace

import numpy as np

from solver.dispatch import congestion
from solver.dispatch.grid import Grid
from solver.dispatch.sharing import share_pro_rata
from solver.dispatch.stars import as_stars
from solver.dispatch.warm_start import Basis
from solver.lp import alike, graphs, progress
from solver.lp import solve as lp
from solver.lp.arrays import Bools, Floats, compact, marked, number, renumbering, sum_by
from solver.lp.interior import vertex as interior
from solver.lp.programme import NONE, Programme, Solution
from solver.lp.progress import Deadline
from solver.model.labels import are
from solver.model.objective import throughput_charge

# Each refinement costs a whole solve. After this many, merge nothing.
_REFINEMENTS = 3
# Zones that keep a larger share of the grid's rows save too little to risk a refinement.
_WORTH_MERGING = 0.7


def solve(
    programme: Programme, length: Floats, start: Basis, deadline: Deadline, seed: int | None
) -> tuple[Solution | None, Basis]:
    """The optimum, or None if there is none. `length` is by step, relative to a typical one."""
    grid = Grid(programme.with_sizes(programme.sizes.lo))
    is_sized = programme.columns.size[grid.corridors.column] != NONE
    congested, attempt = start.congested, 0
    if congested is None or len(congested) != len(is_sized):
        congested = congestion.likely_congested(grid, length, deadline)
    while True:
        congested = congested | is_sized
        zones = Zones(programme, grid, congested)
        if zones.share_of_rows > _WORTH_MERGING and not zones.kept.all():
            zones = Zones(programme, grid, np.ones_like(congested))
        merged, stars = zones.merger.merged, None
        if not (len(merged.sizes) or interior.suits(merged)):
            stars = as_stars(grid, congested, zones.kept, merged, zones.column, zones.row)
        relaxed = _prefer_idle(stars[0] if stars else merged, length, seed)
        solution, optimum = lp.solve(relaxed, deadline, start.optimum)
        if solution is None:
            return None, Basis()
        progress.report("sharing the dispatch out among like generators")
        solution = stars[1](solution) if stars else solution
        x = share_pro_rata(Grid(merged.with_sizes(solution.z)), solution)
        solution = zones.split(replace(solution, x=x))
        built = Grid(programme.with_sizes(solution.z)) if len(merged.sizes) else grid
        x, in_the_way = congestion.relieve(built, grid.corridors, solution.x, deadline)
        if in_the_way is None:
            return replace(solution, x=x), Basis(congested, optimum)
        attempt += 1
        if attempt > _REFINEMENTS:
            raise progress.MethodError("the fast path could not keep the corridors' limits")
        stuck = attempt >= _REFINEMENTS or not (in_the_way & ~congested).any()
        congested = congested | in_the_way | stuck


class Zones:
    """Joins the ends of every corridor whose mesh has none that is `congested`, and then merges
    like assets within each zone."""

    def __init__(self, programme: Programme, grid: Grid, congested: Bools) -> None:
        self._grid, corridors, rows = grid, grid.corridors, len(programme.rows)
        kept = corridors.whole_meshes(congested)
        zone = graphs.components(corridors.start[~kept], corridors.end[~kept], grid.nodes)
        is_sized = programme.columns.size[corridors.column] != NONE
        is_between = zone[corridors.start] != zone[corridors.end]
        self.kept = kept & (~corridors.is_alone | is_sized | is_between)
        self._columns = ~marked(corridors.column[~self.kept], len(programme.columns))

        # A zone's balance is the sum of its nodes', and stands in the place of the first.
        target, terms = np.arange(rows), programme.terms
        target[grid.node_rows] = grid.node_rows[np.unique(zone, return_index=True)[1][zone]]
        is_cut = programme.count_of(~self._columns) > 0
        stays = (target == np.arange(rows)) & ~(grid.is_loop & is_cut)
        joined = programme.with_rhs(sum_by(target, programme.rhs, rows))
        joined = replace(joined, terms=terms.renumbered(target)).select(stays, self._columns)
        self.share_of_rows = stays[~programme.is_linking].mean()

        labels = programme.columns.label
        kind = number(np.where(are(labels, "Generator"), labels["carrier"], "not a generator"))
        kind[corridors.column] = len(kind) + corridors.column
        shared = ~programme.is_linking | programme.rows.is_total
        self.merger = alike.merge(joined, shared[stays], kind[self._columns])
        # By column and row of the programme: its position in the merged one, or -1.
        self.column = np.full(len(labels), -1)
        self.column[self._columns] = self.merger.column
        self.row = np.r_[self.merger.row, -1][renumbering(np.flatnonzero(stays), rows)[target]]

    def split(self, solution: Solution) -> Solution:
        """Shares out the merged solution pro rata. The flows within zones may be overloads."""
        corridors, inner = self._grid.corridors, ~self.kept
        split = self.merger.split(solution)
        x = np.zeros((len(self._columns), solution.x.shape[1]))
        x[self._columns] = split.x
        lines = corridors.start[inner], corridors.end[inner], corridors.conductance[inner]
        x[corridors.column[inner]] = graphs.natural_flows(*lines, self._grid.surplus(x))
        return replace(split, x=x, duals=solution.duals[self.row] * (self.row >= 0)[:, None])


def _prefer_idle(programme: Programme, length: Floats, seed: int | None) -> Programme:
    """Puts a trace of cost on storage and one-way links, so that neither runs for nothing."""
    grid, columns = Grid(programme), programme.columns
    ports = grid.storage_ports
    one_way = are(columns.label, "Link") & (compact(columns.lo) >= 0).all(axis=1)
    one_way[np.r_[ports.column, grid.corridors.column]] = False
    charge = throughput_charge(ports.value.shape, seed) * length * abs(ports.value)
    of_links = 0.1 * throughput_charge((1, 1), None) * length
    columns = columns.plus_cost(ports.column, charge).plus_cost(one_way, of_links)
    return replace(programme, columns=columns)
