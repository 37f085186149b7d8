"""Finds the long-run effect of a planned network's storage, as far as it was asked for."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl
import pypsa

from cyclewise_text.wording import counted, listed
from solver.description import Note
from solver.dispatch.solve import SolvedNetwork
from solver.effect.api import long_run_shares
from solver.errors import NetworkError, SolveError
from solver.long_run import caveats, sameness, tables
from solver.long_run.accounts import Account, entries_of, is_planned
from solver.long_run.plans import Planner
from solver.long_run.tables import Plan
from solver.lp import progress
from solver.model.problem import build_problem
from solver.network.horizon import Horizon
from solver.network.layout import Layout
from solver.results.effect import running_steps_table
from solver.scenario import removal
from solver.settings import ALL, NetworkSettings, SolveSettings

# `auto` starts no more work than this. It stops a plan that takes far longer than expected.
AUTO_SECONDS = 15 * 60
_AUTO_LIMIT_SECONDS = 2.0 * AUTO_SECONDS
# A first solve may spend this long on compiling kernels, which the next will not.
_COMPILING_SECONDS = 120
# The shares by cycle take about as long as this many plans.
_PLANS_FOR_SHARES = 10
# Shares that miss more of the change than this are no result.
_MOST_UNEXPLAINED = 0.1

Tables = dict[str, pl.DataFrame]


def find_long_run(
    layouts: list[Layout],
    solved: SolvedNetwork | None,
    settings: NetworkSettings,
    solving: SolveSettings,
    theirs: Mapping[str, pypsa.Network],
) -> tuple[list[Tables], list[Note]]:
    """Raw tables for each layout, and notes. A failure is a note, and leaves the rest whole.

    `solved` is None for a network that came solved. `theirs` are the user's own plans, by what
    they lack. One of those that is not the same system is refused.
    """
    nothing: list[Tables] = [{} for _ in layouts]
    if solving.long_run == "none":
        return nothing, []
    expands = removal.has_expansion(layouts[0].horizon.network)
    if not (theirs or (expands and any(map(is_planned, layouts)))):
        text = "Nothing besides storage is extendable, so there is no long-run effect."
        return nothing, [Note("info", text)] * (solving.long_run != "auto")
    work = _LongRun(Planner.of(layouts, settings, solving, given=solved is None), solved)
    if theirs:
        work.take(theirs)
        return work.results()
    try:
        work.plan()
    except Exception as error:  # A solve of hours must not be lost to a fault here.
        is_known = isinstance(error, NetworkError | SolveError | progress.MethodError)
        if os.environ.get("CYCLEWISE_DEBUG") and not is_known:
            raise
        setting = "cycles" if work.doing.startswith("Sharing") else "totals"
        cure = f" Set method.long_run to {setting} to lift auto's limit." * work.is_limited(error)
        why = f"{str(error).rstrip('.')}.{cure}" if is_known else f"{error!r}."
        work.reasons.append(f"{work.doing} failed: {why}")
    return work.results()


@dataclass
class _LongRun:
    """Gathers plans, the most telling first, so that a later failure keeps the earlier ones."""

    planner: Planner
    solved: SolvedNetwork | None
    plans: dict[str, Plan] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    # For each layout, the fleets' long-run cost by step.
    shares: list[pl.DataFrame] = field(default_factory=list)
    doing: str = "Planning again"
    started: float = field(default_factory=time.perf_counter)

    def __post_init__(self) -> None:
        layouts, solving = self.planner.layouts, self.planner.solving
        self.entries = [entries_of(each) for each in layouts]
        self.actual = Plan(self._accounts(layouts), self.solved.outcome if self.solved else None)
        self.rows: list[dict[str, Any]] = [_weights(each.horizon) for each in layouts]
        self.about: dict[str, Any] = {"planned_by": "cyclewise"}
        names = tuple(dict.fromkeys(it.name for each in layouts for it in each.technologies))
        self.removals = {ALL: names} | {name: (name,) for name in names if name != ALL}
        self.is_auto = solving.long_run == "auto"
        self.has_limit = self.is_auto and solving.engine.name == "highs"
        self.has_limit &= solving.engine.time_limit_s is None
        if self.has_limit:
            engine = replace(solving.engine, time_limit_s=_AUTO_LIMIT_SECONDS)
            self.planner = replace(self.planner, solving=replace(solving, engine=engine))

    def is_limited(self, error: Exception) -> bool:
        return self.has_limit and isinstance(error, SolveError) and "time limit" in str(error)

    @property
    def doubts(self) -> list[str]:
        shortfalls = caveats.of_shortfalls(self.plans, self.rows, self.planner)
        return self.caveats + shortfalls if self.plans else []

    def _accounts(self, layouts: list[Layout]) -> list[Account]:
        price = self.planner.solving.carbon_price
        return [Account.of(*pair, price) for pair in zip(layouts, self.entries, strict=True)]

    def take(self, theirs: Mapping[str, pypsa.Network]) -> None:
        self.about["planned_by"] = "user"
        for removed, network in theirs.items():
            names = self.removals.get(removed, (removed,))
            layouts = sameness.checked(network, self.planner, names)
            self.plans[removed] = Plan(self._accounts(layouts), None, names)
        for removed, names in self.removals.items():
            if names == self.removals[ALL]:
                self.plans.setdefault(removed, self.plans[ALL])
        self.caveats += caveats.of_users_plan(self.actual, self.plans[ALL], self.rows, self.planner)
        if missing := [name for name in self.removals if name not in self.plans]:
            self.reasons.append(f"For {listed(missing)} alone, add a network each under without.")
        self._can_share()

    def plan(self) -> None:
        solved = self.solved or self._replanned()
        if solved is None:
            return
        seconds = solved.cpu_seconds
        if seconds < _COMPILING_SECONDS:
            seconds = min(seconds, self.planner.estimated_seconds)
        distinct = dict.fromkeys(self.removals.values())
        needed = [names for names in distinct if self.planner.is_built(names, solved.layouts)]
        if not self._affords(seconds * bool(needed), "Planning without storage", "totals"):
            return
        if needed[1:] and not self._affords(seconds * len(needed), "Each technology", "totals"):
            self.removals, needed = {ALL: self.removals[ALL]}, needed[:1]
        whole = seconds * (len(needed) + _PLANS_FOR_SHARES)
        shared = self._can_share() and self._affords(whole, "Sharing cost among cycles", "cycles")
        if needed:
            work = f"{counted(len(needed), 'plan')} without storage"
            work += " and shares by cycle" * shared
            _announce(work, whole if shared else seconds * len(needed))
        made: dict[tuple[str, ...], Plan] = {}
        for removed, names in self.removals.items():
            self.doing = f"Planning without {'storage' if removed == ALL else repr(removed)}"
            if names in needed and names not in made:
                other = self.planner.plan(names)
                made[names] = Plan(self._accounts(other.layouts), other.outcome, names)
            self.plans[removed] = made.get(names, replace(self.actual, without=names))
        if shared and self._can_share():
            self._share()

    def _can_share(self) -> bool:
        """Whether cycles are to have a long-run cost. If they cannot, it says why."""
        solving, lacking = self.planner.solving, self.plans.get(ALL)
        obstacles = {
            "the plan without storage is your own": self.about["planned_by"] == "user",
            "the file's plan was not reproduced": self.about.get("is_reproduced") is False,
            "there is no plan without storage": lacking
            and any(each.unserved_mwh or each.spill_mwh for each in lacking.accounts),
            "the plan is for least emissions": solving.objective == "emissions",
            "a mixed-integer plan has no prices": self.planner.has_integers,
            "its scenarios share their capacities": self.planner.layouts[0].horizon.scenario,
        }
        why = next((text for text, applies in obstacles.items() if applies), None)
        if why and solving.long_run != "totals":
            self.reasons.append(f"Cycles have no long-run cost, because {why}.")
        return not why and solving.long_run != "totals"

    def _share(self) -> None:
        self.doing = "Sharing cost among cycles"
        layouts, lacking = self.planner.layouts, self.plans[ALL]
        problem = build_problem(layouts, self.planner.solving)
        problem = replace(problem, empty_after={}) if self.planner.given else problem
        try:
            found, points = long_run_shares(layouts, problem)
        except progress.TimeLimitError:
            raise SolveError("it reached the solver's time limit") from None
        shares = [keys.with_columns(cost=it[:, 0]) for keys, it in map(running_steps_table, found)]
        mine, other = (
            np.array([each.cost_of_rest(lacking.without) for each in plan.accounts])
            for plan in (self.actual, lacking)
        )
        rests = mine - other - [each["cost"].to_numpy().sum() for each in shares]
        weights = [row["cost_weight"] for row in self.rows]
        rest, change, whole = np.array([rests, mine - other, mine]) @ weights
        if not abs(rest) <= _MOST_UNEXPLAINED * abs(change) + 1e-6 * abs(whole):
            raise progress.MethodError(f"the shares miss {rest:,.0f} of a change of {change:,.0f}")
        self.shares, self.about["points"] = shares, points
        for row, missed in zip(self.rows, rests, strict=True):
            row["unexplained_cost"] = missed

    def _replanned(self) -> SolvedNetwork | None:
        """A file may have had limits that it does not hold, so both plans must be ours."""
        seconds = self.planner.estimated_seconds
        if not self._affords(2 * seconds, "Planning with and without storage", "totals"):
            return None
        _announce("planning again with the storage, to compare like with like", seconds)
        self.doing = "Planning again with the storage"
        solved = self.planner.plan(())
        given, self.actual = self.actual, Plan(self._accounts(solved.layouts), solved.outcome)
        for row, mine, filed in zip(self.rows, self.actual.accounts, given.accounts, strict=True):
            row["replan_cost_gap"] = mine.total_cost - filed.total_cost
            row["replan_emissions_gap_t"] = mine.emissions_t - filed.emissions_t
        doubts = caveats.of_replanning(self.actual, given, self.rows, self.planner)
        self.about["is_reproduced"] = not doubts
        self.caveats += doubts
        return solved

    def _affords(self, seconds: float, work: str, setting: str) -> bool:
        if not self.is_auto or seconds <= AUTO_SECONDS:
            return True
        own = ", or solve it yourself and give it as `without`" * (work.startswith("Planning"))
        self.reasons.append(
            f"{work} would take {_about(seconds)}, and is left out. To wait for it, set "
            f"method.long_run to {setting}{own}."
        )
        return False

    def results(self) -> tuple[list[Tables], list[Note]]:
        reason, caveat = " ".join(self.reasons), " ".join(self.doubts)
        about = {
            "method": "cycles" if self.shares else "totals" if self.plans else "none",
            "reason": reason or None,
            "caveat": caveat or None,
            "seconds": time.perf_counter() - self.started,
            **self.about,
        }
        found = [
            {"long_runs": pl.DataFrame([about | row])}
            | (tables.change_tables(self.actual, self.plans, part) if self.plans else {})
            | ({"long_run_steps": self.shares[part]} if self.shares else {})
            for part, row in enumerate(self.rows)
        ]
        notes = [Note("warning", caveat)] * bool(caveat)
        if not self.plans:
            return found, [Note("warning", f"There is no long-run effect. {reason}")]
        return found, notes + caveats.notes(self.planner.layouts)


def _weights(horizon: Horizon) -> dict[str, Any]:
    network, weights = horizon.network, np.ones(2)
    if horizon.period is not None:
        periods = network.investment_period_weightings
        weights *= periods.loc[horizon.period, ["objective", "years"]].to_numpy(float)
    if horizon.scenario is not None:
        weights *= network.scenario_weightings.loc[horizon.scenario, "weight"]
    return {"cost_weight": weights[0], "emissions_weight": weights[1]}


def _announce(work: str, seconds: float) -> None:
    progress.log.info("For the long run: %s, %s.", work, _about(seconds))


def _about(seconds: float) -> str:
    for unit, size in (("hour", 3600), ("minute", 60), ("second", 1)):
        if seconds >= 2 * size:
            return f"about {counted(int(float(f'{seconds / size:.2g}') + 0.5), unit)}"
    return "a second or two"
