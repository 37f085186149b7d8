"""How far a scenario's numbers can be trusted."""

from warehouse.report.blocks import Sentence
from warehouse.report.marts import Row, Scenario, grouped
from warehouse.report.words import ZERO, count, energy, factor, listed, mass, percent

_CHOICES = {
    "headroom": "the headroom convention",
    "order": "the order of technologies",
    "aef_mef": "whether average or marginal factors (AEF, MEF) are used instead",
}
# Below these shares, a gap to the counterfactual or the use of the fallback is not worth a warning.
_NOTABLE_GAP = 0.05
_NOTABLE_FALLBACK = 0.05


def conventions(scenario: Scenario) -> list[Sentence]:
    rows = scenario.by_technology("convention_summary")
    texts = [text for row in rows for text in _sign_changes(row, scenario)]
    texts += [
        f"{percent(row['fallback_share'])} of the energy that {row['technology']} moved found no "
        "supply or headroom, and was booked to the fallback resource."
        for row in rows
        if (row["fallback_share"] or 0) >= _NOTABLE_FALLBACK
    ]
    if scenario.is_metered:
        texts.insert(0, _metered(scenario))
    return [Sentence(text, is_warning=True) for text in texts]


def counterfactuals(scenario: Scenario) -> list[Sentence]:
    """One sentence for each removal, that of all storage first."""
    return [_counterfactual(row, scenario) for row in removals(scenario)]


def removals(scenario: Scenario) -> list[Row]:
    return scenario.rows(
        "from marts.counterfactuals where scenario = $1 order by removed != 'all', removed"
    )


def removed_name(row: Row) -> str:
    return "all storage" if row["removed"] == "all" else str(row["removed"])


def equal_optima(scenario: Scenario) -> list[Sentence]:
    return [
        Sentence(
            f"Over {count(row['optima'], 'equally good dispatch', 'equally good dispatches')}, "
            f"the ACEF of {row['technology']} lies between {factor(row['lowest'])} and "
            f"{factor(row['highest'])} t/MWh.",
            is_warning=row["lowest"] <= ZERO < row["highest"],
        )
        for row in scenario.by_technology("equal_optimum_ranges")
        if row["measure"] == "acef_t_per_mwh" and row["optima"]
    ]


def alignment(scenario: Scenario) -> list[Sentence]:
    return [
        Sentence(
            f"{count(row['misaligned_cycles'], 'cycle')} of {row['technology']} paid the owner "
            f"{scenario.money.total(row['misaligned_margin'])} while adding "
            f"{mass(row['misaligned_emissions_t'])} of CO₂. That is "
            f"{percent(row['misaligned_energy_share'])} of the energy it discharged."
            if row["misaligned_cycles"]
            else f"No cycle of {row['technology']} paid its owner while adding CO₂."
        )
        for row in scenario.by_technology("alignment_gaps")
    ]


def _sign_changes(row: Row, scenario: Scenario) -> list[str]:
    ranges = {
        "acef": f"{factor(row['lowest_acef_t_per_mwh'])} to "
        f"{factor(row['highest_acef_t_per_mwh'])} t/MWh",
        "accf": f"{scenario.money.total(row['lowest_accf_per_mwh'], signed=True)} to "
        f"{scenario.money.rate(row['highest_accf_per_mwh'], signed=True)}",
    }
    texts = []
    for measure, effect in (("acef", "CO₂"), ("accf", "cost")):
        causes = [text for key, text in _CHOICES.items() if row[f"{measure}_sign_depends_on_{key}"]]
        if causes:
            texts.append(
                f"The sign of the {effect} effect ({measure.upper()}) of {row['technology']} "
                f"depends on {listed(causes)}: {ranges[measure]} over all conventions."
            )
    return texts


def _metered(scenario: Scenario) -> str:
    text = (
        "Meters do not show what could have run instead, so headroom is an assumption here, made "
        "from the capacities in the study."
    )
    technologies = grouped(scenario.by_technology("conventions"), "technology")
    for row in scenario.active:
        by = {
            each["convention"]: factor(each["acef_t_per_mwh"])
            for each in technologies[row["technology"]]
        }
        text += (
            f" Beside our {factor(row['acef_t_per_mwh'])} t/MWh for {row['technology']}, average "
            f"factors (AEF) give {by['aef']} and marginal factors (MEF) {by['mef']}."
        )
    return text


def _counterfactual(row: Row, scenario: Scenario) -> Sentence:
    money = scenario.money
    true, attributed = row["emissions_change_t"], row["attributed_emissions_change_t"]
    text = (
        f"Solving again without {removed_name(row)} shows that it changes CO₂ by "
        f"{mass(true, signed=True)} and cost by {money.total(row['cost_change'], signed=True)}. "
        f"Attribution gives {mass(attributed, signed=True)} and "
        f"{money.total(row['attributed_cost_change'], signed=True)}"
    )
    gaps = [
        _gap("CO₂", row["emissions_gap_t"], true, mass(abs(row["emissions_gap_t"]))),
        _gap("cost", row["cost_gap"], row["cost_change"], money.total(abs(row["cost_gap"]))),
    ]
    notable = [gap for gap in gaps if gap]
    text += f": it {listed(notable)}." if notable else f", within {percent(_NOTABLE_GAP)} of that."
    if (row["shortfall_mwh"] or 0) > ZERO:
        text += (
            f" Without it, {energy(row['shortfall_mwh'])} of demand cannot be met, and is counted "
            "as coming from the fallback resource."
        )
    return Sentence(text, is_warning=bool(notable))


def _gap(effect: str, gap: float, true: float, amount: str) -> str:
    if abs(gap) <= max(_NOTABLE_GAP * abs(true), ZERO):
        return ""
    if true * (true + gap) < 0:
        return f"has the wrong sign for {effect}"
    verb = "overstates" if abs(true + gap) > abs(true) else "understates"
    noun = "saving" if true + (true + gap) < 0 else "rise"
    share = f" ({percent(abs(gap / true))})" if abs(true) > ZERO else ""
    return f"{verb} the {effect} {noun} by {amount}{share}"
