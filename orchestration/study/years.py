"""Reads the table under `series`, and makes a scenario of each of its `years`."""

from typing import TYPE_CHECKING, Any

from orchestration.study.model import Scenario, Study
from orchestration.study.parsing import Document
from orchestration.study.series_model import Series
from orchestration.study.source import Source

if TYPE_CHECKING:
    from metered.reading.profiles import Profiles

Groups = dict[str, tuple[str, ...]]


def read_table(series: Series, table: Source) -> "Profiles":
    from metered.reading.profiles import read_profiles

    frames = {} if table.in_memory is None else {table.names[0]: table.in_memory}
    columns = series.loads.values(), series.availability.values()
    with table.unchanged():
        return read_profiles(series, *columns, table.study_file.parent, frames)


def by_year(study: Study, document: Document, table_in_memory: Any = None) -> tuple[Study, Groups]:
    """A scenario `uk` with `years` gives way to `uk_2015`, `uk_2016` and so on."""
    scenarios: dict[str, Scenario] = {}
    groups: Groups = {}
    for name, scenario in study.scenarios.items():
        if not (series := scenario.series) or not series.years:
            scenarios[name] = scenario
            continue
        table = Source(series.files(), document.path, name, table_in_memory)
        years = read_table(series, table).years() if isinstance(series.years, str) else series.years
        groups[name] = tuple(f"{name}_{year}" for year in years)
        for member, year in zip(groups[name], years, strict=True):
            if member in study.scenarios:
                document.refuse(
                    ("scenarios", member),
                    f"{name!r} gives this name to its year {year}. Rename one",
                )
            scenarios[member] = scenario.model_copy(update={"series": series.in_year(year)})
    return study.model_copy(update={"scenarios": scenarios}), groups
