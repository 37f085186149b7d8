"""Works out whether a table has several rows for one time, and what tells them apart."""

import re
import shlex
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import polars as pl

from cyclewise_text.cells import STORED_NUMBER
from cyclewise_text.wording import listed
from metered.drafting.exports import KnownExport
from metered.drafting.keys import Key
from metered.drafting.roles import FLOWS, role_of
from metered.files.header import TIME_NAME
from metered.files.long_tables import UNIT_NAME
from metered.files.numbers import holds_numbers, read_numbers
from metered.files.readings import Readings, names_an_area
from metered.files.stamps import looks_like_date
from metered.mapping import FILL_IN
from metered.terms.fuels import has_words
from metered.terms.units import mentioned

_MOST_CANDIDATES = 8
_VALUE = r"value|generation|output|quantity|power|energy|state|wert|mean"

# The values of `where` that other files were given.
Areas = Sequence[dict[str, str]]


def shape_keys(table: Readings, export: KnownExport, chosen: Areas) -> dict[str, Key]:
    """`names_from`, `values_from` and `where`, as far as the export does not state them."""
    named = [c for name in table.entry.names_from if (c := table.find(name))]
    others = [column for column in table.names if column not in (*table.time, *named)]
    numeric = [column for column in others if holds_numbers(table, column)]
    texts = [c for c in others if c not in numeric and _may_name(table, c)][:_MOST_CANDIDATES]
    values = [c for c in numeric if not re.search(rf"{TIME_NAME}|period|hour|id$", table.names[c])]
    keys = _telling_apart(table, [*table.time, *named], texts)
    if not keys and not named and len(values) == 1 and _names_quantities(table, texts):
        # The rows of a log have times of their own.
        keys = texts[:1]
    # Areas may also follow each other in time.
    places = [c for c in texts if c not in keys and names_an_area(table.names[c])]
    if not (keys or places) or not values:
        return {}
    if not keys:
        return _area(table, places[:1], values, named, export, chosen)
    roles = [role_of(table.names[column], table.heading(column)) for column in values]
    labels = list(table.cells[keys[-1]].unique(maintain_order=True).head(50))
    names_quantities = any(map(role_of, labels))
    is_wide = "fuel" in roles or (
        {"price", "signal"} & set(roles) and (len(values) == 1 or not names_quantities)
    )
    if named or is_wide or export.signal or (not names_quantities and set(roles) & set(FLOWS)):
        return _area(table, keys, values, named, export, chosen)
    # Of two telling columns, one may be the area and the other the quantity.
    areas = [
        key for key in keys[:-1] + keys[-1:] * (len(keys) > 1) if names_an_area(table.names[key])
    ]
    keys = [key for key in keys if key not in areas[:1]]
    shape = {"names_from": Key([table.names[column] for column in keys])}
    shape["values_from"] = _values_from([table.names[column] for column in values])
    return shape | (_area(table, areas[:1], values, keys, export, chosen) if areas else {})


def _values_from(names: list[str]) -> Key:
    """Several, if they are a store's two directions. Others could count its energy twice."""
    roles = {name: role_of(f"battery {name}") for name in names}
    if {"charge", "discharge"} <= set(roles.values()):
        return Key([n for n, role in roles.items() if role in ("charge", "discharge", "level")])
    # Counts and codes are numbers too, so a name that says what it holds goes first.
    flows = [name for name, role in roles.items() if role in FLOWS] or names
    first = min(flows, key=lambda name: not (mentioned(name) or has_words(name, _VALUE)))
    return Key(first, f"CHECK: one of {listed(names)}" if len(names) > 1 else "")


def _may_name(table: Readings, column: str) -> bool:
    top = table.cells.select(column).head(50)
    is_date = top.select(looks_like_date(pl.col(column), or_number=False).any()).item()
    is_unit = re.fullmatch(UNIT_NAME, table.names[column]) and not role_of(top[column][0])
    return not is_date and not is_unit and table.cells[column].n_unique() > 1


def _names_quantities(table: Readings, texts: list[str]) -> bool:
    return bool(texts) and any(
        role_of(name) in FLOWS for name in table.cells[texts[0]].unique()[:50]
    )


def _telling_apart(table: Readings, known: list[str], texts: list[str]) -> list[str]:
    """The fewest columns that leave few rows alike. Clock changes and corrections leave some."""

    def distinct(columns: list[str]) -> int:
        return table.cells.select(pl.struct(columns).hash().n_unique()).item()

    if not texts or distinct(known) > 0.95 * (most := distinct([*known, *texts])):
        return []
    for size in (1, 2, 3):
        for keys in combinations(texts, size):
            if distinct([*known, *keys]) > 0.99 * most:
                return list(keys)
    return texts


def _area(
    table: Readings,
    keys: list[str],
    values: list[str],
    named: list[str],
    export: KnownExport,
    chosen: Areas,
) -> dict[str, Key]:
    """Of several areas, that of an earlier file, or the only one with readings of use."""

    def role(name: str) -> str | None:
        return export.role_of(name, "")[0]

    roles = {column: role(table.names[column]) for column in values}
    wanted = values if named else [column for column in values if roles[column] in FLOWS]
    wanted = wanted or [c for c in values if roles[c] in ("price", "signal")] or values
    numbers = read_numbers(table, wanted, table.entry.decimal or ".", strict=False)
    runs = np.any([np.nan_to_num(numbers[column]) != 0 for column in wanted], axis=0)
    if named:
        names = table.cells[named[0]]
        if stores := [name for name in names.unique() if role(name) in FLOWS]:
            runs &= names.is_in(stores).to_numpy()
    labels = table.cells.select(
        pl.col(key).str.strip_prefix(STORED_NUMBER).alias(table.names[key]) for key in keys
    )
    present = labels.unique(maintain_order=True).rows(named=True)
    active = labels.filter(pl.Series(runs)).unique(maintain_order=True).rows(named=True) or present
    areas = listed((" ".join(area.values()) for area in active), 70)
    if earlier := [area for area in chosen if area in present]:
        return {"where": Key(earlier[0], "as in another file")}
    if len(active) == 1:
        return {"where": Key(active[0], f"CHECK: of {len(present)}, only this has readings of use")}
    option = " ".join(f"--where {shlex.quote(f'{k}={v}')}" for k, v in active[0].items())
    question = f"one of {areas}. For a fuller draft, run init again with such as {option}"
    return {"where": Key(dict.fromkeys(active[0], FILL_IN), question, active[0])}
