"""What a user is told while a solve runs."""

import logging
import threading

import numpy as np
import pytest

from cyclewise_text.progress import showing_solves
from solver.dispatch import api, engine
from solver.lp import compiling, progress
from solver.model.pypsa_model import built_model
from tests.solver.dispatch.networks import problem_for, two_plants


def test_plain_pypsa_is_announced_before_it_starts(monkeypatch):
    network = two_plants([50.0]).plant("big", "town", "nuclear", 99, committable=True).build()
    lines = []
    monkeypatch.setattr(api.plain, "solve", lambda *_: lines.append("started") or (0.0, 0.0))
    with showing_solves("base", lines.append):
        api.optimise(network, problem_for(network))
    assert lines == [
        "base: Solving with plain PyPSA, which can take minutes: "
        "Generator 'big' sets committable (unit commitment).",
        "started",
    ]
    assert (progress.log.handlers, progress.log.level) == ([], logging.NOTSET)


def test_a_long_solve_shows_its_latest_stage(monkeypatch):
    monkeypatch.setattr(progress, "_FIRST_LINE_S", 0.01)
    shown, threads = threading.Event(), threading.active_count()
    with (
        showing_solves(show=lambda line: line.endswith("window 2 of 9") and shown.set()),
        progress.heartbeat("reading"),
    ):
        progress.report("window 2 of 9")
        assert shown.wait(60)
    assert threading.active_count() == threads


def test_the_plain_path_quotes_its_solver(monkeypatch):
    network, stages = two_plants([50.0]).build(), []
    monkeypatch.setattr(progress, "report", stages.append)
    with built_model(network) as model:
        engine.run(model, problem_for(network).engine, api.Deadline(None))
        assert stages[-1]().startswith("highs says '")


@pytest.mark.parametrize("phase", ["Pr: 1200(3.5e+06)", "Ph1: 1200(8); Du: 2(1)"])
def test_a_simplex_log_line_is_put_into_words(phase, tmp_path):
    log = tmp_path / "solver.log"
    log.write_text(f"Using dual simplex\n      52310     1.5e+09 {phase} 12s\n")
    assert (
        engine._last_words("highs", log)
        == "simplex iteration 52,310, with 1,200 limits still broken"
    )


def test_a_solve_that_waits_for_the_compiler_says_so(monkeypatch):
    monkeypatch.setattr(progress, "_FIRST_LINE_S", 0.001)
    lines = []
    with showing_solves(show=lines.append), progress.heartbeat("finding the effect"):
        assert compiling.inlined(lambda x: np.sort(x).sum())(np.ones(3)) == 3
    assert any(line.endswith("only once after installing") for line in lines)
    assert not progress.compilations
