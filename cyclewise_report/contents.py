"""The order in which the report tells things."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from cyclewise_report import findings
from cyclewise_report.appraisal import chapter
from cyclewise_report.blocks import Block, Chapter, Figure, Report, Section, Switch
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
    return Report(
        scenarios=[of_scenario(each, palette) for each in marts.scenarios],
        sweeps=[of_sweep(each, palette) for each in marts.sweeps],
        appraisals=appraisals(marts, palette),
        across_scenarios=across_scenarios(marts, palette),
        across_sweeps=across_sweeps(marts, palette),
        notices=findings.notes.synthetic(marts.scenarios),
        comparisons=findings.scenarios.comparisons(marts),
        technology_colours=palette.technologies,
    )


def appraisals(marts: Marts, palette: Palette) -> list[Chapter]:
    return chapter.chapters(marts)


def across_scenarios(marts: Marts, palette: Palette) -> list[Block]:
    maps = _side_by_side(marts.scenarios, lambda each: quadrants.side_by_side(each, palette))
    return [
        *long_run.totals(marts.scenarios),
        *(maps if sum(quadrants.is_mapped(it.leading) for it in marts.scenarios) > 1 else []),
        *systems.results(marts.scenarios),
        *systems.changes(marts),
        *systems.compositions(marts, palette),
    ]


def of_scenario(scenario: ReportedScenario, palette: Palette) -> Chapter:
    solved_again = [
        *checks.counterfactuals(scenario),
        *_both_ways(checks.equal_optima, scenario, palette),
    ]
    sections = {
        "Long run": long_run.of_scenario(scenario, palette),
        "Cycles": [
            *_both_ways(quadrants.of_scenario, scenario, palette),
            *disagreement.of_scenario(scenario, palette),
            *cycle.of_scenario(scenario, palette),
            *_both_ways(calendar.of_scenario, scenario),
        ],
        "Frontier": frontier.of_scenario(scenario, palette),
        "Statement": audit.of_scenario(scenario, palette),
        "Carriers": [
            *output_changes.of_scenario(scenario, palette),
            *mix.of_scenario(scenario, palette),
        ],
        "Marginal rates": [
            *marginal_rates.of_scenario(scenario),
            *estimates.of_scenario(scenario, palette),
        ],
        "Regions": [
            *_both_ways(regions.distributions, scenario, palette),
            *maps.of_scenario(scenario, palette),
            *regions.of_scenario(scenario, palette),
        ],
        "Trust": [
            *conventions.of_scenario(scenario, palette),
            *solved_again,
            *_both_ways(alignment.of_scenario, scenario, palette),
            *checks.hint(scenario, made=bool(solved_again)),
        ],
        "Assumptions": [*findings.scenarios.unserved(scenario), *method.of_scenario(scenario)],
    }
    return Chapter(
        scenario.name,
        findings.scenarios.describe(scenario),
        findings.scenarios.of_scenario(scenario),
        [Section(title, blocks) for title, blocks in sections.items() if blocks],
    )


def of_sweep(sweep: ReportedSweep, palette: Palette) -> Chapter:
    blocks = [
        *_both_ways(carbon.of_sweep, sweep, palette),
        *_both_ways(abatement.of_sweep, sweep),
        *_both_ways(outcomes.plane, sweep, palette),
        *_both_ways(outcomes.responses, sweep, palette),
        *roles.work(sweep),
        *roles.against_share(roles.by_share(sweep), palette),
        *outcomes.unsolved(sweep),
    ]
    sentences = findings.sweeps.of_sweep(sweep)
    return Chapter(sweep.name, findings.sweeps.describe(sweep), sentences, [Section("", blocks)])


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
