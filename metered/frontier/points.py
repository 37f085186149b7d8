"""The frontier of each metered technology, and what each of its steps lost, as raw tables."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from metered.files.zones import utc_to_local
from metered.frontier.owner import Aim, Device, Market, best_plan, day_before_plan, losses
from metered.mapping import MeteredStorage
from metered.results.raw_tables import Dispatch, Operation
from metered.results.storage import MeteredFleet
from metered.terms.arrays import Floats
from metered.terms.notes import Notes, energy, power

# Values of a tonne of CO2 at which every frontier has a point. More fill its widest gaps.
CARBON_WEIGHTS = (50.0, 100.0, 200.0, 500.0, 1000.0)
_POINTS_IN_GAPS = 4
# The weight of the second aim at each end, which only chooses among equally good plans.
_TIE_BREAK = 1e-6
# The work grows with the steps of the record times the steps that the store takes to fill.
_MOST_WORK = 2e8


class Point(NamedTuple):
    kind: str
    # None where CO2 is the only aim, and for the metered operation.
    carbon_weight: float | None
    margin: float
    emissions_t: float
    charged_mwh: float
    discharged_mwh: float


def frontier_tables(operation: Operation, storage: dict[str, MeteredStorage]) -> Dispatch:
    """The tables frontier_points and frontier_losses. There are none without a price or a rate."""
    if operation.prices is None and operation.rate is None:
        return {}
    found = [_of_fleet(fleet, storage[fleet.technology], operation) for fleet in operation.fleets]
    names = ("frontier_points", "frontier_losses")
    return dict(zip(names, map(pl.concat, zip(*filter(None, found), strict=True)), strict=False))


def optima(device: Device, market: Market) -> list[Point]:
    """The best operation for each value of CO2, from none to CO2 alone."""
    money, co2 = np.abs(market.import_price).mean(), np.abs(market.rate_t_per_mwh).mean()
    money += np.abs(market.export_price).mean()

    def best(weight: float | None, aim: Aim) -> Point:
        return _point("optimum", weight, market, best_plan(device, market, aim))

    if not (money and co2):
        return [best(None, Aim(0, 1)) if co2 else best(0.0, Aim(1, 0))]
    richest = best(0.0, Aim(1, _TIE_BREAK * money / co2))
    cleanest = best(None, Aim(_TIE_BREAK * co2 / money, 1))
    points = [richest, *(best(weight, Aim(1, weight)) for weight in CARBON_WEIGHTS), cleanest]
    _fill_gaps(points, lambda weight: best(weight, Aim(1, weight)))
    return points


def _fill_gaps(points: list[Point], best: Callable[[float], Point]) -> None:
    """At the slope of the line between two neighbours, the best point lies furthest beyond it."""
    straight = set()
    for _ in range(_POINTS_IN_GAPS):
        gaps = [
            ((a.margin - b.margin) * (a.emissions_t - b.emissions_t), at)
            for at, (a, b) in enumerate(pairwise(points))
            if a not in straight
            and a.margin - b.margin > 1e-6 * abs(a.margin)
            and a.emissions_t - b.emissions_t > 1e-6 * abs(a.emissions_t)
        ]
        if not gaps:
            return
        at = max(gaps)[1]
        a, b = points[at : at + 2]
        slope = (a.margin - b.margin) / (a.emissions_t - b.emissions_t)
        new = best(float(f"{slope:.2g}"))
        beyond = new.margin - a.margin - slope * (new.emissions_t - a.emissions_t)
        if beyond > 1e-3 * (a.margin - b.margin):
            points.insert(at + 1, new)
        else:
            straight.add(a)


def _point(kind: str, weight: float | None, market: Market, drawn: Floats) -> Point:
    totals = market.margin(drawn), market.rate_t_per_mwh * drawn, drawn.clip(0), (-drawn).clip(0)
    return Point(kind, weight, *(float(series.sum()) for series in totals))


def _of_fleet(
    fleet: MeteredFleet, stated: MeteredStorage, operation: Operation
) -> tuple[pl.DataFrame, pl.DataFrame] | None:
    steps, notes, name = operation.steps, operation.notes, fleet.technology
    device = _device(fleet, stated, steps.hours)
    least_mwh = min(device.most_in_mwh.mean(), device.most_out_mwh.mean())
    if not (device.capacity_mwh and least_mwh):
        return None
    steps_to_fill = device.capacity_mwh / least_mwh
    if len(steps.hours) * min(steps_to_fill, len(steps.hours)) > _MOST_WORK:
        notes.warn(
            f"{name} has no frontier: it takes {steps_to_fill:,.0f} steps to fill, in a record of "
            f"{len(steps.hours):,}. Set a longer `average_to`, or `frontier: false`."
        )
        return None
    drawn, none = fleet.charged_mwh - fleet.discharged_mwh, np.zeros(len(steps.hours))
    basis, rate = operation.rate or (None, none)
    others = none if operation.site is None else operation.site.net_mwh - drawn
    market = Market(*(operation.prices or (none, none)), others, rate)
    metered = _point("metered", None, market, drawn)._replace(
        charged_mwh=fleet.charged_mwh.sum(), discharged_mwh=fleet.discharged_mwh.sum()
    )
    points = [metered, *optima(device, market)]
    aim, weight = (Aim(1, 0), 0.0) if operation.prices else (Aim(0, 1), None)
    clock = utc_to_local(steps.starts, operation.zone)
    if (rule := day_before_plan(device, market, aim, clock)) is not None:
        points.append(_point("day_before", weight, market, rule))
    _note(name, device, steps.hours, points, notes)

    table = pl.DataFrame(points, schema_overrides={"carbon_weight": pl.Float64}, orient="row")
    lost = pl.select(technology=pl.lit(name))
    for column, own, is_known in (
        ("margin", Aim(1, 0), operation.prices),
        ("emissions_t", Aim(0, 1), basis),
    ):
        series = [losses(device, market, own, drawn) if is_known else None]
        lost = lost.with_columns(pl.Series(column, series, pl.List(pl.Float64)))
        table = table if is_known else table.with_columns(pl.lit(None, pl.Float64).alias(column))
    about = {"technology": pl.lit(name), "co2_basis": pl.lit(basis, pl.String)}
    return table.with_row_index("point", offset=1).with_columns(**about), lost


def _device(fleet: MeteredFleet, stated: MeteredStorage, hours: Floats) -> Device:
    """As the study states it, or as the meters show it. It can do whatever it was seen to do."""
    level, flows = fleet.level_mwh.clip(0), (fleet.charged_mwh, fleet.discharged_mwh)
    most_in, most_out = (hours * max((mwh / hours).max(), stated.power_mw or 0) for mwh in flows)
    closing = (fleet.discharged_mwh.sum() + level[-1] - level[0]) / fleet.charged_mwh.sum()
    efficiency = stated.efficiency or (closing if closing > 0 else fleet.efficiency)
    return Device(
        most_in, most_out, max(fleet.capacity_mwh, level.max()), min(efficiency, 1), level
    )


def _note(name: str, device: Device, hours: Floats, points: list[Point], notes: Notes) -> None:
    notes.info(
        f"{name}: the frontier's device takes {power(device.most_in_mwh[0] / hours[0])}, "
        f"gives {power(device.most_out_mwh[0] / hours[0])}, holds {energy(device.capacity_mwh)} "
        f"and returns {device.efficiency:.1%}. `power_mw`, `capacity_mwh` and `efficiency` state "
        "these, but a higher reading counts."
    )
    metered, best = points[0], [point for point in points if point.kind == "optimum"]
    richer = metered.margin - best[0].margin > 1e-5 * abs(best[0].margin)
    cleaner = best[-1].emissions_t - metered.emissions_t > 1e-5 * abs(best[-1].emissions_t)
    if richer or cleaner:
        notes.warn(
            f"{name} did better than the best that the frontier's device can do. Its efficiency "
            "varies or is not as stated, or it both charges and discharges within a step."
        )
