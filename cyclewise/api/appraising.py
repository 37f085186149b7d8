"""`appraise`, which works in the caller's process and keeps nothing on disk."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclewise.api.arguments import as_name
from cyclewise.api.errors import InputError
from cyclewise.api.guest import as_guest
from cyclewise.api.result import Result

if TYPE_CHECKING:
    import pypsa

    from orchestration.appraisals.declared import Declared

_CALLER = "cyclewise.appraise"


def appraise(
    network: "pypsa.Network | str | PathLike[str] | Mapping[str, Any]",
    /,
    *,
    add: Mapping[str, Any] | None = None,
    remove: str | Sequence[str] | None = None,
    name: str = "project",
    **keys: Any,
) -> Result:
    """Find where a storage project should go, how large, and whether it pays.

    Each project is judged by solving the system with it and without it.

    Args:
        network: A network or the path of one. Or several, by name, which are then the scenarios.
            None is changed.
        add: The project to put in: `power_mw` and `hours`, each a number or a list, and if you
            wish `at`, `technology` and `efficiency`.
        remove: Or the names of the storage components to take out.
        name: What the marts call the appraisal.
        **keys: An appraisal's other keys, `co2_value`, `capital` and `weights`. And a scenario's,
            such as `currency`, `storage`, or `series` with its `years`.

    Returns:
        A result with `answers.projects`, the marts `appraisals` and `appraisal_summaries`, and
        their figures and report. Nothing is written to disk.

    Raises:
        InputError, InfeasibleError, RunError

    Example:
        >>> project = {"power_mw": 10, "hours": 6, "efficiency": 0.9, "at": "all"}
        >>> appraised = cw.appraise("bay", add=project, currency="EUR")
        >>> appraised.answers.projects[["site", "rank", "cost"]]
            site  rank    cost
        0  coast     1 -5280.0
        1   town     1 -5280.0
    """
    with as_guest(with_kernels=True):
        from cyclewise.api.database import Database
        from cyclewise_text.progress import showing_solves
        from orchestration.appraisals.running import appraised
        from orchestration.publish import direct, models
        from warehouse import raw

        declared = _declared(network, as_name("name", name), keys | {"add": add, "remove": remove})
        with showing_solves():
            tables = appraised(declared)
        raw.load(connection := direct.empty_database(), tables)
        database = Database(direct.with_marts(connection, models.of_appraisals()))
        return Result(database, appraisal=tables)


def _declared(network: Any, name: str, keys: dict[str, Any]) -> "Declared":
    from cyclewise.api.scenario import plans_of
    from orchestration.appraisals.declared import Declared
    from orchestration.study.appraisal_model import Addition, Appraisal
    from orchestration.study.model import Study
    from orchestration.study.parsing import Keywords
    from orchestration.study.project import PYTHON_LABEL

    if stray := sorted(keys.keys() & Addition.model_fields.keys()):
        raise InputError(f"{_CALLER}: {stray[0]} is a key of add, as in add={{'{stray[0]}': ...}}.")
    own = {key: keys.pop(key) for key in Appraisal.model_fields if key in keys}
    networks = network if isinstance(network, Mapping) else {None: network}
    if any(hasattr(each, "columns") for each in networks.values()):
        raise InputError(f"{_CALLER}: meter data cannot be solved. Give a network.")
    groups = {key: plans_of(_CALLER, each, key, keys) for key, each in networks.items()}
    known = {plan.name: [plan] for plans in groups.values() for plan in plans}
    if own.get("weights") is None:
        own.setdefault("scenarios", list(known))
    known |= {str(key): plans for key, plans in groups.items() if key is not None}
    study = {"scenarios": {name: {"network": name}}, "appraisals": {name: own}}
    document = Keywords(Path(_CALLER), study)
    [appraisal] = document.parse(Study).appraisals.values()
    return Declared.checked(name, appraisal, known, document, PYTHON_LABEL)
