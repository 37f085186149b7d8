"""Capital cost per tonne abated, for the technologies of a catalogue."""

from collections.abc import Sequence

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Table
from cyclewise_report.charts import marks
from cyclewise_report.marts import ReportedSweep, Row, grouped
from cyclewise_report.palette import MUTED, PALE, channel
from cyclewise_report.words import between, number, percent, shortened
from cyclewise_text.wording import counted

_SWEEP_COLOURS = ("#44566c", "#ddcc77", "#cc6677", "#88ccee")
MOST_COMPARED = len(_SWEEP_COLOURS)
_QUARTILES = ("lowest", "p25", "median", "p75", "highest")


def of_sweep(sweep: ReportedSweep) -> list[Block]:
    rows = sweep.abatement_quartiles if sweep.emissions in sweep.measures else []
    return [*boxes([sweep]), _landscape(sweep), _table(sweep, rows)] if rows else []


def boxes(sweeps: Sequence[ReportedSweep]) -> list[Block]:
    """The sweeps must share a currency."""
    money, bases = sweeps[0].money, list(dict.fromkeys(sweep.basis for sweep in sweeps))
    labels = {each.name: each.name + f", {each.basis}" * (len(bases) > 1) for each in sweeps}
    rows = [
        {key: row[f"{key}_cost_per_t"] for key in _QUARTILES}
        | {"sweep": labels[sweep.name], "name": row["catalogue_technology"]}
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
        for row in sweep.abatement_quartiles
        if (row["lowest_cost_per_t"] or 0) > 0
    ]
    if not rows:
        return []
    domain = min(row["lowest"] for row in rows) / 1.3, max(row["highest"] for row in rows) * 1.3
    basis = " or ".join(bases)
    x = charts.log_axis("lowest", f"Capital cost of abatement {basis} ({money.unit}/t CO₂)", domain)
    names = list(labels.values())
    place = {
        "y": charts.edges(charts.bands("name", (row["name"] for row in rows))),
        "yOffset": {"field": "sweep", "type": "nominal", "scale": {"domain": names}},
    }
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
        marks(rows, "text", charts.BESIDE, text="text", **place),
    ]
    caption = (
        f"Annual capital cost over a technology's yearly abatement {basis}, across its range of "
        "durations. Boxes are quartiles and lines the whole range; the dot and the number are the "
        "median. Samples without abatement are left out."
    )
    spec = charts.panel(layers, 760, len(grouped(rows, "name")) * (8 + 18 * len(names)))
    title = "Cost per tonne" + (", across systems" if len(names) > 1 else " by technology")
    return [Figure("abatement-cost", title, caption, spec)]


def _landscape(sweep: ReportedSweep) -> Figure:
    samples = sweep.rows("""
        select *, avg(efficiency) over (partition by catalogue_technology) as typical
        from marts.abatement_costs where sweep = $1 and duration_hours > 0
        order by round(typical, 6) desc, catalogue_technology, duration_hours
    """)
    points = [_square(sweep, row) for row in samples]
    hours = [point["hours"] for point in points] or [1]
    x = charts.log_axis("hours", "Duration (h)", (min(hours) / 1.3, max(hours) * 1.3))
    y = charts.bands("name", (point["name"] for point in points))
    y["axis"] |= {"title": "Technology, by round-trip efficiency", "labelLimit": 260}
    priced = [point for point in points if point["cost"]]
    costs = [point["cost"] for point in priced] or [1]
    extent = min(costs) / 1.05, max(costs) * 1.05
    colour = {
        "field": "cost",
        "type": "quantitative",
        "scale": {"type": "log", "domain": list(extent), "scheme": "viridis", "reverse": True},
        "legend": {"title": f"{sweep.money.unit}/t CO₂ {sweep.basis}, log scale"}
        | {"gradientLength": 520}
        | {"values": charts.log_ticks(extent), "tickCount": 50, "labelExpr": charts.LOG_LABEL},
    }
    square = {"shape": "square", "size": 300, "opacity": 1, "strokeWidth": 1}
    layers = [
        marks(points, "line", {"color": PALE, "strokeWidth": 4}, x=x, y=y, detail="name"),
        marks(points, "point", square | {"fill": "white", "stroke": MUTED}, x=x, y=y),
        marks(priced, "point", square | {"filled": True}, x=x, y=y, color=colour),
    ]
    caption = "Each square is a sample, solved at that duration. An empty one has no abatement."
    spec = charts.panel(layers, 780, max(30 * len(y["scale"]["domain"]), 200))
    return Figure("abatement-map", "Cost per tonne by duration and efficiency", caption, spec)


def _square(sweep: ReportedSweep, row: Row) -> Row:
    cost = row["abatement_cost_per_t"]
    return {
        "name": f"{shortened(row['catalogue_technology'], 30)} ({percent(row['typical'])})",
        "hours": row["duration_hours"],
        "cost": cost,
        "tip": charts.tip(
            row["catalogue_technology"],
            f"{number(row['duration_hours'])} h at {percent(row['efficiency'])}",
            "No abatement" if cost is None else sweep.money.rate(cost, "t"),
        ),
    }


def _table(sweep: ReportedSweep, rows: list[Row]) -> Table:
    cells = [
        [
            row["catalogue_technology"],
            between(number(row["shortest_hours"]), number(row["longest_hours"])),
            between(percent(row["lowest_efficiency"]), percent(row["highest_efficiency"])),
            f"{row['abating_samples']:,} of {counted(row['samples'], 'sample')}",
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
    return Table(f"Cost per tonne {sweep.basis} ({sweep.money.unit}/t CO₂)", header, cells, caption)
