"""Which networks our own equations state. It is a whitelist: any input of PyPSA's that no equation
reads, and that is not known to be without effect, must be at its default."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd
import pypsa

from solver.lp.arrays import Bools
from solver.model.assets import NotCoveredError

_WITHOUT_EFFECT = (
    # Labels, and inputs to the power flow.
    "name active type carrier unit location x y length terrain_factor weight control q_set g b "
    "model v_mag_pu_set v_mag_pu_min v_mag_pu_max cyclic_delay "
    # Read only for a type of global constraint that is not covered.
    "bus "
    # Read only for committable or maintainable assets.
    "start_up_cost shut_down_cost stand_by_cost min_up_time min_down_time up_time_before "
    "down_time_before maintenance_duration maintenance_pu maintenance_events "
    # Read only with investment periods.
    "build_year e_initial_per_period e_cyclic_per_period "
    "state_of_charge_initial_per_period cyclic_state_of_charge_per_period"
)
_COMPONENTS_WITHOUT_EFFECT = (
    *("Carrier", "LineType", "TransformerType", "SubNetwork", "Shape", "ShuntImpedance"),
)
_FEATURES = {"committable": "unit commitment", "_quadratic": "quadratic costs"}


def check_coverage(network: pypsa.Network, reads: Sequence[Mapping[str, str]]) -> None:
    """Raises NotCoveredError unless every input that can affect the optimum is read.

    `reads` has for each equation, by component, the attributes that it reads, set apart by spaces.
    """
    per_bus = network.components["Bus"].static.columns.str.startswith("nom_").any()
    for applies, reason in (
        (isinstance(network.snapshots, pd.MultiIndex), "the network has investment periods"),
        (network.has_scenarios, "the network has stochastic scenarios"),
        (network.components["Generator"].active_assets.empty, "the network has no generator"),
        (
            not (network.snapshot_weightings > 0).all(axis=None),
            "a snapshot weighting is not positive",
        ),
        (per_bus, "the buses have limits on capacity"),
    ):
        if applies:
            raise NotCoveredError(reason)
    for assets in network.components:
        if assets.static.empty or assets.name in _COMPONENTS_WITHOUT_EFFECT:
            continue
        read = [each[assets.name] for each in reads if assets.name in each]
        if not read:
            raise NotCoveredError(f"the network has {assets.name} '{assets.static.index[0]}'")
        _check_attributes(assets, set(" ".join([*read, _WITHOUT_EFFECT]).split()))


def _check_attributes(assets: pypsa.Components, known: set[str]) -> None:
    for attribute, curves in assets.piecewise.items():
        if not curves.empty:
            raise NotCoveredError(f"a {assets.name} has a piecewise {attribute}")
    defaults, static = assets.defaults, assets.static
    inputs = defaults["default"][defaults["status"].str.startswith("Input")].to_dict()
    active = static["active"].to_numpy(bool) if "active" in static else True
    for attribute in static.columns:
        # A link's further ports repeat the attributes of its first, with a number.
        stem = re.sub(r"\d+$", "", str(attribute)) if assets.name == "Link" else attribute
        if stem in known or stem not in inputs:
            continue
        used = _differs(static[attribute], inputs[stem])
        varying = assets.dynamic.get(attribute)
        if varying is not None and not varying.empty:
            used |= static.index.isin(varying.columns[_differs(varying, inputs[stem]).any(axis=0)])
        if (used := used & active).any():
            feature = next((f" ({name})" for key, name in _FEATURES.items() if key in stem), "")
            name = static.index[used.argmax()]
            raise NotCoveredError(f"{assets.name} '{name}' sets {attribute}{feature}")


def _differs(table: pd.Series | pd.DataFrame, default: object) -> Bools:
    values = table.to_numpy()
    return pd.notna(values) if pd.isna(default) else values != default
