"""Watches a solve: its time limit, and its INFO records in the logger `cyclewise.solve`."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log = logging.getLogger("cyclewise.solve")

# Words for how far the solve has come, or a function that finds them when they are needed.
Stage = str | Callable[[], str]

_FIRST_LINE_S = 3.0
_LONGEST_SILENCE_S = 15.0
_COMPILING = "compiling a kernel, which is needed only once after installing"
# Those under way.
compilations: list[object] = []
_stage: ContextVar[list[Stage]] = ContextVar("stage")


def report(stage: Stage) -> None:
    """Cheap enough to call for every window: only the latest stage is ever shown."""
    _stage.get([stage])[0] = stage


class MethodError(RuntimeError):
    """A method ended with no proof of an optimum or of infeasibility. Another may do better."""


class TimeLimitError(RuntimeError):
    """The deadline passed before an optimum was proved."""


class Deadline:
    """One time limit, in seconds, for any number of solver runs."""

    def __init__(self, limit_s: float | None = None) -> None:
        self._limit_s = math.inf if limit_s is None else limit_s
        self._started = time.perf_counter()

    def seconds_used(self) -> float:
        """Since it was made."""
        return time.perf_counter() - self._started

    def seconds_left(self) -> float:
        """Raises TimeLimitError once there are none."""
        left = self._limit_s - self.seconds_used()
        if left <= 0:
            raise TimeLimitError
        return left


@contextmanager
def heartbeat(stage: Stage) -> Iterator[None]:
    """Logs the latest stage every few seconds, from a thread, as solvers block this one."""
    latest: list[Stage] = [stage]
    finished, token = threading.Event(), _stage.set(latest)
    thread = threading.Thread(target=_beat, args=(latest, finished), daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
        _stage.reset(token)


def _beat(latest: list[Stage], finished: threading.Event) -> None:
    started, pause = time.monotonic(), _FIRST_LINE_S
    while not finished.wait(pause):
        stage = _COMPILING if compilations else latest[0]
        words = stage if isinstance(stage, str) else stage()
        log.info("Solving for %.0f s: %s", time.monotonic() - started, words)
        pause = min(1.5 * pause, _LONGEST_SILENCE_S)
