"""What really ran more and less because of storage."""

from cyclewise_report import charts
from cyclewise_report.blocks import Block, Figure, Sentence, Spec
from cyclewise_report.charts import axis, marks
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.palette import INK, Palette
from cyclewise_report.words import ENERGY_UNITS, energy, fitting_unit, listed

_MOST_CARRIERS = 12
# Of a technology's largest change, or of its discharge: less is not worth a bar or a word.
_LEAST_SHARE = 0.002
_AVOIDED = {
    "curtailment_avoided_mwh": "curtailment",
    "unserved_avoided_mwh": "unserved demand",
    "spill_avoided_mwh": "spilled must-run output",
}
_CHANGES = """
    select technology, carrier, sum(ran_more_mwh) as more, sum(ran_less_mwh) as less,
        sum(output_change_mwh) as net
    from marts.system_cycle_effect_mix where scenario = $1 group by technology, carrier
    qualify more + less > $2 * max(more + less) over (partition by technology)
        and row_number() over (partition by technology order by more + less desc, carrier) <= $3
    order by net desc, carrier
"""


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    changes = grouped(scenario.rows(_CHANGES, _LEAST_SHARE, _MOST_CARRIERS), "technology")
    fleets = [row for row in scenario.factors if row["technology"] in changes]
    if not fleets:
        return []
    colour = palette.by_carrier(
        (palette.carrier_group(row["carrier"]) for rows in changes.values() for row in rows),
        legend=False,
    )
    width = 350 if len(fleets) > 1 else 760
    panels = [_panel(changes[row["technology"]], palette, colour, width) for row in fleets]
    caption = (
        "Electricity output against the same system without storage. Bars to the right are what a "
        "carrier produced more, mostly for charging, and bars to the left what it produced less. "
        "The dot and the number are the net change."
    )
    sentences = [_sentence(row, changes[row["technology"]]) for row in fleets]
    title = "What really ran more and less"
    return [Figure("output-changes", title, caption, charts.grid(panels), findings=sentences)]


def _sentence(fleet: Row, changes: list[Row]) -> Sentence:
    least = _LEAST_SHARE * max(fleet["discharged_mwh"], fleet["charged_mwh"])
    moves = [
        f"{verb} {row['carrier']} most, by {energy(abs(row['net']))}"
        for verb, row, sign in (("raised", changes[0], 1), ("cut", changes[-1], -1))
        if sign * row["net"] > least
    ]
    text = f"On balance {fleet['technology']} {', and '.join(moves) or 'changed no carrier'}."
    for verb, sign in (("avoided", 1), ("caused", -1)):
        amounts = [
            f"{energy(sign * fleet[column])} of {what}"
            for column, what in _AVOIDED.items()
            if sign * fleet[column] > least
        ]
        text += f" It {verb} {listed(amounts)}." if amounts else ""
    return Sentence(text, technology=fleet["technology"])


def _panel(changes: list[Row], palette: Palette, colour: Spec, width: int) -> Spec:
    reach = max(max(row["more"], row["less"]) for row in changes)
    unit, size = fitting_unit([reach], ENERGY_UNITS, "kWh")
    rows = [
        {
            "name": row["carrier"],
            "carrier": palette.carrier_group(row["carrier"]),
            "less": -row["less"] / size,
            "more": row["more"] / size,
            "net": row["net"] / size,
            "text": energy(row["net"], signed=True),
            "tip": charts.tip(
                row["carrier"], f"{energy(row['more'])} more, {energy(row['less'])} less"
            ),
        }
        for row in changes
    ]
    x = axis("less", f"Change in output ({unit})", (-1.05 * reach / size, 1.05 * reach / size))
    y = charts.bands("name", (row["name"] for row in rows))
    bar_y = charts.edges(y)
    dot = {"size": 50, "filled": True, "fill": "white", "stroke": INK, "opacity": 1}
    layers = [
        marks(rows, "bar", x=x, x2="more", y=bar_y, color=colour),
        charts.rule_at("x", x),
        marks(rows, "point", dot | {"strokeWidth": 1.2}, x=x | {"field": "net"}, y=y),
        marks(rows, "text", charts.BESIDE, y=y, text="text"),
    ]
    return charts.panel(layers, width, 24 * len(rows), changes[0]["technology"])
