"""What further solves show: the system without its storage, and other equally good dispatches."""

from collections.abc import Callable, Sequence

from warehouse.report import charts
from warehouse.report.blocks import Block, Figure, Sentence, Spec, Table
from warehouse.report.charts import EMISSION_UNIT, Bar, axis, marks
from warehouse.report.findings import trust
from warehouse.report.marts import Row, Scenario, grouped
from warehouse.report.palette import INK, Palette, channel
from warehouse.report.words import (
    MASS_UNITS,
    QUADRANTS,
    between,
    energy,
    fitting_unit,
    mass,
    number,
    percent,
)

_WAYS = {"attributed_": "Attributed to its cycles", "": "Found by solving again without it"}


def counterfactuals(scenario: Scenario) -> list[Block]:
    rows, money = trust.removals(scenario), scenario.money
    if not rows:
        return []
    panels = [
        _bars(rows, "emissions_change_t", "CO₂", MASS_UNITS, lambda t: mass(t, signed=True)),
        _bars(
            rows, "cost_change", "cost", money.units, lambda cost: money.total(cost, signed=True)
        ),
    ]
    caption = (
        "Attribution books each step against the plant that had room in this dispatch. Solving "
        "again lets the whole system adapt, so the dark bar is what storage really changed."
    )
    header = ["Storage", "CO₂ attributed", "CO₂ re-solved", "Gap"]
    header += ["Cost attributed", "Cost re-solved", "Gap", "Shortfall"]
    tonnes = ("attributed_emissions_change_t", "emissions_change_t", "emissions_gap_t")
    costs = ("attributed_cost_change", "cost_change", "cost_gap")
    cells = [
        [
            trust.removed_name(row),
            *(mass(row[column], signed=True) for column in tonnes),
            *(money.total(row[column], signed=True) for column in costs),
            energy(row["shortfall_mwh"]),
        ]
        for row in rows
    ]
    note = (
        "A negative gap means that attribution flatters storage. The shortfall is demand that "
        "cannot be met without the storage, counted as coming from the fallback resource."
    )
    return [
        Figure(
            "counterfactual",
            "Attributed against true change",
            caption,
            charts.grid(panels),
            findings=trust.counterfactuals(scenario),
        ),
        Table("The gap", header, cells, note),
    ]


def _bars(
    rows: list[Row], column: str, noun: str, units: Sequence[str], write: Callable[[float], str]
) -> Spec:
    unit, size = fitting_unit((row[way + column] for row in rows for way in _WAYS), units)
    bars = [
        Bar(trust.removed_name(row), name, row[way + column] / size, write(row[way + column]))
        for row in rows
        for way, name in _WAYS.items()
    ]
    colour = channel("way", dict(zip(_WAYS.values(), ("#b9c3ce", "#2c3e55"), strict=True)))
    colour["legend"]["labelLimit"] = 300
    return charts.grouped_bars(bars, f"Change in {noun} ({unit})", colour, labels=noun == "CO₂")


def equal_optima(scenario: Scenario, palette: Palette) -> list[Block]:
    rows = scenario.by_technology("equal_optima")
    if not rows:
        return []
    colour = palette.by_technology((row["technology"] for row in rows), legend=False)
    measures = {
        "acef_t_per_mwh": f"ACEF ({EMISSION_UNIT})",
        "accf_per_mwh": f"ACCF ({scenario.money.unit}/MWh)",
    } | {
        f"quadrant_{key}_share": f"Share of cycles in quadrant {key}: {name}"
        for key, name in QUADRANTS.items()
    }
    panels = [
        _ranges(rows, measure, title, colour, labels=place % 2 == 0)
        for place, (measure, title) in enumerate(measures.items())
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
        marks(ranges, "text", {"align": "left", "x": 346}, y=y, text="text"),
    ]
    return charts.panel(layers, 340, 24 * len(y["scale"]["domain"]))


def hint(scenario: Scenario, *, made: bool) -> list[Block]:
    """How to get the checks, for a scenario that could have them."""
    if made or scenario.about["origin"] != "solved" or not scenario.factors:
        return []
    text = (
        "To see what storage really changed, and how much hangs on the solver's choice, add "
        "checks: [counterfactual, equal_optima] to this scenario in the study."
    )
    return [Sentence(text)]
