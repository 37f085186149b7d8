"""One dispatch under every accounting convention."""

from warehouse.report import charts
from warehouse.report.blocks import Block, Figure, Spec, Table
from warehouse.report.charts import EMISSION_UNIT, Bar
from warehouse.report.findings import trust
from warehouse.report.marts import Row, Scenario
from warehouse.report.palette import Palette
from warehouse.report.scenario.quadrants import closed, dots
from warehouse.report.words import factor, number, percent

_NAMES = {
    "available_headroom": "Available headroom",
    "efficiency_derated_headroom": "Derated headroom",
    "reverse_order": "Technologies reversed",
    "aef": "Average factors (AEF)",
    "mef": "Marginal factors (MEF)",
}


def of_scenario(scenario: Scenario, palette: Palette) -> list[Block]:
    rows = [
        row
        for row in scenario.by_technology("conventions")
        if row["acef_t_per_mwh"] is not None
        and (row["convention"] != "reverse_order" or len(scenario.factors) > 1)
    ]
    if not rows:
        return []
    rows.sort(key=lambda row: (not row["is_reported"], list(_NAMES).index(row["convention"])))
    colour = palette.by_technology(row["technology"] for row in rows)
    emissions = [
        Bar(_name(row), row["technology"], row["acef_t_per_mwh"], factor(row["acef_t_per_mwh"]))
        for row in rows
    ]
    costs = [
        Bar(
            _name(row),
            row["technology"],
            row["accf_per_mwh"],
            number(row["accf_per_mwh"], signed=True),
        )
        for row in rows
    ]
    panels = [
        charts.grouped_bars(emissions, f"ACEF ({EMISSION_UNIT})", colour),
        charts.grouped_bars(costs, f"ACCF ({scenario.money.unit}/MWh)", colour, labels=False),
    ]
    caption = (
        "The same dispatch, counted in different ways. Headroom is what a plant could still have "
        "produced; derated, it is multiplied by the plant's efficiency. AEF and MEF count each "
        "step's energy at the system's average, or at the worst resource running."
    )
    if scenario.is_metered:
        caption += " For metered data headroom is an assumption; AEF and MEF do not need it."
    title, sentences = "Results under each convention", trust.conventions(scenario)
    return [
        Figure("conventions", title, caption, charts.grid(panels), findings=sentences),
        *([_cycles(scenario, colour)] if scenario.is_metered and closed(scenario) else []),
        _signs(scenario),
    ]


def _cycles(scenario: Scenario, colour: Spec) -> Figure:
    cycles = closed(scenario)
    columns = {"AEF": "cef_by_aef_t_per_mwh", "MEF": "cef_by_mef_t_per_mwh"}
    shown = ("cef_t_per_mwh", *columns.values())
    domain = charts.span([0, *(value for name in shown for value in charts.bulk(cycles, name))])
    panels = []
    for method, column in columns.items():
        x = charts.axis("x", f"Our CEF ({EMISSION_UNIT})", domain)
        y = charts.axis("y", f"CEF by {method} ({EMISSION_UNIT})", domain)
        diagonal = [{"x": end, "y": end} for end in domain]
        layers = [
            charts.marks(diagonal, "line", charts.DIAGONAL, x=x, y=y),
            charts.rule_at("x", x, opacity=0.5),
            charts.rule_at("y", y, opacity=0.5),
            dots(scenario, ("cef_t_per_mwh", x), (column, y), colour, 200),
        ]
        panels.append(charts.panel(layers, charts.HALF, 340))
    caption = (
        "Each circle is a cycle. On the dashed line conventional accounting agrees with ours; top "
        "left and bottom right it gives the other sign. Outliers are diamonds on the edge."
    )
    return Figure("aef-and-mef", "Each cycle by AEF and MEF", caption, charts.grid(panels))


def _name(row: Row) -> str:
    return _NAMES[row["convention"]] + " (reported)" * row["is_reported"]


def _signs(scenario: Scenario) -> Table:
    columns = {
        f"{measure.upper()} sign by {method.upper()}": f"{measure}_sign_differs_by_{method}_share"
        for measure in ("cef", "ccf")
        for method in ("aef", "mef")
    } | {"Fallback": "fallback_share"}
    rows = [
        [row["technology"], *(percent(row[column]) for column in columns.values())]
        for row in scenario.by_technology("convention_summary")
    ]
    caption = (
        "The share of cycles to which AEF or MEF gives the other sign, and the share of energy "
        "that no supply or headroom could cover and was booked to the fallback resource."
    )
    return Table("Where conventions disagree", ["Technology", *columns], rows, caption)
