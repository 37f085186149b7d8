"""`cyclewise list`, `remove` and `export`: what a warehouse holds."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from cyclewise.commands import tables
from cyclewise_text import progress, suggestions
from cyclewise_text.wording import counted
from orchestration.publish import models, publishing, reporting
from warehouse import export, reading
from warehouse.contents import contents
from warehouse.errors import WarehouseError
from warehouse.folder import Folder

_WRITERS: dict[str, Callable[..., list[Path]]] = {
    "parquet": export.to_parquet,
    "csv": export.to_csv,
    "xlsx": export.to_excel,
}


def show(folder: Folder) -> None:
    with reading.opened(folder.warehouse) as connection:
        scenarios = connection.execute("""
            select scenario, coalesce('least ' || objective, origin), source, study_file,
                strftime(built_at, '%Y-%m-%d %H:%M')
            from marts.scenarios order by scenario
        """).fetchall()
        sweeps = connection.execute("""
            select sweep, any_value(sweeps.scenario), any_value(kind), any_value(samples),
                count(*) filter (status = 'solved'), count(*) filter (status <> 'solved')
            from raw.sweeps left join marts.sweep_samples using (sweep)
            group by sweep order by sweep
        """).fetchall()
    tables.show(["scenario", "dispatch", "source", "study", "built (UTC)"], scenarios)
    tables.show(["sweep", "scenario", "kind", "declared", "solved", "no dispatch"], sweeps)
    appraisals = [
        [
            name,
            row["form"],
            row["technology"],
            row["study_file"],
            f"{row['built_at']:%Y-%m-%d %H:%M}",
        ]
        for name, row in contents(folder.warehouse).appraisals.items()
    ]
    tables.show(["appraisal", "form", "technology", "study", "built (UTC)"], appraisals)
    if not (scenarios or sweeps or appraisals):
        tables.out.print("The warehouse is empty.")


def remove(
    folder: Folder, scenarios: Sequence[str], sweeps: Sequence[str], appraisals: Sequence[str]
) -> None:
    reading.require(folder.warehouse)
    publishing.refresh(folder)
    held = contents(folder.warehouse)
    _require_known(folder, scenarios, held.scenarios, "scenario")
    _require_known(folder, sweeps, held.sweeps, "sweep")
    _require_known(folder, appraisals, held.appraisals, "appraisal")
    with progress.stage("Removing"):
        publishing.republish(folder, scenarios, sweeps, appraisals)
    reporting.update(folder)
    tables.out.print(f"Removed {', '.join(map(repr, [*scenarios, *sweeps, *appraisals]))}.")


def export_marts(folder: Folder, file_format: str, target: Path, only: Sequence[str]) -> None:
    reading.require(folder.warehouse)
    with reading.opened(folder.warehouse, models.results()) as connection:
        marts = export.exportable(connection)
        only = [name for typed in only for name in _meant(typed, marts)]
        _require_known(folder, only, marts, "mart")
        target.mkdir(parents=True, exist_ok=True)
        chosen = {mart: columns for mart, columns in marts.items() if not only or mart in only}
        with progress.stage("Exporting"):
            written = _WRITERS[file_format](connection, chosen, target)
    answers = sum(name.startswith("answers.") for name in chosen)
    counts = {"mart": len(chosen) - answers, "answer": answers}
    what = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    tables.out.print(f"Wrote {what} to {written[0] if len(written) == 1 else target}")
    if not only:
        tables.out.print("Start with answers.storage.")


def _meant(typed: str, names: Collection[str]) -> list[str]:
    """A table may be named with or without its schema, and `answers` is all of those."""
    bare = typed.removeprefix("marts.")
    found = [name for name in names if name in (bare, f"answers.{typed}")]
    if typed == "answers":
        found = [name for name in names if name.startswith("answers.")]
    return found or [typed]


def _require_known(folder: Folder, typed: Sequence[str], names: Collection[str], what: str) -> None:
    for name in typed:
        if name not in names:
            raise WarehouseError(
                f"{folder.warehouse}: no {what} {name!r}. {suggestions.hint(name, names)}"
            )
