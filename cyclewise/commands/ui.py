"""`cyclewise ui`: the Dagster UI for a study, on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
import webbrowser
from contextlib import suppress
from typing import Any

import psutil

from cyclewise_text import progress
from cyclewise_text.wording import counted
from orchestration.assets import instance
from orchestration.errors import StudyError
from orchestration.publish import models
from orchestration.study.project import Project

_HOST = "127.0.0.1"
_SECONDS_TO_SHUT_DOWN = 10


def serve(project: Project, port: int, open_browser: bool) -> int:
    scenarios = len(project.plans)  # A bad study is refused here, not in a server's log.
    if _is_listening(port):
        raise StudyError(f"Port {port} is in use. Choose another with --port.")
    home = instance.home(project.folder)
    with progress.stage("Starting the Dagster UI"):
        instance.open_instance(project.folder).dispose()
        models.compiled()
    server, family = None, set[psutil.Process]()
    try:
        _on_request_to_end(signal.default_int_handler)
        server = _start(project, port, str(home))
        while server.poll() is None and not _is_listening(port):
            time.sleep(0.2)
        if server.poll() is None:
            address = f"http://{_HOST}:{port}/locations/{instance.LOCATION}/jobs/scenario"
            progress.say(f"{counted(scenarios, 'scenario')}, until Ctrl-C, at {address}")
            if open_browser:
                webbrowser.open(address)
        while server.poll() is None:
            family |= _descendants(server)
            time.sleep(1)
        return 1 if server.returncode else 0
    except KeyboardInterrupt:
        return 0
    finally:
        _on_request_to_end(signal.SIG_IGN)  # A second request must not cut the clean-up short.
        if server:
            _stop(server, family)


def _on_request_to_end(handler: Any) -> None:
    """Ctrl-C and a closed terminal stay ignored where they were, as in a background job."""
    signal.signal(signal.SIGTERM, handler)
    for number in (signal.SIGINT, getattr(signal, "SIGHUP", signal.SIGINT)):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, handler)


def _descendants(server: subprocess.Popen[bytes]) -> set[psutil.Process]:
    with suppress(psutil.NoSuchProcess):
        return set(psutil.Process(server.pid).children(recursive=True))
    return set()


def _stop(server: subprocess.Popen[bytes], family: set[psutil.Process]) -> None:
    """Dagster leaves its code server running for a while after it has shut down."""
    family |= _descendants(server)
    server.terminate()
    deadline = time.monotonic() + _SECONDS_TO_SHUT_DOWN
    while server.poll() is None and time.monotonic() < deadline:
        family |= _descendants(server)
        time.sleep(0.1)
    server.kill()
    server.wait()
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _start(project: Project, port: int, home: str) -> subprocess.Popen[bytes]:
    variables = {
        "DAGSTER_HOME": home,
        "CYCLEWISE_STUDY": str(project.file.absolute()),
        "CYCLEWISE_OUT": str(project.folder.path.absolute()),
        "PYTHONWARNINGS": "ignore",
    }
    command = [sys.executable, "-m", "dagster", "dev", "--host", _HOST, "--port", str(port)]
    command += ["--module-name", instance.LOCATION, "--log-level", "warning"]
    # Dagster would inherit an ignored Ctrl-C, and then ignore SIGTERM too. It inherits no handler,
    # and in a group of its own it is still out of the reach of Ctrl-C.
    if shielded := signal.getsignal(signal.SIGINT) is signal.SIG_IGN and os.name == "posix":
        signal.signal(signal.SIGINT, lambda *_: None)
    # Dagster puts its working directory on the import path, so that must not be the user's.
    server = subprocess.Popen(
        command, cwd=home, env=os.environ | variables, process_group=0 if shielded else None
    )
    if shielded:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    return server


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
