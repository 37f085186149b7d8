"""From a network and a study to the problem that the optimiser solves."""
