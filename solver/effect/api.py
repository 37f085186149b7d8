"""Finds the effect of a solved network's storage, by the method that suits the network."""

import os
import time
from dataclasses import replace

import numpy as np

from cyclewise_text.wording import counted
from solver.description import Note, warning
from solver.dispatch.operation import operate
from solver.effect import links
from solver.effect.account import Effect, Shares, account, shares_of
from solver.effect.measures import Measured, measured
from solver.effect.redispatch import EffectError, Redispatch, around_the_solution
from solver.effect.storage import without_storage
from solver.lp import progress
from solver.lp.paths import by_piece, quadrature
from solver.lp.paths.path import Integral, Path
from solver.lp.progress import Deadline, MethodError
from solver.model.formulate import of_solved
from solver.model.problem import Problem
from solver.network.graphs import grouped
from solver.network.layout import Layout
from solver.settings import EffectMethod

# Equations, over all steps, up to which `auto` solves linked steps as one.
MAX_LINKED_ROWS = 50_000
# Steps times the cube of a step's equations, up to which `auto` finds an effect at all.
MAX_STEP_EFFORT = 2e12
# The inverse of a step's basis takes 8 bytes times the square of this.
MAX_STEP_ROWS = 15_000


def find_effects(
    layouts: list[Layout], problem: Problem, wanted: EffectMethod, marginal_rates: bool = True
) -> list[Effect]:
    """By layout. A failure is a note, and leaves the dispatch whole."""
    if wanted == "none":
        return [Effect("none", "not asked for") for _ in layouts]
    found: dict[int, Effect] = {}
    for group in grouped((layout.horizon.scenario, layout) for layout in layouts).values():
        started = time.perf_counter()
        try:
            with progress.heartbeat("finding the effect"):
                effects = _find(group, problem, wanted, marginal_rates)
        except Exception as error:  # A solve of hours must not be lost to a fault here.
            is_known = isinstance(error, EffectError | MethodError)
            if os.environ.get("CYCLEWISE_DEBUG") and not is_known:
                raise
            reason = str(error) if is_known else f"it failed with {error!r}"
            note = warning(f"There is no effect, only booked figures: {reason}.")
            effects = [Effect("none", reason, notes=[note]) for _ in group]
        seconds = (time.perf_counter() - started) / len(group)
        for layout, effect in zip(group, effects, strict=True):
            found[id(layout)] = replace(effect, seconds=seconds)
    return [found[id(layout)] for layout in layouts]


def long_run_shares(layouts: list[Layout], problem: Problem) -> tuple[list[Shares], int | None]:
    """By layout, the storage's shares of the change in cost when capacities are chosen again at
    each share of its flows. And the number of solves, unless they found every linear piece.

    The one measure is cost, with capital and priced lost load, and without its period's weighting.
    The network must have no scenarios, and a plan without its storage. Raises MethodError,
    or TimeLimitError at the problem's time limit.
    """
    fleets = [operate(layout).fleets for layout in layouts]
    with progress.heartbeat("sharing the long-run effect among cycles"):
        solved = _redispatch(layouts, problem, free_sizes=True)
        redispatch = links.without_needless_links(without_storage(solved, fleets, stepwise=False))
        path = measured(redispatch, marginal_rates=False)
        limited = replace(path.path, deadline=Deadline(problem.engine.time_limit_s))
        integral = _over_the_horizon(limited)
    shares, weights = [], np.broadcast_to(redispatch.period_weights[0], redispatch.programme.steps)
    for layout, of_layout in zip(layouts, fleets, strict=True):
        shares.append(shares_of(redispatch, path, integral, layout, of_layout))
        shares[-1].by_step /= weights[layout.horizon.rows[0]] or 1.0
    return shares, None if integral.is_complete else integral.points


def _redispatch(layouts: list[Layout], problem: Problem, free_sizes: bool) -> Redispatch:
    network, model, _ = of_solved(horizon := layouts[0].horizon)
    problem = problem.of_scenario(horizon.scenario)
    return around_the_solution(network, model, layouts, problem, free_sizes)


def _find(
    layouts: list[Layout], problem: Problem, wanted: EffectMethod, marginal_rates: bool
) -> list[Effect]:
    fleets = {id(layout): operate(layout).fleets for layout in layouts}
    solved, effects = _redispatch(layouts, problem, free_sizes=False), []

    def parts(stepwise: bool) -> list[Redispatch]:
        return links.by_period(without_storage(solved, list(fleets.values()), stepwise))

    for part in map(links.without_needless_links, parts(stepwise=False)):
        linked, has_cap, is_cap_priced = links.links_of(part), links.has_binding_cap(part), False
        reason, integral = _why_stepwise(part, linked, wanted), None
        if linked and not reason:
            try:
                integral = _over_the_horizon((path := measured(part, marginal_rates)).path)
            except MethodError as error:
                reason = f"the exact one failed: {error}"
        if reason:
            whole = without_storage(solved, list(fleets.values()), stepwise=True)
            whole, is_cap_priced = links.step_by_step(links.without_needless_links(whole))
            part = whole if len(part.layouts) == len(layouts) else whole.of(part.layouts[0])
        if integral is None:
            integral = _by_step(path := measured(part, marginal_rates), wanted)
        shares = [shares_of(part, path, integral, each, fleets[id(each)]) for each in part.layouts]
        for effect in account(part, path, integral, shares, has_cap, is_cap_priced):
            effect.method, effect.reason = "stepwise" if reason else "exact", reason
            effect.notes[:0] = _stepwise_notes(reason, wanted)
            effects.append(effect)
    return effects


def _why_stepwise(redispatch: Redispatch, linked: list[str], wanted: EffectMethod) -> str | None:
    rows = redispatch.programme.rhs.size
    if not linked or wanted == "exact" or (wanted == "auto" and rows <= MAX_LINKED_ROWS):
        return None
    words = f"{' and '.join(linked)} link the steps"
    if wanted == "stepwise":
        return f"{words}, and stepwise was asked for"
    return f"{words} into {rows:,} equations, and auto is exact up to {MAX_LINKED_ROWS:,}"


def _over_the_horizon(path: Path) -> Integral:
    return (quadrature if quadrature.suits(path) else by_piece).integrate(path)


def _by_step(measured: Measured, wanted: EffectMethod) -> Integral:
    rows, steps = measured.path.programme.rhs.shape
    size = f"the network has {counted(steps, 'step')} of {rows:,} equations each"
    if rows > MAX_STEP_ROWS:
        raise EffectError(f"{size}, and the limit is {MAX_STEP_ROWS:,}. Cluster it")
    if wanted == "auto" and steps * rows**3 > MAX_STEP_EFFORT:
        raise EffectError(f"{size}, which may take hours. Set method.effect to stepwise to wait")
    from solver.lp.paths import by_step  # Imports numba, which takes a while.

    return by_step.integrate(measured.path)


def _stepwise_notes(reason: str | None, wanted: EffectMethod) -> list[Note]:
    if reason is None:
        return []
    text = f"The effect is stepwise, because {reason}. Each step is dispatched by itself."
    if wanted != "exact":
        text += " Set method.effect to exact to dispatch them together, which takes longer."
    return [Note("info" if wanted == "stepwise" else "warning", text)]
