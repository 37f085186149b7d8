"""The study file: its keys, how it is read, and what it asks for."""
