"""The CO2 and cost of one more MWh of load, by region and time."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.measures import Measure
from cyclewise_report.scenario import clock

_MOST_REGIONS = 24
_MOST_CELLS = 100
_CELL_HOURS = {1: "hour", 3: "three hours", 6: "six hours", 24: "day", 168: "week", 720: "30 days"}
_RATES = """
    with busiest as (
        select region, demand_mwh from marts.regions where scenario = $1
        order by demand_mwh desc, region limit $2
    )
    select region, {cell} as cell, min(rates.starts_at) as since, max(ends_at) as until,
        weighted_avg(rates.marginal_emissions_t_per_mwh, rates.hours) as cef_t_per_mwh,
        weighted_avg(rates.marginal_cost_per_mwh, rates.hours) as ccf_per_mwh
    from marts.marginal_rates as rates
    join marts.system_steps using (scenario, step) join busiest using (region)
    where scenario = $1 group by region, cell order by region, cell
"""


def of_scenario(scenario: ReportedScenario) -> list[Block]:
    about = scenario.about
    hours = scenario.hours_in(about["ended_at"])
    length = next((each for each in _CELL_HOURS if hours / each <= _MOST_CELLS), max(_CELL_HOURS))
    cell = f"floor(epoch(rates.starts_at - $3) / 3600 / {length})"
    in_time = scenario.rows(_RATES.format(cell=cell), _MOST_REGIONS, about["started_at"])
    if not in_time:
        return []
    by_hour = []
    if hours >= 48 and hours / about["steps"] <= 6:
        by_hour = scenario.rows(_RATES.format(cell="hour(rates.starts_at)"), _MOST_REGIONS)
    measures = [
        measure
        for measure in (scenario.emissions, scenario.cost)
        if any(row[measure.cycle_column] is not None for row in in_time)
    ]
    caption = (
        "What one more MWh of load in a region would add, with storage held as solved: the mean "
        f"over each {_CELL_HOURS[length]}{', and by hour of the day' * bool(by_hour)}. Storage "
        "does good by charging where it is pale and discharging where it is dark. Regions differ "
        "only where the network between them is congested or has losses."
    )
    if about["regions"] > _MOST_REGIONS:
        caption += f" These are the {_MOST_REGIONS} regions with the most demand."
    rows = [_row(scenario, measure, in_time, by_hour) for measure in measures]
    title = "Marginal " + " and ".join(measure.noun for measure in measures)
    spec = {"vconcat": rows, "resolve": {"scale": {"color": "independent"}}}
    return [Figure("marginal-rates", title, caption, spec)]


def _row(
    scenario: ReportedScenario, measure: Measure, in_time: list[Row], by_hour: list[Row]
) -> Spec:
    column = measure.cycle_column
    known = (row[column] for row in in_time + by_hour if row[column] is not None)
    values = sorted(rate * measure.scale for rate in known)
    # A few extreme cells must not wash out the others.
    low, high = charts.span([values[len(values) // 100], values[-1 - len(values) // 100]], 0)
    colour = {
        "field": "rate",
        "type": "quantitative",
        "scale": {"domain": [low, high], "clamp": True}
        | {"scheme": "yelloworangebrown" if measure is scenario.emissions else "purpleblue"},
        "legend": {"title": f"Marginal {measure.noun} ({measure.unit})", "tickCount": 5},
    }
    regions = list(grouped(in_time, "region"))

    def heat(rows: list[Row], places: list[tuple[float, float, str]], x: Spec, width: int) -> Spec:
        cells = [
            {"region": row["region"], "at": at, "until": until}
            | {"rate": round(row[column], 4) * measure.scale}
            | {"tip": charts.tip(row["region"], when, measure.rate(row[column]))}
            for row, (at, until, when) in zip(rows, places, strict=True)
            if row[column] is not None
        ]
        y = charts.edges(charts.bands("region", regions, labels=rows is in_time))
        y["scale"]["paddingInner"] = 0.08
        x["axis"] |= {"grid": False}
        layer = charts.marks(cells, "rect", x=x, x2="until", y=y, color=colour)
        return charts.panel([layer], width, max(17 * len(regions), 40))

    periods = [
        (
            clock.position(scenario, row["since"]),
            clock.position(scenario, row["until"]),
            scenario.period(row["since"], row["until"]),
        )
        for row in in_time
    ]
    time = clock.time_axis(scenario, whole=True)
    del time["scale"]["domain"]  # The cells span it, and Vega-Lite cannot apply it to their ends.
    panels = [heat(in_time, periods, time, 600 if by_hour else 860)]
    if by_hour:
        starts = sorted({row["cell"] for row in by_hour})
        ends = dict(zip(starts, [*starts[1:], 24], strict=True))
        hours = [(row["cell"], ends[row["cell"]], f"From {row['cell']:02}:00") for row in by_hour]
        x = charts.axis("at", "Hour of the day", (0, 24), values=list(range(0, 25, 6)))
        panels.append(heat(by_hour, hours, x, 240))
    return charts.grid(panels) | {"spacing": 20}
