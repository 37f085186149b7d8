"""How a result shows itself, at the prompt and in Jupyter."""

from html import escape
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from cyclewise.api.result import Result

_MOST_SENTENCES = 12
_COLUMNS = {
    "cycles": ("cycles", ",.0f"),
    "discharged_mwh": ("MWh out", ",.0f"),
    "effect_acef_t_per_mwh": ("effect, t/MWh", "+.3f"),
    "effect_accf_per_mwh": ("effect, cost/MWh", "+,.2f"),
    "acef_t_per_mwh": ("booked, t/MWh", "+.3f"),
    "accf_per_mwh": ("booked, cost/MWh", "+,.2f"),
}
_FACTORS = "CO2 and cost added per MWh discharged. Negative is a saving."
# The warnings that put the answers themselves in doubt, and so come before them.
_DOUBTS = """
    select scenario, note from marts.notes where note like 'The stored dispatch does not fit %'
    union all select scenario, caveat from marts.long_runs where caveat is not null
"""
# The answers that lead, if they have rows: a query, and what to say below it.
_ANSWERS = {
    """
    select scenario, sum(emissions_t) as "CO2, t", sum(cost) as cost,
        sum(storage_capital_cost) as "storage's own capital", currency
    from answers.long_run group by all order by all
    """: "What all storage added in the long run, where the system is planned again without it.",
    """
    select scenario, technology, basis, sum(discharged_mwh) as "MWh out",
        sum(emissions_t) as "CO2, t", sum(cost) as cost, sum(lost_load_cost) as "cost of lost load",
        currency
    from answers.storage group by all order by all
    """: "What storage added by its operation. Negative is a saving.",
    """
    select appraisal, site, power_mw as "MW", hours, rank, annual_benefit as "benefit a year",
        benefit_cost_ratio as "benefit / cost", currency
    from answers.projects
    qualify row_number() over (partition by appraisal, power_mw, hours order by rank, site) <= 3
    order by appraisal, power_mw, hours, rank, site
    """: "For each size, up to three sites, the best first. Sites that tie share a rank.",
}
_UNSIGNED = ("MWh out", "MW", "hours", "benefit a year", "benefit / cost")
_MORE = "More: .answers, .cycles, .tables, .plots, .sql(query), .report(path), .save(out)"
# A table and what to say below it, or sentences.
_Part = tuple[pd.DataFrame, str] | list[str]


def as_text(result: "Result") -> str:
    def text(part: _Part) -> str:
        lines = part if isinstance(part, list) else [part[0].to_string(index=False), part[1]]
        return "\n".join(lines)

    return "\n\n".join([*map(text, _parts(result)), _MORE])


def as_html(result: "Result") -> str:
    def html(part: _Part) -> str:
        if isinstance(part, list):
            return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in part)}</ul>"
        return f"{part[0].to_html(index=False, border=0)}<p>{part[1]}</p>"

    # The classes keep MathJax from reading the text between two dollar signs as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(html, _parts(result)))}'
        f"<p><small>{_MORE}</small></p></div>"
    )


def _parts(result: "Result") -> list[_Part]:
    doubts = [f"Warning for {name}: {text}" for name, text in result.sql(_DOUBTS).to_numpy()]
    parts: list[_Part] = [doubts]
    parts += [(_written(result.sql(query)), says) for query, says in _ANSWERS.items()]
    others = [each for each in _warnings(result) if each not in doubts]
    parts += [_sentences(result), (_factors(result), _FACTORS), others]
    return [part for part in parts if len(part if isinstance(part, list) else part[0])]


def _written(rows: pd.DataFrame) -> pd.DataFrame:
    def cell(value: object, sign: str) -> object:
        if not isinstance(value, float) or pd.isna(value):
            return "–" if pd.isna(value) else value
        return format(round(value, 9) + 0.0, sign + (",.0f" if abs(value) >= 100 else ".3g"))

    rows = rows.dropna(axis="columns", how="all")
    return pd.DataFrame(
        {name: [cell(v, "+" * (name not in _UNSIGNED)) for v in rows[name]] for name in rows}
    )


def _factors(result: "Result") -> pd.DataFrame:
    # The costs of a metered fuel mix may be placeholders. Its money is the margin, in the findings.
    mixes = result.sql("from marts.scenarios where origin = 'metered' and generation_mwh > 0")
    factors = result.factors.copy()
    factors.loc[factors["scenario"].isin(mixes["scenario"]), "accf_per_mwh"] = float("nan")
    shown = factors[["scenario", "technology"]].copy()
    for column, (title, layout) in _COLUMNS.items():
        if factors[column].notna().any():
            shown[title] = ["–" if pd.isna(v) else format(v, layout) for v in factors[column]]
    return shown


def _sentences(result: "Result") -> list[str]:
    # The findings repeat some warnings, which are all shown by themselves.
    warnings = set(_warnings(result))
    found = [each for each in result.findings if f"Warning for {each}" not in warnings]
    more = [f"... and {len(found) - _MOST_SENTENCES} more in .findings"]
    return found if len(found) <= _MOST_SENTENCES else found[:_MOST_SENTENCES] + more


def _warnings(result: "Result") -> list[str]:
    notes = result.sql("select scenario, note from notes where severity = 'warning'")
    return [f"Warning for {scenario}: {note}" for scenario, note in notes.itertuples(index=False)]
