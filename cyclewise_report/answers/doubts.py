"""The warnings that bear on an answer."""

from collections.abc import Sequence

from cyclewise_report.blocks import Sentence
from cyclewise_report.findings import notes
from cyclewise_report.marts import ReportedScenario

_MOST = 2


def of_scenario(scenario: ReportedScenario, told: Sequence[str] = ()) -> list[Sentence]:
    """Without those that hold any of the phrases `told`, which the answer has no need of."""
    left = [it for it in notes.warnings(scenario) if not any(each in it.text for each in told)]
    return [*notes.synthetic([scenario]), *notes.at_most(_MOST, left, ", below")]


def has_remainder(scenario: ReportedScenario) -> bool:
    return any("is a numerical integral" in each.text for each in notes.warnings(scenario))


def is_unfit(scenario: ReportedScenario) -> bool:
    return any("does not fit" in each.text for each in notes.warnings(scenario))
