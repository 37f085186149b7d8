"""The raw tables of one project in two scenarios, without a solve."""

import polars as pl


def appraisal_tables(name):
    about = {"appraisal": name, "form": "add", "co2_value": 0.0}
    dispatches = {
        "appraisal": name,
        "scenario": ["windy", "windy", "calm", "calm"],
        "has_project": [True, False, True, False],
        "cost": [600.0, 1000.0, 1900.0, 2000.0],
        "emissions_t": [7.0, 10.0, 26.0, 20.0],
        "site": "coast",
        **dict.fromkeys(("weight", "power_mw", "hours", "horizon_hours", "cost_hours"), 1.0),
    }
    return {"appraisals": pl.DataFrame(about), "appraisal_dispatches": pl.DataFrame(dispatches)}
