"""A grid as a linear programme whose columns and rows repeat in every step."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from solver.optimise.fast.grid import Block, Grid, Operation
from solver.optimise.fast.groups import sum_by
from solver.optimise.objective import Bools, Floats, Ints


@dataclass(frozen=True)
class Programme:
    """Minimise sum(cost * x) within lo <= x <= hi, such that in each step t

        sum(value[k, t] * x[column[k], t] for the entries k of a row) = rhs[row, t],

    where the row of storage unit u also has the term retention[u, t] * x[level of u, t - 1].
    The last columns are the units' levels, and the last rows their balances.
    """

    columns: Block
    rhs: Floats
    row: Ints
    column: Ints
    value: Floats
    retention: Floats
    cyclic: Bools

    @property
    def steps(self) -> int:
        return self.rhs.shape[1]

    @property
    def levels(self) -> slice:
        return slice(len(self.columns) - len(self.cyclic), None)

    @property
    def balances(self) -> slice:
        return slice(len(self.rhs) - len(self.cyclic), None)

    def window(self, steps: slice, level_before: Floats, value_after: Floats) -> "Programme":
        """Some consecutive steps on their own, where energy left in storage has a given value."""
        columns = self.columns.at(steps)
        cost = columns.cost.copy()
        cost[self.levels, -1] -= value_after
        rhs, retention = self.rhs[:, steps].copy(), self.retention[:, steps]
        rhs[self.balances, 0] -= retention[:, 0] * level_before
        return replace(
            self,
            columns=replace(columns, cost=cost),
            rhs=rhs,
            value=self.value[:, steps],
            retention=retention,
            cyclic=np.zeros_like(self.cyclic),
        )

    def matrix(self, chosen: Bools) -> sparse.csc_array:
        """All steps' rows by the chosen columns, both numbered step after step."""
        rows, units = len(self.rhs), len(self.cyclic)
        position = (np.cumsum(chosen.T, dtype=np.int32) - 1).reshape(self.steps, -1)
        first_row = rows * np.arange(self.steps, dtype=np.int32)[:, None]
        carried = np.roll(self.retention, -1, axis=1)
        carried[~self.cyclic, -1] = 0.0
        row = np.hstack(
            [
                first_row + self.row.astype(np.int32),
                np.roll(first_row, -1) + np.arange(rows - units, rows, dtype=np.int32),
            ]
        )
        column = np.r_[self.column, np.arange(len(self.columns))[self.levels]]
        value = np.hstack([self.value.T, carried.T])
        used = chosen.T[:, column] & (value != 0)
        shape = (rows * self.steps, int(chosen.sum()))
        matrix = sparse.csc_array((value[used], (row[used], position[:, column][used])), shape)
        matrix.eliminate_zeros()
        return matrix

    def activity(self, x: Floats) -> Floats:
        """The left-hand side of every row."""
        total = sum_by(self.row, self.value * x[self.column], len(self.rhs))
        before = np.roll(x[self.levels], 1, axis=1)
        before[~self.cyclic, 0] = 0.0
        total[self.balances] += self.retention * before
        return total


def formulate(grid: Grid) -> Programme:
    """The rows of a step, in order:

    node:    output + sum(gain * link flow) + corridors in - out + discharge - charge = demand
    loop:    sum(direction * impedance * corridor flow) = 0
    storage: retention level[t-1] + gain charge - drain discharge - spill - level = -inflow
    """
    plants, links, corridors, storage = grid.plants, grid.links, grid.corridors, grid.storage
    spills = _spilling(grid)
    blocks = _blocks(grid)
    starts = np.cumsum([0, *map(len, blocks)])
    output, link, corridor, charge, discharge, spill, level = map(np.arange, starts, starts[1:])
    loops = corridors.loops.tocoo()
    balance = grid.nodes + loops.shape[0] + np.arange(len(storage))
    entries: list[tuple[Ints, Ints, Floats | float]] = [
        (plants.node, output, 1.0),
        (links.port_node, link[links.port_link], links.port_gain),
        (corridors.start, corridor, -1.0),
        (corridors.end, corridor, 1.0),
        (storage.node, charge, -1.0),
        (storage.node, discharge, 1.0),
        (grid.nodes + loops.row, corridor[loops.col], loops.data[:, None]),
        (balance, charge, storage.gain),
        (balance, discharge, -storage.drain),
        (balance[spills], spill, -1.0),
        (balance, level, -1.0),
    ]
    return Programme(
        columns=Block.stack(blocks),
        rhs=np.vstack([grid.demand, np.zeros((loops.shape[0], grid.steps)), -storage.inflow]),
        row=np.concatenate([row for row, _, _ in entries]),
        column=np.concatenate([column for _, column, _ in entries]),
        value=np.vstack([np.broadcast_to(v, (len(row), grid.steps)) for row, _, v in entries]),
        retention=storage.retention,
        cyclic=storage.cyclic,
    )


def interpret(grid: Grid, x: Floats, duals: Floats) -> Operation:
    """Names the parts of a solution to `formulate(grid)`."""
    ends = np.cumsum([len(block) for block in _blocks(grid)])
    output, link, corridor, charge, discharge, spilt, level = np.split(x, ends[:-1])
    spill = np.zeros_like(level)
    spill[_spilling(grid)] = spilt
    price, stored_value = duals[: grid.nodes], duals[len(duals) - len(level) :]
    return Operation(output, link, corridor, charge, discharge, level, spill, price, stored_value)


def _spilling(grid: Grid) -> Bools:
    return grid.storage.spill.hi.max(axis=1) > 0


def _blocks(grid: Grid) -> list[Block]:
    storage, level = grid.storage, grid.storage.level
    lo = np.where(storage.empty, np.maximum(level.lo, 0.0), level.lo)
    hi = np.where(storage.empty, np.minimum(level.hi, 0.0), level.hi)
    return [
        grid.plants.output,
        grid.links.flow,
        grid.corridors.flow,
        storage.charge,
        storage.discharge,
        storage.spill[_spilling(grid)],
        Block(lo, hi, level.cost),
    ]
