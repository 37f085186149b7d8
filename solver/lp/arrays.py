"""Array types, and arithmetic on series.

A *series* is an array of items by steps. One that is the same in every step is a broadcast view of
a single column, which the functions here keep so, to save time and memory.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def compact(values: Floats) -> Floats:
    """Items by 1 for a constant series, and any other series as it is."""
    return values[:, :1] if values.strides[1] == 0 else values


def each_step(function: Callable[..., NDArray[Any]], *series: Floats) -> NDArray[Any]:
    """Applies a function that treats all steps alike, and only once if all series are constant."""
    result = function(*map(compact, series))
    steps = max(values.shape[1] for values in series)
    return result if result.shape[1] == steps else np.broadcast_to(result, (len(result), steps))


def take(values: Floats, items: Any) -> Floats:
    """The series of some items, chosen by any NumPy index."""
    return each_step(lambda part: part[items], values)


def at(values: Floats, steps: Ints | slice) -> Floats:
    """The series in some steps."""
    if isinstance(steps, slice) or values.strides[1]:
        return values[:, steps]
    return np.broadcast_to(values[:, :1], (len(values), len(steps)))


def stack(parts: Sequence[Floats]) -> Floats:
    """The items of several series, one part after another."""
    parts = [part for part in parts if len(part)] or parts[:1]
    if all(part.strides[1] == 0 for part in parts):
        return each_step(lambda *columns: np.vstack(columns), *parts)
    return parts[0] if len(parts) == 1 else np.vstack(parts)


def shifted(values: Floats, lag: Ints) -> Floats:
    """result[i, t] = values[i, t - lag[i]], where the last step precedes the first."""
    if not lag.any():
        return values
    if (lag == lag[0]).all():
        return np.roll(values, lag[0], axis=1)
    earlier = (np.arange(values.shape[1]) - lag[:, None]) % values.shape[1]
    return np.take_along_axis(values, earlier, 1)


def product(factor: Floats, limit: Floats) -> Floats:
    """factor * limit, where none of an infinite limit is zero."""
    with np.errstate(invalid="ignore"):
        result = factor * limit
    return np.where((factor == 0) | (limit == 0), 0.0, result) if np.isnan(result).any() else result


def replaced(values: Floats, where: Any, new: Floats | float) -> Floats:
    """The series with new values at `where`, which is any NumPy index into items by steps."""
    new = np.asarray(new)
    if (
        isinstance(where, tuple)
        or values.strides[1]
        or (new != new[..., :1] if new.ndim else new != new).any()
    ):
        if (values[where] == new).all():
            return values
        result = np.array(values)
        result[where] = new
        return result
    result = np.array(compact(values))
    result[where] = new[..., :1] if new.ndim else new
    return np.broadcast_to(result, values.shape)


def fingerprint(values: Floats) -> bytes:
    """Equal for equal values of one item by steps, and short for constant ones."""
    constant = values.strides[0] == 0 or (values == values[0]).all()
    return ((values[:1] if constant else values) + 0.0).tobytes()


def number(keys: Iterable[Hashable]) -> Ints:
    """One number for each key. Equal keys get equal numbers, in order of first appearance."""
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(key, len(seen)) for key in keys], np.int64)


def sum_by(group: Ints, values: Floats, groups: int) -> Floats:
    """Groups by steps: the sum of the items of `values` that have each number in `group`."""
    members = len(group)
    membership = (np.ones(members), group, np.arange(members + 1))
    return sparse.csc_array(membership, (groups, members)) @ values


def marked(positions: Ints, length: int) -> Bools:
    """True at these positions, and False at the others."""
    return np.bincount(positions, minlength=length) > 0


def renumbering(kept: Ints, length: int) -> Ints:
    """By old position: the position in `kept`, or -1. One more entry turns -1 into -1."""
    new = np.full(length + 1, -1)
    new[kept] = np.arange(len(kept))
    return new
