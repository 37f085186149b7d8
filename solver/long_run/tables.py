"""Accounts of plans as the raw tables of the long run."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from solver.long_run.accounts import CAPITAL, MW, MWH, OUTPUT, Account, is_of
from solver.model.problem import Outcome
from solver.network.horizon import Series
from solver.results.columns import SERIES, frame

# Of a total: a smaller change is rounding error, and under a cap the solver's tolerance.
_ROUNDING, _AT_CAP = 1e-11, 1e-5
_NOTHING = np.zeros(4)


@dataclass(frozen=True)
class Plan:
    # One for each investment period and stochastic scenario.
    accounts: list[Account]
    # None unless it was solved here.
    outcome: Outcome | None
    # The technologies that it lacks.
    without: tuple[str, ...] = ()


def change_tables(actual: Plan, plans: Mapping[str, Plan], part: int) -> dict[str, pl.DataFrame]:
    """`plans` are by the name of their removal."""
    changes, capacities, shortfalls = [], [], []
    for removed, plan in plans.items():
        mine, other = actual.accounts[part], plan.accounts[part]
        key = {"removed": removed}
        changes.append(key | _changes(mine, other, plan.without) | _gaps(actual, plan))
        capacities += [key | row for row in _capacities(mine, other, plan.without)]
        shortfalls += [
            key | {"region": region, "unserved_mwh": energy}
            for region, energy in other.unserved_mwh.items()
        ]
    schema = {"removed": pl.String, "region": pl.String, "unserved_mwh": SERIES}
    return {
        "long_run_changes": pl.DataFrame(changes, infer_schema_length=None),
        "long_run_capacities": pl.DataFrame(capacities, infer_schema_length=None),
        "long_run_shortfalls": frame(schema, shortfalls),
    }


def _less(mine: float, other: float, noise: float = _ROUNDING) -> float:
    return 0.0 if abs(mine - other) <= noise * abs(mine) else float(mine - other)


def _changes(mine: Account, other: Account, without: tuple[str, ...]) -> dict[str, Any]:
    # Storage with inflow leaves only its pumps behind, so some of its capital is in both plans.
    own = [each.capital_of(without) for each in (mine, other)]
    at_cap = mine.is_at_cap and other.is_at_cap
    emissions_t = _less(mine.emissions_t, other.emissions_t, _AT_CAP if at_cap else _ROUNDING)
    return {
        "emissions_change_t": emissions_t,
        "operating_cost_change": _less(mine.operating_cost, other.operating_cost),
        "lost_load_cost_change": _less(mine.lost_load_cost, other.lost_load_cost),
        "lost_load_change_mwh": _less(mine.lost_load_mwh, other.lost_load_mwh),
        "carbon_cost_change": _less(mine.carbon_cost, other.carbon_cost),
        "capital_cost_change": float(mine.capital_cost - own[0] - (other.capital_cost - own[1])),
        "storage_capital_cost": float(own[0] - own[1]),
        "spill_avoided_mwh": other.spill_mwh,
        "is_capped": at_cap and not emissions_t,
    }


def _gaps(*plans: Plan) -> dict[str, float | None]:
    outcomes = [plan.outcome for plan in plans if plan.outcome and np.isfinite(plan.outcome.gap)]
    if len(outcomes) < len(plans):
        return {"optimality_gap": None, "cost_change_bound": None}
    return {
        "optimality_gap": max(each.gap for each in outcomes),
        "cost_change_bound": sum(abs(each.gap * each.objective_value) for each in outcomes),
    }


def _capacities(mine: Account, other: Account, without: tuple[str, ...]) -> list[dict[str, Any]]:
    held: dict[tuple[str, str], Series] = defaultdict(lambda: np.zeros((2, 4)))
    kinds: dict[tuple[str, str], str] = {}
    for place in mine.holdings:
        pair = np.array([each.holdings.get(place, _NOTHING) for each in (mine, other)])
        if pair.any() and not is_of(place, without):
            held[place[:2]] += pair
            kinds.setdefault(place[:2], place[2])
    return [
        {
            "region": region,
            "carrier": carrier,
            "kind": (kind := kinds[region, carrier]),
            "capacity_mw": now[MW],
            "capacity_without_mw": then[MW],
            "capacity_mwh": now[MWH],
            "capacity_without_mwh": then[MWH],
            "output_change_mwh": None if kind == "line" else _less(now[OUTPUT], then[OUTPUT]),
            "capital_cost_change": now[CAPITAL] - then[CAPITAL],
        }
        for (region, carrier), (now, then) in held.items()
    ]
