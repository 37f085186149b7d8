"""Checks that a network which the user solved is our system without its storage."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from cyclewise_text.wording import listed
from solver.errors import NetworkError
from solver.io import solved_for
from solver.io.provenance import naming, source_of
from solver.io.snapshots import date_readings
from solver.long_run.accounts import capital_costs
from solver.long_run.plans import Planner, without_storage
from solver.network.horizon import NOMINAL, horizons_of, is_solved
from solver.network.layout import Layout, layouts_of
from solver.network.review import emission_factor_gaps
from solver.results.demand import changed_load_notes
from solver.results.dispatch import tabulate
from solver.scenario.copying import copy_of
from solver.scenario.partial import solved_snapshots

_COMPARED = ("Bus", "Load", *NOMINAL, "GlobalConstraint")
# Labels, the power flow's inputs, and what PyPSA fills in when it solves.
_WITHOUT_BEARING = {"name", "control", "q_set", "unit", "location", "color", "nice_name"}
_FROM_TYPE = {"x", "r", "g", "b"}
# Files in single precision differ by less, and an interior-point solver leaves less unbuilt.
_SAME, _UNUSED = 1e-6, 1e-3
_CURE = "Solve the network that `cyclewise without` writes, and change nothing else in it."


def checked(theirs: pypsa.Network, planner: Planner, names: tuple[str, ...]) -> list[Layout]:
    """The layouts of `theirs`, or a NetworkError that names the first difference."""
    with naming(f"without: {source_of(theirs)}"):
        if not is_solved(theirs):
            raise NetworkError("it is not solved. Solve it as you solved the one with storage.")
        ours, theirs = without_storage(planner.layouts, names), copy_of(solved_snapshots(theirs))
        _drop_idle_storage(theirs, ours, planner.layouts[0].horizon.network)
        if difference := next(_differences(ours, theirs), None):
            raise NetworkError(f"it is not the same system: {difference}. {_CURE}")
        layouts = layouts_of(theirs, planner.settings)
        if changed_load_notes(layouts):
            raise NetworkError("it was solved for other loads than it has. Solve it again.")
        if (gaps := emission_factor_gaps(layouts, planner.settings)).missing:
            raise NetworkError(gaps.error)
        for layout in layouts:
            tabulate(layout, [], None, None)  # Refuses a dispatch that does not balance.
        _check_aim(theirs, planner)
        return layouts


def _drop_idle_storage(theirs: pypsa.Network, ours: pypsa.Network, whole: pypsa.Network) -> None:
    """Storage may have been switched off or sized to nothing, and not deleted."""
    gone = {kind: _names(whole, kind).difference(_names(ours, kind)) for kind in _COMPARED}
    for horizon in horizons_of(theirs):
        for asset, cost in capital_costs(horizon).items():
            if asset.name in gone[asset.component]:
                flow = abs(asset.series("p0" if asset.component == "Link" else "p")).max()
                if max(flow, asset.size * bool(asset.is_extendable and cost)) > _UNUSED:
                    raise NetworkError(f"it still uses {asset}, which is storage. {_CURE}")
    for component, names in gone.items():
        if len(left := names.intersection(_names(theirs, component))):
            theirs.remove(component, left)


def _check_aim(theirs: pypsa.Network, planner: Planner) -> None:
    """A file says what it minimised only if we solved it. Two of the user's are taken to agree."""
    aim = (planner.solving.objective, planner.solving.carbon_price)
    own_cost = {} if planner.given else {"merit_order": "cost", "carbon_price": 0.0}
    known = solved_for.recorded(theirs) or own_cost
    if known and (known["merit_order"], known["carbon_price"]) != aim:
        raise NetworkError(
            f"it was solved for least {known['merit_order']} at a carbon price of "
            f"{known['carbon_price']:g}, and the scenario for least {aim[0]} at {aim[1]:g}. "
            "Solve both alike."
        )


def _names(network: pypsa.Network, component: str) -> pd.Index:
    return network.components[component].static.index.unique(-1)


def _times(network: pypsa.Network) -> list[Any]:
    """PyPSA keeps the dates of a CSV folder as text, where we read them as dates."""
    return list(next(iter(date_readings(network.snapshots)), network.snapshots))


def _differences(ours: pypsa.Network, theirs: pypsa.Network) -> Iterator[str]:
    if _times(ours) != _times(theirs):
        spans = [f"{len(n):,} from {n[0]} to {n[-1]}" for n in (theirs.snapshots, ours.snapshots)]
        yield f"its snapshots ({spans[0]}) are not those of the scenario ({spans[1]})"
    if list(ours.scenarios) != list(theirs.scenarios):
        yield f"its stochastic scenarios are {listed(theirs.scenarios)}"
    for table in ("snapshot_weightings", "investment_period_weightings", "scenario_weightings"):
        mine = getattr(ours, table)
        for column in mine if len(mine) else ():
            for at, text in _unlike(mine[column], getattr(theirs, table)[column]):
                yield f"{table}.{column} at {at} {text}"
    for component in _COMPARED:
        mine, other = _names(ours, component), _names(theirs, component)
        for verb, names in (("lacks", mine.difference(other)), ("adds", other.difference(mine))):
            if len(names):
                yield f"it {verb} {component} {listed(names, 3)}"
    for component in (*_COMPARED, "Carrier"):
        yield from _attributes(ours.components[component], theirs.components[component])


def _attributes(ours: Any, theirs: Any) -> Iterator[str]:
    mine, defaults = ours.static, ours.defaults
    inputs = defaults.index[defaults["status"].str.startswith("Input")]
    ignored = _WITHOUT_BEARING | ({"x", "y"} if ours.name == "Bus" else set())
    if ours.name == "Carrier":  # One that nothing uses any more may have been dropped.
        used = {name for each in ours.n.components for name in each.static.get("carrier", ())}
        mine = mine[mine.index.get_level_values(-1).isin(used)]
    for name, curves in ours.piecewise.items():
        other = theirs.piecewise[name]
        for key in curves.columns.union(other.columns) if curves.size or other.size else ():
            points = [each.get(key, pd.Series(dtype=float)).dropna() for each in (curves, other)]
            if len(points[0]) != len(points[1]) or any(_unlike(*points)):
                yield f"the piecewise {name} of {ours.name} {key[0]!r} has other points"
    for name in dict.fromkeys([*inputs, "co2_emissions"]):
        if name in ignored or name not in mine or mine.empty:
            continue
        default = defaults["default"].get(name, np.nan)
        other = theirs.static.get(name, pd.Series()).reindex(mine.index, fill_value=default)
        is_free = np.zeros(len(mine), bool)
        if name == NOMINAL.get(ours.name):
            is_free = mine[f"{name}_extendable"].to_numpy(bool)
        elif name in _FROM_TYPE and "type" in mine:
            is_free = (mine["type"] != "").to_numpy()
        elif name == "carrier":
            is_free = ((mine[name] == "") | (other == "")).to_numpy()
        series = [each.dynamic.get(name, pd.DataFrame()) for each in (ours, theirs)]
        varying = mine.index.isin([*series[0], *series[1]])
        for key, text in _unlike(mine[name][~is_free & ~varying], other[~is_free & ~varying]):
            yield f"the {name} of {ours.name} {key!r} {text}"
        for key in mine.index[varying]:
            pair = [
                pd.Series(frame[key].to_numpy() if key in frame else static[key], ours.snapshots)
                for frame, static in zip(series, (mine[name], other), strict=True)
            ]
            for at, text in _unlike(*pair):
                yield f"the {name} of {ours.name} {key!r} at {at} {text}"


def _unlike(ours: pd.Series, theirs: pd.Series) -> Iterator[tuple[Any, str]]:
    """The labels at which two aligned series differ, each with words for how."""
    if all(each.dtype.kind in "fiu" for each in (ours, theirs)):
        same, layout = np.isclose(ours, theirs, _SAME, 1e-9, equal_nan=True), ",.8g"
    else:
        ours, theirs = (each.astype(object).fillna("").astype(str) for each in (ours, theirs))
        same, layout = ours.to_numpy() == theirs.to_numpy(), ""
    for row in np.flatnonzero(~same):
        yield ours.index[row], f"is {theirs.iloc[row]:{layout}}, and not {ours.iloc[row]:{layout}}"
