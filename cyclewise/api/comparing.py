"""`compare`: what differs between the answers of two results."""

from typing import TYPE_CHECKING, Any, Literal

from cyclewise.api.arguments import as_names
from cyclewise.api.errors import InputError
from cyclewise.api.result import Result
from cyclewise_text import suggestions

if TYPE_CHECKING:
    import pandas as pd

_QUANTITIES = ["emissions_t", "cost", "lost_load_cost", "discharged_mwh"]
_GROUPINGS = ("technology", "region")


def compare(
    before: Result,
    after: Result,
    /,
    *,
    by: Literal["technology", "region"] = "technology",
    scenarios: str | tuple[str, str] | None = None,
) -> "pd.DataFrame":
    """What storage did in two results, side by side, and the difference.

    Args:
        before: A result.
        after: Another, or the same one with two `scenarios`.
        by: Whether rows are for each technology or for each region.
        scenarios: The name of one scenario in `before` and one in `after`, or one name for both.
            Needless where each result has one. By default all those whose name is in both.

    Returns:
        The columns `before`, `after`, `change` and `basis`, with a row for each quantity of
        `answers.storage`. Storage that only one side has counts as zero in the other. What is not
        known on one side, such as CO2 without emission factors, has no change. Where several
        scenarios are compared, their name leads the index.

    Raises:
        InputError: The scenarios cannot be paired, or their currencies differ.

    Example:
        >>> lossy = cw.analyse("bay", storage={"battery": {"efficiency": 0.6}})
        >>> cw.compare(result, lossy).loc["battery"].round(1)
                        before   after  change   basis
        quantity
        emissions_t       15.6    25.2     9.6  effect
        cost           -4560.0 -3120.0  1440.0  effect
        discharged_mwh    96.0    72.0   -24.0  effect
    """
    import pandas as pd

    for given in (before, after):
        if not isinstance(given, Result):
            raise InputError(f"cyclewise.compare: give two results, not {type(given).__name__}.")
    if by not in _GROUPINGS:
        raise InputError(f"by should be 'technology' or 'region', not {by!r}.")
    tables = {
        first: _side_by_side(_Side(before, first, by), _Side(after, second, by))
        for first, second in _pairs(_scenarios(before), _scenarios(after), scenarios)
    }
    return tables.popitem()[1] if len(tables) == 1 else pd.concat(tables, names=["scenario"])


def _scenarios(result: Result) -> list[str]:
    return list(result.sql("select scenario from scenarios order by scenario")["scenario"])


def _pairs(first: list[str], second: list[str], asked: Any) -> list[tuple[str, str]]:
    if asked is not None:
        if len(names := as_names("scenarios", asked)) not in (1, 2):
            raise InputError("scenarios should be one name, or two.")
        for name, held in ((names[0], first), (names[-1], second)):
            if name not in held:
                raise InputError(f"No scenario {name!r}. {suggestions.hint(name, held)}")
        return [(names[0], names[-1])]
    if len(first) == len(second) == 1:
        return [(first[0], second[0])]
    if shared := [(name, name) for name in first if name in second]:
        return shared
    raise InputError(
        f"No scenario is in both results: one has {first}, the other {second}. Say which to "
        "compare, with scenarios=(before, after)."
    )


class _Side:
    def __init__(self, result: Result, scenario: str, by: str) -> None:
        rows = result.sql("from answers.storage where scenario = ?", scenario)
        about = result.sql("select currency from scenarios where scenario = ?", scenario)
        self.currencies = set(about["currency"].dropna())
        self.bases = list(rows["basis"].unique())
        self.totals = rows.groupby(by, dropna=False)[_QUANTITIES].sum(skipna=False)
        # What stands for storage that this side lacks. An unknown quantity stays unknown.
        self.nothing = {name: 0.0 for name in _QUANTITIES if rows.empty or rows[name].notna().any()}

    def over(self, groups: "pd.Index") -> "pd.DataFrame":
        table = self.totals.reindex(groups)
        for name, zero in self.nothing.items():
            table.loc[~groups.isin(self.totals.index), name] = zero
        return table


def _side_by_side(before: _Side, after: _Side) -> "pd.DataFrame":
    import pandas as pd

    if len(currencies := before.currencies | after.currencies) > 1:
        raise InputError(f"Costs in {' and '.join(sorted(currencies))} cannot be compared.")
    groups = before.totals.index.union(after.totals.index)
    known = [q for q in _QUANTITIES if any(it.totals[q].notna().any() for it in (before, after))]
    table = pd.DataFrame(
        {
            name: side.over(groups)[known].stack()
            for name, side in (("before", before), ("after", after))
        }
    ).rename_axis([groups.name, "quantity"])
    basis = ", then ".join(dict.fromkeys([*before.bases, *after.bases]))
    return table.assign(change=table["after"] - table["before"], basis=basis)
