"""Warns of readings that look like a meter's fault. Nothing is changed."""

import numpy as np

from cyclewise_text.wording import counted
from metered.files.zones import utc_to_local
from metered.reading.quantities import Use
from metered.reading.steps import Steps
from metered.terms.arrays import Floats, Ints
from metered.terms.notes import Notes, moment

# A spike is this many times what all but the very highest readings reach.
_SPIKE = 8
# The least change of scale to warn of. Plant is commissioned and mothballed, but a whole grid
# does not double overnight, as it seems to when MW become MWh per half hour.
_RESCALED = {"storage": 3.5, "output": 300, "signal": 100, "factor": 100, "price": 100}
_RESCALED_TOTAL = 1.9
_RESCALED_WEATHER = 30
_DAYS_COMPARED = 14


def warn_of_faults(steps: Steps, is_utc: bool, notes: Notes) -> None:
    for use, values in steps.values.items():
        if use.kind in _RESCALED:
            what = f"Column {use.name!r}"
            # Plant that is out of service still draws a trickle.
            size = values.clip(0) if use.kind == "output" else values
            rescaled = _warn_of_scale(what, size, steps, _RESCALED[use.kind], is_utc, notes)
            if not rescaled and use.kind != "price":
                _warn_of_spikes(what, values, steps, is_utc, notes)
    outputs = [values for use, values in steps.values.items() if use.kind == "output"]
    if len(outputs) > 2:
        total = np.sum(outputs, axis=0)
        if 0 < (dead := ~np.any(outputs, axis=0)).mean() < 0.05:
            notes.warn(
                f"Every resource reads zero in {counted(int(dead.sum()), 'step')}, first at "
                f"{moment(steps.starts[dead][0], is_utc)}. If the data is missing there, remove "
                "those rows to have them treated as gaps."
            )
        _warn_of_scale("The output of all resources", total, steps, _RESCALED_TOTAL, is_utc, notes)


def warn_of_odd_shape(use: Use, steps: Steps, is_utc: bool, notes: Notes) -> None:
    """For demand, which is as steady as a whole grid's output, or for availability."""
    what, values = f"Column {use.name!r}", steps.values[use]
    least = _RESCALED_TOTAL if use.kind == "demand" else _RESCALED_WEATHER
    if not _warn_of_scale(what, values, steps, least, is_utc, notes):
        _warn_of_spikes(what, values, steps, is_utc, notes)
    if use.kind == "demand" and 0 < (dead := values == 0).mean() < 0.05:
        notes.warn(
            f"{what} is zero in {counted(int(dead.sum()), 'step')}, first at "
            f"{moment(steps.starts[dead][0], is_utc)}. If the data is missing there, empty those "
            "cells to have them treated as gaps."
        )


def warn_of_sun_at_night(
    name: str, solar_mw: Floats, steps: Steps, zone: str | None, notes: Notes
) -> None:
    """On any local clock, the sun is highest between 10:30 and 15:30."""
    if zone == "UTC" or steps.hours.max() > 3 or steps.hours.sum() < 48 or solar_mw.max() <= 0:
        return
    clock = utc_to_local((steps.starts + steps.ends) // 2, zone)
    energy = solar_mw.clip(0) * steps.hours
    centre = energy @ np.exp(2j * np.pi * (clock % 86400) / 86400) / energy.sum()
    noon = np.angle(centre) % (2 * np.pi) * 12 / np.pi
    # Panels that all face east or west move it by another hour.
    if abs(centre) > 0.5 and not 9.5 <= noon <= 16.5:
        notes.warn(
            f"{name!r} is highest about {int(noon):02}:{int(noon % 1 * 60):02}, which is not "
            "midday. Its file's times may be in another zone: check `timezone`."
        )


def _day_firsts(steps: Steps) -> Ints:
    return np.flatnonzero(np.diff((steps.starts - steps.starts[0]) // 86400, prepend=-1))


def _warn_of_spikes(what: str, values: Floats, steps: Steps, is_utc: bool, notes: Notes) -> None:
    size = np.abs(values)
    active = np.sort(size[size > 0])
    if len(active) < 12:
        return
    usual = active[-2 - len(active) // 500 - (len(active) >= 24)]
    if len(spikes := np.flatnonzero(size > _SPIKE * usual)):
        worst = spikes[size[spikes].argmax()]
        notes.warn(
            f"{what} has a spike in {counted(len(spikes), 'step')}. At "
            f"{moment(steps.starts[worst], is_utc)} it reads {size[worst] / usual:,.0f} times its "
            "usual highest. If that is a fault, empty the cell to have it filled as a gap."
        )


def _warn_of_scale(
    what: str, values: Floats, steps: Steps, least: float, is_utc: bool, notes: Notes
) -> bool:
    """Whether the peaks of the days after some day all lie far from those of the days before."""
    firsts = _day_firsts(steps)
    peaks = np.maximum.reduceat(np.abs(values), firsts)
    firsts, peaks = firsts[peaks > 0], np.log(peaks[peaks > 0])
    jumps = np.abs(np.diff(peaks))
    for day in (np.flatnonzero(jumps > np.log(least) / 2) + 1).tolist():
        before, after = peaks[max(day - _DAYS_COMPARED, 0) : day], peaks[day : day + _DAYS_COMPARED]
        shift = np.median(after) - np.median(before)
        apart = max(after.min() - before.max(), before.min() - after.max())
        # One odd day is a change of scale only if it is by far more than weather could explain.
        enough = least if min(len(before), len(after)) >= 2 else max(least, 100)
        if (
            abs(shift) >= np.log(enough)
            and apart >= 0.7 * abs(shift)
            and not _is_spike(values, firsts, day, shift)
        ):
            times = f"{np.exp(abs(shift)):,.1f}".removesuffix(".0")
            notes.warn(
                f"{what} changes scale about {moment(steps.starts[firsts[day]], is_utc)}: it is "
                f"{times} times {'larger' if shift > 0 else 'smaller'} from then "
                "on. If the unit changed, put each part in a file with its own `unit`."
            )
            return True
    return False


def _is_spike(values: Floats, firsts: Ints, day: int, shift: float) -> bool:
    """Whether the larger side owes its peak to a reading or two."""
    larger = np.abs(values[firsts[day] :] if shift > 0 else values[: firsts[day]])
    return bool((larger > larger.max() / np.exp(abs(shift) / 2)).sum() <= 2)


def warn_of_flipped_sign(
    name: str, outward: Floats, steps: Steps, is_utc: bool, notes: Notes
) -> None:
    """A sign has flipped where the daily pattern turns over, and losses turn into gains."""
    day, hour = np.divmod((steps.starts - steps.starts[0]) // 3600, 24)
    if (days := day[-1] + 1) < 2:
        return
    energy = outward * steps.hours
    by_hour = np.bincount(day * 24 + hour, energy, days * 24).reshape(days, 24)
    moved = np.cumsum(np.bincount(day, np.abs(energy), days))
    before = by_hour.cumsum(axis=0)[:-1]
    after = by_hour.sum(axis=0) - before
    alike = (before * after).sum(axis=1)
    at = int(alike.argmin())
    if alike[at] >= -0.6 * np.linalg.norm(before[at]) * np.linalg.norm(after[at]):
        return
    gains = before[at].sum() / moved[at], after[at].sum() / (moved[-1] - moved[at])
    if min(gains) < -0.01 and max(gains) > 0.01:
        notes.warn(
            f"Column {name!r} seems to change its sign about "
            f"{moment(steps.starts[day > at][0], is_utc)}: its daily pattern turns over, and on "
            "one side it gives out more than it takes in. Correct the file, or keep one side with "
            "`first_day` or `last_day`."
        )
