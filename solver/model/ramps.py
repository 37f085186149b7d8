"""Ramp limits, PyPSA's "p-ramp_limit_up" and "p-ramp_limit_down", in MW per step:

    -ramp_limit_down * p_nom <= p[t] - p[t-1] <= ramp_limit_up * p_nom.

p_init precedes the first step. Where that is blank, the first step is free.
"""

import numpy as np

from solver.lp.programme import NONE
from solver.model.assets import Assets, Draft, NotCoveredError
from solver.model.variables import in_units

READS = dict.fromkeys(
    ("Generator", "Link"),
    "ramp_limit_up ramp_limit_down ramp_limit_start_up ramp_limit_shut_down p_init",
)


def add(draft: Draft) -> None:
    """One row for each asset that cannot cross its whole range in one step."""
    for assets in map(draft.assets, READS):
        limits = []
        for name, at_switch in (("down", "shut_down"), ("up", "start_up")):
            # PyPSA reads a blank as 1 if the matching limit for committable assets is given.
            blank = np.where(np.isnan(assets[f"ramp_limit_{at_switch}"]), np.inf, 1.0)
            share = assets[f"ramp_limit_{name}"]
            limits.append(np.where(np.isnan(share), blank, share))
        if np.isfinite(np.minimum(*limits)).any():
            _add(draft, assets, *limits)


def _add(draft: Draft, assets: Assets, down: np.ndarray, up: np.ndarray) -> None:
    size, p_init = draft.position[assets.component, "p_nom"], assets["p_init"][:, 0]
    if (~np.isnan(p_init) & (size != NONE)).any():
        raise NotCoveredError(f"an extendable {assets.component} has a p_init")
    shape = (len(assets), draft.steps)
    lo, hi, lowest, highest = (
        np.full(shape, in_units(draft, assets, share))
        for share in (-down, up, assets["p_min_pu"], assets["p_max_pu"])
    )
    lo[:, 0] = np.where(np.isnan(p_init), -np.inf, p_init + lo[:, 0])
    hi[:, 0] = np.where(np.isnan(p_init), np.inf, p_init + hi[:, 0])
    fall = lowest - np.pad(highest[:, :-1], ((0, 0), (1, 0)))
    rise = highest - np.pad(lowest[:, :-1], ((0, 0), (1, 0)))
    binds = ((fall < lo) | (rise > hi)).any(axis=1)
    # A limit in multiples of a size must be finite, so one that cannot be reached stands in.
    room = np.where(size == NONE, np.inf, 1.0)[:, None]
    lo, hi = np.fmax(lo, np.fmin(fall, hi) - room), np.fmin(hi, np.fmax(rise, lo) + room)
    label = assets.labels("ramp_limit")[binds]
    rows = draft.add_inequalities(label, lo[binds], hi[binds], size[binds])
    p = draft.position[assets.component, "p"][binds]
    draft.add_terms(rows, p, 1.0)
    draft.add_terms(rows, p, np.r_[0.0, -np.ones(draft.steps - 1)], lag=1)
