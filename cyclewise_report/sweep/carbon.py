"""The path from least cost to least emissions as the carbon price rises."""

from cyclewise_report import charts, labels
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import DASHED, axis, marks
from cyclewise_report.findings.sweeps import misaligned
from cyclewise_report.marts import ReportedSweep, Row, grouped, rated
from cyclewise_report.palette import INK, MUTED, Palette
from cyclewise_report.words import MASS_UNITS, fitting_unit, mass, percent

_HEIGHT = 320


def of_sweep(sweep: ReportedSweep, palette: Palette) -> list[Block]:
    rows = sweep.rows(
        "from marts.carbon_price_paths where sweep = $1 order by carbon_price, sample"
    )
    if not rows or len(sweep.measures) < 2:
        return []
    samples = [same[0] for same in grouped(rows, "sample").values()]
    # Where other parameters vary too, the samples lie on no single path.
    is_path = all(
        name == "carbon_price" or len(set(by.values())) == 1
        for name, by in sweep.parameters.items()
    )
    shares = _quadrant_2(sweep, rows, palette, is_path)
    wide, narrow = (
        charts.grid([_path(sweep, samples, is_path, width), shares])
        for width in (charts.HALF, charts.NARROW)
    )
    caption = (
        "First, the whole system at each carbon price; the price itself is not counted as a cost. "
        f"Then, the energy in cycles {misaligned(sweep)} (quadrant 2). A dashed line marks the "
        "price from which they all but vanish."
    )
    return [Figure("carbon-price", "As the carbon price rises", caption, wide, narrow=narrow)]


def _path(sweep: ReportedSweep, samples: list[Row], is_path: bool, width: int) -> Spec:
    money = sweep.money
    mass_unit, tonnes = fitting_unit((row["total_emissions_t"] for row in samples), MASS_UNITS)
    cost_unit, cost = fitting_unit((row["total_cost"] for row in samples), money.units)
    points = [
        {
            "x": row["total_emissions_t"] / tonnes,
            "y": row["total_cost"] / cost,
            "price": row["carbon_price"],
            "tip": charts.tip(
                money.rate(row["carbon_price"], "t"),
                f"{mass(row['total_emissions_t'])} of CO₂ for {money.total(row['total_cost'])}",
            ),
        }
        for row in samples
    ]
    across, up = (charts.span((point[side] for point in points), 0.15) for side in "xy")
    x, y = (
        axis("x", f"System CO₂ ({mass_unit})", across),
        axis("y", f"System cost ({cost_unit})", up),
    )
    boxes = [labels.box_at(each["x"], each["y"], across, up, width, _HEIGHT) for each in points]
    # Of the prices that give one dispatch, the lowest names it.
    names: list[tuple[labels.Box, list[str]]] = []
    for box, point in zip(boxes, points, strict=True):
        if not any(box.overlaps(named) for named, _ in names):
            names.append((box, [money.rate(point["price"], "t")]))
    layers = [marks(points, "circle", {"size": 50, "color": INK}, x=x, y=y)]
    if is_path:
        layers.insert(
            0, marks(points, "line", {"color": MUTED, "strokeWidth": 1.5}, x=x, y=y, order="price")
        )
        layers += labels.layers(labels.place(names, [box for box, _ in names], width, _HEIGHT))
    return charts.panel(layers, width, _HEIGHT)


def _quadrant_2(sweep: ReportedSweep, rows: list[Row], palette: Palette, is_path: bool) -> Spec:
    points = [
        {
            "x": row["carbon_price"],
            "y": row["quadrant_2_energy_share"],
            "technology": row["technology"],
        }
        | {
            "tip": charts.tip(
                f"{row['technology']} at {sweep.money.rate(row['carbon_price'], 't')}",
                f"{percent(row['quadrant_2_energy_share'])} of energy",
            )
        }
        for row in rows
        if row["quadrant_2_energy_share"] is not None
    ]
    limits = sweep.rows("from marts.carbon_price_thresholds where sweep = $1 order by technology")
    thresholds = [
        {"technology": row["technology"], "x": row["threshold_price"]}
        for row in rated(limits, ["threshold_price", "last_price_before"])
    ]
    prices = sorted({row["carbon_price"] for row in rows})
    x = axis("x", f"Carbon price ({sweep.money.unit}/t)", charts.span(prices, 0.03))
    if len(prices) > 2 and prices[0] >= 0 and prices[-1] > 20 * prices[1]:
        x = axis("x", f"Carbon price ({sweep.money.unit}/t), square-root scale", (0, prices[-1]))
        x["scale"]["type"] = "sqrt"
        x["axis"] |= {"values": prices, "labelOverlap": "greedy"} if len(prices) < 20 else {}
    top = max([0.05, *(point["y"] for point in points)]) * 1.1
    y = axis("y", f"Share of discharge in quadrant 2, {sweep.basis}", (0, top), format="%")
    colour = palette.by_technology(row["technology"] for row in rows)
    layers = [
        marks(thresholds, "rule", {"strokeDash": DASHED}, x=x, color=colour),
        *[marks(points, "line", x=x, y=y, color=colour)] * is_path,
        marks(points, "circle", {"size": 45, "opacity": 1}, x=x, y=y, color=colour),
    ]
    return charts.panel(layers, charts.HALF, _HEIGHT)
