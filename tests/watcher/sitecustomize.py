"""Python loads this into every process of a command under test, through PYTHONPATH.

It records connections that leave loopback, and can kill the command at a chosen moment.
"""

import os
import re
import signal
import sys

_LOOPBACK = ("127.0.0.1", "::1", "localhost", None)
# "EVENT PATTERN": kill the command at the first such audit event whose role and arguments match.
_KILL_EVENT, _, _KILL_PATTERN = os.environ.get("KILL_AT", "").partition(" ")


def _watch(event, arguments):
    if event == _KILL_EVENT:
        role = "leader" if os.getpid() == os.getpgid(0) else "worker"
        if re.search(_KILL_PATTERN, " ".join(map(str, [role, *arguments]))):
            os.kill(os.getpgid(0), signal.SIGKILL)  # only the leader: its children must follow
            signal.pause()
    host = None
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event == "socket.getaddrinfo":
        host = arguments[0]
    if host not in _LOOPBACK:
        with open(os.environ["CONNECTION_LOG"], "a") as log:  # noqa: PTH123
            print(event, host, file=log)


sys.addaudithook(_watch)
