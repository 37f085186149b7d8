"""What storage did in a scenario, and how scenarios differ."""

from warehouse.report.blocks import Sentence
from warehouse.report.findings import trust
from warehouse.report.marts import Marts, Row, Scenario
from warehouse.report.words import (
    ZERO,
    Money,
    count,
    energy,
    factor,
    listed,
    mass,
    number,
    percent,
)

_KINDS = {
    "retuning": "Retuning (same system, other objective or carbon price)",
    "structural": "Structural change (other system, same objective)",
}


def of_scenario(scenario: Scenario) -> list[Sentence]:
    results = [_result(row, scenario.money) for row in scenario.factors]
    return [
        *(results or [Sentence("There is no storage in this scenario.")]),
        *trust.counterfactuals(scenario)[:1],
        *trust.conventions(scenario),
        *unserved(scenario),
    ]


def describe(scenario: Scenario) -> str:
    about = scenario.about
    origin = {"metered": "Metered", "given": "Solved beforehand"}.get(about["origin"])
    parts = [origin or f"Least {about['objective']}"]
    if about["carbon_price"]:
        parts.append(f"carbon price {scenario.money.rate(about['carbon_price'], 't')}")
    hours = about["hours"]
    length = count(round(hours / 24), "day") if hours >= 72 else f"{number(hours)} h"
    return " · ".join([*parts, count(about["regions"], "region"), length])


def unserved(scenario: Scenario) -> list[Sentence]:
    missed, served = scenario.about["unserved_mwh"] or 0, scenario.about["demand_mwh"]
    if missed <= ZERO * max(served, 1) / 1000:
        return []
    text = (
        f"{energy(missed)} of demand ({percent(missed / (missed + served))}) went unserved. "
        "It is in no cost or factor."
    )
    return [Sentence(text, is_warning=True)]


def comparisons(marts: Marts) -> list[Sentence]:
    """The largest change of ACEF of each kind."""
    rows = marts.rows("""
        from marts.scenario_comparisons
        where kind in ('retuning', 'structural') and from_scenario < to_scenario
            and acef_change_t_per_mwh is not null
        qualify row_number() over (
            partition by kind
            order by abs(acef_change_t_per_mwh) desc, from_scenario, to_scenario, technology
        ) = 1
        order by kind
    """)
    return [
        Sentence(
            f"{_KINDS[row['kind']]} moves the CO₂ per MWh discharged by at most "
            f"{factor(abs(row['acef_change_t_per_mwh']), signed=False)} t: that of "
            f"{row['technology']} {'rises' if row['acef_change_t_per_mwh'] > 0 else 'falls'} so "
            f"much from {row['from_scenario']} to {row['to_scenario']}."
        )
        for row in rows
        if abs(row["acef_change_t_per_mwh"]) > ZERO
    ]


def _result(row: Row, money: Money) -> Sentence:
    name, acef, accf = row["technology"], row["acef_t_per_mwh"], row["accf_per_mwh"]
    if acef is None:
        did = f"charged {energy(row['charged_mwh'])} but never discharged"
        return Sentence(
            f"{name} {did if row['charged_mwh'] else 'stood idle'}, so it has no factors."
        )
    tonnes, cost = mass(abs(row["net_emissions_t"])), money.total(abs(row["net_cost"]))
    effects = [
        "left CO₂ unchanged"
        if abs(acef) <= ZERO
        else f"{'raised' if acef > 0 else 'cut'} CO₂ by {tonnes} ({factor(acef)} t/MWh)",
        "left cost unchanged"
        if abs(accf) <= ZERO
        else f"{'raised' if accf > 0 else 'cut'} cost by {cost} ({money.rate(accf, signed=True)})",
    ]
    text = (
        f"{name} {listed(effects)}, discharging {energy(row['discharged_mwh'])} "
        f"in {count(row['cycles'], 'cycle')}."
    )
    return Sentence(text + _quadrants(row))


def _quadrants(row: Row) -> str:
    if row["quadrant_4_share"] is None:
        return " No cycle closed."
    adding = row["quadrant_1_cycles"] + row["quadrant_2_cycles"]
    return f" {adding:,} of them added CO₂." if adding else " No closed cycle added CO₂."
