"""What metered storage did: a range over the methods, money at a real price, and its frontier."""

from typing import NamedTuple

from cyclewise_report.blocks import Sentence
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.words import MISSING, ZERO, between, energy, listed, mass, percent
from cyclewise_text.wording import counted

METHODS = {
    "available_headroom": "the merit order",
    "efficiency_derated_headroom": "the merit order with derated headroom",
    "reverse_order": "the merit order with technologies reversed",
    "aef": "average factors (AEF)",
    "mef": "marginal factors (MEF)",
    "estimated_marginal": "estimated marginal factors",
    "average_signal": "the average signal",
    "marginal_signal": "the marginal signal",
}


class Headline(NamedTuple):
    """One technology. Booked costs are not here, as nobody paid them."""

    factors: Row
    # Net CO2, lowest first: by each method that the data allows, and by those worth telling.
    by_every_method: dict[str, float]
    tonnes: dict[str, float]
    disagree: bool
    margin: float | None
    points: list[Row]

    def best(self, column: str) -> Row | None:
        """The frontier's point of the highest margin, or of the lowest CO2."""
        known = [p for p in self.points if p["kind"] == "optimum" and p[column] is not None]
        return known[0 if column == "margin" else -1] if known else None

    def point(self, kind: str) -> Row | None:
        return next((point for point in self.points if point["kind"] == kind), None)


def headlines(scenario: ReportedScenario) -> list[Headline]:
    def own(mart: str, row: Row) -> list[Row]:
        return [r for r in scenario.by_technology(mart) if r["technology"] == row["technology"]]

    found = []
    for row in scenario.factors:
        rated = [r for r in own("conventions", row) if r["acef_t_per_mwh"] is not None]
        reported = next((r["net_emissions_t"] for r in rated if r["is_reported"]), None)
        rated.sort(key=lambda r: r["net_emissions_t"])
        every = {METHODS[r["convention"]]: r["net_emissions_t"] for r in rated}
        tonnes = {
            METHODS[r["convention"]]: r["net_emissions_t"]
            for r in rated
            # Variants of the merit order count only where they change the result.
            if r["is_reported"]
            or "merit" not in METHODS[r["convention"]]
            or mass(r["net_emissions_t"]) != mass(reported)
        }
        signs = {r["acef_t_per_mwh"] > 0 for r in rated if abs(r["acef_t_per_mwh"]) > ZERO}
        margins = [r["margin"] for r in own("yearly_statements", row) if r["margin"] is not None]
        points = sorted(own("frontiers", row), key=lambda point: point["point"])
        found.append(
            Headline(row, every, tonnes, len(signs) > 1, sum(margins) if margins else None, points)
        )
    return found


def in_all(found: list[Headline]) -> dict[str, float]:
    """All technologies' net CO2, lowest first, by each method that is worth telling for any."""
    rated = [each.by_every_method for each in found if each.tonnes]
    told = dict.fromkeys(method for each in found for method in each.tonnes)
    sums = {it: sum(own[it] for own in rated) for it in told if all(it in own for own in rated)}
    return dict(sorted(sums.items(), key=lambda item: item[1]))


def of_scenario(scenario: ReportedScenario) -> list[Sentence]:
    found = headlines(scenario)
    return [
        *(sentence for each in found for sentence in _result(scenario, each)),
        *_site(scenario),
        *(sentence for each in found for sentence in could_have(scenario, each)),
        *without_a_price(found),
    ]


def span(headline: Headline) -> str:
    if not (values := list(headline.tonnes.values())):
        return MISSING
    return between(mass(values[0], signed=True), mass(values[-1], signed=True))


def by_method(headline: Headline) -> str:
    return listed(f"{mass(t, signed=True)} by {name}" for name, t in headline.tonnes.items())


def disagreement(headline: Headline) -> list[Sentence]:
    lead = f"The methods disagree in sign for {headline.factors['technology']},"
    text = "so these meters do not tell whether it is good or bad for CO₂."
    return [Sentence(text, is_warning=True, lead=lead)] * headline.disagree


def without_a_price(found: list[Headline]) -> list[Sentence]:
    text = (
        "There is no money figure, as there is no price. Give init a file of prices too, or set "
        "`price` to their column. A site takes `import_tariff` and `export_tariff`."
    )
    return [Sentence(text)] * all(each.margin is None for each in found)


def could_have(scenario: ReportedScenario, headline: Headline) -> list[Sentence]:
    richest, cleanest = headline.best("margin"), headline.best("emissions_t")
    metered, rule = headline.point("metered"), headline.point("day_before")
    name, money = headline.factors["technology"], scenario.money
    parts = []
    if richest:
        parts.append(f"earned {money.total(richest['margin'])}")
    if cleanest and metered:
        parts.append(
            f"brought its CO₂ by {METHODS[metered['co2_basis']]} from "
            f"{mass(metered['emissions_t'], signed=True)} to "
            f"{mass(cleanest['emissions_t'], signed=True)}"
        )
    if not (parts and metered):
        return []
    given = ", and at the same prices" * bool(richest)
    text = f"With foresight{given}, {name} could have {', or '.join(parts)}."
    if richest and richest["margin"] > ZERO and metered["margin"] > 0:
        text += f" It made {percent(metered['margin'] / richest['margin'])} of the best margin."
    if rule:
        result = money.total(rule["margin"]) if richest else mass(rule["emissions_t"], signed=True)
        text += f" Following the day before's best plan gives {result}."
    return [Sentence(text, technology=name)]


def _result(scenario: ReportedScenario, headline: Headline) -> list[Sentence]:
    row, tonnes, name = headline.factors, headline.tonnes, headline.factors["technology"]
    moved = f"discharged {energy(row['discharged_mwh'])} in {counted(row['cycles'], 'cycle')}"
    parts = []
    if tonnes:
        method = f"by {next(iter(tonnes))}" if len(tonnes) == 1 else f"over {len(tonnes)} methods"
        parts.append(f"comes to {span(headline)} of CO₂ {method}")
    if headline.margin is not None:
        verb = "earned" if headline.margin >= 0 else "lost"
        parts.append(f"{verb} {scenario.money.total(abs(headline.margin))}")
    lead, text = f"{name} {', and '.join(parts) or moved}.", f"It {moved}." * bool(parts)
    if len(tonnes) == 1:
        text += f" That is {scenario.emissions.rate(row['acef_t_per_mwh'])}."
    aside = f"That is {by_method(headline)}." if len(tonnes) > 1 else ""
    return [Sentence(text, lead=lead, technology=name, aside=aside), *disagreement(headline)]


def _site(scenario: ReportedScenario) -> list[Sentence]:
    sentences = []
    for site in scenario.rows("from marts.sites where scenario = $1"):
        charged = sum(row["charged_mwh"] for row in scenario.factors)
        text = (
            f"{percent(site['charged_from_surplus_mwh'] / charged)} of the charging was the site's "
            "own surplus, which counts as an export forgone."
        )
        if site["bill"] is not None:
            with_it, without = (
                scenario.money.total(site[c]) for c in ("bill", "bill_without_storage")
            )
            text += f" The site's bill was {with_it}, against {without} without storage."
        sentences.append(Sentence(text))
    return sentences
