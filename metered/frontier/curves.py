"""Finds the best path of one level through time, exactly, by dynamic programming.

    maximise    sum over t of gain[t](level[t] - level[t + 1])
    subject to  0 <= level[t] <= 1, with the first and the last level given

Each gain is piecewise linear, and need not be concave. For storage it is not where a price is
negative, or where exports pay more than imports cost. A linear programme would then charge and
discharge at once, and a solver needs a binary variable for each step. Here the worth of a level,

    worth[t](level) = max over fall of gain[t](fall) + worth[t + 1](level - fall),

is piecewise linear too, and is carried back from the end as its corners (Bellman's recursion). For
two concave curves that maximum lays their segments end to end in order of slope. Other curves are
cut into concave pieces, and the result is the upper envelope over all pairs of pieces.

A *curve* is an array of corners x 2: positions in rising order, and the values there. Slopes must
be scaled to at most about 1.
"""

import numpy as np
from numba import njit

from metered.terms.arrays import Floats

# A corner this close to the line between its neighbours is rounding, and is dropped.
_FLAT = 1e-12
# Only one curve in so many is kept, and the rest are made again, so that memory stays small.
_BLOCK = 512

_kernel = njit(cache=True, nogil=True, error_model="numpy")
_helper = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, error_model="numpy")  # type: ignore[call-overload]


@_kernel
def best_path(gains: Floats, given: Floats, find_path: bool) -> tuple[Floats, Floats]:
    """The best levels between the two ends of `given`, and the worth of each given level.

    `gains` is steps x corners x 2: a curve for each step, over the fall of the level.
    `given` and both results have steps + 1 values. A level from which the last cannot be reached
    counts as the nearest from which it can. Without `find_path`, the levels are those given.
    """
    steps = len(gains)
    worth, path = np.zeros(steps + 1), given.copy()
    curve, taken_off = np.zeros((1, 2)), 0.0
    curve[0, 0] = given[steps]
    kept = [curve]
    for step in range(steps - 1, -1, -1):
        curve, top = _one_step_back(curve, gains[step])
        taken_off += top
        worth[step] = taken_off + _value(curve, given[step])
        if step % _BLOCK == 0 and step:
            kept.append(curve)
    for first in range(0, steps if find_path else 0, _BLOCK):
        end = min(first + _BLOCK, steps)
        ahead = [kept.pop()]
        for step in range(end - 1, first, -1):
            ahead.append(_one_step_back(ahead[-1], gains[step])[0])
        for step in range(first, end):
            path[step + 1] = path[step] - _best_fall(path[step], gains[step], ahead.pop())
    return path, worth


@_helper
def _one_step_back(later: Floats, gain: Floats) -> tuple[Floats, float]:
    """The worth of each level one step earlier, less its highest value; and that value."""
    gain = _tidied(gain, -1.0, 1.0)
    whole, first = gain, 0
    while True:
        last = _end_of_concave_piece(gain, first)
        part = _with_concave(later, gain[first : last + 1])
        whole = _upper_envelope(whole, part) if first else part
        if last == len(gain) - 1:
            break
        first = last
    curve, top = _tidied(whole, 0.0, 1.0), -np.inf
    for corner in range(len(curve)):
        top = max(top, curve[corner, 1])
    for corner in range(len(curve)):
        curve[corner, 1] -= top
    return curve, top


@_helper
def _with_concave(curve: Floats, concave: Floats) -> Floats:
    """The best sum of the two curves, for each sum of their positions."""
    last = _end_of_concave_piece(curve, 0)
    whole = _merged_by_slope(curve[: last + 1], concave)
    count = len(whole)
    while last < len(curve) - 1:
        first, last = last, _end_of_concave_piece(curve, last)
        part = _merged_by_slope(curve[first : last + 1], concave)
        # Only what lies under the new part can change.
        kept = max(_first_corner_from(whole[:count], part[0, 0]) - 1, 0)
        tail = _tidied(_upper_envelope(whole[kept:count], part), -1.0, 2.0)
        count = kept + len(tail)
        if count > len(whole):
            whole = np.concatenate((whole, np.empty((count, 2))))
        for corner in range(len(tail)):
            whole[kept + corner, 0], whole[kept + corner, 1] = tail[corner, 0], tail[corner, 1]
    return whole[:count]


@_helper
def _end_of_concave_piece(curve: Floats, first: int) -> int:
    for corner in range(first + 1, len(curve) - 1):
        if not _is_steeper(curve, corner - 1, curve, corner):
            return corner
    return len(curve) - 1


@_helper
def _is_steeper(a: Floats, i: int, b: Floats, j: int) -> bool:
    """Whether a rises after its corner i at least as fast as b does after j."""
    rise_a, rise_b = a[i + 1, 1] - a[i, 1], b[j + 1, 1] - b[j, 1]
    return bool(rise_a * (b[j + 1, 0] - b[j, 0]) >= rise_b * (a[i + 1, 0] - a[i, 0]))


@_helper
def _merged_by_slope(a: Floats, b: Floats) -> Floats:
    merged = np.empty((len(a) + len(b) - 1, 2))
    i = j = 0
    for corner in range(len(merged)):
        merged[corner, 0], merged[corner, 1] = a[i, 0] + b[j, 0], a[i, 1] + b[j, 1]
        if j == len(b) - 1 or (i < len(a) - 1 and _is_steeper(a, i, b, j)):
            i += 1
        else:
            j += 1
    return merged


@_helper
def _upper_envelope(a: Floats, b: Floats) -> Floats:
    """The higher of two curves whose ranges overlap. It has a corner wherever they cross."""
    upper = np.empty((2 * (len(a) + len(b)), 2))
    i = j = count = 0
    last_x = last_a = last_lead = 0.0
    while i < len(a) or j < len(b):
        x = min(a[i, 0] if i < len(a) else np.inf, b[j, 0] if j < len(b) else np.inf)
        on_a, on_b = _before_corner(a, i, x), _before_corner(b, j, x)
        lead = on_a - on_b if min(on_a, on_b) > -np.inf else 0.0
        if lead * last_lead < 0:
            share = last_lead / (last_lead - lead)
            upper[count, 0] = last_x + share * (x - last_x)
            upper[count, 1] = last_a + share * (on_a - last_a)
            count += 1
        upper[count, 0], upper[count, 1] = x, max(on_a, on_b)
        count += 1
        last_x, last_a, last_lead = x, on_a, lead
        i += i < len(a) and a[i, 0] == x
        j += j < len(b) and b[j, 0] == x
    return upper[:count]


@_helper
def _before_corner(curve: Floats, corner: int, x: float) -> float:
    """The value at x, which lies at this corner or on the way to it. Off the curve it is -inf."""
    if corner < len(curve) and curve[corner, 0] == x:
        return float(curve[corner, 1])
    if corner == 0 or corner == len(curve):
        return -np.inf
    share = (x - curve[corner - 1, 0]) / (curve[corner, 0] - curve[corner - 1, 0])
    return float(curve[corner - 1, 1] + share * (curve[corner, 1] - curve[corner - 1, 1]))


@_helper
def _first_corner_from(curve: Floats, x: float) -> int:
    low, high = 0, len(curve) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if curve[middle, 0] < x else (low, middle)
    return low


@_helper
def _value(curve: Floats, x: float) -> float:
    x = min(max(x, curve[0, 0]), curve[-1, 0])
    return float(_before_corner(curve, _first_corner_from(curve, x), x))


@_helper
def _tidied(curve: Floats, low: float, high: float) -> Floats:
    """The part between two positions, without the corners at which it does not bend."""
    tidy, count = np.empty((len(curve), 2)), 0
    for corner in range(len(curve)):
        x, y = curve[corner, 0], curve[corner, 1]
        if not low <= x <= high:
            x = min(max(x, low), high)
            y = _value(curve, x)
        if count and x - tidy[count - 1, 0] <= _FLAT:
            continue
        while count > 1:
            run, rise = x - tidy[count - 2, 0], y - tidy[count - 2, 1]
            along, up = (
                tidy[count - 1, 0] - tidy[count - 2, 0],
                tidy[count - 1, 1] - tidy[count - 2, 1],
            )
            if abs(up * run - rise * along) > _FLAT * run:
                break
            count -= 1
        tidy[count, 0], tidy[count, 1] = x, y
        count += 1
    return tidy[:count]


@_helper
def _best_fall(level: float, gain: Floats, later: Floats) -> float:
    """The best lies at a corner of one of the curves. Standing still wins a tie."""
    least = min(max(level - later[-1, 0], gain[0, 0]), gain[-1, 0])
    most = min(max(level - later[0, 0], gain[0, 0]), gain[-1, 0])
    first, last = _first_corner_from(later, level - most), _first_corner_from(later, level - least)
    best, best_worth = 0.0, -np.inf
    for choice in range(-1, len(gain) + last - first + 1):
        fall = 0.0
        if choice >= len(gain):
            fall = level - later[first + choice - len(gain), 0]
        elif choice >= 0:
            fall = gain[choice, 0]
        fall = min(max(fall, least), most)
        worth = _value(gain, fall) + _value(later, level - fall)
        if worth > best_worth + _FLAT:
            best, best_worth = fall, worth
    return best
