"""The carbon intensity of regions before and after trade, and their siting regimes."""

from itertools import product

from cyclewise_report import charts, labels
from cyclewise_report.blocks import Figure, Spec, Table
from cyclewise_report.charts import EMISSION_UNIT, Range, axis, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.palette import INK, PALE, channel
from cyclewise_report.words import MISSING, energy, factor, percent, shortened

_MOST_ROWS = 40
_SQUARE = 400
_REGIMES = {
    "clean-surplus exporter": ("#117733", "circle"),
    "other exporter": ("#88ccee", "square"),
    "deficit importer": ("#332288", "triangle-down"),
    "high-emission peaker": ("#cc6677", "diamond"),
}


def figure(scenario: ReportedScenario) -> Figure:
    largest = sorted(scenario.regions, key=lambda row: -row["demand_mwh"])[:_MOST_ROWS]
    rows = [
        {"region": row["region"], "gci": row["gci_t_per_mwh"], "dci": row["dci_t_per_mwh"]}
        | {"regime": row["regime"], "tip": _region_tip(row)}
        for row in scenario.regions
    ]
    names = {row["region"] for row in largest}
    listed = [row for row in rows if row["region"] in names]
    both = [row for row in rows if None not in (row["gci"], row["dci"], row["regime"])]
    domain = charts.span([0, *(row[key] for row in rows for key in ("gci", "dci"))], 0.05)
    x = axis("x", f"Carbon intensity ({EMISSION_UNIT})", domain)
    y = charts.bands("region", [row["region"] for row in listed])
    kinds = {"gci": "GCI: its generation", "dci": "DCI: its supply"}
    dots = [
        row | {"x": row[key], "kind": kind}
        for key, kind in kinds.items()
        for row in listed
        if row[key] is not None
    ]
    links = [row | {"x": row["gci"]} for row in both if row["region"] in names]
    fill = channel("kind", dict(zip(kinds.values(), ("white", INK), strict=True)))
    dumbbells = [
        marks(links, "rule", {"color": PALE, "strokeWidth": 3}, x=x, x2="dci", y=y),
        marks(
            dots,
            "point",
            {"size": 60, "stroke": INK, "strokeWidth": 1.2, "opacity": 1},
            x=x,
            y=y,
            fill=fill,
        ),
    ]
    height = max(20 * len(listed), _SQUARE)
    wide, narrow = (
        charts.grid(
            [
                charts.panel(dumbbells, 400, height),
                charts.panel(_regimes(both, domain, side), side, side),
            ],
            own=["fill", "color", "shape"],
        )
        | {"align": "none"}
        for side in (_SQUARE, charts.NARROW)
    )
    caption = (
        "GCI is the carbon intensity of what a region generates, and DCI that of what it is "
        "supplied with after trade. Above the diagonal, trade makes a region's supply cleaner."
    )
    if len(rows) > _MOST_ROWS:
        caption += f" The list holds the {_MOST_ROWS} regions with the most demand."
    title = "Carbon intensity before and after trade"
    return Figure("gci-against-dci", title, caption, wide, narrow=narrow)


def _regimes(rows: list[Row], domain: Range, side: int) -> list[Spec]:
    x, y = (
        axis("dci", f"DCI ({EMISSION_UNIT})", domain),
        axis("gci", f"GCI ({EMISSION_UNIT})", domain),
    )
    colour, shape = (
        channel("regime", {name: look[part] for name, look in _REGIMES.items()})
        | {"legend": {"title": None, "columns": 2}}
        for part in (0, 1)
    )
    boxes = [labels.box_at(row["dci"], row["gci"], domain, domain, side, side) for row in rows]
    names = [(box, [shortened(row["region"], 20)]) for box, row in zip(boxes, rows, strict=True)]
    style = {"filled": True, "size": 90 if len(rows) <= _MOST_ROWS else 30, "opacity": 0.85}
    return [
        charts.diagonal(x, y),
        marks(rows, "point", style, x=x, y=y, color=colour, shape=shape),
        *labels.layers(labels.place(names if len(rows) <= _MOST_ROWS else [], boxes, side, side)),
    ]


def _region_tip(row: Row) -> str:
    return charts.tip(
        row["region"],
        row["regime"] or "",
        f"GCI {factor(row['gci_t_per_mwh'], signed=False)} t/MWh",
        f"DCI {factor(row['dci_t_per_mwh'], signed=False)} t/MWh",
    )


def table(scenario: ReportedScenario) -> Table:
    factors = {}
    for view in filter(None, (scenario.effect, scenario)):
        fleets = grouped(view.by_technology("regional_factors"), "technology")
        for name, measure in product(grouped(view.active, "technology"), view.measures[:1]):
            factors[f"{name}: A{measure.acronym} {view.basis}"] = {
                row["region"]: row[measure.aggregate_column] for row in fleets[name]
            }
    header = ["Region", "Siting regime", "Demand", "Imported", "Net export", "GCI", "DCI"]
    rows = [
        [
            row["region"],
            row["regime"] or MISSING,
            energy(row["demand_mwh"]),
            percent(row["imported_share"]),
            energy(row["net_export_mwh"]),
            factor(row["gci_t_per_mwh"], signed=False),
            factor(row["dci_t_per_mwh"], signed=False),
            *(factor(by_region.get(row["region"])) for by_region in factors.values()),
        ]
        for row in scenario.regions
    ]
    if scenario.about["total_emissions_t"] is None:
        header, rows = [header[0], *header[2:5]], [[row[0], *row[2:5], *row[7:]] for row in rows]
        caption = f"ACCF is in {scenario.money.unit}/MWh."
        return Table("Regions", [*header, *factors], rows, caption)
    caption = f"GCI, DCI and ACEF are in {EMISSION_UNIT}."
    return Table("Regions", [*header, *factors], rows, caption, 2)
