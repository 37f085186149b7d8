"""Capital cost per tonne abated, for the technologies of a catalogue."""

import math
from collections.abc import Sequence

from warehouse.report import charts, labels
from warehouse.report.blocks import Block, Figure, Table
from warehouse.report.charts import axis, marks
from warehouse.report.marts import Row, Sweep, grouped
from warehouse.report.palette import MUTED, PALE, channel
from warehouse.report.words import between, count, number, percent, shortened

_HEIGHT = 440
_SWEEP_COLOURS = ("#44566c", "#ddcc77", "#cc6677", "#88ccee")
MOST_COMPARED = len(_SWEEP_COLOURS)
_QUARTILES = ("lowest", "p25", "median", "p75", "highest")


def quartiles(sweep: Sweep) -> list[Row]:
    return sweep.rows("""
        from marts.abatement_cost_quartiles where sweep = $1
        order by median_cost_per_t nulls last, catalogue_technology
    """)


def of_sweep(sweep: Sweep) -> list[Block]:
    rows = quartiles(sweep)
    return [*boxes([sweep]), _landscape(sweep), _table(sweep, rows)] if rows else []


def boxes(sweeps: Sequence[Sweep]) -> list[Block]:
    """The sweeps must share a currency."""
    money = sweeps[0].money
    rows = [
        {key: row[f"{key}_cost_per_t"] for key in _QUARTILES}
        | {"sweep": row["sweep"], "name": row["catalogue_technology"]}
        | {
            "tip": charts.tip(
                f"{row['catalogue_technology']} in {row['scenario']}",
                f"Median {money.rate(row['median_cost_per_t'], 't')}",
                f"{money.total(row['lowest_cost_per_t'])} to "
                f"{money.rate(row['highest_cost_per_t'], 't')}",
            ),
            "text": money.total(row["median_cost_per_t"]),
        }
        for sweep in sweeps
        for row in quartiles(sweep)
        if (row["lowest_cost_per_t"] or 0) > 0
    ]
    if not rows:
        return []
    domain = min(row["lowest"] for row in rows) / 1.3, max(row["highest"] for row in rows) * 1.3
    x = charts.log_axis("lowest", f"Capital cost of abatement ({money.unit}/t CO₂)", domain)
    names = [sweep.name for sweep in sweeps]
    place = {
        "y": charts.bands("name", (row["name"] for row in rows)),
        "yOffset": {"field": "sweep", "type": "nominal", "scale": {"domain": names}},
    }
    del place["y"]["bandPosition"]
    colour = channel("sweep", dict(zip(names, _SWEEP_COLOURS, strict=False)), legend=len(names) > 1)
    median = {
        "size": 46,
        "filled": True,
        "fill": "white",
        "stroke": "black",
        "strokeWidth": 1,
        "opacity": 1,
    }
    layers = [
        marks(rows, "rule", {"color": MUTED}, x=x, x2="highest", **place),
        marks(rows, "bar", x=x | {"field": "p25"}, x2="p75", color=colour, **place),
        marks(rows, "point", median, x=x | {"field": "median"}, **place),
        marks(rows, "text", {"align": "left", "x": 770}, text="text", **place),
    ]
    caption = (
        "Annual capital cost over the CO₂ that a technology's cycles abate in a year, across its "
        "range of durations. Boxes are quartiles and lines the whole range; the dot and the number "
        "are the median. Samples that abate nothing are left out."
    )
    spec = charts.panel(layers, 760, len(grouped(rows, "name")) * (8 + 18 * len(names)))
    title = "Cost per tonne" + (", across systems" if len(names) > 1 else " by technology")
    return [Figure("abatement-cost", title, caption, spec)]


def _landscape(sweep: Sweep) -> Figure:
    samples = sweep.rows("""
        from marts.abatement_costs where sweep = $1 and duration_hours > 0 and efficiency > 0
        order by catalogue_technology, duration_hours
    """)
    hours = [row["duration_hours"] for row in samples] or [1]
    across = min(hours) / 1.5, max(hours) * 1.5
    up = charts.span((row["efficiency"] for row in samples), 0.1)
    x = charts.log_axis("hours", "Duration (h)", across)
    y = axis("efficiency", "Round-trip efficiency", up, format="%")
    points = [
        {
            "name": row["catalogue_technology"],
            "hours": row["duration_hours"],
            "efficiency": row["efficiency"],
            "cost": row["abatement_cost_per_t"],
            "tip": charts.tip(
                row["catalogue_technology"],
                f"{number(row['duration_hours'])} h at {percent(row['efficiency'])}",
                sweep.money.rate(row["abatement_cost_per_t"], "t")
                if row["annual_abatement_t"] > 0
                else "Abates nothing",
            ),
        }
        for row in samples
    ]
    priced = [point for point in points if point["cost"]]
    costs = [point["cost"] for point in priced] or [1]
    extent = min(costs) / 1.05, max(costs) * 1.05
    colour = {
        "field": "cost",
        "type": "quantitative",
        "scale": {"type": "log", "domain": list(extent), "scheme": "viridis", "reverse": True},
        "legend": {"title": f"{sweep.money.unit}/t CO₂, log scale", "gradientLength": 420}
        | {"values": charts.log_ticks(extent), "tickCount": 50, "labelExpr": charts.LOG_LABEL},
    }
    square = {"shape": "square", "size": 170, "opacity": 1, "strokeWidth": 1}
    layers = [
        marks(points, "line", {"color": PALE, "strokeWidth": 4}, x=x, y=y, detail="name"),
        marks(points, "point", square | {"fill": "white", "stroke": MUTED}, x=x, y=y),
        marks(priced, "point", square | {"filled": True}, x=x, y=y, color=colour),
        *labels.layers(_names(points, across, up)),
    ]
    caption = (
        "Each square is a sample, solved at that duration and efficiency; a line joins those of "
        "one technology. An empty square abates nothing."
    )
    spec = charts.panel(layers, charts.WIDTH, _HEIGHT)
    return Figure("abatement-map", "Cost per tonne by duration and efficiency", caption, spec)


def _names(points: list[Row], across: charts.Range, up: charts.Range) -> list[Row]:
    def box(point: Row) -> labels.Box:
        x = math.log(point["hours"] / across[0]) / math.log(across[1] / across[0])
        y = (up[1] - point["efficiency"]) / (up[1] - up[0])
        return labels.Box(x * charts.WIDTH, y * _HEIGHT, 7, 7)

    ranges = []
    for name, own in grouped(points, "name").items():
        first, last = box(own[0]), box(own[-1])
        whole = labels.Box(
            (first.x + last.x) / 2, (first.y + last.y) / 2, (last.x - first.x) / 2 + 7, 7
        )
        ranges.append((whole, [shortened(name, 30)]))
    return labels.place(ranges, [whole for whole, _ in ranges], charts.WIDTH, _HEIGHT)


def _table(sweep: Sweep, rows: list[Row]) -> Table:
    cells = [
        [
            row["catalogue_technology"],
            between(number(row["shortest_hours"]), number(row["longest_hours"])),
            between(percent(row["lowest_efficiency"]), percent(row["highest_efficiency"])),
            f"{row['abating_samples']:,} of {count(row['samples'], 'sample')}",
            *(number(row[f"{key}_cost_per_t"]) for key in _QUARTILES),
        ]
        for row in rows
    ]
    header = [
        "Technology",
        "Hours",
        "Efficiency",
        "Abating",
        "Lowest",
        "25%",
        "Median",
        "75%",
        "Highest",
    ]
    caption = "marts.abatement_costs has each sample's costs, their source and their price year."
    return Table(f"Cost per tonne ({sweep.money.unit}/t CO₂)", header, cells, caption)
