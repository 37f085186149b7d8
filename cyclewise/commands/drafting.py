"""`cyclewise init`: writes a first study, with comments on what to check."""

import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from cyclewise_text import progress
from cyclewise_text.cells import sheets_of
from cyclewise_text.wording import counted, listed, plain
from orchestration.errors import StudyError
from orchestration.study.project import BUILT_IN_STUDY, is_study

_METER_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".parquet", ".json", ".jsonl", ".ndjson", ".xml"),
    *(".gz", ".bz2", ".xz", ".zip"),
)


def write(sources: Sequence[Path], target: Path, **options: Any) -> None:
    """`options` are those of the command that describe meter files."""
    to_screen = str(target) == "-"
    if not to_screen and not is_study(target):
        raise StudyError(f"{target}: a study's name must end in .yaml. Choose another with --to.")
    if not to_screen and target.exists():
        raise StudyError(f"{target}: this file exists. Choose another name with --to.")
    options = {name: value for name, value in options.items() if value}
    text, account, to_do = _draft(sources, target.absolute().parent, options)
    for line in account:
        click.echo(line, err=to_screen)
    if to_screen:
        click.echo(text, nl=False)
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(text, encoding="utf-8")
    if to_do:
        click.echo("\n  ".join([f"Wrote {target}. Before it runs:", *to_do]))
    else:
        click.echo(f"Wrote {target}. Check it, then: cyclewise run {target}")


def _draft(
    sources: Sequence[Path], folder: Path, options: dict[str, Any]
) -> tuple[str, list[str], list[str]]:
    """The study, what became of each file and column, and what is left to do."""
    for source in sources:
        if not source.exists():
            raise StudyError(f"{source}: no such file or folder. Check the path.")
    meters = [_meter_files(source) for source in sources]
    if len(sources) > 1 and not all(meters):
        network = sources[meters.index([])]
        raise StudyError(f"{network} is not meter data. Give one network, or only meter files.")
    if options and not any(meters):
        raise StudyError(f"--{next(iter(options))} describes meter files, and none was given.")
    if not sources:
        return BUILT_IN_STUDY.read_text(encoding="utf-8"), [], []
    with progress.stage(
        f"Reading {sources[0] if len(sources) == 1 else counted(len(sources), 'file')}"
    ):
        if all(meters):
            from metered.api import Options, draft

            files = [file for files in meters for file in files]
            options["where"] = dict(map(_column_and_value, options.get("where", ())))
            made = draft(files, folder, Options(**options))
            return made.text, made.account + _passed_over(sources, files), made.to_do
        from cyclewise.commands import network_draft

        return network_draft.draft_study(sources[0], folder), [], []


def _column_and_value(text: str) -> tuple[str, str]:
    column, _, value = (part.strip() for part in text.partition("="))
    if not (column and value):
        raise StudyError(f"--where: {text!r} is not COLUMN=VALUE, such as Area=North.")
    return column, value


def _passed_over(sources: Sequence[Path], read: Sequence[Path]) -> list[str]:
    inside = [path for source in sources if source.is_dir() for path in sorted(source.iterdir())]
    left = [path for path in inside if path not in read and not path.name.startswith((".", "~$"))]
    return [f"Not read: {listed(left, 25)}. To have one read, name it."] if left else []


def _meter_files(source: Path) -> list[Path]:
    """The file, or those of a folder. None if it is a network."""
    if not source.is_dir():
        return [source] * _holds_meter_data(source)
    files = sorted(path for path in source.iterdir() if not path.name.startswith((".", "~$")))
    if any(path.name.lower() == "buses.csv" for path in files):
        return []
    return [path for path in files if path.suffix.lower() != ".txt" and _holds_meter_data(path)]


def _holds_meter_data(source: Path) -> bool:
    suffix = source.suffix.lower()
    if suffix in (".xlsx", ".xlsm", ".xls", ".ods"):
        from python_calamine import CalamineError

        try:
            return "buses" not in map(plain, sheets_of(source.read_bytes()))
        except CalamineError:
            return True  # The meter reader says what is wrong with it.
    if suffix == ".zip" and zipfile.is_zipfile(source):
        with zipfile.ZipFile(source) as archive:
            return not any(
                name.lower().endswith(("buses.csv", ".nc")) for name in archive.namelist()
            )
    return source.is_file() and suffix in _METER_SUFFIXES
