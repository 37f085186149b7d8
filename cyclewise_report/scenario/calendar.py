"""Net CO2 through time: day by day, or hour by hour where the period is short."""

from datetime import datetime

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.measures import Measure
from cyclewise_report.palette import BAD, GOOD
from cyclewise_report.words import energy

_MOST_DAYS_BY_HOUR = 21
_DAYS_IN_A_MADE_UP_MONTH = 30


def of_scenario(scenario: ReportedScenario) -> list[Block]:
    days = scenario.hours_in(scenario.about["ended_at"]) / 24
    cell = "hour" if days <= _MOST_DAYS_BY_HOUR else "day"
    rows = scenario.rows(f"""
        select technology, date_trunc('{cell}', starts_at) as moment,
            sum({scenario.column("net_cost")}) as net_cost,
            sum({scenario.column("net_emissions_t")}) as net_emissions_t,
            sum(charged_mwh) as charged, sum(discharged_mwh) as discharged
        from marts.storage_steps where scenario = $1 group by all order by all
    """)
    technologies, measure = grouped(rows, "technology"), _coloured(scenario)
    names = [
        row["technology"]
        for row in scenario.factors
        if row["cycles"] and row[measure.total_column] is not None
    ]
    width, cell_height = (420, 15) if len(names) > 1 else (860, 26)
    panels = [
        _panel(scenario, name, technologies[name], cell, width, cell_height) for name in names
    ]
    if not panels:
        return []
    what, blue = ("The effect on", "cut") if scenario.is_effect else ("The booked", "credit")
    caption = (
        f"{what} {measure.noun} in each {cell}. Blue is a net {blue}. Charging counts when it "
        "happens, so a red cell may be paid back later."
    )
    if days * 24 / scenario.about["steps"] > (1 if cell == "hour" else 24):
        caption += f" A long step counts wholly in the {cell} in which it begins."
    if scenario.about["time_zone"]:
        caption += " Times are in UTC."
    return [Figure("calendar", "Calendar", caption, charts.grid(panels, own=["color"]))]


def _coloured(scenario: ReportedScenario) -> Measure:
    has_emissions = any(row["net_emissions_t"] is not None for row in scenario.factors)
    return scenario.emissions if has_emissions else scenario.cost


def _place(scenario: ReportedScenario, moment: datetime, cell: str) -> tuple[str, int, str]:
    """A cell's row, column and name."""
    if scenario.about["has_clock"]:
        date = f"{moment.day} {moment:%b %Y}"
        if cell == "hour":
            return f"{moment.day} {moment:%b}", moment.hour, f"{date} {moment:%H:%M}"
        return f"{moment:%b %Y}", moment.day, f"{moment:%a} {date}"
    day, hour = divmod(max(round(scenario.hours_in(moment)), 0), 24)
    if cell == "hour":
        return f"Day {day + 1}", hour, f"Day {day + 1}, hour {hour}"
    within = day % _DAYS_IN_A_MADE_UP_MONTH
    return f"From day {day - within + 1}", within + 1, f"Day {day + 1}"


def _panel(
    scenario: ReportedScenario,
    technology: str,
    rows: list[Row],
    cell: str,
    width: int,
    cell_height: int,
) -> Spec:
    measure = _coloured(scenario)
    total = measure.total_column
    sizes = sorted(abs(row[total]) for row in rows if row[total]) or [1]
    limit = sizes[int(0.98 * len(sizes))]  # One extreme day must not wash out the others.
    unit, size = measure.total_unit([limit / 2])
    cells, told = [], [scenario.emissions] + [scenario.cost] * (not scenario.has_drafted_costs)
    for row in rows:
        line, column, name = _place(scenario, row["moment"], cell)
        tip = charts.tip(
            name,
            ", ".join(
                f"{each.noun} {each.write_total(row[each.total_column])}"
                for each in told
                if row[each.total_column] is not None
            ),
            f"{energy(row['charged'])} in, {energy(row['discharged'])} out",
        )
        net = round(row[total] / size, 4)
        cells.append({"line": line, "column": column, "net": net, "tip": tip})
    lines = list(dict.fromkeys(each["line"] for each in cells))
    columns = list(range(24) if cell == "hour" else range(1, 32))
    of_what = "Day of the month" if scenario.about["has_clock"] else "Day"
    x = {
        "field": "column",
        "type": "ordinal",
        "scale": {"domain": columns},
        "axis": {"title": "Hour" if cell == "hour" else of_what, "labelAngle": 0}
        | {"values": columns[::3], "labelPadding": 4},
    }
    y = {"field": "line", "type": "ordinal", "scale": {"domain": lines}, "axis": {"title": None}}
    colour = {
        "field": "net",
        "type": "quantitative",
        "scale": {"domain": [-limit / size, 0, limit / size], "range": [GOOD, "#f3f3f1", BAD]}
        | {"clamp": True, "interpolate": "lab"},
        "legend": {"title": f"Net {measure.noun} {scenario.basis} ({unit} per {cell})"}
        | {"orient": "bottom", "tickCount": 5},
    }
    layer = charts.marks(
        cells, "rect", {"stroke": "white", "strokeWidth": 1}, x=x, y=y, color=colour
    )
    return charts.panel([layer], width, max(cell_height * len(lines), 26), technology)
