"""Drafts what is known of the grid: its resources, a signal and a price."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from metered.drafting.keys import Key, comment_lines, indented, key_lines, printable, quoted
from metered.drafting.roles import FLOWS, is_marginal, role_of
from metered.drafting.series import DraftedColumn, blanks_are_zeros
from metered.mapping import FILL_IN
from metered.results.assumptions import must_run_among
from metered.terms import units
from metered.terms.fuels import Fuel, fuel_of, has_words

# Storage below this may pay a tariff per kWh, and not a market's price per MWh.
_RETAIL_MW = 0.5
# Storage with only its output metered.
_ONE_WAY = Fuel("", "storage whose charging is not metered", "0", "0", "flexible", "none", "none")


def supply_lines(columns: Sequence[DraftedColumn]) -> list[str]:
    _set_aside_scraps(columns)
    fuels = [column for column in columns if column.role == "fuel"]
    keys = _signal(columns, has_mix=bool(fuels))
    lines = []
    if fuels:
        ranking = Key(True, "remove this once the costs below are this grid's own")
        lines += key_lines({"placeholder_costs": ranking})
        lines += ["resources:", *indented(_resource_lines(fuels))]
    price = _price(columns) or _price_question(columns)
    markets = {c.group for c in columns if {"price", "CO2 signal"} & set(c.uses)}
    markets -= {c.group for c in columns if c.uses and not {"price", "CO2 signal"} & set(c.uses)}
    for column in columns:
        if column.role is None and column.group in markets:
            column.set_aside("its file is read only for a price or a signal")
    if unknown := [column for column in columns if column.role is None]:
        hint = ["# CHECK: not recognised. Complete these, or list them under `ignore`."]
        hint += [printable(f"# {quoted(c.name)}: {{emission_factor: , cost: }}") for c in unknown]
        lines += indented(hint) if fuels else ["# resources:", *hint]
    if not fuels and not keys:
        lines += comment_lines(
            "These files do not tell the grid's CO2, so there will be no CO2 figure. Run init "
            "again with a file of its intensity (such as Electricity Maps or WattTime) or of its "
            "fuel mix, or give one value here."
        )
        lines.append("# signal: {value: 200, unit: g/kWh, kind: average}")
    return lines + key_lines(keys | price)


def _fuel(column: DraftedColumn) -> Fuel:
    return (None if column.technology else fuel_of(column.written)) or _ONE_WAY


def _set_aside_scraps(columns: Sequence[DraftedColumn]) -> None:
    """Its gaps would cost more of the record than the column is worth."""
    fuels = [column for column in columns if column.role == "fuel"]
    means = {column: np.abs(column.mw).sum() / (~np.isnan(column.values)).sum() for column in fuels}
    for column in fuels:
        is_patchy = np.isnan(column.values).mean() > 0.1 and "hold" not in column.group.keys
        if (
            is_patchy
            and means[column] < 0.01 * sum(means.values())
            and not blanks_are_zeros(column)
        ):
            column.set_aside("often blank, and under 1% of the output")


def _resource_lines(fuels: list[DraftedColumn]) -> list[str]:
    able = [column for column in fuels if _fuel(column).operation != "weather"]
    must_run = set()
    for group in dict.fromkeys(column.group for column in able):
        own = [column for column in able if column.group is group]
        output = {column.name: _supplied_mw(column).clip(0) for column in own}
        must_run.update(must_run_among(output, own[0].seconds))
    lines = []
    for column in fuels:
        fuel, peak_mw = _fuel(column), _supplied_mw(column).max()
        factor = float(fuel.emission_factor) if fuel.emission_factor else FILL_IN
        keys: dict[str, Any] = {"emission_factor": factor, "cost": float(fuel.cost)}
        check = f"CHECK: taken for {fuel.carrier}. Factor: {fuel.factor_source}."
        if column.name in must_run or fuel is _ONE_WAY:
            keys["must_run"] = True
        elif fuel.operation == "firm" and peak_mw > 0 and not column.group.is_provisional:
            keys["capacity"] = np.ceil(peak_mw - 1e-9) if peak_mw >= 1 else round(peak_mw + 5e-7, 6)
        if fuel is not _ONE_WAY and (units.mentioned(column.written) or "Actual" in column.written):
            keys["carrier"] = fuel.carrier
        if column.is_export:
            keys["positive"] = "export"
        if "unit" not in column.group.keys and not units.mentioned(column.heading):
            keys["unit"] = column.unit
        if blanks_are_zeros(column):
            keys["blank_is_zero"] = True
        comment = "t/MWh of this mix. Better: export each fuel by itself." * (factor == FILL_IN)
        column.use("fuel mix", keep_role=True)
        lines += [
            f"# {check} Cost: {fuel.cost_source}.",
            *key_lines({column.name: Key(keys, comment)}),
        ]
    return lines


def _supplied_mw(column: DraftedColumn) -> np.ndarray:
    """Blanks are bridged, so that a gap does not look like a response to load."""
    known = ~np.isnan(column.values) | blanks_are_zeros(column)
    mw = np.interp(column.seconds, column.seconds[known], column.mw[known])
    return -mw if column.is_export else mw


def _signal(columns: Sequence[DraftedColumn], has_mix: bool) -> dict[str, Key]:
    signals = [column for column in columns if column.role == "signal"]
    mixes = [column.group for column in columns if column.role == "fuel"]
    keys: dict[str, Key] = {}
    for column in sorted(signals, key=lambda c: has_words(c.written, "forecast|lca|life cycle")):
        stated = column.group.export.signal
        unit = units.intensity_mentioned(column.heading) or stated.get("unit")
        # Beside a mix, a signal only adds a convention, and must not cost it any steps.
        is_patchy = np.isnan(column.values).any() and column.group in mixes
        if keys or (has_mix and (is_patchy or not unit)):
            column.set_aside("a further CO2 intensity, or one with gaps or no unit")
            continue
        column.use("CO2 signal")
        kind = stated.get("kind") or ("marginal" if is_marginal(column.written) else "average")
        check = "" if stated else "CHECK: marginal or average"
        comment = check if unit else "g/kWh, kg/MWh, lb/MWh or t/MWh: the column does not say"
        keys["signal"] = Key(
            {"column": column.name, "unit": unit or FILL_IN, "kind": kind}, comment
        )
    return keys


def _price(columns: Sequence[DraftedColumn]) -> dict[str, Key]:
    prices = [c for c in columns if c.role == "price" and np.nan_to_num(c.values).any()]
    # A column of units speaks for all columns, so one that is named like a price goes first.
    prices.sort(key=lambda column: role_of(column.written) != "price")
    for column in columns:
        if column.role == "price" and column not in prices[:1]:
            column.set_aside("a further price")
    if not prices:
        return {}
    prices[0].use("price")
    if stated := prices[0].group.export.price_keys:
        return {"price": Key(prices[0].name)} | {key: Key(value) for key, value in stated.items()}
    if "kwh" in prices[0].heading.lower():
        return {"price": Key(prices[0].name, "CHECK: the currency"), "price_per": Key("kWh")}
    stores = [column for column in columns if any(use.endswith(FLOWS) for use in column.uses)]
    is_retail = stores and max(np.abs(column.flow_mw).max() for column in stores) < _RETAIL_MW
    if is_retail and "mwh" not in prices[0].heading.lower():
        # A site's tariff is a fraction of the currency, where a market's price is tens of it.
        is_small = np.nanquantile(np.abs(prices[0].values), 0.95) < 2
        doubt = Key(FILL_IN, "kWh or MWh: the price's column does not say. See also price_in_cents")
        per = Key("kWh", "CHECK: judged by its size") if is_small else doubt
        return {"price": Key(prices[0].name, "CHECK: the currency"), "price_per": per}
    return {"price": Key(prices[0].name, "CHECK: per MWh, in the currency above")}


def _price_question(columns: Sequence[DraftedColumn]) -> dict[str, Key]:
    """A file of which nothing is recognised was given for a reason, most often for its prices."""
    known = {column.group for column in columns if column.role not in ("aside", None)}
    unknown = [
        column
        for column in columns
        if column.group not in known
        and (column.role is None or (has_words(column.written, "value") and not column.reason))
        and np.nanstd(column.values) > 0
    ]
    is_priced = any("tariff" in use for column in columns for use in column.uses)
    if not unknown or not known or is_priced:
        return {}
    for column in unknown:
        column.use("perhaps the price")
    names = " or ".join(quoted(column.name) for column in unknown[:8])
    question = (
        f"{names}, if that column of {unknown[0].group.files[0]} is a price per MWh. If not, "
        "delete this line, and name the column under `signal`, `resources` or `ignore`"
    )
    return {"price": Key(FILL_IN, question)}
