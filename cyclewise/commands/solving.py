"""`cyclewise solve` and `without`: save a scenario's network, solved or without its storage."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from cyclewise.commands import tables
from cyclewise_text import progress, suggestions
from orchestration.dispatch.solves import network_without, solved_network
from orchestration.errors import StudyError
from orchestration.study.plan import Plan
from orchestration.study.project import Project, is_study
from warehouse.folder import replacing


def save(project: Project, typed: str | None, objective: str | None, target: Path) -> None:
    _check(target)
    plan = _chosen(project, typed)
    if objective and is_study(project.file):
        raise StudyError("--objective is for a bare network. A study names its own.")
    if not is_study(project.file):
        wanted = {"objective": objective or "cost"}
        plan = replace(plan, scenario=plan.scenario.model_copy(update=wanted))
    with progress.stage(f"Solving {plan.name}"):
        network = solved_network(plan)
    _write(network, target)


def save_without(project: Project, typed: str | None, technology: str, target: Path) -> None:
    _check(target)
    _write(network_without(_chosen(project, typed), technology), target)
    key = "without: FILE" if technology == "all" else f"without: {{all: ..., {technology}: FILE}}"
    tables.out.print(f"Solve it as you solved the original. Then add to the scenario:  {key}")


def _check(target: Path) -> None:
    if target.suffix.lower() != ".nc":
        raise StudyError(f"{target}: the network is saved as netCDF. End its name with .nc.")
    if target.exists():
        raise StudyError(f"{target}: this file exists. Choose another name with --to.")


def _write(network: Any, target: Path) -> None:
    from solver.quiet import quiet_pypsa

    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as partial, quiet_pypsa():
        network.export_to_netcdf(partial)
    tables.out.print(f"Wrote {target}")


def _chosen(project: Project, typed: str | None) -> Plan:
    if typed is None and len(project.plans) > 1:
        raise StudyError(f"Name one with --scenario. {suggestions.hint('', project.plans)}")
    return project.plans[
        project.find(typed or next(iter(project.plans)), project.plans, "scenario")
    ]
