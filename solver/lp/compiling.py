"""How numba compiles the kernels."""

from typing import Any

from numba import njit
from numba.core import event

from solver.lp import progress

_KERNEL: dict[str, Any] = {"cache": True, "nogil": True, "fastmath": {"contract", "arcp"}}
# For code that allocates nothing. Counting references to its arrays would take most of its time,
# and only the private switch `_nrt` turns that off. A test fails if the switch stops working.
_BARE: dict[str, Any] = {"error_model": "numpy", "_nrt": False}

kernel = njit(error_model="numpy", **_KERNEL)
inlined = njit(inline="always", error_model="numpy")
bare_kernel = njit(**_KERNEL, **_BARE)
bare_helper = njit(**_BARE | dict.fromkeys(("no_cpython_wrapper", "no_cfunc_wrapper"), True))


class _Announcer(event.Listener):
    """Has a solve that waits for the compiler say so. Loading a cached kernel is no such event."""

    def on_start(self, event: event.Event) -> None:
        progress.compilations.append(event)

    def on_end(self, event: event.Event) -> None:
        progress.compilations.pop()


event.register("numba:compile", _Announcer())
