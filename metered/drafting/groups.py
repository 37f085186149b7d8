"""Sorts files into groups that are written alike, and settles their zones, units and prefixes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from cyclewise_text.wording import listed
from metered.drafting.keys import Key
from metered.drafting.layout import DraftedFile, FileGroup, Options, read_group
from metered.drafting.roles import FLOWS, is_of_a_home, is_of_a_site, site_roles_of
from metered.files.header import fold
from metered.files.times import Instants, usual_step
from metered.files.zones import LIKELY_ZONES, local_to_utc
from metered.mapping import FILL_IN
from metered.terms import units
from metered.terms.arrays import Floats, Ints
from metered.terms.fuels import fuel_of, has_words

# The range of a home's highest flow, and the most that any country's grid gives.
_HOME_MW = (0.0002, 0.1)
_LARGEST_GRID_MW = 300_000
# What a site may have too.
_NOT_PLANT = ("Solar", "Wind", "Imports")


def grouped(files: Sequence[DraftedFile], options: Options) -> list[FileGroup]:
    alike = defaultdict(list)
    for file in files:
        names = {fold(name) for table in file.tables for name in table.names.values()}
        # A known export is the same export when a fuel is added to it.
        layout = repr({k: key.working_value for k, key in file.keys.items()})
        alone = file.name if "day" in file.keys else ""
        alike[file.export.name or frozenset(names), layout, alone].append(file)
    groups = []
    for members in alike.values():
        group = read_group(members)
        groups += [read_group([member]) for member in members] if group.is_mixed else [group]
    for at, group in enumerate(groups):
        group.is_site = _is_site(group, is_beside_plant=any(map(_has_plant, groups)))
        _add_unit(group, options.unit)
        group.prefix = group.export.prefix
        if not group.prefix and any(_clash(group, other) for other in groups[:at]):
            group.prefix = PurePosixPath(group.files[0]).name.partition(".")[0] + " "
    return groups


def _clash(group: FileGroup, other: FileGroup) -> bool:
    shared = set(map(fold, group.headings)) & set(map(fold, other.headings))
    first, last = max(group.seconds[0], other.seconds[0]), min(group.seconds[-1], other.seconds[-1])
    shorter = min(np.ptp(group.seconds), np.ptp(other.seconds))
    return bool(shared) and not other.prefix and last - first > shorter / 2


def _roles(group: FileGroup) -> dict[str, str | None]:
    return {name: group.export.role_of(name, text)[0] for name, text in group.headings.items()}


def _has_plant(group: FileGroup) -> bool:
    fuels = [fuel_of(name) for name, role in _roles(group).items() if role == "fuel"]
    return any(fuel and fuel.carrier not in _NOT_PLANT for fuel in fuels)


def _is_site(group: FileGroup, is_beside_plant: bool) -> bool:
    """Sun and wind alone are never a grid's whole mix, but may be a part that has its own file."""
    if group.export.name:
        return group.export.is_site
    names = group.headings
    is_small = any(units.mentioned(text) in ("W", "Wh", "kW", "kWh") for text in names.values())
    if _has_plant(group):
        # A site may have a generator of its own. A grid has no meter called grid.
        is_connected = is_small and any(has_words(name, r"grid|netz\w*") for name in names)
        return is_connected or any(map(is_of_a_home, names))
    has_storage = bool(set(_roles(group).values()) & set(FLOWS))
    return not is_beside_plant or any(map(is_of_a_site, names)) or (is_small and has_storage)


def _add_unit(group: FileGroup, stated: str | None) -> None:
    """Columns that are marked have their own unit. This is for those that are not."""
    roles = _roles(group)
    flows = [name for name, role in roles.items() if role in (*FLOWS, "fuel")]
    if group.is_site:
        flows += [
            n for n, r in roles.items() if r != "price" and site_roles_of(n, group.headings[n])
        ]
    unknown = [name for name, role in roles.items() if role is None]
    marks = [units.mentioned(group.headings[name]) for name in flows + unknown]
    written = [unit for unit in marks if unit]
    if stated and None in marks[: len(flows)] and set(written) <= {stated}:
        group.keys["unit"] = Key(stated)
    elif len(set(written)) > 1 or not (flows or written):
        group.keys.pop("unit", None)
    elif written:
        group.keys["unit"] = Key(written[0])
    elif "unit" not in group.keys:
        group.keys["unit"] = _unit_shown(group, flows, roles)


def _unit_shown(group: FileGroup, flows: list[str], roles: dict[str, str | None]) -> Key:
    """By the file's title or name, or as the only one that gives a plausible size."""
    stem = group.files[0].rpartition("/")[2].partition(".")[0]
    rating = r"(?i)\d ?[kmg]?wh?\b"
    for place, text in (("title", group.title), ("name", stem)):
        if unit := units.mentioned(re.sub(rating, "", text)):
            return Key(unit, f"CHECK: as the file's {place} says")
    storage = [name for name in flows if roles[name] in ("charge", "discharge")]
    storage = storage or [name for name in flows if roles[name] == "power"] or flows
    peak = max(_peak(group.values[name].to_numpy(), group.seconds) for name in storage)
    is_total = all(is_running_total(group.values[name].to_numpy()) for name in storage)
    hours = 1 if is_total or "hold" in group.keys else max(usual_step(group.seconds), 1) / 3600
    possible = group.export.units or ("W", "kW", "Wh", "kWh")
    if hours == 1 or any(has_words(name, r"power|\w*leistung") for name in storage):
        possible = tuple(unit for unit in possible if not units.is_energy(unit))
    elif any(has_words(name, "energy|energie") for name in storage):
        possible = tuple(filter(units.is_energy, possible))
    if group.export.is_site or any(map(is_of_a_home, group.headings)):
        mw = {u: peak * units.scale(u) / (hours if units.is_energy(u) else 1) for u in possible}
        fitting = [unit for unit in possible if _HOME_MW[0] <= mw[unit] <= _HOME_MW[1]]
        if len(fitting) == 1:
            return Key(fitting[0], "CHECK: the columns do not say, but only this suits a home")
    elif group.export.units:
        return Key(group.export.units[0], "CHECK: the columns do not say")
    elif not group.is_site and "fuel" in roles.values():
        fuels = [group.values[name].to_numpy() for name in flows if roles[name] == "fuel"]
        if sum(_peak(values, group.seconds) for values in fuels) <= _LARGEST_GRID_MW:
            return Key("MW", "CHECK: the columns do not say, but this suits a grid. Or MWh a step?")
    doubt = (
        f"W, kW or MW, or Wh, kWh or MWh for each step: {listed(storage, 2)} reaches {peak:,.6g}. "
        "Or run init again with --unit"
    )
    return Key(FILL_IN, doubt, "kW")


def is_running_total(values: Floats) -> bool:
    """It only rises, but for the times that it starts again from zero."""
    known = values[~np.isnan(values)]
    change = np.diff(known)
    restarts = known[1:][change < 0] <= 0.1 * known[:-1][change < 0]
    return bool((change > 0).sum() >= 6 * max(len(restarts), 1) and restarts.all())


def _peak(values: Floats, seconds: Ints) -> float:
    """Of a running total, the fastest rise in an hour."""
    known = ~np.isnan(values)
    if is_running_total(values):
        hourly = np.interp(np.arange(seconds[0], seconds[-1], 3600), seconds[known], values[known])
        return float(np.diff(hourly).max(initial=0))
    return float(np.quantile(np.abs(values[known]), 0.99)) if known.any() else 0.0


def local_zone(groups: Sequence[FileGroup], stated: str | None) -> Key | None:
    """The zone of the study's days and months. Groups whose stamps are in another get their own."""
    naive = [group for group in groups if group.instants.zone is None]
    changing = list(dict.fromkeys(zone for group in naive for zone in _zones_by_changes(group)))
    if stated:
        zone = Key(stated)
    elif len(naive) == len(groups) and not changing:
        return None
    elif naive:
        files = " and ".join(group.files[0] for group in naive)
        such = (
            f"whose clock changes as in {listed(changing)}"
            if changing
            else "such as Europe/London or UTC"
        )
        doubt = f"the zone of the times in {files}, {such}. Or run init again with --timezone"
        zone = Key(FILL_IN, doubt)
    else:
        zones = list(filter(None, map(_zone_of_group, groups)))
        zone = min(zones, key=lambda key: bool(key.comment), default=Key("UTC"))
    for group in groups:
        own = group.instants.zone
        group.keys.pop("timezone", None)
        if own and own != zone.value and group.instants.offsets is None:
            group.keys["timezone"] = Key(own)
    return zone


def _zones_by_changes(group: FileGroup) -> list[str]:
    """The zones in which clocks go back at a time that the group's first table has twice."""
    clock = np.sort(group.instants.seconds)
    twice = clock[1:][np.diff(clock) == 0]
    if not len(twice) or len(np.unique(twice // 86400)) > 1 + np.ptp(clock) // (300 * 86400):
        return []
    # An hour that is stamped by its end repeats one step later.
    times = np.array([twice[0], twice[0] - 1])
    later = np.ones(2, bool)
    return [
        z for z in LIKELY_ZONES if (local_to_utc(times, z) != local_to_utc(times, z, later)).any()
    ]


def _zone_of_group(group: FileGroup) -> Key | None:
    export, where = group.export, group.keys.get("where")
    areas = set(where.value.values()) if where else set(group.labels)
    by_area = [zone for zone, codes in export.local_zone_by_area.items() if areas & set(codes)]
    stamps = export.layout.get("timezone") or group.instants.zone
    if zone := export.local_zone or next(iter(by_area), None) or (stamps != "UTC" and stamps):
        return Key(zone)
    if fitting := _fitting_offsets(group.instants):
        return Key(fitting, "CHECK: fits the offsets. It only sets where days and months begin.")
    return None


def _fitting_offsets(instants: Instants) -> str | None:
    if instants.offsets is None or not instants.offsets.any():
        return None
    utc = instants.seconds[:: 1 + len(instants.seconds) // 1000]
    clock = utc + instants.offsets[:: 1 + len(instants.seconds) // 1000]
    return next((z for z in LIKELY_ZONES if (local_to_utc(clock, z) == utc).mean() > 0.98), None)  # type: ignore[operator]
