"""Builds marts straight from dispatch tables, without a study file or Dagster."""

import duckdb

from orchestration.dispatch.runs import Run
from orchestration.publish import models, publishing
from warehouse import raw
from warehouse.folder import Folder
from warehouse.pending import pending_warehouse


def run_of(dispatch, scenario="test", *, order=(), fallback=None, parameters=None, **settings):
    """A run with default settings. `settings` are columns of raw.runs."""
    defaults = {
        "purpose": "sample" if "sweep" in settings else "scenario",
        "scenario": scenario,
        "study_scenario": scenario,
        "currency": "GBP",
        "merit_order": "cost",
        "carbon_price": 0.0,
        "headroom": "available",
        "min_cycle_depth": 0.1,
        "study_file": "study.yaml",
        "source": "test",
        "system_hash": "system",
        "input_hash": scenario,
        "result_hash": f"{scenario}{settings.get('sample', '')}",
        "settings": "{}",
    }
    return Run(defaults | settings, dispatch, order, fallback, parameters or {})


def build_warehouse(folder, runs, sweep_tables=None, builder=publishing.without_dbt):
    """Publish `runs` into `folder` and connect to the result. Raises BuildError on a failed test.

    `sweep_tables` holds frames for raw.sweeps and raw.sample_costs.
    """
    with pending_warehouse(Folder(folder), models.results()) as pending:
        for run in runs:
            run.load(pending.connection)
        raw.load(pending.connection, sweep_tables or {})
        publishing.finish(pending, models.nodes(), builder).require_success()
    return duckdb.connect(Folder(folder).warehouse, read_only=True)
