"""Finds the best dispatch of a PyPSA network."""
