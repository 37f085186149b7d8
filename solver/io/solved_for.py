"""What a dispatch minimised, which its effect depends on. Kept in the network's `meta`."""

from dataclasses import replace
from typing import Any

import pypsa

from solver.settings import NetworkSettings, SolveSettings

_KEY = "cyclewise_solved_for"


def record(
    network: pypsa.Network, settings: NetworkSettings, solving: SolveSettings, fingerprint: str
) -> None:
    recorded = {
        "objective_value": network.objective,
        "merit_order": solving.objective or "cost",
        "carbon_price": solving.carbon_price,
        "rules": any(each.end_empty or each.empty_every_days for each in settings.technologies),
        "emission_factors": dict(settings.emission_factors),
        "fingerprint": fingerprint,
    }
    network.meta = {**network.meta, _KEY: recorded}


def recorded(network: pypsa.Network) -> dict[str, Any]:
    """Nothing once the network has been solved again, which changes its objective value."""
    found = dict(network.meta.get(_KEY, {}))
    return found if found and found.pop("objective_value") == network.objective else {}


def recalled(
    network: pypsa.Network, settings: NetworkSettings, solving: SolveSettings
) -> tuple[NetworkSettings, SolveSettings]:
    """The settings, completed from the record wherever they say nothing."""
    if solving.objective or not (found := recorded(network)):
        return settings, solving
    if not (solving.merit_order or solving.carbon_price):
        price = found["carbon_price"]
        solving = replace(solving, merit_order=found["merit_order"], carbon_price=price)
    factors = {**found["emission_factors"], **settings.emission_factors}
    return replace(settings, emission_factors=factors), solving
