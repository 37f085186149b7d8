"""Plain sentences computed from the marts."""

from warehouse.report.findings import scenarios, sweeps, trust

__all__ = ["scenarios", "sweeps", "trust"]
