"""What a planned network would have been without its storage."""

import re

from cyclewise_report.blocks import Sentence
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.measures import Measure
from cyclewise_report.words import ZERO, energy, listed, power

_MOST_NAMED = 4
_LEAST_MW = 1e-6
_SAYS_LINE = re.compile("lin[ek]|transformer|grid", re.IGNORECASE)
# Of the largest change, and of a carrier's own capacity: less is not worth a word or a bar.
_LEAST_SHARE, _LEAST_OF_ITSELF = 0.005, 1e-5
_BY_CARRIER = """
    select carrier, kind, coalesce(sum(capacity_change_mw), 0) as change_mw,
        sum(output_change_mwh) as output_mwh, coalesce(sum(capacity_mw), 0) as capacity_mw
    from marts.long_run_capacity where scenario = $1 and removed = 'all' group by all
    order by change_mw desc, carrier, kind
"""
_ALL_PARTS = """
    select removed, count(*) as parts,
        sum(emissions_change_t * emissions_weight) as emissions_change_t,
        sum(cost_change * cost_weight) as cost_change,
        sum(storage_capital_cost * cost_weight) as storage_capital_cost,
        sum(net_cost_change * cost_weight) as net_cost_change
    from marts.long_run_effects join marts.scenarios using (scenario)
    where study_scenario = $1 group by removed having parts > 1 order by removed != 'all', removed
"""


def caveats(scenario: ReportedScenario) -> list[Sentence]:
    """What comes before any figure."""
    caveat = scenario.long_run_method.get("caveat")
    return [Sentence(caveat, is_warning=True)] if caveat else []


def of_scenario(scenario: ReportedScenario) -> list[Sentence]:
    if not scenario.long_run:
        return []
    whole, *singly = scenario.long_run
    lead = f"In the long run, {name_of(whole, scenario)} {changes(whole, scenario)}."
    text = " ".join([net(whole, scenario), *remarks(scenario)])
    sentences = [Sentence(text, lead=lead, aside=built(scenario, " with it"))]
    sentences += [
        Sentence(
            f"With the other storage in place, {row['removed']} {changes(row, scenario)}. "
            + net(row, scenario),
            technology=row["removed"] if scenario.has_technology(row["removed"]) else None,
        )
        for row in singly
    ]
    sentences += [
        Sentence(
            f"Over all {row['parts']} parts of {scenario.about['study_scenario']}, which are "
            f"planned and weighted together, storage {changes(row, scenario)}. "
            + net(row, scenario)
        )
        for row in all_parts(scenario)[:1]
    ]
    return sentences + left_out(scenario)


def left_out(scenario: ReportedScenario) -> list[Sentence]:
    reason = scenario.long_run_method.get("reason")
    return [Sentence(reason)] if reason and scenario.long_run else []


def all_parts(scenario: ReportedScenario) -> list[Row]:
    """The weighted sums over a network's periods and stochastic scenarios, if it has several."""
    rows = scenario.marts.rows(_ALL_PARTS, scenario.about["study_scenario"])
    return rows[: len(scenario.long_run)]


def name_of(row: Row, scenario: ReportedScenario) -> str:
    if row["removed"] != "all":
        return str(row["removed"])
    is_alone = len(scenario.factors) == 1 and not scenario.about["part"]
    return str(scenario.factors[0]["technology"]) if is_alone else "all storage"


def change_columns(scenario: ReportedScenario) -> dict[Measure, str]:
    columns = {scenario.emissions: "emissions_change_t", scenario.cost: "cost_change"}
    return {it: name for it, name in columns.items() if scenario.long_run[0][name] is not None}


def changes(row: Row, scenario: ReportedScenario) -> str:
    return listed(
        measure.changed(row[column]) for measure, column in change_columns(scenario).items()
    )


def net(row: Row, scenario: ReportedScenario) -> str:
    own, left = row["storage_capital_cost"], row["net_cost_change"]
    if abs(own) < ZERO:
        is_idle = abs(left) < ZERO
        return "Nothing is spent on building it." if is_idle else "It bears no capital cost here."
    money = scenario.money.total
    outcome = f"a net {'saving' if left < 0 else 'cost'} of {money(abs(left))}"
    return f"Its capital costs {money(own)} over the time modelled, which leaves {outcome}."


def remarks(scenario: ReportedScenario) -> list[str]:
    """What else the figures for all storage cannot be read without."""
    row, cost = scenario.long_run[0], scenario.cost
    least = max(ZERO, 1e-3 * abs(row["cost_change"]))
    lost, carbon = row["lost_load_cost_change"] or 0, row["carbon_cost_change"] or 0
    texts = {
        "A CO₂ cap binds with and without it, so it changes cost and not CO₂.": row["is_capped"],
        f"Of the change in cost, {cost.write_total(lost)} is lost load at the network's own "
        f"price ({energy(row['lost_load_change_mwh'], signed=True)}).": abs(lost) > least,
        f"The carbon price is in no cost; it would add {cost.write_total(carbon)}.": (
            abs(carbon) > least
        ),
    }
    said = [text for text, applies in texts.items() if applies]
    if scenario.about["objective"] != "emissions" and (row["cost_change_bound"] or 0) > least:
        said.append(
            f"The plans are within {100 * row['optimality_gap']:.2g}% of their optima, so the net "
            f"change may be off by {scenario.money.total(row['cost_change_bound'])}."
        )
    return said


def by_carrier(scenario: ReportedScenario) -> list[Row]:
    """What all storage changed, summed over regions. `is_built` marks a change of capacity."""
    rows = scenario.rows(_BY_CARRIER)
    least = max([_LEAST_MW, *(_LEAST_SHARE * abs(row["change_mw"]) for row in rows)])
    for row in rows:
        is_named = row["kind"] != "line" or _SAYS_LINE.search(row["carrier"])
        row["name"] = row["carrier"] + " lines" * (not is_named)
        row["is_built"] = abs(row["change_mw"]) > max(least, _LEAST_OF_ITSELF * row["capacity_mw"])
    return rows


def built(scenario: ReportedScenario, when: str = "") -> str:
    rows = [row for row in by_carrier(scenario) if row["is_built"]]
    sides = {
        "Built more": [row for row in rows if row["change_mw"] > 0],
        "Built less": [row for row in reversed(rows) if row["change_mw"] < 0],
    }
    return (
        " ".join(
            f"{title}{when}: "
            + ", ".join(f"{it['name']} {power(abs(it['change_mw']))}" for it in side[:_MOST_NAMED])
            + f" and {len(side) - _MOST_NAMED} more" * (len(side) > _MOST_NAMED)
            + "."
            for title, side in sides.items()
            if side
        )
        or "In total, as much of each carrier is built with it as without."
    )
