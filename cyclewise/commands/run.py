"""`cyclewise run`: materialises the assets of whichever scenarios are out of date."""

import traceback
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, as_completed
from contextlib import suppress
from typing import Any

from cyclewise.commands import summary
from cyclewise_text import progress
from cyclewise_text.wording import counted
from orchestration import environment
from orchestration.dispatch import workers
from orchestration.errors import Failure, explain
from orchestration.publish import direct, ownership, publishing, reporting
from orchestration.study.project import Project
from solver.errors import SolveError
from warehouse.contents import contents

_WORKER_DIED = "its process was killed, probably for lack of memory. Try --workers 1."
# The facts of a scenario's dispatch, or why there is none.
_Outcome = dict[str, Any] | Failure


def run(project: Project, only: Sequence[str], worker_count: int | None) -> int:
    """Returns the exit status. A scenario that fails does not stop the others."""
    done, failures = materialize(project, only, worker_count)
    if done:
        summary.of_scenarios(project.folder, done)
    held = contents(project.folder.warehouse).scenarios if failures else {}
    for name in failures:
        kept = " The warehouse keeps its earlier results." if name in held else ""
        progress.say(f"Scenario {name!r} failed; see above.{kept}", style="red")
    return min((failure.exit_status for failure in failures.values()), default=0)


def materialize(
    project: Project, only: Sequence[str], worker_count: int | None
) -> tuple[list[str], dict[str, Failure]]:
    """Returns the scenarios that are now up to date, and those that failed."""
    names = [name for name in project.plans if not only or name in _named(project, only)]
    hashes = {name: project.plans[name].result_hash for name in names}
    publishing.refresh(project.folder)
    held = contents(project.folder.warehouse)
    outdated = [n for n in names if held.scenarios.get(n, {}).get("result_hash") != hashes[n]]
    ownership.guard_scenarios(project, outdated, held)
    project.remember()
    failures: dict[str, Failure] = {}
    if outdated:
        failures = _dispatch(project, outdated, worker_count or environment.usable_cores())
        if solved := [name for name in outdated if name not in failures]:
            _launch("attribute", project, solved)
    else:
        progress.say("Everything is up to date.")
    reporting.update(project.folder)
    return [name for name in names if name not in failures], failures


def _named(project: Project, typed: Sequence[str]) -> set[str]:
    known = [project.find(name, project.scenario_names, "scenario") for name in typed]
    return {each for name in known for each in project.scenarios_named(name)}


def _dispatch(project: Project, names: Sequence[str], worker_count: int) -> dict[str, Failure]:
    """Workers make the dispatches, and need no Dagster: the job `solve` waits for each here."""
    outcomes: dict[str, _Outcome] = {}
    with (
        workers.pool(min(len(names), worker_count)) as pool,
        progress.stage(f"Preparing the dispatch of {counted(len(names), 'scenario')}"),
    ):
        arriving = _as_finished({pool.submit(_in_worker, project, name): name for name in names})
        _warm_up(project)

        def from_worker(_project: Project, name: str) -> dict[str, Any]:
            while name not in outcomes:
                outcomes.update([next(arriving)])
            if isinstance(outcome := outcomes[name], Failure):
                raise SolveError(outcome.message)
            return outcome

        for name in names:
            with suppress(SolveError):  # It is in `outcomes`, and now in Dagster's history too.
                _launch("solve", project, [name], from_worker)
    return {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Failure)}


def _in_worker(project: Project, name: str) -> _Outcome:
    from orchestration.dispatch.facts import prepare_dispatch

    try:
        return prepare_dispatch(project, name)
    except Exception as error:
        return explain(error) or Failure(1, traceback.format_exc())


def _as_finished(solving: dict[Future[_Outcome], str]) -> Iterator[tuple[str, _Outcome]]:
    """Also tells the user of each."""
    for future in as_completed(solving):
        try:
            outcome = future.result()
        except BrokenExecutor:
            outcome = Failure(1, _WORKER_DIED)
        style = "red" if isinstance(outcome, Failure) else None
        progress.console.print(f"  {solving[future]}: {_in_words(outcome)}", style=style)
        yield solving[future], outcome


def _in_words(outcome: _Outcome) -> str:
    if isinstance(outcome, Failure):
        return outcome.message
    if outcome["from_cache"]:
        return "dispatch taken from the cache"
    if "solve_seconds" in outcome:
        return f"solved for least {outcome['objective']} in {outcome['solve_seconds']:.1f} s"
    return "dispatch read"


@environment.interrupts_passed_on()
def _warm_up(project: Project) -> None:
    """Load what attribution and the report need while the workers solve."""
    from orchestration.assets import dbt_specs, instance

    instance.open_instance(project.folder).dispose()
    dbt_specs.outlined()
    direct.preload()
    reporting.warm_up()


def _launch(job: str, project: Project, names: Sequence[str], *dispatcher: Any) -> None:
    from orchestration.assets import instance, resources

    instance.launch(job, resources.StudyResource.of(project), names, *dispatcher)
