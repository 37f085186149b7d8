"""How numba compiles the kernels."""

from numba import njit

kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "arcp"})
inlined = njit(inline="always", error_model="numpy")

# For code that allocates nothing. Counting references to its arrays would take most of its time,
# and only the private switch `_nrt` turns that off. A test fails if the switch stops working.
_BARE = {"error_model": "numpy", "_nrt": False}
bare_kernel = njit(cache=True, nogil=True, **_BARE)  # type: ignore[call-overload]
bare_helper = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_BARE)  # type: ignore[call-overload]
