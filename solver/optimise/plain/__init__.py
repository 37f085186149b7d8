"""Solves through PyPSA's own model, which covers everything that PyPSA does."""
