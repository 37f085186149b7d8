"""An appraisal's tables."""

from cyclewise_report.appraisal.reading import ReportedAppraisal, sites_of, size_of
from cyclewise_report.blocks import Table
from cyclewise_report.marts import Row, grouped
from cyclewise_report.words import MISSING, between, energy, mass, number, percent, power


def brief(appraisal: ReportedAppraisal) -> Table:
    """Sites that tie share a row. It fits a terminal."""
    rows = [
        [
            f"{power(first['power_mw'])}, {number(first['hours'])} h",
            sites_of(tied),
            *_worth(appraisal, first),
        ]
        for tied in grouped(appraisal.projects, "power_mw", "hours", "rank").values()
        for first in tied[:1]
    ]
    spread = ["lowest", "highest"] * (appraisal.scenarios > 1)
    header = ["size", "site", "benefit\na year", *spread, "CO₂\na year", "benefit\n/ cost"]
    return Table("", header, rows, text_columns=2)


def _worth(appraisal: ReportedAppraisal, row: Row) -> list[str]:
    ends = ["lowest_", "highest_"] * (appraisal.scenarios > 1)
    return [
        *(_amount(appraisal, row[f"{end}annual_benefit"]) for end in ("", *ends)),
        mass(row["annual_emissions_change_t"], signed=True),
        MISSING if row["benefit_cost_ratio"] is None else f"{row['benefit_cost_ratio']:,.2f}",
    ]


def _amount(appraisal: ReportedAppraisal, value: float | None, *, signed: bool = False) -> str:
    return appraisal.money.total(value, signed=signed).removesuffix(" cost units")


def rank_of(row: Row) -> str:
    return f"{row['rank']}{'=' * bool(row['tied_sites'])}"


def values(appraisal: ReportedAppraisal) -> Table:
    spread = ["Lowest", "Highest"] * (appraisal.scenarios > 1)
    header = ["Size", "Site", "Rank", "Benefit", *spread, "CO₂", "Benefit-cost ratio"]
    rows = [
        [
            *(size_of(row), row["site"], rank_of(row), *_worth(appraisal, row)),
            _amount(appraisal, row["annual_benefit_bound"]),
            f"{row['scenarios_first']:,} of {row['scenarios']:,}",
        ]
        for row in appraisal.projects
    ]
    caption = "A rank with = is a tie. The bound is how far the solver may have left a benefit off."
    return Table(
        "What each project is worth in a year", [*header, "Bound", "First in"], rows, caption, 2
    )


def changes(appraisal: ReportedAppraisal) -> Table:
    rows = [
        [
            size_of(row),
            row["site"],
            _amount(appraisal, row["cost_change"], signed=True),
            mass(row["emissions_change_t"], signed=True),
            *(energy(row[f"{it}_change_mwh"], signed=True) for it in ("curtailment", "unserved")),
            energy(row["discharged_mwh"]),
            _amount(appraisal, row["margin"]),
        ]
        for row in appraisal.projects
    ]
    header = ["Size", "Site", "Cost", "CO₂", "Curtailment", "Unserved", "Output", "Margin"]
    hours = [row["horizon_hours"] for row in appraisal.by_scenario]
    caption = (
        "The system with the project less the system without it, over a scenario's "
        f"{between(number(min(hours)), number(max(hours)))} hours. Output and margin are its own."
    )
    return Table("What each project changes", header, rows, caption, 2)


def settings(appraisal: ReportedAppraisal) -> Table:
    about, money = appraisal.about, appraisal.money
    weights = {row["scenario"]: row["weight"] for row in appraisal.by_scenario}
    rows = [
        [
            "Technology",
            f"{about['technology']}, with a round trip of {percent(about['efficiency'])}",
        ],
        ["Scenarios", ", ".join(f"{name} ({percent(share)})" for name, share in weights.items())],
        ["Value of CO₂", money.rate(about["co2_value"], "t")],
    ]
    if about["lifetime_years"]:
        capital = (
            f"{money.rate(about['power_cost_per_mw'], 'MW')} and "
            f"{money.rate(about['energy_cost_per_mwh'])}, over {number(about['lifetime_years'])} "
            f"years at {number(100 * about['discount_rate'])}%"
        )
        rows.append(["Capital", capital])
    return Table("Settings", [], rows, text_columns=2)
