"""Says what a draft made of every file and column that it was given."""

from collections import defaultdict
from collections.abc import Sequence

from cyclewise_text.wording import counted, listed
from metered.drafting.keys import printable
from metered.drafting.layout import FileGroup
from metered.drafting.series import DraftedColumn
from metered.files.header import fold
from metered.files.times import usual_step
from metered.mapping import FILL_IN
from metered.terms.notes import length, moment


def account_lines(
    groups: Sequence[FileGroup], used: Sequence[FileGroup], columns: Sequence[DraftedColumn]
) -> list[str]:
    by_name, lines = {fold(column.name): column for column in columns}, []
    for group in groups:
        fates = defaultdict(list)
        for name, fate in group.other_columns.items():
            fates[fate].append(name)
        for name in group.headings:
            fates[by_name[fold(group.prefix + name)].fate].append(name)
        fates["left out, as they hold text or nothing"] += group.texts
        lines.append(f"{', '.join(group.files)}: {_described(group, group in used)}")
        for fate in sorted(fates, key=lambda fate: fate.startswith("left out")):
            lines += [f"  {fate}: {listed(fates[fate], len(fates[fate]))}"] if fates[fate] else []
        lines += [f"  {remark}" for remark in group.remarks]
    return list(map(printable, lines))


def _described(group: FileGroup, is_used: bool) -> str:
    seconds, keys = group.seconds, {name: key.value for name, key in group.keys.items()}
    parts = ["NOT USED, as nothing in it is needed"] * (not is_used)
    parts += [group.export.name] if group.export.name else []
    first, last = (moment(time, group.instants.is_utc) for time in seconds[[0, -1]])
    step = "" if "hold" in keys else f" of {length(usual_step(seconds))}"
    parts.append(f"{counted(len(seconds), 'row')}{step}, {first} to {last}")
    parts += ["times end their steps"] * (keys.get("time_marks") == "end")
    parts += [
        f"in {keys[key]}" for key in ("unit", "encoding") if keys.get(key, FILL_IN) != FILL_IN
    ]
    return "; ".join(parts)
