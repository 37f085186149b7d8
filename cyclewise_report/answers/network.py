"""What did storage change?"""

from dataclasses import replace

from cyclewise_report.answers import bars, doubts
from cyclewise_report.blocks import Answer, Figure, Sentence
from cyclewise_report.findings import lost_load, notes, scenarios, stand_in, trust
from cyclewise_report.marts import ReportedScenario
from cyclewise_report.measures import Measure
from cyclewise_report.palette import PALE, Palette
from cyclewise_report.words import ZERO, energy, listed, percent

QUESTION = "What did storage change?"
_MOST_TECHNOLOGIES = 3
# Warnings about the booked figures alone.
OF_BOOKING = ("The booked AC", "is booked to the fallback")
_BY_CARRIER = """
    select carrier, sum(output_change_mwh) as mwh
    from marts.system_cycle_effect_mix where scenario = $1 group by carrier
    qualify abs(mwh) > greatest(1e-6, 0.005 * max(abs(mwh)) over ())
        and row_number() over (order by abs(mwh) desc, carrier) <= $2
    order by mwh desc, carrier
"""


def answer(scenario: ReportedScenario, palette: Palette) -> Answer:
    view = scenario.leading
    if not view.active:
        first, *others = scenarios.results(scenario)
        headline = first.lead or first.text
        return Answer(headline, trust=doubts.of_scenario(scenario), detail=others)
    if not view.is_effect:
        return _booked(scenario)
    headline = f"Storage {changes(totals(view))}."
    detail = [Sentence(f"That is against the same system without storage.{_shares(view)}")]
    if stand_in.is_most(view.active):
        headline = f"Storage {stand_in.met(view.active)}."
        detail = [Sentence(f"Without storage, that demand goes unmet. {stand_in.counted(view)}")]
    elif 1 < len(view.active) <= _MOST_TECHNOLOGIES:
        detail += [
            Sentence(scenarios.changed(view, row), technology=row["technology"])
            for row in view.active
        ]
    if worth := lost_load.foremost(scenario):
        detail[:0] = [Sentence(headline)]
        headline = worth[0].lead
    detail += [Sentence(each.lead) for each in lost_load.besides(scenario)]
    told = [*OF_BOOKING, "The effect is stepwise"]
    told += ["meets demand that nothing else could"] * stand_in.is_notable(view.active)
    warnings = [*scenarios.unserved(scenario), *doubts.of_scenario(scenario, told)]
    figure = _by_carrier(view, palette) or _by_technology(view)
    return Answer(headline, figure, [_verdict(view), *warnings], detail)


def totals(view: ReportedScenario) -> dict[Measure, float]:
    """Of all storage."""
    summed = scenarios.summed(view)
    return {
        it: summed[it.total_column] * (abs(summed[it.aggregate_column]) > ZERO)
        for it in view.measures
    }


def changes(amounts: dict[Measure, float]) -> str:
    return listed(measure.changed(amount) for measure, amount in amounts.items())


def _shares(view: ReportedScenario) -> str:
    """The changes as shares of what the system would have had without storage."""
    with_it = {view.emissions: view.about["total_emissions_t"], view.cost: view.about["total_cost"]}
    shares = [
        f"{_percent(abs(amount) / without)} of its {'running ' * (it is view.cost)}{it.noun}"
        for it, amount in totals(view).items()
        if abs(amount) < (without := (with_it[it] or 0) - amount) and abs(amount) > 1e-5 * without
    ]
    start = "The changes are" if len(shares) > 1 else "The change is"
    return f" {start} {listed(shares)}." if shares else ""


def _percent(share: float) -> str:
    """Storage is a small part of a system, so a small share keeps two digits."""
    return f"{100 * share:.2g}%" if share < 0.1 else percent(share)


def _verdict(view: ReportedScenario) -> Sentence:
    if doubts.is_unfit(view):
        return Sentence("The stored results do not fit the network.", lead="Check the input first.")
    is_stepwise = (view.effect_method or {}).get("method") == "stepwise"
    stepwise = f"The effect is stepwise. {notes.effect_method(view).text}" * is_stepwise
    if stand_in.is_notable(view.active):
        doubt = stand_in.verdict(view.active)
        return replace(doubt, text=f"{doubt.text} {stepwise}")
    if is_stepwise:
        return Sentence(stepwise, lead="Approximate.")
    if doubts.has_remainder(view):
        return Sentence("The cycles' shares miss a part of the change.", lead="Approximate.")
    text = (
        "The system was run again without its storage, with all other plant as built. The "
        "answer is as good as the model's inputs."
    )
    return Sentence(text, lead="Exact for this model.")


def _booked(scenario: ReportedScenario) -> Answer:
    amounts = listed(
        f"{bars.change('', amount, it.write_total).text.replace('no change', 'no more')} {it.noun}"
        for it, amount in totals(scenario).items()
    )
    text = (
        "These booked figures need not be what storage changed, and can have the other sign. "
        f"The effect, which would tell, is missing. {notes.effect_method(scenario).text}"
    )
    verdict = Sentence(text, lead="An account, not a change.")
    warnings = [
        *trust.headline_conventions(scenario)[:1],
        *scenarios.unserved(scenario),
        *doubts.of_scenario(scenario, ["There is no effect"]),
    ]
    return Answer(
        f"Storage is booked at {amounts}.", _by_technology(scenario), [verdict, *warnings]
    )


def _by_carrier(view: ReportedScenario, palette: Palette) -> Figure | None:
    changed = [
        bars.change(it["carrier"], it["mwh"], energy, palette.carriers.get(it["carrier"], PALE))
        for it in view.rows(_BY_CARRIER, bars.MOST_BARS)
    ]
    if len(changed) < 2:
        return None
    caption = "Electricity made with storage, against without it."
    return Figure(
        "answer", "Why: which plants ran more and less", caption, bars.chart({"": changed})
    )


def _by_technology(view: ReportedScenario) -> Figure:
    rows = view.active[: bars.MOST_BARS]
    if view.is_effect and stand_in.is_most(view.active):
        met = [(row["technology"], row["unserved_avoided_mwh"]) for row in rows]
        spec = bars.chart({"": [bars.Bar(name, mwh, energy(mwh), PALE) for name, mwh in met]})
        return Figure("answer", "Demand that only storage could meet", "", spec)
    panels = {
        it.title: [
            bars.change(row["technology"], row[it.total_column], it.write_total) for row in rows
        ]
        for it in view.measures
    }
    title = "Each technology's share" if view.is_effect else "Each technology, as booked"
    return Figure("answer", title, "", bars.chart(panels))
