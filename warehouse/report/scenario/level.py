"""The energy stored around the picked cycle, with the steps that the cycle owns."""

from datetime import datetime
from typing import Any

from warehouse.report import charts
from warehouse.report.blocks import Spec
from warehouse.report.charts import axis, marks
from warehouse.report.marts import Row, Scenario, grouped
from warehouse.report.palette import CHARGING, DISCHARGING, INK, channel

_LEVELS_IN_WINDOW = [
    {"filter": "datum.turn == windows[pick][0]"},
    {"flatten": ["moments", "levels"], "as": ["at", "level"]},
    {"filter": "inrange(datum.at, [windows[pick][1], windows[pick][2]])"},
]
_EPOCH = datetime(1970, 1, 1)

_LEVELS = """
    with steps as (
        select technology, turn, step, storage.starts_at, ends_at, level_before_mwh, level_mwh
        from marts.storage_steps as storage
        join marts.system_steps using (scenario, step)
        join marts.system_factors using (scenario, technology)
        where scenario = $1 and cycles > 0
    ), points as (
        select turn, starts_at as moment, level_before_mwh as level from steps where step = 1
        union all
        select turn, ends_at, level_mwh from steps
    )
    select turn, list(round(level / $2, 3) order by moment) as levels,
        list((epoch_ms(moment) - epoch_ms($3)) / $4 order by moment) as moments
    from points group by turn order by turn
"""
_OWNED = """
    with steps as (
        select technology, cycle, step, starts_at, ends_at, ceil(round(share * 4, 6)) / 4 as share,
            if(charged_mwh > discharged_mwh, 'charging', 'discharging') as direction
        from marts.system_cycle_steps join marts.system_steps using (scenario, step)
        where scenario = $1
    ), runs as (
        select *, step - row_number() over (
            partition by technology, cycle, direction, share order by step
        ) as run
        from steps
    )
    select technology, cycle, direction, share, min(starts_at) as since, max(ends_at) as until
    from runs group by technology, cycle, direction, share, run order by all
"""


def panel(scenario: Scenario, picks: dict[Any, int]) -> tuple[Spec, list[list[float]]]:
    """The panel, and for each cycle its technology's turn and the stretch of time to show."""
    largest = max(row["capacity_mwh"] or 0 for row in scenario.factors)
    unit, unit_mwh = ("GWh", 1000) if largest >= 10_000 else ("MWh", 1)
    owned = [
        {
            "pick": picks[row["technology"], row["cycle"]],
            "at": _position(scenario, row["since"]),
            "until": _position(scenario, row["until"]),
            "direction": row["direction"],
            "opacity": 0.06 + 0.3 * row["share"],
        }
        for row in scenario.rows(_OWNED)
    ]
    stretches = grouped(owned, "pick")
    windows = [_window(scenario, cycle, stretches[cycle["pick"]]) for cycle in scenario.cycles]
    x, y = _time_axis(scenario), axis("level", f"Energy stored ({unit})", tickCount=5)
    y["scale"]["zero"] = True
    colour = channel("direction", {"charging": CHARGING, "discharging": DISCHARGING})
    shading = marks(owned, "rect", x=x, x2="until", color=colour, opacity=charts.literal("opacity"))
    line = marks(_levels(scenario, unit_mwh), "line", {"color": INK, "strokeWidth": 1.5}, x=x, y=y)
    return charts.panel(
        [charts.if_picked(shading), line | {"transform": _LEVELS_IN_WINDOW}], charts.WIDTH, 220
    ), windows


def _levels(scenario: Scenario, unit_mwh: float) -> list[Row]:
    """One row of lists for each technology, with times as `_position` gives them."""
    clock = (_EPOCH, 1) if scenario.about["has_clock"] else (scenario.about["started_at"], 3.6e6)
    return scenario.rows(_LEVELS, unit_mwh, *clock)


def _position(scenario: Scenario, moment: datetime) -> float:
    if scenario.about["has_clock"]:
        return round((moment - _EPOCH).total_seconds() * 1000)
    return scenario.hours_in(moment)


def _window(scenario: Scenario, cycle: Row, owned: list[Row]) -> list[float]:
    since, until = min(row["at"] for row in owned), max(row["until"] for row in owned)
    hour = 3.6e6 if scenario.about["has_clock"] else 1
    margin = max((until - since) / 4, 3 * hour)
    return [cycle["turn"], since - margin, until + margin]


def _time_axis(scenario: Scenario) -> Spec:
    if not scenario.about["has_clock"]:
        position = axis("at", "Hours from the start", tickCount=10)
        return position | {"scale": {"zero": False, "nice": False}}
    at_midnight = "utchours(datum.value) + utcminutes(datum.value) == 0"
    labels = f"utcFormat(datum.value, {at_midnight} ? '%-d %b' : '%H:%M')"
    title = "Time (UTC)" if scenario.about["time_zone"] else "Time"
    return {
        "field": "at",
        "type": "temporal",
        "scale": {"type": "utc"},
        "axis": {"title": title, "labelExpr": labels, "tickCount": 10},
    }
