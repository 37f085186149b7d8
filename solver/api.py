"""What the rest of cyclewise asks of a PyPSA network."""

from collections.abc import Mapping
from dataclasses import replace

import pypsa

from solver.description import Description, Note
from solver.dispatch.fit import fingerprint, fit_notes
from solver.dispatch.solve import solve
from solver.effect.api import find_effects
from solver.errors import NetworkError
from solver.io import solved_for
from solver.io.load import load_network
from solver.io.provenance import loading_notes, naming, source_of
from solver.long_run.api import find_long_run
from solver.long_run.plans import without_storage
from solver.model.formulate import of_solved
from solver.model.problem import build_problem
from solver.network.describe import describe
from solver.network.horizon import is_solved
from solver.network.layout import layouts_of
from solver.network.review import Review, review
from solver.quiet import quiet_pypsa
from solver.results.dispatch import Dispatch, notes_table, tabulate
from solver.results.effect import effect_tables
from solver.scenario.changes import apply_changes, has_changes
from solver.scenario.copying import copy_of
from solver.scenario.partial import solved_snapshots
from solver.scenario.reservoirs import with_reservoirs_as_stores
from solver.settings import ALL, NetworkSettings, SolveSettings

__all__ = [
    "Dispatch",
    "describe_network",
    "dispatch_network",
    "is_solved",
    "load_network",
    "network_without",
    "solve_network",
]


def describe_network(
    network: pypsa.Network, settings: NetworkSettings, solving: SolveSettings | None = None
) -> Description:
    """How the network is understood. Missing storage or factors are reported, not raised."""
    source = source_of(network)
    settings, known = solved_for.recalled(network, settings, SolveSettings())
    with naming(source), quiet_pypsa():
        verdict, notes = _read(solved_snapshots(network), settings, solving or known)
        try:
            for layout in verdict.layouts if is_solved(network) else []:
                remarks = tabulate(layout, [], None, None)["notes"]
                notes += [Note(severity, text) for severity, text in remarks.rows()]
        except NetworkError as error:
            verdict.problems.append(str(error))
        description = describe(source, verdict, notes)
        return replace(description, solved_for=(known.merit_order or "cost", known.carbon_price))


def dispatch_network(
    network: pypsa.Network,
    settings: NetworkSettings,
    solving: SolveSettings,
    without: Mapping[str, pypsa.Network] | None = None,
) -> list[Dispatch]:
    """One dispatch for each investment period and stochastic scenario. `network` is not changed.

    `without` has the user's own plans, by the technology that each lacks, or `all`.
    """
    with naming(source_of(network)), quiet_pypsa():
        if solving.objective is None:
            network = solved_snapshots(network)
        verdict, loading = _read(network, settings, solving)
        layouts, settings = verdict.layouts, verdict.layouts[0].settings
        if verdict.problems:
            raise NetworkError(verdict.problems[0])
        notes, solved = loading + verdict.notes, None
        if solving.objective is None and is_solved(network):
            notes += _as_given(settings, solving)
        else:
            solved = solve(layouts, settings, solving)
            layouts, notes = solved.layouts, notes + solved.notes
        outcome = solved.outcome if solved else None
        objective = solving.objective or (None if solved else solving.merit_order) or "cost"
        solved_to = objective if solved else None
        dispatches = [tabulate(each, notes, solved_to, outcome) for each in layouts]
        problem = build_problem(layouts, replace(solving, objective=objective))
        misfits = [] if solved else fit_notes(layouts, problem)
        problem = problem if solved else replace(problem, empty_after={})
        long_runs, remarks = find_long_run(layouts, solved, settings, solving, without or {})
        effects = find_effects(layouts, problem, solving.effect, solving.marginal_rates)
        for dispatch, layout, long_run, effect in zip(
            dispatches, layouts, long_runs, effects, strict=True
        ):
            dispatch["notes"].extend(notes_table(misfits + remarks + effect.notes))
            dispatch |= effect_tables(layout, effect) | long_run
        return dispatches


def network_without(
    network: pypsa.Network, settings: NetworkSettings, technology: str = ALL
) -> pypsa.Network:
    """An unsolved copy without a technology or all storage, for the user's own solver."""
    with naming(source_of(network)), quiet_pypsa():
        # Emission factors are not needed until the solved network comes back.
        settings = replace(settings, cost_only=True)
        verdict, _ = _read(copy_of(solved_snapshots(network)), settings, SolveSettings())
        if verdict.problems:
            raise NetworkError(verdict.problems[0])
        layouts = verdict.layouts
        apply_changes(layouts[0].horizon.network, layouts, settings.technologies)
        names = tuple(each.name for layout in layouts for each in layout.technologies)
        lacking = without_storage(layouts, names if technology == ALL else (technology,))
        lacking.meta = {k: v for k, v in lacking.meta.items() if not k.startswith("cyclewise")}
        return lacking


def solve_network(
    network: pypsa.Network, settings: NetworkSettings, solving: SolveSettings
) -> pypsa.Network:
    """A solved copy. Unlike attribution, this needs no storage."""
    with naming(source_of(network)), quiet_pypsa():
        verdict = review(layouts_of(network, settings), solving)
        layouts, settings = verdict.layouts, verdict.layouts[0].settings
        if verdict.gaps.missing and (solving.objective == "emissions" or solving.carbon_price):
            raise NetworkError(verdict.gaps.error)
        solved = solve(layouts, settings, solving)
        horizon, mark = solved.layouts[0].horizon, ""
        if solved.outcome.path == "fast":
            mark = fingerprint(of_solved(horizon), build_problem(solved.layouts, solving))
        solved_for.record(horizon.network, settings, solving, mark)
        return horizon.network


def _read(
    network: pypsa.Network, settings: NetworkSettings, solving: SolveSettings
) -> tuple[Review, list[Note]]:
    """The network as it is to be attributed, and what was noted on the way from its file."""
    layouts = layouts_of(network, settings)
    if (rebuilt := with_reservoirs_as_stores(layouts)) is not None:
        layouts = layouts_of(rebuilt, settings)
    return review(layouts, solving), loading_notes(layouts[0].horizon.network)


def _as_given(settings: NetworkSettings, solving: SolveSettings) -> list[Note]:
    """Refuses what would need another solve, and notes the rules that go unused."""
    changed = [each.name for each in settings.technologies if has_changes(each)]
    if changed or solving.without:
        action = f"change '{changed[0]}'" if changed else f"take out '{solving.without[0]}'"
        raise NetworkError(
            f"cannot {action} in a dispatch that is attributed as it was solved. "
            "Give the scenario an objective, cost or emissions, to have it solved again."
        )
    if any(each.end_empty or each.empty_every_days for each in settings.technologies):
        return [Note("info", "The network came solved, so no emptying rule was applied.")]
    return []
