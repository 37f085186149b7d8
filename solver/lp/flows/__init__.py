"""The simplex method for flows through a network with gains. Start at method.py."""
