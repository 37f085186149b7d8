"""Exchange supply between regions, and book charging to it.

Equation numbers are those of Zhang and He (arXiv 2606.00502), under "Guidelines for interregional
energy interactions" and "Factors definition and calculation method". Each holds in one step, for
regions r and k and resource u.
"""

from typing import NamedTuple

import numpy as np

from udfs.kernels.arrays import ROUNDING_SHARE, Floats, Ints, Ledger, MeritOrder, Plants, Regions
from udfs.kernels.compiling import bare_kernel, kernel
from udfs.kernels.ledger import book_fallback, book_import, book_local, is_idle, still_needs


class Trade(NamedTuple):
    exported: Floats  # steps x generators
    import_share: Floats  # steps x regions: each region's share of all exports


def trade(plants: Plants, order: MeritOrder, regions: Regions) -> Trade:
    """Regions in surplus export their worst generation to a pool, shared out by deficit.

    net[r] = sum_u output[r, u] + discharged[r] - demand[r] - charged[r]
    surplus[r] = max(net[r], 0), deficit[r] = max(-net[r], 0)                  (13, 14)
    import_share[k] = deficit[k] / sum_r deficit[r]                            (16)
    """
    net = (regions.discharged - regions.charged).sum(axis=2) - regions.demand
    _add_by_region(plants.output, plants.region, net)
    net[np.abs(net) < regions.noise[:, None]] = 0.0

    deficit = np.maximum(-net, 0.0)
    total = deficit.sum(axis=1, keepdims=True)
    surplus = np.maximum(net, 0.0) * (total > 0)
    exported = np.zeros_like(plants.output)
    _export_worst_first(plants, order, surplus, exported)
    return Trade(exported, np.divide(deficit, total, out=deficit, where=total > 0))


def supply_matrix(plants: Plants, traded: Trade) -> Floats:
    """From x to x (energy, emissions), summed over steps. The diagonal is what regions kept.

    kept[r, u] = output[r, u] - exported[r, u]                                 (15)
    received[r -> k, u] = exported[r, u] * import_share[k]                     (16)
    """
    steps, regions = traded.import_share.shape
    sent, kept = np.zeros((steps, regions, 2)), np.zeros((regions, 2))
    _add_sent_and_kept(plants, traded.exported, sent, kept)
    matrix = np.einsum("tfm,tr->frm", sent, traded.import_share, optimize=True)
    matrix[np.arange(regions), np.arange(regions)] += kept
    return matrix


@bare_kernel
def _add_sent_and_kept(plants: Plants, exported: Floats, sent: Floats, kept: Floats) -> None:
    for t in range(exported.shape[0]):
        for g in range(exported.shape[1]):
            if plants.output[t, g] > 0:
                r, rest = plants.region[g], plants.output[t, g] - exported[t, g]
                sent[t, r, 0] += exported[t, g]
                sent[t, r, 1] += exported[t, g] * plants.factor[t, g]
                kept[r, 0] += rest
                kept[r, 1] += rest * plants.factor[t, g]


@bare_kernel
def _add_by_region(values: Floats, region: Ints, totals: Floats) -> None:
    for t in range(values.shape[0]):
        for g in range(values.shape[1]):
            totals[t, region[g]] += values[t, g]


@bare_kernel
def _export_worst_first(
    plants: Plants, order: MeritOrder, surplus: Floats, exported: Floats
) -> None:
    """exported[r, u] = min(output[r, u], surplus[r] - what worse resources exported)   (15)"""
    for t in range(exported.shape[0]):
        for place in range(exported.shape[1] - 1, -1, -1):
            g = order.generator[t, place]
            exported[t, g] = min(plants.output[t, g], surplus[t, plants.region[g]])
            surplus[t, plants.region[g]] -= exported[t, g]


@kernel
def book_charging(
    ledger: Ledger,
    plants: Plants,
    order: MeritOrder,
    regions: Regions,
    traded: Trade,
    needs: Floats,
) -> None:
    """Charging takes effective supply from the worst resource up, imports before local.

    supply[k, u] = kept[k, u] + sum_r received[r -> k, u]                      (17)
    taken[k, u] = min(supply[k, u], charged[k] - what worse resources gave)
    emissions = sum_u taken[k, u] * factor[u], and cost likewise               (41, 43)
    """
    senders = np.empty(len(plants.region), np.int64)
    for t in range(len(needs)):
        if is_idle(needs[t]):
            continue
        need, sent, share = needs[t], traded.exported[t], traded.import_share[t]
        rounding_mwh = regions.noise[t] * ROUNDING_SHARE
        end = len(senders)
        while end > 0:
            start = order.first[t, end - 1]
            pool, count = 0.0, 0
            for place in range(start, end):
                g = order.generator[t, place]
                if sent[g] > 0:
                    pool += sent[g]
                    senders[count] = g
                    count += 1
            for r in range(len(share) if count else 0):
                if share[r] > 0 and still_needs(need, r):
                    energy = pool * share[r]
                    book_import(
                        ledger,
                        plants,
                        need,
                        t,
                        r,
                        energy,
                        senders[:count],
                        sent,
                        pool,
                        rounding_mwh,
                    )
            for place in range(start, end):
                g = order.generator[t, place]
                kept = plants.output[t, g] - sent[g]
                if kept > 0 and still_needs(need, plants.region[g]):
                    book_local(ledger, plants, need, t, g, kept, rounding_mwh)
            end = start
        book_fallback(ledger, plants, regions, need, t)
