"""One dispatch under every accounting convention."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec, Table
from cyclewise_report.charts import Bar, factor_axis
from cyclewise_report.findings import trust
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.measures import Measure
from cyclewise_report.palette import Palette
from cyclewise_report.scenario.dots import EDGE, dots
from cyclewise_report.words import MISSING, factor, number, percent

_NAMES = {
    "effect": "Effect",
    "available_headroom": "Available headroom",
    "efficiency_derated_headroom": "Derated headroom",
    "reverse_order": "Technologies reversed",
    "aef": "Average factors (AEF)",
    "mef": "Marginal factors (MEF)",
    "estimated_marginal": "Estimated marginal factors",
    "average_signal": "Average signal",
    "marginal_signal": "Marginal signal",
}


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    booked = {row["technology"] for row in scenario.active}
    rows = [
        row
        for row in scenario.by_technology("conventions")
        if row["technology"] in booked and (row["convention"] != "reverse_order" or len(booked) > 1)
    ]
    if not rows or scenario.is_signal:
        return []
    rows.sort(key=lambda row: (not row["is_reported"], list(_NAMES).index(row["convention"])))
    effects = [
        row | {"convention": "effect", "is_reported": False}
        for row in (scenario.effect.active if scenario.effect else [])
        if row["technology"] in booked
    ]
    colour = palette.by_technology(booked)
    panels = [_bars(scenario, effects + rows, measure, colour) for measure in scenario.measures]
    caption = (
        "The same dispatch, booked in different ways. Headroom is what a plant could still have "
        "produced; derated, it is multiplied by the plant's efficiency. AEF and MEF count each "
        "step's energy at the system's average, or at the worst resource running."
    )
    if effects:
        caption += " The effect, at the top, depends on none of these choices."
    if scenario.is_metered:
        caption += " For metered data headroom is an assumption; AEF and MEF do not need it."
    title, sentences = "Booked results under each convention", trust.conventions(scenario)
    return [
        Figure("conventions", title, caption, charts.grid(panels), findings=sentences),
        *([_cycles(scenario, colour)] if scenario.is_metered and scenario.closed else []),
        _signs(scenario),
    ]


def _bars(scenario: ReportedScenario, rows: list[Row], measure: Measure, colour: Spec) -> Spec:
    bars = []
    for row in rows:
        if (value := row[measure.aggregate_column]) is None:
            bars.append(Bar(_name(row), row["technology"], 0, MISSING))
            continue
        value *= measure.scale
        text = factor(value) if measure is scenario.emissions else number(value, signed=True)
        if measure is scenario.emissions and row.get("acef_low_t_per_mwh") is not None:
            text += f" ± {factor(value - row['acef_low_t_per_mwh'], signed=False)}"
        bars.append(Bar(_name(row), row["technology"], value, text))
    title, is_first = f"A{measure.acronym} ({measure.unit})", measure is scenario.measures[0]
    return charts.grouped_bars(bars, title, colour, labels=is_first)


def _cycles(scenario: ReportedScenario, colour: Spec) -> Figure:
    cycles = scenario.closed
    columns = {"AEF": "cef_by_aef_t_per_mwh", "MEF": "cef_by_mef_t_per_mwh"}
    shown = ("cef_t_per_mwh", *columns.values())
    domain = charts.span([0, *(value for name in shown for value in charts.bulk(cycles, name))])
    panels = []
    for method, column in columns.items():
        x = factor_axis("x", "CEF as booked", scenario.emissions, domain)
        y = factor_axis("y", f"CEF by {method}", scenario.emissions, domain)
        layers = [
            charts.diagonal(x, y),
            charts.rule_at("x", x, opacity=0.5),
            charts.rule_at("y", y, opacity=0.5),
            dots(scenario, ("cef_t_per_mwh", x), (column, y), colour, 200),
        ]
        panels.append(charts.panel(layers, charts.HALF, 340))
    caption = (
        "Each circle is a cycle. On the dashed line conventional accounting agrees with the "
        "booking; top left and bottom right it gives the other sign." + EDGE
    )
    return Figure("aef-and-mef", "Each cycle by AEF and MEF", caption, charts.grid(panels))


def _name(row: Row) -> str:
    return _NAMES[row["convention"]] + " (reported)" * row["is_reported"]


def _signs(scenario: ReportedScenario) -> Table:
    columns = {
        f"{measure.upper()} sign by {method.upper()}": f"{measure}_sign_differs_by_{method}_share"
        for measure in ("cef", "ccf")
        for method in ("aef", "mef")
    } | {"Fallback": "fallback_share"}
    rows = [
        [row["technology"], *(percent(row[column]) for column in columns.values())]
        for row in scenario.by_technology("convention_summary")
        if row["fallback_share"] is not None
    ]
    caption = (
        "The share of cycles to which AEF or MEF gives the other sign, and the share of energy "
        "that no supply or headroom could cover and was booked to the fallback resource."
    )
    return Table("Where conventions disagree", ["Technology", *columns], rows, caption)
