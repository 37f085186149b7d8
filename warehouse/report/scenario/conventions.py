"""One dispatch under every accounting convention."""

from warehouse.report import charts
from warehouse.report.blocks import Block, Figure, Table
from warehouse.report.charts import EMISSION_UNIT, Bar
from warehouse.report.marts import Row, Scenario
from warehouse.report.palette import Palette
from warehouse.report.words import factor, number, percent

_NAMES = {
    "available_headroom": "Available headroom",
    "efficiency_derated_headroom": "Derated headroom",
    "reverse_order": "Technologies reversed",
    "aef": "Average factors (AEF)",
    "mef": "Marginal factors (MEF)",
}


def of_scenario(scenario: Scenario, palette: Palette) -> list[Block]:
    rows = [
        row
        for row in scenario.by_technology("conventions")
        if row["acef_t_per_mwh"] is not None
        and (row["convention"] != "reverse_order" or len(scenario.factors) > 1)
    ]
    if not rows:
        return []
    rows.sort(key=lambda row: (not row["is_reported"], list(_NAMES).index(row["convention"])))
    colour = palette.by_technology(row["technology"] for row in rows)
    emissions = [
        Bar(_name(row), row["technology"], row["acef_t_per_mwh"], factor(row["acef_t_per_mwh"]))
        for row in rows
    ]
    costs = [
        Bar(
            _name(row),
            row["technology"],
            row["accf_per_mwh"],
            number(row["accf_per_mwh"], signed=True),
        )
        for row in rows
    ]
    panels = [
        charts.grouped_bars(emissions, f"ACEF ({EMISSION_UNIT})", colour),
        charts.grouped_bars(costs, f"ACCF ({scenario.money.unit}/MWh)", colour, labels=False),
    ]
    caption = (
        "The same dispatch, counted in different ways. Headroom is what a plant could still have "
        "produced; derated, it is multiplied by the plant's efficiency. AEF and MEF count each "
        "step's energy at the system's average, or at the worst resource running."
    )
    if scenario.is_metered:
        caption += " For metered data headroom is an assumption; AEF and MEF do not need it."
    figure = Figure("conventions", "Results under each convention", caption, charts.grid(panels))
    return [figure, _signs(scenario)]


def _name(row: Row) -> str:
    return _NAMES[row["convention"]] + " (reported)" * row["is_reported"]


def _signs(scenario: Scenario) -> Table:
    columns = {
        f"{measure.upper()} sign by {method.upper()}": f"{measure}_sign_differs_by_{method}_share"
        for measure in ("cef", "ccf")
        for method in ("aef", "mef")
    } | {"Fallback": "fallback_share"}
    rows = [
        [row["technology"], *(percent(row[column]) for column in columns.values())]
        for row in scenario.by_technology("convention_summary")
    ]
    caption = (
        "The share of cycles to which AEF or MEF gives the other sign, and the share of energy "
        "that no supply or headroom could cover and was booked to the fallback resource."
    )
    return Table("Where conventions disagree", ["Technology", *columns], rows, caption)
