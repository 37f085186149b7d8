"""Sets aside the columns whose energy other columns hold already."""

import re

import numpy as np
from scipy.optimize import nnls

from metered.drafting.roles import FLOWS
from metered.drafting.series import DraftedColumn
from metered.terms import units
from metered.terms.arrays import Floats

_FEWEST_ROWS = 24
_ROWS_SAMPLED = 3000
# The share of its mean by which a sum may miss its parts, for rounding.
_TOLERANCE = 0.002


def set_aside_repeats(columns: list[DraftedColumn]) -> None:
    """`columns` are those of one group of files."""
    for whole in columns:
        if whole.role == "fuel":
            _choose_whole_or_parts(whole, columns)
    for roles in (("fuel", None), FLOWS):
        kept = [column for column in columns if column.role in roles]
        if len(kept) < 2 or len(kept[0].values) < _FEWEST_ROWS:
            continue
        stride = 1 + len(kept[0].values) // _ROWS_SAMPLED
        mw = {column: column.mw[::stride] for column in kept}
        # The largest go first, and of two copies the later one.
        for column in sorted(kept, key=lambda c: round(float(np.abs(mw[c]).sum()), 6))[::-1]:
            others = [
                c
                for c in kept
                if c is not column and c.role != "aside" and (c.role or not column.role)
            ]
            if roles == FLOWS:
                others = [c for c in others if c.role == column.role]
            if parts := _parts(mw[column], [mw[other] for other in others]):
                names = " + ".join(others[part].name for part in parts)
                column.set_aside(f"{'a copy' if len(parts) == 1 else 'the sum'} of {names}")


def _choose_whole_or_parts(whole: DraftedColumn, columns: list[DraftedColumn]) -> None:
    """Of 'Hydro', 'Hydro - lakes' and 'Hydro - pumped', keep the parts only if one is storage."""
    stem = re.escape(re.sub(r"\s*[(\[].*", "", whole.written))
    named = [c for c in columns if c is not whole and re.match(rf"{stem}[ _]+[^ (\[]", c.written)]
    parts = [column for column in named if column.role in ("fuel", "discharge", "power")]
    if len(named) < 2 or not parts:
        return
    total = np.sum([part.mw for part in parts], axis=0)
    # Each part is rounded by itself.
    slack = 0.03 * np.abs(whole.mw).mean() + len(named) * units.scale(whole.unit)
    if not total.any() or (np.abs(total - whole.mw) <= slack)[total != 0].mean() < 0.9:
        return
    if any(part.role != "fuel" for part in parts):
        whole.set_aside("its parts are read, as one of them is storage")
    else:
        for part in parts:
            part.set_aside(f"part of {whole.name}")


def _parts(total: Floats, others: list[Floats]) -> list[int]:
    """Which of the others add up to it. Flat series add up by chance, so it must vary."""
    slack = _TOLERANCE * np.abs(total).mean()
    if not others or total.std() <= 5 * slack:
        return []
    matrix = np.column_stack(others)
    fitted = np.flatnonzero(nnls(matrix, total, maxiter=100 * len(others))[0].round() == 1).tolist()
    # Flat parts confuse the fit, so the largest that still fit are tried too.
    greedy: list[int] = []
    left = total
    for part in np.argsort(-matrix.mean(axis=0)):
        if (left - others[part]).min() >= -5 * slack:
            greedy, left = [*greedy, int(part)], left - others[part]
    for parts in (fitted, greedy):
        if parts and np.abs(total - matrix[:, parts].sum(axis=1)).mean() <= slack:
            return sorted(parts)
    return []
