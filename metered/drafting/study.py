"""Drafts a study for meter files, with everything that was inferred marked for checking."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import yaml

from cyclewise_text.wording import listed
from metered.drafting.groups import grouped, local_zone
from metered.drafting.keys import Key, comment_lines, indented, key_lines, quoted
from metered.drafting.layout import DraftedFile, FileGroup, open_file
from metered.drafting.series import DraftedColumn, drafted_columns
from metered.drafting.storage import storage_keys
from metered.drafting.subtotals import set_aside_repeats
from metered.drafting.supply import supply_lines
from metered.errors import LongGapError, MeterError
from metered.files.cells import Frames
from metered.files.header import fold
from metered.mapping import FILL_IN, Metered
from metered.results.dispatch import read_meters
from metered.terms import units

_ON_RESOURCES = """\
#
# Emission factors are t of CO2 per MWh, and costs are GBP per MWh. Both are defaults for Great
# Britain. "NESO" is the National Energy System Operator's Carbon Intensity API
# (api.carbonintensity.org.uk/intensity/factors). "Zhang and He" is arXiv 2606.00502, for 2023.
# Costs set the merit order, and can decide the sign of the result: enter this grid's own.
# A capacity is the highest reading, in MW. Only resources with one have headroom to displace.
# must_run marks what runs most of the time and barely follows load. It is not taken as marginal.
"""
_ON_PREFIX = "CHECK: it has the names and times of another file, and is added to it"
# Filling a gap in the mix keeps the storage's cycles whole, up to this length.
_LONGEST_FILLED_S = 12 * 3600


def draft_study(
    files: Path | Sequence[Path], relative_to: Path, frames: Frames | None = None
) -> str:
    """The text of a study that will be saved in the folder `relative_to`."""
    paths, frames = list(dict.fromkeys([files] if isinstance(files, Path) else files)), frames or {}
    names = [
        str(p) if str(p) in frames else Path(os.path.relpath(p, relative_to)).as_posix()
        for p in paths
    ]
    opened: list[DraftedFile] = []
    for path, name in zip(paths, names, strict=True):
        opened.append(open_file(path, name, frames, opened))
    groups = grouped(opened)
    columns = drafted_columns(groups)
    for group in groups:
        set_aside_repeats([column for column in columns if column.group is group])
    storage = key_lines(storage_keys(columns))
    supply = supply_lines(columns)
    # A file may only continue the columns of an earlier one.
    used = {fold(column.name) for column in columns if column.role != "aside"}
    useful = [g for g in groups if any(fold(g.prefix + name) in used for name in g.headings)]
    idle = [file for group in groups if useful and group not in useful for file in group.files]
    groups = useful or groups
    columns = [column for column in columns if column.group in groups]
    block = comment_lines(f"CHECK: nothing of use was found in {listed(idle)}.") if idle else []
    block += [*_file_lines(groups, local_zone(groups)), "storage:", *indented(storage), *supply]
    block += _ignore_lines(groups, columns)
    obstacle = _try_to_run(block, relative_to, frames)
    scenario = re.sub(r"\W+", "_", paths[0].name.partition(".")[0]).strip("_")[:40] or "metered"
    study = [
        *key_lines({"currency": _currency(groups, columns)}),
        "scenarios:",
        *indented([f"{quoted(scenario)}:", *indented(["metered:", *indented(block)])]),
    ]
    heading = [*comment_lines(f"TO DO before this runs: {obstacle}"), "#"] if obstacle else []
    heading += _introduction(groups)
    return (
        "\n".join(heading)
        + "\n"
        + _ON_RESOURCES * ("resources:" in block)
        + "\n".join(study)
        + "\n"
    )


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
        lines.append("# timezone: Europe/London   # CHECK: needed if the clocks change")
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


def _currency(groups: Sequence[FileGroup], columns: Sequence[DraftedColumn]) -> Key:
    priced = (units.currency_mentioned(c.heading) for c in columns if c.role == "price")
    currency = next(filter(None, [*(group.export.currency for group in groups), *priced]), "GBP")
    return Key(currency, "CHECK")


def _try_to_run(block: list[str], folder: Path, frames: Frames) -> str | None:
    """Adds to the block what its gaps need. Says why it would not run, if it would not."""
    if keys := re.findall(rf"(\w+): {FILL_IN}\b", "\n".join(block)):
        return f"replace each {FILL_IN}, which stands for {listed(keys)}."
    try:
        read_meters(Metered.model_validate(yaml.safe_load("\n".join(block))), folder, frames)
    except LongGapError as gap:
        if gap.longest_s <= _LONGEST_FILLED_S and not gap.is_in_storage:
            longest = f"{math.ceil(gap.longest_s / 3600)} hours"
            added = {"max_gap": Key(longest, "CHECK: gaps in the grid's data are filled by a line")}
        else:
            added = {"long_gaps": Key("skip", "CHECK: times without readings are left out")}
        block += key_lines(added)
        return _try_to_run(block, folder, frames)
    except MeterError as error:
        return str(error)
    return None
