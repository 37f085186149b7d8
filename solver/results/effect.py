"""An effect as raw tables."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from solver.effect.account import Effect, Shares
from solver.effect.measures import COST, EMISSIONS, LOST_LOAD, SPILL, UNSERVED
from solver.lp.arrays import Floats, Ints
from solver.network.horizon import ratio
from solver.network.layout import Layout
from solver.results.columns import SERIES, frame

_Names = Sequence[str | None]

_NOISE_MWH = 1e-9
_SUMMARY = {"method": pl.String, "reason": pl.String, "points": pl.Int32, "seconds": pl.Float64}
# Columns of raw.effects: the Effect's array, the measure, and its sign.
_TOTALS = {
    "emissions_change_t": ("change", EMISSIONS, 1),
    "cost_change": ("change", COST, 1),
    "unserved_avoided_mwh": ("change", UNSERVED, -1),
    "lost_load_cost_change": ("change", LOST_LOAD, 1),
    "unexplained_emissions_t": ("unexplained", EMISSIONS, 1),
    "unexplained_cost": ("unexplained", COST, 1),
    "unexplained_unserved_mwh": ("unexplained", UNSERVED, -1),
    "unexplained_lost_load_cost": ("unexplained", LOST_LOAD, 1),
    "redispatch_emissions_gap_t": ("gaps", EMISSIONS, 1),
    "redispatch_cost_gap": ("gaps", COST, 1),
}
_UNITS = {
    **dict.fromkeys(("unit", "technology", "region"), pl.String),
    **dict.fromkeys(("charged_mwh", "discharged_mwh"), pl.Float64),
}
_MARGINAL_RATES = {
    "region": pl.String,
    **dict.fromkeys(("cost_per_mwh", "emissions_t_per_mwh", "unserved_share"), SERIES),
}


def effect_tables(layout: Layout, effect: Effect) -> dict[str, pl.DataFrame]:
    """Only `effects` where there is no effect."""
    row = {name: getattr(effect, name) for name in _SUMMARY} | {
        name: sign * getattr(effect, array)[measure] + 0.0 if effect.shares else None
        for name, (array, measure, sign) in _TOTALS.items()
    }
    tables = {"effects": frame(_SUMMARY | dict.fromkeys(_TOTALS, pl.Float64), [row])}
    if effect.shares:
        tables |= _by_step(layout, effect, effect.shares)
        tables["unit_effects"] = _by_unit(layout, effect.shares)
    if effect.prices_lost_load:
        return tables
    blank = pl.selectors.contains("lost_load") * None
    return {name: table.with_columns(blank) for name, table in tables.items()}


def running_steps_table(shares: Shares) -> tuple[pl.DataFrame, Floats]:
    """The region, technology and step wherever a fleet runs, and those rows by measures."""
    fleet, step = np.nonzero(shares.runs)
    keys = {
        "region": _named([region for _, region in shares.fleets], fleet),
        "technology": _named([technology for technology, _ in shares.fleets], fleet),
        "step": (step + 1).astype(np.int32),
    }
    return pl.DataFrame(keys), shares.by_step


def _by_unit(layout: Layout, shares: Shares) -> pl.DataFrame:
    units = [(name, each) for (name, _), fleet in shares.fleets.items() for each in fleet]
    mwh = layout.horizon.energy_mwh
    rows = [
        (it.device.stores[0].name, name, it.region, mwh(it.charging_mw), mwh(it.discharging_mw))
        for name, it in units
    ]
    return pl.DataFrame(rows, _UNITS, orient="row").with_columns(
        emissions_t=shares.by_unit[:, EMISSIONS],
        cost=shares.by_unit[:, COST],
        lost_load_cost=shares.by_unit[:, LOST_LOAD],
        unserved_avoided_mwh=0.0 - shares.by_unit[:, UNSERVED],
    )


def _by_step(layout: Layout, effect: Effect, shares: Shares) -> dict[str, pl.DataFrame]:
    keys, effects = running_steps_table(shares)
    step, regions = np.nonzero(shares.runs)[1], list(dict.fromkeys(layout.region_of.values()))
    carriers = sorted({carrier for carrier, _ in effect.outputs})
    output, curtailment = np.zeros((len(effects), len(carriers))), np.zeros(len(effects))
    for (carrier, follows_weather), measure in effect.outputs.items():
        output[:, carriers.index(carrier)] += effects[:, measure]
        if follows_weather:
            curtailment += effects[:, measure]

    saving = np.flatnonzero(effects[:, UNSERVED])
    unserved = -effects[saving, UNSERVED, None] * _demand_shares(effect, step[saving])
    per_mwh = ratio(effect.marginal.transpose(1, 2, 0), layout.horizon.hours).round(10)
    places = [*regions, None]
    by_region = zip(regions[: len(per_mwh)], per_mwh, strict=True)
    rates = [dict(zip(_MARGINAL_RATES, (name, *each), strict=True)) for name, each in by_region]
    return {
        "step_effects": keys.with_columns(
            emissions_t=effects[:, EMISSIONS],
            cost=effects[:, COST],
            lost_load_cost=effects[:, LOST_LOAD],
            curtailment_avoided_mwh=curtailment,
            spill_avoided_mwh=0.0 - effects[:, SPILL],
        ),
        "carrier_effects": _long(keys, output, carriers, "carrier", "output_change_mwh"),
        "unserved_effects": _long(keys[saving], unserved, places, "demand_region", "avoided_mwh"),
        "marginal_rates": frame(_MARGINAL_RATES, rates),
    }


def _long(keys: pl.DataFrame, mwh: Floats, names: _Names, key: str, value: str) -> pl.DataFrame:
    """One row for each amount in `mwh`, which is the keys' rows by names."""
    row, column = np.nonzero(np.abs(mwh) > _NOISE_MWH)
    return keys[row].hstack(pl.DataFrame({key: _named(names, column), value: mwh[row, column]}))


def _named(names: _Names, positions: Ints) -> pl.Series:
    return pl.Series(names, dtype=pl.String).gather(positions)


def _demand_shares(effect: Effect, steps: Ints) -> Floats:
    """Where the demand is that storage saves in these steps, else where it is over all steps."""
    by_step = np.abs(effect.unserved_avoided_mwh[steps])
    overall = np.abs(effect.unserved_avoided_mwh).sum(axis=0)
    if not overall.any():
        overall[-1] = 1.0
    weights = np.where(by_step.sum(axis=1, keepdims=True) > _NOISE_MWH, by_step, overall)
    return weights / weights.sum(axis=1, keepdims=True)
