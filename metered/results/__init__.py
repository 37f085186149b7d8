"""Turns those columns into a dispatch: supply, storage and its level, as raw tables."""
