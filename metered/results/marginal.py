"""Estimates the marginal emission factor from how output changes between one hour and the next.

Let g[i] be the output of each resource that the weather does not drive, G their sum, and f[i]
their emission factors. The hours are sorted into bands by G less what must run. Within each band,
least squares through the origin gives

    share[i] = sum(dg[i] * dG) / sum(dG^2)
    mef = sum(dE * dG) / sum(dG^2),  with dE = sum over i of f[i] * dg[i]

This is the regression on differences of Hawkes (2010) and Siler-Evans et al. (2012). It needs no
costs. Changes in wind and sun are left out of G, as they are not a response to load.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from cyclewise_text.wording import listed
from metered.reading.steps import Steps
from metered.results.resources import Supply
from metered.terms.arrays import Floats, Ints
from metered.terms.notes import Notes

FEWEST_DAYS = 14
_MOST_BANDS = 20
_CHANGES_PER_BAND = 100
# Below this share of its peak, flexible output is nil. Wind or sun is then curtailed, and marginal.
_NIL = 1e-3


def estimate(supplies: Sequence[Supply], steps: Steps, notes: Notes) -> dict[str, pl.DataFrame]:
    """The tables marginal_bands and marginal_shares, or none if the record cannot tell."""
    following = [s for s in supplies if not s.weather_driven]
    if all(s.must_run for s in following) or steps.hours.sum() < FEWEST_DAYS * 24:
        return {}
    # Changes within the hour are mostly regulation, and not dispatch.
    firsts = np.flatnonzero(np.diff(steps.starts // 3600, prepend=-1))
    hours = np.add.reduceat(steps.hours, firsts)

    def hourly(series: list[Floats]) -> Floats:
        return np.add.reduceat(np.array(series) * steps.hours, firsts, axis=1) / hours

    output = hourly([supply.net_mw for supply in following])
    factor = hourly([np.resize(s.emissions_t_per_mwh, len(steps.hours)) for s in following])
    flexible = output[[not supply.must_run for supply in following]]
    total = flexible.sum(axis=0)
    is_nil = np.abs(flexible).sum(axis=0) <= _NIL * total.max()
    starts, change = steps.starts[firsts], np.diff(output)
    usable = (starts[1:] == steps.ends[firsts[1:] - 1]) & (np.abs(change.sum(axis=0)) > 1e-9)
    if usable.sum() < _CHANGES_PER_BAND:
        return {}
    emitted = (change * (factor[:, 1:] + factor[:, :-1]) / 2).sum(axis=0)
    middle = (total[1:] + total[:-1]) / 2
    count = min(int(usable.sum()) // _CHANGES_PER_BAND, _MOST_BANDS)
    edges = np.unique(np.quantile(middle[usable], np.arange(1, count) / count, method="lower"))
    edges = edges[edges < middle[usable].max()]
    hour_of_step = np.searchsorted(firsts, np.arange(len(steps.starts)), side="right") - 1
    band_of_hour = np.where(is_nil, -1, np.searchsorted(edges, total))
    bands: list[dict[str, Any]] = []
    shares = []
    for band in np.unique(band_of_hour):
        if band < 0:
            mef, error, by_carrier = _curtailed(supplies, is_nil[hour_of_step])
        else:
            chosen = usable & (np.searchsorted(edges, middle) == band)
            moved = change[:, chosen].sum(axis=0)
            mef, error = _slope(moved, emitted[chosen], starts[1:][chosen] // 86400)
            slopes = change[:, chosen] @ moved / (moved @ moved)
            by_carrier = list(zip((s.carrier for s in following), slopes, strict=True))
        shares += [(len(bands) + 1, carrier, float(share)) for carrier, share in by_carrier]
        bands.append(
            {
                "band": len(bands) + 1,
                "lowest_mw": total[band_of_hour == band].min(),
                "highest_mw": total[band_of_hour == band].max(),
                "mef_t_per_mwh": mef,
                "standard_error_t_per_mwh": error,
                "steps": (np.flatnonzero(band_of_hour[hour_of_step] == band) + 1).tolist(),
            }
        )
    notes.info(
        "The convention estimated_marginal comes from the changes between hours of "
        f"{listed((supply.name for supply in following), 25)}, and needs no costs. "
        "`weather_driven: true` takes a resource out of it."
    )
    table = pl.DataFrame(shares, ["band", "carrier", "share"], orient="row")
    return {
        "marginal_bands": pl.DataFrame(bands),
        "marginal_shares": table.group_by("band", "carrier", maintain_order=True).sum(),
    }


def _slope(x: Floats, y: Floats, day: Ints) -> tuple[float, float]:
    """The slope and its standard error. The hours of a day are not independent, but days are."""
    slope = x @ y / (x @ x)
    scores = np.bincount(np.unique(day, return_inverse=True)[1], x * (y - slope * x))
    days = len(scores)
    return float(slope), float(np.sqrt(scores @ scores * days / max(days - 1, 1)) / (x @ x))


def _curtailed(
    supplies: Sequence[Supply], at: np.ndarray
) -> tuple[float, float, list[tuple[str, float]]]:
    """With nothing else running, what the weather drives gives way, each by its output."""
    givers = [s for s in supplies if s.weather_driven and s.output_mw[at].any()] or supplies
    weights = np.array([supply.output_mw[at].sum() for supply in givers]) + 1e-12
    weights /= weights.sum()
    mef = weights @ [supply.emissions_t_per_mwh.mean() for supply in givers]
    return float(mef), 0.0, list(zip((s.carrier for s in givers), weights, strict=True))
