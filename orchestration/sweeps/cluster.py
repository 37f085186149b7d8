"""Hands tasks to Dask. Each worker gets what they share once, and needs no shared disk."""

import logging
import pickle
import queue
import threading
import uuid
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any, Protocol, TypeVar

import dask
from distributed import (
    CancelledError,
    Client,
    KilledWorker,
    LocalCluster,
    WorkerPlugin,
    as_completed,
    get_worker,
)
from distributed.comm import CommClosedError

from cyclewise_text import progress
from orchestration import environment
from orchestration.errors import BuildError, StudyError
from orchestration.study import code

_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    # A long solve can keep a worker from answering, which is no reason to give it up.
    "distributed.scheduler.worker-ttl": None,
    **{f"distributed.nanny.pre-spawn-environ.{k}": v for k, v in environment.ALLOCATOR.items()},
    # A project's task holds its reference, and only a few are under way at a time.
    "distributed.admin.large-graph-warning-threshold": "4 GB",
    # These wake many times a second, and their only use is the dashboard.
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.scheduler.work-stealing-interval": "2s",
    "logging": {"distributed": "critical"},
}
_CONNECT_SECONDS = 10

_Task = TypeVar("_Task", contravariant=True)
_Outcome = TypeVar("_Outcome", covariant=True)
_Kept = TypeVar("_Kept")


class Worker(Protocol[_Task, _Outcome]):
    def do(self, task: _Task) -> _Outcome: ...

    def give_up(self, task: _Task, reason: str) -> _Outcome: ...


class _Plugin(WorkerPlugin):
    """Dask hands a plugin to every worker once, also to one that joins later."""

    def __init__(self, worker: Worker[Any, Any]) -> None:
        self.worker = worker
        self.code = _our_code()


def _our_code() -> list[str]:
    return [code.deciding("solve"), code.deciding("attribution")]


@contextmanager
def connected(scheduler: str | None, workers: int) -> Iterator[Client]:
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_SETTINGS))
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        address = scheduler or stack.enter_context(_local_cluster(workers))
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise StudyError(
                f"No Dask scheduler answers at {scheduler}. Check the address, such as "
                "tcp://127.0.0.1:8786, or leave out --scheduler to solve on this machine."
            ) from error
        with client:
            if not client.nthreads():
                progress.say(f"Waiting for a worker to join {scheduler}.")
                client.wait_for_workers(1)
            yield client


def _local_cluster(workers: int) -> LocalCluster:
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=None,
        silence_logs=logging.CRITICAL,
    )


def work_through(
    client: Client,
    worker: Worker[_Task, _Outcome],
    take: Callable[[], _Task | None],
    keep: Callable[[_Task, _Outcome], _Kept],
) -> Generator[_Kept]:
    """Has `keep` store each task's outcome once, as it finishes, and yields what that returns.

    `take` gives the next task, or None if there is none just now: `keep` may still add some.
    A thread keeps the workers busy meanwhile, so that they never wait for the caller.
    """
    plugin = f"cyclewise-{uuid.uuid4().hex}"
    try:
        client.register_plugin(_Plugin(worker), name=plugin)
    except ImportError as error:
        raise BuildError(f"A Dask worker lacks cyclewise ({error}). Install it there.") from error
    finished: queue.Queue[_Kept | BaseException | None] = queue.Queue()

    def collect() -> None:
        try:
            for task, outcome in _outcomes(client, plugin, worker, take):
                finished.put(keep(task, outcome))
            finished.put(None)
        except (CancelledError, CommClosedError):
            finished.put(BuildError("The Dask scheduler went away. Run again to resume."))
        except BaseException as error:
            finished.put(error)

    threading.Thread(target=collect, daemon=True).start()
    try:
        while (item := finished.get()) is not None:
            if isinstance(item, BaseException):
                raise item
            yield item
    finally:
        with suppress(OSError, RuntimeError):  # The cluster may be gone already.
            client.unregister_worker_plugin(plugin)


def _outcomes(
    client: Client, plugin: str, worker: Worker[_Task, _Outcome], take: Callable[[], _Task | None]
) -> Iterator[tuple[_Task, _Outcome]]:
    running: dict[Any, _Task] = {}
    futures = as_completed(loop=client.loop)
    while True:
        # Few at a time, or results would pile up on the workers. Their number may change.
        room = 2 * max(sum(client.nthreads().values()), 1) - len(running)
        for task in islice(iter(take, None), max(room, 0)):
            future = client.submit(_do, plugin, pickle.dumps(task), pure=False)
            running[future] = task
            futures.add(future)
        if not running:
            return
        future = next(futures)
        task = running.pop(future)
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = worker.give_up(task, "Its workers died, probably for lack of memory.")
        yield task, outcome


def _do(name: str, task: bytes) -> Any:
    environment.prepare()
    plugin: Any = get_worker().plugins[name]
    if plugin.code != _our_code():
        raise BuildError("A Dask worker has another version of cyclewise. Install the same.")
    with environment.kernel_cache():
        return plugin.worker.do(pickle.loads(task))
