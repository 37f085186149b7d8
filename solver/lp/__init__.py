"""Solves linear programmes whose rows and columns repeat in every step. Start at programme.py."""
