"""An appraisal's benefit by site, by size, by scenario and on a map."""

from collections.abc import Iterable

from cyclewise_report import charts
from cyclewise_report.appraisal.listing import rank_of
from cyclewise_report.appraisal.reading import ReportedAppraisal, sites_of, size_of
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import marks
from cyclewise_report.marts import Row, grouped
from cyclewise_report.palette import BAD, GOOD, INK, MUTED, channel
from cyclewise_report.scenario import layout
from cyclewise_report.words import between, fitting_unit, number, power, shortened

_MOST_BARS = 14
_LEAST_RATIO_DRAWN = 0.4
_OTHERS = "#a9b6c4"
_COLOURS = (GOOD, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#666666")
_CAPITAL = {"color": BAD, "strokeDash": charts.DASHED, "strokeWidth": 1.5}


def _benefit_axis(appraisal: ReportedAppraisal, values: Iterable[float | None]) -> Spec:
    """For the field `benefit`, from zero."""
    known = [0.0, *(value for value in values if value is not None)]
    unit, size = fitting_unit(known, appraisal.money.units)
    low, high = charts.span(known, 0.05)
    domain = (low if min(known) < 0 else 0, high)
    label = f"format(datum.value / {size}, ',.8~r')"
    return charts.axis("benefit", f"Benefit a year ({unit})", domain, labelExpr=label)


def _capital(appraisal: ReportedAppraisal, row: Row) -> float | None:
    """None where it is so far above the best benefit that it would squeeze the chart."""
    is_in_reach = (appraisal.best[0]["highest_benefit_cost_ratio"] or 0) >= _LEAST_RATIO_DRAWN
    return row["annual_capital_cost"] if is_in_reach else None


def _point(appraisal: ReportedAppraisal, row: Row, name: str) -> Row:
    money, benefit, ratio = appraisal.money, row["annual_benefit"], row["benefit_cost_ratio"]
    low, high = (row.get(f"{end}_annual_benefit", benefit) for end in ("lowest", "highest"))
    tip = charts.tip(
        f"{name}, {size_of(row)}",
        f"{money.total(benefit)} a year",
        f"{between(money.total(low), money.total(high))} over the scenarios" * (low != high),
        "" if ratio is None else f"Benefit-cost ratio {ratio:,.2f}",
    )
    text = money.total(benefit).removesuffix(" cost units")
    return {"name": name, "benefit": benefit, "low": low, "high": high, "text": text, "tip": tip}


def _bars(appraisal: ReportedAppraisal, points: list[Row]) -> Spec:
    capital = _capital(appraisal, appraisal.best[0])
    x = _benefit_axis(appraisal, [capital, *(p[end] for p in points for end in ("low", "high"))])
    y = charts.bands("name", (point["name"] for point in points))
    band = charts.edges(y)
    colour = charts.literal("colour", "nominal")
    layers = [
        marks(points, "bar", x=x, x2={"datum": 0}, y=band, color=colour),
        marks(points, "text", charts.BESIDE, y=y, text="text"),
    ]
    if ranged := [point for point in points if point["low"] != point["high"]]:
        style = {"color": INK, "strokeWidth": 1.5}
        layers.append(marks(ranged, "rule", style, x=x | {"field": "low"}, x2="high", y=y))
    if capital is not None:
        layers.append(charts.rule_at("x", x, capital, **_CAPITAL))
    return charts.panel(layers, 300, max(21 * len(points), 60))


def _legend(appraisal: ReportedAppraisal, has_ranges: bool) -> str:
    best, capital = appraisal.best[0], ""
    if _capital(appraisal, best) is not None:
        capital = " The dashed line is the capital cost of a year."
    elif best["annual_capital_cost"]:
        capital = " Capital cost is far off the scale."
    return " Black lines span the scenarios." * has_ranges + capital


def ranking(appraisal: ReportedAppraisal) -> Figure:
    rows = appraisal.ranking
    shown = [[row] for row in rows]
    if len(rows) > _MOST_BARS:
        shown = list(grouped(rows, "rank").values())[:_MOST_BARS]
    points = [
        _point(appraisal, tied[0], f"{rank_of(tied[0])}  {_distinct(tied, rows)}")
        | {"colour": GOOD if tied[0]["is_best"] else _OTHERS}
        for tied in shown
    ]
    left_out = len(rows) - sum(map(len, shown))
    caption = (
        f"Each with {size_of(rows[0])}."
        + " A rank with = is a tie." * any(row["tied_sites"] for row in rows)
        + _legend(appraisal, appraisal.scenarios > 1)
        + f" {left_out:,} lower sites are left out." * bool(left_out)
    )
    return Figure("site-ranking", "Sites by benefit", caption, _bars(appraisal, points))


def _distinct(tied: list[Row], everywhere: list[Row]) -> str:
    """The whole name, where two would be cut to the same."""
    name = sites_of(tied)
    is_shared = sum(sites_of([row]) == name for row in everywhere) > 1
    return str(tied[0]["site"]) if is_shared else name


def of_removal(appraisal: ReportedAppraisal) -> Figure:
    rows = appraisal.by_scenario[:_MOST_BARS]
    points = [_point(appraisal, row, row["scenario"]) | {"colour": GOOD} for row in rows]
    left_out = appraisal.scenarios - len(rows)
    caption = f"{size_of(appraisal.best[0])}.{_legend(appraisal, False)}"
    caption += f" {left_out:,} more scenarios are left out." * bool(left_out)
    return Figure(
        "benefit-by-scenario", "Its benefit by scenario", caption, _bars(appraisal, points)
    )


def _leaders(appraisal: ReportedAppraisal) -> tuple[dict[str, str], Spec, str]:
    """The best groups of like sites, each by one of its sites; their colours; a remark."""
    groups = appraisal.alike[: len(_COLOURS)]
    names = {tied[0]["site"]: _distinct(tied, appraisal.ranking) for tied in groups}
    remark = " Sites that tie at every size are drawn as one." * any(len(it) > 1 for it in groups)
    remark += f" Only the best {len(groups)} are shown." * (len(groups) < len(appraisal.alike))
    return names, channel("name", dict(zip(names.values(), _COLOURS, strict=False))), remark


def by_size(appraisal: ReportedAppraisal) -> list[Block]:
    if len(appraisal.by_size) < 2:
        return []
    names, colour, remark = _leaders(appraisal)
    rows = [row for row in appraisal.projects if row["site"] in names]
    is_by_power = len(grouped(rows, "power_mw")) > 1
    along, fixed = ("power_mw", "hours") if is_by_power else ("hours", "power_mw")
    ends = [row[f"{end}_annual_benefit"] for row in rows for end in ("lowest", "highest")]
    y = _benefit_axis(appraisal, [*ends, *(_capital(appraisal, row) for row in rows)])
    domain = (0, 1.04 * max(row[along] for row in rows))
    x = charts.axis("size", "Power (MW)" if is_by_power else "Hours", domain)
    panels = []
    for value, own in grouped(rows, fixed).items():
        points = [_point(appraisal, row, names[row["site"]]) | {"size": row[along]} for row in own]
        costs = {row[along]: _capital(appraisal, row) for row in own}
        capital = [{"size": at, "benefit": cost} for at, cost in costs.items() if cost is not None]
        dot = {"filled": True, "size": 45, "opacity": 1}
        layers = [
            marks(
                points,
                "area",
                {"opacity": 0.12},
                x=x,
                y=y | {"field": "low"},
                y2="high",
                color=colour,
            ),
            marks(points, "line", x=x, y=y, color=colour),
            marks(points, "point", dot, x=x, y=y, color=colour),
            *([marks(capital, "line", _CAPITAL, x=x, y=y)] if capital else []),
        ]
        title = f"For {number(value)} h" if is_by_power else f"With {power(value)}"
        panels.append(charts.panel(layers, charts.HALF, 260, title))
    caption = "A line that flattens means that more storage finds less to do."
    caption += " Bands span the scenarios." * (appraisal.scenarios > 1)
    caption += _legend(appraisal, False) + remark
    return [Figure("benefit-by-size", "Benefit against size", caption, charts.grid(panels))]


def by_scenario(appraisal: ReportedAppraisal) -> list[Block]:
    if appraisal.scenarios < 2 or appraisal.is_removal:
        return []
    (names, colour, remark), best = _leaders(appraisal), appraisal.best[0]
    points = [
        _point(appraisal, row, names[row["site"]]) | {"scenario": row["scenario"]}
        for row in grouped(appraisal.by_scenario, "power_mw", "hours")[
            best["power_mw"], best["hours"]
        ]
        if row["site"] in names
    ]
    capital = _capital(appraisal, best)
    x = _benefit_axis(appraisal, [capital, *(point["benefit"] for point in points)])
    y = charts.bands("scenario", (point["scenario"] for point in points))
    y["axis"] |= {"grid": True}
    dot = {"filled": True, "size": 80, "opacity": 0.8}
    layers = [marks(points[::-1], "point", dot, x=x, y=y, color=colour)]
    layers += [] if capital is None else [charts.rule_at("x", x, capital, **_CAPITAL)]
    caption = f"Each with {size_of(best)}.{_legend(appraisal, False)}{remark}"
    spec = charts.panel(layers, 700, 24 * appraisal.scenarios)
    return [Figure("benefit-by-scenario", "Benefit in each scenario", caption, spec)]


def site_map(appraisal: ReportedAppraisal) -> list[Block]:
    rows = appraisal.ranking
    places = tuple(
        None if it["longitude"] is None else (it["longitude"], it["latitude"]) for it in rows
    )
    if not layout.is_geographic(places):
        return []
    caption = (
        f"Each with {size_of(rows[0])}. The best are ringed. Places are approximate."
        + " Sites without coordinates are in a row below." * (None in places)
    )
    height = min(200 + 35 * len(rows), 560)
    wide, narrow = (_map(appraisal, places, width, height) for width in (620, 330))
    return [Figure("site-map", "Benefit by place", caption, wide, narrow=narrow)]


def _map(
    appraisal: ReportedAppraisal, places: tuple[layout.Point | None, ...], width: int, height: int
) -> Spec:
    rows, spots = appraisal.ranking, layout.positions(places, width, height)
    # Sites that tie get one colour, or rounding would look like a difference.
    of_rank = {row["rank"]: row["annual_benefit"] for row in rows[::-1]}
    points = [
        _point(appraisal, row, row["site"])
        | {"x": x, "y": y, "label": shortened(row["site"], 18), "shade": of_rank[row["rank"]]}
        for row, (x, y) in zip(rows, spots, strict=True)
    ]
    at = {"x": charts.literal("x"), "y": charts.literal("y")}
    extent, axis = (
        charts.span(of_rank.values(), 0.1),
        _benefit_axis(appraisal, of_rank.values())["axis"],
    )
    colour = {
        "field": "shade",
        "type": "quantitative",
        "scale": {"domain": list(extent), "range": ["#e3ecf5", GOOD], "interpolate": "lab"},
        "legend": {"title": axis["title"], "labelExpr": axis["labelExpr"]}
        if len(of_rank) > 1
        else None,
    }
    is_crowded = len(rows) > layout.CROWD
    size = 70 if is_crowded else 420
    ring = {"size": 2 * size, "stroke": INK, "strokeWidth": 1.5, "opacity": 1}
    dot = {"size": size, "opacity": 1, "stroke": MUTED, "strokeWidth": 0.5}
    named = points[:1] if is_crowded else points
    layers = [
        marks(points[::-1], "circle", dot, color=colour, **at),
        marks(points[: len(appraisal.best)], "point", ring, **at),
        marks(named, "text", {"dy": -23}, text="label", **at),
        marks(named, "text", {"dy": 24, "color": MUTED}, text="text", **at),
    ]
    return charts.panel(layers, width, height)
