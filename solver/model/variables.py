"""PyPSA's variables, with their limits and costs.

    min_pu * nominal <= variable <= max_pu * nominal     "fix-...-lower", "ext-...-upper" and so on
    variable = its set point, where there is one         "p_set", "e_set" and so on
    nominal_min <= nominal <= nominal_max                "ext-p_nom-lower" and so on

The nominal capacity is a size of the programme if the asset is extendable, and else a number.
Powers are in MW and levels in MWh. Costs are per unit and hour, times the objective weighting.
"""

import numpy as np

from solver.lp.arrays import Floats, product
from solver.lp.programme import NONE
from solver.model.assets import Assets, Draft, NotCoveredError
from solver.model.labels import PASSIVE
from solver.network.horizon import NOMINAL

_CAPITAL = "capital_cost overnight_cost discount_rate fom_cost lifetime"
_POWER = f"p_nom p_nom_extendable p_nom_min p_nom_max p_min_pu p_max_pu marginal_cost {_CAPITAL}"
READS = {
    **dict.fromkeys(("Generator", "Link"), f"{_POWER} p_set"),
    **dict.fromkeys(PASSIVE, f"s_nom s_nom_extendable s_nom_min s_nom_max s_max_pu {_CAPITAL}"),
    "Store": "e_nom e_nom_extendable e_nom_min e_nom_max e_min_pu e_max_pu e_set marginal_cost "
    f"marginal_cost_storage {_CAPITAL}",
    "StorageUnit": f"{_POWER} max_hours p_dispatch_set p_store_set state_of_charge_set spill_cost "
    "marginal_cost_storage",
}
_ZERO = np.zeros((1, 1))


def add(draft: Draft) -> None:
    """Adds all of them, and notes their positions in the draft."""
    for component in READS:
        _add_capacities(draft, draft.assets(component))
    generators, links = draft.assets("Generator"), draft.assets("Link")
    stores, units = draft.assets("Store"), draft.assets("StorageUnit")
    for assets in (generators, links):
        _add(draft, assets, "p", assets["p_min_pu"], assets["p_max_pu"], "marginal_cost")
    for branches in map(draft.assets, PASSIVE):
        _add(draft, branches, "s", -branches["s_max_pu"], branches["s_max_pu"])
    _add(draft, stores, "e", stores["e_min_pu"], stores["e_max_pu"], "marginal_cost_storage")
    _add(draft, stores, "p", _ZERO - np.inf, _ZERO + np.inf, "marginal_cost", per_unit=False)
    _add(draft, units, "p_dispatch", _ZERO, units["p_max_pu"], "marginal_cost")
    _add(draft, units, "p_store", _ZERO, -units["p_min_pu"])
    _add(draft, units, "state_of_charge", _ZERO, units["max_hours"], "marginal_cost_storage")
    inflow = np.maximum(units["inflow"], 0.0)
    _add(draft, units, "spill", _ZERO, inflow, "spill_cost", per_unit=False)


def in_units(draft: Draft, assets: Assets, per_unit: Floats) -> Floats:
    """Assets by steps or by 1: times the nominal capacity, in MW or for a Store in MWh. It stays
    per unit where that capacity is a size."""
    nominal = NOMINAL[assets.component]
    is_size = draft.position[assets.component, nominal][:, None] != NONE
    return product(per_unit, np.where(is_size, 1.0, assets[nominal]))


def _add_capacities(draft: Draft, assets: Assets) -> None:
    nominal = NOMINAL[assets.component]
    extendable = np.flatnonzero(assets[f"{nominal}_extendable"])
    sizes = draft.position[assets.component, nominal] = np.full(len(assets), NONE)
    if extendable.size:
        lo, hi = (assets[f"{nominal}_{end}"][extendable] for end in ("min", "max"))
        cost = draft.network.components[assets.component].periodized_cost.to_numpy()
        cost = cost[assets.rows[extendable], None]
        if not ((lo >= 0) & (lo <= hi) & np.isfinite(lo + cost)).all():
            raise NotCoveredError(
                f"a {assets.component} has unusual limits or costs of its {nominal}"
            )
        sizes[extendable] = draft.add_sizes(assets.labels(nominal)[extendable], lo, hi, cost)


def _add(
    draft: Draft,
    assets: Assets,
    name: str,
    lo: Floats,
    hi: Floats,
    price: str = "",
    per_unit: bool = True,
) -> None:
    component, size = assets.component, np.full(len(assets), NONE)
    if not len(assets):
        draft.position[component, name] = size
        return
    if per_unit:
        lo, hi = in_units(draft, assets, lo), in_units(draft, assets, hi)
        size = draft.position[component, NOMINAL[component]]
    cost = assets[price] * draft.hours("objective") if price else _ZERO
    is_blank = np.isnan(lo).any(axis=1) | np.isnan(hi).any(axis=1)
    is_unusual = is_blank | ~np.isfinite(cost).all(axis=1)
    if (size != NONE).any():
        is_unusual = is_unusual | (size != NONE) & ~((lo <= hi) & np.isfinite(hi - lo)).all(axis=1)
    if f"{name}_set" in assets and (is_set := ~np.isnan(assets[f"{name}_set"]).all(axis=1)).any():
        is_unusual = is_unusual | is_set & (size != NONE)
        lo, hi = np.fmax(lo, assets[f"{name}_set"]), np.fmin(hi, assets[f"{name}_set"])
    if is_unusual.any():
        asset = f"{component} '{assets.names[is_unusual.argmax()]}'"
        raise NotCoveredError(f"{asset} has a blank or unusual limit or cost of its {name}")
    label = assets.labels(name, carrier=assets.text("carrier") if "carrier" in assets else "")
    draft.position[component, name] = draft.add_columns(label, lo, hi, cost, size)
