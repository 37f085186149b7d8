"""How the kernels are compiled."""

from numba import njit

# Called from Python. The machine code is kept between runs.
kernel = njit(cache=True, nogil=True, error_model="numpy")

# One that makes no array need not count references, which would take most of its time.
bare_kernel = njit(  # type: ignore[call-overload]
    cache=True, nogil=True, error_model="numpy", _nrt=False
)

# Bare too, and called from kernels only. Without wrappers for Python it compiles in half the time.
helper = njit(  # type: ignore[call-overload]
    no_cpython_wrapper=True, no_cfunc_wrapper=True, error_model="numpy", _nrt=False
)
