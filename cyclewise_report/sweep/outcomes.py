"""The aggregate factors of a sweep's samples, and the samples that have none."""

import re

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec, Table
from cyclewise_report.charts import DASHED, axis, marks
from cyclewise_report.marts import ReportedSweep, Row, grouped, rated
from cyclewise_report.measures import Measure
from cyclewise_report.palette import BAD, Palette
from cyclewise_report.words import number

_RESPONSE_HEIGHT = 230
_YEAR = "year"
_PARAMETER_UNITS = {
    "efficiency": "round trip",
    "power_scale": "× power",
    "hours_scale": "× hours",
    "hours": "h",
    "empty_every": "days",
    "capacity_scale": "× capacity",
    "marginal_cost_scale": "× marginal cost",
    "fuel_price_change": "{money}/MWh of fuel",
    "demand_scale": "× demand",
    "carbon_price": "{money}/t",
}


def unsolved(sweep: ReportedSweep) -> list[Block]:
    """Reasons that differ only in their numbers count as one."""
    rows = [
        row | {"pattern": re.sub(r"[\d.,:-]*\d", "#", row["reason"] or "")}
        for row in sweep.samples
        if row["status"] != "solved"
    ]
    groups = sorted(grouped(rows, "status", "pattern").values(), key=len, reverse=True)
    cells = [
        [
            same[0]["status"],
            same[0]["reason"] or "",
            ", ".join(str(row["sample"]) for row in same[:5]) + ", …" * (len(same) > 5),
            f"{len(same):,}",
        ]
        for same in groups
    ]
    header = ["Status", "Reason, as given for the first", "Samples", "Count"]
    caption = "They are in no result. marts.sweep_samples has the reason for each."
    return [Table("Samples without a dispatch", header, cells, caption, 3)] if cells else []


def plane(sweep: ReportedSweep, palette: Palette) -> list[Block]:
    if len(sweep.measures) < 2 or sweep.about["kind"] == "catalogue":
        return []
    query = "from marts.system_factors where scenario = ? order by turn"
    base = sweep.viewed(sweep.marts.rows(query, sweep.about["scenario"]))
    base = rated(base, [measure.aggregate_column for measure in sweep.measures])
    varied = _varied(sweep)
    values = next(iter(varied.values())) if len(varied) == 1 else {}
    ranks = sorted(set(values.values()))
    points = [
        _point(row)
        | {"tip": _tip(sweep, row)}
        | {
            "shade": 0.2 + 0.8 * ranks.index(values[row["sample"]]) / (len(ranks) - 1)
            if values
            else 0.55
        }
        for row in sweep.active
    ]
    lines = [_point(row) for row in base]
    x, y = (
        _factor_axis(sweep, side, measure, charts.span(row[side] for row in points + lines))
        for side, measure in zip("xy", sweep.measures, strict=True)
    )
    colour = palette.by_technology(row["technology"] for row in points + lines)
    dot = {"size": 110 if len(points) < 150 else 26}
    layers = [
        marks(lines, "rule", {"strokeDash": DASHED}, x=x, color=colour),
        marks(lines, "rule", {"strokeDash": DASHED}, y=y, color=colour),
        marks(points, "circle", dot, x=x, y=y, color=colour, opacity=charts.literal("shade")),
    ]
    caption = "Each dot is a technology in one sample."
    if values:
        [name] = varied
        caption += " Dots darken" + f" as {name} grows" * (name != _YEAR)
        caption += f" from {_value(name, ranks[0])} to {_value(name, ranks[-1])}."
    if base:
        caption += f" Dashed lines are the base case, {sweep.about['scenario']}."
    spec = charts.panel(layers, charts.WIDTH, 400)
    return [Figure("outcomes", "Aggregate factors of every sample", caption, spec)]


def responses(sweep: ReportedSweep, palette: Palette) -> list[Block]:
    varied = _varied(sweep)
    if not varied or not sweep.active or sweep.about["kind"] == "catalogue":
        return []
    colour = palette.by_technology(row["technology"] for row in sweep.active)
    measures = sweep.measures if len(varied) == 1 else sweep.measures[:1]
    columns = 2 if len(varied) in (1, 2, 4) else 3
    panels = [
        charts.panel(
            _response(sweep, name, measure, colour),
            charts.HALF if columns == 2 else 270,
            _RESPONSE_HEIGHT,
        )
        for name in varied
        for measure in measures
    ]
    caption = "Each dot is a technology in one sample."
    if sweep.about["infeasible_samples"] or sweep.about["failed_samples"]:
        caption += " Crosses along the bottom are the samples without a dispatch."
    return [
        Figure("responses", "Response to each parameter", caption, charts.grid(panels, columns))
    ]


def _factor_axis(sweep: ReportedSweep, field: str, measure: Measure, domain: charts.Range) -> Spec:
    return charts.factor_axis(field, f"A{measure.acronym} {sweep.basis}", measure, domain)


def _response(sweep: ReportedSweep, name: str, measure: Measure, colour: Spec) -> list[Spec]:
    values, column = sweep.parameters[name], measure.aggregate_column
    low, high = min(values.values()), max(values.values())
    unit = _PARAMETER_UNITS.get(name.rpartition(".")[2], "").format(money=sweep.money.unit)
    if name == _YEAR:
        x = axis("x", "Weather year", (low - 0.5, high + 0.5), format="d", tickMinStep=1)
    elif low > 0 and high > 50 * low:
        x = charts.log_axis("x", f"{name} ({unit})", (low / 1.2, high * 1.2))
    else:
        x = axis("x", f"{name} ({unit})", charts.span([low, high], 0.04), tickCount=5)
    points = [
        {"x": values[row["sample"]], "y": round(row[column], 5), "technology": row["technology"]}
        | {"tip": f"Sample {row['sample']}\n{measure.rate(row[column])}"}
        for row in sweep.active
        if row["sample"] in values
    ]
    missing = [
        {"x": values[row["sample"]], "tip": f"Sample {row['sample']}: {row['status']}"}
        for row in sweep.samples
        if row["status"] != "solved" and row["sample"] in values
    ]
    y = _factor_axis(sweep, "y", measure, charts.span((point["y"] for point in points), 0.12))
    dot = {"size": 45, "opacity": 0.9} if len(points) < 150 else {"size": 12, "opacity": 0.5}
    cross = {"shape": "cross", "angle": 45, "filled": True, "color": BAD, "size": 45}
    line = [marks(points, "line", {"strokeWidth": 1.5}, x=x, y=y, color=colour)]
    return [
        # Nothing lies between two years.
        *line * (len(_varied(sweep)) == 1 and name != _YEAR),
        marks(points, "circle", dot, x=x, y=y, color=colour),
        marks(missing, "point", cross | {"y": _RESPONSE_HEIGHT - 7}, x=x),
    ]


def _varied(sweep: ReportedSweep) -> dict[str, dict[int, float]]:
    return {name: by for name, by in sweep.parameters.items() if len(set(by.values())) > 1}


def _value(name: str, value: float | None) -> str:
    return f"{value:.0f}" if name == _YEAR and value else number(value)


def _point(row: Row) -> Row:
    return {"x": row["acef_t_per_mwh"], "y": row["accf_per_mwh"], "technology": row["technology"]}


def _tip(sweep: ReportedSweep, row: Row) -> str:
    return charts.tip(
        f"Sample {row['sample']}, {row['technology']}",
        ", ".join(f"A{it.acronym} {it.rate(row[it.aggregate_column])}" for it in sweep.measures),
        *(
            f"{name} = {_value(name, by.get(row['sample']))}"
            for name, by in sweep.parameters.items()
        ),
    )
