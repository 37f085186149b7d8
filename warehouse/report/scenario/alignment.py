"""What each cycle paid its owner, against what it did for everyone."""

from warehouse.report import charts
from warehouse.report.blocks import Block, Figure, Spec
from warehouse.report.charts import EMISSION_UNIT, axis, clamp, marks
from warehouse.report.findings import trust
from warehouse.report.marts import Row, Scenario
from warehouse.report.palette import MUTED, QUADRANT_TINTS, Palette
from warehouse.report.scenario.quadrants import closed, cycle_tip


def of_scenario(scenario: Scenario, palette: Palette) -> list[Block]:
    cycles = [cycle for cycle in closed(scenario) if cycle["margin_per_mwh"] is not None]
    if not cycles:
        return []
    colour = palette.by_technology(cycle["technology"] for cycle in cycles)
    panels = [
        _panel(scenario, cycles, colour, "cef_t_per_mwh", f"CEF ({EMISSION_UNIT})", "adds CO₂"),
        _panel(
            scenario, cycles, colour, "ccf_per_mwh", f"CCF ({scenario.money.unit}/MWh)", "adds cost"
        ),
    ]
    caption = (
        "The margin is what a cycle earned at nodal prices less what it paid, per MWh discharged. "
        "In the shaded corner, private and public value part ways. Outliers are diamonds on the edge."
    )
    figure = Figure("private-value", "Private against public value", caption, charts.grid(panels))
    return [*trust.alignment(scenario), figure]


def _panel(
    scenario: Scenario, cycles: list[Row], colour: Spec, column: str, title: str, harm: str
) -> Spec:
    across, up = (
        (low, max(high, -0.2 * low))
        for low, high in (
            charts.span([0, *charts.bulk(cycles, name)], 0.12)
            for name in ("margin_per_mwh", column)
        )
    )
    x, y = axis("x", f"Owner's margin ({scenario.money.unit}/MWh)", across), axis("y", title, up)
    points = []
    for cycle in cycles:
        margin = cycle["margin_per_mwh"]
        shown = clamp(margin, across), clamp(cycle[column], up)
        points.append(
            {
                "x": round(shown[0], 4),
                "y": round(shown[1], 5),
                "area": round(
                    max(380 * cycle["discharged_mwh"] / cycles[0]["discharged_mwh"], 9), 1
                ),
                "shape": "circle" if shown == (margin, cycle[column]) else "diamond",
                "technology": cycle["technology"],
                "scenario": scenario.place,
                "pick": cycle["pick"],
                "tip": cycle_tip(
                    scenario, cycle, f"Margin {scenario.money.rate(margin, signed=True)}"
                ),
            }
        )
    corner = [{"x": across[1], "y": up[1], "zero": 0}]
    name = {"text": f"Pays its owner, {harm}", "align": "right", "dx": -6, "dy": 12, "color": MUTED}
    looks = {"size": charts.literal("area"), "shape": charts.literal("shape", "nominal")}
    layers = [
        marks(corner, "rect", {"fill": QUADRANT_TINTS[1]}, x=x, y=y, x2="zero", y2="zero"),
        charts.rule_at("x", x, opacity=0.5),
        charts.rule_at("y", y, opacity=0.5),
        marks(corner, "text", name, x=x, y=y),
        marks(points, "point", charts.CYCLE_DOT, x=x, y=y, color=colour, **looks),
    ]
    return charts.panel(layers, charts.HALF, 300)
