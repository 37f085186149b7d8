"""The figures and tables of sweeps."""
