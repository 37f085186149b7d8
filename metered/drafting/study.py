"""Drafts a study for meter files, with everything that was inferred marked for checking."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import yaml

from cyclewise_text.wording import listed
from metered.drafting.account import account_lines
from metered.drafting.groups import grouped, local_zone
from metered.drafting.keys import Key, comment_lines, indented, key_lines, printable, quoted
from metered.drafting.layout import DraftedFile, FileGroup, Options, open_file
from metered.drafting.series import DraftedColumn, drafted_columns
from metered.drafting.site import site_lines
from metered.drafting.storage import storage_keys
from metered.drafting.subtotals import set_aside_repeats
from metered.drafting.supply import supply_lines
from metered.errors import LongGapError, MeterError
from metered.files.cells import Frames
from metered.files.header import fold
from metered.files.zones import known_zone
from metered.mapping import FILL_IN, Metered
from metered.results.dispatch import read_operation
from metered.terms import units

_ON_RESOURCES = """\
#
# Emission factors are t of CO2 per MWh, and costs are GBP per MWh. Both are defaults for Great
# Britain. "NESO" is the National Energy System Operator's Carbon Intensity API
# (api.carbonintensity.org.uk/intensity/factors). "Zhang and He" is arXiv 2606.00502, for 2023.
# Costs set the merit order, and can decide the sign of the booked CO2: enter this grid's own.
# A capacity is the highest reading, in MW. Only resources with one have headroom to displace.
# must_run marks what runs most of the time and barely follows load. It is not taken as marginal.
"""
_ON_PREFIX = "CHECK: it has the names and times of another file, and is added to it"
# Filling a gap in the mix keeps the storage's cycles whole, up to this length.
_LONGEST_FILLED_S = 12 * 3600
_CURRENCY_ZONES = {
    "EUR": "Amsterdam|Athens|Berlin|Bratislava|Brussels|Dublin|Helsinki|Lisbon|Ljubljana|"
    "Luxembourg|Madrid|Paris|Riga|Rome|Tallinn|Vienna|Vilnius|Zagreb",
    "USD": "^US/|Anchorage|Chicago|Denver|Detroit|Honolulu|Los_Angeles|New_York|Phoenix",
    "CAD": "^Canada/|Edmonton|Halifax|Toronto|Vancouver|Winnipeg",
    "AUD": "^Australia/",
    "CHF": "Zurich",
    "CZK": "Prague",
    "DKK": "Copenhagen",
    "JPY": "Tokyo",
    "NOK": "Oslo",
    "NZD": "Auckland",
    "PLN": "Warsaw",
    "SEK": "Stockholm",
    "ZAR": "Johannesburg",
}


@dataclass(frozen=True)
class Draft:
    text: str
    # What became of each file and column, a line at a time.
    account: list[str]
    # What must be done before it runs: each open question, or else what stops it.
    to_do: list[str]


@dataclass(frozen=True)
class _Scenario:
    block: list[str]
    groups: list[FileGroup]
    columns: list[DraftedColumn]
    account: list[str]


def draft_study(
    files: Path | Sequence[Path], relative_to: Path, frames: Frames | None = None
) -> str:
    """The text of a study that will be saved in the folder `relative_to`."""
    paths = [files] if isinstance(files, Path) else files
    return draft(paths, relative_to, Options(), frames).text


def draft(
    paths: Sequence[Path], relative_to: Path, options: Options, frames: Frames | None = None
) -> Draft:
    """A scenario for each area that the files are of; most often one."""
    frames, opened = frames or {}, list[DraftedFile]()
    options = _checked(options)
    for path in dict.fromkeys(paths):
        name = str(path) if str(path) in frames else os.path.relpath(path, relative_to)
        opened.append(open_file(path, name.replace(os.sep, "/"), frames, opened, options))
    for column in options.where:
        if not any(fold(column) in map(fold, file.other_columns) for file in opened):
            raise MeterError(f"--where: no file has a column {column!r}. Check its name.")
    by_area = _by_area(opened) or {paths[0].name.partition(".")[0]: opened}
    scenarios: dict[str, _Scenario] = {}
    for area, files in by_area.items():
        name = re.sub(r"\W+", "_", area).strip("_")[:40] or "metered"
        scenarios[f"{name}_{len(scenarios)}" if name in scenarios else name] = _scenario(
            files, options
        )
    groups = [group for each in scenarios.values() for group in each.groups]
    columns = [column for each in scenarios.values() for column in each.columns]
    study, account, to_do = (
        [*key_lines({"currency": _currency(groups, columns, options.timezone)}), "scenarios:"],
        [],
        [],
    )
    for (name, each), area in zip(scenarios.items(), by_area, strict=True):
        to_do += _try_to_run(each.block, relative_to, frames)
        study += indented([f"{quoted(name)}:", *indented(["metered:", *indented(each.block)])])
        own = [f"Scenario {name}, for {printable(area)!r}:", *indented(each.account)]
        account += own if len(scenarios) > 1 else each.account
    to_do = list(dict.fromkeys(to_do))
    heading = _introduction(groups)
    if keys := re.findall(rf'((?<=")[^"\n]+|\w+)"?: {FILL_IN}\b', "\n".join(study)):
        open_keys = f"replace each {FILL_IN}, which stands for {listed(keys)}."
        heading = [*comment_lines(f"TO DO before this runs: {open_keys}"), "#", *heading]
    elif to_do:
        heading = [*comment_lines(f"TO DO before this runs: {to_do[0]}"), "#", *heading]
    heading += _ON_RESOURCES.splitlines() * any("resources:" in s.block for s in scenarios.values())
    return Draft("\n".join([*heading, *study, ""]), account, to_do)


def _checked(options: Options) -> Options:
    spelt = {unit.lower(): unit for unit in units.POWER_AND_ENERGY}
    if options.unit and options.unit.lower() not in spelt:
        raise MeterError(f"--unit: {options.unit!r} is not W, kW, MW, GW, Wh, kWh, MWh or GWh.")
    try:
        b"x".decode(options.encoding or "utf-8", "ignore")
    except LookupError:
        raise MeterError(
            f"--encoding: {options.encoding!r} is no encoding. Use a name like cp1251 or shift_jis."
        ) from None
    try:
        zone = options.timezone and known_zone(options.timezone)
    except MeterError as error:
        raise MeterError(f"--{error}") from None
    return replace(options, timezone=zone, unit=spelt.get((options.unit or "").lower()))


def _by_area(files: list[DraftedFile]) -> dict[str, list[DraftedFile]]:
    """Where files with the same columns are of different places. Other files serve them all."""
    areas: dict[tuple[object, str], dict[str, str]] = defaultdict(dict)
    for file in files:
        names = frozenset(map(fold, file.tables[0].names.values()))
        for column, area in file.areas.items():
            areas[file.export.name or names, column][file.name] = area
    split = [by_file for by_file in areas.values() if len(set(by_file.values())) > 1]
    if not split:
        return {}
    places = dict.fromkeys(split[0].values())
    own = {name: a for by_file in split[::-1] for name, a in by_file.items() if a in places}
    return {area: [f for f in files if own.get(f.name, area) == area] for area in places}


def _scenario(files: list[DraftedFile], options: Options) -> _Scenario:
    given = grouped(files, options)
    columns = drafted_columns(given)
    for group in given:
        if not group.is_site:
            set_aside_repeats([column for column in columns if column.group is group])
    site = site_lines(columns)
    for group in given:
        if group.is_site:
            set_aside_repeats([column for column in columns if column.group is group])
    storage = key_lines(storage_keys(columns))
    supply = supply_lines(columns)
    # A file may only continue the columns of an earlier one.
    used = {fold(column.name) for column in columns if column.role != "aside"}
    groups = [
        g for g in given if any(fold(g.prefix + name) in used for name in g.headings)
    ] or given
    account = account_lines(given, groups, columns)
    idle = [file for group in given if group not in groups for file in group.files]
    columns = [column for column in columns if column.group in groups]
    block = comment_lines(f"CHECK: nothing of use was found in {listed(idle)}.") if idle else []
    block += _file_lines(groups, local_zone(groups, options.timezone))
    block += ["storage:", *indented(storage), *site, *supply, *_ignore_lines(groups, columns)]
    return _Scenario(block, groups, columns, account)


def _introduction(groups: Sequence[FileGroup]) -> list[str]:
    known = {group.export.name: group.export for group in groups if group.export.name}
    basis = f"Recognised: {'; '.join(known)}." if known else "Drafted from the column names."
    lines = comment_lines(f"{basis} Read every line marked CHECK before you trust a result.")
    for export in known.values():
        lines += comment_lines(f"CHECK: {export.check}") if export.check else []
    return lines


def _file_lines(groups: Sequence[FileGroup], zone: Key | None) -> list[str]:
    (first, *others), shared = groups, {"timezone": zone} if zone else {}
    if any("hold" in group.keys for group in groups):
        shared["average_to"] = Key("5 minutes", "the log's rows would make steps of any length")
    if not others and not first.prefix and "timezone" not in first.keys:
        lines = key_lines({"file": Key(first.files)} | first.keys | shared)
    else:
        lines = ["file:"]
        for group in groups:
            check = "" if group.export.prefix else _ON_PREFIX
            prefix = {"prefix": Key(group.prefix, check)} if group.prefix else {}
            opening, *rest = key_lines({"file": Key(group.files)} | prefix | group.keys)
            lines += indented([f"- {opening}", *indented(rest)])
        lines += key_lines(shared)
    if not zone and "step_length" not in first.keys:
        lines.append(
            "# timezone: Europe/London   # CHECK: needed if the clocks change (--timezone)"
        )
    return lines


def _ignore_lines(groups: Sequence[FileGroup], columns: Sequence[DraftedColumn]) -> list[str]:
    aside = [column for column in columns if column.role == "aside"]
    names = [c.name for c in aside] + [g.prefix + name for g in groups for name in g.texts]
    reasons = defaultdict(list)
    for column in aside:
        reasons[column.reason].append(column.name)
    lines = []
    for reason, own in reasons.items():
        lines += comment_lines(f"Left out, as {reason}: {', '.join(own)}.") if reason else []
    ignore = {"ignore": Key(list(dict.fromkeys(names)), "CHECK: not supply")}
    return lines + key_lines(ignore if names else {})


def _currency(
    groups: Sequence[FileGroup], columns: Sequence[DraftedColumn], zone: str | None
) -> Key:
    """That of the prices; or else of the source, of any other column, or of the time zone."""
    priced = [c for c in columns if any(re.search("price|tariff", use) for use in c.uses)]
    named = list(dict.fromkeys(filter(None, (units.currency_mentioned(c.heading) for c in priced))))
    if len(named) > 1:
        return Key(named[0], f"CHECK: the price columns are in {listed(named)}")
    found = [
        *named,
        *(group.export.currency for group in groups),
        *(units.currency_mentioned(column.heading) for column in columns),
        *(code for code, places in _CURRENCY_ZONES.items() if re.search(places, zone or "")),
    ]
    return Key(next(filter(None, found), "GBP"), "CHECK")


def _try_to_run(block: list[str], folder: Path, frames: Frames) -> list[str]:
    """Adds to the block what its gaps need. Says why it would not run, if it would not."""
    if questions := [line for line in block if re.search(rf": {FILL_IN}\b", line)]:
        return [re.sub(r" +# ", "  <- ", line.strip(" -"), count=1) for line in questions]
    try:
        read_operation(Metered.model_validate(yaml.safe_load("\n".join(block))), folder, frames)
    except LongGapError as gap:
        if gap.longest_s <= _LONGEST_FILLED_S and not gap.is_in_storage:
            longest = f"{math.ceil(gap.longest_s / 3600)} hours"
            added = {"max_gap": Key(longest, "CHECK: gaps in the grid's data are filled by a line")}
        else:
            added = {"long_gaps": Key("skip", "CHECK: times without readings are left out")}
        block += key_lines(added)
        return _try_to_run(block, folder, frames)
    except MeterError as error:
        return [str(error)]
    return []
