"""Time zones: those that a study states, and those that a file's header names."""

import re
import zoneinfo
from datetime import datetime, timedelta
from functools import cache

import polars as pl

from cyclewise_text.wording import closest
from metered.errors import MeterError
from metered.files.readings import Readings
from metered.terms.arrays import Flags, Ints

# What each mark can mean. The first is taken unless the study states another.
_MARKS = {
    r"(?i:CET[/_ ]CEST|MEZ/MESZ)|CEST": ("Europe/Berlin",),
    r"(?i:EET[/_ ]EEST)|EEST": ("Europe/Athens",),
    r"(?i:WET[/_ ]WEST)": ("Europe/Lisbon",),
    r"(?i:GMT[/_ ]BST)|BST": ("Europe/London",),
    r"(?i:UTC)": ("UTC",),
    r"(?i:GMT)": ("UTC", "Europe/London"),
    r"CET|MEZ": ("Europe/Berlin", "Etc/GMT-1"),
    r"EET": ("Europe/Athens", "Etc/GMT-2"),
    r"PST/PDT|PDT|PPT": ("America/Los_Angeles",),
    r"CST/CDT|CDT|CPT": ("America/Chicago",),
    r"EST/EDT|EDT|EPT": ("America/New_York",),
    r"MST/MDT|MDT|MPT": ("America/Denver",),
    r"AEDT": ("Australia/Sydney",),
    r"NZDT": ("Pacific/Auckland",),
    r"MST": ("Etc/GMT+7", "America/Denver"),
    r"NZST": ("Etc/GMT-12", "Pacific/Auckland"),
    r"KST": ("Asia/Seoul",),
    r"PST": ("Etc/GMT+8", "America/Los_Angeles"),
    r"EST": ("Etc/GMT+5", "America/New_York"),
    r"AEST": ("Australia/Brisbane", "Australia/Sydney"),
    r"JST": ("Asia/Tokyo",),
}
# Tried in this order against the offsets and clock changes in a file.
LIKELY_ZONES = (
    *("Europe/London", "Europe/Berlin", "Europe/Athens"),
    *("America/Los_Angeles", "America/Denver", "America/Phoenix", "America/New_York"),
    *("America/Chicago", "Australia/Sydney", "Australia/Brisbane", "Australia/Adelaide"),
    *("Australia/Perth", "Pacific/Auckland", "Asia/Tokyo", "Asia/Kolkata"),
)
_OFFSET = r"(?i)(?<![a-z])(?:utc|gmt) ?([-+])(\d\d?)(?::?(\d\d))?"


@cache
def known_zone(name: str) -> str:
    zones = {
        zone.casefold(): zone for zone in zoneinfo.available_timezones() if zone != "localtime"
    }
    if name.casefold() not in zones:
        near = closest(name, sorted(zone for zone in zones.values() if "/" in zone))
        hint = f"Did you mean {near!r}?" if near else "Use a name like Europe/London or UTC."
        raise MeterError(f"timezone: {name!r} is not a time zone. {hint}")
    return zones[name.casefold()]


def local_to_utc(clock: Ints, zone: str, is_second: Flags | None = None) -> pl.Series:
    """Null where the clock skipped a time. `is_second` picks the later of a repeated time."""
    second = pl.lit(False) if is_second is None else pl.lit(pl.Series(is_second))
    which = pl.when(second).then(pl.lit("latest")).otherwise(pl.lit("earliest"))
    local = pl.lit(pl.Series(clock * 1000).cast(pl.Datetime("ms")))
    aware = local.dt.replace_time_zone(zone, ambiguous=which, non_existent="null")
    return pl.select(aware.dt.epoch("s")).to_series()


def utc_to_local(seconds: Ints, zone: str | None) -> Ints:
    """What the zone's clock shows at these times. Without a zone they are clock times already."""
    if zone is None:
        return seconds
    moments = pl.Series(seconds * 1000).cast(pl.Datetime("ms", "UTC")).dt.convert_time_zone(zone)
    return moments.dt.replace_time_zone(None).dt.epoch("s").to_numpy()


def zones_skipping(clock: int) -> list[str]:
    """The likely zones whose clocks skip this time in spring."""
    moment = datetime(1970, 1, 1) + timedelta(seconds=int(clock))

    def offset(zone: str, fold: int) -> timedelta:
        return zoneinfo.ZoneInfo(zone).utcoffset(moment.replace(fold=fold)) or timedelta()

    return [zone for zone in LIKELY_ZONES if offset(zone, 0) < offset(zone, 1)]


def zone_of(table: Readings, clock: Ints) -> str | None:
    """The zone of a table's clock times. The study must not contradict the header."""
    stated = known_zone(table.entry.timezone) if table.entry.timezone else None
    marked, is_one_offset = _marked_zones(table)
    if not (stated and marked):
        return stated or next(iter(marked), None)
    # An export may name the offset of one season, and follow the clock all the same.
    same = [local_to_utc(clock, stated) == local_to_utc(clock, zone) for zone in marked]
    if any(agree.any() if is_one_offset else agree.all() for agree in same):
        return stated
    raise MeterError(
        f"{table.source}: column {table.names[table.time[0]]!r} is marked as {marked[0]}, but the "
        f"study says {stated}. List it as {{file: {table.entry.file}, timezone: {marked[0]}}}."
    )


def _marked_zones(table: Readings) -> tuple[tuple[str, ...], bool]:
    text = "\n".join(table.heading(column) for column in table.time)
    # A record that begins in winter shows only later that it follows summer time.
    for cells in (table.cells[column] for column in table.time):
        if re.search(r"[A-Z]{3}\W*$", cells[0]):
            text += "\n" + "\n".join(cells.str.extract(r"([A-Z]+)\W*$").drop_nulls().unique())
    if (offset := re.search(_OFFSET, text)) and int(offset[2]):
        is_whole = not int(offset[3] or 0) and int(offset[2]) <= 12
        # These zones are named with the opposite sign.
        return (f"Etc/GMT{-int(offset[1] + offset[2]):+}",) * is_whole, True
    for mark, zones in _MARKS.items():
        if re.search(rf"(?<![A-Z])({mark})(?![A-Za-z])", text):
            return zones, False
    return (), False
