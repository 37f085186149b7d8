"""Hands CSV files and Excel sheets to PyPSA.

PyPSA's own readers guess types, which turns bus "01" into 1, the country "NA" into a blank and
any word into True. Here each column is read as the type that PyPSA declares for it.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from cyclewise_text.wording import closest
from solver.errors import NetworkError
from solver.io.sheet import Sheet, as_text
from solver.io.snapshots import Snapshots
from solver.size_limits import COUNTED, check_size

# PyPSA replaces NaN by the default, which for these would change the answer.
VITAL = (
    *("p_nom", "e_nom", "s_nom", "marginal_cost", "max_hours"),
    *("efficiency", "efficiency_store", "efficiency_dispatch"),
)
# Results of a solve that nothing here reads.
_UNUSED = re.compile(r"mu_.*|q\d*|v_ang|v_mag_pu")
_NUMBERED_PORT = re.compile(r"(bus|efficiency|rate|delay|cyclic_delay|p)\d+")


class SheetImporter:
    def __init__(
        self, sheets: Mapping[str, Callable[[], Sheet]], network: pypsa.Network, warnings: list[str]
    ) -> None:
        self._sheets, self._warnings = sheets, warnings
        self._components = network.components
        if "scenarios" in sheets:
            raise NetworkError(
                "PyPSA cannot read stochastic scenarios back from CSV or Excel. "
                "Export the network as netCDF."
            )
        if curves := [name for name in sheets if name.endswith(("-pw", "_pw"))]:
            raise NetworkError(
                f"'{curves[0]}' holds piecewise curves, which are not read from CSV or Excel. "
                "Model each segment as a component of its own."
            )
        self._static = {name: sheets[name]() for name in COUNTED if name in sheets}
        steps = len(self._snapshots.labels) if self._snapshots else 1
        check_size(steps, sum(len(sheet.cells) for sheet in self._static.values()))

    @cached_property
    def _snapshots(self) -> Snapshots | None:
        if "snapshots" in self._sheets:
            return Snapshots(self._sheets["snapshots"]())
        series = [name for name in self._sheets if "-" in name and name.split("-")[0] in COUNTED]
        if not series:
            return None
        sheet = self._sheets[series[0]]()
        self._warnings += [f"There is no list of snapshots, so {sheet.title} gives them, 1 h each."]
        return Snapshots(sheet, has_weights=False)

    def get_meta(self, list_name: str = "") -> dict[str, Any]:
        return {}

    # Sheets hold none of these either.
    get_crs = get_piecewise = get_meta

    def get_scenarios(self) -> None:
        return None

    def get_attributes(self) -> dict[str, Any]:
        attributes: dict[str, Any] = {"pypsa_version": pypsa.__version__}
        if sheet := self._filled("network"):
            for column, name in enumerate(sheet.header):
                if name in ("_multi_invest", "_linearized_uc"):
                    attributes[name] = int(sheet.flags(column, False)[0])
        return attributes

    def _filled(self, name: str) -> Sheet | None:
        """The sheet of this name, if there is one and it has rows."""
        if name not in self._sheets:
            return None
        sheet = self._static.pop(name, None) or self._sheets[name]()
        return sheet if len(sheet.cells) else None

    def get_snapshots(self) -> pd.DataFrame | None:
        return self._snapshots.table if self._snapshots else None

    def get_investment_periods(self) -> pd.DataFrame | None:
        if not (sheet := self._filled("investment_periods")):
            return None
        weights = {name.lower(): sheet.numbers(at) for at, name in enumerate(sheet.header) if at}
        return pd.DataFrame(weights, index=pd.Index(sheet.numbers(0).astype(int), name="period"))

    def get_static(self, list_name: str) -> pd.DataFrame | None:
        if list_name in ("shapes", "sub_networks") or not (sheet := self._filled(list_name)):
            return None
        defaults = self._components[list_name].defaults
        attributes = [_attribute(name, defaults) for name in sheet.header]
        key = attributes.index("name") if "name" in attributes else 0
        names = sheet.texts(key)
        if attributes[key] not in ("name", "type") and attributes[key] in defaults.index:
            raise NetworkError(f"{sheet.title} must have the names in its first column.")
        if "" in names and list_name != "carriers":
            sheet.refuse(names.index(""), key, "is not a name")
        self._warnings += _misspelt_headings(sheet, attributes, defaults)
        columns = {
            attribute: _column(sheet, at, attribute, defaults)
            for at, attribute in enumerate(attributes)
            if at != key and attribute
        }
        return pd.DataFrame(columns, index=pd.Index(names, name="name"))

    def get_series(self, list_name: str) -> Iterator[tuple[str, pd.DataFrame]]:
        defaults = self._components[list_name].defaults
        known = [*defaults.index[defaults["varying"]], "co2_emissions"]
        for name, read in self._sheets.items():
            component, _, attribute = name.partition("-")
            if component != list_name or not attribute or _UNUSED.fullmatch(attribute):
                continue
            if attribute in known or _NUMBERED_PORT.fullmatch(attribute):
                yield attribute, self._series(read())
            elif match := closest(attribute, known):
                self._warnings.append(f"'{name}' is ignored. Did you mean '{list_name}-{match}'?")

    def _series(self, sheet: Sheet) -> pd.DataFrame:
        assert self._snapshots is not None
        rows = self._snapshots.rows_of(sheet)
        columns = [sheet.numbers(at)[rows] for at in range(1, len(sheet.header))]
        return pd.DataFrame(np.reshape(columns, (-1, len(rows))).T, columns=sheet.header[1:])


def _attribute(heading: str, defaults: pd.DataFrame) -> str:
    """PyPSA's spelling of a heading. One that it does not know stays as it is."""
    folded = re.sub(r"[\s-]+", "_", heading.lower())
    known = folded in defaults.index or folded == "co2_emissions"
    return folded if known or _NUMBERED_PORT.fullmatch(folded) else heading


def _misspelt_headings(
    sheet: Sheet, attributes: list[str], defaults: pd.DataFrame
) -> Iterator[str]:
    """A column that PyPSA does not know is ignored, and the one meant takes its default."""
    wanted = (*VITAL, "p_set", "p_min_pu", "p_max_pu", "carrier", "co2_emissions")
    absent = [name for name in wanted if name in defaults.index and name not in attributes]
    for heading in attributes:
        bare = re.sub(r"\s*[(\[].*", "", heading)  # without its unit
        is_known = heading in defaults.index or _NUMBERED_PORT.fullmatch(heading)
        if not is_known and (match := closest(bare, absent, likeness=0.88)):
            yield f"Column '{heading}' of {sheet.title} is ignored. Did you mean '{match}'?"


def _column(sheet: Sheet, at: int, attribute: str, defaults: pd.DataFrame) -> Any:
    if port := _NUMBERED_PORT.fullmatch(attribute):
        kind = {"bus": str, "cyclic_delay": bool}.get(port[1], float)
        default = True
    elif attribute in defaults.index:
        kind, default = defaults.at[attribute, "typ"], defaults.at[attribute, "default"]
    else:
        kind, default = (float if attribute == "co2_emissions" else str), False
    if kind is bool:
        return sheet.flags(at, bool(default))
    if kind in (float, int):
        numbers = sheet.numbers(at)
        for row in np.flatnonzero(np.isnan(numbers)) if attribute in VITAL else ():
            if as_text(sheet.cells[row, at]):
                sheet.refuse(int(row), at, "is not a number")
        return numbers
    return [text or (default if isinstance(default, str) else "") for text in sheet.texts(at)]
