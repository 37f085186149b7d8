"""One answer for several scenarios that are asked the same question."""

from collections.abc import Sequence

from cyclewise_report.answers import bars, network, planned
from cyclewise_report.blocks import Answer, Chapter, Figure, Sentence
from cyclewise_report.findings import long_run, lost_load, stand_in
from cyclewise_report.marts import ReportedScenario
from cyclewise_report.measures import Measure
from cyclewise_report.words import ZERO, listed
from cyclewise_text.wording import counted

_MOST_NAMED = 3
_Totals = dict[str, dict[Measure, float]]


def figure(scenarios: Sequence[ReportedScenario]) -> Figure | None:
    totals = _totals(scenarios)
    if len(totals) < 2:
        return None
    currencies = {it.unit for own in totals.values() for it in own if it.noun == "cost"}
    panels: dict[str, list[bars.Bar]] = {}
    for name, own in list(totals.items())[: bars.MOST_BARS]:
        for it, amount in own.items():
            is_apart = it.noun == "cost" and len(currencies) > 1
            title = it.title + f" in {it.unit.rpartition('/')[0]}" * is_apart
            panels.setdefault(title, []).append(bars.change(name, amount, it.write_total))
    caption = f"The first {bars.MOST_BARS} scenarios." * (len(totals) > bars.MOST_BARS)
    caption += " Cost leaves out the storage's own capital." * bool(scenarios[0].long_run)
    name = "long-run-answers" if scenarios[0].long_run else "answers"
    return Figure(name, "With storage, against without it", caption.strip(), bars.chart(panels))


def answer(scenarios: Sequence[ReportedScenario], chapters: Sequence[Chapter]) -> Answer | None:
    if not (drawn := figure(scenarios)):
        return None
    totals = _totals(scenarios)
    by_noun: dict[str, dict[str, float]] = {}
    for name, own in totals.items():
        for measure, amount in own.items():
            by_noun.setdefault(measure.noun, {})[name] = amount
    first, *second = (_count(*each) for each in by_noun.items())
    if first.endswith(" scenarios"):
        second = [each.removesuffix(" scenarios") for each in second]
    headline = f"Storage {', and '.join([first, *second])}."
    detail = _rises(by_noun)
    if scenarios[0].long_run:
        is_one_network = len({each.about["study_scenario"] for each in scenarios}) == 1
        if is_one_network and (wholes := long_run.all_parts(scenarios[0])):
            # Its periods are planned together, so a count of them would mislead.
            changed = long_run.changes(wholes[0], scenarios[0])
            headline = f"Over all {len(scenarios)} parts of the plan, storage {changed}."
            weighted = "These totals weight each part as the network does, and the bars do not."
            detail = [Sentence(f"{long_run.net(wholes[0], scenarios[0])} {weighted}")]
        detail += _most_built(scenarios, chapters)
    else:
        detail.append(Sentence("Each scenario is set against the same system without storage."))
    if others := len(scenarios) - len(totals):
        detail.append(
            Sentence(f"This leaves out {counted(others, 'scenario')} with another kind of answer.")
        )
    counting = [each for each in chapters if each.name in totals]
    return Answer(headline, drawn, _trust(counting), detail)


def _totals(scenarios: Sequence[ReportedScenario]) -> _Totals:
    """Of those whose answer is what storage changed in cost and CO2."""
    return {
        it.name: planned.totals(it) if it.long_run else network.totals(it.leading)
        for it in scenarios
        if it.long_run or (it.effect and it.effect.active and not _is_about_demand(it))
    }


def _is_about_demand(scenario: ReportedScenario) -> bool:
    return stand_in.is_most(scenario.leading.active) or bool(lost_load.foremost(scenario))


def _count(noun: str, amounts: dict[str, float]) -> str:
    cut = sum(amount < -ZERO for amount in amounts.values())
    raised = sum(amount > ZERO for amount in amounts.values())
    if not (cut or raised):
        return f"left {noun} unchanged"
    verb, count, whole = "cut" if cut else "raised", cut or raised, len(amounts)
    if count == whole > 1:
        return f"{verb} {noun} in {'both' if whole == 2 else f'all {whole}'} scenarios"
    return f"{verb} {noun} in {count} of {counted(whole, 'scenario')}"


def _rises(by_noun: dict[str, dict[str, float]]) -> list[Sentence]:
    """The exceptions to a headline of cuts."""
    sentences = []
    for noun, amounts in by_noun.items():
        names = [name for name, amount in amounts.items() if amount > ZERO]
        if names and min(amounts.values()) < -ZERO:
            where = listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "scenario")
            sentences.append(Sentence(f"It raised {noun} in {where}."))
    return sentences


def _most_built(
    scenarios: Sequence[ReportedScenario], chapters: Sequence[Chapter]
) -> list[Sentence]:
    """The answers of the two plans that differ most without storage."""
    mw = {
        it.name: sum(abs(row["change_mw"]) for row in long_run.by_carrier(it)) for it in scenarios
    }
    most = sorted(mw, key=lambda name: -mw[name])[:2]
    return [Sentence(it.answer.headline, lead=f"{it.name}:") for it in chapters if it.name in most]


def _trust(chapters: Sequence[Chapter]) -> list[Sentence]:
    verdicts: dict[str, list[Chapter]] = {}
    for each in chapters:
        verdicts.setdefault(each.answer.trust[0].lead, []).append(each)
    verdict, *warnings = chapters[0].answer.trust
    if any(each.answer.trust[0] != verdict for each in chapters):
        counts = (f"{lead.rstrip('.')}: {len(same)}." for lead, same in verdicts.items())
        is_alike = len(verdicts) == 1
        verdict = Sentence(
            "Each scenario below says why." if is_alike else " ".join(counts),
            lead=verdict.lead if is_alike else "It differs by scenario.",
        )
    shared = [it for it in warnings if all(it in each.answer.trust for each in chapters)]
    warned = [it.name for it in chapters if len(it.answer.trust) > 1 + len(shared)]
    if warned:
        which = listed(warned) if len(warned) <= _MOST_NAMED else counted(len(warned), "scenario")
        shared.append(Sentence(f"There are warnings on {which}, below.", is_warning=True))
    return [verdict, *shared]
