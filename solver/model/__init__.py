"""States a network as one linear programme. Start at formulate.py."""
