"""How storage's factors differ from region to region."""

import math

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import DASHED, EMISSION_UNIT, Range, axis, hidden, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.palette import INK, MUTED, Palette
from cyclewise_report.scenario import intensities
from cyclewise_report.words import energy, factor, number, shortened

_MOST_ROWS = 40
_BINS = 60
_SMOOTHING = (0.06, 0.24, 0.4, 0.24, 0.06)


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    if len(scenario.regions) < 2:
        return []
    has_intensities = any(row["dci_t_per_mwh"] is not None for row in scenario.regions)
    return [
        *_fits(scenario, palette, _fleets(scenario)),
        *([intensities.figure(scenario)] if has_intensities else []),
        intensities.table(scenario),
    ]


def _fleets(scenario: ReportedScenario) -> list[Row]:
    acef = scenario.column("acef_t_per_mwh")
    return scenario.rows(f"""
        select region, technology, {acef} as acef_t_per_mwh, discharged_mwh, dci_t_per_mwh
        from marts.regional_factors join marts.regions using (scenario, region)
        where scenario = $1 and {acef} is not null order by discharged_mwh desc, region
    """)


def _fleet_tip(row: Row) -> str:
    return charts.tip(
        f"{row['region']}, {row['technology']}",
        f"ACEF {factor(row['acef_t_per_mwh'])} t/MWh",
        f"DCI {factor(row['dci_t_per_mwh'], signed=False)} t/MWh",
        f"{energy(row['discharged_mwh'])} discharged",
    )


def distributions(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    fleets = _fleets(scenario) if len(scenario.regions) > 1 else []
    busiest = list(grouped(fleets, "region"))
    regions = [row for row in scenario.regions if row["region"] in busiest[:_MOST_ROWS]]
    lines = {row["region"]: line for line, row in enumerate(regions)}
    shown = grouped([row for row in fleets if row["region"] in lines], "technology")
    if not shown:
        return []
    cef = scenario.column("cef_t_per_mwh")
    cycles = scenario.rows(f"""
        select region, technology, round({cef}, 2) as cef, sum(discharged_mwh) as mwh
        from marts.regional_cycles where scenario = $1 and {cef} is not null
        group by all order by all
    """)
    aggregates = [row["acef_t_per_mwh"] for rows in shown.values() for row in rows]
    domain = charts.span([0, *charts.bulk(cycles, "cef", "mwh"), *aggregates])
    x = axis("x", f"CEF {scenario.basis} ({EMISSION_UNIT})", domain, tickCount=4)
    y = hidden("y", (len(regions) - 0.4, -0.6))
    by_fleet = grouped(cycles, "technology", "region")
    names = [row["technology"] for row in scenario.active if row["technology"] in shown]
    columns, panels = min(len(names), 4), []
    for place, name in enumerate(names):
        outlines = [
            point
            for region, line in lines.items()
            for point in _violin(by_fleet.get((name, region), []), domain, line)
        ]
        ticks = [
            {"x": row["acef_t_per_mwh"], "y": lines[row["region"]], "tip": _fleet_tip(row)}
            for row in shown[name]
        ]
        fill = {"color": palette.technologies[name], "opacity": 0.75, "orient": "vertical"}
        layers = [
            marks([{"y": line} for line in lines.values()], "rule", {"color": "#edf0f3"}, y=y),
            charts.rule_at("x", x),
            marks(
                outlines,
                "area",
                fill | {"interpolate": "monotone"},
                x=x,
                y=y,
                y2="y2",
                detail="line",
            ),
            marks(
                ticks,
                "circle",
                {"color": INK, "size": 42, "opacity": 1, "stroke": "white"},
                x=x,
                y=y,
            ),
        ]
        row_names = _row_names(regions, y)
        layers.append(charts.if_restacked(row_names) if place % columns else row_names)
        height = len(regions) * (32 if len(regions) <= 15 else 22)
        panels.append(charts.panel(layers, 830 / columns - 32, height, name))
    caption = (
        "The spread of each region's own cycles, weighted by energy; the dot is the region's ACEF. "
        "Regions run from the cleanest supply to the dirtiest, with their DCI in brackets."
    )
    if len(busiest) > _MOST_ROWS:
        caption += f" Only the {_MOST_ROWS} of {len(busiest)} that discharge the most are shown."
    spec = charts.grid(panels, columns)
    return [Figure("regional-cef", "Cycle emission factors by region", caption, spec)]


def _row_names(regions: list[Row], y: Spec) -> Spec:
    rows = [
        {
            "y": line,
            "text": f"{shortened(row['region'], 26)} "
            f"({factor(row['dci_t_per_mwh'], signed=False)})",
        }
        for line, row in enumerate(regions)
    ]
    return marks(rows, "text", {"align": "right", "x": -8}, y=y, text="text")


def _violin(cycles: list[Row], domain: Range, line: int) -> list[Row]:
    width = (domain[1] - domain[0]) / _BINS
    weights = [0.0] * (_BINS + 1)
    for cycle in cycles:
        centre = round((cycle["cef"] - domain[0]) / width)
        for place, share in enumerate(_SMOOTHING, centre - len(_SMOOTHING) // 2):
            if 0 <= place <= _BINS:
                weights[place] += share * cycle["mwh"]
    if not (peak := max(weights)):
        return []
    halves = [round(0.45 * weight / peak, 3) for weight in weights]
    return [
        {
            "line": line,
            "x": round(domain[0] + place * width, 5),
            "y": line - half,
            "y2": line + half,
        }
        for place, half in enumerate(halves)
    ]


def _fits(scenario: ReportedScenario, palette: Palette, fleets: list[Row]) -> list[Figure]:
    usable = grouped([row for row in fleets if (row["dci_t_per_mwh"] or 0) > 0], "technology")
    fits = [
        row
        for row in scenario.by_technology("regional_fits")
        if row["slope_t_per_mwh"] is not None and row["regions"] > 2
    ]
    panels, width = [], charts.HALF if len(fits) > 1 else 760
    for fit in fits:
        rows, slope = usable[fit["technology"]], fit["slope_t_per_mwh"]
        ends = [limit(row["dci_t_per_mwh"] for row in rows) for limit in (min, max)]
        line = [
            {"x": end, "y": fit["intercept_t_per_mwh"] + slope * math.log10(end)} for end in ends
        ]
        points = [
            {"x": row["dci_t_per_mwh"], "y": row["acef_t_per_mwh"], "tip": _fleet_tip(row)}
            | {"area": 40 + 300 * row["discharged_mwh"] / rows[0]["discharged_mwh"]}
            for row in rows
        ]
        x = charts.log_axis("x", f"DCI ({EMISSION_UNIT})", (ends[0] / 1.3, ends[1] * 1.3))
        heights = charts.span((each["y"] for each in points + line), 0.15)
        y = axis("y", f"ACEF as booked ({EMISSION_UNIT})", heights)
        colour = {"color": palette.technologies[fit["technology"]]}
        layers = [
            marks(
                line, "line", {"color": MUTED, "strokeDash": DASHED, "strokeWidth": 1.4}, x=x, y=y
            ),
            marks(
                points,
                "circle",
                colour | {"stroke": "white"},
                x=x,
                y=y,
                size=charts.literal("area"),
            ),
        ]
        intercept = fit["intercept_t_per_mwh"]
        note = (
            f"ACEF = {number(slope)} × log₁₀(DCI) {'−' if intercept < 0 else '+'} "
            f"{number(abs(intercept))}; R² = {number(fit['r_squared'])}, {fit['regions']} regions"
        )
        panels.append(charts.panel(layers, width, 250, fit["technology"], note))
    caption = (
        "Each circle is a region, larger where it discharges more. The line is the least-squares "
        "fit, with every region counted once. Regions with a DCI of zero are left out."
    )
    title = "Booked ACEF against the supply around it"
    return [Figure("acef-against-dci", title, caption, charts.grid(panels))] if panels else []
