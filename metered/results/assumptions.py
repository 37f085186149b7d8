"""Says which of a study's figures are assumptions that could decide its result."""

from collections.abc import Mapping, Sequence

import numpy as np

from cyclewise_text.wording import listed
from metered.mapping import Metered
from metered.reading.steps import Steps
from metered.results.resources import Supply
from metered.terms.arrays import Floats, Ints
from metered.terms.fuels import Fuel, fuel_of
from metered.terms.notes import Notes, energy

# A resource is flat if its range within a day is at most this share of its mean. One of a kind
# that seldom follows load, such as biomass, may move more.
_FLAT, _FLAT_IF_STEADY = 0.1, 0.35
# Or it takes at most this share of the changes in the output of all.
_SMALL_SHARE = 0.03
_FEWEST_DAYS = 2


def note_assumptions(
    mapping: Metered, supplies: Sequence[Supply], steps: Steps, notes: Notes
) -> None:
    ranked = {name: r for name, r in mapping.resources.items() if not r.must_run}
    if rated := [name for name, resource in ranked.items() if resource.capacity is not None]:
        notes.info(
            f"Headroom is assumed, not metered: it is stated capacity less output for "
            f"{listed(rated, 25)}, and none for other resources. Compare the AEF and MEF results."
        )
    else:
        notes.warn(
            "No resource has a `capacity`, so there is no headroom, and all discharge is taken to "
            "displace the fallback resource. Compare the AEF and MEF results."
        )
    if free := [name for name, resource in ranked.items() if resource.cost is None]:
        notes.warn(
            f"No `cost` is given for {listed(free)}, so it is 0 in cost factors and merit order."
        )
    exports = {s.name: float((-s.net_mw).clip(0) @ steps.hours) for s in supplies}
    if exporters := [name for name, mwh in exports.items() if mwh > 0]:
        notes.info(
            f"Negative readings of {listed(exporters, 25)} count as load: "
            f"{energy(sum(exports.values()))} of exports or own use."
        )
    _warn_of_drafted_figures(mapping, notes)
    _warn_of_steady_margin(supplies, steps, notes)


def with_drafted_costs(mapping: Metered) -> list[str]:
    """The resources that still have a draft's cost, if enough do for that to be no coincidence."""
    fuels = _fuels(mapping)
    drafted = [name for name, f in fuels.items() if mapping.resources[name].cost == float(f.cost)]
    return drafted if 2 * len(drafted) >= len(fuels) else []


def _fuels(mapping: Metered) -> dict[str, Fuel]:
    return {name: fuel for name in mapping.resources if (fuel := fuel_of(name))}


def _warn_of_drafted_figures(mapping: Metered, notes: Notes) -> None:
    if drafted := with_drafted_costs(mapping):
        notes.warn(
            f"The costs of {listed(drafted, 4)} are as drafted: placeholders for Great Britain, in "
            "GBP. They set the merit order, and so can decide even the sign of the CO2 result. "
            "Enter this grid's own, and compare the convention estimated_marginal, which uses none."
        )
    elif mapping.placeholder_costs:
        notes.warn(
            "`placeholder_costs` is set, so the resources' costs only rank them. If they are this "
            "grid's own, remove it to have cost factors and quadrants."
        )
    if borrowed := [
        name
        for name, fuel in _fuels(mapping).items()
        if "stand-in" in fuel.factor_source
        and mapping.resources[name].emission_factor == float(fuel.emission_factor)
    ]:
        notes.warn(
            f"The emission factor of {listed(borrowed)} is as drafted, and is another grid's. "
            "Enter its own."
        )


def _warn_of_steady_margin(supplies: Sequence[Supply], steps: Steps, notes: Notes) -> None:
    """A dear resource that never stops would be taken for the marginal one in every step."""
    able = {s.name: s.output_mw for s in supplies if not (s.must_run or s.weather_driven)}
    running = [s for s in supplies if not s.must_run and (s.output_mw > 0).mean() > 0.5]
    dearest = max(running, key=lambda supply: np.mean(supply.cost_per_mwh), default=None)
    if dearest and dearest.name in must_run_among(able, steps.starts):
        notes.warn(
            f"{dearest.name!r} barely follows load, but its cost makes it the marginal resource "
            "most of the time. If it runs for other reasons, set `must_run: true` for it."
        )


def must_run_among(output_mw: Mapping[str, Floats], starts: Ints) -> list[str]:
    """Of resources that the weather does not drive, those that mostly run, and barely respond."""
    if len(output_mw) < 2 or starts[-1] - starts[0] < (_FEWEST_DAYS - 0.1) * 86400:
        return []
    days = np.flatnonzero(np.diff((starts - starts[0]) // 86400, prepend=-1))
    hours = np.flatnonzero(np.diff(starts // 3600, prepend=-1))
    if len(hours) < 4 * len(days):
        return []
    changes = {name: np.diff(output[hours]) for name, output in output_mw.items()}
    total = np.sum(list(changes.values()), axis=0)
    if not total.any():
        return []
    shares = {name: change @ total / (total @ total) for name, change in changes.items()}
    found = []
    for name, output in output_mw.items():
        if (output > 0).mean() <= 0.5 or shares[name] == max(shares.values()):
            continue
        daily_range = np.maximum.reduceat(output, days) - np.minimum.reduceat(output, days)
        is_steady = (fuel := fuel_of(name)) and fuel.operation == "steady"
        is_flat = daily_range.mean() <= (_FLAT_IF_STEADY if is_steady else _FLAT) * output.mean()
        if is_flat or shares[name] <= _SMALL_SHARE:
            found.append(name)
    return found
