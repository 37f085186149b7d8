"""What further solves show: the system without its storage, and other equally good dispatches."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Sentence, Spec, Table
from cyclewise_report.charts import Bar, axis, marks
from cyclewise_report.findings import trust
from cyclewise_report.marts import ReportedScenario, Row, grouped, rated
from cyclewise_report.measures import Measure
from cyclewise_report.palette import INK, Palette, channel
from cyclewise_report.words import (
    between,
    energy,
    number,
    percent,
)

# For CO2 and for cost, the column of marts.counterfactuals that each way of counting is in.
_WAYS = {
    "Solved again without it": ("emissions_change_t", "cost_change"),
    "Effect of its cycles": ("effect_emissions_t", "effect_cost"),
    "Booked to its cycles": ("attributed_emissions_change_t", "attributed_cost_change"),
}
_WAY_COLOURS = dict(zip(_WAYS, ("#2c3e55", "#5aa0cf", "#b9c3ce"), strict=True))


def counterfactuals(scenario: ReportedScenario) -> list[Block]:
    rows = trust.removals(scenario)
    if not rows:
        return []
    columns = {
        measure: {
            way: names[side]
            for way, names in _WAYS.items()
            if any(row.get(names[side]) is not None for row in rows)
        }
        for side, measure in enumerate((scenario.emissions, scenario.cost))
    }
    columns = {measure: ways for measure, ways in columns.items() if ways}
    panels = [
        _bars(rows, measure, ways, labels=place == 0)
        for place, (measure, ways) in enumerate(columns.items())
    ]
    caption = (
        "Solving again lets the whole system adapt, so the dark bar is what that storage changed. "
        "Booking sets each step against the plant that had room in this one dispatch."
    )
    if scenario.effect:
        caption += (
            " The effects add up to the change from all storage. One technology's is its share of "
            "that, which is not the change from removing it alone."
        )
    header = [f"{way.split()[0]}: {it.noun}" for it in columns for way in columns[it]]
    cells = [
        [
            trust.removed_name(row),
            *(it.write_total(row[name]) for it in columns for name in columns[it].values()),
            energy(row["shortfall_mwh"]),
        ]
        for row in rows
    ]
    note = (
        "The shortfall is demand that cannot be met without the storage, counted as coming from "
        "the fallback resource."
    )
    title, sentences = "Against a solve without the storage", trust.counterfactuals(scenario)
    return [
        Figure("counterfactual", title, caption, charts.grid(panels), findings=sentences),
        Table("The change in figures", ["Storage", *header, "Shortfall"], cells, note),
    ]


def _bars(rows: list[Row], measure: Measure, ways: dict[str, str], *, labels: bool) -> Spec:
    known = [
        (trust.removed_name(row), way, row[column])
        for row in rows
        for way, column in ways.items()
        if row[column] is not None
    ]
    unit, size = measure.total_unit(value for _, _, value in known)
    bars = [Bar(name, way, value / size, measure.write_total(value)) for name, way, value in known]
    colour = channel("way", {way: _WAY_COLOURS[way] for way in ways})
    return charts.grouped_bars(bars, f"Change in {measure.noun} ({unit})", colour, labels=labels)


def equal_optima(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    columns = [measure.aggregate_column for measure in scenario.measures]
    rows = rated(scenario.by_technology("equal_optima"), columns)
    if not any(row["optimum"] for row in rows):
        return []
    colour = palette.by_technology((row["technology"] for row in rows), legend=False)
    titles = {
        each.aggregate_column: f"A{each.acronym} {scenario.basis} ({each.unit})"
        for each in scenario.measures
    }
    what, suffix = ("energy", "energy_share") if scenario.is_effect else ("cycles", "share")
    if len(columns) == 2:
        titles |= {
            f"quadrant_{key}_{suffix}": f"Share of {what} in quadrant {key}: {name}"
            for key, name in scenario.quadrant_names.items()
        }
    scales = {each.aggregate_column: each.scale for each in scenario.measures}
    shown = [row | {name: row[name] * scale for name, scale in scales.items()} for row in rows]
    panels = [
        _ranges(shown, measure, title, colour, labels=place % 2 == 0)
        for place, (measure, title) in enumerate(titles.items())
    ]
    caption = (
        "Each dot is a dispatch that meets the objective equally well, and the ring is the one "
        "reported. A number that moves here is the solver's choice, not a property of the system."
    )
    title, sentences = "Among equally good dispatches", trust.equal_optima(scenario)
    return [Figure("equal-optima", title, caption, charts.grid(panels), findings=sentences)]


def _ranges(rows: list[Row], measure: str, title: str, colour: Spec, *, labels: bool) -> Spec:
    is_share = measure.endswith("_share")
    write = percent if is_share else number
    dots = [
        {"technology": row["technology"], "x": row[measure], "optimum": row["optimum"]}
        | {"tip": charts.tip(f"Dispatch {row['optimum']}", write(row[measure]))}
        for row in rows
        if row[measure] is not None
    ]
    ranges = []
    for name, own in grouped(dots, "technology").items():
        low, high = (limit(dot["x"] for dot in own) for limit in (min, max))
        text = between(write(low), write(high))
        ranges.append({"technology": name, "x": low, "high": high, "text": text})
    if is_share:
        x = axis("x", title, (-0.03, 1.03), format="%")
    else:
        x = axis("x", title, charts.span([0, *(dot["x"] for dot in dots)]))
    y = charts.bands("technology", (row["technology"] for row in rows), labels=labels)
    reported = [dot for dot in dots if dot["optimum"] == 0]
    layers = [
        marks(
            ranges, "rule", {"strokeWidth": 5, "opacity": 0.35}, x=x, x2="high", y=y, color=colour
        ),
        marks(dots, "circle", {"size": 45}, x=x, y=y, color=colour),
        marks(reported, "point", {"size": 130, "color": INK, "strokeWidth": 1.2}, x=x, y=y),
        marks(ranges, "text", charts.BESIDE, y=y, text="text"),
    ]
    return charts.panel(layers, 340, 24 * len(y["scale"]["domain"]))


def hint(scenario: ReportedScenario, *, made: bool) -> list[Block]:
    """How to get the checks, for a scenario that could have them."""
    if made or scenario.about["origin"] != "solved" or not scenario.factors:
        return []
    text = (
        "To set these results against a solve without the storage, and see how much hangs on the "
        "solver's choice, add checks: [counterfactual, equal_optima] to this scenario in the study."
    )
    return [Sentence(text)]
