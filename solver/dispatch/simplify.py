"""Restates a programme so that like things look alike, which lets zones and merging find them.

Each stage returns the new programme, and a function that turns its solution into the old one's.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.dispatch.grid import Grid
from solver.lp import alike
from solver.lp.arrays import Floats, Ints, compact, each_step, marked, number
from solver.lp.builder import Builder
from solver.lp.programme import NONE, Programme, Solution, Terms
from solver.model.labels import ENERGY_BALANCE, NODAL_BALANCE, are, terms_of

Restated = tuple[Programme, Callable[[Solution], Solution]]


def simplified(programme: Programme) -> Restated:
    """All stages in turn."""
    restorers = []
    stages = _fold_stores, _split_store_power, _in_mw_and_one_direction, _join_parallel_links
    for stage in (*stages, _storage_last):
        programme, restore = stage(programme)
        restorers.append(restore)

    def restore_all(solution: Solution) -> Solution:
        for restore in reversed(restorers):
            solution = restore(solution)
        return solution

    return programme, restore_all


def behind_links(programme: Programme) -> tuple[Ints, Ints]:
    """The rows of the buses that hold only a Store, one link from another bus and one back to it.
    And the columns of those Stores' p."""
    labels, ports = programme.columns.label, terms_of(programme, variable=NODAL_BALANCE)
    is_one_way = are(labels, "Link") & (compact(programme.columns.lo) >= 0).all(axis=1)
    is_one_way &= np.bincount(ports.column, minlength=len(labels)) == 2
    degree, gain = np.bincount(ports.row), compact(ports.value)
    both_ends = np.bincount(ports.column, ports.row, len(labels))
    found: dict[int, int] = {}
    for entry in np.flatnonzero(are(labels, "Store", "p")[ports.column] & (degree[ports.row] == 3)):
        bus = ports.row[entry]
        links = np.flatnonzero((ports.row == bus) & is_one_way[ports.column])
        is_pair = len(links) == 2 and (gain[links].prod(axis=0) < 0).all()
        if is_pair and not programme.rhs[bus].any():
            outer, other = both_ends[ports.column[links]] - bus
            if outer == other != bus and outer not in found:
                found[bus] = ports.column[entry]
    return np.array(list(found), np.int64), np.array(list(found.values()), np.int64)


def _fold_stores(programme: Programme) -> Restated:
    """A Store behind links gives what they draw, p = -sum(gain * flow). That takes the place of p
    in the Store's balance and in the objective, and the bus is gone. So is a spill of nothing."""
    (bus, p), columns, terms = behind_links(programme), programme.columns, programme.terms
    store = np.full(len(programme.rows), -1)
    store[bus] = np.arange(len(bus))
    links = terms[~marked(p, len(columns))[terms.column]].renumbered(rows=store)
    in_balance = terms_of(programme, variable=ENERGY_BALANCE)
    in_balance = in_balance[np.nonzero(in_balance.column == p[:, None])[1]]
    of_p, price = in_balance[links.row], columns[p].cost
    drawn, priced = (
        each_step(lambda a, b: -a * b, each, links.value)
        for each in (of_p.value, columns[p[links.row]].cost)
    )
    terms = Terms.stack([terms, replace(of_p, column=links.column, value=drawn)])
    folded = replace(programme, columns=columns.plus_cost(links.column, priced), terms=terms)
    kept_rows = store < 0
    kept = ~marked(p, len(columns)) & (columns.can_move | ~are(columns.label, variable="spill"))

    def restore(solution: Solution) -> Solution:
        x, duals = np.zeros(columns.lo.shape), np.zeros(programme.rhs.shape)
        x[kept], duals[kept_rows] = solution.x, solution.duals
        x[p] = -links.times(x, len(p))
        duals[bus] = price - in_balance.value * duals[in_balance.row]
        return replace(solution, x=x, duals=duals)

    return folded.select(kept_rows, kept), restore


def _split_store_power(programme: Programme) -> Restated:
    """p = out - in for the other Stores, so that both ways can be given a trace of cost."""
    columns, terms = programme.columns, programme.terms
    p = np.flatnonzero(are(columns.label, "Store", "p"))
    if not p.size:
        return programme, lambda solution: solution
    own = terms.of_columns(p)
    in_balance = own[programme.rows.own[own.row] != NONE]
    in_balance = in_balance[np.argsort(in_balance.column)]
    levels = columns[programme.rows.own[in_balance.row]]
    # A Store has no limit on its power. One that it cannot reach keeps the solver's steps short.
    largest = sum(abs(a).max(axis=1) for a in (levels.lo, levels.hi, programme.rhs[in_balance.row]))
    reach = np.where(levels.size == NONE, 4 * largest, np.inf)[:, None] / -compact(in_balance.value)
    builder = Builder.extending(programme.with_limits(p, 0.0, reach))
    inward = builder.add_columns(columns.label[p], 0.0, reach, -compact(columns[p].cost))
    builder.add_terms(own.row, inward[np.searchsorted(p, own.column)], -compact(own.value))

    def restore(solution: Solution) -> Solution:
        solution.x[p] -= solution.x[inward]
        return replace(solution, x=solution.x[: len(columns)])

    return builder.build(), restore


def _in_mw_and_one_direction(programme: Programme) -> Restated:
    """A column of a generator or of storage counts in MW at its bus, and a corridor runs to its
    later bus."""
    grid, columns = Grid(programme), programme.columns
    factor: Floats = np.ones((len(columns), 1))
    generators = grid.generator_ports
    factor[generators.column, 0] = generators.value[:, 0]
    gain = abs(compact(grid.storage_ports.value))
    is_even = (gain == gain[:, :1]).all(axis=1) & (gain[:, 0] > 0)
    factor[grid.storage_ports.column[is_even]] = gain[is_even, :1]
    backward = grid.corridors.column[grid.corridors.start > grid.corridors.end]
    factor[backward[are(columns.label[backward], "Link")]] = -1.0
    if (factor == 1).all():
        return programme, lambda solution: solution
    terms, carried = (
        replace(each, value=each_step(np.divide, each.value, factor[each.column]))
        for each in (programme.terms, programme.carried)
    )
    changed = np.flatnonzero(factor != 1)
    part, by = columns[changed], factor[changed]
    ends = part.lo * by, part.hi * by
    columns = columns.limited(changed, np.minimum(*ends), np.maximum(*ends))
    columns = replace(columns, cost=each_step(np.divide, columns.cost, factor))
    scaled = replace(programme, columns=columns, terms=terms, carried=carried)
    return scaled, lambda solution: replace(solution, x=solution.x / factor)


def _join_parallel_links(programme: Programme) -> Restated:
    """All lossless, free links between two buses become one, so that opposite ones never both
    run."""
    corridors, columns = Grid(programme).corridors, programme.columns
    is_link = are(columns.label, "Link")[corridors.column] & (corridors.flow.size == NONE)
    pair = number(zip(corridors.start[is_link], corridors.end[is_link], strict=True))
    if len(pair) == len(set(pair)):
        return programme, lambda solution: solution
    kind = np.arange(len(columns))
    kind[corridors.column[is_link]] = len(columns) + pair
    merger = alike.merge(programme, are(programme.rows.label, variable=NODAL_BALANCE), kind)
    return merger.merged, merger.split


def _storage_last(programme: Programme) -> Restated:
    """All charging, then all discharging, then the levels. The order decides among equal optima,
    and so must be the same for a StorageUnit as for a Store behind links."""
    ports, balances = Grid(programme).storage_ports, terms_of(programme, variable=ENERGY_BALANCE)
    unit, role = np.zeros((2, len(programme.columns)))
    unit[balances.column], role[balances.column] = balances.row, 3
    role[ports.column] = 1 + (compact(ports.value) > 0).any(axis=1)
    order = np.lexsort((unit, role))
    return programme.select(columns=order), lambda at: replace(at, x=at.x[np.argsort(order)])
