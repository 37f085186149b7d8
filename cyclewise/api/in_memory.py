"""`analyse` and `solve`, which work in the caller's process and keep nothing on disk."""

from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from cyclewise.api.arguments import as_name
from cyclewise.api.errors import InputError
from cyclewise.api.guest import as_guest
from cyclewise.api.result import Result

if TYPE_CHECKING:
    import pandas as pd
    import pypsa


def analyse(
    data: "pypsa.Network | pd.DataFrame | str | PathLike[str]",
    /,
    *,
    name: str | None = None,
    **keys: Any,
) -> Result:
    """Split storage operation into cycles, and find what each did to cost and CO2.

    Args:
        data: A network or the path of one. It is attributed as it is if it is solved and there is
            no `objective`, and else a copy is solved first. Or meter data, as a DataFrame or a
            path, with the keys of a study's `metered` block.
        name: What the marts call the scenario. By default the network's or the file's name.
        **keys: A scenario's keys, as in a study file: `objective="emissions"`, `currency="GBP"`,
            `storage={"battery": {"empty_every": "1 day"}}`, `method={"effect": "none"}` ...
            `without` may be a network as well as a path, and the `file` of `series` a DataFrame.

    Returns:
        The answers, tables and figures of this scenario, or of one for each of the `years` of its
        `series`. Nothing is written to disk.

    Raises:
        InputError, InfeasibleError, RunError

    Example:
        >>> cleanest = cw.analyse("bay", objective="emissions", currency="EUR")
        >>> cleanest.answers.storage[["technology", "basis", "currency"]]
          technology   basis currency
        0    battery  effect      EUR
    """
    with as_guest(with_kernels=True):
        from cyclewise.api.database import Database
        from cyclewise.api.scenario import plans_of
        from cyclewise_text.progress import showing_solves
        from orchestration.dispatch.solves import Solves
        from orchestration.publish import direct
        from orchestration.study.project import PYTHON_LABEL

        plans = plans_of("cyclewise.analyse", data, name, keys)
        with showing_solves():
            runs = [run for plan in plans for run in Solves(plan, PYTHON_LABEL).runs()]
        return Result(Database(direct.marts_of(runs)), runs)


def solve(
    network: "pypsa.Network | str | PathLike[str]",
    /,
    objective: Literal["cost", "emissions"] = "cost",
    **keys: Any,
) -> "pypsa.Network":
    """A solved copy of the network, from the fast solver wherever that covers it.

    `analyse` knows the copy's `objective`, `carbon_price` and `emission_factors`.

    Args:
        network: A network or the path of one.
        objective: What to minimise. The other measure breaks ties.
        **keys: A scenario's keys, as in a study file: `carbon_price`, `storage`, `series` ...

    Returns:
        The copy, with its dispatch and prices where PyPSA would put them.

    Raises:
        InputError, InfeasibleError, RunError

    Example:
        >>> solved = cw.solve("bay", objective="cost")
        >>> float(solved.storage_units_t.p.max().iloc[0].round())
        8.0
    """
    with as_guest(with_kernels=True):
        from cyclewise.api.scenario import plan_of
        from orchestration.dispatch.solves import solved_network

        if hasattr(network, "columns"):
            raise InputError("cyclewise.solve: meter data cannot be solved. Give a network.")
        plan = plan_of("cyclewise.solve", network, None, keys | {"objective": objective})
        return solved_network(plan)


def without_storage(
    network: "pypsa.Network | str | PathLike[str]", /, technology: str = "all", **keys: Any
) -> "pypsa.Network":
    """The network without its storage, to solve with your own solver and constraints.

    Args:
        network: A network or the path of one. It is not changed.
        technology: The one technology to take out. Its converters leave with it.
        **keys: A scenario's keys that say what is storage, such as `storage`.

    Returns:
        An unsolved copy. Once it is solved, `analyse` takes it as `without`.

    Raises:
        InputError

    Example:
        >>> bare = cw.without_storage("bay")
        >>> bare.storage_units.empty
        True
        >>> both = cw.analyse(cw.solve("bay"), without=cw.solve(bare))
        >>> list(both.long_run["removed"])
        ['all', 'battery']
    """
    with as_guest():
        from cyclewise.api.scenario import plan_of
        from orchestration.dispatch.solves import network_without

        if hasattr(network, "columns"):
            raise InputError("cyclewise.without_storage: meter data is no network. Give one.")
        plan = plan_of("cyclewise.without_storage", network, None, keys)
        return network_without(plan, as_name("technology", technology))
