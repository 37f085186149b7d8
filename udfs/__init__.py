"""Numba kernels, their DuckDB functions, and the dbt plugin that registers them."""
