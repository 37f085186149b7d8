"""What each cycle paid its owner, against what it did for everyone."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import factor_axis, marks
from cyclewise_report.findings import trust
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.measures import Measure
from cyclewise_report.palette import MUTED, QUADRANT_TINTS, Palette
from cyclewise_report.scenario.dots import dots


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    cycles = [cycle for cycle in scenario.closed if cycle["margin_per_mwh"] is not None]
    if not cycles:
        return []
    colour = palette.by_technology(cycle["technology"] for cycle in cycles)
    # Booked at the price itself, a cycle's cost only mirrors its margin.
    measures = scenario.measures[:1] if scenario.is_signal else scenario.measures
    panels = [_panel(scenario, cycles, colour, measure) for measure in measures]
    caption = (
        "The margin is what a cycle earned at its local price less what it paid, per unit "
        "discharged. In the shaded corner, private and public value part ways. Outliers are "
        "diamonds on the edge."
    )
    title, sentences = "Private against public value", trust.alignment(scenario)
    return [Figure("private-value", title, caption, charts.grid(panels), findings=sentences)]


def _panel(scenario: ReportedScenario, cycles: list[Row], colour: Spec, measure: Measure) -> Spec:
    column = measure.cycle_column
    harm = f"adds {measure.noun}" if scenario.is_effect else f"with a {measure.noun} debit"
    across, up = (
        (low, max(high, -0.2 * low))
        for low, high in (
            charts.span([0, *charts.bulk(cycles, name)], 0.12)
            for name in ("margin_per_mwh", column)
        )
    )
    x = factor_axis("x", "Owner's margin", scenario.cost, across)
    y = factor_axis("y", f"{measure.acronym} {scenario.basis}", measure, up)
    corner = [{"x": across[1], "y": up[1], "zero": 0}]
    name = {"text": f"Pays its owner, {harm}", "align": "right", "dx": -6, "dy": 12, "color": MUTED}
    layers = [
        marks(corner, "rect", {"fill": QUADRANT_TINTS[1]}, x=x, y=y, x2="zero", y2="zero"),
        charts.rule_at("x", x, opacity=0.5),
        charts.rule_at("y", y, opacity=0.5),
        marks(corner, "text", name, x=x, y=y),
        dots(scenario, ("margin_per_mwh", x), (column, y), colour, 300),
    ]
    return charts.panel(layers, charts.HALF, 300)
