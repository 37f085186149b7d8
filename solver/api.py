"""What the rest of cyclewise asks of a PyPSA network."""

from dataclasses import replace

import polars as pl
import pypsa

from solver.description import Description, Note
from solver.effect.api import find_effect
from solver.errors import NetworkError
from solver.io import solved_for
from solver.io.load import load_network
from solver.io.provenance import loading_notes, naming, source_of
from solver.network.describe import describe
from solver.network.horizon import is_solved
from solver.network.layout import Layout, layouts_of
from solver.network.review import Review, review
from solver.optimise.problem import Outcome
from solver.quiet import quiet_pypsa
from solver.results.demand import changed_load_notes
from solver.results.dispatch import Dispatch, tabulate
from solver.scenario.changes import has_changes
from solver.scenario.partial import solved_snapshots
from solver.scenario.reservoirs import with_reservoirs_as_stores
from solver.scenario.solve import solve
from solver.settings import NetworkSettings, SolveSettings

__all__ = [
    "Dispatch",
    "describe_network",
    "dispatch_network",
    "is_solved",
    "load_network",
    "solve_network",
]


def describe_network(network: pypsa.Network, settings: NetworkSettings) -> Description:
    """How the network is understood. Missing storage or factors are reported, not raised."""
    source = source_of(network)
    settings, known = solved_for.recalled(network, settings, SolveSettings())
    with naming(source), quiet_pypsa():
        verdict, notes = _read(solved_snapshots(network), settings, SolveSettings())
        try:
            for layout in verdict.layouts if is_solved(network) else []:
                remarks = tabulate(layout, [], None, None)["notes"]
                notes += [Note(severity, text) for severity, text in remarks.rows()]
        except NetworkError as error:
            verdict.problems.append(str(error))
        description = describe(source, verdict, notes)
        return replace(description, solved_for=(known.merit_order or "cost", known.carbon_price))


def dispatch_network(
    network: pypsa.Network, settings: NetworkSettings, solving: SolveSettings
) -> list[Dispatch]:
    """One dispatch for each investment period and stochastic scenario. `network` is not changed."""
    with naming(source_of(network)), quiet_pypsa():
        if solving.objective is None:
            network = solved_snapshots(network)
        verdict, loading = _read(network, settings, solving)
        layouts, settings = verdict.layouts, verdict.layouts[0].settings
        if verdict.problems:
            raise NetworkError(verdict.problems[0])
        notes = loading + verdict.notes
        if solving.objective is None and is_solved(network):
            notes += _as_given(settings, solving) + changed_load_notes(layouts)
            return [_tables(layout, notes, solving, None) for layout in layouts]
        solved = solve(layouts, settings, solving)
        notes += solved.notes
        return [_tables(layout, notes, solving, solved.outcome) for layout in solved.layouts]


def solve_network(
    network: pypsa.Network, settings: NetworkSettings, solving: SolveSettings
) -> pypsa.Network:
    """A solved copy. Unlike attribution, this needs no storage."""
    with naming(source_of(network)), quiet_pypsa():
        verdict = review(layouts_of(network, settings), solving)
        layouts, settings = verdict.layouts, verdict.layouts[0].settings
        if verdict.gaps.missing and (solving.objective == "emissions" or solving.carbon_price):
            raise NetworkError(verdict.gaps.error)
        solved = solve(layouts, settings, solving).layouts[0].horizon.network
        solved_for.record(solved, settings, solving)
        return solved


def _tables(
    layout: Layout, notes: list[Note], solving: SolveSettings, outcome: Outcome | None
) -> Dispatch:
    """`outcome` is None for a network that came solved."""
    objective = solving.objective or (None if outcome else solving.merit_order) or "cost"
    dispatch = tabulate(layout, notes, objective if outcome else None, outcome)
    effect, remarks = find_effect(
        layout, objective, solving.carbon_price, solving.effect, solving.marginal_rates
    )
    said = [{"severity": each.severity, "note": each.text} for each in remarks]
    dispatch["notes"] = pl.concat([dispatch["notes"], pl.DataFrame(said, dispatch["notes"].schema)])
    return dispatch | effect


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
