"""The balance of stored energy, PyPSA's "energy_balance", in MWh. With h the stores' weighting,

    level[t] = (1 - standing_loss) ** h * level[t-1] + h * gain[t],

    gain = -p  for a Store, and for a StorageUnit
    gain = efficiency_store * p_store - p_dispatch / efficiency_dispatch + inflow - spill.

The last level precedes the first if the asset is cyclic. Otherwise the initial level does, and
suffers no standing loss.
"""

import numpy as np

from solver.lp.arrays import Floats
from solver.model.assets import Draft, NotCoveredError
from solver.model.labels import ENERGY_BALANCE, LEVEL

READS = {
    "Store": "standing_loss e_initial e_cyclic",
    "StorageUnit": "standing_loss state_of_charge_initial cyclic_state_of_charge inflow "
    "efficiency_store efficiency_dispatch",
}
CYCLIC = {"Store": "e_cyclic", "StorageUnit": "cyclic_state_of_charge"}


def add(draft: Draft) -> None:
    """One row for each Store and StorageUnit."""
    units = draft.assets("StorageUnit")
    if (units["efficiency_dispatch"] <= 0).any():
        raise NotCoveredError("a StorageUnit has an efficiency_dispatch that is not positive")
    gains = {"p_store": units["efficiency_store"], "p_dispatch": -1 / units["efficiency_dispatch"]}
    _add(draft, "Store", {"p": -1.0}, 0.0)
    _add(draft, "StorageUnit", gains | {"spill": -1.0}, units["inflow"])


def _add(
    draft: Draft, component: str, gains: dict[str, Floats | float], inflow: Floats | float
) -> None:
    assets, hours = draft.assets(component), draft.hours("stores")
    if not len(assets):
        return
    shape, is_cyclic = (len(assets), draft.steps), assets[CYCLIC[component]][:, 0]
    rhs, kept = (
        np.full(shape, -hours * inflow),
        np.full(shape, (1 - assets["standing_loss"]) ** hours),
    )
    rhs[:, 0] -= np.where(is_cyclic, 0.0, assets[f"{LEVEL[component]}_initial"][:, 0])
    kept[:, 0] *= is_cyclic
    level = draft.position[component, LEVEL[component]]
    rows = draft.add_rows(assets.labels(ENERGY_BALANCE), rhs, own=level)
    draft.add_terms(rows, level, kept, lag=1)
    for variable, gain in gains.items():
        draft.add_terms(rows, draft.position[component, variable], hours * gain)
