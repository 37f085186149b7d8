"""The answers and marts of one analysis or of a whole warehouse, for use in Python."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclewise.api.arguments import as_builtin, as_file_to_write, as_name, as_path
from cyclewise.api.errors import InputError
from cyclewise.api.guest import as_guest
from cyclewise.api.names import Names

if TYPE_CHECKING:
    import pandas as pd

    from cyclewise.api.database import Database
    from cyclewise.api.plot import Plot
    from orchestration.dispatch.runs import Run

# pandas prints a wide table without its middle. A terminal has room for about two columns at each
# end, and a notebook for ten.
_KEYS = ("scenario", "technology", "cycle", "started_at")
_LAST = ("effect_emissions_t", "effect_cost")


class Result:
    """What `analyse`, `appraise`, `run` and `open` return.

    Print it, or end a notebook's cell with it, for the main answers, the findings and any
    warnings. Each table that it gives is a new DataFrame. It can be pickled.

    Example:
        >>> import cyclewise as cw
        >>> result = cw.analyse("bay")
        >>> print(result)
        scenario technology  basis MWh out CO2, t   cost
             bay    battery effect      96  +15.6 -4,560
        ...
    """

    def __init__(
        self,
        database: "Database",
        runs: Sequence["Run"] = (),
        appraisal: Mapping[str, Any] | None = None,
    ) -> None:
        self._database, self._runs, self._appraisal = database, runs, appraisal

    @property
    def answers(self):  # type: ignore[no-untyped-def]  # noqa: ANN201
        """The tables to start with. In each, CO2 and cost can be summed, and negative is good.

        Returns:
            A list of their names, each of which is also an attribute that gives the table.

        Example:
            >>> result.answers
            ['carriers', 'cycles', ...'steps', 'storage'...]
            >>> result.answers.storage[["technology", "region", "emissions_t", "cost"]]
              technology region  emissions_t    cost
            0    battery  coast         15.6 -4560.0
        """
        return Names(self._tables_in("answers"), self.table)

    @property
    def factors(self) -> "pd.DataFrame":
        """CO2 and cost of each storage technology, in all and per MWh discharged.

        Returns:
            The mart `system_factors`, with one row per scenario and technology. Columns that begin
            with `effect_` are what storage changed, and are put where they print. The other
            figures of CO2 and cost are as booked.

        Example:
            >>> result.factors[["technology", "effect_acef_t_per_mwh", "effect_accf_per_mwh"]]
              technology  effect_acef_t_per_mwh  effect_accf_per_mwh
            0    battery                 0.1625                -47.5
        """
        return _effect_in_sight(self.table("system_factors"))

    @property
    def cycles(self) -> "pd.DataFrame":
        """Each charge with the discharge that undoes it, and what the two did to CO2 and cost.

        Returns:
            The mart `system_cycles`, with one row per scenario, technology and cycle, and its
            columns in the manner of `factors`.

        Example:
            >>> result.cycles[["started_at", "effect_emissions_t", "effect_cost"]]
                       started_at  effect_emissions_t  effect_cost
            0 2030-06-01 12:00:00               -19.2      -2880.0
            1 2030-06-02 00:00:00                34.8      -1680.0
        """
        return _effect_in_sight(self.table("system_cycles"))

    @property
    def long_run(self) -> "pd.DataFrame":
        """A network that chooses its capacities, less the same network planned without storage.

        Returns:
            The mart `long_run_effects`, with a row for all storage and one for each technology.
            It is empty if only storage is extendable. `long_run_capacity` has what was built.

        Example:
            >>> network = cw.solve("bay")
            >>> network.generators.loc["solar farm", "p_nom_extendable"] = True
            >>> network.generators.loc["solar farm", "capital_cost"] = 500.0
            >>> list(cw.analyse(network, objective="cost").long_run["removed"])
            ['all', 'battery']
        """
        return self.table("long_run_effects")

    @property
    def notes(self) -> "pd.DataFrame":
        """Warnings, and what was assumed on reading the input.

        Returns:
            The mart `notes`. Those of an appraisal are in `appraisal_notes`.

        Example:
            >>> result.notes.query("severity == 'warning'")["note"].iloc[0]
            "The booked ACEF of 'battery' is -0.400, but its effect is +0.162..."
        """
        return self.table("notes")

    @property
    def findings(self) -> list[str]:
        """What was found, in words.

        Returns:
            The sentences that the report gives as each answer in full.

        Example:
            >>> result.findings[0]
            'bay: ...15.6 t...'
        """
        with as_guest():
            from cyclewise_report import api

            return api.findings(self._database.connection)

    # With an annotation, Jupyter would complete from the class and not from the object.
    @property
    def tables(self):  # type: ignore[no-untyped-def]  # noqa: ANN201
        """The marts, which hold every detail.

        Returns:
            A list of their names, each of which is also an attribute that gives the table.

        Example:
            >>> "regions" in result.tables
            True
            >>> list(result.tables.regions["region"])
            ['coast', 'town']
        """
        return Names(self._tables_in("marts"), self.table)

    @property
    def plots(self):  # type: ignore[no-untyped-def]  # noqa: ANN201
        """The figures that this result has.

        Returns:
            A list of their names. Each is also an attribute, with `_` for `-`, that gives the
            figure.

        Example:
            >>> "quadrant-map" in result.plots
            True
            >>> result.plots.quadrant_map
            Plot(title=...)
        """
        with as_guest():
            from cyclewise_report import api

            return Names(api.figure_names(self._database.connection), self.plot)

    def table(self, name: str) -> "pd.DataFrame":
        """One table by its name. `result[name]` is the same.

        Args:
            name: One of `tables` or `answers`. It may begin with `marts.` or `answers.`.

        Returns:
            All its rows and columns.

        Raises:
            InputError: There is no such table.

        Example:
            >>> len(result.table("answers.steps"))
            8
        """
        with as_guest():
            from cyclewise_text import suggestions
            from warehouse import sql

            name = as_name("name", name)
            schema, _, bare = name.partition(".")
            schemas = (schema,) if schema in ("answers", "marts") and bare else ("answers", "marts")
            known = {table: each for each in schemas for table in self._tables_in(each)}
            bare = bare if len(schemas) == 1 else name
            if (found := suggestions.match(bare, known)) is None:
                raise InputError(f"No table {name!r}. {suggestions.hint(bare, known)}")
            return self.sql(f"from {sql.name(known[found], found)}")

    def sql(self, query: str, *parameters: Any) -> "pd.DataFrame":
        """Ask in SQL. No query can change the result, or leave anything behind for the next.

        Args:
            query: DuckDB's SQL. `marts.` and `answers.` may be left off.
            *parameters: A value for each `?` in the query.

        Returns:
            The rows of its last statement.

        Raises:
            InputError: The query is wrong, or would write to the result.

        Example:
            >>> result.sql("select sum(cost) as cost from storage where region = ?", "coast")
                 cost
            0 -4560.0
        """
        query, values = as_name("query", query), [as_builtin(each) for each in parameters]
        with as_guest(with_kernels="extract_cycle" in query.lower()):
            return self._database.query(query, values)

    def plot(self, name: str = "quadrant-map", scenario: str | None = None) -> "Plot":
        """One figure of the report.

        Args:
            name: One of `plots`.
            scenario: The scenario, sweep or appraisal, where several have that figure.

        Returns:
            A figure that shows itself in Jupyter. Its `save(path)` writes SVG, PNG or PDF, and its
            `spec` is its Vega-Lite definition, with the data.

        Raises:
            InputError: There is no such figure.

        Example:
            >>> result.plot("quadrant-map").save("cycles.svg").name
            'cycles.svg'
        """
        with as_guest():
            from cyclewise.api.plot import Plot
            from cyclewise_report import api

            subject = None if scenario is None else as_name("scenario", scenario)
            found = api.figure(self._database.connection, as_name("name", name), subject)
            return Plot(found.title, found.caption, found.spec)

    def report(self, path: str | PathLike[str] = "report.html") -> Path:
        """Write the report, one page that works offline.

        Args:
            path: The file to write. Its folder is made if need be.

        Returns:
            Its path.

        Example:
            >>> result.report("bay.html").exists()
            True
        """
        with as_guest():
            from cyclewise_report import api

            target = as_file_to_write(path)
            target.parent.mkdir(parents=True, exist_ok=True)
            api.write_report(self._database.connection, target)
            return target

    def save(self, out: str | PathLike[str] = "cyclewise-out", *, replace: bool = False) -> Path:
        """Write the warehouse and the report to an output folder, as `cyclewise run` would.

        An analysis or appraisal joins what the folder holds, and replaces one of the same name.
        The result of `run` or `open` is a whole warehouse, so it needs a folder without one.

        Args:
            out: The folder.
            replace: Overwrite what is in the way: a study's scenario of the same name and another
                dispatch, or a warehouse.

        Returns:
            The folder's path.

        Raises:
            InputError: Something is in the way.

        Example:
            >>> (result.save("saved") / "warehouse.duckdb").exists()
            True
        """
        with as_guest(with_kernels=True):
            from orchestration.publish import reporting, saving
            from warehouse.folder import Folder

            folder = Folder(as_path("out", out))
            if whole := self._database.warehouse:
                saving.save_warehouse(whole, folder, replace)
            elif self._appraisal:
                saving.save_appraisal(self._appraisal, folder, replace)
            else:
                saving.save_runs(self._runs, folder, replace)
            reporting.update(folder)
            return folder.path

    def _tables_in(self, schema: str) -> list[str]:
        query = "select table_name from duckdb_tables() where schema_name = ? order by table_name"
        return list(self.sql(query, schema)["table_name"])

    def __getitem__(self, name: str) -> "pd.DataFrame":
        return self.table(name)

    __iter__ = None  # Or Python would go through it by asking for the tables 0, 1, 2 ...

    def _ipython_key_completions_(self) -> list[str]:
        return [*self.answers, *self.tables]

    def __repr__(self) -> str:
        from cyclewise.api import display

        return display.as_text(self)

    def _repr_html_(self) -> str:
        from cyclewise.api import display

        return display.as_html(self)


def _effect_in_sight(rows: "pd.DataFrame") -> "pd.DataFrame":
    if rows[list(_LAST)].isna().all(axis=None):
        return rows

    def place(column: str) -> int:
        if column in _KEYS or column in _LAST:
            return 0 if column in _KEYS else 3
        return 1 if column.startswith("effect_") or column == "discharged_mwh" else 2

    return rows[sorted(rows.columns, key=place)]
