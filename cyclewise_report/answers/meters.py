"""What did my storage do, and what could it have done?"""

from collections.abc import Iterable

from cyclewise_report.answers import bars, doubts
from cyclewise_report.blocks import Answer, Figure, Sentence
from cyclewise_report.findings import meters, scenarios
from cyclewise_report.findings.meters import Headline
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.palette import GOOD, PALE
from cyclewise_report.words import ZERO, between, energy, mass, percent
from cyclewise_text.wording import counted

QUESTION = "What did my storage do, and what could it have done?"
_DID, _RULE, _BEST = "What it did", "Yesterday's best plan", "Best possible"


def answer(scenario: ReportedScenario) -> Answer:
    found = meters.headlines(scenario)
    if not found:
        return Answer("There is no storage in this scenario.")
    tonnes = meters.in_all(found)
    margin = _sum(each.margin for each in found)
    earned, emitted = _plans(found, "margin"), _plans(found, "emissions_t")
    charged, discharged, cycles = (
        sum(row[column] for row in scenario.factors)
        for column in ("charged_mwh", "discharged_mwh", "cycles")
    )
    moved = f"took in {energy(charged)} and gave back {energy(discharged)}"
    money = _money(scenario, margin, earned.get(_BEST))
    said = [money, _co2("It" if money else "Storage", list(tonnes.values()))]
    headline = " ".join(filter(None, said)) or f"Storage {moved}."
    detail = [Sentence(f"It {moved}, in {counted(cycles, 'cycle')}.")] * any(said)
    by = ""
    if _BEST in emitted:
        by = f", by {meters.METHODS[found[0].points[0]['co2_basis']]}" * (len(tonnes) > 1)
        best = bars.change("", emitted[_BEST], mass).text
        detail.append(Sentence(f"Run for CO₂ alone, it could have counted as {best}{by}."))
    trust = [
        _verdict(scenario, found, has_co2=bool(tonnes), has_money=margin is not None),
        *meters.without_a_price(found),
        *scenarios.unserved(scenario),
        *doubts.of_scenario(scenario, ["There is no fuel mix: CO2 comes from"]),
    ]
    figure = _could_have(scenario, earned, emitted, by) or _did(tonnes, charged, discharged)
    return Answer(headline, figure, trust, detail)


def _sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None


def _plans(found: list[Headline], column: str) -> dict[str, float]:
    """Of all technologies together, so each must have a frontier."""
    points: dict[str, list[Row | None]] = {
        _DID: [each.point("metered") for each in found],
        _BEST: [each.best(column) for each in found],
    }
    # The rule aims at money where there is a price.
    if column == "margin" or not any(each.best("margin") for each in found):
        points = {_DID: [], _RULE: [each.point("day_before") for each in found]} | points
    return {
        name: sum(point[column] for point in own if point)
        for name, own in points.items()
        if all(point and point[column] is not None for point in own)
    }


def _money(scenario: ReportedScenario, margin: float | None, best: float | None) -> str:
    if margin is None:
        return ""
    write = scenario.money.total
    text = f"Storage {'earned' if margin >= 0 else 'lost'} {write(abs(margin))}"
    if best is None or best <= ZERO:
        return f"{text}."
    if 0 < margin <= best:
        return f"{text}, {percent(margin / best)} of the {write(best)} possible."
    return f"{text}, where the best plan earns {write(best)}."


def _co2(subject: str, tonnes: list[float]) -> str:
    if not tonnes:
        return ""
    low, high = min(tonnes), max(tonnes)
    if low < -ZERO and high > ZERO:
        return f"{subject} could count as more CO₂ or as less."
    least, most = sorted((abs(low), abs(high)))
    if most <= ZERO:
        return f"{subject} counts as no change in CO₂."
    way = "more" if high > ZERO else "less"
    return f"{subject} counts as {between(mass(least), mass(most))} {way} CO₂."


def _verdict(
    scenario: ReportedScenario, found: list[Headline], *, has_co2: bool, has_money: bool
) -> Sentence:
    measured = "Energy and money are" if has_money else "Energy is"
    if not has_co2:
        return Sentence("They are as good as the meter's readings.", lead=f"{measured} measured.")
    text = "Meters do not show which plants would have run without the storage"
    if disagreeing := [each for each in found if each.disagree]:
        text += f". For {disagreeing[0].factors['technology']}, the methods disagree in sign: "
        text += f"{meters.span(disagreeing[0])}."
    elif scenario.about["signal_kind"] == "average" and scenario.is_signal:
        text += ", and an average signal gives an account, not a change."
    elif scenario.is_signal:
        text += ", so it is as good as the grid's marginal signal."
    else:
        text += ", so the range is that of several ways to count."
    kind = "unknown" if disagreeing else "an estimate"
    return Sentence(text, lead=f"{measured} measured, but CO₂ is {kind}.")


def _could_have(
    scenario: ReportedScenario, earned: dict[str, float], emitted: dict[str, float], by: str
) -> Figure | None:
    if _BEST not in earned | emitted:
        return None
    colours = {_DID: GOOD, _RULE: PALE, _BEST: PALE}
    panels = {
        "Money earned": [
            bars.Bar(name, value, scenario.money.total(value), colours[name])
            for name, value in earned.items()
        ],
        f"CO₂{by}": [
            bars.change(name, value, mass, colours[name]) for name, value in emitted.items()
        ],
    }
    caption = "The best possible needs foresight."
    if _RULE in earned | emitted:
        caption += " Repeating yesterday's best plan does not."
    if all(panels.values()):
        caption += " Money and CO₂ each have their own best plan."
    return Figure("answer", "What it did, and could have done", caption, bars.chart(panels))


def _did(tonnes: dict[str, float], charged: float, discharged: float) -> Figure:
    if len(tonnes) > 1:
        ways = [bars.change(method, value, mass) for method, value in tonnes.items()]
        return Figure("answer", "Its CO₂, by each way to count", "", bars.chart({"": ways}))
    moved = {"Taken in": charged, "Given back": discharged}
    ways = [bars.Bar(name, mwh, energy(mwh), GOOD) for name, mwh in moved.items()]
    return Figure("answer", "Energy through the storage", "", bars.chart({"": ways}))
