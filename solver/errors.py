"""What can go wrong between a network file and its dispatch. Messages are shown to the user."""


class NetworkError(ValueError):
    """The network, or what the study says about it, cannot be used."""


class InfeasibleError(NetworkError):
    """No dispatch meets every constraint. The message says when and where."""


class SolveError(RuntimeError):
    """The solver stopped without proving an optimum."""
