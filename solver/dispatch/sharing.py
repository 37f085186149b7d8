"""Among equally good dispatches, finds the even one.

The simplex method runs one of two identical plants flat out and idles the other, and sends power
around loops. Regional results would then hang on an accident. Here like plants share their output
in proportion to their range, and flows take the direct way, as far as the corridors allow.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.dispatch.grid import Corridors, Grid
from solver.lp import graphs
from solver.lp.alike import UNLIMITED
from solver.lp.arrays import Bools, Floats, Ints, compact, fingerprint, number, sum_by
from solver.lp.programme import Solution, Variables
from solver.model.labels import are

_CELLS_PER_BATCH = 2_000_000
_MAX_ROUNDS = 40
_NOISE_MW = 1e-8
_SAME_PRICE = 1e-6
_RAMP_TOLERANCE_MW = 2e-7


@dataclass(frozen=True)
class _Generators:
    """Those that tie with another. All are by generator."""

    column: Ints
    node: Ints
    output: Variables
    # Generators of one `tie` cost the same, and draw alike on every budget, in every step. Its
    # `kind`s are its carriers, numbered consecutively in the order in which they run.
    tie: Ints
    kind: Ints


def share_pro_rata(grid: Grid, solution: Solution) -> Floats:
    """A new x that keeps the objective, the prices, the budgets and the operation of storage.

    Generators with ramp limits take part only in the steps where that keeps within those.
    """
    programme, generators = grid.programme, _tied_generators(grid)
    even = _share(grid, generators, solution)
    is_ramp = np.zeros(len(programme.rows), bool)
    is_ramp[: len(programme.state)] = programme.is_change
    change = programme.rows.own[is_ramp]
    limits, safe, undone = programme.columns[change], None, np.zeros(programme.steps, bool)
    while change.size:
        programme.complete(even, solution.z, is_ramp)
        beyond = np.maximum(limits.lo - even[change], even[change] - limits.hi)
        broken = beyond.max(axis=0) > _RAMP_TOLERANCE_MW
        steps = (broken | np.r_[broken[1:], False]) & ~undone
        if not steps.any():
            break
        if safe is None:
            ramped = programme.columns_in(is_ramp)[generators.column]
            given = solution.x[generators.column[ramped]]
            held = replace(generators, output=generators.output.limited(ramped, given, given))
            safe = _share(grid, held, solution)
        even[:, steps] = safe[:, steps]
        undone |= steps
    return even


def _tied_generators(grid: Grid) -> _Generators:
    columns, terms = grid.programme.columns, grid.programme.terms
    is_bounded = are(columns.label, "Generator", "p") & np.isfinite(compact(columns.lo)).all(axis=1)
    ports = grid.ports[is_bounded[grid.ports.column]]
    traits: dict[int, list[object]] = {j: [fingerprint(columns.cost[j])] for j in ports.column}
    for entry in np.flatnonzero(grid.programme.rows.is_total[terms.row] & is_bounded[terms.column]):
        traits[terms.column[entry]] += [terms.row[entry], fingerprint(terms.value[entry])]
    tie = number(map(tuple, traits.values()))
    is_tied = np.bincount(tie)[tie] > 1
    ports, (_, tie) = ports[is_tied], np.unique(tie[is_tied], return_inverse=True)
    _, carrier = np.unique(columns.label["carrier"][ports.column].astype(str), return_inverse=True)
    _, kind = np.unique(tie * len(tie) + carrier, return_inverse=True)
    return _Generators(ports.column, ports.row, columns[ports.column], tie, kind)


def _share(grid: Grid, generators: _Generators, solution: Solution) -> Floats:
    x, corridors, price = solution.x.copy(), grid.corridors, solution.duals[grid.node_rows]
    flow, tied, horizon = x[corridors.column], generators.column, np.arange(grid.programme.steps)
    gap = np.abs(price[corridors.start] - price[corridors.end])
    full = (flow <= corridors.flow.lo + _NOISE_MW) | (flow >= corridors.flow.hi - _NOISE_MW)
    # Holding one line's flow while the others in its loops change would break the voltage law.
    held = corridors.whole_meshes(full & (gap > _SAME_PRICE))
    output = generators.output
    cells = len(horizon) * grid.nodes * (generators.kind.max(initial=0) + 1)
    for steps in np.array_split(horizon, 1 + cells // _CELLS_PER_BATCH):
        for _ in range(_MAX_ROUNDS):
            if not steps.size:
                break
            cell, plants = np.ix_(tied, steps), replace(generators, output=output.at(steps))
            lines = replace(corridors, flow=corridors.flow.at(steps))
            x[cell], flow[:, steps], blocked = _advance(
                plants, lines, grid.nodes, x[cell], flow[:, steps], ~held[:, steps]
            )
            held[:, steps] |= corridors.whole_meshes(blocked)
            steps = steps[blocked.any(axis=0)]
    x[corridors.column] = flow
    return x


def _advance(
    generators: _Generators,
    corridors: Corridors,
    nodes: int,
    output: Floats,
    flow: Floats,
    free: Bools,
) -> tuple[Floats, Floats, Bools]:
    """Moves each island, the nodes that free corridors join in one step, towards its even
    dispatch until a corridor is full. Returns the output, the flows and the full corridors."""
    steps = flow.shape[1]
    corridor, step = np.nonzero(free)
    start, end = (ends[corridor] * steps + step for ends in (corridors.start, corridors.end))
    island = graphs.components(start, end, nodes * steps)
    of_generator = island.reshape(nodes, steps)[generators.node]
    shift = _even_output(generators, output, of_generator) - output
    now = flow[free]
    sent = graphs.incidence(start, end, nodes * steps) @ now
    sent += sum_by(generators.node, shift, nodes).ravel()
    even = graphs.natural_flows(start, end, corridors.conductance[corridor], sent[:, None])[:, 0]
    allowed = np.clip(even, corridors.flow.lo[free], corridors.flow.hi[free])
    over = np.abs(even - allowed) > _NOISE_MW
    reach = np.ones(len(now))
    reach[over] = np.clip((allowed - now)[over] / (even - now)[over], 0.0, 1.0)
    progress = np.ones(island.max() + 1)
    np.minimum.at(progress, island[start], reach)
    blocked = np.zeros_like(free)
    blocked[free] = over & (reach <= progress[island[start]] + 1e-9)
    flow[free] = now + progress[island[start]] * (even - now)
    return output + progress[of_generator] * shift, flow, blocked


def _even_output(generators: _Generators, output: Floats, island: Ints) -> Floats:
    """Within each island and tie, carriers fill up in their order, and each carrier pro rata."""
    if not output.size:
        return output
    lo = generators.output.lo
    room = np.minimum(generators.output.hi - lo, UNLIMITED)
    islands, kinds = int(island.max()) + 1, int(generators.kind.max()) + 1
    cell = generators.kind[:, None] * islands + island
    capacity, used = (
        np.bincount(cell.ravel(), values.ravel(), kinds * islands).astype(float).reshape(kinds, -1)
        for values in (room, output - lo)
    )
    tie = np.zeros(kinds, np.int64)
    tie[generators.kind] = generators.tie
    left = sum_by(tie, used, int(tie.max()) + 1)
    for kind in range(kinds):
        used[kind] = np.minimum(left[tie[kind]], capacity[kind])
        left[tie[kind]] -= used[kind]
    loading = np.divide(used, capacity, out=np.zeros_like(used), where=capacity > 0)
    return lo + room * loading.ravel()[cell]
