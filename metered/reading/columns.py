"""Collects the columns that a study uses from its files, each as values over stretches of time."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cyclewise_text import suggestions
from cyclewise_text.wording import listed
from metered.errors import MeterError
from metered.files.cells import Frames
from metered.files.header import fold
from metered.files.readings import Readings
from metered.files.table import read_tables
from metered.files.times import read_instants
from metered.mapping import Files, Metered
from metered.reading.quantities import REGISTERS, MeterSeries, Use
from metered.reading.rows import table_columns
from metered.terms.notes import Notes, moment


def read_columns(
    mapping: Files, uses: list[Use], folder: Path, notes: Notes, frames: Frames
) -> tuple[dict[Use, MeterSeries], str | None]:
    """Each column from all tables that have it, and a zone of theirs if their times are UTC."""
    pieces: dict[Use, list[MeterSeries]] = {use: [] for use in uses}
    zones: dict[str | None, str] = {}
    names, unused = [], defaultdict(list)
    beside: dict[Use, set[Use]] = defaultdict(set)
    areas: dict[tuple[str, str, frozenset[Use]], dict[str, str]] = defaultdict(dict)
    for entry in mapping.entries():
        tables = read_tables(entry, folder, notes, frames)
        places = [{use: c for use in uses if (c := _find(use.name, table))} for table in tables]
        for table, found in zip(tables, places, strict=True):
            names += [entry.prefix + name for name in table.names.values()]
            if isinstance(mapping, Metered) and (found or not any(places)):
                unused[_unused(table, set(found.values()), mapping.ignore)].append(table.source)
            if found:
                instants = read_instants(table, notes)
                for name, area in table.areas().items():
                    areas[entry.prefix, name, frozenset(found)].setdefault(area, table.source)
                zones[instants.zone] = entry.file
                for use, column in table_columns(table, instants, found, notes).items():
                    pieces[use].append(column)
                    beside[use] |= set(found)
    for use, parts in pieces.items():
        if not parts and fold(use.name) in map(fold, names):
            raise MeterError(f"{_few(mapping.files())}: column {use.name!r} has no values.")
        if not parts:
            hint = suggestions.hint(use.name, dict.fromkeys(names))
            hint += " If it is meant as a number, remove its quotes." * use.name.isdigit()
            raise MeterError(f"There is no column {use.name!r} in {_few(mapping.files())}. {hint}")
    for left_out, sources in unused.items():
        if left_out:
            notes.warn(
                f"{_few(sources)}: not mapped, and so left out: {listed(left_out, 25)}. "
                "Add them to `resources`, `storage` or `site`, or list them under `ignore`."
            )
    for (_, name, _), sources_by_area in areas.items():
        if len(sources_by_area) > 1:
            notes.warn(
                f"{_few([*sources_by_area.values()])} are read as one record, but their {name!r} "
                f"differs: {listed(sources_by_area)}. Give each a scenario of its own."
            )
    known = sorted(filter(None, zones), key=lambda zone: zone == "UTC")
    if known and None in zones:
        raise MeterError(
            f"{zones[known[0]]} has a time zone and {zones[None]} has none, so they cannot be "
            f"joined. Set `timezone` for {zones[None]}."
        )
    columns = {use: _joined(use.name, parts, bool(known)) for use, parts in pieces.items()}
    for use in uses:
        if use.blank_is_zero and use.kind not in REGISTERS:
            columns[use] = _with_zeros_around(columns[use], [columns[u] for u in beside[use]])
    return columns, next(iter(known), None)


def _with_zeros_around(column: MeterSeries, beside: list[MeterSeries]) -> MeterSeries:
    """Earlier or later files of a series may lack a column altogether, as before a link opened."""
    starts, ends, values = column.starts, column.ends, column.values
    first, last = min(c.starts[0] for c in beside), max(c.ends[-1] for c in beside)
    if first < starts[0]:
        starts, ends, values = np.r_[first, starts], np.r_[starts[0], ends], np.r_[0, values]
    if last > ends[-1]:
        starts, ends, values = np.r_[starts, ends[-1]], np.r_[ends, last], np.r_[values, 0]
    return MeterSeries(column.source, starts, ends, values)


def _few(sources: Sequence[str]) -> str:
    return " + ".join(sources) if len(sources) <= 3 else f"{sources[0]} and {len(sources) - 1} more"


def _find(name: str, table: Readings) -> str | None:
    prefix = table.entry.prefix
    return table.find(name.removeprefix(prefix)) if name.startswith(prefix) else None


def _unused(table: Readings, used: set[str], ignore: tuple[str, ...]) -> tuple[str, ...]:
    ignored, taken = set(map(fold, ignore)), {*used, *table.time}
    names = (table.entry.prefix + name for c, name in table.names.items() if c not in taken)
    return tuple(name for name in names if fold(name) not in ignored)


def _joined(name: str, parts: list[MeterSeries], is_utc: bool) -> MeterSeries:
    """One column from files that follow each other in time. They may overlap where they agree."""
    if len(parts) == 1:
        return parts[0]
    starts, first = np.unique(np.concatenate([part.starts for part in parts]), return_index=True)
    ends = np.concatenate([part.ends for part in parts])[first]
    values = np.concatenate([part.values for part in parts])[first]
    for part in parts:
        at = np.searchsorted(starts, part.starts)
        values[at] = np.where(np.isnan(values[at]), part.values, values[at])
        overlaps = np.append(ends[:-1] > starts[1:], False)[at] | (ends[at] != part.ends)
        clashes = overlaps | (~np.isclose(values[at], part.values) & ~np.isnan(part.values))
        if clashes.any():
            when = part.starts[clashes][0]
            sources = [p.source for p in parts if p.starts[0] <= when + 86400 and when < p.ends[-1]]
            raise MeterError(
                f"Column {name!r} is in {' and in '.join(sources[:3])}, with different readings "
                f"for {moment(when, is_utc)}. If these are different quantities, give one file a "
                "`prefix`, or choose one `sheet`."
            )
    return MeterSeries(_few([part.source for part in parts]), starts, ends, values)
