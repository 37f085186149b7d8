"""Gives a StorageUnit that works one way only a store of its own, which can then be attributed.

A reservoir cannot charge from the grid, and a car's battery may not feed it. Each still shifts
energy in time. Written as a Store between its inflow and its Link, it is the same plant to PyPSA,
and taking the Store out leaves one that must follow its inflow, or its driving.
"""

from typing import Any

import numpy as np
import pandas as pd
import pypsa

from cyclewise_text.wording import listed
from solver.io.provenance import add_warning
from solver.network.factors import emits
from solver.network.horizon import Asset, is_solved
from solver.network.layout import Layout
from solver.network.storage import store_carrier
from solver.scenario.copying import copy_of

# A Store's name for each attribute that it takes over unchanged.
_OF_STORE = {
    "standing_loss": "standing_loss",
    "marginal_cost_storage": "marginal_cost_storage",
    "state_of_charge_set": "e_set",
    "state_of_charge_initial": "e_initial",
    "state_of_charge_initial_per_period": "e_initial_per_period",
    "cyclic_state_of_charge": "e_cyclic",
    "cyclic_state_of_charge_per_period": "e_cyclic_per_period",
}
_SHARED = ("carrier", "build_year", "lifetime")
_OF_PLANT = "bus p_nom p_min_pu p_max_pu max_hours marginal_cost inflow efficiency_.*"
_WITHOUT_BEARING = (
    "name type control q_set p_nom_.* capital_cost overnight_cost fom_cost discount.*"
)
_COVERED = "|".join([*_OF_STORE, *_SHARED, *_OF_PLANT.split(), *_WITHOUT_BEARING.split()])


def with_reservoirs_as_stores(layouts: list[Layout]) -> pypsa.Network | None:
    """A changed copy, if the network has such units and no storage that could be booked."""
    network = layouts[0].horizon.network
    if network.has_scenarios or any(layout.storage.booked for layout in layouts):
        return None
    units = [
        unit.name
        for layout in layouts
        for unit in layout.storage.reservoirs + layout.storage.sinks
        if _is_wanted(layout, unit) and _is_covered(unit)
    ]
    if not units:
        return None
    copy = copy_of(network)
    for name in dict.fromkeys(units):
        _rebuild(copy, name)
    add_warning(
        copy,
        f"StorageUnit {listed(units)} cannot both charge from the grid and feed it. Its effect is "
        "against the same plant without a store, which must follow its inflow.",
    )
    return copy


def _is_wanted(layout: Layout, unit: Asset) -> bool:
    """As for a Store of another sector: if the study lists it, or for want of other storage."""
    carrier, study = store_carrier(unit, layout.sectors), layout.settings.technologies
    return any(carrier in each.carriers for each in study) if study else not layout.storage.shared


def _is_covered(unit: Asset) -> bool:
    """Whether it has inflow to shift, and nothing that a Store and its Links would not mean too."""
    horizon = unit.table.horizon
    defaults = horizon.network.components["StorageUnit"].defaults
    others = defaults[defaults["status"].str.startswith("Input")]["default"]
    others = others[~others.index.str.fullmatch(_COVERED)]
    limited = [each["carrier_attribute"] for each in horizon.assets("GlobalConstraint")]
    return bool(
        unit.series("inflow").any()
        and not (unit.is_extendable or emits(unit) or unit["carrier"] in limited)
        and not any(map(unit.has_series, others.index))
        and all(pd.isna(unit[name]) or unit[name] == usual for name, usual in others.items())
    )


def _rebuild(network: pypsa.Network, name: str) -> None:
    units = network.components["StorageUnit"]
    varying = {key: table[name] for key, table in units.dynamic.items() if name in table}
    unit: dict[str, Any] = {**units.static.loc[name], **varying}
    inner, grid, size, solved = f"({name})", unit["bus"], unit["p_nom"], is_solved(network)
    inflow, net = (pd.Series(unit.get(key, 0.0), network.snapshots) for key in ("inflow", "p"))
    into, out_of = unit["efficiency_store"], unit["efficiency_dispatch"]
    # Old files hold only the net flow.
    given = varying.get("p_dispatch", net.clip(lower=0.0))
    taken = varying.get("p_store", given - net)
    caught = inflow - np.nan_to_num(varying.get("spill", 0.0))

    def add(component: str, results: dict[str, Any], part: str = "", **inputs: Any) -> None:
        label = f"{name} {part}".strip()
        inputs |= {f"{key}_opt": inputs[key] * solved for key in inputs if key.endswith("_nom")}
        network.add(component, label, **{key: unit[key] for key in _SHARED}, **inputs)
        for attribute, values in results.items() if solved else ():
            network.components[component].dynamic[attribute][label] = values

    network.add("Bus", inner, carrier="stored energy")
    if not network.buses_t.marginal_price.empty:
        network.buses_t.marginal_price[inner] = np.nan  # The file has no value of water.
    drawn = (given / out_of).fillna(0.0)
    results = {"p": drawn - taken * into - caught, "e": varying.get("state_of_charge", 0.0)}
    rules = {theirs: unit[ours] for ours, theirs in _OF_STORE.items()}
    add("Store", results, bus=inner, e_nom=size * unit["max_hours"], **rules)
    if (most := inflow.max()) > 0:
        rain = {"p_nom": most, "p_max_pu": inflow.clip(lower=0.0) / most}
        add("Generator", {"p": caught.clip(lower=0.0)}, "inflow", bus=inner, **rain)
    if inflow.min() < 0:
        network.add("Load", f"{name} outflow", bus=inner, p_set=-inflow.clip(upper=0.0))
    if np.max(unit["p_max_pu"]) > 0:
        lowest = np.min(out_of)
        turbine = {"p_nom": size / lowest, "p_max_pu": unit["p_max_pu"] * lowest / out_of}
        turbine |= {"efficiency": out_of, "marginal_cost": unit["marginal_cost"] * out_of}
        add("Link", {"p0": drawn, "p1": -given}, "out", bus0=inner, bus1=grid, **turbine)
    if np.max(into) > 0 > np.min(unit["p_min_pu"]):
        charger = {"p_nom": size, "p_max_pu": -unit["p_min_pu"], "efficiency": into}
        add("Link", {"p0": taken, "p1": -taken * into}, "in", bus0=grid, bus1=inner, **charger)
    elif np.min(unit["p_min_pu"]) < 0:
        waste = {"p_nom": size, "p_min_pu": unit["p_min_pu"], "p_max_pu": 0.0}
        add("Generator", {"p": -taken}, "dump", bus=grid, **waste)
    network.remove("StorageUnit", name)
