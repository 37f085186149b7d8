"""Key rows of the marts, as tables that the Dagster UI shows beside each asset."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import dagster as dg

from warehouse import reading, sql

_ROWS_SHOWN = 60
_FACTORS = (
    "technology, discharged_mwh, effect_acef_t_per_mwh, effect_accf_per_mwh, "
    "acef_t_per_mwh, accf_per_mwh"
)
_OF_SCENARIOS = {
    "scenarios": "scenario, objective, total_cost, total_emissions_t, currency",
    "system_factors": f"scenario, {_FACTORS}",
    "regional_factors": f"scenario, region, {_FACTORS}",
    "regions": "scenario, region, gci_t_per_mwh, dci_t_per_mwh, regime",
    "counterfactuals": "scenario, removed, emissions_change_t, cost_change",
}
_OF_SWEEPS = {"sweep_samples": "sample, status, reason", "sweep_factors": f"sample, {_FACTORS}"}
_OF_APPRAISALS = {
    "appraisal_summaries": "power_mw, hours, rank, site, annual_benefit, benefit_cost_ratio",
    "appraisal_notes": "severity, note",
}


def of_scenarios(warehouse: Path, names: Sequence[str]) -> dict[str, dict[str, Any]]:
    listed = ", ".join(map(sql.text, names))
    wanted = f"scenario in (select scenario from raw.runs where study_scenario in ({listed}))"
    return _previews(warehouse, _OF_SCENARIOS, wanted)


def of_sweep(warehouse: Path, name: str) -> dict[str, dict[str, Any]]:
    return _previews(warehouse, _OF_SWEEPS, f"sweep = {sql.text(name)}")


def of_appraisal(warehouse: Path, name: str) -> dict[str, dict[str, Any]]:
    return _previews(warehouse, _OF_APPRAISALS, f"appraisal = {sql.text(name)}")


def _previews(warehouse: Path, marts: dict[str, str], wanted: str) -> dict[str, dict[str, Any]]:
    previews = {}
    with reading.opened(warehouse) as connection:
        for mart, columns in marts.items():
            query = f"select {columns} from marts.{mart} where {wanted} order by all"
            if rows := sql.records(connection, f"{query} limit {_ROWS_SHOWN}"):
                records = [dg.TableRecord({k: _short(v) for k, v in row.items()}) for row in rows]
                schema = dg.TableSchema([dg.TableColumn(column) for column in rows[0]])
                previews[mart] = {"preview": dg.MetadataValue.table(records, schema)}
    return previews


def _short(value: Any) -> Any:
    return round(value, 4) if isinstance(value, float) else value
