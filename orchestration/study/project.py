"""A study bound to the folder that receives its results."""

import os
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cyclewise_text import suggestions
from orchestration.errors import StudyError
from orchestration.study.model import Scenario, Study
from orchestration.study.parsing import Document
from orchestration.study.plan import Plan
from orchestration.study.source import BUILT_IN
from orchestration.study.years import Groups, by_year
from warehouse.folder import Folder

BUILT_IN_STUDY = Path(__file__).with_name("built_in.yaml")
_BUILT_IN_LABEL = "built-in study"
# In place of a study file, for results saved from Python.
PYTHON_LABEL = "Python"
_LAST_STUDY = "last_study.txt"


def is_study(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def bare_name(network: Path) -> str:
    """What the scenario of a network without a study is called."""
    if not network.expanduser().exists() and not str(network).startswith(BUILT_IN):
        raise StudyError(f"{network}: no such file or folder. Check the path.")
    return network.resolve().name if network.is_dir() else network.stem


@dataclass(frozen=True)
class Project:
    # A study file, or a bare network.
    file: Path
    folder: Folder
    # Whether it may overwrite another study's results of the same name.
    replace: bool = False

    @cached_property
    def document(self) -> Document:
        return Document(self.file)

    @cached_property
    def _by_year(self) -> tuple[Study, Groups]:
        if is_study(self.file):
            return by_year(self.document.parse(Study), self.document)
        name = bare_name(self.file)
        return Study(scenarios={name: Scenario(network=self.file.name or ".")}), {}

    @property
    def study(self) -> Study:
        return self._by_year[0]

    @property
    def groups(self) -> Groups:
        """By the name of each scenario that has `years`: the scenarios that it stands for."""
        return self._by_year[1]

    @property
    def scenario_names(self) -> list[str]:
        return [*self.groups, *self.study.scenarios]

    def scenarios_named(self, typed: str) -> tuple[str, ...]:
        """A group's scenarios, the one of this name, or none."""
        name = suggestions.match(typed, self.scenario_names)
        return () if name is None else self.groups.get(name, (name,))

    @cached_property
    def plans(self) -> dict[str, Plan]:
        return {
            name: Plan.of(name, self.study.complete(name), self.file)
            for name in self.study.scenarios
        }

    @property
    def label(self) -> str:
        """The study as the warehouse records it: still true if both move together."""
        if self.file == BUILT_IN_STUDY:
            return _BUILT_IN_LABEL
        try:
            return os.path.relpath(self.file.resolve(), self.folder.path.resolve())
        except ValueError:  # on another Windows drive
            return str(self.file.resolve())

    def labelled(self, label: str) -> "Project":
        """Another study whose results are in the same folder."""
        file = BUILT_IN_STUDY if label == _BUILT_IN_LABEL else self.folder.path.resolve() / label
        return Project(Path(os.path.normpath(file)), self.folder)

    def remember(self) -> None:
        """Note this study in the folder, so that `cyclewise ui` needs no argument."""
        (self.folder.private("dagster") / _LAST_STUDY).write_text(self.label, encoding="utf-8")

    @classmethod
    def last_run_in(cls, folder: Folder) -> "Project":
        built_in, note = cls(BUILT_IN_STUDY, folder), folder.private("dagster") / _LAST_STUDY
        return built_in.labelled(note.read_text(encoding="utf-8")) if note.exists() else built_in

    def find(self, typed: str, names: Collection[str], what: str) -> str:
        if (name := suggestions.match(typed, names)) is None:
            where = _BUILT_IN_LABEL if self.file == BUILT_IN_STUDY else self.file
            raise StudyError(f"{where}: no {what} {typed!r}. {suggestions.hint(typed, names)}")
        return name
