"""The dbt project as dbt compiled it: the SQL of each model and data test, and its columns.

dbt compiles each version of the project once, and the result is kept in the user's cache.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, Literal

from orchestration import environment
from orchestration.errors import BuildError
from orchestration.study import code, hashing
from warehouse.folder import cache_folder
from warehouse.layout import Mart

NODES_FILE = "nodes.json"
_COMPILER = "orchestration.publish.compiling"


@dataclass(frozen=True)
class Node:
    """A model or a data test."""

    unique_id: str
    name: str
    kind: Literal["table", "view", "test"]
    schema: str
    sql: str
    # What to run once a model is built, if anything.
    sql_after: str
    # The unique ids of the models that it reads.
    parents: list[str]
    tags: list[str]
    description: str
    # The description of each column, and its type.
    columns: Mapping[str, str]
    types: Mapping[str, str]

    @property
    def is_mart(self) -> bool:
        return self.kind != "test" and self.schema == "marts"

    @property
    def scope(self) -> Literal["scenario", "sample", "warehouse"]:
        if "whole_warehouse" in self.tags:
            return "warehouse"
        return "sample" if "per_sample" in self.tags else "scenario"


@cache
def nodes() -> list[Node]:
    """Each comes after the models that it reads."""
    return [Node(**entry) for entry in json.loads((compiled() / NODES_FILE).read_bytes())]


@cache
def manifest() -> dict[str, Any]:
    return dict(json.loads((compiled() / "manifest.json").read_bytes()))


def marts() -> dict[str, Mart]:
    return {
        node.name: Mart(node.description, node.columns, node.types, node.scope)
        for node in nodes()
        if node.is_mart
    }


def answers() -> dict[str, Mart]:
    return {
        node.name: Mart(
            node.description,
            node.columns,
            node.types,
            node.scope,
            node.schema,
            query=node.sql.replace('"build"."marts".', '"marts".'),
        )
        for node in nodes()
        if node.kind != "test" and node.schema == "answers"
    }


def results() -> dict[str, Mart]:
    """Every table of results that a warehouse has. dbt lets no two models share a name."""
    return answers() | marts()


def ids_of_sweeps_alone() -> set[str]:
    """The marts of samples, what is derived from nothing else, and the tests of those."""
    found: set[str] = set()
    for node in nodes():
        among = [parent in found for parent in node.parents]
        follows = any(among) and (node.kind == "test" or all(among))
        if follows or (node.is_mart and node.scope == "sample"):
            found.add(node.unique_id)
    return found


def of_appraisals() -> list[Node]:
    """What is derived from the raw tables of appraisals, and the tests of that."""
    found: dict[str, Node] = {}
    for node in nodes():
        if "appraisal" in node.tags or not found.keys().isdisjoint(node.parents):
            found[node.unique_id] = node
    return list(found.values())


def of_scenarios() -> list[Node]:
    """What a build of scenarios needs: all, if some model reads both their marts and samples'."""
    idle = ids_of_sweeps_alone() | {node.unique_id for node in of_appraisals()}
    wanted = [node for node in nodes() if node.unique_id not in idle]
    is_enough = idle.isdisjoint(parent for node in wanted for parent in node.parents)
    return wanted if is_enough else nodes()


def of_samples() -> list[Node]:
    """What derives and tests the rows of a sweep's sample."""
    return _needed_for("sample", given=())


def of_whole_warehouse() -> list[Node]:
    """What is derived again from published rows, whenever those change."""
    given = [node.unique_id for node in nodes() if node.is_mart and node.scope != "warehouse"]
    own = of_appraisals()
    return [node for node in _needed_for("warehouse", given) if node not in own] + own


def _needed_for(scope: str, given: Iterable[str]) -> list[Node]:
    """The marts of a scope, what they read as far back as `given`, and the tests of all those."""
    needed = {node.unique_id for node in nodes() if node.is_mart and node.scope == scope}
    for node in reversed(nodes()):
        if node.unique_id in needed:
            needed |= set(node.parents).difference(given)
    return [
        node
        for node in nodes()
        if node.unique_id in needed or (node.kind == "test" and needed.issuperset(node.parents))
    ]


@cache
def compiled() -> Path:
    """The folder with dbt's output. A process of its own makes it: dbt changes global settings."""
    sources = (*code.DBT_SOURCES, "warehouse/raw_schema", "udfs/sql/functions.py")
    key = hashing.of_values(
        code.as_written(*sources, f"{_COMPILER.replace('.', '/')}.py"),
        [metadata.version(package) for package in ("dbt-core", "dbt-duckdb")],
        str(code.ROOT),
    )
    folder = cache_folder("dbt") / key
    if not (folder / NODES_FILE).exists():
        from filelock import FileLock

        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_suffix(".lock")):
            if not (folder / NODES_FILE).exists():
                _compile(folder)
    return folder


def _compile(folder: Path) -> None:
    done = subprocess.run(
        [sys.executable, "-m", _COMPILER, folder],
        env=os.environ | environment.ISOLATION,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise BuildError(f"The dbt project does not compile. {done.stderr.strip()}")
