"""Sweeps: many variations of one scenario, solved on Dask."""
