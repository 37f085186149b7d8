"""Plain sentences computed from the marts. Words of cause are for the effect alone."""

from cyclewise_report.findings import long_run, notes, scenarios, sweeps, trust

__all__ = ["long_run", "notes", "scenarios", "sweeps", "trust"]
