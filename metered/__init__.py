"""Meter files in, dispatch tables out."""
