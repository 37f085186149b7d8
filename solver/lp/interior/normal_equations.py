"""The linear algebra of the interior point method, which the order of the steps makes banded."""

import numpy as np
from scipy import linalg

from solver.lp.arrays import Floats, Ints
from solver.lp.compiling import bare_kernel, inlined, kernel
from solver.lp.interior.elimination import Elimination, plan
from solver.lp.interior.newton import Point
from solver.lp.programme import Programme

# Added to the diagonal, relative to it, and raised until the factorisation succeeds.
_REGULARISATIONS = (1e-15, 1e-13, 1e-11, 1e-9, 1e-7)
# LAPACK works on a band of up to this width one column at a time, and is slow at it.
_NARROW = 60
# Influence decays along the steps, and numbers near underflow are slow to work with.
_NEGLIGIBLE = 1e-30


class NormalEquations:
    """Solves  M dy + B dz = of_rows,  B' dy - D dz = of_sizes,  with M = A diag(theta) A'.

    A is the matrix of a staircase. Rows that meet only their own step are eliminated step by step,
    where that pays. This leaves a band about as wide as a step has rows left, whose Cholesky factor
    completes M = L L'. The dense columns B, the *border*, stay out of M. They are the sizes, and
    the few columns that close a ring of steps. With W = inverse(L) B,

        (D + W' W) dz = W' inverse(L) of_rows - of_sizes.
    """

    def __init__(self, programme: Programme) -> None:
        terms, carry, self._sizes = programme.terms, programme.carried.value, len(programme.sizes)
        self._steps, rows, linking = programme.steps, len(programme.rhs), len(programme.state)
        row = np.r_[terms.row, rows + np.arange(linking)]
        column = np.r_[terms.column, programme.state]
        onward = np.pad(carry[:, 1:], ((0, 0), (0, 1)))
        self._value = np.ascontiguousarray(np.vstack([terms.value, onward]).T)
        one, other = np.nonzero((column[:, None] == column) & (row[:, None] >= row))
        pattern = np.zeros((rows + linking, rows + linking), bool)
        pattern[row[one], row[other]] = pattern[row[other], row[one]] = True
        self._plan, slot, width = plan(pattern, linking)
        self._terms = np.c_[slot[row[one], row[other]], column[one], one, other]
        self._diagonal = np.diag(slot).copy()
        self._pivots = np.empty((self._steps, len(self._plan.pivot)))
        self._entries = np.empty((self._steps, len(self._plan.entry_row)))
        self._kept = kept = rows - len(self._plan.pivot)
        # LAPACK's lower band storage, transposed, with a spare step for the last to carry into.
        self._padded_band = np.empty(((self._steps + 1) * kept, width + 1))
        self._band = self._padded_band[: self._steps * kept]

        self._closing = np.unique(programme.state[carry[:, 0] != 0])
        # The closing columns' terms in the band's first and last step.
        self._ring = np.zeros((2, rows, len(self._closing)))
        for end, entries in ((0, programme.carried), (-1, terms)):
            entry, closing = np.nonzero(entries.column[:, None] == self._closing)
            np.add.at(self._ring[end], (entries.row[entry], closing), entries.value[entry, end])
        # W, in the rows of the band and in the others.
        self._of_band = np.empty((self._steps + 1, kept, self._sizes + len(self._closing)))
        self._of_others = np.empty((self._steps, rows - kept, self._sizes))

    def factorise(self, theta: Floats, point: Point, stiffness: Floats) -> None:
        """`theta` is steps by columns, and zero for fixed columns. It is overwritten.

        `stiffness` is D, by size. The point gives B. Raises LinAlgError if M is singular.
        """
        closing = np.sqrt(theta[-1, self._closing])
        theta[-1, self._closing] = 0.0
        fronts = self._plan, self._terms, self._value, theta, self._diagonal
        for regularisation in _REGULARISATIONS:
            _eliminate_within_steps(
                *fronts, 1 + regularisation, self._pivots, self._entries, self._padded_band
            )
            diagonal = self._band[:, 0]
            # A row of fixed columns alone has no say.
            diagonal[diagonal == 0] = 1.0
            if _cholesky(self._band):
                break
        else:
            raise linalg.LinAlgError("the normal equations are singular")
        self._factorise_border(closing, point, stiffness)

    def _factorise_border(self, closing: Floats, point: Point, stiffness: Floats) -> None:
        of_band, of_others, sizes = self._of_band, self._of_others, self._sizes
        of_band[:] = of_others[:] = 0.0
        for end, step in ((0, 0), (-1, self._steps - 1)):
            of_band[step, :, sizes:] += self._ring[end, : self._kept] * closing
        if sizes:
            _gather_border(point, of_band, of_others)
            _forward_border(self._plan, self._pivots, self._entries, of_band, of_others)
        self._w_band = of_band[:-1].reshape(len(self._band), of_band.shape[2])
        self._w_others = of_others.reshape(self._steps * of_others.shape[1], sizes)
        _substitute_forward(self._band, self._w_band)
        schur = np.diag(np.r_[stiffness, np.ones(len(closing))]) + self._w_band.T @ self._w_band
        schur[:sizes, :sizes] += self._w_others.T @ self._w_others
        self._schur = linalg.lu_factor(schur, check_finite=False)

    def solve(self, of_rows: Floats, of_sizes: Floats) -> tuple[Floats, Floats]:
        """dy and dz. `of_rows` and dy are numbered step after step, and the others are by size."""
        factor, sizes = self._band.T, self._sizes
        y = np.concatenate([of_rows, np.zeros(len(of_rows) // self._steps)])
        _forward(self._plan, self._pivots, self._entries, y)
        in_band, others = np.split(y[: len(of_rows)].reshape(self._steps, -1), [self._kept], axis=1)
        half = in_band.ravel()
        if half.size:
            half = linalg.blas.dtbsv(len(factor) - 1, factor, half, lower=1)
        dz = half @ self._w_band
        if dz.size:
            dz[:sizes] += others.ravel() @ self._w_others - of_sizes
            dz = linalg.lu_solve(self._schur, dz, check_finite=False)
            half = half - self._w_band @ dz
            others -= (self._w_others @ dz[:sizes]).reshape(others.shape)
        if half.size:
            half = linalg.blas.dtbsv(len(factor) - 1, factor, half, lower=1, trans=1, overwrite_x=1)
            in_band[:] = half.reshape(in_band.shape)
        _backward(self._plan, self._pivots, self._entries, y)
        return y[: len(of_rows)], dz[:sizes]


def _cholesky(band: Floats) -> bool:
    """Overwrites the band with its factor. False if it is not positive definite."""
    if band.shape[1] <= _NARROW:
        return bool(_cholesky_narrow(band))
    return bool(linalg.lapack.dpbtrf(band.T, lower=1, overwrite_ab=1)[1] == 0)


@kernel
def _cholesky_narrow(band: Floats) -> bool:
    """Takes four earlier columns at a time from each column. `recent` holds the last 64, padded
    with zeros so that all four can be read to the same length."""
    size, width = band.shape
    recent, column = np.zeros((64, width + 4)), np.empty(width)
    for j in range(size):
        for i in range(width):
            column[i] = band[j, i]
        for k in range(1, width, 4):
            a, b = recent[(j - k) & 63, k:], recent[(j - k - 1) & 63, k + 1 :]
            c, d = recent[(j - k - 2) & 63, k + 2 :], recent[(j - k - 3) & 63, k + 3 :]
            of_a, of_b, of_c, of_d = a[0], b[0], c[0], d[0]
            for i in range(np.uint64(width - k)):
                column[i] -= of_a * a[i] + of_b * b[i] + of_c * c[i] + of_d * d[i]
        if not column[0] > 0:
            return False
        inverse = 1 / np.sqrt(column[0])
        for i in range(width):
            recent[j & 63, i] = band[j, i] = column[i] * inverse
    return True


@kernel
def _eliminate_within_steps(
    plan: Elimination,
    terms: Ints,
    value: Floats,
    theta: Floats,
    diagonal: Ints,
    stiffening: float,
    pivots: Floats,
    entries: Floats,
    band: Floats,
) -> None:
    """Sums each step's front, factorises its inner rows, and adds what is left to the band."""
    front, flat = np.empty(diagonal[-1] + 1), band.reshape(-1)
    stride = len(flat) // (len(theta) + 1)
    flat[:stride] = 0.0
    for step in range(len(theta)):
        front[:] = 0.0
        for term in range(len(terms)):
            product = value[step, terms[term, 2]] * value[step, terms[term, 3]]
            front[terms[term, 0]] += theta[step, terms[term, 1]] * product
        for slot in diagonal:
            front[slot] *= stiffening
        own, update = entries[step], 0
        for k in range(len(plan.pivot)):
            square = front[plan.pivot_slot[k]]
            pivots[step, k] = inverse = 1 / np.sqrt(square) if square > 0 else 0.0
            first = plan.first_entry[k]
            for a in range(first, plan.first_entry[k + 1]):
                own[a] = entry = front[plan.entry_slot[a]] * inverse
                for b in range(first, a + 1):
                    slot = np.uint64(plan.update_slot[np.uint64(update)])
                    front[slot] -= entry * own[np.uint64(b)]
                    update += 1
        part = flat[step * stride : (step + 2) * stride]
        part[stride:] = 0.0
        for i in range(len(plan.left_slot)):
            part[np.uint64(plan.left_place[i])] += front[np.uint64(plan.left_slot[i])]


@bare_kernel
def _forward(plan: Elimination, pivots: Floats, entries: Floats, y: Floats) -> None:
    """Overwrites y with inverse(L) y, as far as the rows outside the band take it."""
    rows = len(y) // (len(pivots) + 1)
    for step in range(len(pivots)):
        own = y[step * rows :]
        for k, row in enumerate(plan.pivot):
            own[row] = solved = own[row] * pivots[step, k]
            for a in range(plan.first_entry[k], plan.first_entry[k + 1]):
                own[plan.entry_row[a]] -= entries[step, a] * solved


@bare_kernel
def _backward(plan: Elimination, pivots: Floats, entries: Floats, y: Floats) -> None:
    """Completes inverse(L') y, which the band's rows already hold."""
    rows = len(y) // (len(pivots) + 1)
    for step in range(len(pivots)):
        own = y[step * rows :]
        for k in range(len(plan.pivot) - 1, -1, -1):
            rest = own[plan.pivot[k]]
            for a in range(plan.first_entry[k], plan.first_entry[k + 1]):
                rest -= entries[step, a] * own[plan.entry_row[a]]
            own[plan.pivot[k]] = rest * pivots[step, k]


@inlined
def _border_row(of_band: Floats, of_others: Floats, step: int, row: int) -> Floats:
    """A row beyond a step's last is one of the next step's."""
    kept, rows = of_band.shape[1], of_band.shape[1] + of_others.shape[1]
    if kept <= row < rows:
        return of_others[step, row - kept]
    return of_band[step, row] if row < kept else of_band[step + 1, row - rows]


@bare_kernel
def _gather_border(point: Point, of_band: Floats, of_others: Floats) -> None:
    """A size's column of B is the sum of follow * A[:, j] over itself and the columns it limits."""
    kept, rows = of_band.shape[1], of_band.shape[1] + of_others.shape[1]
    for j in range(len(point.size)):
        if point.size[j] >= 0:
            for entry in range(point.start[j], point.start[j + 1]):
                step, row = divmod(np.int64(point.row[entry]), rows)
                added = point.value[entry] * point.follow[j]
                if row < kept:
                    of_band[step, row, point.size[j]] += added
                else:
                    of_others[step, row - kept, point.size[j]] += added


@bare_kernel
def _forward_border(
    plan: Elimination, pivots: Floats, entries: Floats, of_band: Floats, of_others: Floats
) -> None:
    """As `_forward`, for the columns of all sizes at once."""
    for step in range(len(pivots)):
        for k, row in enumerate(plan.pivot):
            solved = _border_row(of_band, of_others, step, row)
            for side in range(len(solved)):
                solved[side] *= pivots[step, k]
            for a in range(plan.first_entry[k], plan.first_entry[k + 1]):
                later = _border_row(of_band, of_others, step, plan.entry_row[a])
                entry = entries[step, a]
                for side in range(len(solved)):
                    later[side] -= entry * solved[side]


@bare_kernel
def _substitute_forward(factor: Floats, sides: Floats) -> None:
    """Overwrites `sides`, which is the band's rows by any number, with inverse(L) sides.

    LAPACK would read all of L again for each side. This takes four earlier rows at a time.
    """
    width, count = factor.shape[1] - 1, sides.shape[1]
    for i in range(len(factor) if count else 0):
        own, reach = sides[i], min(width, i)
        for k in range(1, reach - 2, 4):
            a, b = factor[i - k, k], factor[i - k - 1, k + 1]
            c, d = factor[i - k - 2, k + 2], factor[i - k - 3, k + 3]
            if a != 0 or b != 0 or c != 0 or d != 0:
                of_a, of_b = sides[i - k], sides[i - k - 1]
                of_c, of_d = sides[i - k - 2], sides[i - k - 3]
                for side in range(count):
                    own[side] -= a * of_a[side] + b * of_b[side] + c * of_c[side] + d * of_d[side]
        for k in range(reach - reach % 4 + 1, reach + 1):
            a, of_a = factor[i - k, k], sides[i - k]
            for side in range(count):
                own[side] -= a * of_a[side]
        inverse = 1 / factor[i, 0]
        for side in range(count):
            own[side] = own[side] * inverse if abs(own[side]) > _NEGLIGIBLE else 0.0
