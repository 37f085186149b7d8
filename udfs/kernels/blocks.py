"""Cut a block of steps out of a run's series."""

import numpy as np
from numpy.typing import NDArray

from udfs.kernels.arrays import Floats, Ints
from udfs.kernels.compiling import kernel

# Stands in for the headroom of a generator without a limit.
BOUNDLESS_MWH = 1e15


@kernel
def block_of(
    values: Floats, starts: Ints, varies: NDArray[np.bool_], first: int, steps: int
) -> Floats:
    """Steps x series. Series i begins at values[starts[i]], and has one value unless it varies."""
    block = np.empty((steps, len(starts)))
    for t in range(steps):
        for i in range(len(starts)):
            block[t, i] = values[starts[i] + (first + t) * varies[i]]
    return block


@kernel
def output_and_headroom(given: Floats, available: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """headroom = available - output. Either is zero where it is below its step's noise."""
    output, headroom = np.empty(given.shape), np.empty(given.shape)
    for t in range(given.shape[0]):
        for g in range(given.shape[1]):
            output[t, g] = 0.0 if given[t, g] < noise[t] else given[t, g]
            room = available[t, g] - output[t, g]
            headroom[t, g] = 0.0 if room < noise[t] else min(room, BOUNDLESS_MWH)
    return output, headroom
