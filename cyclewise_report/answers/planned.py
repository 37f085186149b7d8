"""What would have been built without it?"""

from cyclewise_report.answers import bars, doubts
from cyclewise_report.answers.network import OF_BOOKING, changes
from cyclewise_report.blocks import Answer, Figure, Sentence
from cyclewise_report.findings import long_run
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.measures import Measure
from cyclewise_report.palette import PALE, Palette
from cyclewise_report.words import listed, power

QUESTION = "What would have been built without storage?"
_MOST_NAMED = 2


def answer(scenario: ReportedScenario, palette: Palette) -> Answer:
    built = [row for row in long_run.by_carrier(scenario) if row["is_built"]]
    built.sort(key=lambda row: -abs(row["change_mw"]))
    whole = scenario.long_run[0]
    detail = [
        Sentence(long_run.net(whole, scenario), lead=f"Storage {changes(totals(scenario))}."),
        *map(Sentence, long_run.remarks(scenario)),
    ]
    told = (*OF_BOOKING, "meets demand that nothing else could", "The effect is stepwise")
    trust = [_verdict(scenario), *long_run.caveats(scenario), *doubts.of_scenario(scenario, told)]
    return Answer(_headline(built), _figure(scenario, built, palette), trust, detail)


def totals(scenario: ReportedScenario) -> dict[Measure, float]:
    columns = long_run.change_columns(scenario)
    return {measure: scenario.long_run[0][column] for measure, column in columns.items()}


def _headline(built: list[Row]) -> str:
    """The marts hold the plan with storage less that without, and this says the reverse."""
    sides = [
        listed(f"{power(abs(row['change_mw']))} {word} {row['name']}" for row in rows[:_MOST_NAMED])
        for word, rows in (
            ("more", [row for row in built if row["change_mw"] < 0]),
            ("less", [row for row in built if row["change_mw"] > 0]),
        )
        if rows
    ]
    if not sides:
        return "Without storage, the plan has the same capacity of each kind."
    return f"Without storage, the plan has {', but '.join(sides)}."


def _verdict(scenario: ReportedScenario) -> Sentence:
    method = scenario.long_run_method
    if doubts.is_unfit(scenario) or method["caveat"]:
        return Sentence("The two plans may not compare fairly.", lead="Read the warning first.")
    if method["planned_by"] == "user":
        text = "The plan without storage is your own, and both must have had the same limits."
        return Sentence(text, lead="As good as your two plans.")
    text = (
        "The system was planned twice, with and without storage, under the same limits. Cost is "
        "the firmest figure, as quite different plans can cost nearly the same."
    )
    return Sentence(text, lead="Two full plans, compared.")


def _figure(scenario: ReportedScenario, built: list[Row], palette: Palette) -> Figure:
    if not built:
        panels = {
            it.title: [bars.change("With storage", amount, it.write_total)]
            for it, amount in totals(scenario).items()
        }
        return Figure("answer", "Against the plan without storage", "", bars.chart(panels))
    changed = [
        bars.change(it["name"], -it["change_mw"], power, palette.carriers.get(it["carrier"], PALE))
        for it in sorted(built[: bars.MOST_BARS], key=lambda row: row["change_mw"])
    ]
    caption = "Capacity in the plan without storage, against the plan with it."
    return Figure("answer", "Built without storage", caption, bars.chart({"": changed}))
