"""The long run of a planned network: from the operating effect to it, and what was built."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Sentence, Spec, Table
from cyclewise_report.charts import axis, marks
from cyclewise_report.findings import long_run as findings
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.measures import Measure
from cyclewise_report.palette import BAD, GOOD, INK, MUTED, PALE, Palette
from cyclewise_report.scenario import clock
from cyclewise_report.words import (
    ENERGY_UNITS,
    ZERO,
    energy,
    fitting_unit,
    percent,
    power,
)
from cyclewise_text.wording import counted

_MOST_CARRIERS = 14
_MOST_ROWS = 200
_COSTS = {
    "Running": "operating_cost_change",
    "Capital of the rest": "capital_cost_change",
    "Cost": "cost_change",
    "Its own capital": "storage_capital_cost",
    "Net": "net_cost_change",
}
_BY_REGION = """
    from marts.long_run_capacity where scenario = $1 and removed = 'all'
    qualify abs(capacity_change_mw) > 1e-6 + 1e-4 * max(abs(capacity_change_mw)) over ()
    order by abs(capacity_change_mw) desc, region, carrier limit $2
"""


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    if not scenario.long_run:
        return []
    return [
        *findings.caveats(scenario),
        _bridge(scenario),
        *_capacity(scenario, palette),
        *_cycles(scenario, palette),
        *_regions(scenario),
    ]


def totals(scenarios: Sequence[ReportedScenario]) -> list[Block]:
    rows = [
        [
            each.name,
            findings.name_of(row, each),
            each.emissions.write_total(row["emissions_change_t"]),
            *(each.cost.write_total(row[column]) for column in _COSTS.values()),
        ]
        for each in scenarios
        for row in each.long_run
    ]
    caption = (
        "The plan with the storage, less the plan without. Cost is the change in running cost and "
        "in the capital of everything else. Negative is good. Technologies do not add up to all "
        "storage, as each can stand in for another."
    )
    header = ["Scenario", "Storage", "CO₂", *_COSTS]
    return [Table("Long run: what storage changed", header, rows, caption, 2)] if rows else []


def _bridge(scenario: ReportedScenario) -> Figure:
    row = scenario.long_run[0]
    buildings = {scenario.emissions: "building_emissions_t", scenario.cost: "building_cost"}
    panels = []
    for measure, column in findings.change_columns(scenario).items():
        change, building = row[column], row[buildings[measure]]
        bars = [("Long-run effect", 0.0, change)]
        if building is not None:
            operating = change - building
            bars[:0] = [("Operating effect", 0.0, operating), ("Building", operating, change)]
        if measure is scenario.cost and abs(row["storage_capital_cost"]) > ZERO:
            net = row["net_cost_change"]
            bars += [("Storage's own capital", change, net), ("Net", 0.0, net)]
        panels.append(_waterfall(bars, measure))
    caption = (
        "The operating effect takes the storage out and keeps all else as it was built. In the "
        "long run, the system is planned without it, and building is what that changes. Quote the "
        "long-run effect for whether to have the storage, and the operating effect for what it "
        "does once all is built."
    )
    if (scenario.effect_method or {}).get("lost_load_cost_change"):
        caption += " Here both include lost load at the network's own price."
    title = "From the operating effect to the long run"
    return Figure("long-run", title, caption, charts.grid(panels, own=("x", "y")))


def _waterfall(bars: list[tuple[str, float, float]], measure: Measure) -> Spec:
    """Totals stand on zero, and every second bar is the step from one to the next."""
    unit, size = measure.total_unit(end for _, _, end in bars)
    rows: list[Row] = [
        {
            "name": name,
            "next": bars[min(place + 1, len(bars) - 1)][0],
            "start": start / size,
            "end": end / size,
            "text": measure.write_total(end - start).removesuffix(" cost units"),
            "colour": (GOOD if end < start else BAD)
            if place % 2
            else (PALE if name == "Operating effect" else "#2c3e55"),
        }
        for place, (name, start, end) in enumerate(bars)
    ]
    low, high = charts.span([0, *(row["end"] for row in rows)], 0.1)
    y = axis("end", f"Change in {measure.noun} ({unit})", (low, high))
    x = charts.bands("name", (row["name"] for row in rows))
    x["axis"] |= {"labelAngle": 0, "labelLimit": 110}
    edges = charts.edges(x)
    colour = charts.literal("colour", "nominal")
    layers = [
        charts.rule_at("y", y),
        marks(rows, "rule", {"color": MUTED, "strokeDash": [2, 2]}, x=x, x2="next", y=y),
        marks(rows, "bar", x=edges, y=y, y2="start", color=colour),
        marks(rows, "text", {"y": 4, "fontSize": 12}, x=x, text="text"),
    ]
    return charts.panel(layers, max(108 * len(rows), 200), 240, measure.title)


def _capacity(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    rows = findings.by_carrier(scenario)
    most_mw = max((abs(row["change_mw"]) for row in rows), default=0) or 1
    most_mwh = max([1e-3, *(abs(row["output_mwh"] or 0) for row in rows)])

    def weight(row: Row) -> float:
        built = row["is_built"] * abs(row["change_mw"]) / most_mw
        return float(max(built, abs(row["output_mwh"] or 0) / most_mwh))

    shown = [row for row in sorted(rows, key=weight)[-_MOST_CARRIERS:] if weight(row) > 0.005]
    rows = [row for row in rows if row in shown]
    if not rows:
        return []
    for row in rows:
        row["colour"] = palette.carriers.get(row["carrier"], PALE)
        row["change_mw"] *= row["is_built"]
    panels = [_bars(rows, "change_mw", "capacity", ("MW", "GW", "TW"), power)]
    if any(row["output_mwh"] for row in rows):
        panels.append(_bars(rows, "output_mwh", "output", ENERGY_UNITS, energy))
    caption = "The plan with all storage, less the plan with none, summed over regions."
    title, spec = (
        "With storage, what was built and run more and less",
        charts.grid(panels, own=("x",)),
    )
    return [Figure("long-run-capacity", title, caption, spec)]


def _bars(
    rows: list[Row], column: str, noun: str, units: Sequence[str], write: Callable[..., str]
) -> Spec:
    known = [row for row in rows if row[column] is not None]
    unit, size = fitting_unit((row[column] for row in known), units, "k" + units[0][1:])
    bars = [
        {"name": row["name"], "colour": row["colour"], "value": row[column] / size}
        | {"text": write(row[column], signed=True)}
        for row in known
    ]
    x = axis("value", f"Change in {noun} ({unit})", charts.span([0, *(b["value"] for b in bars)]))
    y = charts.bands("name", (row["name"] for row in rows), labels=column == "change_mw")
    edges = charts.edges(y)
    layers = [
        marks(
            bars, "bar", x=x, x2={"datum": 0}, y=edges, color=charts.literal("colour", "nominal")
        ),
        charts.rule_at("x", x),
        marks(bars, "text", charts.BESIDE, y=y, text="text"),
    ]
    return charts.panel(layers, 350, 26 * len(rows))


def _cycles(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    cycles = [cycle for cycle in scenario.cycles if cycle.get("long_run_cost") is not None]
    if len(cycles) < 2:
        return []
    write = scenario.cost.write_total
    unit, size = scenario.cost.total_unit(cycle["long_run_cost"] for cycle in cycles)
    rows = [
        {
            "at": clock.position(scenario, cycle["started_at"]),
            "cost": cycle["long_run_cost"] / size,
            "technology": cycle["technology"],
            "scenario": scenario.place,
            "pick": cycle["pick"],
            "tip": charts.tip(
                f"{cycle['technology']}, cycle {cycle['cycle']}",
                scenario.period(cycle["started_at"], cycle["ended_at"]),
                f"Long run {write(cycle['long_run_cost'])}",
                f"Operating effect {write(cycle['effect_cost'])}" * bool(scenario.effect),
            ),
        }
        for cycle in cycles
    ]
    x = clock.time_axis(scenario, whole=True)
    y = axis("cost", f"Long-run cost ({unit})", charts.span([0, *(row["cost"] for row in rows)]))
    colour = palette.by_technology(row["technology"] for row in rows)
    dot = {"filled": True, "size": 36, "opacity": 0.85, "cursor": "pointer"}
    layers = [
        charts.rule_at("y", y, color=INK, opacity=0.4),
        marks(rows, "rule", {"opacity": 0.5}, x=x, y=y, y2={"datum": 0}, color=colour),
        marks(rows, "point", dot, x=x, y=y, color=colour),
    ]
    caption = (
        "Each cycle's share of the long-run change in cost, at the time it starts. The deep ones "
        "are those that spare the system from building something. CO₂ and capacity have no such "
        "shares, as the slightest change of the inputs would move them."
    )
    title, spec = "Which cycles carry the long-run cost", charts.panel(layers, charts.WIDTH, 240)
    return [Figure("long-run-cycles", title, caption, spec, findings=_few(scenario, cycles))]


def _few(scenario: ReportedScenario, cycles: list[Row]) -> list[Sentence]:
    """How few cycles make half of what all cycles save."""
    ranked = sorted(cycles, key=lambda cycle: cycle["long_run_cost"])
    sums = list(accumulate(min(cycle["long_run_cost"], 0) for cycle in ranked))
    if sums[-1] > -ZERO:
        return []
    count, first = next(n for n, sum_ in enumerate(sums, 1) if sum_ <= sums[-1] / 2), ranked[0]
    text = (
        f"{count:,} of {counted(len(cycles), 'cycle')} {'make' if count > 1 else 'makes'} "
        f"{percent(sums[count - 1] / sums[-1])} of the savings. The largest, "
        f"{scenario.money.total(-first['long_run_cost'])}, is that of {first['technology']} from "
        f"{scenario.period(first['started_at'], first['ended_at'])}."
    )
    return [Sentence(text)]


def _regions(scenario: ReportedScenario) -> list[Block]:
    rows = [
        [
            row["region"],
            row["carrier"],
            power(row["capacity_without_mw"]),
            power(row["capacity_mw"]),
            power(row["capacity_change_mw"], signed=True),
            energy(row["output_change_mwh"], signed=True),
            scenario.cost.write_total(row["capital_cost_change"]),
        ]
        for row in scenario.rows(_BY_REGION, _MOST_ROWS)
    ]
    header = ["Region", "Carrier", "Without storage", "With it", "Change", "Output", "Capital"]
    caption = "The largest changes of capacity first. A line has the two regions that it joins."
    return [Table("Where it was built", header, rows, caption, 2)] if rows else []
