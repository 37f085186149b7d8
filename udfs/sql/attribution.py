"""Attribute one run: run the kernels over blocks of steps, and name what they found."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from udfs.kernels import headroom, merit, supply
from udfs.kernels.arrays import SOURCES, Floats, Ints, Ledger, MeritOrder, Plants
from udfs.kernels.ledger import new_ledger
from udfs.sql.unpack import DispatchArrays

DIRECTIONS = ("charging", "displacement")
# Steps x generators in a block: enough to hide Python's overhead, few enough to stay in cache.
BLOCK_CELLS = 2**17

Columns = dict[str, pa.Array | Floats | Ints]


def attribute(
    arrays: DispatchArrays, by_emissions: bool, carbon_price: float
) -> dict[str, Columns]:
    """The non-zero bookings and exchanges of a run, and each step's system totals."""
    region_count, carriers = len(arrays.regions), len(arrays.carriers)
    supplied = np.zeros((region_count, region_count, 2))
    exchanged = np.zeros((len(DIRECTIONS), len(arrays.technologies), region_count, region_count, 2))
    bookings: list[tuple[Ints, Floats]] = []
    totals: list[Floats] = []

    blocks = -(-len(arrays.hours) * max(len(arrays.generators), region_count) // BLOCK_CELLS)
    for steps in np.array_split(np.arange(len(arrays.hours)), min(blocks, len(arrays.hours))):
        plants = arrays.plants(steps)
        regions = arrays.region_arrays(steps, plants)
        # The first block is the longest.
        if not (totals and arrays.has_constant_rates):
            order = merit.rank(plants, by_emissions, carbon_price)
        order = MeritOrder(*(places[: len(steps)] for places in order))

        traded = supply.trade(plants, order, regions)
        supplied += supply.supply_matrix(plants, traded)
        charging = new_ledger(regions.charged, carriers, exchanged[0])
        supply.book_charging(charging, plants, order, regions, traded, regions.charged.copy())

        margin = headroom.margins(plants, order, regions)
        displacement = new_ledger(regions.discharged, carriers, exchanged[1])
        headroom.book_displacement(
            displacement, plants, order, regions, margin, regions.discharged.copy()
        )

        bookings += [_filled(charging, 0, steps), _filled(displacement, 1, steps)]
        totals.append(_system_totals(plants, order))

    return {
        "bookings": _name_bookings(arrays, bookings),
        "exchanges": _name_exchanges(arrays, supplied, exchanged),
        "steps": _name_totals(arrays, np.hstack(totals)),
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


def _name_bookings(arrays: DispatchArrays, blocks: list[tuple[Ints, Floats]]) -> Columns:
    step, region, technology, carrier, source, direction = np.hstack([keys for keys, _ in blocks])
    energy, cost, emissions = np.hstack([amounts for _, amounts in blocks])
    return {
        "step": step + 1,
        "region": _named(arrays.regions, region),
        "technology": _named(arrays.technologies, technology),
        "direction": _named(DIRECTIONS, direction),
        "carrier": _named(arrays.carriers, carrier),
        "source": _named(SOURCES, source),
        "energy_mwh": energy,
        "cost": cost * arrays.cost_weight[step],
        "emissions_t": emissions,
    }


def _name_exchanges(arrays: DispatchArrays, supplied: Floats, exchanged: Floats) -> Columns:
    matrices = np.concatenate([supplied[None], *exchanged])
    kind, origin, destination = np.nonzero(matrices[..., 0])
    directions = ["supply"] + [name for name in DIRECTIONS for _ in arrays.technologies]
    return {
        "direction": _named(directions, kind),
        "technology": _named([None, *arrays.technologies * len(DIRECTIONS)], kind),
        "from_region": _named(arrays.regions, origin),
        "to_region": _named(arrays.regions, destination),
        "energy_mwh": matrices[kind, origin, destination, 0],
        "emissions_t": matrices[kind, origin, destination, 1],
    }


def _name_totals(arrays: DispatchArrays, totals: Floats) -> Columns:
    generation, cost, emissions, marginal_cost, marginal_factor = totals
    return {
        "step": np.arange(1, len(arrays.hours) + 1, dtype=np.int32),
        "generation_mwh": generation,
        "cost": cost * arrays.cost_weight,
        "emissions_t": emissions,
        "marginal_cost_per_mwh": marginal_cost * arrays.cost_weight,
        "mef_t_per_mwh": marginal_factor,
    }


def _named(names: Sequence[str | None], numbers: Ints) -> pa.Array:
    return pa.array(names, pa.string()).take(numbers)
