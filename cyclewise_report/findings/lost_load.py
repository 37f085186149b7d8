"""The worth of the lost load that storage avoided, at the price that the network puts on it."""

from cyclewise_report.blocks import Sentence
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.words import ZERO, listed


def foremost(scenario: ReportedScenario) -> list[Sentence]:
    """Where it outweighs the effect on operating cost, and so comes before everything else."""
    return _worth(scenario) if _is_most(scenario) else []


def besides(scenario: ReportedScenario) -> list[Sentence]:
    """Where it does not, and so follows the effect."""
    return [] if _is_most(scenario) else _worth(scenario)


def _priced(scenario: ReportedScenario) -> list[Row]:
    """The technologies that changed it by more than rounding error."""
    return [
        row
        for row in scenario.factors
        if abs(row.get("effect_lost_load_cost") or 0) > 1e-3 + ZERO * row["discharged_mwh"]
    ]


def _is_most(scenario: ReportedScenario) -> bool:
    operating = sum(row.get("effect_cost") or 0 for row in scenario.factors)
    return bool(abs(_total(_priced(scenario))) > abs(operating))


def _total(rows: list[Row]) -> float:
    return float(sum(row["effect_lost_load_cost"] for row in rows))


def _worth(scenario: ReportedScenario) -> list[Sentence]:
    if not (rows := _priced(scenario)):
        return []
    total, money = _total(rows), scenario.money
    sign = -1 if total < 0 else 1
    lead = (
        f"Storage {'avoided' if total < 0 else 'caused'} lost load worth {money.total(abs(total))}."
    )
    text = "That is at the network's own price, with all capacities as they are"
    if len(rows) > 1:
        text += ": " + listed(
            f"{money.total(sign * row['effect_lost_load_cost'])} by {row['technology']}"
            for row in rows
        )
    return [Sentence(f"{text}. It is not part of the effect on operating cost.", lead=lead)]
