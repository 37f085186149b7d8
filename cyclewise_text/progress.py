"""Tells the user what is going on: live in a terminal, as lines in a log or the Dagster UI."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

_SECONDS_BETWEEN_LINES = 15
_ITEMS_BEFORE_ESTIMATE = 4

# Markup is off because names are the user's text.
console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
_log = logging.getLogger("cyclewise")


def say(message: str, style: str | None = None) -> None:
    console.print(message, style=style)
    _log.info(message)


@contextmanager
def stage(description: str) -> Iterator[None]:
    if not console.is_terminal:
        console.print(f"{description} ...")
    _log.info(description)
    with _live() as live:
        live.add_task(description, total=None)
        yield


@contextmanager
def counting(what: str, total: int, done: int = 0) -> Iterator[Callable[..., None]]:
    """Gives a function to call after each item, or with their number. Shows the time left."""
    first_at = last_line = 0.0
    count = at_first = done

    def advance(items: int = 1) -> None:
        nonlocal count, at_first, first_at, last_line
        count, now = count + items, time.monotonic()
        if not first_at:  # What came before was start-up, which would skew the rate.
            first_at, at_first = now, count
        line = f"{count:,} of {total:,} {what}"
        if at_first + _ITEMS_BEFORE_ESTIMATE <= count < total:
            seconds = (now - first_at) / (count - at_first) * (total - count)
            line += f", about {timedelta(seconds=round(seconds))} left"
        live.update(task, completed=count, description=line)
        if now - last_line > _SECONDS_BETWEEN_LINES or count in (at_first, total):
            last_line = now
            _log.info(line)
            if not console.is_terminal:
                console.print(line)

    with _live(BarColumn()) as live:
        task = live.add_task(f"{done:,} of {total:,} {what}", total=total, completed=done)
        yield advance


@contextmanager
def showing_solves(label: str = "", show: Callable[[str], object] | None = None) -> Iterator[None]:
    """Shows why a solve in this process goes to plain PyPSA, and how far a long one has come.

    The lines go to the console, or to `show`, which may be called from another thread.
    """
    prefix = f"{label}: " if label else ""
    handler = _Lines(lambda line: (show or _print_line)(prefix + line))
    logger = logging.getLogger("cyclewise.solve")
    level, propagate = logger.level, logger.propagate
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        logger.propagate = propagate


class _Lines(logging.Handler):
    def __init__(self, show: Callable[[str], object]) -> None:
        super().__init__()
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        self._show(record.getMessage())


def _print_line(line: str) -> None:
    # In a notebook rich would make an HTML output of each line, in whichever cell is running.
    if console.is_terminal:
        console.print(line)
    else:
        print(line, file=sys.stderr, flush=True)


def _live(*extra: BarColumn) -> Progress:
    return Progress(
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        *extra,
        TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
