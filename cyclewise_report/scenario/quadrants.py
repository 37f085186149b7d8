"""The four-quadrant map of cycles."""

from collections.abc import Sequence
from dataclasses import dataclass

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Sentence, Spec, Table
from cyclewise_report.charts import DASHED, Range, clamp, factor_axis, marks
from cyclewise_report.findings.scenarios import describe
from cyclewise_report.marts import ReportedScenario, Row, grouped, technology_name
from cyclewise_report.palette import MUTED, QUADRANT_TINTS, Palette
from cyclewise_report.scenario import clock
from cyclewise_report.scenario.dots import EDGE, dots
from cyclewise_report.words import energy, listed, percent
from cyclewise_text.wording import counted

_CIRCLES = (
    "Each circle is one charge-discharge cycle, with an area in proportion to the energy it "
    "discharged."
)
_CAPTION = (
    f"{_CIRCLES} Dashed lines are the aggregate factors (ACEF, ACCF). Left is less CO₂; down is "
    "less cost."
)
# Whether each quadrant lies to the right, and at the top.
_CORNERS = {1: (1, 1), 2: (1, 0), 3: (0, 1), 4: (0, 0)}


@dataclass(frozen=True)
class _Frame:
    """The scales that panels share."""

    cef: Range
    ccf: Range

    def holds(self, cycle: Row) -> bool:
        cef, ccf = cycle["cef_t_per_mwh"], cycle["ccf_per_mwh"]
        return bool(clamp(cef, self.cef) == cef and clamp(ccf, self.ccf) == ccf)


def is_mapped(scenario: ReportedScenario) -> bool:
    return bool(scenario.closed) and len(scenario.measures) == 2


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    if not scenario.closed:
        return [Sentence("No cycle has factors of its own to map.")]
    colour = palette.by_technology(row["technology"] for row in scenario.active)
    if not is_mapped(scenario):
        return [_in_time(scenario, colour)]
    frame = _frame([scenario])
    spec = _panel(scenario, _layers(scenario, frame, colour, 900), charts.WIDTH, 500)
    caption = _CAPTION + EDGE * (not all(map(frame.holds, scenario.closed)))
    if others := [
        name for row in scenario.active if (name := technology_name(row)) != row["technology"]
    ]:
        caption += f" The MWh of {listed(others)} are of that carrier, not of electricity."
    title = f"Each cycle's cost and CO₂, {scenario.basis}"
    if scenario.is_effect:
        title = "What each cycle did to cost and CO₂"
    return [Figure("quadrant-map", title, caption, spec), _shares(scenario)]


def side_by_side(scenarios: Sequence[ReportedScenario], palette: Palette) -> list[Block]:
    scenarios = [each for each in scenarios if is_mapped(each)]
    colour = palette.by_technology(row["technology"] for each in scenarios for row in each.active)
    frames = {
        unit: _frame([each for each in scenarios if each.cost.unit == unit])
        for unit in {each.cost.unit for each in scenarios}
    }
    panels = [
        _panel(each, _layers(each, frames[each.cost.unit], colour, 380), charts.HALF, 320)
        for each in scenarios
    ]
    inside = all(frames[each.cost.unit].holds(row) for each in scenarios for row in each.closed)
    caption = f"{_CAPTION} Panels in one currency share their axes.{EDGE * (not inside)}"
    figure = Figure("quadrant-maps", "Cycles in every scenario", caption, charts.grid(panels))
    return [figure] if panels else []


def _in_time(scenario: ReportedScenario, colour: Spec) -> Figure:
    """With only one of cost and CO2 there are no quadrants, so time takes the other axis."""
    (measure,) = scenario.measures
    cycles = [
        cycle | {"at": clock.position(scenario, cycle["started_at"])} for cycle in scenario.closed
    ]
    aggregates = [
        {"y": row[measure.aggregate_column], "technology": row["technology"]}
        | {"tip": _aggregate_tip(scenario, row)}
        for row in scenario.active
    ]
    values = [0, *charts.bulk(cycles, measure.cycle_column), *(row["y"] for row in aggregates)]
    x = clock.time_axis(scenario, "x", whole=True)
    y = factor_axis("y", f"{measure.acronym} {scenario.basis}", measure, charts.span(values))
    layers = [
        charts.rule_at("y", y, opacity=0.5),
        marks(aggregates, "rule", {"strokeDash": DASHED, "strokeWidth": 1.4}, y=y, color=colour),
        dots(scenario, ("at", x), (measure.cycle_column, y), colour, 400, cycles),
    ]
    missing = "costs" if measure is scenario.emissions else "CO₂"
    caption = (
        f"{_CIRCLES} Dashed lines are the aggregates. This scenario has no {missing}, and so no "
        f"quadrants.{EDGE}"
    )
    title = f"Each cycle's {measure.noun}, {scenario.basis}"
    return Figure("cycles-in-time", title, caption, _panel(scenario, layers, charts.WIDTH, 360))


def _frame(scenarios: Sequence[ReportedScenario]) -> _Frame:
    def extent(of_cycle: str, aggregate: str, margin: float) -> Range:
        values = [value for each in scenarios for value in charts.bulk(each.closed, of_cycle)]
        values += [row[aggregate] for each in scenarios for row in each.active]
        low, high = charts.span([0, *values], margin)
        # Every quadrant keeps room for its name.
        return min(low, -0.27 * high), max(high, -0.27 * low)

    return _Frame(
        extent("cef_t_per_mwh", "acef_t_per_mwh", 0.08),
        extent("ccf_per_mwh", "accf_per_mwh", 0.18),
    )


def _panel(scenario: ReportedScenario, layers: list[Spec], width: int, height: int) -> Spec:
    note = f"{describe(scenario)} · largest cycle {energy(scenario.closed[0]['discharged_mwh'])}"
    return charts.panel(layers, width, height, scenario.name, note)


def _layers(
    scenario: ReportedScenario, frame: _Frame, colour: Spec, largest_area: float
) -> list[Spec]:
    x = factor_axis("x", f"Cycle emission factor {scenario.basis}", scenario.emissions, frame.cef)
    priced = "at the price" if scenario.is_signal else scenario.basis
    y = factor_axis("y", f"Cycle cost factor {priced}", scenario.cost, frame.ccf)
    aggregates = [
        {"x": row["acef_t_per_mwh"], "y": row["accf_per_mwh"], "technology": row["technology"]}
        | {"tip": _aggregate_tip(scenario, row)}
        for row in scenario.active
    ]
    line = {"strokeDash": DASHED, "strokeWidth": 1.4}
    return [
        *_backdrop(frame, x, y),
        marks(aggregates, "rule", line, x=x, color=colour),
        marks(aggregates, "rule", line, y=y, color=colour),
        *_names(scenario, frame, x, y),
        dots(scenario, ("cef_t_per_mwh", x), ("ccf_per_mwh", y), colour, largest_area),
    ]


def _aggregate_tip(scenario: ReportedScenario, row: Row) -> str:
    return charts.tip(
        f"{row['technology']}, all cycles",
        *(f"A{it.acronym} {it.rate(row[it.aggregate_column])}" for it in scenario.measures),
    )


def _backdrop(frame: _Frame, x: Spec, y: Spec) -> list[Spec]:
    tints = [
        {"x": frame.cef[right], "y": frame.ccf[top], "zero": 0, "tint": QUADRANT_TINTS[quadrant]}
        for quadrant, (right, top) in _CORNERS.items()
    ]
    fill = charts.literal("tint", "nominal")
    return [
        marks(tints, "rect", x=x, y=y, x2="zero", y2="zero", fill=fill),
        charts.rule_at("x", x, opacity=0.5),
        charts.rule_at("y", y, opacity=0.5),
    ]


def _names(scenario: ReportedScenario, frame: _Frame, x: Spec, y: Spec) -> list[Spec]:
    layers = []
    for quadrant, (right, top) in _CORNERS.items():
        lines = f"{quadrant} · {scenario.quadrant_names[quadrant]}".replace(", ", ",\n").split("\n")
        style = {
            "text": lines,
            "align": "right" if right else "left",
            "baseline": "top",
            "dx": -6 if right else 6,
            "dy": 6 if top else -4 - 13 * len(lines),
            "color": MUTED,
            "lineHeight": 13,
        }
        outline = {"stroke": QUADRANT_TINTS[quadrant], "strokeWidth": 5, "strokeJoin": "round"}
        corner = [{"x": frame.cef[right], "y": frame.ccf[top]}]
        layers += [marks(corner, "text", each, x=x, y=y) for each in (style | outline, style)]
    return layers


def _shares(scenario: ReportedScenario) -> Table:
    names, cycles = scenario.quadrant_names, grouped(scenario.closed, "technology", "quadrant")
    rows = [
        [row["technology"]]
        + [
            f"{counted(len(cycles.get((row['technology'], quadrant), [])), 'cycle')} "
            f"({percent(row[f'quadrant_{quadrant}_energy_share'])})"
            for quadrant in names
        ]
        for row in scenario.active
        if row["quadrant_1_energy_share"] is not None
    ]
    return Table(
        f"Cycles by quadrant, {scenario.basis}",
        ["Technology", *(f"{number} · {name}" for number, name in names.items())],
        rows,
        "In brackets, the share of the energy that closed cycles discharged.",
    )
