"""The operation of storage, summed by technology and region."""

from typing import Any

import numpy as np
import polars as pl

from solver.network.device import Device, energy_of, mean_efficiency
from solver.network.horizon import ZERO, Horizon, Series, total
from solver.network.operation import Connection, StorageOperation
from solver.results.columns import SERIES, frame

_SCHEMA = {
    **dict.fromkeys(("region", "technology"), pl.String),
    **dict.fromkeys(("power_mw", "capacity_mwh", "efficiency"), pl.Float64),
    **dict.fromkeys(("charged_mwh", "discharged_mwh", "level_mwh", "paid", "earned"), SERIES),
    "energy_of": pl.String,
    "is_booked": pl.Boolean,
}


def fleets_table(horizon: Horizon, operation: StorageOperation, with_prices: bool) -> pl.DataFrame:
    prices = (horizon.nodal_prices() or None) if with_prices else None
    rows = [
        {"technology": technology, "region": region, **_fleet(horizon, connections, prices)}
        for (technology, region), connections in operation.fleets.items()
    ]
    return frame(_SCHEMA, rows)


def _fleet(
    horizon: Horizon, fleet: list[Connection], prices: dict[str, Series] | None
) -> dict[str, Any]:
    row: dict[str, Any] = {
        "energy_of": energy_of([each.device for each in fleet]),
        "is_booked": fleet[0].device.is_booked,
        "power_mw": sum(each.power_mw for each in fleet),
        "capacity_mwh": sum(each.capacity_mwh for each in fleet),
        "efficiency": mean_efficiency([(each.device, each.power_mw) for each in fleet]),
        "charged_mwh": total(each.charging_mw for each in fleet) * horizon.hours,
        "discharged_mwh": total(each.discharging_mw for each in fleet) * horizon.hours,
        "level_mwh": total(each.level_mwh for each in fleet),
        "paid": None,
        "earned": None,
    }
    if prices is not None and not any(_has_side_flows(each.device) for each in fleet):
        priced = [(each, prices.get(each.bus, ZERO) * horizon.cost_hours) for each in fleet]
        if all(np.isfinite(price).all() for _, price in priced):
            row["paid"] = total(each.charging_mw * price for each, price in priced)
            row["earned"] = total(each.discharging_mw * price for each, price in priced)
    return row


def _has_side_flows(device: Device) -> bool:
    """Whether it also buys fuel or sells heat, so that one bus's price does not give its margin."""
    return not device.is_booked and any(len(each.ports) > 2 for each in device.converters)
