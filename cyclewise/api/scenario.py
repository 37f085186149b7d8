"""Turns a call's arguments into the plan of a scenario, as a study file's keys would be."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from cyclewise.api.arguments import as_name
from metered.mapping import Metered
from orchestration.errors import StudyError
from orchestration.study.model import Study
from orchestration.study.parsing import Keywords
from orchestration.study.plan import Plan
from orchestration.study.project import bare_name, is_study
from orchestration.study.source import BUILT_IN
from orchestration.study.years import by_year

_FRAME = "DataFrame"


def plan_of(caller: str, data: Any, name: str | None, keys: dict[str, Any]) -> Plan:
    plan, *others = plans_of(caller, data, name, keys)
    if others:
        raise StudyError(f"{caller}: series: this gives one network, so name one year.")
    return plan


def plans_of(caller: str, data: Any, name: str | None, keys: dict[str, Any]) -> list[Plan]:
    """One plan, or one for each of the `years` of its series."""
    # In place of a study file: messages begin with it, and paths are relative to its folder.
    origin, in_memory = Path(caller), data
    if isinstance(data, str | os.PathLike):
        source, in_memory = os.fspath(data), None
        if is_study(Path(source)):
            raise StudyError(f"{source}: this is a study. Give it to cyclewise.run.")
        is_built_in = source.startswith(BUILT_IN)
        usual_name = source.removeprefix(BUILT_IN) if is_built_in else bare_name(Path(source))
        is_metered = bool(keys.keys() & {"metered", "resources", "signal"})
    elif isinstance(data, pd.DataFrame):
        source, usual_name, is_metered = _FRAME, "meters", True
        if data.empty:
            raise StudyError(f"{caller}: the DataFrame is empty.")
        if isinstance(data.index, pd.PeriodIndex):
            data = in_memory = data.to_timestamp()
    else:
        source = usual_name = _network_name(caller, data)
        is_metered = False
    name = usual_name if name is None else as_name("name", name)
    if "network" in keys:
        raise StudyError(f"{caller}: give the network as the first argument.")
    theirs: dict[str, Any] = {}
    if keys.get("without") is not None:
        keys = keys | {"without": _as_names(caller, keys["without"], theirs)}
    table = keys["series"].get("file") if isinstance(keys.get("series"), dict) else None
    if isinstance(table, pd.DataFrame):
        table = table.to_timestamp() if isinstance(table.index, pd.PeriodIndex) else table
        keys = keys | {"series": keys["series"] | {"file": _FRAME}}
    else:
        table = None
    scenario = _of_meters(caller, data, source, keys) if is_metered else keys | {"network": source}
    document = Keywords(origin, {"scenarios": {name: scenario}})
    study, _ = by_year(document.parse(Study), document, table)
    plans = [Plan.of(n, study.complete(n), origin, in_memory, table) for n in study.scenarios]
    return [replace(plan, source=plans[0].source, without_in_memory=theirs) for plan in plans]


def _as_names(caller: str, without: Any, in_memory: dict[str, Any]) -> Any:
    """`without` as a study file has it. Networks go into `in_memory`, under made-up names."""
    if isinstance(without, dict):
        return {key: _as_names(caller, each, in_memory) for key, each in without.items()}
    if isinstance(without, str | os.PathLike):
        return os.fspath(without)
    if not hasattr(without, "snapshots"):
        kind = type(without).__name__
        raise StudyError(f"{caller}: without: give a pypsa.Network or a path, not {kind}.")
    in_memory[name := f"network {len(in_memory) + 1} in memory"] = without
    return name


def _network_name(caller: str, network: Any) -> str:
    import pypsa

    if not isinstance(network, pypsa.Network):
        raise StudyError(
            f"{caller}: give a pypsa.Network, a pandas DataFrame of meter data or a path, "
            f"not {type(network).__name__}."
        )
    name = " ".join(str(network.name).split())
    return "network" if name in ("", "Unnamed Network") else name


def _of_meters(caller: str, data: Any, source: str, keys: dict[str, Any]) -> dict[str, Any]:
    """The keys of the `metered` block may also stand beside the scenario's own."""
    block = {key: value for key, value in keys.items() if key in Metered.model_fields}
    if not isinstance(given := keys.get("metered", {}), dict):
        raise StudyError(f"{caller}: metered: expected a dict of keys, found {given!r}.")
    if not block and not given:
        from metered.api import draft_study

        frames = {source: data} if isinstance(data, pd.DataFrame) else {}
        draft = draft_study([Path(source)], Path(), frames)
        raise StudyError(
            f"{caller}: say what the columns mean, with storage= and resources= or signal=. "
            f"Here is a guess at those keys, to be checked:\n\n{draft}"
        )
    if (given | block).get("file", source) != source:
        raise StudyError(
            f"{caller}: file: the meter data is the first argument. Remove this key, or give a "
            "study to cyclewise.run to read several files."
        )
    others = {key: value for key, value in keys.items() if key not in block}
    zone = _time_zone(data) if isinstance(data, pd.DataFrame) else None
    return others | {"metered": {"timezone": zone} | given | block | {"file": source}}


def _time_zone(frame: pd.DataFrame) -> str | None:
    """The index's, or else the one that the columns of times share. It sets where days begin."""
    levels = [frame.index.get_level_values(level).dtype for level in range(frame.index.nlevels)]
    for kinds in (levels, list(frame.dtypes)):
        zones = [getattr(kind, "tz", None) for kind in kinds if kind.kind == "M"]
        # zoneinfo and pytz keep the name under different attributes.
        if names := {getattr(zone, "key", None) or getattr(zone, "zone", None) for zone in zones}:
            return names.pop() if len(names) == 1 else None
    return None
