"""Where a cycle's effect and its booked figures part ways."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Sentence, Spec
from cyclewise_report.charts import factor_axis, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.measures import Measure
from cyclewise_report.palette import MUTED, QUADRANT_TINTS, Palette
from cyclewise_report.scenario.dots import EDGE, dots
from cyclewise_report.words import listed, percent
from cyclewise_text.wording import counted


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    if not (scenario.effect and scenario.closed):
        return []
    colour = palette.by_technology(cycle["technology"] for cycle in scenario.closed)
    panels = [_panel(scenario, measure, colour) for measure in scenario.measures]
    caption = (
        "Each circle is a cycle. On the dashed line the booked factor equals the effect, and above "
        f"it booking flatters the cycle. In the shaded corners their signs differ.{EDGE}"
    )
    sentences = [
        _sentence(scenario, technology, cycles)
        for technology, cycles in grouped(scenario.closed, "technology").items()
    ]
    title = "Where effect and booking disagree"
    return [
        Figure("effect-against-booked", title, caption, charts.grid(panels), findings=sentences)
    ]


def _sentence(scenario: ReportedScenario, technology: str, cycles: list[Row]) -> Sentence:
    whole, parts = sum(cycle["discharged_mwh"] for cycle in cycles), []
    for measure in scenario.measures:
        column = measure.cycle_column
        other = [it for it in cycles if (it[column] > 0) != (it[f"effect_{column}"] > 0)]
        share = percent(sum(cycle["discharged_mwh"] for cycle in other) / whole)
        parts += [f"for {measure.noun} in {len(other):,} ({share} of their energy)"] * bool(other)
    verdict = f"the wrong sign {listed(parts)}" if parts else "none the wrong sign"
    text = f"Of {counted(len(cycles), 'closed cycle')} of {technology}, booking gives {verdict}."
    return Sentence(text, technology=technology)


def _panel(scenario: ReportedScenario, measure: Measure, colour: Spec) -> Spec:
    booked, effect = measure.cycle_column, f"effect_{measure.cycle_column}"
    values = [value for name in (booked, effect) for value in charts.bulk(scenario.closed, name)]
    low, high = charts.span([0, *values])
    domain = low, high = min(low, -0.27 * high), max(high, -0.27 * low)
    x = factor_axis("x", f"{measure.acronym} as booked", measure, domain)
    y = factor_axis("y", f"{measure.acronym} by effect", measure, domain)
    corners = [{"x": low, "y": high, "zero": 0}, {"x": high, "y": low, "zero": 0}]
    names = (
        {"text": ["Booked a credit,", f"adds {measure.noun}"], "align": "left", "dx": 6, "dy": 12},
        {
            "text": ["Booked a debit,", f"cuts {measure.noun}"],
            "align": "right",
            "dx": -6,
            "dy": -24,
        },
    )
    layers = [
        marks(corners, "rect", {"fill": QUADRANT_TINTS[1]}, x=x, y=y, x2="zero", y2="zero"),
        charts.diagonal(x, y),
        charts.rule_at("x", x, opacity=0.5),
        charts.rule_at("y", y, opacity=0.5),
        *(
            marks([corner], "text", name | {"color": MUTED}, x=x, y=y)
            for corner, name in zip(corners, names, strict=True)
        ),
        dots(scenario, (booked, x), (effect, y), colour, 260),
    ]
    return charts.panel(layers, charts.HALF, 360)
