"""Appraisals: a storage project at each site, size and scenario, on the machinery of sweeps."""
