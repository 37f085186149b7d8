"""The warnings that bear on an answer."""

from collections.abc import Iterable

from cyclewise_report.blocks import Sentence
from cyclewise_report.findings import notes
from cyclewise_report.marts import ReportedScenario
from cyclewise_text.wording import counted

_MOST = 2


def of_scenario(scenario: ReportedScenario, told: Iterable[str] = ()) -> list[Sentence]:
    """Without those that hold any of the phrases `told`, which the answer has no need of."""
    told = [*told, "synthetic"]
    left = [it for it in notes.warnings(scenario) if not any(each in it.text for each in told)]
    if len(left) > _MOST:
        others = counted(len(left) - _MOST + 1, "more warning")
        left = [*left[: _MOST - 1], Sentence(f"{others} are under Assumptions, below.", True)]
    return [*notes.synthetic([scenario]), *left]


def is_unfit(scenario: ReportedScenario) -> bool:
    return any("does not fit" in each.text for each in notes.warnings(scenario))
