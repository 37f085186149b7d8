"""What an appraisal recommends, and how sure that is, in words."""

from collections.abc import Iterator
from operator import itemgetter
from statistics import fmean

from cyclewise_report.appraisal.reading import ReportedAppraisal, sites_of, size_of
from cyclewise_report.blocks import Sentence
from cyclewise_report.marts import Row
from cyclewise_report.words import ZERO, between, energy, mass, percent, shortened
from cyclewise_text.wording import counted

# As shares of a benefit: a bound that is mere rounding, and one that needs a warning.
_EXACT, _NOTABLE = 1e-3, 0.1


def of_appraisal(appraisal: ReportedAppraisal) -> list[Sentence]:
    return [Sentence(headline(appraisal)), *detail(appraisal), *trust(appraisal)]


def describe(appraisal: ReportedAppraisal) -> str:
    scenarios = counted(appraisal.scenarios, "scenario")
    if appraisal.is_removal:
        return f"{appraisal.about['technology']} taken out, {scenarios}"
    sites, sizes = counted(len(appraisal.ranking), "site"), counted(len(appraisal.by_size), "size")
    return f"{appraisal.about['technology']} at {sites}, {sizes}, {scenarios}"


def headline(appraisal: ReportedAppraisal) -> str:
    best, sure = appraisal.best[0], _how_sure(appraisal)
    ratio, project = best["benefit_cost_ratio"], f"{size_of(best)} {_where(appraisal)}"
    worth = f"{appraisal.money.total(best['annual_benefit'])} a year"
    if appraisal.is_removal:
        against = "" if ratio is None else f", {_of_its_cost(ratio)} if built anew"
        name = shortened(appraisal.about["removed"], 50)
        return f"Keeping '{name}' is worth {worth}{against}, {sure}."
    benefits = [(it["annual_benefit"], it["annual_benefit_bound"]) for it in appraisal.projects]
    if all(benefit <= (bound or 0) + ZERO for benefit, bound in benefits):
        unproven = "that can be proved" if max(it for it, _ in benefits) > ZERO else "at all"
        return f"Build none of these: they bring no benefit {unproven}."
    if ratio is None:
        return f"The most benefit comes from {project}: {worth} before capital, {sure}."
    returns = f"returns {_of_its_cost(ratio)}, {sure}"
    if ratio > 1:
        return f"Build {project}: it {returns}."
    return f"Build none of these for energy alone: the best, {project}, {returns}."


def _of_its_cost(ratio: float) -> str:
    return f"{ratio:,.2f} times its cost" if ratio > 1 else f"{percent(ratio)} of its cost"


def _where(appraisal: ReportedAppraisal) -> str:
    best, sites = appraisal.best, len(appraisal.ranking)
    if len(best) == sites > 1:
        return "at any site"
    if len(best) > 2:
        return f"at any of {len(best)} sites that tie"
    return "at " + " or ".join(sites_of([row]) for row in best)


def _how_sure(appraisal: ReportedAppraisal) -> str:
    best, count = appraisal.best[0], appraisal.scenarios
    if _is_blurred(best, best["annual_net_benefit"] or best["annual_benefit"]):
        return "but the solver's gap could undo that"
    if count == 1:
        return "in the one scenario tried"
    if best["scenarios_paying"] is not None:
        return f"and pays in {_share(best['scenarios_paying'], count)}"
    if len(appraisal.best) < len(appraisal.ranking):
        return f"and is first in {_share(_times_first(appraisal), count)}"
    return f"on average over {count:,} scenarios"


def _share(some: int, scenarios: int) -> str:
    if some == scenarios:
        return "both scenarios" if some == 2 else f"all {scenarios:,} scenarios"
    return f"{some or 'none'} of {scenarios:,} scenarios"


def _times_first(appraisal: ReportedAppraisal) -> int:
    return int(min(row["scenarios_first"] for row in appraisal.best))


def _is_blurred(row: Row, amount: float) -> bool:
    """Whether a gap leaves its annual benefit in doubt by more than this amount."""
    bound = row["annual_benefit_bound"]
    return bound is None or bool(row["optimality_gap"] and bound > abs(amount))


def detail(appraisal: ReportedAppraisal) -> list[Sentence]:
    best, money, value = appraisal.best[0], appraisal.money, appraisal.about["co2_value"]
    tonnes, capital = best["annual_emissions_change_t"], best["annual_capital_cost"]
    saved = best["annual_benefit"] + value * (tonnes or 0)
    lost = abs(best["lost_load_cost_change"] or 0)
    what = "running cost" + " and lost load" * (lost > _EXACT * abs(best["cost_change"]) + ZERO)
    text = f"In a year it {'adds' if saved < 0 else 'saves'} {money.total(abs(saved))} of {what}"
    if tonnes is not None:
        valued = f"valued at {money.rate(value, 't')}" if value else "which is given no value"
        changed = f"{'adds' if tonnes > 0 else 'saves'} {mass(abs(tonnes))} of CO₂, {valued}"
        text += f" and {changed if abs(tonnes) > ZERO else 'leaves CO₂ unchanged'}"
    text += "." if capital is None else f". Its capital costs {money.total(capital)} a year."
    if best["unserved_change_mwh"] < -1e-3:
        met = energy(_annual_demand_met_mwh(appraisal))
        text += f" It meets {met} of demand a year that would go unserved."
    return [Sentence(text), *_rivals(appraisal)]


def _annual_demand_met_mwh(appraisal: ReportedAppraisal) -> float:
    project = itemgetter("site", "power_mw", "hours")
    rows = [
        row
        for row in appraisal.by_scenario
        if appraisal.is_removal or project(row) == project(appraisal.best[0])
    ]
    met = [-8760 * row["unserved_change_mwh"] / row["horizon_hours"] for row in rows]
    return fmean(met, [row["weight"] for row in rows])


def _rivals(appraisal: ReportedAppraisal) -> Iterator[Sentence]:
    best, others = appraisal.best, appraisal.ranking[len(appraisal.best) :]
    if len(best) > 1 and not others:
        cause = "the solver cannot tell them apart"
        if not _is_blurred(best[0], _EXACT * best[0]["annual_benefit"]):
            cause = "the grid between them makes no difference"
            cause = cause if abs(best[0]["annual_benefit"]) > ZERO else "none has any benefit"
        sites = "Both" if len(best) == 2 else f"All {len(best):,}"
        yield Sentence(f"{sites} sites tie: {cause}.")
    if others:
        following = [row for row in others if row["rank"] == others[0]["rank"]]
        less = appraisal.money.total(best[0]["annual_benefit"] - following[0]["annual_benefit"])
        tied = f"{sites_of(best, 4)} tie for first. " * (len(best) > 2)
        verb = "comes" if len(following) == 1 else "come"
        yield Sentence(f"{tied}{sites_of(following)} {verb} next, with {less} a year less.")


def trust(appraisal: ReportedAppraisal) -> list[Sentence]:
    warnings = [row["note"] for row in appraisal.notes if row["severity"] == "warning"]
    return [
        _across_scenarios(appraisal),
        _of_the_solves(appraisal),
        *(Sentence(text, is_warning=True) for text in warnings),
    ]


def _across_scenarios(appraisal: ReportedAppraisal) -> Sentence:
    best, count = appraisal.best[0], appraisal.scenarios
    if count == 1:
        return Sentence(
            "Another year's weather may give another answer.", lead="One scenario only."
        )
    ends = (appraisal.money.total(best[f"{end}_annual_benefit"]) for end in ("lowest", "highest"))
    text = f"Its benefit is {between(*ends)} a year, by scenario."
    if len(appraisal.best) == len(appraisal.ranking):
        return Sentence(text, lead=f"Tried in {count:,} scenarios.")
    first = _times_first(appraisal)
    return Sentence(text, is_warning=2 * first <= count, lead=f"First in {_share(first, count)}.")


def _of_the_solves(appraisal: ReportedAppraisal) -> Sentence:
    best = appraisal.best[0]
    if best["annual_benefit_bound"] is None:
        text = "The solves end within a gap that proves nothing of cost, so no site is put first."
        return Sentence(text, is_warning=True)
    if not any(row["optimality_gap"] for row in appraisal.ranking):
        return Sentence("The solves are exact. They have foresight, and sell nothing but energy.")
    bound = appraisal.money.total(
        max(row["annual_benefit_bound"] or 0 for row in appraisal.ranking)
    )
    text = (
        f"The solves end within a gap, so a benefit may be off by {bound} a year. Closer sites tie."
    )
    return Sentence(text, is_warning=_is_blurred(best, _NOTABLE * best["annual_benefit"]))
