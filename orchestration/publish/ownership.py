"""Keeps one study from overwriting another's results because they chose the same name."""

from collections.abc import Callable, Iterable
from typing import Literal, NoReturn

from orchestration.errors import StudyError
from orchestration.study.project import PYTHON_LABEL, Project
from warehouse.contents import Contents
from warehouse.folder import Folder

Kind = Literal["scenario", "sweep", "appraisal"]


def guard_scenarios(project: Project, names: Iterable[str], held: Contents) -> None:
    """The same dispatch under other method settings counts as an edit, whichever file asks."""
    for name in names:

        def input_hash(study: Project, name: str = name) -> str:
            return study.plans[name].input_hash(study.plans[name].solving)

        if (row := held.scenarios.get(name)) and row["input_hash"] != input_hash(project):
            _guard(project, "scenario", name, row["study_file"], input_hash)


def guard_sweep(
    project: Project, name: str, ours: str, held: Contents, definition: Callable[[Project], str]
) -> None:
    if (row := held.sweeps.get(name)) and row["definition_hash"] != ours:
        _guard(project, "sweep", name, row["study_file"], definition)


def guard_appraisal(
    project: Project, name: str, ours: str, held: Contents, definition: Callable[[Project], str]
) -> None:
    if (row := held.appraisals.get(name)) and row["definition_hash"] != ours:
        _guard(project, "appraisal", name, row["study_file"], definition)


def guard_result(folder: Folder, kind: Kind, name: str, ours: str, held: Contents) -> None:
    """For a result that is saved from Python."""
    row = (held.scenarios if kind == "scenario" else held.appraisals).get(name)
    theirs = row and row["input_hash" if kind == "scenario" else "definition_hash"]
    if row and row["study_file"] != PYTHON_LABEL and theirs != ours:
        cure = "Give yours another name=, choose another folder, or pass replace=True."
        _refuse(folder, kind, name, row["study_file"], cure)


def _guard(
    project: Project, kind: Kind, name: str, label: str, identify: Callable[[Project], str]
) -> None:
    if project.replace or label == project.label:
        return
    cure = "Rename yours, choose another folder with --out, or overwrite it with --replace."
    if label == PYTHON_LABEL:
        _refuse(project.folder, kind, name, label, cure)
    owner = project.labelled(label)
    try:
        declared = getattr(owner.study, f"{kind}s")
        # Both are hashed anew: the published hash may be from another version of cyclewise.
        is_claimed = name in declared and identify(owner) != identify(project)
    except StudyError:
        is_claimed = owner.file.exists()  # If it is gone, this is that study, renamed.
    if is_claimed:
        _refuse(project.folder, kind, name, str(owner.file), cure)


def _refuse(folder: Folder, kind: Kind, name: str, owner: str, cure: str) -> NoReturn:
    raise StudyError(
        f"{folder.warehouse} holds another {kind} called {name!r}, from {owner}. {cure}"
    )
