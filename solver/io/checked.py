"""Runs PyPSA's import, catching what it would pass over in silence."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from cyclewise_text.wording import listed, suggestion
from solver.errors import NetworkError
from solver.io.sheet_importer import VITAL, SheetImporter
from solver.size_limits import COUNTED

_ROLES = ("objective", "stores", "generators")
# PyPSA sets whatever attribute a file names, so only those that matter here are passed on.
_KEPT = ("name", "pypsa_version", "objective", "_objective", "_multi_invest", "_linearized_uc")
_OUTPUTS = {"Generator": "p", "Link": "p0", "Process": "p", "StorageUnit": "p", "Store": "p"}
_DISPATCH = ("p_min_pu", "p_max_pu", "marginal_cost")
# Attributes that must be numbers. Sizes may also be infinite.
INPUTS = {
    "Load": ("p_set", "sign"),
    "Generator": ("p_nom", *_DISPATCH, "efficiency", "sign"),
    "Link": ("p_nom", *_DISPATCH, "efficiency"),
    "Process": ("p_nom", *_DISPATCH),
    "StorageUnit": (
        *("p_nom", *_DISPATCH, "max_hours", "efficiency_store", "efficiency_dispatch"),
        *("inflow", "standing_loss", "state_of_charge_initial"),
    ),
    "Store": ("e_nom", "e_min_pu", "e_max_pu", "marginal_cost", "standing_loss", "e_initial"),
}


def import_network(network: pypsa.Network, importer: Any, warnings: list[str]) -> None:
    checked = _Checked(importer, network, warnings)
    network._import_from_importer(checked, basename="")
    if network.components["Bus"].static.empty:
        raise NetworkError("it has no buses. Is it a PyPSA network?")
    for (list_name, attribute), names in checked.blanks.items():
        # In a sheet a blank cell asks for the default. Elsewhere it is a NaN, and is put back.
        component = network.components[list_name]
        names = names[~names.isin(list(component.dynamic.get(attribute, ())))]
        if attribute.endswith("_nom"):
            names = names[~component.static.loc[names, f"{attribute}_extendable"].to_numpy(bool)]
        if not isinstance(importer, SheetImporter) or list_name == "carriers":
            component.static.loc[names, attribute] = np.nan
        elif len(names):
            warnings.append(
                f"{attribute} is blank for {list_name} {listed(names)}, so PyPSA's default of "
                f"{component.defaults.at[attribute, 'default']:g} is taken."
            )
    for kind, output in _OUTPUTS.items():
        warnings += _drop_unkept_set_points(network.components[kind], output)


def _drop_unkept_set_points(component: Any, output: str) -> Iterator[str]:
    """Drops, with a warning, the set points that the file's own dispatch shows were no limits.

    `p_set` is also the input of a power flow, and older versions of PyPSA wrote zero for none.
    Steps without output show nothing, since they may not have been solved.
    """
    static, varying, ran = component.static, component.dynamic["p_set"], component.dynamic[output]
    is_set, unkept = static["p_set"].notna() | static.index.isin(list(varying)), []
    for key in static.index[is_set & static["active"]]:
        set_point, power = varying.get(key, static.at[key, "p_set"]), ran.get(key, 0.0)
        if np.any((abs(power - set_point) > 1e-3 + 1e-4 * abs(set_point)) & (power != 0)):
            unkept.append(key)
    if unkept:
        names = static.loc[unkept].index.unique(-1)
        # A plant that stood idle keeps a static zero by chance, so the whole column goes.
        is_static = not all(key in varying for key in unkept)
        component.dynamic["p_set"] = varying.loc[:, ~varying.columns.isin(names, level=-1)]
        static.loc[static.index.isin(names, level=-1) | is_static, "p_set"] = np.nan
        others = f", as is the static p_set of every {component.name}" * is_static
        yield (
            f"The dispatch of {component.name} {listed(names)} departs from p_set, so that was no "
            f"limit and is ignored{others}."
        )


class _Checked:
    """Stands between PyPSA and one of its importers."""

    def __init__(self, importer: Any, network: pypsa.Network, warnings: list[str]) -> None:
        self._importer, self._network, self._warnings = importer, network, warnings
        self.blanks: dict[tuple[str, str], pd.Index] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._importer, name)

    def get_attributes(self) -> dict[str, Any]:
        attributes = self._importer.get_attributes() or {}
        return {name: value for name, value in attributes.items() if name in _KEPT}

    def get_snapshots(self) -> pd.DataFrame | None:
        table = self._importer.get_snapshots()
        if table is None:
            return None
        levels = [name for name in ("period", "timestep", "snapshot") if name in table]
        labels = table.set_index(levels).index if levels else table.index
        if labels.has_duplicates:
            raise NetworkError(
                f"snapshot {labels[labels.duplicated()][0]} appears twice. If clocks went back "
                "there, write the snapshots in UTC."
            )
        absent = [role for role in _ROLES if role not in table]
        if 0 < len(absent) < len(_ROLES):
            text = f"The snapshots have no weighting {listed(absent)}, so 1 h is taken."
            self._warnings.append(text)
            table = table.assign(**dict.fromkeys(absent, 1.0))
        for role in table.columns.intersection([*_ROLES, "weightings"]):
            if table[role].isna().any():
                raise NetworkError(
                    f"the snapshot weighting '{role}' is NaN at {labels[table[role].isna()][0]}. "
                    "It must be the step's hours."
                )
        return table

    def get_static(self, list_name: str) -> pd.DataFrame | None:
        table = self._importer.get_static(list_name)
        if table is None or list_name not in (*COUNTED, "carriers"):
            return table
        if table.index.has_duplicates:
            twice = listed(table.index[table.index.duplicated()])
            raise NetworkError(f"the {list_name} list {twice} twice. Give each its own name.")
        vital = {"carriers": ("co2_emissions",), "loads": ("p_set",)}.get(list_name, VITAL)
        known = self._network.components[list_name].defaults.index
        for attribute in known.intersection(vital).intersection(table.columns):
            names = table.index[table[attribute].isna()]
            self.blanks[list_name, attribute] = names if names.nlevels > 1 else names.astype(str)
        return table

    def get_series(self, list_name: str) -> Iterator[tuple[str, pd.DataFrame]]:
        component = self._network.components[list_name]
        for attribute, table in self._importer.get_series(list_name):
            if table.columns.nlevels == 1:
                table.columns = table.columns.astype(str)
            is_known = table.columns.isin(component.static.index)
            is_input = attribute in INPUTS.get(component.name, ())
            if is_input and len(is_known) and not is_known.any():
                hint = suggestion(str(table.columns[0]), map(str, component.static.index))
                raise NetworkError(
                    f"the series {attribute} of the {list_name} has columns for none of them, but "
                    f"for {listed(table.columns)}.{hint}"
                )
            if not is_known.all():
                self._warnings.append(
                    f"The series {attribute} of {listed(table.columns[~is_known])} is ignored, "
                    f"because the {list_name} have no such name."
                )
                table = table.loc[:, is_known].copy()
            if self._network.snapshots.nlevels > 1 and attribute in component.dynamic:
                self._set_series(component, attribute, table)
            else:
                yield attribute, table

    def _set_series(self, component: Any, attribute: str, table: pd.DataFrame) -> None:
        """What PyPSA would do, less its row-by-row lookup of periods, which takes seconds."""
        names, spec = component.static.index, component.defaults.loc[attribute]
        columns = names[names.isin(table.columns)] if spec["static"] else names
        table = table.reindex(columns=columns, fill_value=spec["default"]).astype(float)
        component.dynamic[attribute] = table.set_axis(self._network.snapshots)
