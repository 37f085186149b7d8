"""Follows an optimum while the right-hand side moves along a line. Start at path.py."""
