"""Sorts files into groups that are written alike, and settles their zones, units and prefixes."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from metered.drafting.keys import Key
from metered.drafting.layout import DraftedFile, FileGroup, read_group
from metered.drafting.roles import FLOWS
from metered.files.header import fold
from metered.files.times import Instants
from metered.files.zones import local_to_utc
from metered.mapping import FILL_IN
from metered.terms import units
from metered.terms.arrays import Floats, Ints

# No house draws more, so higher readings are in a smaller unit.
_HOUSE_MW = 0.1
# Tried in this order against the offsets in a file's stamps.
_LIKELY_ZONES = (
    *("Europe/London", "Europe/Berlin", "Europe/Athens"),
    *("America/Los_Angeles", "America/Denver", "America/Phoenix", "America/New_York"),
    *("America/Chicago", "Australia/Sydney", "Australia/Brisbane", "Australia/Adelaide"),
    *("Australia/Perth", "Pacific/Auckland", "Asia/Tokyo", "Asia/Kolkata"),
)


def grouped(files: Sequence[DraftedFile]) -> list[FileGroup]:
    alike = defaultdict(list)
    for file in files:
        names = {fold(name) for table in file.tables for name in table.names.values()}
        # A known export is the same export when a fuel is added to it.
        layout = repr({k: key.value for k, key in file.keys.items()})
        alone = file.name if "day" in file.keys else ""
        alike[file.export.name or frozenset(names), layout, alone].append(file)
    groups = []
    for members in alike.values():
        group = read_group(members)
        groups += [read_group([member]) for member in members] if group.is_mixed else [group]
    for at, group in enumerate(groups):
        _add_unit(group)
        group.prefix = group.export.prefix
        if not group.prefix and any(_clash(group, other) for other in groups[:at]):
            group.prefix = PurePosixPath(group.files[0]).name.partition(".")[0] + " "
    return groups


def _clash(group: FileGroup, other: FileGroup) -> bool:
    shared = set(map(fold, group.headings)) & set(map(fold, other.headings))
    first, last = max(group.seconds[0], other.seconds[0]), min(group.seconds[-1], other.seconds[-1])
    shorter = min(np.ptp(group.seconds), np.ptp(other.seconds))
    return bool(shared) and not other.prefix and last - first > shorter / 2


def _add_unit(group: FileGroup) -> None:
    """Columns that are marked have their own unit. This is for those that are not."""
    export = group.export
    roles = {name: export.role_of(name, heading)[0] for name, heading in group.headings.items()}
    flows = [name for name, role in roles.items() if role in (*FLOWS, "fuel", None)]
    marks = {name: units.mentioned(group.headings[name]) for name in flows}
    written = [unit for unit in marks.values() if unit]
    if len(set(written)) > 1 or not flows:
        group.keys.pop("unit", None)
    elif written:
        group.keys["unit"] = Key(written[0])
    elif "unit" not in group.keys:
        one_way = [name for name in flows if roles[name] in ("charge", "discharge")]
        storage = one_way or [name for name in flows if roles[name] == "power"] or flows
        peak = max(_peak(group.values[name].to_numpy(), group.seconds) for name in storage)
        fitting = (unit for unit in export.units if peak * units.scale(unit) <= _HOUSE_MW)
        unit = units.mentioned(group.files[0].rpartition("/")[2].partition(".")[0])
        unit = unit or next(fitting, None) or next(iter(export.units), "MW")
        group.keys["unit"] = Key(unit, "CHECK: MW, kW, W, MWh, kWh or Wh. The columns do not say.")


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


def local_zone(groups: Sequence[FileGroup]) -> Key | None:
    """The zone of the study's days and months. Groups whose stamps are in another get their own."""
    naive = [group for group in groups if group.instants.zone is None]
    if len(naive) == len(groups):
        return None
    if naive:
        files = " and ".join(group.files[0] for group in naive)
        zone = Key(FILL_IN, f"the zone of the times in {files}, such as Europe/London or UTC")
    else:
        zones = list(filter(None, map(_zone_of_group, groups)))
        zone = min(zones, key=lambda key: bool(key.comment), default=Key("UTC"))
    for group in groups:
        own = group.instants.zone
        group.keys.pop("timezone", None)
        if own and own != zone.value and group.instants.offsets is None:
            group.keys["timezone"] = Key(own)
    return zone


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
    return next((z for z in _LIKELY_ZONES if (local_to_utc(clock, z) == utc).mean() > 0.98), None)  # type: ignore[operator]
