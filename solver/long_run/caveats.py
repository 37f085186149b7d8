"""What a reader must know before any long-run figure."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cyclewise_text.wording import listed
from solver.description import Note
from solver.long_run.accounts import CAPITAL, Account, is_planned
from solver.long_run.plans import Planner
from solver.long_run.tables import Plan
from solver.network.layout import Layout
from solver.settings import ALL

# A plan is another if its cost or CO2 is this far off. Cost is flat around an optimum, so it is
# also another if this much of its capital went elsewhere, at a cost beyond solvers' tolerances.
_FAR, _MOVED, _TOLERANCE = 0.01, 0.05, 1e-4

# For each period and stochastic scenario, its cost_weight and emissions_weight.
Weights = Sequence[Mapping[str, Any]]


def _weighted(values: Iterable[float], weights: Weights, by: str = "cost_weight") -> float:
    return sum(value * row[by] for value, row in zip(values, weights, strict=True))


def of_replanning(ours: Plan, given: Plan, weights: Weights, planner: Planner) -> list[str]:
    pair, by_years = (ours.accounts, given.accounts), "emissions_weight"
    cost = [_weighted((each.total_cost for each in side), weights) for side in pair]
    capital = [_weighted((each.capital_cost for each in side), weights) for side in pair]
    tonnes = [_weighted((it.emissions_t for it in side), weights, by_years) for side in pair]
    moved = _weighted(map(_moved_capital, *pair), weights) / (sum(capital) or 1.0)
    # Under a cap of net zero, what is left of the total is rounding error.
    cost_gap, co2_gap = (max(abs(a - b) - 1e-3, 0) / (abs(b) or 1.0) for a, b in (cost, tonnes))
    has_co2 = not planner.settings.cost_only
    if max(cost_gap, co2_gap * has_co2) <= _FAR and (moved <= _MOVED or cost_gap <= _TOLERANCE):
        return []
    co2 = f", its CO2 is {tonnes[0]:,.0f} t and not {tonnes[1]:,.0f}," * has_co2
    return [
        "This file's plan could not be reproduced. Planned again with its storage, the system "
        f"costs {cost[0]:,.0f} and not {cost[1]:,.0f}{co2} and {moved:.0%} of its capital goes "
        "elsewhere. It was probably solved with limits that the file does not hold. The long run "
        "compares two new plans, which both lack them. To keep them, solve the network that "
        "`cyclewise without` writes, and name it as `without` in the study."
    ]


def _moved_capital(one: Account, other: Account) -> float:
    return sum(
        abs(held[CAPITAL] - other.holdings[place][CAPITAL])
        for place, held in one.holdings.items()
        if place in other.holdings
    )


def of_shortfalls(plans: Mapping[str, Plan], weights: Weights, planner: Planner) -> list[str]:
    said: dict[tuple[str, ...], str] = {}
    for removed, plan in plans.items():
        unserved = (sum(mwh.sum() for mwh in it.unserved_mwh.values()) for it in plan.accounts)
        kinds = {
            "demand goes unserved": unserved,
            "must-run output is spilled": (each.spill_mwh for each in plan.accounts),
        }
        if amounts := [
            f"{mwh:,.{1 if mwh >= 1 else 6}f} MWh of {what}"
            for what, parts in kinds.items()
            if (mwh := _weighted(parts, weights, "emissions_weight")) > 0
        ]:
            storage = "its storage" if removed == ALL else repr(removed)
            said.setdefault(plan.without, f"without {storage}: {' and '.join(amounts)}")
    if not said:
        return []
    return [
        f"The network cannot be planned {'; nor '.join(said.values())}. That plan builds whatever "
        f"avoids more of it for under {planner.last_resort_price:,.0f} per MWh. Unserved demand "
        "then counts only at the running cost and CO2 of method.fallback, or as nothing without "
        "dispatchable plant. For firmer figures, add load shedding or extendable plant."
    ]


def of_users_plan(actual: Plan, theirs: Plan, weights: Weights, planner: Planner) -> list[str]:
    """Idle storage changes nothing, so under the same limits the rest never costs more with it."""
    texts = [
        "The plan with storage is cyclewise's and the plan without is yours, so any limit that "
        "your workflow adds counts as an effect of storage. If it adds any, solve both with it."
    ] * (not planner.given)
    mine, other = (
        _weighted((it.total_cost - it.capital_of(theirs.without) for it in plan.accounts), weights)
        for plan in (actual, theirs)
    )
    if planner.solving.objective == "cost" and mine - other > _TOLERANCE * abs(other):
        texts.append(
            "The rest of the system costs more with storage than without. Unless the storage is "
            "forced to run, the two networks were not solved under the same limits."
        )
    return texts


def notes(layouts: list[Layout]) -> list[Note]:
    # The last file of a myopic pathway has the earlier periods' choices as given sizes.
    fixed = [each.horizon.period for each in layouts if not is_planned(each)]
    dams = [it.stores[0].name for each in layouts for it in each.storage.devices if it.has_inflow]
    texts = {
        f"No plant is extendable in {listed(fixed)}, so the long run keeps what was built then.": (
            0 < len(fixed) < len(layouts)
        ),
        f"Storage {listed(dams)} has inflow, so the plan without storage keeps it as a reservoir "
        "that cannot charge.": dams,
    }
    return [Note("warning", text) for text, applies in texts.items() if applies]
