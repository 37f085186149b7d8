"""The command line. Each command imports its work when called, so that --help is instant."""

import gc
import io
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from warehouse.folder import DEFAULT_FOLDER, Folder

if TYPE_CHECKING:
    from orchestration.study.project import Project

_PATH = click.Path(path_type=Path)
_FOLDER = click.Path(file_okay=False, path_type=Path)
_FILE = click.Path(dir_okay=False, path_type=Path)
_out = click.option(
    "--out",
    "folder",
    type=_FOLDER,
    default=DEFAULT_FOLDER,
    envvar="CYCLEWISE_OUT",
    show_default=True,
    metavar="DIR",
    callback=lambda _context, _option, path: Folder(path),
    help="Folder of warehouse.duckdb and report.html.",
)
_workers = click.option(
    "--workers", type=click.IntRange(min=1), help="Solves at a time.  [default: one per core]"
)
_scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="An existing Dask scheduler to solve on."
)
_replace = click.option(
    "--replace", is_flag=True, help="Overwrite another study's results of the same name."
)


def _project(study: Path | None, folder: Folder, replace: bool = False) -> "Project":
    from orchestration.study.project import BUILT_IN_STUDY, Project

    return Project(study or BUILT_IN_STUDY, folder, replace)


def _project_and_name(
    arguments: tuple[str, ...], folder: Folder, replace: bool, what: str
) -> tuple["Project", str]:
    from orchestration.study.project import is_study

    if len(arguments) > 2:
        raise click.UsageError(f"Give a study file and the name of one {what}.")
    has_study = len(arguments) == 2 or any(is_study(Path(given)) for given in arguments)
    project = _project(Path(arguments[0]) if has_study else None, folder, replace)
    return project, "".join(arguments[has_study:])


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cyclewise")
def cyclewise() -> None:
    """What each charge-discharge cycle of grid storage did to system cost and CO2."""


@cyclewise.command()
@click.argument("study", type=_PATH, required=False, metavar="[STUDY.yaml | NETWORK]")
@_out
@click.option("--scenario", "only", multiple=True, metavar="NAME", help="Run only this one.")
@_workers
@_replace
def run(
    study: Path | None, folder: Folder, only: tuple[str, ...], workers: int | None, replace: bool
) -> None:
    """Solve, attribute and report a study or a network.

    Without an argument, runs the built-in UK study. A bare network is attributed as it is if
    solved, and else solved for least cost first.
    """
    from cyclewise.commands import run

    sys.exit(run.run(_project(study, folder, replace), only, workers))


@cyclewise.command()
@click.argument("arguments", nargs=-1, metavar="[STUDY.yaml] NAME")
@_out
@_scheduler
@_workers
@_replace
def sweep(
    arguments: tuple[str, ...],
    folder: Folder,
    scheduler: str | None,
    workers: int | None,
    replace: bool,
) -> None:
    """Run or resume a sweep of a study, or of the built-in one."""
    from cyclewise.commands import sweep

    project, name = _project_and_name(arguments, folder, replace, "sweep")
    sys.exit(sweep.run(project, name, scheduler, workers))


@cyclewise.command()
@click.argument("arguments", nargs=-1, metavar="[STUDY.yaml] NAME")
@_out
@_scheduler
@_workers
@_replace
def appraise(
    arguments: tuple[str, ...],
    folder: Folder,
    scheduler: str | None,
    workers: int | None,
    replace: bool,
) -> None:
    """Find where a storage project should go, how large, and if it pays.

    Runs or resumes one of a study's appraisals. The built-in study has next_battery.
    """
    from cyclewise.commands import appraise

    project, name = _project_and_name(arguments, folder, replace, "appraisal")
    appraise.run(project, name, scheduler, workers)


@cyclewise.command()
@click.argument("study", type=_PATH, required=False, metavar="[STUDY.yaml | NETWORK]")
@click.option("--scenario", metavar="NAME", help="Which one, if the study has several.")
@click.option(
    "--objective",
    type=click.Choice(["cost", "emissions"]),
    help="What to minimise in a bare network.  [default: cost]",
)
@click.option("--to", "target", type=_FILE, default="solved.nc", show_default=True)
def solve(study: Path | None, scenario: str | None, objective: str | None, target: Path) -> None:
    """Solve a scenario or a network, and save it as a PyPSA network."""
    from cyclewise.commands import solving

    solving.save(_project(study, Folder(Path(DEFAULT_FOLDER))), scenario, objective, target)


@cyclewise.command()
@click.argument("study", type=_PATH, metavar="NETWORK | STUDY.yaml")
@click.option("--scenario", metavar="NAME", help="Which one, if the study has several.")
@click.option("--technology", metavar="NAME", default="all", help="Take out only this storage.")
@click.option("--to", "target", type=_FILE, default="without.nc", show_default=True)
def without(study: Path, scenario: str | None, technology: str, target: Path) -> None:
    """Save a network without its storage, for you to solve.

    Solve it as you solved the original, and name the result under `without` in the study.
    The long-run effect then compares your two plans.
    """
    from cyclewise.commands import solving

    project = _project(study, Folder(Path(DEFAULT_FOLDER)))
    solving.save_without(project, scenario, technology, target)


@cyclewise.command()
@click.argument("network", type=_PATH, metavar="NETWORK | STUDY.yaml")
def inspect(network: Path) -> None:
    """Show how a network is understood, without solving it."""
    from cyclewise.commands import inspection

    inspection.show(_project(network, Folder(Path(DEFAULT_FOLDER))))


@cyclewise.command()
@click.argument("sources", type=_PATH, nargs=-1, metavar="[NETWORK | FILE...]")
@click.option(
    "--to",
    "target",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
    default="study.yaml",
    show_default=True,
    help="File to write, or - for standard output.",
)
@click.option("--timezone", metavar="ZONE", help="Of meter files' times, such as Europe/London.")
@click.option("--unit", metavar="UNIT", help="Of readings that name none: W, kW, MW, Wh, kWh, MWh.")
@click.option("--encoding", metavar="NAME", help="Of files that are not UTF-8, such as cp932.")
@click.option("--where", multiple=True, metavar="COLUMN=VALUE", help="Keep only these rows.")
def init(sources: tuple[Path, ...], target: Path, **options: object) -> None:
    """Write a commented study for a network or for meter files.

    Several meter files make one study. Without an argument, writes a copy of the
    built-in study.
    """
    from cyclewise.commands import drafting

    drafting.write(sources, target, **options)


@cyclewise.command()
@click.argument("query", required=False)
@_out
@click.option("--format", "layout", type=click.Choice(["table", "csv", "json"]), default="table")
def sql(query: str | None, folder: Folder, layout: str) -> None:
    """Query the warehouse, or without a QUERY list its tables.

    A table's name alone describes its columns. A QUERY of - is read from standard input.
    """
    from cyclewise.commands import query as command

    if query is None:
        command.list_tables(folder, layout)
    else:
        command.run(folder, sys.stdin.read() if query == "-" else query, layout)


@cyclewise.command()
@click.argument("marts", nargs=-1, metavar="[MART]...")
@_out
@click.option(
    "--format",
    "file_format",
    type=click.Choice(["parquet", "csv", "xlsx"]),
    default="parquet",
    show_default=True,
)
@click.option("--to", "target", type=_FOLDER, help="Folder to write to.  [default: DIR/export]")
def export(marts: tuple[str, ...], folder: Folder, file_format: str, target: Path | None) -> None:
    """Write the answers and marts as Parquet, CSV or one Excel workbook."""
    from cyclewise.commands import stored

    stored.export_marts(folder, file_format, target or folder.path / "export", marts)


@cyclewise.command()
@_out
@click.option(
    "--figures",
    type=click.Choice(["svg", "png", "pdf"]),
    multiple=True,
    help="Also save each figure in DIR/figures.",
)
def report(folder: Folder, figures: tuple[str, ...]) -> None:
    """Rebuild report.html from the marts."""
    from orchestration.publish import reporting

    for path in reporting.rebuild(folder, figures):
        click.echo(path)


@cyclewise.command()
@click.argument("study", type=_PATH, required=False, metavar="[STUDY.yaml | NETWORK]")
@_out
@click.option("--port", type=click.IntRange(1, 65535), default=3000, show_default=True)
@click.option("--browser/--no-browser", default=True, help="Open the page once it is ready.")
def ui(study: Path | None, folder: Folder, port: int, browser: bool) -> None:
    """Open the Dagster UI, by default on the study last run in DIR."""
    from cyclewise.commands import ui
    from orchestration.study.project import Project

    project = Project(study, folder) if study else Project.last_run_in(folder)
    sys.exit(ui.serve(project, port, browser))


@cyclewise.command("list")
@_out
def list_contents(folder: Folder) -> None:
    """List the scenarios, sweeps and appraisals in the warehouse."""
    from cyclewise.commands import stored

    stored.show(folder)


@cyclewise.command()
@click.argument("scenarios", nargs=-1, metavar="[SCENARIO]...")
@click.option("--sweep", "sweeps", multiple=True, metavar="NAME", help="Remove this sweep.")
@click.option("--appraisal", "appraisals", multiple=True, metavar="NAME", help="Or this appraisal.")
@_out
def remove(
    scenarios: tuple[str, ...], sweeps: tuple[str, ...], appraisals: tuple[str, ...], folder: Folder
) -> None:
    """Remove scenarios, sweeps or appraisals from the warehouse."""
    from cyclewise.commands import stored

    if not (scenarios or sweeps or appraisals):
        raise click.UsageError("Name a scenario, or use --sweep or --appraisal.")
    stored.remove(folder, scenarios, sweeps, appraisals)


@cyclewise.command()
@_out
@click.option("--prune", is_flag=True, help="Delete those that nothing in the warehouse uses.")
@click.option("--clear", is_flag=True, help="Delete them all. No published result is lost.")
def cache(folder: Folder, prune: bool, clear: bool) -> None:
    """Show or prune the solves that are kept in DIR."""
    from cyclewise.commands import caching

    caching.manage(folder, prune, clear)


@cyclewise.command()
@_out
@click.option(
    "--to", "target", type=_FILE, help="File to write.  [default: DIR/superset-dashboard.zip]"
)
@click.option(
    "--warehouse-path",
    "seen_at",
    metavar="PATH",
    help="Where Superset finds warehouse.duckdb, if not where it is here, as in a container.",
)
def dashboard(folder: Folder, target: Path | None, seen_at: str | None) -> None:
    """Write a dashboard of the warehouse, to import into Apache Superset."""
    from cyclewise.commands import dashboard

    dashboard.write(folder, target or folder.path / "superset-dashboard.zip", seen_at)


@cyclewise.command()
@click.argument("study", type=_PATH, required=False, metavar="[STUDY.yaml | NETWORK]")
@_out
@click.option("--to", "target", type=_FILE, default="dev.duckdb", show_default=True)
def dev(study: Path | None, folder: Folder, target: Path) -> None:
    """Make a database of raw tables, to work on the models with plain dbt.

    Without an argument, it holds one week of the built-in study. Of each sweep it holds two
    samples. A study's solves are cached in DIR, whose warehouse is not touched.
    """
    from cyclewise.commands import development

    development.write(_project(study, folder), target)


def main() -> None:
    from orchestration import environment
    from orchestration.errors import INTERRUPTED, explain

    environment.prepare()
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        cyclewise(standalone_mode=False)
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except click.Abort:
        sys.exit(INTERRUPTED)
    except Exception as error:
        explained = explain(error)
        if explained is None or os.environ.get("CYCLEWISE_DEBUG"):
            raise
        click.echo(f"Error: {explained.message}", err=True)
        sys.exit(explained.exit_status)
    finally:
        gc.freeze()  # Or Python spends seconds on collecting dbt's and Dagster's objects at exit.
