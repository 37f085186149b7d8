"""Reads the dispatch of one region from its meters."""

from collections import Counter
from pathlib import Path

import numpy as np

from cyclewise_text.wording import counted
from metered.errors import MeterError
from metered.files.cells import Frames
from metered.files.header import fold
from metered.files.zones import known_zone
from metered.mapping import Metered
from metered.reading import faults
from metered.reading.columns import read_columns
from metered.reading.quantities import Use
from metered.reading.steps import Steps, align
from metered.results import marginal, signal
from metered.results.assumptions import note_assumptions
from metered.results.raw_tables import Dispatch, raw_tables
from metered.results.resources import Supply, supply_of, uses_of_resource
from metered.results.storage import MeteredFleet, fleet_of, uses_of_storage
from metered.terms.arrays import Floats
from metered.terms.notes import Notes, moment


def read_meters(mapping: Metered, folder: Path, frames: Frames | None = None) -> Dispatch:
    """The raw tables. A file is one of `frames` by name, or else a path relative to `folder`."""
    notes = Notes()
    _require_single_use(mapping)
    stated = [known_zone(entry.timezone) for entry in (mapping, *mapping.file) if entry.timezone]
    prices = [Use(mapping.price, "price", mapping.price_per)] if mapping.price else []
    columns, zone = read_columns(mapping, _uses(mapping, prices), folder, notes, frames or {})
    zone = stated[0] if stated else zone
    steps = align(columns, mapping, zone, notes)
    price = steps.values[prices[0]] if prices else None
    _warn_of_faults(mapping, steps, bool(zone), notes)
    supplies = [supply_of(*r, mapping.price_per, steps, notes) for r in mapping.resources.items()]
    fleets = [fleet_of(*item, steps, columns, notes) for item in mapping.storage.items()]
    tables: Dispatch = {}
    if supplies:
        note_assumptions(mapping, supplies, steps, notes)
        supplies += [_inflow(fleet, steps) for fleet in fleets if fleet.inflow_mwh.any()]
        tables = marginal.estimate(supplies, steps, notes)
    if given := mapping.signal:
        intensity = signal.intensity(given, steps)
        tables["signals"] = signal.signal_table(given, intensity, not supplies, bool(prices))
        moved_mw = sum(fleet.charged_mwh + fleet.discharged_mwh for fleet in fleets) / steps.hours
        supplies = supplies or [signal.stand_in(given, intensity, price, moved_mw.max(), notes)]
    load = _load(supplies, fleets, steps, bool(zone), notes)
    return raw_tables(mapping, zone, steps, supplies, fleets, load, price, notes) | tables


def _uses(mapping: Metered, prices: list[Use]) -> list[Use]:
    uses = [use for storage in mapping.storage.values() for use in uses_of_storage(storage)]
    for name, resource in mapping.resources.items():
        uses += uses_of_resource(name, resource, mapping.price_per)
    return list(dict.fromkeys([*uses, *signal.uses_of_signal(mapping.signal), *prices]))


def _warn_of_faults(mapping: Metered, steps: Steps, is_utc: bool, notes: Notes) -> None:
    faults.warn_of_faults(steps, is_utc, notes)
    signed = {column for storage in mapping.storage.values() for column in storage.power}
    for use, power in steps.values.items():
        if use.kind == "storage" and use.name in signed:
            faults.warn_of_flipped_sign(use.name, power, steps, is_utc, notes)


def _inflow(fleet: MeteredFleet, steps: Steps) -> Supply:
    name, free = f"{fleet.technology} inflow", np.zeros(1)
    return Supply(
        name, name, fleet.inflow_mwh / steps.hours, free, free, must_run=True, weather_driven=True
    )


def _require_single_use(mapping: Metered) -> None:
    flows = [c for s in mapping.storage.values() for c in s.power + s.charge + s.discharge]
    flows += [c for name, resource in mapping.resources.items() for c in resource.column or [name]]
    counts = Counter(map(fold, flows))
    if twice := [column for column in flows if counts[fold(column)] > 1]:
        raise MeterError(
            f"Column {twice[0]!r} is mapped twice, so its energy would count twice. "
            "Keep it in one place under `storage` or `resources`."
        )


def _load(
    supplies: list[Supply], fleets: list[MeteredFleet], steps: Steps, is_utc: bool, notes: Notes
) -> Floats:
    """load = output + discharge - charge. Exports and losses are part of it."""
    charged = np.sum([fleet.charged_mwh for fleet in fleets], axis=0)
    load: Floats = np.sum([supply.output_mw * steps.hours for supply in supplies], axis=0) - charged
    load += np.sum([fleet.discharged_mwh for fleet in fleets], axis=0)
    if (short := load < -1e-6).any():
        problem = (
            f"Storage takes more than all resources give in {counted(int(short.sum()), 'step')}, "
            f"first at {moment(steps.starts[short][0], is_utc)}."
        )
        if -load[short].sum() > 0.05 * charged.sum():
            raise MeterError(
                f"{problem} Check each `unit`, and that `resources` has the whole mix."
            )
        notes.warn(f"{problem} The excess is booked to the fallback resource.")
    return load.clip(0)
