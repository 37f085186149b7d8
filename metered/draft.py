"""Drafts a study for a meter file, with everything that was inferred marked for checking."""

import os
import re
import textwrap
from collections import defaultdict
from pathlib import Path

import numpy as np
import yaml

from metered import units
from metered.dispatch import read_meters
from metered.errors import MeterError
from metered.mapping import Metered, MeterFile
from metered.notes import Notes
from metered.numbers import Floats, decimal_mark, holds_numbers, read_numbers
from metered.roles import fuel_of, role_of, technology_of
from metered.table import Table, read_table
from metered.times import Instants, read_instants

_INTRODUCTION = """\
# Drafted from the file's column names. Read every line marked CHECK before you trust a result.
#
# Emission factors are t of CO2 per MWh, and costs are GBP per MWh. Both are defaults for Great
# Britain. "NESO" is the National Energy System Operator's Carbon Intensity API
# (api.carbonintensity.org.uk/intensity/factors). "Zhang and He" is arXiv 2606.00502, for 2023.
# A capacity is the highest reading, in MW. Only resources with one have headroom to displace.
"""
_FILL_IN = "FILL_IN"


def draft_study(file: Path, relative_to: Path) -> str:
    """The text of a study that will be saved in the folder `relative_to`."""
    entry = MeterFile(file=Path(os.path.relpath(file, relative_to)).as_posix())
    table = read_table(MeterFile(file=file.name), file.parent, Notes(), any_sheet=True)
    columns = [c for c in table.names if c not in table.time and holds_numbers(table, c)]
    values, decimal = _values(table, columns)
    instants, clock = _clock(table, entry)
    unit, unit_line = _unit(table, columns, file)
    distances = np.diff(np.unique(instants.seconds))
    hours = float(np.median(distances)) / 3600 if len(distances) else 1.0
    others = [n for c, n in table.names.items() if c not in (*table.time, *columns)]
    block = [
        f"file: {_quoted(entry.file)}",
        *([f"sheet: {_quoted(table.sheet)}"] if table.sheet else []),
        f"time: {_one_or_list([table.names[column] for column in table.time])}",
        "time_marks: start   # CHECK: end, if a time is the end of its step",
        *clock,
        *decimal,
        unit_line,
        *_storage(table, values, unit),
        *_resources(table, values, unit, hours),
        *_rest(list(values), others),
    ]
    body = textwrap.indent("\n".join(block), " " * 6)
    scenario = re.sub(r"\W+", "_", file.name.partition(".")[0]).strip("_")[:40] or "metered"
    study = f"currency: GBP   # CHECK\nscenarios:\n  {_quoted(scenario)}:\n    metered:\n{body}\n"
    return _obstacle(study, relative_to) + _INTRODUCTION + study


def _obstacle(study: str, folder: Path) -> str:
    """A comment that says why the study would not run as drafted, if it would not."""
    if re.search(rf": {_FILL_IN}\b", study):
        return f"# TO DO before this runs: replace each {_FILL_IN} below.\n#\n"
    (scenario,) = yaml.safe_load(study)["scenarios"].values()
    try:
        read_meters(Metered.model_validate(scenario["metered"]), folder)
    except MeterError as error:
        printable = "".join(c if c.isprintable() else " " for c in str(error))
        lines = textwrap.wrap(f"TO DO before this runs: {printable}", 98)
        return "".join(f"# {line}\n" for line in lines) + "#\n"
    return ""


def _values(table: Table, columns: list[str]) -> tuple[dict[str, Floats], list[str]]:
    """Readings by name, as far as they can be read, and the line for the decimal mark."""
    mark = decimal_mark(table, columns)
    numbers = read_numbers(table, columns, mark or ".", strict=False)
    line = f'decimal: {_FILL_IN}   # "." or ",": the numbers could be read either way'
    return {table.names[c]: values for c, values in numbers.items()}, [] if mark else [line]


def _clock(table: Table, entry: MeterFile) -> tuple[Instants, list[str]]:
    lines = []
    try:
        instants = read_instants(table, entry, Notes())
    except MeterError:
        day_first = entry.model_copy(update={"date_order": "day_first"})
        instants = read_instants(table, day_first, Notes())
        lines.append(f"date_order: {_FILL_IN}   # day_first or month_first: the dates allow both")
    if instants.is_utc:
        return instants, lines
    if re.search(r"(?i)(?<![a-z])(utc|gmt)(?![-+a-z])", table.names[table.time[0]]):
        return instants, [*lines, "timezone: UTC"]
    return instants, [*lines, "# timezone: Europe/London   # CHECK: needed if the clocks change"]


def _unit(table: Table, columns: list[str], file: Path) -> tuple[str, str]:
    flows = [c for c in columns if role_of(table.names[c]) not in ("level", "price", "aside")]
    if written := [unit for column in flows if (unit := table.unit(column))]:
        unit = max(written, key=written.count)
        return unit, f"unit: {unit}"
    unit = units.mentioned(file.name) or "MW"
    return unit, f"unit: {unit}   # CHECK: MW, kW, MWh or kWh. The columns do not say."


def _own_unit(table: Table, name: str) -> str | None:
    return next(table.unit(column) for column, written in table.names.items() if written == name)


def _extras(table: Table, names: list[str], values: dict[str, Floats], unit: str) -> list[str]:
    """Keys for a unit other than the file's, and for a column that is often blank."""
    own = _own_unit(table, names[0])
    keys = [f"unit: {own}"] if own not in (None, unit) else []
    if any(np.isnan(values[name]).mean() > 0.05 for name in names):
        keys.append("blank_is_zero: true")
    return keys


def _storage(table: Table, values: dict[str, Floats], unit: str) -> list[str]:
    found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    named = [t for name in values if (t := technology_of(name))]
    only = named[0] if len(set(named)) == 1 else "storage"
    for name in values:
        if (role := role_of(name)) in ("power", "charge", "discharge", "level"):
            found[technology_of(name) or only][str(role)].append(name)
    lines = []
    for technology, parts in found.items():
        if parts["power"] and parts["charge"] and not parts["discharge"]:
            parts["discharge"] = parts["power"]
        roles = ["charge", "discharge"] if parts["charge"] and parts["discharge"] else ["power"]
        if not (flows := [name for role in roles for name in parts[role]]):
            continue
        keys = [f"{role}: {_one_or_list(parts[role])}" for role in roles]
        keys += ["positive: discharge"] * (roles == ["power"])
        keys += [f"level: {_quoted(name)}" for name in parts["level"][:1]]
        keys += _extras(table, flows, values, unit)
        check = "CHECK, the sign too" if roles == ["power"] else "CHECK"
        if parts["level"] and re.search(r"(?i)%|pct|perc", parts["level"][0]):
            keys += ['level_unit: "%"', f"capacity_mwh: {_FILL_IN}"]
        lines.append(f"  {technology}: {{{', '.join(keys)}}}   # {check}")
    unknown = f"  storage: {{power: {_FILL_IN}}}   # its column, with discharge positive"
    return ["storage:", *(lines or [unknown])]


def _resources(table: Table, values: dict[str, Floats], unit: str, hours: float) -> list[str]:
    lines = []
    for name, readings in values.items():
        if role_of(name) == "fuel" and (fuel := fuel_of(name)):
            keys = [f"emission_factor: {fuel.emission_factor}", f"cost: {fuel.cost}"]
            own = _own_unit(table, name) or unit
            peak_mw = np.nan_to_num(readings).max() * units.scale(own)
            peak_mw /= hours if units.is_energy(own) else 1
            if fuel.is_dispatchable == "true" and peak_mw > 0:
                keys.append(f"capacity: {np.ceil(peak_mw):.0f}")
            keys += _extras(table, [name], values, unit)
            lines += [
                f"  # CHECK: taken for {fuel.carrier}. Factor: {fuel.factor_source}. "
                f"Cost: {fuel.cost_source}.",
                f"  {_quoted(name)}: {{{', '.join(keys)}}}",
            ]
    if not lines:
        lines = [
            "  # No fuel was recognised. If the grid's mix is in another file, list both in `file`.",
            f"  grid: {{column: {_FILL_IN}, emission_factor: {_FILL_IN}, cost: {_FILL_IN}}}",
        ]
    if unknown := [name for name in values if role_of(name) is None]:
        lines.append("  # CHECK: not recognised. Complete these, or list them under `ignore`.")
        lines += [f"  # {_quoted(name)}: {{emission_factor: , cost: }}" for name in unknown]
    return ["resources:", *lines]


def _rest(numeric: list[str], others: list[str]) -> list[str]:
    prices = [name for name in numeric if role_of(name) == "price"]
    ignored = [*prices[1:], *(name for name in numeric if role_of(name) == "aside"), *others]
    lines = [
        f"price: {_quoted(name)}   # CHECK: per MWh, in the currency above" for name in prices[:1]
    ]
    if ignored:
        lines.append(f"ignore: [{', '.join(map(_quoted, ignored))}]   # CHECK: not supply")
    return lines


def _one_or_list(names: list[str]) -> str:
    return _quoted(names[0]) if len(names) == 1 else f"[{', '.join(map(_quoted, names))}]"


def _quoted(text: str) -> str:
    """Text as YAML: bare where that is safe, else in double quotes."""
    if re.fullmatch(r"[A-Za-z][\w./-]*", text) and yaml.safe_load(text) == text:
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=10**6).strip()
