"""The energy stored around the picked cycle, with the steps that the cycle owns."""

from typing import Any

from cyclewise_report import charts
from cyclewise_report.blocks import Spec
from cyclewise_report.charts import axis, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.palette import CHARGING, DISCHARGING, INK, channel
from cyclewise_report.scenario.clock import EPOCH, position, time_axis
from cyclewise_report.words import ENERGY_UNITS, fitting_unit

_LEVELS_IN_WINDOW = [
    {"filter": "datum.turn == windows[pick][0]"},
    {"flatten": ["moments", "levels"], "as": ["at", "level"]},
    {"filter": "inrange(datum.at, [windows[pick][1], windows[pick][2]])"},
]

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
    select turn, list(round(level / $2, 4) order by moment) as levels,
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


def panel(scenario: ReportedScenario, picks: dict[Any, int]) -> tuple[Spec, list[list[float]]]:
    """The panel, and for each cycle its technology's turn and the stretch of time to show."""
    largest = max(row["capacity_mwh"] or 0 for row in scenario.factors)
    unit, unit_mwh = fitting_unit([largest / 2], ENERGY_UNITS, "kWh")
    owned = [
        {
            "pick": picks[row["technology"], row["cycle"]],
            "at": position(scenario, row["since"]),
            "until": position(scenario, row["until"]),
            "direction": row["direction"],
            "opacity": 0.06 + 0.3 * row["share"],
        }
        for row in scenario.rows(_OWNED)
    ]
    stretches = grouped(owned, "pick")
    windows = [_window(scenario, cycle, stretches[cycle["pick"]]) for cycle in scenario.cycles]
    x, y = time_axis(scenario), axis("level", f"Energy stored ({unit})", tickCount=5)
    y["scale"]["zero"] = True
    colour = channel("direction", {"charging": CHARGING, "discharging": DISCHARGING})
    shading = marks(owned, "rect", x=x, x2="until", color=colour, opacity=charts.literal("opacity"))
    line = marks(_levels(scenario, unit_mwh), "line", {"color": INK, "strokeWidth": 1.5}, x=x, y=y)
    return charts.panel(
        [charts.if_picked(shading), line | {"transform": _LEVELS_IN_WINDOW}], charts.WIDTH, 220
    ), windows


def _levels(scenario: ReportedScenario, unit_mwh: float) -> list[Row]:
    """One row of lists for each technology, with times as `position` gives them."""
    clock = (EPOCH, 1) if scenario.about["has_clock"] else (scenario.about["started_at"], 3.6e6)
    return scenario.rows(_LEVELS, unit_mwh, *clock)


def _window(scenario: ReportedScenario, cycle: Row, owned: list[Row]) -> list[float]:
    since, until = min(row["at"] for row in owned), max(row["until"] for row in owned)
    hour = 3.6e6 if scenario.about["has_clock"] else 1
    margin = max((until - since) / 4, 3 * hour)
    return [cycle["turn"], since - margin, until + margin]
