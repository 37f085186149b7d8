"""Finds the best dispatch, and the best capacities where they are free. Start at api.py."""
