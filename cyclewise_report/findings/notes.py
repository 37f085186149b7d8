"""What a reader must know beside the results: warnings, and how the effect was found."""

from collections.abc import Sequence

from cyclewise_report.blocks import Sentence
from cyclewise_report.marts import ReportedScenario, grouped
from cyclewise_report.words import listed
from cyclewise_text.wording import SYNTHETIC, counted

_MOST_WARNINGS = 3


def of_scenario(scenario: ReportedScenario) -> list[Sentence]:
    return [
        Sentence(row["note"], is_warning=row["severity"] == "warning") for row in scenario.notes
    ]


def warnings(scenario: ReportedScenario) -> list[Sentence]:
    """The gravest first, without the long run's caveat, which is told apart."""
    said = scenario.long_run_method.get("caveat")
    found = [note for note in of_scenario(scenario) if note.is_warning and note.text != said]
    return sorted(found, key=lambda it: ("does not fit" not in it.text, "effect" not in it.text))


def first_warnings(scenario: ReportedScenario) -> list[Sentence]:
    return at_most(_MOST_WARNINGS, warnings(scenario), " in the report")


def at_most(most: int, found: list[Sentence], where: str) -> list[Sentence]:
    if len(found) <= most:
        return found
    others = counted(len(found) - most + 1, "more warning")
    return [*found[: most - 1], Sentence(f"{others} are under Assumptions{where}.", True)]


def synthetic(scenarios: Sequence[ReportedScenario]) -> list[Sentence]:
    """That the input is made up, said once for all the scenarios of which it is true."""
    rows = [row for each in scenarios for row in each.notes if SYNTHETIC in row["note"]]
    return [
        Sentence(
            note,
            is_warning=True,
            lead="" if len(same) == len(scenarios) else f"{listed(grouped(same, 'scenario'))}:",
        )
        for note, same in grouped(rows, "note").items()
    ]


def effect_method(scenario: ReportedScenario) -> Sentence:
    """How the effect was found, or why there is none."""
    found = scenario.effect_method
    if found is None:
        reason = (
            "Meters do not show what would have run without the storage."
            if scenario.is_metered
            else "These results were made without one. Run the study again to add it."
        )
        return Sentence(reason, lead="There is no effect, only booked figures.")
    reason = (found["reason"] or "").strip().removesuffix(".")
    reason = reason and f"{reason[0].upper()}{reason[1:]}."
    if found["method"] == "none":
        return Sentence(reason, lead="There is no effect, only booked figures.")
    if found["method"] == "stepwise":
        return Sentence(reason, lead="The effect is stepwise, not exact.")
    text = "It adds up to the change from the same system without any storage."
    if found["points"]:
        text = f"It is integrated over {counted(found['points'], 'solve')} of the whole period."
    return Sentence(text, lead="The effect is exact.")


def unless_exact(scenario: ReportedScenario) -> list[Sentence]:
    """`effect_method`, where a reader would otherwise expect more than there is."""
    is_exact = scenario.effect_method and scenario.effect_method["method"] == "exact"
    # The solver's own warning says the same, and what to do about it.
    reason = scenario.effect_method and scenario.effect_method["reason"]
    is_warned = any(
        reason and reason in row["note"] for row in scenario.notes if row["severity"] == "warning"
    )
    is_expected = (
        is_exact
        or is_warned
        or scenario.is_metered
        or not any(row["discharged_mwh"] for row in scenario.factors)
    )
    return [] if is_expected else [effect_method(scenario)]
