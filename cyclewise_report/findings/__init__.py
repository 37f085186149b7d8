"""Plain sentences computed from the marts. Words of cause are for the effect alone."""

from cyclewise_report.findings import notes, scenarios, sweeps, trust

__all__ = ["notes", "scenarios", "sweeps", "trust"]
