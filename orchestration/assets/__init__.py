"""The Dagster assets, from network to report."""
