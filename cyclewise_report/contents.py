"""The order in which the report tells things."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from cyclewise_report import findings
from cyclewise_report.answers import meters, network, planned, several, sweeps
from cyclewise_report.appraisal import chapter
from cyclewise_report.blocks import Answer, Block, Chapter, Figure, Report, Section, Switch
from cyclewise_report.marts import Marts, ReportedScenario, ReportedSweep, Subject, grouped
from cyclewise_report.palette import Palette
from cyclewise_report.scenario import (
    alignment,
    audit,
    calendar,
    checks,
    conventions,
    cycle,
    disagreement,
    estimates,
    frontier,
    long_run,
    maps,
    marginal_rates,
    method,
    mix,
    output_changes,
    quadrants,
    regions,
    systems,
)
from cyclewise_report.sweep import abatement, carbon, outcomes, roles

_Subject = TypeVar("_Subject", bound=Subject)


def compose(marts: Marts) -> Report:
    palette = Palette(marts)
    scenarios = [of_scenario(each, palette) for each in marts.scenarios]
    return Report(
        scenarios=scenarios,
        sweeps=[of_sweep(each, palette) for each in marts.sweeps],
        appraisals=chapter.chapters(marts),
        summaries=summaries(marts, scenarios),
        overview=overview(marts, palette),
        technology_colours=palette.technologies,
        names={*palette.technologies, *palette.carriers, *_places_and_subjects(marts)},
    )


def _places_and_subjects(marts: Marts) -> list[str]:
    columns = {"scenarios": "scenario", "sweeps": "sweep", "regions": "region"}
    columns |= {"appraisal_settings": "appraisal", "appraisals": "site"}
    queries = (f"select distinct {it} as name from marts.{mart}" for mart, it in columns.items())
    return [row["name"] for query in queries for row in marts.rows(query) if row["name"]]


def summaries(marts: Marts, chapters: Sequence[Chapter]) -> dict[str, Answer]:
    found = {}
    for question in (planned.QUESTION, network.QUESTION):
        asked = {each.name: each for each in chapters if each.question == question}
        scenarios = [each for each in marts.scenarios if each.name in asked]
        if answer := several.answer(scenarios, list(asked.values())):
            found[question] = answer
    return found


def overview(marts: Marts, palette: Palette) -> list[Section]:
    scenarios = marts.scenarios
    has_maps = sum(quadrants.is_mapped(it.leading) for it in scenarios) > 1
    maps = _side_by_side(scenarios, lambda each: quadrants.side_by_side(each, palette))
    return _filled(
        Section(
            "Totals and sizes",
            [*long_run.totals(scenarios), *systems.results(scenarios)],
            "Every scenario and technology, in tables",
        ),
        Section(
            "Scenarios side by side",
            [*maps * has_maps, *findings.scenarios.comparisons(marts), *systems.changes(marts)],
            "What changes from one to another",
        ),
        Section(
            "The power system",
            systems.compositions(marts, palette),
            "Capacity, output, cost and CO₂ of each kind of plant",
        ),
        Section("Variations side by side", across_sweeps(marts, palette)),
    )


def of_scenario(scenario: ReportedScenario, palette: Palette) -> Chapter:
    if scenario.is_metered:
        question, answer = meters.QUESTION, meters.answer(scenario)
    elif scenario.long_run:
        question, answer = planned.QUESTION, planned.answer(scenario, palette)
    else:
        question, answer = network.QUESTION, network.answer(scenario, palette)
    sentences = findings.scenarios.of_scenario(scenario)
    sections = _filled(
        Section("The answer in full", sentences, "Each technology's figures"),
        *_results(scenario, palette),
        *_method(scenario, palette),
    )
    subtitle = findings.scenarios.describe(scenario)
    return Chapter(scenario.name, subtitle, sentences, sections, answer, question)


def _results(scenario: ReportedScenario, palette: Palette) -> list[Section]:
    plans = frontier.of_scenario(scenario, palette)
    return [
        Section(
            "What storage saved in the plan",
            long_run.of_scenario(scenario, palette),
            "In running and in building, and where",
        ),
        Section("What it could have done", plans, "The best plans, and where it lost most"),
        Section(
            "Statement",
            audit.of_scenario(scenario, palette),
            "By month and year, and the CO₂ held in storage",
        ),
        Section(
            "Each charge and discharge",
            _both_ways(quadrants.of_scenario, scenario, palette),
            "Which ones saved money and CO₂, and which did not",
            is_open=not (scenario.long_run or scenario.is_metered) and bool(scenario.closed),
        ),
        Section(
            "Through time",
            [*cycle.of_scenario(scenario, palette), *_both_ways(calendar.of_scenario, scenario)],
            "One charge and discharge up close, and a calendar",
        ),
        Section(
            "Plants",
            [*output_changes.of_scenario(scenario, palette), *mix.of_scenario(scenario, palette)],
            "What charged the storage, and what it replaced",
        ),
        Section(
            "When power was clean and cheap",
            [*marginal_rates.of_scenario(scenario), *estimates.of_scenario(scenario, palette)],
            "The CO₂ and cost of one more MWh",
        ),
        Section(
            "Regions",
            [
                *_both_ways(regions.distributions, scenario, palette),
                *maps.of_scenario(scenario, palette),
                *regions.of_scenario(scenario, palette),
            ],
            "Where storage did most, and who supplies whom",
        ),
        Section(
            "The owner's interest",
            _both_ways(alignment.of_scenario, scenario, palette),
            "Whether what paid was also good for the system",
        ),
    ]


def _method(scenario: ReportedScenario, palette: Palette) -> list[Section]:
    solved_again = [
        *checks.counterfactuals(scenario),
        *_both_ways(checks.equal_optima, scenario, palette),
    ]
    return [
        Section(
            "Checks",
            [
                *solved_again,
                *disagreement.of_scenario(scenario, palette),
                *conventions.of_scenario(scenario, palette),
                *checks.hint(scenario, made=bool(solved_again)),
            ],
            "How much hangs on the way of counting",
        ),
        Section(
            "Assumptions",
            [*findings.scenarios.unserved(scenario), *method.of_scenario(scenario)],
            "The method, every warning, and the settings",
        ),
    ]


def of_sweep(sweep: ReportedSweep, palette: Palette) -> Chapter:
    sentences = findings.sweeps.of_sweep(sweep)
    results = [
        *_both_ways(carbon.of_sweep, sweep, palette),
        *_both_ways(abatement.of_sweep, sweep),
        *_both_ways(outcomes.plane, sweep, palette),
        *_both_ways(outcomes.responses, sweep, palette),
    ]
    sections = _filled(
        Section("The answer in full", sentences, "Each technology's figures"),
        Section("How the results vary", results, "Against each input that was changed"),
        Section(
            "How technologies share the work",
            [*roles.work(sweep), *roles.against_share(roles.by_share(sweep), palette)],
        ),
        Section("What could not be solved", outcomes.unsolved(sweep)),
    )
    subtitle, answer = findings.sweeps.describe(sweep), sweeps.answer(sweep, palette)
    return Chapter(sweep.name, subtitle, sentences, sections, answer, sweeps.QUESTION)


def across_sweeps(marts: Marts, palette: Palette) -> list[Block]:
    """Ensembles of the same technologies, and catalogues in the same currency, set side by side."""
    blocks: list[Block] = []
    draws = [each for each in marts.sweeps if each.about["kind"] == "draw"]
    spreads = [row for each in draws for row in roles.by_share(each)]
    for rows in grouped(spreads, "first_technology").values():
        names = list(grouped(rows, "sweep"))[: roles.MOST_COMPARED]
        if len(names) > 1:
            blocks += roles.against_share([row for row in rows if row["sweep"] in names], palette)
    catalogues = [each for each in marts.sweeps if each.abatement_quartiles]
    for money in dict.fromkeys(each.money for each in catalogues):
        alike = [each for each in catalogues if each.money == money][: abatement.MOST_COMPARED]
        if len(alike) > 1:
            blocks += _side_by_side(alike, abatement.boxes)
    return blocks


def _filled(*sections: Section) -> list[Section]:
    return [section for section in sections if section.blocks]


def _both_ways(draw: Callable[..., list[Block]], subject: Subject, *more: Any) -> list[Block]:
    return _switch(draw(subject.effect, *more) if subject.effect else [], draw(subject, *more))


def _side_by_side(
    subjects: Sequence[_Subject], draw: Callable[[Sequence[_Subject]], list[Block]]
) -> list[Block]:
    """Those without an effect stand as booked among the others; `draw` must label each."""
    has_effect = any(each.effect for each in subjects)
    return _switch(draw([each.leading for each in subjects]) if has_effect else [], draw(subjects))


def _switch(effect: list[Block], booked: list[Block]) -> list[Block]:
    """A switch, if there is a figure on each side of it."""
    drawn = [side for side in (effect, booked) if any(isinstance(it, Figure) for it in side)]
    if len(drawn) == 2:
        return [Switch(effect, booked)]
    return drawn[0] if drawn else effect or booked
