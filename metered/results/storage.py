"""Turns a storage technology's meters into its flows, its level and its natural inflow."""

from dataclasses import dataclass

import numpy as np

from metered.errors import MeterError
from metered.mapping import MeteredStorage
from metered.reading.quantities import MeterSeries, Use
from metered.reading.steps import Steps
from metered.results import levels
from metered.terms.arrays import Floats
from metered.terms.notes import Notes, energy, length

# Meters may disagree by this much before more out than in needs explaining.
MOST_OUT_PER_IN = 1.02
# Inflow changes with the season, so its share is found for each stretch of about this length.
_STRETCH_HOURS = 30 * 24


@dataclass(frozen=True)
class MeteredFleet:
    technology: str
    power_mw: float
    capacity_mwh: float
    efficiency: float
    charged_mwh: Floats
    discharged_mwh: Floats
    level_mwh: Floats
    # Output that charging does not explain. It is no part of discharged_mwh.
    inflow_mwh: Floats


def uses_of_storage(storage: MeteredStorage) -> list[Use]:
    flows = [_flow(name, storage) for name in storage.power + storage.charge + storage.discharge]
    return [*flows, Use(storage.level, "level", storage.level_unit)] if storage.level else flows


def fleet_of(
    name: str, storage: MeteredStorage, steps: Steps, columns: dict[Use, MeterSeries], notes: Notes
) -> MeteredFleet:
    charged, output = _flows(name, storage, steps, notes)
    if storage.level:
        column = columns[uses_of_storage(storage)[-1]]
        level, efficiency = _metered_level(name, storage, column, steps, charged, output, notes)
        drawn_down = max(level[0] - level[-1], 0)
    else:
        # With a stated efficiency and size, the store may have started full.
        may_start_full = storage.efficiency and not storage.inflow
        drawn_down = (storage.capacity_mwh or 0) if may_start_full else 0
    inflow = _unexplained_output(name, storage, charged, output, steps.hours, drawn_down, notes)
    discharged = output - inflow
    if not storage.level:
        level, efficiency = _integrated_level(name, storage, steps, charged, discharged, notes)
    return MeteredFleet(
        technology=name,
        power_mw=storage.power_mw or float((output / steps.hours).max()),
        capacity_mwh=storage.capacity_mwh or float(level.max()),
        efficiency=efficiency,
        charged_mwh=charged,
        discharged_mwh=discharged,
        level_mwh=level,
        inflow_mwh=inflow,
    )


def _flow(name: str, storage: MeteredStorage) -> Use:
    return Use(
        name, "register" if storage.cumulative else "storage", storage.unit, storage.blank_is_zero
    )


def _flows(name: str, storage: MeteredStorage, steps: Steps, notes: Notes) -> tuple[Floats, Floats]:
    """Energy in and out. Each column is split by its sign before columns are added."""
    charged, discharged = np.zeros(len(steps.starts)), np.zeros(len(steps.starts))
    for column in storage.power + storage.charge + storage.discharge:
        use = _flow(column, storage)
        positive = steps.positive_part(use)
        negative = positive - steps.values[use]
        if column in storage.power:
            positive_is_out = storage.positive == "discharge"
        else:
            # Some files write charging as a negative number, and some as a positive one.
            positive_is_out = (positive.sum() >= negative.sum()) == (column in storage.discharge)
            if positive.any() and negative.any():
                notes.warn(f"Column {column!r} has both signs. The rarer counts as reverse flow.")
        discharged += (positive if positive_is_out else negative) * steps.hours
        charged += (negative if positive_is_out else positive) * steps.hours
    if not (charged.any() and discharged.any()):
        raise MeterError(
            f"storage.{name} never {'discharges' if charged.any() else 'charges'}, so it has no "
            "cycles. Map a signed column as `power`, or two columns as `charge` and `discharge`."
        )
    return charged, discharged


def _metered_level(
    name: str,
    storage: MeteredStorage,
    column: MeterSeries,
    steps: Steps,
    charged: Floats,
    discharged: Floats,
    notes: Notes,
) -> tuple[Floats, float]:
    fit = levels.from_meter(column, steps, charged, discharged)
    gain, loss = fit.gain_per_mwh_charged, fit.loss_per_mwh_discharged
    if gain <= 0 or loss <= 0:
        raise MeterError(
            f"storage.{name}: the level {storage.level!r} does not rise with charging and fall "
            "with discharging. Check the columns, and `positive`, which says what a positive "
            "power means."
        )
    notes.info(
        f"{name}: the level is metered, and fits the flows best as read at the {fit.read_at} of "
        f"each step. It shows a round-trip efficiency of {gain / loss:.1%}."
    )
    scale = (storage.capacity_mwh or 0) / 100 if storage.level_unit == "%" else 1
    if fit.unexplained > 0.5 or not 0.2 < gain * scale < 2:
        notes.warn(
            f"{name}: the level fits the flows badly. It rises {gain * scale:.3g} MWh per MWh "
            f"charged, and {fit.unexplained:.0%} of its movement is unexplained. "
            "Check `level_unit` and the times."
        )
    return fit.level_mwh * scale, storage.efficiency or gain / loss


def _integrated_level(
    name: str,
    storage: MeteredStorage,
    steps: Steps,
    charged: Floats,
    discharged: Floats,
    notes: Notes,
) -> tuple[Floats, float]:
    closing = float(discharged.sum() / charged.sum())
    efficiency = storage.efficiency or closing
    basis = (
        f"as given (the flows show {closing:.1%})"
        if storage.efficiency
        else "which closes the balance"
    )
    (notes.warn if closing > MOST_OUT_PER_IN or closing < 0.3 else notes.info)(
        f"{name}: no level is metered, so it was summed from the flows at a round-trip "
        f"efficiency of {efficiency:.1%}, {basis}."
    )
    level = levels.integrate(charged, discharged, efficiency)
    window_s = storage.drift_window.total_seconds()
    if steps.hours.sum() < 2 * window_s / 3600 or levels.is_free_of_drift(
        level, storage.capacity_mwh
    ):
        return level, efficiency
    corrected, drifting = levels.without_drift(
        charged, discharged, window_s / 3600, steps.hours.mean()
    )
    low, high = np.quantile(drifting, [0.05, 0.95], weights=charged, method="inverted_cdf")
    notes.info(
        f"{name}: at one efficiency the level would range over {energy(level.max())}. This was "
        f"taken for drift: the store is assumed to run down to the same floor at least about every "
        f"{length(window_s)} (`drift_window`), which leaves a range of {energy(corrected.max())}. "
        f"Nine tenths of the energy then has an efficiency of {low:.0%} to {high:.0%}. "
        "Flows are unchanged."
    )
    if high > MOST_OUT_PER_IN:
        notes.warn(
            f"{name}: at times the meters show more energy out than in. Some charging may be "
            "unmetered, or the store holds energy for longer than `drift_window`."
        )
    return corrected, efficiency


def _unexplained_output(
    name: str,
    storage: MeteredStorage,
    charged: Floats,
    discharged: Floats,
    hours: Floats,
    drawn_down_mwh: float,
    notes: Notes,
) -> Floats:
    """In each step, the output beyond efficiency times charging and the fall of the level."""
    taken, given = charged.sum(), discharged.sum()
    if not storage.inflow and given - drawn_down_mwh <= MOST_OUT_PER_IN * taken:
        return np.zeros(len(hours))
    balance = f"gives out {energy(given)} and takes in only {energy(taken)}"
    if storage.efficiency is None:
        raise MeterError(
            f"storage.{name} {balance}. If a positive power means the opposite, change `positive`. "
            "If it starts full, give its `level`. If a river feeds it, set `inflow: true` and its "
            "`efficiency`."
        )
    stretches = max(round(hours.sum() / _STRETCH_HOURS), 1)
    stretch = ((np.cumsum(hours) - hours) * stretches // hours.sum()).astype(int)
    out = np.bincount(stretch, discharged)
    excess = (out - storage.efficiency * np.bincount(stretch, charged)).clip(0)
    total = max(given - drawn_down_mwh - storage.efficiency * taken, 0)
    if total <= 1e-9 * given:
        return np.zeros(len(hours))
    share = np.divide(excess * min(total / excess.sum(), 1), out, np.zeros(len(out)), where=out > 0)
    inflow: Floats = discharged * share[stretch]
    notes.warn(
        f"{name} {balance}. At an efficiency of {storage.efficiency:.0%}, {energy(inflow.sum())} "
        f"of that is natural inflow or a meter's error. It counts as the resource '{name} inflow', "
        "and not as discharge."
    )
    return inflow
