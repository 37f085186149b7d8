"""What the owner of metered storage is asked for: a statement, and the CO2 in the store."""

from operator import itemgetter

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec, Table
from cyclewise_report.charts import axis, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.palette import INK, Palette
from cyclewise_report.scenario import clock
from cyclewise_report.words import energy, mass, number

_METHODS = {"weighted_average": "Weighted average", "fifo": "First in, first out"}
_MOST_POINTS = 1000
_HELD = """
    with series as (
        select distinct technology, method from marts.stored_emissions
        where scenario = $1 and emissions_held_t is not null
    ), steps as (
        select technology, method, step, ends_at
        from marts.system_steps, series where scenario = $1
    )
    -- The mart has no rows for idle steps, in which the last value holds.
    select technology, method, max(ends_at) as moment, avg(emissions_held_t) as held
    from steps
    asof join (from marts.stored_emissions where scenario = $1) using (technology, method, step)
    group by technology, method, (step - 1) // $2 order by all
"""
_BALANCES = """
    select technology, method, sum(emissions_charged_t) as charged,
        sum(emissions_carried_t) as carried, sum(emissions_lost_t) as lost,
        arg_max(emissions_held_t, step) as held,
        sum(emissions_carried_t) / nullif(sum(discharged_mwh), 0) as carried_t_per_mwh
    from marts.stored_emissions where scenario = $1
    group by all order by technology, method desc
"""


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    if not (scenario.is_metered and scenario.factors):
        return []
    return [*_statement(scenario, palette), *_stored(scenario, palette)]


def _statement(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    months, years = (
        sorted(scenario.by_technology(f"{period}ly_statements"), key=itemgetter(period))
        for period in ("month", "year")
    )
    if not months:
        return []
    named = [(f"{row['month']:%b %Y}", row) for row in months]
    totals = [(f"All {row['year']}", row) for row in years]
    cells = [
        [
            period,
            row["technology"],
            number(row["hours"] / 24),
            energy(row["charged_mwh"]),
            energy(row["discharged_mwh"]),
            number(row["equivalent_cycles"]),
            mass(row["net_emissions_t"], signed=True),
            number(row["net_kg_per_kwh_capacity"], signed=True),
            scenario.money.total(row["margin"], signed=True),
        ]
        for period, row in totals + named
    ]
    header = ["Period", "Technology", "Days", "Charged", "Discharged", "Equivalent cycles"]
    header += ["Net CO₂", "kg per kWh of capacity", "Margin"]
    caption = (
        f"Net CO₂ is {scenario.basis}, and negative is good. Equivalent cycles are energy "
        "discharged over capacity. The margin is what was earned less what was paid."
    )
    table = Table("Statement by year and month", header, cells, caption, 2)
    is_drawn = len(grouped(months, "month")) > 1 and scenario.measures
    return [_months(scenario, palette, named), table] if is_drawn else [table]


def _months(scenario: ReportedScenario, palette: Palette, months: list[tuple[str, Row]]) -> Figure:
    colour = palette.by_technology(row["technology"] for _, row in months)
    x = charts.edges(charts.bands("month", (name for name, _ in months)))
    x["axis"] |= {"labelAngle": -45 * (len(x["scale"]["domain"]) > 6), "labelOverlap": "greedy"}
    offset = {"field": "technology", "type": "nominal"}
    panels = []
    for column, title, measure in (
        ("net_emissions_t", f"Net CO₂ {scenario.basis}", scenario.emissions),
        ("margin", "Owner's margin", scenario.cost),
    ):
        known = [(name, row) for name, row in months if row[column] is not None]
        unit, size = measure.total_unit(row[column] for _, row in known)
        bars = [
            {"month": name, "technology": row["technology"], "y": row[column] / size}
            | {"tip": charts.tip(f"{row['technology']}, {name}", measure.write_total(row[column]))}
            for name, row in known
        ]
        y = axis("y", f"{title} ({unit})", charts.span([0, *(bar["y"] for bar in bars)]))
        layer = marks(bars, "bar", x=x, xOffset=offset, y=y, y2={"datum": 0}, color=colour)
        panels += [charts.panel([layer, charts.rule_at("y", y)], charts.HALF, 220)] * bool(bars)
    caption = "Energy counts in the month in which it moved, on the local clock."
    return Figure("statement", "Month by month", caption, charts.grid(panels))


def _stored(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    rows = scenario.rows(_HELD, -(-scenario.about["steps"] // _MOST_POINTS))
    if not rows:
        return []
    panels = [
        _held(scenario, own, palette.technologies[technology])
        for technology, own in grouped(rows, "technology").items()
    ]
    caption = (
        "The CO₂ that was booked to charging and has not yet left with a discharge or a loss. "
        "These figures claim compliance with no scheme."
    )
    cells = [
        [
            row["technology"],
            _METHODS[row["method"]],
            *(mass(row[column]) for column in ("charged", "carried", "lost", "held")),
            scenario.emissions.rate(row["carried_t_per_mwh"]).removeprefix("+"),
        ]
        for row in scenario.rows(_BALANCES)
    ]
    header = ["Technology", "Method", "Came in", "Left with discharge", "Left with losses"]
    header += ["Held at the end", "Carried by discharge"]
    return [
        Figure("stored-emissions", "CO₂ held in storage", caption, charts.grid(panels, 1)),
        Table("Where the CO₂ of charging went", header, cells, text_columns=2),
    ]


def _held(scenario: ReportedScenario, rows: list[Row], colour: str) -> Spec:
    unit, size = scenario.emissions.total_unit(row["held"] for row in rows)
    points = [
        {"at": clock.position(scenario, row["moment"]), "held": round(row["held"] / size, 4)}
        | {"method": _METHODS[row["method"]]}
        for row in rows
    ]
    x = clock.time_axis(scenario, whole=True)
    y = axis(
        "held", f"CO₂ held ({unit})", charts.span([0, *(each["held"] for each in points)], 0.03)
    )
    dashes = {"domain": list(_METHODS.values()), "range": [[1, 0], [3, 3]]}
    legend = {"title": None, "symbolSize": 400, "symbolStrokeColor": INK}
    dash = {"field": "method", "type": "nominal", "scale": dashes, "legend": legend}
    line = marks(points, "line", {"color": colour, "strokeWidth": 1.3}, x=x, y=y, strokeDash=dash)
    return charts.panel([line], charts.WIDTH, 180, rows[0]["technology"])
