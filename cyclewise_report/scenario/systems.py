"""Scenarios side by side: their results, their systems, and what changes between them."""

from collections.abc import Callable, Sequence

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec, Table
from cyclewise_report.charts import axis, marks
from cyclewise_report.marts import Marts, ReportedScenario, Row, technology_name
from cyclewise_report.palette import Palette
from cyclewise_report.scenario.mix import in_legend_order
from cyclewise_report.words import MISSING, energy, factor, mass, percent, power

_HEADER = (
    *("Scenario", "Technology", "Power to the grid", "Energy held", "Cycles", "Discharged"),
    *("CO₂", "Cost", "ACEF", "ACCF"),
)
_RATING = (
    " Power is the most that reaches the grid, after the loss on discharge. A discharging Link is "
    "rated before that loss, so its p_nom is higher."
)
_KINDS = {"retuning": "Retuning", "structural": "Structural", "neither": "Other settings"}


def results(scenarios: Sequence[ReportedScenario]) -> list[Block]:
    effects = [each.effect for each in scenarios if each.effect]
    tables: list[Block] = []
    if rows := [row for each in effects for row in _result_rows(each)]:
        caption = (
            "Each technology's share of the change from having no storage. ACEF and ACCF are that "
            "per unit discharged. Negative is good." + _RATING
        )
        tables.append(Table("Effect: what storage changed", _HEADER, rows, caption, 2))
    if rows := [row for each in scenarios for row in _result_rows(each)]:
        caption = (
            "What charging is debited with, less what discharging is credited with. It need not "
            "add up to what storage changed."
        )
        caption += _RATING * (not tables and not all(each.is_metered for each in scenarios))
        tables.append(Table("Booked figures", _HEADER, rows, caption, 2))
    return tables


def _result_rows(view: ReportedScenario) -> list[list[str]]:
    measures = (view.emissions, view.cost)
    return [
        [
            view.name,
            technology_name(row),
            power(row["power_mw"]),
            energy(row["capacity_mwh"]),
            f"{row['cycles']:,}",
            energy(row["discharged_mwh"]),
            *(measure.write_total(row[measure.total_column]) for measure in measures),
            *(measure.rate(row[measure.aggregate_column]) for measure in measures),
        ]
        for row in view.results
    ]


def changes(marts: Marts) -> list[Block]:
    money = {scenario.name: scenario.money for scenario in marts.scenarios}
    pairs = marts.rows("""
        from marts.scenario_comparisons where from_scenario < to_scenario and kind != 'both'
        order by kind = 'neither', kind, from_scenario, to_scenario, technology
    """)
    bases = {"": "as booked"}
    if any(row.get("effect_accf_change_per_mwh") is not None for row in pairs):
        bases = {"effect_": "by effect"} | bases
    rows = []
    for row in pairs:
        unit = money[row["to_scenario"]]
        cells = [_KINDS[row["kind"]], row["from_scenario"], row["to_scenario"], row["technology"]]
        for prefix in bases:
            cells.append(factor(row[f"{prefix}acef_change_t_per_mwh"]))
            cells.append(unit.total(row[f"{prefix}accf_change_per_mwh"], signed=True))
        cells.append(mass(row["total_emissions_change_t"], signed=True))
        rows.append([*cells, unit.total(row["total_cost_change"], signed=True)])
    factors = [f"{name} {basis}" for basis in bases.values() for name in ("ACEF", "ACCF")]
    header = ["Change", "From", "To", "Technology", *factors, "System CO₂", "System cost"]
    caption = (
        "Retuning keeps the system and changes the objective or carbon price. Structural change "
        "keeps those and changes the system. Pairs that differ in both are left out. ACEF is in "
        "t/MWh, and ACCF per MWh."
    )
    return [Table("What changes between scenarios", header, rows, caption, 4)] if rows else []


def compositions(marts: Marts, palette: Palette) -> list[Block]:
    """One figure, or several where the carriers of different systems would share a colour."""
    rows = in_legend_order(
        marts.rows("""
            select scenario, carrier, sum(capacity_mw) filter (isfinite(capacity_mw)) as capacity,
                sum(generation_mwh) as output, sum(cost) as cost, sum(emissions_t) as emissions
            from marts.generation group by all order by all
        """),
        palette,
    )
    caption = (
        "Generation by carrier, with the total beside each bar. Storage and other sectors are left "
        "out. A negative share runs to the left."
    )
    return [
        Figure(
            "systems",
            "Capacity, output, cost and CO₂",
            caption,
            _composition(family, rows, palette),
        )
        for family in _families(marts.scenarios, rows, palette)
    ]


def _families(
    scenarios: list[ReportedScenario], rows: list[Row], palette: Palette
) -> list[list[ReportedScenario]]:
    families: list[tuple[list[ReportedScenario], set[str]]] = []
    for scenario in scenarios:
        own = {row["carrier"] for row in rows if row["scenario"] == scenario.name}
        if not own:
            continue
        own &= palette.carriers.keys()
        for members, carriers in families:
            if len({palette.carriers[name] for name in carriers | own}) == len(carriers | own):
                members.append(scenario)
                carriers |= own
                break
        else:
            families.append(([scenario], own))
    return [members for members, _ in families]


def _composition(scenarios: list[ReportedScenario], rows: list[Row], palette: Palette) -> Spec:
    names = [scenario.name for scenario in scenarios]
    colour = palette.by_carrier(
        palette.carrier_group(row["carrier"]) for row in rows if row["scenario"] in names
    )
    titles = {
        "capacity": "Capacity",
        "output": "Output",
        "cost": "Operating cost",
        "emissions": "CO₂",
    }
    panels: list[Spec] = []
    for measure, title in titles.items():
        bars, totals = [], []
        for scenario in scenarios:
            writers: dict[str, Callable[[float], str]] = {
                "capacity": power,
                "output": energy,
                "cost": scenario.money.total,
                "emissions": mass,
            }
            parts = [row for row in rows if row["scenario"] == scenario.name and row[measure]]
            parts = [] if measure == "cost" and scenario.has_drafted_costs else parts
            bars += _shares(parts, measure, writers[measure], palette)
            total = writers[measure](sum(row[measure] for row in parts)) if parts else MISSING
            totals.append({"scenario": scenario.name, "low": 1, "text": total})
        if not bars:
            continue
        lowest = min([0, *(bar["high"] for bar in bars)])
        x = axis("low", "Share", (lowest, 1), format="%", tickCount=4)
        y = charts.bands("scenario", names, labels=len(panels) % 2 == 0)
        layers = [
            marks(
                bars,
                "bar",
                {"stroke": "white", "strokeWidth": 0.5},
                x=x,
                x2="high",
                y=y,
                color=colour,
            ),
            marks(totals, "text", {"align": "left", "dx": 6}, x=x, y=y, text="text"),
        ]
        panels.append(charts.panel(layers, 350, 28 * len(names), title))
    return charts.grid(panels)


def _shares(
    parts: list[Row], measure: str, write: Callable[[float], str], palette: Palette
) -> list[Row]:
    whole = sum(abs(row[measure]) for row in parts)
    shares = [
        {
            "scenario": row["scenario"],
            "carrier": palette.carrier_group(row["carrier"]),
            "share": row[measure] / whole,
            "tip": charts.tip(
                row["carrier"], f"{write(row[measure])} ({percent(row[measure] / whole)})"
            ),
        }
        for row in parts
    ]
    return charts.stacked(shares, "share")
