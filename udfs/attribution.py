"""Attribute one run: run the kernels over blocks of steps, and name what they found."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from udfs import headroom, merit, supply
from udfs.arrays import SOURCES, Floats, Ints, Ledger, MeritOrder, Plants
from udfs.ledger import new_ledger
from udfs.unpack import Run

DIRECTIONS = ("charging", "displacement")
# Steps x generators in a block: enough to hide Python's overhead, few enough to stay in cache.
BLOCK_CELLS = 2**17

Columns = dict[str, pa.Array | Floats | Ints]


def attribute(run: Run, by_emissions: bool, carbon_price: float) -> dict[str, Columns]:
    """The non-zero bookings and exchanges of a run, and each step's system totals."""
    regions, carriers = len(run.regions), len(run.carriers)
    supplied = np.zeros((regions, regions, 2))
    exchanged = np.zeros((len(DIRECTIONS), len(run.technologies), regions, regions, 2))
    bookings, totals = [], []

    blocks = -(-len(run.hours) * max(len(run.generators), regions) // BLOCK_CELLS)
    for steps in np.array_split(np.arange(len(run.hours)), min(blocks, len(run.hours))):
        plants, grid = run.plants(steps), run.grid(steps)
        order = merit.rank(plants, by_emissions, carbon_price)

        traded = supply.trade(plants, order, grid)
        supplied += supply.supply_matrix(plants, traded)
        charging = new_ledger(grid.charged, carriers, exchanged[0])
        supply.book_charging(charging, plants, order, grid, traded, grid.charged.copy())

        found = headroom.margins(plants, order, grid)
        displacement = new_ledger(grid.discharged, carriers, exchanged[1])
        headroom.book_displacement(displacement, plants, order, grid, found, grid.discharged.copy())

        bookings += [_filled(charging, 0, steps), _filled(displacement, 1, steps)]
        totals.append(_system_totals(plants, order))

    return {
        "bookings": _name_bookings(run, bookings),
        "exchanges": _name_exchanges(run, supplied, exchanged),
        "steps": _name_totals(run, np.hstack(totals)),
    }


def _filled(ledger: Ledger, direction: int, steps: Ints) -> tuple[Ints, Floats]:
    rows = ledger.rows[0]
    keys = np.vstack([ledger.keys[:rows].T, np.full(rows, direction)], dtype=np.int32)
    keys[0] += steps[0]
    return keys, ledger.amounts[:rows].T.copy()


def _system_totals(plants: Plants, order: MeritOrder) -> Floats:
    marginal = np.arange(len(plants.output)), merit.worst_running(plants, order)
    return np.stack(
        [
            plants.output.sum(axis=1),
            np.einsum("tg,tg->t", plants.output, plants.cost),
            np.einsum("tg,tg->t", plants.output, plants.factor),
            plants.cost[marginal],
            plants.factor[marginal],
        ]
    )


def _name_bookings(run: Run, blocks: list[tuple[Ints, Floats]]) -> Columns:
    step, region, technology, carrier, source, direction = np.hstack([keys for keys, _ in blocks])
    energy, cost, emissions = np.hstack([amounts for _, amounts in blocks])
    return {
        "step": step + 1,
        "region": _named(run.regions, region),
        "technology": _named(run.technologies, technology),
        "direction": _named(DIRECTIONS, direction),
        "carrier": _named(run.carriers, carrier),
        "source": _named(SOURCES, source),
        "energy_mwh": energy,
        "cost": cost * run.cost_weight[step],
        "emissions_t": emissions,
    }


def _name_exchanges(run: Run, supplied: Floats, exchanged: Floats) -> Columns:
    matrices = np.concatenate([supplied[None], *exchanged])
    kind, origin, destination = np.nonzero(matrices[..., 0])
    directions = ["supply"] + [name for name in DIRECTIONS for _ in run.technologies]
    return {
        "direction": _named(directions, kind),
        "technology": _named([None, *run.technologies * len(DIRECTIONS)], kind),
        "from_region": _named(run.regions, origin),
        "to_region": _named(run.regions, destination),
        "energy_mwh": matrices[kind, origin, destination, 0],
        "emissions_t": matrices[kind, origin, destination, 1],
    }


def _name_totals(run: Run, totals: Floats) -> Columns:
    generation, cost, emissions, marginal_cost, marginal_factor = totals
    return {
        "step": np.arange(1, len(run.hours) + 1, dtype=np.int32),
        "generation_mwh": generation,
        "cost": cost * run.cost_weight,
        "emissions_t": emissions,
        "marginal_cost_per_mwh": marginal_cost * run.cost_weight,
        "mef_t_per_mwh": marginal_factor,
    }


def _named(names: Sequence[str | None], numbers: Ints) -> pa.Array:
    return pa.array(names, pa.string()).take(numbers)
