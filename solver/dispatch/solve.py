"""Solves a copy of a network as a study asks."""

import os
from dataclasses import dataclass, replace

from solver.description import Note
from solver.dispatch.api import optimise
from solver.errors import NetworkError
from solver.model.formulate import Model
from solver.model.problem import Outcome, build_problem
from solver.network.horizon import Horizon
from solver.network.layout import Layout, layouts_of
from solver.network.review import emission_factor_gaps
from solver.network.spanning import unbuilt_constraint_notes
from solver.scenario import removal
from solver.scenario.changes import apply_changes, has_changes
from solver.scenario.copying import copy_of
from solver.settings import NetworkSettings, SolveSettings


@dataclass(frozen=True)
class SolvedNetwork:
    layouts: list[Layout]
    outcome: Outcome
    notes: list[Note]
    # The solve's time as it would be on an idle machine.
    cpu_seconds: float


def solve(
    layouts: list[Layout], settings: NetworkSettings, solving: SolveSettings
) -> SolvedNetwork:
    if settings.cost_only and (solving.objective == "emissions" or solving.carbon_price):
        raise NetworkError("cannot minimise or price CO2 in a study that is cost_only.")
    network = copy_of(layouts[0].horizon.network)
    if any(map(has_changes, settings.technologies)):
        apply_changes(network, layouts, settings.technologies)
    notes = _commitment_notes(layouts[-1].horizon, solving)
    notes += [note for layout in layouts for note in unbuilt_constraint_notes(layout.horizon)]
    last_resort = tuple(each.name for each in layouts[0].last_resort)
    if solving.without:
        devices = removal.devices_to_remove(layouts, solving.without)
        if removal.has_expansion(network):
            # Capital is in no reported cost, so building something else would look free.
            optimise(network, build_problem(layouts, solving))
            removal.fix_capacities(network)
            text = "Capacities are held at those that are optimal with all storage in place."
            notes.append(Note("info", text))
        settings = removal.keeping_sectors(settings, layouts)
        last_resort = removal.add_last_resort(network, layouts_of(network, settings), devices)
        removal.remove_storage(network, devices)
        layouts = layouts_of(network, settings, last_resort)
    problem, started = build_problem(layouts, solving), sum(os.times()[:4])
    outcome = optimise(network, problem)
    cpu_seconds = min(sum(os.times()[:4]) - started, outcome.seconds)
    if outcome.reason:
        notes.append(Note("info", f"Solved with plain PyPSA: {outcome.reason.rstrip('.')}."))
    layouts = layouts_of(network, settings, last_resort)
    if outcome.programme is not None:
        layouts[0].horizon.kept["model"] = Model(network, outcome.programme, is_ours=True)
    # This solve may have built plant that an earlier one did not, and that has no factor.
    if removal.has_expansion(network) and (gaps := emission_factor_gaps(layouts, settings)).missing:
        raise NetworkError(gaps.error)
    if solving.objective == "emissions":
        # The duals are then in tonnes, and no price.
        layouts = [
            replace(each, carbon_price=replace(each.carbon_price, of_cap=0.0)) for each in layouts
        ]
    return SolvedNetwork(layouts, replace(outcome, programme=None), notes, cpu_seconds)


def _commitment_notes(horizon: Horizon, solving: SolveSettings) -> list[Note]:
    if not any(each["committable"] for each in horizon.assets("Generator", "Link", "Process")):
        return []
    if solving.engine.linearized_unit_commitment:
        return [Note("info", "Unit commitment is linearized, so a plant may be partly on.")]
    text = (
        "The network was solved with linearized unit commitment, and is solved here with whole "
        "units. Set solver: {linearized_unit_commitment: true} in the study to do as it did."
    )
    return [Note("warning", text)] if getattr(horizon.network, "_linearized_uc", 0) else []
