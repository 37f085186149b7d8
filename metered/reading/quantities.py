"""Converts a column from what its file holds to what the method needs: MW, MWh or t per hour."""

import re
from dataclasses import dataclass, replace
from math import isclose
from typing import Literal

import numpy as np

from cyclewise_text.wording import counted
from metered.errors import MeterError
from metered.files.readings import Readings
from metered.terms import units
from metered.terms.arrays import Floats, Ints
from metered.terms.notes import Notes, moment

# output, storage, site, the registers (running totals) and capacity become MW, and level MWh.
# emission_rate and emissions (per step) become t per hour; factor and signal t per MWh.
# demand and availability may be mere shapes, so they need no unit.
Kind = Literal[
    "output", "storage", "register", "site", "site_register", "capacity", "level",
    "emission_rate", "emissions", "factor", "signal", "price", "tariff", "demand", "availability",
]  # fmt: skip
STORAGE_KINDS = ("storage", "register")
REGISTERS = ("register", "site_register")


@dataclass(frozen=True)
class Use:
    """A column, and how the study uses it."""

    name: str
    kind: Kind
    unit: str | None = None
    blank_is_zero: bool = False


@dataclass(frozen=True)
class MeterSeries:
    """Values that hold from `starts` to `ends`, in order of time. NaN where blank."""

    source: str
    starts: Ints
    ends: Ints
    values: Floats


def converted(
    use: Use, column: MeterSeries, stamps: Ints, table: Readings, key: str, notes: Notes
) -> MeterSeries:
    """`column` is as written under `key` in the table, with its rows' times in `stamps`."""
    where, heading = f"{table.source}: column {table.names[key]!r}", table.heading(key)
    is_per_step = use.kind == "emissions"
    if use.kind in ("price", "tariff"):
        scale = _price_scale(use, where, heading)
    elif use.kind in ("factor", "signal"):
        scale = _intensity_scale(use, where, heading)
    elif use.kind in ("emissions", "emission_rate"):
        scale = units.tonnes_mentioned(heading)
    elif use.kind == "level":
        scale = _level_scale(use, where, heading, table.entry.unit)
    elif use.kind == "availability" and not units.mentioned(heading):
        scale = 0.01 if re.search(r"(?i)%|percent|(?<![a-z])pct", heading) else 1.0
    elif use.kind == "demand" and not (units.mentioned(heading) or table.entry.unit):
        scale = 1.0
    else:
        is_hourly = bool((column.ends - column.starts == 3600).all())
        unit = _unit_of_flow(use, where, units.mentioned(heading), table.entry.unit, is_hourly)
        scale, is_per_step = units.scale(unit), units.is_energy(unit)
    if use.kind in REGISTERS:
        column = _increments(use, column, stamps, notes)
    elif use.kind in ("output", "storage", "site"):
        _require_no_running_total(use, column)
    values = column.values * scale
    if use.blank_is_zero and np.isnan(values).any():
        notes.info(f"Column {use.name!r}: blank cells were taken as zero.")
        values = np.nan_to_num(values)
    if is_per_step:
        values = values / ((column.ends - column.starts) / 3600)
    return replace(column, values=values)


def _contradiction(where: str, written: str, stated: str, key: str) -> MeterError:
    return MeterError(
        f"{where} is marked {written}, but the study says {stated}. Set the right `{key}` where "
        "the column is used. If the mark is wrong, rename the column."
    )


def _unit_of_flow(
    use: Use, where: str, written: str | None, file_unit: str | None, is_hourly: bool
) -> str:
    """The unit that the column is marked with. Failing that its own in the study, or its file's."""
    stated = use.unit or file_unit
    if written and stated and written != stated and use.kind != "capacity":
        # Over an hour, MW and MWh are the same number.
        if not (is_hourly and units.scale(written) == units.scale(stated)):
            raise _contradiction(where, written, stated, "unit")
        return stated
    if not (unit := written or stated):
        raise MeterError(f"{where} has no unit. Set `unit` to MW, kW, W, MWh, kWh or Wh.")
    if use.kind in REGISTERS and not units.is_energy(unit):
        raise MeterError(f"{where} is a running total, so its `unit` must be MWh, kWh or Wh.")
    return unit


def _level_scale(use: Use, where: str, heading: str, file_unit: str | None) -> float:
    written = "%" if "%" in heading else units.mentioned(heading)
    if written == "%" and not use.unit:
        raise MeterError(f'{where} is in %. Set `level_unit: "%"` and `capacity_mwh`.')
    if written and use.unit and written.removesuffix("h") != use.unit.removesuffix("h"):
        raise _contradiction(where, written, use.unit, "level_unit")
    return 1.0 if use.unit == "%" else units.scale(use.unit or written or file_unit or "MWh")


def _intensity_scale(use: Use, where: str, heading: str) -> float:
    written = units.intensity_mentioned(heading)
    if written and use.unit and not isclose(units.t_per_mwh(written), units.t_per_mwh(use.unit)):
        key = "unit" if use.kind == "signal" else "emission_factor_unit"
        raise _contradiction(where, written, use.unit, key)
    if use.kind == "signal" and not (written or use.unit):
        raise MeterError(f"{where} has no unit. Set the signal's `unit`, such as g/kWh or lb/MWh.")
    return units.t_per_mwh(written or use.unit or "t/MWh")


def _price_scale(use: Use, where: str, heading: str) -> float:
    written = next((unit for unit in ("kWh", "MWh") if unit.lower() in heading.lower()), None)
    cents, _, stated = (use.unit or "").rpartition("/")
    usual = (written or "kWh") if use.kind == "tariff" else "MWh"
    if written == "kWh" and not stated and use.kind == "price":
        raise MeterError(
            f"{where} is per kWh. Prices and costs must be per MWh, unless `price_per: kWh` is set."
        )
    if written and stated and written != stated:
        raise _contradiction(where, f"per {written}", f"per {stated}", "price_per")
    return (0.01 if cents or units.is_in_cents(heading) else 1) / units.scale(stated or usual)


def _increments(use: Use, column: MeterSeries, stamps: Ints, notes: Notes) -> MeterSeries:
    """The energy between one reading and the next. Across missing rows it is a gap."""
    energy, before, after = np.diff(column.values), column.values[:-1], column.values[1:]
    # Some totals start again each day. A lone zero after which the total goes on is no such thing.
    returns = np.append(after[1:] >= before[:-1], False) & (after == 0)
    restarts = (energy < 0) & (after >= 0) & (after <= 0.1 * before) & ~returns
    if (falls := (energy < 0) & ~restarts).any():
        raise MeterError(
            f"{column.source}: the running total {use.name!r} falls after "
            f"{moment(stamps[:-1][falls][0], False)}. Correct that reading, or empty it."
        )
    if restarts.any():
        notes.info(
            f"The total {use.name!r} starts again from zero {counted(restarts.sum(), 'time')}."
        )
    is_whole = np.isin(stamps[1:], column.ends) & np.isin(stamps[:-1], column.starts)
    energy = np.where(is_whole, np.where(restarts, after, energy), np.nan)
    return MeterSeries(column.source, stamps[:-1], stamps[1:], energy)


def _require_no_running_total(use: Use, column: MeterSeries) -> None:
    change = np.diff(column.values[~np.isnan(column.values)])
    is_days_long = column.ends[-1] - column.starts[0] >= 2 * 86400
    if is_days_long and (change >= 0).all() and (change > 0).sum() >= 6:
        raise MeterError(
            f"{column.source}: column {use.name!r} only ever rises, like a running total. "
            "For storage or a site set `cumulative: true`. A resource needs each step's output."
        )
