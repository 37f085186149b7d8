"""Reads the dispatch of one region from its meters."""

from collections import Counter
from pathlib import Path

import numpy as np

from cyclewise_text.wording import counted
from metered.errors import MeterError
from metered.files.cells import Frames
from metered.files.header import fold
from metered.files.zones import known_zone
from metered.mapping import Metered, Signal
from metered.reading import faults
from metered.reading.columns import read_columns
from metered.reading.quantities import Use
from metered.reading.steps import Steps, align
from metered.results import marginal, signal, site
from metered.results.assumptions import note_assumptions
from metered.results.raw_tables import Dispatch, Operation
from metered.results.resources import Supply, supply_of, uses_of_resource
from metered.results.storage import MeteredFleet, fleet_of, uses_of_storage
from metered.terms.arrays import Floats
from metered.terms.fuels import fuel_of
from metered.terms.notes import Notes, moment


def read_operation(mapping: Metered, folder: Path, frames: Frames) -> Operation:
    """A file is one of `frames` by name, or else a path relative to `folder`."""
    notes, per = Notes(), mapping.price_unit
    _require_single_use(mapping)
    stated = [known_zone(entry.timezone) for entry in (mapping, *mapping.file) if entry.timezone]
    columns, zone = read_columns(mapping, _uses(mapping), folder, notes, frames)
    zone = stated[0] if stated else zone
    steps = align(columns, mapping, zone, notes)
    _warn_of_faults(mapping, steps, zone, notes)
    mix = [supply_of(*item, per, steps, notes) for item in mapping.resources.items()]
    fleets = [fleet_of(*item, steps, columns, notes) for item in mapping.storage.items()]
    flows = site.flows_of(mapping.site, steps, fleets, notes) if mapping.site else None
    prices = _prices(mapping, steps, zone, notes)
    price = prices and (site.price_of_storage(flows, *prices) if flows else prices[0])
    tables: Dispatch = {}
    if mix:
        note_assumptions(mapping, mix, steps, notes)
        mix += [_inflow(fleet, steps) for fleet in fleets if fleet.inflow_mwh.any()]
        tables = marginal.estimate(mix, steps, notes)
    given = mapping.signal
    intensity = signal.intensity(given, steps) if given else np.zeros(len(steps.hours))
    if given or not mix:
        tables["signals"] = signal.signal_table(given, intensity, not mix, bool(prices))
    moved_mw = sum(fleet.charged_mwh + fleet.discharged_mwh for fleet in fleets) / steps.hours
    supplies = mix or [signal.stand_in(given, intensity, price, moved_mw.max(), notes)]
    load = _load(supplies, fleets, steps, bool(zone), notes)
    rate = _best_rate(given, intensity, mix, tables)
    return Operation(zone, steps, supplies, fleets, load, flows, prices, price, rate, tables, notes)


def _uses(mapping: Metered) -> list[Use]:
    uses = [use for storage in mapping.storage.values() for use in uses_of_storage(storage)]
    for name, resource in mapping.resources.items():
        uses += uses_of_resource(name, resource, mapping.price_unit)
    uses += signal.uses_of_signal(mapping.signal)
    uses += site.uses_of_site(mapping.site, mapping.price_unit)
    uses += [Use(mapping.price, "price", mapping.price_unit)] if mapping.price else []
    return list(dict.fromkeys(uses))


def _prices(
    mapping: Metered, steps: Steps, zone: str | None, notes: Notes
) -> tuple[Floats, Floats] | None:
    if not mapping.price:
        own = mapping.site
        return site.tariffs_of(own, mapping.price_unit, steps, zone, notes) if own else None
    if mapping.site:
        notes.warn(
            "The site's exports are taken to earn the same `price` that its imports cost. If they "
            "do not, set `import_tariff` and `export_tariff` under `site` in its place."
        )
    price = steps.values[Use(mapping.price, "price", mapping.price_unit)]
    return price, price


def _best_rate(
    given: Signal | None, intensity: Floats, mix: list[Supply], tables: Dispatch
) -> tuple[str, Floats] | None:
    """The convention that comes nearest to what one more MWh causes, and its t/MWh by step."""
    bands = tables.get("marginal_bands")
    if given and (given.kind == "marginal" or bands is None):
        return f"{given.kind}_signal", intensity
    if bands is not None:
        rate = np.zeros(len(intensity))
        for own, mef in zip(bands["steps"], bands["mef_t_per_mwh"], strict=True):
            rate[own.to_numpy() - 1] = mef
        return "estimated_marginal", rate
    if not mix:
        return None
    emitted = np.sum([supply.output_mw * supply.emissions_t_per_mwh for supply in mix], axis=0)
    output = np.sum([supply.output_mw for supply in mix], axis=0)
    return "aef", np.divide(emitted, output, out=np.zeros(len(output)), where=output > 0)


def _warn_of_faults(mapping: Metered, steps: Steps, zone: str | None, notes: Notes) -> None:
    faults.warn_of_faults(steps, bool(zone), notes)
    is_dated = not any(entry.step_length for entry in mapping.entries())
    signed = {column for storage in mapping.storage.values() for column in storage.power}
    for use, power in steps.values.items():
        if use.kind == "storage" and use.name in signed:
            faults.warn_of_flipped_sign(use.name, power, steps, bool(zone), notes)
        is_solar = use.kind == "output" and (fuel := fuel_of(use.name)) and fuel.carrier == "Solar"
        if is_dated and (is_solar or (mapping.site and use.name in mapping.site.solar)):
            faults.warn_of_sun_at_night(use.name, power, steps, zone, notes)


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
