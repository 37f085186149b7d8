"""The Dagster instance in the output folder, which the command line and the UI share."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import dagster as dg
import psutil
import yaml
from dagster._core.remote_origin import (
    RegisteredCodeLocationOrigin,
    RemoteJobOrigin,
    RemoteRepositoryOrigin,
)
from filelock import FileLock

from orchestration import environment
from orchestration.assets import jobs
from orchestration.assets.event_log import KeptOpenEventLog, create_databases
from orchestration.assets.inputs import Dispatcher
from orchestration.assets.resources import StudyResource, partition_key
from orchestration.dispatch.facts import prepare_dispatch
from orchestration.study import hashing
from warehouse.folder import Folder, cache_folder

LOCATION = "orchestration.definitions"
_PROCESS_TAG = ".dagster/cyclewise_process"  # The prefix hides it in the UI.


def home(folder: Folder) -> Path:
    path = folder.private("dagster").resolve()
    if "%" in str(path):  # Dagster puts the path into a database URL, unescaped.
        path = cache_folder("dagster") / hashing.of_values(str(path))
        path.mkdir(parents=True, exist_ok=True)
    return path


def open_instance(folder: Folder) -> dg.DagsterInstance:
    settings = {
        "telemetry": {"enabled": False},
        "nux": {"enabled": False},
        # Capturing output would take the terminal away from the progress display.
        "compute_logs": {
            "module": "dagster._core.storage.noop_compute_log_manager",
            "class": "NoOpComputeLogManager",
        },
        "python_logs": {"managed_python_loggers": ["cyclewise"], "python_log_level": "INFO"},
        "concurrency": {"runs": {"max_concurrent_runs": environment.usable_cores()}},
    }
    with FileLock(folder.private("locks") / "dagster.lock"):  # The first to come creates it.
        file = home(folder) / "dagster.yaml"
        if not file.exists() or not file.stat().st_size:
            file.write_text(yaml.safe_dump(settings), encoding="utf-8")
        create_databases(home(folder))
        event_log = {
            "module": KeptOpenEventLog.__module__,
            "class": KeptOpenEventLog.__name__,
            "config": {"base_dir": str(home(folder) / "history" / "runs")},
        }
        instance = dg.DagsterInstance.local_temp(
            str(home(folder)), overrides={"event_log_storage": event_log}
        )
        _close_abandoned_runs(instance)
    return instance


def launch(
    job: str, study: StudyResource, names: Sequence[str], dispatcher: Dispatcher = prepare_dispatch
) -> dg.ExecuteInProcessResult:
    """Run one of the code location's jobs in this process, for the partitions `names`."""
    definitions = jobs.definitions(study, names, names, names, job, dispatcher)
    tags = {_PROCESS_TAG: str(os.getpid())}
    if len(names) > 1:
        tags["dagster/asset_partition_range_start"] = partition_key(names[0])
        tags["dagster/asset_partition_range_end"] = partition_key(names[-1])
    quiet: Mapping[str, Any] = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    with open_instance(Folder(Path(study.out))) as instance:
        # Only its origin tells the UI whose Dagster run this is, and execute_in_process takes none.
        location = RemoteRepositoryOrigin(RegisteredCodeLocationOrigin(LOCATION), "__repository__")
        vars(instance)["create_run_for_job"] = partial(
            instance.create_run_for_job, remote_job_origin=RemoteJobOrigin(location, job)
        )
        try:
            return definitions.resolve_job_def(job).execute_in_process(
                run_config=quiet,
                instance=instance,
                partition_key=partition_key(names[0]) if len(names) == 1 else None,
                tags=tags,
            )
        except dg.Failure as failure:
            cause = failure.__cause__ or failure
        except dg.DagsterExecutionInterruptedError:
            cause = KeyboardInterrupt()
    raise cause  # Out here, so that it does not become its own context.


def _close_abandoned_runs(instance: dg.DagsterInstance) -> None:
    """A killed Dagster run would show as running for good, and hold a place in the UI's queue."""
    for run in instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED])):
        if (pid := run.tags.get(_PROCESS_TAG)) and not psutil.pid_exists(int(pid)):
            instance.report_run_failed(run, "The command was interrupted.")
