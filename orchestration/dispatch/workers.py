"""Worker processes that never outlive the command that started them."""

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import psutil

from orchestration import environment


class _Pool(ProcessPoolExecutor):
    def submit(self, *arguments: Any, **keywords: Any) -> Future[Any]:
        with _interrupts_held():
            return super().submit(*arguments, **keywords)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C waits for the block's end, or it would leave a worker half started. That worker
    inherits the mask, or Ctrl-C would break into its imports."""
    received: list[int] = []

    def pass_on() -> None:
        if received:
            signal.raise_signal(signal.SIGINT)

    with ExitStack() as undo:
        undo.callback(pass_on)
        # The mask alone is not enough: another thread may take the signal for the main one.
        if threading.current_thread() is threading.main_thread():
            usual = signal.signal(signal.SIGINT, lambda number, _: received.append(number))
            undo.callback(signal.signal, signal.SIGINT, usual)
        if hasattr(signal, "pthread_sigmask"):
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


@contextmanager
def pool(size: int) -> Iterator[ProcessPoolExecutor]:
    executor = _Pool(size, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield executor
    except BaseException:
        for worker in multiprocessing.active_children():
            _kill_tree(worker.pid)
        raise
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


def _follow_parent() -> None:
    environment.prepare()
    atexit.register(gc.freeze)  # The command waits for its workers, so spare them the clean-up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent deals with Ctrl-C.
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_tree(os.getpid())


def _kill_tree(pid: int | None) -> None:
    """A solver other than HiGHS may be a child of the worker."""
    with suppress(psutil.NoSuchProcess):
        root = psutil.Process(pid)
        for process in [*root.children(recursive=True), root]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
