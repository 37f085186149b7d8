"""Rank generators from best to worst, and group them into resources.

This is the order u = 1 ... U of Zhang and He (arXiv 2606.00502), under "Guidelines for
interregional energy interactions". It follows their objectives, equations 3 and 4.
"""

import numpy as np

from udfs.kernels.arrays import Floats, Ints, MeritOrder, Plants
from udfs.kernels.compiling import kernel

# Costs and factors that agree to this many decimals are the same.
DECIMALS = 9


def rank(plants: Plants, by_emissions: bool, carbon_price: float) -> MeritOrder:
    """Order by the objective, ties by the other measure, then by carrier name.

    by cost:       (cost + carbon_price * factor, factor, carrier)
    by emissions:  (factor, cost, carrier)

    Must-run plant comes before all other, so it is marginal only when nothing else runs.
    """
    cost, factor = plants.cost, plants.factor
    if (cost == cost[0]).all() and (factor == factor[0]).all():
        cost, factor = cost[:1], factor[:1]
    measures = [factor, cost] if by_emissions else [cost + carbon_price * factor, factor]
    keys = [np.round(measure, DECIMALS) for measure in measures]
    keys.append(np.broadcast_to(plants.carrier, cost.shape))
    if plants.must_run.any():
        keys.insert(0, np.broadcast_to(~plants.must_run, cost.shape))

    generator = np.lexsort(keys[::-1])
    first = _first_places(keys, generator)
    repeats = len(plants.cost) // len(cost)
    return MeritOrder(generator.repeat(repeats, axis=0), first.repeat(repeats, axis=0))


def _first_places(keys: list[Floats], generator: Ints) -> Ints:
    starts_resource = np.zeros(generator.shape, dtype=bool)
    for key in keys:
        ranked = np.take_along_axis(key, generator, axis=1)
        starts_resource[:, 1:] |= ranked[:, 1:] != ranked[:, :-1]
    return np.maximum.accumulate(starts_resource * np.arange(generator.shape[1]), axis=1)


@kernel
def worst_running(plants: Plants, order: MeritOrder) -> Ints:
    """Each step's worst generator with any output; the best one if none runs."""
    steps, places = plants.output.shape
    worst = np.empty(steps, np.int64)
    for t in range(steps):
        place = places - 1
        while place > 0 and plants.output[t, order.generator[t, place]] <= 0:
            place -= 1
        worst[t] = order.generator[t, place]
    return worst
