"""What the rest of cyclewise asks of the report."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from cyclewise_report import charts, contents, export, plot
from cyclewise_report import findings as sentences
from cyclewise_report.appraisal import chapter
from cyclewise_report.marts import Marts
from cyclewise_report.page import html, library
from cyclewise_report.palette import Palette
from cyclewise_report.scenario import quadrants
from warehouse import sql
from warehouse.folder import replacing
from warehouse.reading import opened

# A warehouse file, or an open connection whose default database has the schema `marts`.
Source = Path | sql.Connection

_MOST_KEY_PANELS = 4
_NO_CYCLES = charts.panel([charts.marks([{}], "text", {"text": "No cycles to map"})], 200, 40)


@contextmanager
def _marts(source: Source) -> Iterator[Marts]:
    if isinstance(source, Path):
        with opened(source) as connection:
            yield Marts(connection)
    else:
        yield Marts(source)


def write_report(source: Source, target: Path) -> None:
    with _marts(source) as marts:
        report = contents.compose(marts)
    with replacing(target) as partial:
        partial.write_bytes(html.render(report).encode())


def save_figures(source: Source, folder: Path, file_format: str) -> list[Path]:
    """Save every figure of the report as svg, png or pdf."""
    with _marts(source) as marts:
        report = contents.compose(marts)
    return export.save(report, folder, file_format)


def figure(source: Source, name: str, scenario_or_sweep: str | None = None) -> plot.Plot:
    """One figure. The scenario or sweep may be left out where only one has that figure."""
    with _marts(source) as marts:
        return plot.find(marts, name, scenario_or_sweep)


def figure_names(source: Source) -> list[str]:
    with _marts(source) as marts:
        return plot.names(marts)


def findings(source: Source, scenarios: Sequence[str] | None = None) -> list[str]:
    """The findings as sentences, each after the name of what it is about.

    `scenarios` keeps only those about these scenarios. A name in the study covers all its parts.
    """
    with _marts(source) as marts:
        found = [
            f"{each.name}: {sentence}"
            for each in marts.scenarios
            if scenarios is None or {each.name, each.about["study_scenario"]} & set(scenarios)
            for sentence in sentences.scenarios.of_scenario(each)
        ]
        if scenarios is None:
            found += [str(sentence) for sentence in sentences.scenarios.comparisons(marts)]
            found += [
                f"{each.name}: {sentence}"
                for each in marts.sweeps
                for sentence in sentences.sweeps.of_sweep(each)
            ]
            found += [
                f"{each.name}: {sentence}"
                for each in chapter.chapters(marts)
                for sentence in each.findings
            ]
    return found


def key_figure(source: Source) -> Callable[[], bytes]:
    """What draws a small PNG of the quadrant map, for the first scenarios with closed cycles."""
    with _marts(source) as marts:
        mapped = [each.leading for each in marts.scenarios if quadrants.is_mapped(each.leading)]
        drawn = export.figures(quadrants.side_by_side(mapped[:_MOST_KEY_PANELS], Palette(marts)))
    return partial(export.image, drawn[0].spec if drawn else _NO_CYCLES, "png", scale=1)


def warm_up() -> None:
    """Do now what a machine's first report, and a process's first picture, would wait for."""
    library.script()
    export.image(_NO_CYCLES, "png", scale=1)
