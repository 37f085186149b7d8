"""One cycle up close. The figure holds every cycle, and shows the one that `pick` names."""

from typing import Any

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import hidden, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.palette import INK, MUTED, Palette
from cyclewise_report.scenario import dots, level
from cyclewise_report.words import energy, factor, percent, shortened

_MOST_CARRIERS = 5
_AVOIDED = {"curtailment_avoided_mwh": "curtailed", "unserved_avoided_mwh": "unserved"}
_BOOKED = "select * from marts.system_cycle_mix where scenario = $1"
_CHANGED = """
    select technology, cycle, carrier, direction, energy_mwh, 0 as fallback_mwh,
        energy_mwh / nullif(sum(energy_mwh) over (partition by technology, cycle, direction), 0)
            as energy_share
    from marts.system_cycle_effect_mix
    unpivot (energy_mwh for direction in (ran_more_mwh, ran_less_mwh))
    where scenario = $1
"""
_TITLES = {
    _CHANGED: {"ran_more_mwh": "What ran more", "ran_less_mwh": "What ran less"},
    _BOOKED: {"charging": "Charged from, as booked", "displacement": "Displaced, as booked"},
}


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    if not scenario.cycles:
        return []
    picks = {(cycle["technology"], cycle["cycle"]): cycle["pick"] for cycle in scenario.cycles}
    stored, windows = level.panel(scenario, picks)
    queries = [] if scenario.is_signal else [_CHANGED] * bool(scenario.effect) + [_BOOKED]
    mixes = [panels for query in queries for panels in _mix(scenario, palette, picks, query)]
    spec = {
        "params": [
            {"name": "pick", "value": _typical(scenario)["pick"]},
            {"name": "windows", "value": windows},
        ],
        "vconcat": [_heading(scenario), stored, *mixes],
        "spacing": 18,
        "resolve": {"scale": {"color": "independent"}},
    }
    caption = (
        "The line is the energy stored, summed over regions. Shaded steps belong to the cycle, and "
        "are paler where it shares them with others. Choose a cycle here, or click one in a chart."
    )
    choices = [
        f"{cycle['technology']} {cycle['cycle']} · "
        f"{scenario.period(cycle['started_at'], cycle['ended_at'])} · "
        f"{energy(cycle['discharged_mwh'])}"
        for cycle in scenario.cycles
    ]
    return [Figure("cycle", "One cycle up close", caption, spec, choices)]


def _typical(scenario: ReportedScenario) -> Row:
    """A fairly large cycle of the first technology. The very largest is often an odd one."""
    first = [cycle for cycle in scenario.cycles if cycle["turn"] == scenario.cycles[0]["turn"]]
    return sorted(first, key=lambda cycle: cycle["discharged_mwh"])[len(first) * 4 // 5]


def _heading(scenario: ReportedScenario) -> Spec:
    views = [view for view in (scenario.effect, scenario) if view and view.measures]
    lines = [
        [_title(cycle) for cycle in scenario.cycles],
        *([_facts(view, cycle["pick"]) for cycle in scenario.cycles] for view in views),
    ]
    styles: list[Spec] = [{"fontSize": 14, "fontWeight": "bold"}, {"color": INK}, {"color": MUTED}]
    left = {"align": "left", "baseline": "top", "x": 0, "y": 0, "fontSize": 12}
    # Each line is a panel of its own, so that the page can wrap it.
    panels = [
        marks(
            [{"pick": pick, "text": text} for pick, text in enumerate(texts)],
            "text",
            left | {"limit": charts.WIDTH} | style,
            text="text",
        )
        for texts, style in zip(lines, styles, strict=False)
    ]
    return {
        "vconcat": [charts.panel([charts.if_picked(it)], charts.WIDTH, 12) for it in panels],
        "spacing": 5,
    }


def _title(cycle: Row) -> str:
    residual = " (the residual: what no other cycle took)" * cycle["is_residual"]
    return (
        f"{cycle['technology']}, cycle {cycle['cycle']}{residual}: "
        f"{energy(cycle['charged_mwh'])} in, {energy(cycle['discharged_mwh'])} out"
    )


def _facts(view: ReportedScenario, pick: int) -> str:
    cycle = view.cycles[pick]
    lacking = "open, so no factors" if cycle["is_open"] else "no factors"
    facts = [
        dots.factors(view, pick) or lacking,
        view.quadrant_names.get(cycle["quadrant"]),
        dots.carriers(view, pick),
    ]
    if view.is_effect:
        facts += [
            f"{energy(cycle[column])} less {what}"
            for column, what in _AVOIDED.items()
            if cycle[column] > 0.005 * cycle["discharged_mwh"]
        ]
    elif cycle["cef_by_aef_t_per_mwh"] is not None and not view.is_signal:
        by_aef, by_mef = (factor(cycle[f"cef_by_{way}_t_per_mwh"]) for way in ("aef", "mef"))
        facts.append(f"CEF by AEF {by_aef}, by MEF {by_mef}")
    return f"{view.basis.capitalize()}: {' · '.join(filter(None, facts))}"


def _mix(
    scenario: ReportedScenario, palette: Palette, picks: dict[Any, int], query: str
) -> list[Spec]:
    """Two panels of the carriers in one of the queries of `_TITLES`, if it has any."""
    rows = scenario.rows(
        f"""
        select technology, cycle, direction, carrier, energy_mwh, energy_share,
            fallback_mwh / nullif(energy_mwh, 0) as fallback_share,
            row_number() over (
                partition by technology, cycle, direction order by energy_mwh desc, carrier
            ) as rank
        from ({query}) where energy_share >= 0.01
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
    for direction, title in _TITLES[query].items():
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
    return [charts.grid(panels)] if rows else []


def _mix_label(row: Row) -> str:
    amount = f"{energy(row['energy_mwh'])} ({percent(row['energy_share'])})"
    fallback = f", {percent(row['fallback_share'])} as fallback" if row["fallback_share"] else ""
    return f"{shortened(row['carrier'], 30)}: {amount}{fallback}"
