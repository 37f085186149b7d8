"""Fills the cache with a scenario's dispatch, and says what it holds. Any process can do so."""

from typing import Any

import polars as pl

from cyclewise_text import progress
from orchestration.dispatch.runs import Run, technologies_of
from orchestration.dispatch.solves import Solves
from orchestration.study.project import Project

Facts = dict[str, Any]


def prepare_dispatch(project: Project, name: str) -> Facts:
    solves = Solves.of(project, name)
    with progress.showing_solves(name):
        runs = [_facts(run) for run in solves.runs()]
    return {**runs[0], "dispatches": len(runs), "from_cache": not solves.made}


def _facts(run: Run) -> Facts:
    assert run.dispatch is not None
    tables = run.dispatch
    provenance = tables["dispatches"].select(pl.col("^origin|objective.*|solve.*|optimality_gap$"))
    return {
        **{key: value for key, value in provenance.row(0, named=True).items() if value is not None},
        **{table: tables[table].height for table in ("steps", "regions", "generators")},
        "technologies": ", ".join(technologies_of(tables)),
        "notes": "\n".join(tables["notes"]["note"]) or "none",
    }
