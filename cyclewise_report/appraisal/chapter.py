"""The order in which the report tells an appraisal."""

from cyclewise_report.appraisal import figures, findings, listing
from cyclewise_report.appraisal.reading import ReportedAppraisal
from cyclewise_report.blocks import Answer, Chapter, Section, Sentence
from cyclewise_report.marts import Marts

_METHOD = Sentence(
    "Each project is judged by two dispatches, with it and without it, in which all other storage "
    "reacts. Every other capacity stays as it is."
)


def chapters(marts: Marts) -> list[Chapter]:
    return [_chapter(each) for each in ReportedAppraisal.all_in(marts)]


def _chapter(it: ReportedAppraisal) -> Chapter:
    notes = [Sentence(row["note"], row["severity"] == "warning") for row in it.notes]
    sections = [
        Section("How large", figures.by_size(it), "What more power or more hours bring", True),
        Section("Where", figures.site_map(it), "The sites on a map"),
        Section("Year by year", figures.by_scenario(it), "How much the answer moves"),
        Section("All figures", [listing.values(it), listing.changes(it)], "Each site and size"),
        Section("Assumptions", [_METHOD, *notes, listing.settings(it)], "The method and settings"),
    ]
    figure = figures.of_removal(it) if it.is_removal else figures.ranking(it)
    return Chapter(
        it.name,
        findings.describe(it),
        findings.of_appraisal(it),
        [section for section in sections if section.blocks],
        Answer(findings.headline(it), figure, findings.trust(it), findings.detail(it)),
        "What is this storage worth?" * it.is_removal,
    )
