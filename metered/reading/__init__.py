"""Turns the tables of files into the columns that a study uses, on one set of steps."""
