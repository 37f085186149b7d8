"""`cyclewise appraise`: materialises one appraisal's assets, unless it is published already."""

from cyclewise.commands import tables
from cyclewise.commands.tables import Numeral
from cyclewise_report.appraisal import findings, listing
from cyclewise_report.appraisal.reading import ReportedAppraisal
from cyclewise_report.marts import Marts
from cyclewise_text import progress
from orchestration import environment
from orchestration.appraisals.running import is_published
from orchestration.publish import reporting
from orchestration.study.project import Project
from warehouse import reading
from warehouse.folder import Folder

_MOST_ROWS = 24
_PLAIN = str.maketrans("−₂", "-2")


def run(project: Project, typed: str, scheduler: str | None, workers: int | None) -> None:
    _summarise(project.folder, materialize(project, typed, scheduler, workers))


def materialize(project: Project, typed: str, scheduler: str | None, workers: int | None) -> str:
    """Returns the appraisal's name as the study spells it."""
    name = project.find(typed, project.study.appraisals, "appraisal")
    is_done = is_published(project, name)
    project.remember()
    if is_done:
        progress.say("Everything is up to date.")
    else:
        with environment.interrupts_passed_on():
            from orchestration.assets import instance, resources

        study = resources.StudyResource.of(project, scheduler, workers)
        instance.launch("appraisal", study, [name])
    reporting.update(project.folder)
    return name


def _summarise(folder: Folder, name: str) -> None:
    with reading.opened(folder.warehouse) as connection:
        [appraisal] = [it for it in ReportedAppraisal.all_in(Marts(connection)) if it.name == name]
        table, sentences = listing.brief(appraisal), findings.of_appraisal(appraisal)
    rows = [
        [(str if at < table.text_columns else Numeral)(_plain(cell)) for at, cell in enumerate(row)]
        for row in table.rows
    ]
    tables.show([_plain(title) for title in table.header], rows[:_MOST_ROWS])
    if len(rows) > _MOST_ROWS:
        tables.out.print(f"... and {len(rows) - _MOST_ROWS:,} more in answers.projects.")
    tables.out.print("".join(f"\n{_plain(sentence)}" for sentence in sentences))
    tables.out.print(f"\nWarehouse  {folder.warehouse}\nReport     {folder.report}")


def _plain(text: object) -> str:
    return str(text).translate(_PLAIN)
