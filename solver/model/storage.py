"""The balance of stored energy, PyPSA's "energy_balance", in MWh. With h the stores' weighting,

    level[t] = (1 - standing_loss) ** h * level[t-1] + h * gain[t],

    gain = -p  for a Store, and for a StorageUnit
    gain = efficiency_store * p_store - p_dispatch / efficiency_dispatch + inflow - spill.

The last level precedes the first if the asset is cyclic. Otherwise the initial level does, and
suffers no standing loss.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.lp.arrays import Floats
from solver.model.assets import Draft, NotCoveredError
from solver.model.labels import ENERGY_BALANCE
from solver.network.horizon import CYCLIC, LEVEL, ratio

READS = {
    "Store": "standing_loss e_initial e_cyclic",
    "StorageUnit": "standing_loss state_of_charge_initial cyclic_state_of_charge inflow "
    "efficiency_store efficiency_dispatch",
}


class Balance(NamedTuple):
    """level[t] = kept * level[t-1] + sum(mwh_per_mw * variable) + inflow_mwh"""

    kept: Floats
    mwh_per_mw: dict[str, Floats]
    inflow_mwh: Floats


def coefficients(component: str, read: Callable[[str], Floats], hours: Floats) -> Balance:
    """`read` gives an attribute, of one asset by step or of many as assets by steps or by 1. It
    broadcasts with the stores' weighting, `hours`, and so do the results."""
    kept = (1 - loss) ** hours if (loss := read("standing_loss")).any() else 1 + 0 * loss * hours
    if component == "Store":
        return Balance(kept, {"p": -hours}, 0 * hours)
    drawn = ratio(-hours, read("efficiency_dispatch"))
    per_mw = {"p_store": hours * read("efficiency_store"), "p_dispatch": drawn, "spill": -hours}
    return Balance(kept, per_mw, hours * read("inflow"))


def add(draft: Draft) -> None:
    """One row for each Store and StorageUnit."""
    if (draft.assets("StorageUnit")["efficiency_dispatch"] <= 0).any():
        raise NotCoveredError("a StorageUnit has an efficiency_dispatch that is not positive")
    for assets in filter(len, map(draft.assets, LEVEL)):
        component, shape = assets.component, (len(assets), draft.steps)
        balance = coefficients(component, assets.__getitem__, draft.hours("stores"))
        rhs, kept = np.full(shape, -balance.inflow_mwh), np.full(shape, balance.kept)
        is_cyclic = assets[CYCLIC[component]][:, 0]
        rhs[:, 0] -= np.where(is_cyclic, 0.0, assets[f"{LEVEL[component]}_initial"][:, 0])
        kept[:, 0] *= is_cyclic
        level = draft.position[component, LEVEL[component]]
        rows = draft.add_rows(assets.labels(ENERGY_BALANCE), rhs, own=level)
        draft.add_terms(rows, level, kept, lag=1)
        for variable, mwh in balance.mwh_per_mw.items():
            draft.add_terms(rows, draft.position[component, variable], mwh)
