"""The marts of one analysis or of a whole warehouse, for use in Python."""

import weakref
from collections.abc import Callable, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclewise.api.arguments import as_builtin, as_file_to_write, as_name, as_path
from cyclewise.api.errors import InputError
from cyclewise.api.guest import as_guest

if TYPE_CHECKING:
    import duckdb
    import pandas as pd

    from cyclewise.api.plot import Plot
    from orchestration.dispatch.runs import Run


class Result:
    """What `analyse`, `run` and `open` return. Each table that it gives is a new DataFrame."""

    def __init__(
        self,
        connection: "duckdb.DuckDBPyConnection",
        runs: Sequence["Run"] = (),
        file: Path | None = None,
        cleanup: Callable[[], None] | None = None,
    ) -> None:
        connection.execute("set search_path = 'marts,main,answers'")
        self._connection, self._runs, self._file = connection, runs, file
        weakref.finalize(self, cleanup or connection.close)

    @property
    def factors(self) -> "pd.DataFrame":
        """The mart `system_factors`: one row per scenario and technology."""
        return self.table("system_factors")

    @property
    def cycles(self) -> "pd.DataFrame":
        """The mart `system_cycles`: one row per scenario, technology and cycle."""
        return self.table("system_cycles")

    @property
    def long_run(self) -> "pd.DataFrame":
        """The mart `long_run_effects`: a planned network with its storage, less without.

        It has a row for all storage and one for each technology, and none for a network in which
        nothing else is extendable. `table("long_run_capacity")` has what was built.

        Example:
            result.long_run.set_index("removed").loc["all", "net_cost_change"]
        """
        return self.table("long_run_effects")

    @property
    def notes(self) -> "pd.DataFrame":
        """The mart `notes`: warnings, and what was assumed on reading."""
        return self.table("notes")

    @property
    def findings(self) -> list[str]:
        """The sentences that the report opens with."""
        with as_guest():
            from cyclewise_report import api

            return api.findings(self._connection)

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        listed = self.sql("from duckdb_tables() where schema_name = 'marts' order by table_name")
        return list(listed["table_name"])

    @property
    def plots(self) -> list[str]:
        """The names that `plot` takes."""
        with as_guest():
            from cyclewise_report import api

            return api.figure_names(self._connection)

    def table(self, name: str) -> "pd.DataFrame":
        """One mart."""
        with as_guest():
            from cyclewise_text import suggestions
            from warehouse import sql

            name = as_name("name", name)
            if (mart := suggestions.match(name.removeprefix("marts."), self.tables)) is None:
                raise InputError(f"No mart {name!r}. {suggestions.hint(name, self.tables)}")
            return self.sql(f"from {sql.name('marts', mart)}")

    def sql(self, query: str, *parameters: Any) -> "pd.DataFrame":
        """The rows of a DuckDB query. `marts.` may be left off, and `?` stands for a parameter."""
        query, values = as_name("query", query), [as_builtin(each) for each in parameters]
        with as_guest(with_kernels="extract_cycle" in query.lower()):
            import duckdb

            from warehouse.errors import query_failed

            self._connection.execute("begin transaction read only")
            try:
                if (rows := self._connection.execute(query, values or None)) is None:
                    raise InputError("The query is empty.")
                return rows.df()
            except duckdb.Error as error:
                raise query_failed(error) from None
            finally:
                with suppress(duckdb.TransactionException):  # The query may have ended it.
                    self._connection.execute("rollback")

    def plot(self, name: str = "quadrant-map", scenario: str | None = None) -> "Plot":
        """A figure of the report, which shows itself in Jupyter and has `save(path)` and `spec`.

        `scenario` picks a scenario or a sweep, where several have that figure.
        """
        with as_guest():
            from cyclewise.api.plot import Plot
            from cyclewise_report import api

            subject = None if scenario is None else as_name("scenario", scenario)
            found = api.figure(self._connection, as_name("name", name), subject)
            return Plot(found.title, found.caption, found.spec)

    def report(self, path: str | PathLike[str] = "report.html") -> Path:
        """Write the report, one page that works offline."""
        with as_guest():
            from cyclewise_report import api

            target = as_file_to_write(path)
            target.parent.mkdir(parents=True, exist_ok=True)
            api.write_report(self._connection, target)
            return target

    def save(self, out: str | PathLike[str] = "cyclewise-out", *, replace: bool = False) -> Path:
        """Write the warehouse and the report to an output folder, as `cyclewise run` would.

        An analysis joins whatever the folder holds. The result of `run` or `open` is a whole
        warehouse, so it needs a folder without one. `replace` overwrites what is in the way.
        """
        with as_guest(with_kernels=True):
            from orchestration.publish import reporting, saving
            from warehouse.folder import Folder

            folder = Folder(as_path("out", out))
            if self._file:
                saving.save_warehouse(self._file, folder, replace)
            else:
                saving.save_runs(self._runs, folder, replace)
            reporting.update(folder)
            return folder.path

    def __repr__(self) -> str:
        from cyclewise.api import display

        return display.as_text(self)

    def _repr_html_(self) -> str:
        from cyclewise.api import display

        return display.as_html(self)
