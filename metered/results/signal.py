"""A published CO2 intensity, beside a fuel mix or in its place."""

import numpy as np
import polars as pl

from metered.errors import MeterError
from metered.mapping import Signal
from metered.reading.quantities import Use
from metered.reading.steps import Steps
from metered.results.resources import HIGHEST_FACTOR, Supply
from metered.terms.arrays import Floats
from metered.terms.notes import Notes
from metered.terms.units import t_per_mwh


def uses_of_signal(signal: Signal | None) -> list[Use]:
    return [Use(signal.column, "signal", signal.unit)] if signal and signal.column else []


def intensity(signal: Signal, steps: Steps) -> Floats:
    """t per MWh in each step."""
    if uses := uses_of_signal(signal):
        series = steps.values[uses[0]]
    else:
        series = np.full(len(steps.starts), (signal.value or 0) * t_per_mwh(signal.unit or ""))
    # A marginal rate behind a congested line can pass any plant's for a while.
    if (usual := float(np.quantile(np.abs(series), 0.9))) > HIGHEST_FACTOR:
        raise MeterError(
            f"The signal comes to {usual:,.4g} t/MWh, which no grid reaches. Check its `unit`."
        )
    return series


def signal_table(
    signal: Signal | None, series: Floats, is_alone: bool, has_price: bool
) -> pl.DataFrame:
    return pl.select(
        kind=pl.lit(signal and signal.kind, pl.String),
        is_alone=is_alone,
        has_costs=has_price or not is_alone,
        intensity_t_per_mwh=pl.Series(series).implode(),
    )


def stand_in(
    signal: Signal | None, series: Floats, price: Floats | None, peak_mw: float, notes: Notes
) -> Supply:
    """One resource with the signal's CO2 and the price, with room for all that storage does."""
    name = f"grid ({signal.kind} signal)" if signal else "grid"
    if signal:
        meaning = {
            "marginal": "what one more MWh is said to cause",
            "average": "the grid's mean intensity, which is not what one more MWh causes",
        }
        notes.warn(
            f"There is no fuel mix: CO2 comes from the {signal.kind} signal alone, that is "
            f"{meaning[signal.kind]}."
        )
    else:
        notes.warn(
            "There is no CO2 figure, as nothing tells the grid's. Add a file of its intensity as "
            "a `signal`, or of its fuel mix as `resources`."
        )
    return Supply(
        name=name,
        carrier=name,
        net_mw=np.full(len(series), peak_mw),
        emissions_t_per_mwh=series,
        cost_per_mwh=np.zeros(1) if price is None else price,
        capacity_mw=np.array([2 * peak_mw]),
    )
