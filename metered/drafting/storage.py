"""Drafts the `storage` block."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from metered.drafting.keys import Key
from metered.drafting.roles import FLOWS
from metered.drafting.series import DraftedColumn, blanks_are_zeros
from metered.mapping import FILL_IN
from metered.results.storage import MOST_OUT_PER_IN
from metered.terms import units
from metered.terms.fuels import has_words

# Pumped hydro that returns more than the first has inflow, which is found by assuming the second.
_BEST_PUMPED_HYDRO, _USUAL_PUMPED_HYDRO = 0.85, 0.8
_USUAL_BATTERY = 0.85


def storage_keys(columns: Sequence[DraftedColumn]) -> dict[str, Key]:
    """Storage that is metered in one direction only becomes a resource, or is set aside."""
    fleets = _fleets(columns)
    whole = {name: parts for name, parts in fleets.items() if _has_both_directions(parts)}
    if not whole:
        return _incomplete(fleets, columns)
    for name, parts in fleets.items():
        for column in parts if name not in whole else ():
            if column.role == "discharge" or (column.role == "power" and column.mw.sum() > 0):
                column.role = "fuel"
            else:
                column.set_aside("storage that is metered in one direction only")
    return {name: _key(name, parts) for name, parts in whole.items()}


def _fleets(columns: Sequence[DraftedColumn]) -> dict[str, list[DraftedColumn]]:
    """By technology; and by file too, where each file has a whole fleet of its own."""
    stores = [column for column in columns if column.role in (*FLOWS, "level")]
    by_technology = defaultdict(list)
    for column in stores:
        beside = {c.technology for c in stores if c.group is column.group} - {None}
        only = beside.pop() if len(beside) == 1 else None
        by_technology[column.technology or only or "storage"].append(column)
    fleets = {}
    for technology, parts in by_technology.items():
        by_file = defaultdict(list)
        for column in parts:
            by_file[column.group.files[0]].append(column)
        if sum(map(_has_both_directions, by_file.values())) < 2:
            fleets[technology] = parts
            continue
        for file, own in by_file.items():
            fleets[f"{technology}_{file.rpartition('/')[2].partition('.')[0]}"] = own
    return fleets


def by_role(parts: Sequence[DraftedColumn]) -> dict[str, list[DraftedColumn]]:
    """The columns to use. Beside a column of one direction, an unsigned one is the other."""
    found = {role: [column for column in parts if column.role == role] for role in FLOWS}
    for known, other in (("charge", "discharge"), ("discharge", "charge")):
        if found[known] and not found[other] and not any(c.is_signed for c in found["power"]):
            found[other] = found["power"]
    if found["charge"] and found["discharge"]:
        return {role: found[role] for role in ("charge", "discharge")}
    return {"power": found["power"]}


def _has_both_directions(parts: Sequence[DraftedColumn]) -> bool:
    roles = by_role(parts)
    return "charge" in roles or any(column.is_signed for column in roles["power"])


def _key(technology: str, parts: Sequence[DraftedColumn]) -> Key:
    roles = by_role(parts)
    flows = [column for columns in roles.values() for column in columns]
    levels = [column for column in parts if column.role == "level"]
    for column in parts:
        if column not in (*flows, *levels[:1]) or (column in levels and len(levels) > 1):
            column.set_aside(f"{technology} is read from other columns")
    keys: dict[str, Any] = {role: [c.name for c in columns] for role, columns in roles.items()}
    first, checks = flows[0], []
    if any(len(columns) > 1 for columns in roles.values()):
        checks.append("that the columns are separate units, as they are added up")
    level = levels[0] if len(levels) == 1 and levels[0].group is first.group else None
    if "power" in roles:
        proved = _proved_sign(technology, first, level)
        keys["positive"] = proved or "discharge"
        checks += [] if proved else ["the sign"]
    elif all(column.is_running_total for column in flows):
        keys |= {"cumulative": True, "unit": first.unit.removesuffix("h") + "h"}
    if "unit" not in first.group.keys and not all(units.mentioned(c.heading) for c in flows):
        keys.setdefault("unit", first.unit)
    opposite = {flows[0]: flows[-1], flows[-1]: flows[0]} if "charge" in roles else {}
    blank = [column for column in flows if np.isnan(column.values).mean() > 0.05]
    if blank and all(blanks_are_zeros(column, opposite.get(column)) for column in blank):
        keys["blank_is_zero"] = True
        checks.append("that nothing flowed where a cell is blank")
    if "cumulative" not in keys:
        taken, given = _energies(roles, keys.get("positive"))
        keys |= _inflow_keys(technology, roles, taken, given, checks)
        # A level in per cent needs a capacity, which rests on the unit and the area.
        if level and not first.group.is_provisional:
            keys |= _level_keys(level, given, checks)
    for unused in levels if "level" not in keys else ():
        unused.set_aside("the level is summed from the flows")
    for role, columns in (roles | {"level": levels[: "level" in keys]}).items():
        for column in columns:
            column.use(f"{technology}: {role}")
    return Key(keys, f"CHECK: {'; '.join(checks)}" if checks else "")


def _proved_sign(technology: str, power: DraftedColumn, level: DraftedColumn | None) -> str | None:
    """By its level, by its site's balance, by its source, or by the losses of many cycles."""
    if level:
        return "discharge" if _change(level) @ power.mw[:-1] <= 0 else "charge"
    if power.positive or (power.group.export.name and not power.group.export.units):
        return power.positive or "discharge"
    above, below = ((sign * power.mw).clip(0) * power.hours for sign in (1, -1))
    size = np.ptp(np.cumsum(above / above.sum() - below / below.sum())) if below.any() else 1
    ratio = below.sum() / above.sum() if above.any() else 0
    # What it held at the start or the end explains no more than its size. A river would.
    if technology.startswith("pumped_hydro") or not 0.5 < ratio < 2 or abs(ratio - 1) < size + 0.02:
        return None
    return "discharge" if ratio > 1 else "charge"


def _energies(roles: dict[str, list[DraftedColumn]], positive: str | None) -> tuple[float, float]:
    """MWh taken and given."""
    if positive is None:
        taken, given = (sum(abs(c.mw @ c.hours) for c in roles[r]) for r in ("charge", "discharge"))
        return float(taken), float(given)
    below, above = (sum((s * c.mw).clip(0) @ c.hours for c in roles["power"]) for s in (-1, 1))
    taken, given = (below, above) if positive == "discharge" else (above, below)
    return float(taken), float(given)


def _inflow_keys(
    technology: str,
    roles: dict[str, list[DraftedColumn]],
    taken: float,
    given: float,
    checks: list[str],
) -> dict[str, Any]:
    export = next(iter(roles.values()))[0].group.export
    # In a signed column of an unknown file, more out than in is more likely a wrong sign.
    is_sure = "charge" in roles or export.name
    if technology.startswith("pumped_hydro") and is_sure and given > _BEST_PUMPED_HYDRO * taken:
        checks.append(f"it returns {given / taken:.0%}, so the efficiency is assumed")
        return {"efficiency": _USUAL_PUMPED_HYDRO, "inflow": True}
    if export.name and not export.is_site and given > MOST_OUT_PER_IN * taken:
        checks.append(f"it returns {given / taken:.0%}, so the efficiency is assumed")
        return {"efficiency": _USUAL_BATTERY}
    return {}


def _change(level: DraftedColumn) -> np.ndarray:
    known = ~np.isnan(level.values)
    return np.diff(np.interp(level.seconds, level.seconds[known], level.values[known]))


def _level_keys(level: DraftedColumn, given_mwh: float, checks: list[str]) -> dict[str, Any]:
    is_unmarked = not units.mentioned(level.heading) and has_words(
        level.written, "soc|level|charge"
    )
    in_percent = "%" in level.heading or has_words(level.written, "pct|perc|percent")
    fall = float((-_change(level)).clip(0).sum())
    # An unmarked level is in per cent if that is its range and the flows do not fit otherwise.
    fits = 0.5 < fall * units.scale(level.unit) / given_mwh < 2
    if not fall:
        return {}
    if in_percent or (is_unmarked and not fits and np.nanmax(level.values) <= 100.5):
        checks.append("the capacity, which is estimated from the flows")
        capacity = float(f"{100 * given_mwh / fall:.3g}")
        return {"level": level.name, "level_unit": "%", "capacity_mwh": capacity}
    return {"level": level.name}


def _incomplete(
    fleets: dict[str, list[DraftedColumn]], columns: Sequence[DraftedColumn]
) -> dict[str, Key]:
    for name, parts in fleets.items():
        if flows := [column for column in parts if column.role in FLOWS]:
            is_charge = flows[0].role == "charge" or flows[0].mw.sum() < 0
            has, lacks = ("charge", "discharge") if is_charge else ("discharge", "charge")
            where = flows[0].group.export.other_half or "the file that has it"
            for column in flows:
                column.use(f"{name}: {has}")
            comment = f"only its {has} is here. Run init again with {where}."
            return {name: Key({has: [column.name for column in flows], lacks: FILL_IN}, comment)}
    meter = {
        word: [c for c in columns if has_words(c.written, word)] for word in ("import", "export")
    }
    if (
        all(len(found) == 1 for found in meter.values())
        and sum(c.role == "fuel" for c in columns) <= 1
    ):
        (taken,), (given,) = meter.values()
        taken.use("storage: charge")
        given.use("storage: discharge")
        keys = {"charge": taken.name, "discharge": given.name}
        return {"storage": Key(keys, "CHECK: right only if this meter has nothing but the storage")}
    comment = "its column, with discharge positive. If it is in another file, give init both."
    return {"storage": Key({"power": FILL_IN}, comment)}
