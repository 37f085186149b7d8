"""One cycle up close. The figure holds every cycle, and shows the one that `pick` names."""

from datetime import datetime
from typing import Any

from warehouse.report import charts
from warehouse.report.blocks import Block, Figure, Spec
from warehouse.report.charts import axis, hidden, marks
from warehouse.report.marts import Row, Scenario, grouped
from warehouse.report.palette import CHARGING, DISCHARGING, INK, MUTED, Palette, channel
from warehouse.report.words import QUADRANTS, energy, factor, percent, shortened

_LEVELS_IN_WINDOW = [
    {"filter": "datum.turn == windows[pick][0]"},
    {"flatten": ["moments", "levels"], "as": ["at", "level"]},
    {"filter": "inrange(datum.at, [windows[pick][1], windows[pick][2]])"},
]
_MOST_CARRIERS = 5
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


def of_scenario(scenario: Scenario, palette: Palette) -> list[Block]:
    if not scenario.cycles:
        return []
    picks = {(cycle["technology"], cycle["cycle"]): cycle["pick"] for cycle in scenario.cycles}
    level, windows = _level_panel(scenario, picks)
    spec = {
        "params": [
            {"name": "pick", "value": _typical(scenario)["pick"]},
            {"name": "windows", "value": windows},
        ],
        "vconcat": [_heading(scenario), level, _mix_panels(scenario, palette, picks)],
        "spacing": 18,
        "resolve": {"scale": {"color": "independent"}},
    }
    caption = (
        "The line is the energy stored, summed over regions. Shaded steps belong to the cycle, and "
        "are paler where it shares them with others."
    )
    choices = [
        f"{cycle['technology']} {cycle['cycle']} · "
        f"{scenario.period(cycle['started_at'], cycle['ended_at'])} · "
        f"{energy(cycle['discharged_mwh'])}"
        for cycle in scenario.cycles
    ]
    return [Figure("cycle", "One cycle up close", caption, spec, choices)]


def _typical(scenario: Scenario) -> Row:
    """The first technology's largest ordinary cycle."""
    return min(
        scenario.cycles, key=lambda row: (row["is_residual"], row["turn"], -row["discharged_mwh"])
    )


def _where(layer: Spec) -> Spec:
    return layer | {"transform": [{"filter": "datum.pick == pick"}]}


def _heading(scenario: Scenario) -> Spec:
    rows = [
        {
            "pick": cycle["pick"],
            "title": f"{cycle['technology']}, cycle {cycle['cycle']}"
            + (f": {cycle['label']}" if cycle["label"] else ""),
            "facts": " · ".join(_facts(scenario, cycle)),
        }
        for cycle in scenario.cycles
    ]
    left = {"align": "left", "x": 0, "limit": charts.WIDTH}
    title = marks(rows, "text", left | {"y": 6, "fontSize": 14, "fontWeight": "bold"}, text="title")
    facts = marks(rows, "text", left | {"y": 26, "fontSize": 12, "color": MUTED}, text="facts")
    return charts.panel([_where(title), _where(facts)], charts.WIDTH, 30)


def _facts(scenario: Scenario, cycle: Row) -> list[str]:
    facts = [f"{energy(cycle['charged_mwh'])} in, {energy(cycle['discharged_mwh'])} out"]
    if cycle["quadrant"]:
        facts += [
            f"CEF {factor(cycle['cef_t_per_mwh'])} t/MWh (by AEF "
            f"{factor(cycle['cef_by_aef_t_per_mwh'])}, by MEF "
            f"{factor(cycle['cef_by_mef_t_per_mwh'])})",
            f"CCF {scenario.money.rate(cycle['ccf_per_mwh'], signed=True)}",
            QUADRANTS[cycle["quadrant"]],
        ]
    else:
        facts.append("Open, so it has no factors" if cycle["is_open"] else "It has no factors")
    return facts + ["Residual: what no other cycle took"] * cycle["is_residual"]


def _level_panel(scenario: Scenario, picks: dict[Any, int]) -> tuple[Spec, list[list[float]]]:
    """The panel, and for each cycle its technology's turn and the stretch of time to show."""
    largest = max(row["capacity_mwh"] or 0 for row in scenario.factors)
    unit, unit_mwh = ("GWh", 1000) if largest >= 10_000 else ("MWh", 1)
    windows = [_window(scenario, cycle) for cycle in scenario.cycles]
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
    x, y = _time_axis(scenario), axis("level", f"Energy stored ({unit})", tickCount=5)
    y["scale"]["zero"] = True
    colour = channel("direction", {"charging": CHARGING, "discharging": DISCHARGING})
    shading = marks(owned, "rect", x=x, x2="until", color=colour, opacity=charts.literal("opacity"))
    line = marks(_levels(scenario, unit_mwh), "line", {"color": INK, "strokeWidth": 1.5}, x=x, y=y)
    return charts.panel(
        [_where(shading), line | {"transform": _LEVELS_IN_WINDOW}], charts.WIDTH, 220
    ), windows


def _levels(scenario: Scenario, unit_mwh: float) -> list[Row]:
    """One row of lists for each technology, with times as `_position` gives them."""
    clock = (_EPOCH, 1) if scenario.about["has_clock"] else (scenario.about["started_at"], 3.6e6)
    return scenario.rows(_LEVELS, unit_mwh, *clock)


def _position(scenario: Scenario, moment: datetime) -> float:
    if scenario.about["has_clock"]:
        return round((moment - _EPOCH).total_seconds() * 1000)
    return scenario.hours_in(moment)


def _window(scenario: Scenario, cycle: Row) -> list[float]:
    since, until = _position(scenario, cycle["started_at"]), _position(scenario, cycle["ended_at"])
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


def _mix_panels(scenario: Scenario, palette: Palette, picks: dict[Any, int]) -> Spec:
    rows = scenario.rows(
        """
        select technology, cycle, direction, carrier, energy_mwh, energy_share,
            fallback_mwh / nullif(energy_mwh, 0) as fallback_share,
            row_number() over (
                partition by technology, cycle, direction order by energy_mwh desc, carrier
            ) as rank
        from marts.system_cycle_mix where scenario = $1 and energy_share >= 0.01
        qualify rank <= $2 order by technology, cycle, direction, rank
        """,
        _MOST_CARRIERS,
    )
    colour = palette.by_carrier(
        (palette.carrier_group(row["carrier"]) for row in rows), legend=False
    )
    ranks = max((row["rank"] for row in rows), default=1)
    x, y = hidden("share", (0, 1)), hidden("rank", (ranks + 0.5, 0.3))
    panels = []
    for direction, title in (
        ("charging", "What charged it"),
        ("displacement", "What it displaced"),
    ):
        bars = [
            {
                "pick": picks[row["technology"], row["cycle"]],
                "rank": row["rank"],
                "share": round(row["energy_share"] or 0, 3),
                "carrier": palette.carrier_group(row["carrier"]),
                "text": _mix_label(row),
            }
            for row in grouped(rows, "direction").get(direction, [])
        ]
        bar = marks(
            bars, "bar", {"orient": "horizontal", "size": 9, "yOffset": 4}, x=x, y=y, color=colour
        )
        text = marks(bars, "text", {"align": "left", "x": 0, "dy": -8}, y=y, text="text")
        panels.append(charts.panel([_where(bar), _where(text)], 464, 31 * ranks, title))
    return charts.grid(panels)


def _mix_label(row: Row) -> str:
    amount = f"{energy(row['energy_mwh'])} ({percent(row['energy_share'])})"
    fallback = f", {percent(row['fallback_share'])} as fallback" if row["fallback_share"] else ""
    return f"{shortened(row['carrier'], 30)}: {amount}{fallback}"
