"""Hashes of our own code, so that a corrected method never serves an old result.

Every file counts unless it is listed here as deciding nothing. Comments, docstrings, descriptions
and Markdown do not count.
"""

import ast
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from orchestration.study import hashing
from warehouse.folder import cache_folder, replacing

ROOT = Path(__file__).parents[2]
DBT_SOURCES = tuple(
    f"dbt_project/{part}"
    for part in ("dbt_project.yml", "profiles.yml", "analyses", "macros", "models", "tests")
)

_READING = (
    "cyclewise_text",
    "orchestration/dispatch/archive.py",
    "orchestration/dispatch/solves.py",
    "orchestration/study/source.py",
)
_SOLVING = (
    "solver",
    "orchestration/appraisals/worker.py",
    "orchestration/dispatch/inputs.py",
    "orchestration/sweeps/worker.py",
)
_STAGES = {
    "solve": (*_SOLVING, *_READING),
    "series": (*_SOLVING, *_READING, "metered", "orchestration/dispatch/weather.py"),
    "meters": ("metered", *_READING),
    "attribution": ("udfs", *DBT_SOURCES, "orchestration", "warehouse"),
}
_DECIDING_NOTHING = (
    "cyclewise_text/progress.py",
    "orchestration/assets/",
    "orchestration/definitions.py",
    "orchestration/dictionary.py",
    "orchestration/dispatch/cache.py",
    "orchestration/dispatch/facts.py",
    "orchestration/errors.py",
    "orchestration/publish/development.py",
    "orchestration/publish/reporting.py",
    "warehouse/export.py",
    # What these two say is hashed with the study that uses them.
    "orchestration/study/built_in.yaml",
    "orchestration/sweeps/catalogue.csv",
)


@cache
def deciding(stage: str, root: Path = ROOT) -> str:
    """The code that decides the outcome of a stage, such as `solve` or `attribution`."""
    files = [
        name
        for name in _files(_STAGES[stage], root)
        if not name.startswith(_DECIDING_NOTHING) and not name.endswith(".md")
    ]
    # Parsing takes a hundred times as long as hashing, so the answer is kept.
    kept = cache_folder("code") / _of_bytes([*files, "orchestration/study/code.py"], root)
    with suppress(OSError):
        if known := kept.read_text(encoding="utf-8"):
            return known
    found = hashing.of_values({name: _meaning(root / name) for name in files})
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        with replacing(kept) as partial:
            partial.write_text(found, encoding="utf-8")
    return found


@cache
def as_written(*places: str) -> str:
    """Every byte of these files and folders."""
    return _of_bytes(list(_files(places, ROOT)), ROOT)


def _files(places: Sequence[str], root: Path) -> Iterator[str]:
    for place in places:
        if (root / place).is_file():
            yield place
        for folder, inner, names in os.walk(root / place):
            inner[:] = [name for name in inner if not name.startswith((".", "__pycache__"))]
            prefix = Path(folder).relative_to(root).as_posix()
            yield from (f"{prefix}/{n}" for n in names if n[0] not in ".#" and n[-1] != "~")


def _of_bytes(files: Sequence[str], root: Path) -> str:
    return hashing.of_values({name: hashing.of_path(root / name) for name in files})


def _meaning(file: Path) -> Any:
    if file.suffix not in (".py", ".yml", ".sql"):
        return hashing.of_path(file)
    text = file.read_text(encoding="utf-8")
    if file.suffix == ".py":
        return ast.unparse(_WithoutDocstrings().visit(ast.parse(text)))
    if file.suffix == ".sql":
        return re.sub(r"(?s)\{#.*?#\}\n?|(?m:^[ \t]*--[^\n{]*\n)", "", text)
    if file.parent.name == "raw_schema":  # A column is its type and then its description.
        return {
            table: {column: entry[0] for column, entry in about["columns"].items()}
            for table, about in yaml.safe_load(text).items()
        }
    content = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return repr(_without_descriptions(content))


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        return None if isinstance(node.value, ast.Constant) else node


def _without_descriptions(value: Any) -> Any:
    if isinstance(value, dict):
        return {k: _without_descriptions(v) for k, v in value.items() if k != "description"}
    return [_without_descriptions(item) for item in value] if isinstance(value, list) else value
