"""What each charge-discharge cycle of grid storage did to system cost and CO2.

    import cyclewise as cw

    result = cw.analyse(network)
    result.answers.storage, result.cycles, result.plot("quadrant-map")

The names here are all that is public in Python. Each loads its libraries when first called.
"""

from importlib import metadata as _metadata

from cyclewise.api.appraising import appraise
from cyclewise.api.comparing import compare
from cyclewise.api.errors import Error, InfeasibleError, InputError, RunError
from cyclewise.api.folders import open, run
from cyclewise.api.in_memory import analyse, solve, without_storage
from cyclewise.api.result import Result

__version__ = _metadata.version("cyclewise")
__all__ = [
    "Error",
    "InfeasibleError",
    "InputError",
    "Result",
    "RunError",
    "analyse",
    "appraise",
    "compare",
    "open",
    "run",
    "solve",
    "without_storage",
]
