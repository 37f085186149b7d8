"""What the Python API raises. The messages are the command line's."""


class Error(Exception):
    """The base of every exception that cyclewise raises on purpose.

    Example:
        >>> try:
        ...     cw.open("nowhere")
        ... except cw.Error as error:
        ...     print(error)
        nowhere...there is no warehouse here...
    """

    __module__ = "cyclewise"  # A traceback then names it as a user would.


class InputError(Error, ValueError):
    """A network, file, setting or query cannot be used. The command line exits with 2.

    Example:
        >>> cw.analyse("bay", objectve="cost")
        Traceback (most recent call last):
        cyclewise.InputError: ...Did you mean 'objective'?...
    """

    __module__ = "cyclewise"


class InfeasibleError(InputError):
    """No dispatch meets every constraint. The message says when and where.

    Example:
        >>> network = cw.solve("bay")
        >>> network.loads_t.p_set *= 10
        >>> cw.solve(network)
        Traceback (most recent call last):
        cyclewise.InfeasibleError: ...2030-06-01...
    """

    __module__ = "cyclewise"


class RunError(Error, RuntimeError):
    """The solver stopped early, a data test failed or the disk is full. Exit status 1.

    Example:
        >>> try:
        ...     solved = cw.solve("bay", solver={"time_limit_seconds": 60})
        ... except cw.RunError as error:
        ...     print(f"No result: {error}")
    """

    __module__ = "cyclewise"
