"""Exchange headroom between regions, and book discharging to it.

Headroom is the "remaining generation" of Zhang and He (arXiv 2606.00502), and equation numbers are
theirs. Each holds in one step, for regions r and k and resource u, ranked from best to worst.
"""

from typing import NamedTuple

import numpy as np

from udfs.kernels.arrays import ROUNDING_SHARE, Floats, Ints, Ledger, MeritOrder, Plants, Regions
from udfs.kernels.compiling import bare_kernel, kernel
from udfs.kernels.ledger import book_fallback, book_import, book_local, is_idle, still_needs


class Margins(NamedTuple):
    """Steps x regions."""

    place: Ints  # first place of the worst resource that the region runs
    short: Floats  # discharge that the region's own headroom cannot cover


def margins(plants: Plants, order: MeritOrder, regions: Regions) -> Margins:
    """Headroom in a resource better than a region's marginal one is stranded, and not counted.

    headroom[r, u] = available[r, u] - output[r, u]                            (18)
    marginal[r] = the worst u with output[r, u] > 0
    headroom[r, u] = 0 for u < marginal[r]                                     (19)
    short[r] = max(discharged[r] - sum_u headroom[r, u], 0)                    (21)
    """
    margin = Margins(np.zeros(regions.demand.shape, np.int64), regions.discharged.sum(axis=2))
    _find_margins(plants, order, margin)
    return margin


@bare_kernel
def _find_margins(plants: Plants, order: MeritOrder, margin: Margins) -> None:
    for t in range(plants.output.shape[0]):
        for place in range(plants.output.shape[1] - 1, -1, -1):
            g, first = order.generator[t, place], order.first[t, place]
            r = plants.region[g]
            if first >= margin.place[t, r]:
                margin.short[t, r] = max(margin.short[t, r] - plants.headroom[t, g], 0.0)
                if plants.output[t, g] > 0:
                    margin.place[t, r] = first


@kernel
def book_displacement(
    ledger: Ledger,
    plants: Plants,
    order: MeritOrder,
    regions: Regions,
    margin: Margins,
    needs: Floats,
) -> None:
    """Discharging displaces headroom from the best resource down, local before imported.

    A region uses its own headroom best first, so what it has left to offer is its worst (20, 22).
    Then, for each u in turn:

    wanted = the sum of short[k] over the k with marginal[k] <= u              (24, 25)
    pool = sum_r offered[r, u]                                                 (26)
    sent[r -> k] = min(pool, wanted) * offered[r, u] / pool * short[k] / wanted    (27 to 30)
    short[k] -= sum_r sent[r -> k]                                             (31)

    emissions avoided = sum_u displaced[k, u] * factor[u], and cost likewise   (46, 48)
    """
    places = len(plants.region)
    senders, offered = np.empty(places, np.int64), np.empty(places)
    for t in range(len(needs)):
        if is_idle(needs[t]):
            continue
        need, short, marginal = needs[t], margin.short[t], margin.place[t]
        rounding_mwh = regions.noise[t] * ROUNDING_SHARE
        any_short = True
        place = 0
        while place < places:
            start, pool, count = place, 0.0, 0
            while place < places and order.first[t, place] == start:
                g = order.generator[t, place]
                r, left = plants.region[g], plants.headroom[t, g]
                place += 1
                if left == 0 or start < marginal[r]:
                    continue
                if still_needs(need, r):
                    left = book_local(ledger, plants, need, t, g, left, rounding_mwh)
                if left > 0:
                    pool += left
                    senders[count], offered[g] = g, left
                    count += 1
            if count == 0 or not any_short:
                continue
            wanted, any_short = 0.0, False
            for r in range(len(short)):
                any_short |= short[r] > 0
                wanted += short[r] if marginal[r] <= start else 0.0
            for r in range(len(short)):
                if short[r] > 0 and marginal[r] <= start:
                    energy = short[r] * min(pool / wanted, 1.0)
                    short[r] -= energy
                    book_import(
                        ledger,
                        plants,
                        need,
                        t,
                        r,
                        energy,
                        senders[:count],
                        offered,
                        pool,
                        rounding_mwh,
                    )
        book_fallback(ledger, plants, regions, need, t)
