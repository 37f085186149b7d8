"""Emission factors as the study and the network state them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.errors import NetworkError
from solver.network.horizon import ZERO, Asset, Series, ratio

STUDY = "study"
COLUMN = "co2_emissions column"
CARRIER = "carrier"
PORT = "CO2 port"
FUEL = "fuel"
NONE = "none"


@dataclass(frozen=True)
class Factor:
    t_per_mwh: Series
    origin: str
    # The network has a place for the factor, and NaN in it. It then counts as zero here.
    is_nan: bool = False


def stated_factor(asset: Asset, carrier: str, study: Mapping[str, float]) -> Factor | None:
    """A factor per MWh of output, from the study or the asset's own column."""
    if carrier in study:
        return Factor(np.array([study[carrier]], float), STUDY)
    own = _own_column(asset)
    return Factor(own, COLUMN) if np.isfinite(own).all() else None


def carrier_factor(asset: Asset, carrier: str) -> Factor:
    """The carrier's factor, per MWh of fuel."""
    listing = asset.table.horizon.table("Carrier").by_name.get(carrier)
    if listing is None or not np.isfinite(listing["co2_emissions"]):
        return Factor(ZERO, NONE, is_nan=listing is not None)
    return Factor(listing.series("co2_emissions"), CARRIER)


def emits(generator: Asset) -> bool:
    """Whether the network gives it, or its carrier, any CO2."""
    of_carrier = carrier_factor(generator, generator.text("carrier")).t_per_mwh
    return bool(of_carrier.max() > 0 or _own_column(generator).max() > 0)


def source_factor(asset: Asset, carrier: str, study: Mapping[str, float]) -> Factor:
    """The factor of a Generator, StorageUnit or Store, per MWh that its bus receives."""
    if stated := stated_factor(asset, carrier, study):
        return stated
    fuel = carrier_factor(asset, carrier)
    if not fuel.t_per_mwh.any():
        has_column = bool(asset.table.column("co2_emissions")) or asset.has_series("co2_emissions")
        return Factor(ZERO, NONE, True) if has_column else fuel
    attribute = "efficiency_dispatch" if asset.component == "StorageUnit" else "efficiency"
    efficiency = asset.series(attribute, 1.0)
    if asset.can_run and efficiency.max() <= 0:
        raise NetworkError(
            f"{asset} has no positive {attribute} to divide its carrier's co2_emissions by. "
            "Correct it, or give the carrier under emission_factors."
        )
    return Factor(ratio(fuel.t_per_mwh, efficiency * asset["sign"]), CARRIER)


def _own_column(asset: Asset) -> Series:
    if not asset.has_series("co2_emissions") and not asset.text("co2_emissions"):
        return np.array([np.nan])
    try:
        return asset.series("co2_emissions")
    except ValueError:
        raise NetworkError(
            f"{asset} has co2_emissions '{asset['co2_emissions']}', which is not a number."
        ) from None
