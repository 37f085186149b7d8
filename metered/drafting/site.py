"""Tells a site's meters from a grid's fuel mix, and drafts the `site` block.

Names suggest what each column is. The balance solar + imports + discharge = load + exports + charge
then chooses among them, and proves which way the signed ones count.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from metered.drafting.keys import Key, indented, key_lines
from metered.drafting.layout import FileGroup
from metered.drafting.roles import FLOWS, is_of_a_site, site_roles_of
from metered.drafting.series import DraftedColumn, blanks_are_zeros
from metered.drafting.storage import by_role
from metered.mapping import FILL_IN
from metered.results.site import BALANCE_SLACK
from metered.terms import units
from metered.terms.arrays import Floats
from metered.terms.fuels import has_words

Choice = dict[str, list[DraftedColumn]]

_MOST_TRIED = 3
# A meter may be missing. Up to this share of the flows, the others still show their signs.
_MOST_UNMETERED = 0.2
_TARIFFS = {
    "import_tariff": r"import|buy(ing)?|purchase|bezug\w*",
    "export_tariff": r"export|sell(ing)?|feed in|fit|einspeise\w*",
}
_ON_TARIFFS = [
    "# For what the storage saved, give both, per kWh: a number, a column, or times of day.",
    '# import_tariff: {"00:30-04:30": 0.09, otherwise: 0.28}',
    "# export_tariff: 0.15",
]


def site_lines(columns: Sequence[DraftedColumn]) -> list[str]:
    """Takes the site's columns out of the mix. Those that the block does not use are set aside."""
    own = [column for column in columns if column.group.is_site]
    stores = [column for column in own if column.role in FLOWS]
    lines = []
    if stores:
        lines = _block(own, [c for c in stores if c.group is stores[0].group], columns)
    for column in own:
        is_known = column.group.export.is_site or any(map(is_of_a_site, column.group.headings))
        if column.role == "fuel" or (column.role is None and is_known):
            column.set_aside("one site's, and not the grid's")
    return lines


def _block(
    own: list[DraftedColumn], stores: list[DraftedColumn], columns: Sequence[DraftedColumn]
) -> list[str]:
    group = stores[0].group
    chosen, sign, is_proved = _balanced(_candidates(own, group), stores)
    if group.export.name and not group.export.units:
        sign = sign or 1
    if not chosen.keys() & {"grid", "imported"}:
        # The connection's meter may come in a file of its own.
        for other in dict.fromkeys(c.group for c in own if c.group is not group):
            found = _candidates(own, other)
            if "imported" in found and "exported" in found:
                chosen |= {role: found[role][:1] for role in ("imported", "exported")}
    if not chosen.keys() & {"grid", "imported", "load"}:
        return []
    used = [column for columns in chosen.values() for column in columns]
    keys = {role: Key([column.name for column in named]) for role, named in chosen.items()}
    if "grid" in chosen:
        doubt = "import or export: what a positive reading of the grid's meter means"
        keys["positive"] = Key({1: "import", -1: "export"}[sign]) if sign else Key(FILL_IN, doubt)
    if all(column.is_running_total for column in used):
        keys |= {"cumulative": Key(True), "unit": Key(used[0].unit.removesuffix("h") + "h")}
    elif bare := [c for c in used if "unit" not in c.group.keys and not units.mentioned(c.heading)]:
        keys["unit"] = Key(bare[0].unit, "CHECK: the columns do not say")
    if any(map(blanks_are_zeros, used)):
        keys["blank_is_zero"] = Key(True, "CHECK: that nothing flowed where a cell is blank")
    for role, named in chosen.items():
        for column in named:
            column.use(f"site: {role}", keep_role=column.role in FLOWS)
    tariffs = _tariffs(columns)
    check = "its meters balance" if is_proved else "CHECK: taken from the names alone"
    return [
        f"site:   # {check}",
        *indented(key_lines(keys | tariffs) + _ON_TARIFFS * (not tariffs)),
    ]


def _candidates(own: list[DraftedColumn], group: FileGroup) -> Choice:
    """Gaps in a site's column would cost steps of the storage's record."""
    found: Choice = {}
    usable = [
        column
        for column in own
        if column.group is group
        and column.role not in ("price", "signal", "level")
        and np.nan_to_num(column.values).any()
        and (
            "hold" in group.keys
            or np.isnan(column.values).mean() < 0.05
            or blanks_are_zeros(column)
        )
    ]
    for column in usable:
        for role in site_roles_of(column.written, column.heading):
            found.setdefault(role, []).append(column)
    for known, other in (("imported", "exported"), ("exported", "imported")):
        # A meter that is named for one direction may have both.
        if other not in found and known in found:
            found["grid"] = found.get("grid", []) + [c for c in found.pop(known) if c.is_signed]
    return {role: named for role, named in found.items() if named}


def _balanced(found: Choice, stores: list[DraftedColumn]) -> tuple[Choice, int, bool]:
    """The columns of each role, the sign of imports (0 if unknown), and whether they balance."""

    def options(role: str) -> list[Choice]:
        named = found.get(role, [])
        sums = [named] if len(named) > 1 else []
        # Any few of the paths between sources and sinks would balance, so all must be taken.
        if sums and all(has_words(column.written, "to") for column in named):
            return [{role: named}]
        return [{role: each} for each in [*([c] for c in named[:_MOST_TRIED]), *sums]]

    meters = [a | b for a in options("imported") for b in options("exported")] + options("grid")
    choices = [
        solar | load | meter
        for solar, load, meter in product(
            options("solar") or [{}], options("load") or [{}], meters or [{}]
        )
    ]
    flows = by_role(stores)
    given = _mw(flows.get("discharge", [])) - _mw(flows.get("charge", []))
    given = given + sum(column.flow_mw for column in flows.get("power", []))
    if not meters or not np.any(given):
        return choices[0], 0, False
    turns = (1, -1) if "power" in flows else (1,)
    trials = [
        (_imbalance(choice, sign, turn * given), place, sign, turn)
        for place, choice in enumerate(choices)
        for sign in ((1, -1) if "grid" in choice else (1,))
        for turn in turns
    ]
    missed, place, sign, turn = min(trials, key=lambda trial: round(trial[0], 4))
    if missed > _MOST_UNMETERED:
        return choices[0], 0, False

    def is_clear(at: int, value: int) -> bool:
        rivals = [trial[0] for trial in trials if trial[1] == place and trial[at] != value]
        return min(rivals, default=1) > 2 * missed + 0.01

    if is_clear(3, turn):
        for column in flows.get("power", []):
            column.positive = "discharge" if turn > 0 else "charge"
    is_closed = "load" in choices[place] and missed <= BALANCE_SLACK
    return choices[place], sign * is_clear(2, sign), is_closed


def _mw(columns: Sequence[DraftedColumn]) -> Any:
    return sum(np.abs(column.flow_mw) for column in columns)


def _imbalance(choice: Choice, sign: int, given: Floats) -> float:
    """The share of all flows that is unexplained. An unmetered load is anything but negative."""
    solar, load, imported, exported = (
        _mw(choice.get(role, [])) for role in ("solar", "load", "imported", "exported")
    )
    net = imported - exported + sign * sum(column.flow_mw for column in choice.get("grid", []))
    left = solar + net + given - load
    missed = np.abs(left) if "load" in choice else (-left).clip(0)
    return float(missed.sum() / np.sum(solar + load + np.abs(net) + np.abs(given)))


def _tariffs(columns: Sequence[DraftedColumn]) -> dict[str, Key]:
    prices = [column for column in columns if column.role == "price"]
    named = {
        key: found[0]
        for key, words in _TARIFFS.items()
        if (found := [column for column in prices if has_words(column.name, words)])
    }
    if not named:
        return {}
    others = [column for column in prices if column not in named.values()]
    if others:
        named = dict.fromkeys(_TARIFFS, others[0]) | named
    for column in prices:
        column.set_aside("the tariffs are read from other columns")
    keys = dict.fromkeys(_TARIFFS, Key(FILL_IN, "per kWh: a number, a column, or times of day"))
    for key, column in named.items():
        column.use(f"site: {key}")
        is_marked = "wh" in column.heading.lower()
        keys[key] = Key(column.name, "" if is_marked else "CHECK: per kWh, in the currency above")
    return keys
