"""Process-wide settings: no telemetry, and caches outside the installed package."""

import gc
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from orchestration.study import code
from warehouse.folder import cache_folder

# Has glibc reuse the memory of freed arrays. Asking the system anew takes a third of a solve.
ALLOCATOR = {
    "MALLOC_TRIM_THRESHOLD_": str(2**29),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_ARENA_MAX": "1",
    # The same for DuckDB, which has an allocator of its own.
    "DUCKDB_JE_MALLOC_CONF": "oversize_threshold:0,dirty_decay_ms:5000",
}
ISOLATION = {
    # Importing PyPSA would load a .env from the working folder or one above it.
    "PYTHON_DOTENV_DISABLED": "1",
    # Keeps a user's own solver.py or warehouse/ off the import path of child processes.
    "PYTHONSAFEPATH": "1",
}


def prepare() -> None:
    """Call before importing a heavy package. Child processes inherit the result."""
    gc.set_threshold(50_000)  # The big imports make millions of objects, and none is garbage.
    os.environ.update(
        ALLOCATOR | ISOLATION,
        NUMBA_CACHE_DIR=_kernel_folder(),
        DO_NOT_TRACK="1",
        DAGSTER_DISABLE_TELEMETRY="1",
    )


@contextmanager
def restored() -> Iterator[None]:
    """Undoes what the block does to the environment variables."""
    before = dict(os.environ)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update({k: v for k, v in before.items() if os.environ.get(k) != v})


@contextmanager
def interrupts_passed_on(first: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Ctrl-C is raised in the block, after `first`, and then goes to its usual handler as well.

    For blocks that may swallow it: dbt does, and so do finalisers and some libraries' imports.
    """
    is_ignored = signal.getsignal(signal.SIGINT) is signal.SIG_IGN  # as in a background job
    if is_ignored or threading.current_thread() is not threading.main_thread():
        yield
        return
    received = []

    def interrupt(number: int, _frame: object) -> None:
        received.append(number)
        first()
        raise KeyboardInterrupt

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if received:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def kernel_cache() -> Iterator[None]:
    """For kernels first imported in the block, in a process that was not `prepare`d in time."""
    import numba

    settings = vars(numba.config)
    usual, settings["CACHE_DIR"] = settings["CACHE_DIR"], _kernel_folder()
    try:
        yield
    finally:
        settings["CACHE_DIR"] = usual


def _kernel_folder() -> str:
    # Numba by itself misses a change to a function that a kernel calls.
    kernels = code.as_written("udfs", "solver/lp")
    return str(cache_folder("numba") / kernels)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
