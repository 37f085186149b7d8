"""How far a scenario's numbers can be trusted."""

from collections.abc import Callable

from cyclewise_report.blocks import Sentence
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.measures import Measure
from cyclewise_report.words import ZERO, between, energy, factor, listed, mass, percent
from cyclewise_text.wording import counted

_CHOICES = {
    "headroom": ("between the headroom conventions", "_headroom"),
    "order": ("when the order of technologies is reversed", "reverse_order"),
}
_OTHERS = {
    "aef": "average factors (AEF) give",
    "mef": "marginal factors (MEF)",
    "estimated_marginal": "estimated marginal factors",
    "average_signal": "the average signal",
    "marginal_signal": "the marginal signal",
}
# Below these shares, a gap to the counterfactual or the use of the fallback is not worth a warning.
_NOTABLE_GAP = 0.05
_NOTABLE_FALLBACK = 0.05


def headline_conventions(scenario: ReportedScenario) -> list[Sentence]:
    """What matters most where the booked figures are all there is."""
    rows = scenario.by_technology("convention_summary")
    variants = grouped(scenario.by_technology("conventions"), "technology")
    has_co2_of_meters = scenario.is_metered and scenario.emissions in scenario.measures
    return [
        *([_metered(scenario, variants)] if has_co2_of_meters else []),
        *(each for row in rows for each in _sign_changes(row, variants, scenario)),
    ]


def conventions(scenario: ReportedScenario) -> list[Sentence]:
    rows = scenario.by_technology("convention_summary")
    return [
        *headline_conventions(scenario),
        *_other_accounting(rows),
        *(
            Sentence(
                f"{percent(row['fallback_share'])} of the energy that {row['technology']} moved "
                "found no supply or headroom, and was booked to the fallback resource.",
                is_warning=True,
            )
            for row in rows
            if (row["fallback_share"] or 0) >= _NOTABLE_FALLBACK
        ),
    ]


def counterfactuals(scenario: ReportedScenario) -> list[Sentence]:
    """One sentence for each removal, that of all storage first."""
    return [_counterfactual(row, scenario) for row in removals(scenario)]


def removals(scenario: ReportedScenario) -> list[Row]:
    return scenario.rows(
        "from marts.counterfactuals where scenario = $1 order by removed != 'all', removed"
    )


def removed_name(row: Row) -> str:
    return "all storage" if row["removed"] == "all" else str(row["removed"])


def equal_optima(scenario: ReportedScenario) -> list[Sentence]:
    measure = scenario.measures[0]
    return [
        Sentence(
            f"Over {counted(row['optima'], 'equally good dispatch', 'equally good dispatches')}, "
            f"the A{measure.acronym} of {row['technology']} {scenario.basis} is "
            f"{between(measure.rate(row['lowest']), measure.rate(row['highest']))}.",
            technology=row["technology"],
            is_warning=row["lowest"] <= ZERO < row["highest"],
        )
        for row in scenario.by_technology("equal_optimum_ranges")
        if row["measure"] == scenario.column(measure.aggregate_column) and row["optima"]
    ]


def alignment(scenario: ReportedScenario) -> list[Sentence]:
    if scenario.emissions not in scenario.measures:
        return []
    harm = "adding" if scenario.is_effect else "being debited with"
    active = grouped(scenario.active, "technology")
    return [
        Sentence(
            f"{counted(row['misaligned_cycles'], 'cycle')} of {row['technology']} paid the owner "
            f"while {harm} {mass(row['misaligned_emissions_t'])} of CO₂. That is "
            f"{percent(row['misaligned_energy_share'])} of the energy it discharged."
            if row["misaligned_cycles"]
            else f"No cycle of {row['technology']} paid its owner while {harm} CO₂.",
            technology=row["technology"],
        )
        for row in scenario.by_technology("alignment_gaps")
        if row["technology"] in active
    ]


def _sign_changes(
    row: Row, variants: dict[str, list[Row]], scenario: ReportedScenario
) -> list[Sentence]:
    sentences = []
    for measure in scenario.measures:
        name, column = f"A{measure.acronym}", measure.aggregate_column
        for choice, (when, suffix) in _CHOICES.items():
            if row[f"{name.lower()}_sign_depends_on_{choice}"]:
                other = next(
                    each[column]
                    for each in variants[row["technology"]]
                    if each["convention"].endswith(suffix) and not each["is_reported"]
                )
                lead = f"The booked {name} of {row['technology']} changes sign {when}:"
                text = (
                    f"{measure.rate(row[column])} as reported, {measure.rate(other)} the other way."
                )
                sentences.append(Sentence(text, is_warning=True, lead=lead))
    return sentences


def _other_accounting(rows: list[Row]) -> list[Sentence]:
    flips = []
    for measure in ("acef", "accf"):
        if names := [
            row["technology"] for row in rows if row[f"{measure}_sign_depends_on_aef_mef"]
        ]:
            flips.append(f"the booked {measure.upper()} of {listed(names)}")
    text = (
        f"Average or marginal accounting (AEF, MEF) changes the sign of {', and of '.join(flips)}."
    )
    return [Sentence(text, is_warning=True)] if flips else []


def _metered(scenario: ReportedScenario, variants: dict[str, list[Row]]) -> Sentence:
    text = "Meters do not show what could have run instead."
    for row in scenario.active:
        by = {each["convention"]: each["acef_t_per_mwh"] for each in variants[row["technology"]]}
        others = listed(
            f"{words} {factor(by[name])}" for name, words in _OTHERS.items() if name in by
        )
        text += (
            f" Beside the booked {scenario.emissions.rate(row['acef_t_per_mwh'])} for "
            f"{row['technology']}, {others}."
        )
    return Sentence(text, is_warning=True, lead="Headroom is an assumption here.")


def _counterfactual(row: Row, scenario: ReportedScenario) -> Sentence:
    changes = {scenario.emissions: "emissions_change_t", scenario.cost: "cost_change"}
    changes = {measure: name for measure, name in changes.items() if row[name] is not None}
    effects = {scenario.emissions: "effect_emissions_t", scenario.cost: "effect_cost"}

    def amounts(column: Callable[[Measure], str]) -> str:
        values = {measure: row.get(column(measure)) for measure in changes}
        if None in values.values():
            return ""
        return listed(measure.write_total(value) for measure, value in values.items())

    solved = amounts(changes.__getitem__)
    lead = f"Against a solve without it, {removed_name(row)} makes a difference of {solved}."
    parts, gaps = [], []
    if effect := amounts(effects.__getitem__):
        is_all = row["removed"] == "all"
        whose = "The effects add up to" if is_all else "Its share of all storage's effect is"
        parts.append(f"{whose} {effect}.")
    if booked := amounts(lambda measure: f"attributed_{changes[measure]}"):
        gaps = [_gap(it, row[name], row[f"attributed_{name}"]) for it, name in changes.items()]
        gaps = [gap for gap in gaps if gap]
        verdict = listed(gaps) if gaps else f"is within {percent(_NOTABLE_GAP)} of it"
        parts.append(f"Booking gives {booked}, which {verdict}.")
    if (row["shortfall_mwh"] or 0) > ZERO:
        parts.append(
            f"Without it, {energy(row['shortfall_mwh'])} of demand cannot be met, and is counted "
            "as coming from the fallback resource."
        )
    return Sentence(" ".join(parts), is_warning=bool(gaps) and not effect, lead=lead)


def _gap(measure: Measure, true: float, booked: float) -> str:
    gap = abs(booked - true)
    if gap <= max(_NOTABLE_GAP * abs(true), ZERO):
        return ""
    if true * booked < 0:
        return f"has the wrong sign for {measure.noun}"
    verb = "overstates" if abs(booked) > abs(true) else "understates"
    noun = "saving" if true + booked < 0 else "rise"
    share = f" ({percent(gap / abs(true))})" if abs(true) > ZERO else ""
    return f"{verb} the {measure.noun} {noun} by {measure.write_total(gap, signed=False)}{share}"
