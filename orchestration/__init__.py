"""The study file, the Dagster assets and the command line."""
