"""Marginal factors estimated from how metered output changes between steps."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import EMISSION_UNIT, axis, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.palette import INK, PALE, Palette
from cyclewise_report.scenario.mix import in_legend_order
from cyclewise_report.words import between, factor, fitting_unit, percent, power


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    bands = scenario.rows("from marts.estimated_marginal_factors where scenario = $1 order by band")
    if not bands:
        return []
    unit, size = fitting_unit((row["highest_mw"] for row in bands), ("MW", "GW"), "kW")
    ends = {
        row["band"]: {"x": row["lowest_mw"] / size, "until": row["highest_mw"] / size}
        for row in bands
    }
    domain = charts.span((value for end in ends.values() for value in end.values()), 0)
    x = axis("x", f"Output of the plant that can follow load ({unit})", domain)
    caption = (
        "From the changes between one step and the next, so no costs are needed. First, the CO₂ of "
        "one more MWh at each level of output, with its 95% interval. Then, the carriers that "
        "take up that MWh."
    )
    panels = [_factors(bands, ends, x), _shares(scenario, palette, ends, x)]
    return [
        Figure("estimated-marginal", "Estimated marginal factors", caption, charts.grid(panels))
    ]


def _factors(bands: list[Row], ends: dict[int, Row], x: Spec) -> Spec:
    rows = [
        ends[row["band"]]
        | {"y": row["mef_t_per_mwh"]}
        | {"low": row["mef_low_t_per_mwh"], "high": row["mef_high_t_per_mwh"], "tip": _tip(row)}
        for row in bands
    ]
    domain = charts.span([0, *(row[key] for row in rows for key in ("y", "low", "high"))], 0.04)
    y = axis("y", f"Marginal CO₂ ({EMISSION_UNIT})", domain)
    layers = [
        marks(rows, "rect", {"fill": PALE}, x=x, x2="until", y=y | {"field": "low"}, y2="high"),
        marks(rows, "rule", {"color": INK, "strokeWidth": 2}, x=x, x2="until", y=y),
    ]
    return charts.panel(layers, charts.HALF, 240)


def _tip(row: Row) -> str:
    low, value, high = (
        factor(row[f"mef_{end}t_per_mwh"], signed=False) for end in ("low_", "", "high_")
    )
    return charts.tip(
        between(power(row["lowest_mw"]), power(row["highest_mw"])),
        f"{value} t/MWh ({low} to {high})",
        f"{row['hours']:,.0f} hours",
    )


def _shares(scenario: ReportedScenario, palette: Palette, ends: dict[int, Row], x: Spec) -> Spec:
    rows = scenario.rows("from marts.estimated_marginal_shares where scenario = $1 order by all")
    bars = [
        bar
        for band, own in grouped(in_legend_order(rows, palette), "band").items()
        for bar in charts.stacked(
            (
                ends[band]
                | {"share": row["share"], "carrier": palette.carrier_group(row["carrier"])}
                | {"tip": charts.tip(row["carrier"], percent(row["share"]))}
                for row in own
            ),
            "share",
        )
    ]
    domain = charts.span([0, 1, *(bar["high"] for bar in bars)], 0)
    y = axis("low", "Share of a change in load", domain, format="%")
    colour = palette.by_carrier(bar["carrier"] for bar in bars)
    style = {"stroke": "white", "strokeWidth": 0.5}
    layer = marks(bars, "rect", style, x=x, x2="until", y=y, y2="high", color=colour)
    return charts.panel([layer], charts.HALF, 240)
