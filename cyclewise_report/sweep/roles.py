"""How technologies share the work as their sizes vary."""

from collections.abc import Sequence

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import EMISSION_UNIT, axis, marks
from cyclewise_report.marts import ReportedSweep, Row, grouped
from cyclewise_report.palette import MUTED, Palette
from cyclewise_report.words import number, percent, shortened
from cyclewise_text.wording import counted

_WORK = {"active_hours": "activated hours (h)", "equivalent_cycles": "equivalent cycles"}
_BY_SHARE = {
    "normalised_utilisation": ("Normalised utilisation", "Share of energy ÷ share of capacity"),
    "effect_normalised_abatement": (
        "Normalised abatement, by effect",
        "Share of abatement ÷ share of capacity",
    ),
    "normalised_abatement": (
        "Normalised abatement, as booked",
        "Share of abatement ÷ share of capacity",
    ),
    "chg_ci_t_per_mwh": ("ChgCI: booked to charging", f"{EMISSION_UNIT} charged"),
    "dis_ci_t_per_mwh": ("DisCI: credited to discharging", f"{EMISSION_UNIT} charged"),
    "delta_ci_t_per_mwh": ("ΔCI: DisCI less ChgCI", f"{EMISSION_UNIT} charged"),
    "stress_share": (
        "In the 1% of hours with the most CO₂",
        "Share of storage's booked CO₂ credit",
    ),
}
_DASHES = ([1, 0], [6, 4], [2, 3], [9, 3, 2, 3])
MOST_COMPARED = len(_DASHES)


def work(sweep: ReportedSweep) -> list[Block]:
    rows = sweep.rows("from marts.sweep_measures where sweep = $1 order by technology, sample")
    first = {row["sample"]: row for row in rows if row["technology"] == row["first_technology"]}
    others = [
        row
        for row in rows
        if row["technology"] != row["first_technology"] and row["sample"] in first
    ]
    if not others or sweep.about["kind"] != "draw":
        return []
    panels = [
        _pair(first, own, measure, words)
        for own in grouped(others, "technology").values()
        for measure, words in _WORK.items()
    ]
    caption = (
        "Each dot is a sample; on the dashed line both technologies work alike. Activated hours "
        "have charging or discharging. Equivalent cycles are energy discharged over capacity."
    )
    return [Figure("work", "How hard each technology works", caption, charts.grid(panels))]


def _pair(first: dict[int, Row], rows: list[Row], measure: str, words: str) -> Spec:
    points = [
        {
            "x": first[row["sample"]][measure],
            "y": row[measure],
            "share": row["first_capacity_share"],
        }
        | {"tip": f"Sample {row['sample']}\nCapacity share {percent(row['first_capacity_share'])}"}
        for row in rows
        if None not in (row[measure], first[row["sample"]][measure])
    ]
    domain = charts.span(point[side] for point in points for side in "xy")
    leader, other = (shortened(rows[0][key], 30) for key in ("first_technology", "technology"))
    x, y = axis("x", f"{leader}: {words}", domain), axis("y", f"{other}: {words}", domain)
    colour = {
        "field": "share",
        "type": "quantitative",
        "scale": {"scheme": "viridis"},
        "legend": {"title": f"{leader}: share of energy capacity", "format": ".0%"},
    }
    layers = [
        charts.diagonal(x, y),
        marks(points, "circle", {"size": 60 if len(points) < 100 else 22}, x=x, y=y, color=colour),
    ]
    return charts.panel(layers, charts.HALF, 320)


def by_share(sweep: ReportedSweep) -> list[Row]:
    """The sweep's measures by capacity share, if that share varies enough to draw."""
    rows = sweep.rows("""
        from marts.sweep_measures_by_share where sweep = $1 order by measure, technology, share_from
    """)
    varies = len({row["share_from"] for row in rows}) > 1
    return rows if varies and sweep.about["kind"] != "catalogue" else []


def against_share(rows: Sequence[Row], palette: Palette) -> list[Block]:
    """`rows` come from `by_share`, for sweeps with the same first technology."""
    if not rows:
        return []
    sweeps = list(dict.fromkeys(row["sweep"] for row in rows))
    colour = palette.by_technology(row["technology"] for row in rows)
    dash = {
        "field": "sweep",
        "type": "nominal",
        "scale": {"domain": sweeps, "range": list(_DASHES[: len(sweeps)])},
        "legend": {"title": None, "symbolSize": 500, "symbolStrokeColor": MUTED}
        if len(sweeps) > 1
        else None,
    }
    shares = (min(row["share_from"] for row in rows), max(row["share_to"] for row in rows))
    leader = shortened(rows[0]["first_technology"], 20)
    x = axis("x", f"{leader}: share of energy capacity", shares, format="%", tickCount=5)
    panels = []
    for measure, (title, unit) in _BY_SHARE.items():
        points = [_spread(row) for row in rows if row["measure"] == measure]
        if not points:
            continue
        is_share = measure == "stress_share"
        domain = charts.span(point[end] for point in points for end in ("low", "high"))
        y = axis("y", unit, (0, 1), format="%") if is_share else axis("y", unit, domain)
        layers = [
            marks(
                points,
                "area",
                {"opacity": 0.16},
                x=x,
                y=y | {"field": "low"},
                y2="high",
                color=colour,
                detail="sweep",
            ),
            marks(points, "line", x=x, y=y, color=colour, strokeDash=dash),
            marks(points, "circle", {"size": 28, "opacity": 1}, x=x, y=y, color=colour),
        ]
        panels.append(charts.panel(layers, 270, 220, title))
    caption = (
        "Samples are pooled by tenths of capacity share. Lines are medians, and bands run from the "
        "5th to the 95th percentile. A normalised value above 1 is more than a technology's share."
    )
    title = "Roles by share of capacity" + ", across sweeps" * (len(sweeps) > 1)
    return [Figure("roles", title, caption, charts.grid(panels, 3))]


def _spread(row: Row) -> Row:
    return {
        "sweep": row["sweep"],
        "technology": row["technology"],
        "x": (row["share_from"] + row["share_to"]) / 2,
        "y": row["median"],
        "low": row["p05"],
        "high": row["p95"],
        "tip": charts.tip(
            f"{row['technology']}: {number(row['median'])}",
            f"{number(row['p05'])} to {number(row['p95'])}",
            counted(row["samples"], "sample"),
        ),
    }
