"""The numba kernels, and the DuckDB functions through which SQL calls them."""
