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
_LEGEND = "CO2 and cost added per MWh discharged. Negative is a saving."
_MORE = "More: .factors, .cycles, .table(name), .sql(query), .plot(name), .report(path), .save(out)"


def as_text(result: "Result") -> str:
    factors = _factors(result)
    table = [] if factors.empty else [factors.to_string(index=False), _LEGEND]
    return "\n".join([*_sentences(result), "", *table, *_warnings(result), _MORE])


def as_html(result: "Result") -> str:
    factors = _factors(result)
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in _sentences(result))
    table = "" if factors.empty else factors.to_html(index=False, border=0) + f"<p>{_LEGEND}</p>"
    warnings = "".join(f"<p>{escape(warning)}</p>" for warning in _warnings(result))
    # The classes keep MathJax from reading the text between two dollar signs as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><ul>{items}</ul>{table}{warnings}'
        f"<p><small>{_MORE}</small></p></div>"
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
    # The findings repeat some warnings, which are all shown below the table.
    warnings = set(_warnings(result))
    found = [each for each in result.findings if f"Warning for {each}" not in warnings]
    more = [f"... and {len(found) - _MOST_SENTENCES} more in .findings"]
    return found if len(found) <= _MOST_SENTENCES else found[:_MOST_SENTENCES] + more


def _warnings(result: "Result") -> list[str]:
    notes = result.sql("select scenario, note from notes where severity = 'warning'")
    return [f"Warning for {scenario}: {note}" for scenario, note in notes.itertuples(index=False)]
