"""The figures and tables of scenarios."""
