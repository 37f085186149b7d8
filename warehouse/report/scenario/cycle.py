"""One cycle up close. The figure holds every cycle, and shows the one that `pick` names."""

from typing import Any

from warehouse.report import charts
from warehouse.report.blocks import Block, Figure, Spec
from warehouse.report.charts import hidden, marks
from warehouse.report.marts import Row, Scenario, grouped
from warehouse.report.palette import MUTED, Palette
from warehouse.report.scenario import level
from warehouse.report.words import QUADRANTS, energy, factor, percent, shortened

_MOST_CARRIERS = 5


def of_scenario(scenario: Scenario, palette: Palette) -> list[Block]:
    if not scenario.cycles:
        return []
    picks = {(cycle["technology"], cycle["cycle"]): cycle["pick"] for cycle in scenario.cycles}
    stored, windows = level.panel(scenario, picks)
    spec = {
        "params": [
            {"name": "pick", "value": _typical(scenario)["pick"]},
            {"name": "windows", "value": windows},
        ],
        "vconcat": [_heading(scenario), stored, _mix_panels(scenario, palette, picks)],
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
    """A fairly large cycle of the first technology. The very largest is often an odd one."""
    first = [cycle for cycle in scenario.cycles if cycle["turn"] == scenario.cycles[0]["turn"]]
    return sorted(first, key=lambda cycle: cycle["discharged_mwh"])[len(first) * 4 // 5]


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
    return charts.panel([charts.if_picked(title), charts.if_picked(facts)], charts.WIDTH, 30)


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
        panels.append(
            charts.panel([charts.if_picked(bar), charts.if_picked(text)], 464, 31 * ranks, title)
        )
    return charts.grid(panels)


def _mix_label(row: Row) -> str:
    amount = f"{energy(row['energy_mwh'])} ({percent(row['energy_share'])})"
    fallback = f", {percent(row['fallback_share'])} as fallback" if row["fallback_share"] else ""
    return f"{shortened(row['carrier'], 30)}: {amount}{fallback}"
