"""Storage that meets demand which nothing else could, as a car's battery does while it drives.

No dispatch without it serves that demand, so the effect counts it at the fallback's rates.
"""

from cyclewise_report.blocks import Sentence
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.words import energy, listed, percent

_NOTABLE, _MOST = 0.05, 0.5


def is_notable(factors: list[Row]) -> bool:
    return _share(factors) >= _NOTABLE


def is_most(factors: list[Row]) -> bool:
    """Whether cost and CO2 say more about the fallback than about the storage."""
    return _share(factors) >= _MOST


def met(factors: list[Row]) -> str:
    return f"met {energy(_unserved(factors))} of demand that nothing else could"


def counted(view: ReportedScenario, factors: list[Row] | None = None) -> str:
    amounts = listed(
        it.total(sum(row[it.total_column] for row in factors or view.active))
        for it in view.measures
    )
    return f"Counting it at the fallback's rates, the effect is {amounts}."


def verdict(factors: list[Row]) -> Sentence:
    text = (
        f"{percent(min(_share(factors), 1))} of the discharge met demand that no plant could. "
        "A fallback stands in for its cost and CO₂, so they are not what the storage is worth."
    )
    lead = "Do not rely on cost or CO₂." if is_most(factors) else "Partly a stand-in."
    return Sentence(text, lead=lead)


def _unserved(factors: list[Row]) -> float:
    return float(sum(row.get("unserved_avoided_mwh") or 0 for row in factors))


def _share(factors: list[Row]) -> float:
    discharged = sum(row["discharged_mwh"] for row in factors)
    return _unserved(factors) / discharged if discharged else 0.0
