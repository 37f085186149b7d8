"""The carriers that charging and discharging are booked to: in all, and cycle by cycle."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import DASHED, EMISSION_UNIT, axis, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.measures import Measure
from cyclewise_report.palette import INK, Palette
from cyclewise_report.words import ZERO, energy, number, percent
from cyclewise_text.wording import counted

_DIRECTIONS = {"charging": "charging", "displacement": "discharging"}
# Cycles narrower than one slice would be too thin to see, so neighbours are pooled.
_SLICES = 90
_BY_SLICE = f"""
    with ranked as (
        select technology, cycle, charged_mwh, discharged_mwh,
            coalesce(cef_t_per_mwh, ccf_per_mwh) as factor,
            discharged_mwh / sum(discharged_mwh) over (partition by technology) as width,
            sum(discharged_mwh) over (partition by technology order by factor, cycle)
                / sum(discharged_mwh) over (partition by technology) as reach
        from marts.system_cycles where scenario = $1 and factor is not null
    ), sliced as (
        select *, floor((reach - width / 2) * {_SLICES}) as slice from ranked
    ), slices as (
        select technology, slice, count(*) as cycles, round(min(reach - width), 4) as since,
            round(max(reach), 4) as until, nullif(sum(charged_mwh), 0) as charged,
            sum(discharged_mwh) as discharged,
            sum(factor * discharged_mwh) / sum(discharged_mwh) as mean_factor
        from sliced group by all
    )
    select technology, direction, slice, carrier, cycles, since, until, mean_factor,
        sum(cost) / any_value(if(direction = 'charging', charged, discharged)) as cost,
        sum(emissions_t) / any_value(if(direction = 'charging', charged, discharged)) as emissions
    from marts.system_cycle_mix
    join sliced using (technology, cycle) join slices using (technology, slice)
    where scenario = $1 group by all order by all
"""


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    totals = scenario.rows("""
        select technology, direction, carrier, sum(energy_mwh) as mwh,
            sum(imported_mwh) as imported, sum(fallback_mwh) as fallback
        from marts.system_cycle_mix where scenario = $1 group by all having mwh > 0 order by all
    """)
    if not totals or scenario.is_signal:
        return []
    figures: list[Block] = [_energy(scenario, palette, in_legend_order(totals, palette))]
    slices = in_legend_order(scenario.rows(_BY_SLICE), palette)
    costs = [] if scenario.has_drafted_costs else [("cost", "Cost")]
    for measure, noun in (*costs, ("emissions", "CO₂")):
        if shown := [row for row in slices if abs(row[measure] or 0) > ZERO]:
            caption = (
                f"{noun} debited per MWh charged, and credited per MWh discharged. "
                "Each column is a cycle, as wide as the energy it discharged; very small "
                "ones are pooled. The dashed line is the aggregate."
            )
            spec = _decomposition(scenario, palette, shown, measure)
            figures.append(
                Figure(f"{measure}-by-carrier", f"{noun} as booked, cycle by cycle", caption, spec)
            )
    return figures


def in_legend_order(rows: list[Row], palette: Palette) -> list[Row]:
    order = {carrier: place for place, carrier in enumerate(palette.carriers)}
    return sorted(rows, key=lambda row: order.get(row["carrier"], len(order)))


def _energy(scenario: ReportedScenario, palette: Palette, totals: list[Row]) -> Figure:
    colour = palette.by_carrier(palette.carrier_group(row["carrier"]) for row in totals)
    booked = grouped(totals, "technology")
    names = [row["technology"] for row in scenario.factors if row["technology"] in booked]
    groups = grouped(totals, "technology", "direction")
    panels = []
    for direction, title in (("charging", "Charged from"), ("displacement", "Displaced")):
        bars = []
        for name in names:
            rows = groups.get((name, direction), [])
            whole = sum(row["mwh"] for row in rows)
            shares = [
                {
                    "technology": name,
                    "carrier": palette.carrier_group(row["carrier"]),
                    "share": row["mwh"] / whole,
                    "tip": charts.tip(
                        row["carrier"],
                        f"{energy(row['mwh'])}, {percent(row['mwh'] / whole)} of the whole",
                        f"{percent(row['imported'] / row['mwh'])} in other regions",
                        f"{percent(row['fallback'] / row['mwh'])} as fallback",
                    ),
                }
                for row in rows
            ]
            bars += charts.stacked(shares, "share")
        x = axis("low", "Share of energy", (0, 1), format="%")
        y = charts.bands("technology", names, labels=direction == "charging")
        layer = marks(
            bars, "bar", {"stroke": "white", "strokeWidth": 0.5}, x=x, x2="high", y=y, color=colour
        )
        panels.append(charts.panel([layer], charts.HALF, 36 * len(names), title))
    caption = "The generation that charging is booked to, and that discharging is booked against."
    title = "Energy over all cycles, as booked"
    return Figure("energy-by-carrier", title, caption, charts.grid(panels))


def _decomposition(
    scenario: ReportedScenario, palette: Palette, rows: list[Row], measure: str
) -> Spec:
    unit = f"{scenario.money.unit}/MWh" if measure == "cost" else EMISSION_UNIT
    suffix = "cost_per_mwh" if measure == "cost" else "t_per_mwh"
    colour = palette.by_carrier(palette.carrier_group(row["carrier"]) for row in rows)
    ranking = scenario.measures[0]
    bars: dict[tuple[str, str], list[Row]] = {}
    for (name, direction, _), parts in grouped(rows, "technology", "direction", "slice").items():
        column = _column(parts, measure, unit, palette, ranking)
        bars.setdefault((name, direction), []).extend(column)
    title = f"Share of discharged energy, from lowest {ranking.acronym} to highest"
    x = axis("since", title, (0, 1), format="%")
    panels = []
    for total in scenario.active:
        name = total["technology"]
        heights = [bar["high"] for way in _DIRECTIONS for bar in bars.get((name, way), [])]
        if not heights:
            continue
        levels = {way: total[f"{word}_{suffix}"] or 0 for way, word in _DIRECTIONS.items()}
        heights += levels.values()
        y = axis("low", unit, (min(0, *heights) * 1.05, max(0, *heights) * 1.05), tickCount=4)
        for way, word in _DIRECTIONS.items():
            layers = [
                marks(
                    bars.get((name, way), []), "rect", x=x, x2="until", y=y, y2="high", color=colour
                ),
                charts.rule_at("y", y, levels[way], color="white", opacity=0.8),
                charts.rule_at("y", y, levels[way], color=INK, strokeDash=DASHED),
            ]
            note = f"Aggregate {number(levels[way])} {unit}"
            panels.append(charts.panel(layers, charts.HALF, 150, f"{name}: {word}", note))
    return charts.grid(panels)


def _column(
    parts: list[Row], measure: str, unit: str, palette: Palette, ranking: Measure
) -> list[Row]:
    """One slice's bars, without those that are too thin to see."""
    first, least = parts[0], 0.004 * sum(abs(part[measure]) for part in parts)
    cycles = counted(first["cycles"], "cycle")
    cycles += f" with a {ranking.acronym} of {ranking.rate(first['mean_factor'])}"
    ends, bars = {True: 0.0, False: 0.0}, []
    for part in parts:
        value = part[measure]
        if abs(value) >= least:
            low = ends[value > 0]
            ends[value > 0] += value
            bars.append(
                {
                    "since": first["since"],
                    "until": first["until"],
                    "low": round(low, 5),
                    "high": round(low + value, 5),
                    "carrier": palette.carrier_group(part["carrier"]),
                    "tip": f"{part['carrier']}: {number(value)} {unit}\n{cycles}",
                }
            )
    return bars
