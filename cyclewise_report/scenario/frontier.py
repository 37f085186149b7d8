"""What metered storage could have done: its frontier, and the cycles that lost most."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec, Table
from cyclewise_report.charts import axis, marks
from cyclewise_report.findings import meters
from cyclewise_report.findings.meters import Headline
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.palette import INK, Palette
from cyclewise_report.words import ZERO, energy, mass

_KINDS = {
    "metered": "As metered",
    "optimum": "Best with foresight",
    "day_before": "The day before's best plan",
}
_MOST_CYCLES = 10
_ENERGY_ONLY = (
    "The gap is in energy alone: storage that sells reserves or backs up a house gives up margin "
    "on purpose, and wear is not counted."
)


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    found = (
        [each for each in meters.headlines(scenario) if each.points] if scenario.is_metered else []
    )
    if not found:
        return []
    basis = found[0].points[0]["co2_basis"]
    caption = f"The same device, run again at the same prices and CO₂ rates. {_ENERGY_ONLY}"
    if basis:
        caption += f" CO₂ is by {meters.METHODS[basis]}."
    if basis in ("aef", "average_signal"):
        caption += " At an average rate, that is an account and not a change."
    panels, narrow = (
        [
            _panel(scenario, each, palette.technologies[each.factors["technology"]], width)
            for each in found
            if each.best("margin") and each.best("emissions_t")
        ]
        for width in (charts.WIDTH, charts.NARROW)
    )
    how = (
        "Up and to the left is better. The line joins the best plans with foresight, each labelled "
        "with the value that it puts on a tonne of CO₂. "
    )
    wide = charts.grid(panels, 1)
    figure = Figure("frontier", "The frontier", how + caption, wide, narrow=charts.grid(narrow, 1))
    return [
        *([figure] if panels else []),
        _plans(scenario, found, "" if panels else caption),
        *_cycles(scenario, "lost_margin" if found[0].best("margin") else "avoidable_emissions_t"),
    ]


def _aim(scenario: ReportedScenario, point: Row) -> str:
    if (weight := point["carbon_weight"]) is None:
        return "CO₂ alone" * (point["kind"] != "metered")
    return scenario.money.rate(weight, "t") if weight else "margin alone"


def _distinct(points: list[Row]) -> list[Row]:
    """Of optima that are one plan, the first."""

    def differs(a: Row, b: Row, column: str) -> bool:
        return a[column] is not None and abs(a[column] - b[column]) > 1e-6 * abs(a[column])

    return [
        point
        for point, before in zip(points, [None, *points], strict=False)
        if not (before and before["kind"] == point["kind"])
        or differs(point, before, "margin")
        or differs(point, before, "emissions_t")
    ]


def _panel(scenario: ReportedScenario, headline: Headline, colour: str, width: int) -> Spec:
    points = _distinct(headline.points)
    weight, tonnes = scenario.emissions.total_unit(point["emissions_t"] for point in points)
    currency, size = scenario.cost.total_unit(point["margin"] for point in points)
    rows = [
        {"co2": p["emissions_t"] / tonnes, "margin": p["margin"] / size, "kind": _KINDS[p["kind"]]}
        | {"point": p["point"], "aim": _aim(scenario, p)}
        | {"tip": charts.tip(_KINDS[p["kind"]], _aim(scenario, p), *_amounts(scenario, p))}
        for p in points
    ]
    x = axis("co2", f"Net CO₂ ({weight})", charts.span([0, *(r["co2"] for r in rows)], 0.25))
    y = axis("margin", f"Margin ({currency})", charts.span([0, *(r["margin"] for r in rows)], 0.12))
    optima = [row for row in rows if row["kind"] == _KINDS["optimum"]]
    others = [row for row in rows if row not in optima]
    dot = {"filled": True, "opacity": 1, "size": 60, "color": colour}
    diamond = dot | {"size": 160, "shape": "diamond", "color": INK}
    layers = [
        charts.rule_at("x", x),
        charts.rule_at("y", y),
        marks(optima, "line", {"color": colour}, x=x, y=y, order={"field": "point"}),
        marks(others, "point", diamond, x=x, y=y),
        marks(optima, "point", dot, x=x, y=y),
        marks(
            _spaced(optima, x, y, width),
            "text",
            {"align": "right", "dx": -6, "dy": -10},
            x=x,
            y=y,
            text="aim",
        ),
        # One name above and one below its mark, as the two may lie together.
        *(
            marks(
                [row],
                "text",
                {"align": "left", "dx": 10, "dy": dy, "fontWeight": "bold"},
                x=x,
                y=y,
                text="kind",
            )
            for row, dy in zip(others, (-6, 10), strict=False)
        ),
    ]
    return charts.panel(layers, width, 380, headline.factors["technology"])


def _spaced(optima: list[Row], x: Spec, y: Spec, width: int) -> list[Row]:
    """Those whose labels would not overlap. The two ends come first."""

    def is_apart(a: Row, b: Row, position: Spec, share: float) -> bool:
        (low, high), field = position["scale"]["domain"], position["field"]
        return bool(abs(a[field] - b[field]) > share * (high - low))

    kept: list[Row] = []
    for row in [optima[0], optima[-1], *optima[1:-1]]:
        if all(
            is_apart(row, other, x, 86 / width) or is_apart(row, other, y, 0.045) for other in kept
        ):
            kept.append(row)
    return kept


def _amounts(scenario: ReportedScenario, point: Row) -> list[str]:
    margin = scenario.money.total(point["margin"], signed=True)
    return [margin, mass(point["emissions_t"], signed=True)]


def _plans(scenario: ReportedScenario, found: list[Headline], caption: str) -> Table:
    cells = [
        [
            *(point["technology"], _KINDS[point["kind"]], _aim(scenario, point)),
            *(*_amounts(scenario, point), energy(point["discharged_mwh"])),
        ]
        for each in found
        for point in _distinct(each.points)
    ]
    header = ["Technology", "Operation", "Aim", "Margin", "Net CO₂", "Discharged"]
    return Table("What it could have done", header, cells, caption, 3)


def _cycles(scenario: ReportedScenario, column: str) -> list[Block]:
    rows = scenario.rows(f"""
        select losses.*, started_at, ended_at, discharged_mwh, margin
        from marts.cycle_losses as losses
        join marts.system_cycles using (scenario, technology, cycle)
        where scenario = $1 and {column} > {ZERO}
        order by {column} desc, started_at limit {_MOST_CYCLES}
    """)
    money = scenario.money
    cells = [
        [
            *(row["technology"], scenario.period(row["started_at"], row["ended_at"])),
            *(f"{row['cycle']:,}", energy(row["discharged_mwh"])),
            money.total(row["margin"], signed=True),
            *(money.total(row[name]) for name in ("lost_margin", "lost_margin_while_idle")),
            mass(row["avoidable_emissions_t"]),
        ]
        for row in rows
    ]
    header = ["Technology", "When", "Cycle", "Discharged", "Margin", "Margin lost"]
    header += ["Of that, while idle", "Avoidable CO₂"]
    caption = (
        "What a cycle's choices put out of reach, however well the device ran afterwards. Idle "
        "time counts with the charging or discharging that follows it. Margin and CO₂ are each "
        "against their own best plan."
    )
    return [Table("The cycles that lost most", header, cells, caption, 2)] if rows else []
