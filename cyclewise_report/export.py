"""Figures as files."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from cyclewise_report.blocks import Block, Figure, Report, Spec, Switch
from cyclewise_report.charts import themed
from warehouse.errors import WarehouseError
from warehouse.folder import replacing

FORMATS = ("svg", "png", "pdf")
_PRINT_SCALE = 2.5
_LONGEST_NAME = 48  # Letters of up to four bytes each must fit a 255-byte file name.


def image(spec: Spec, file_format: str, scale: float = _PRINT_SCALE) -> bytes:
    import vl_convert

    svg = vl_convert.vegalite_to_svg(themed(spec), allowed_base_urls=[])
    if file_format == "svg":
        return svg.encode()
    svg = re.sub(r">[^<]*[₀-₉][^<]*<", _lowered, svg)
    return vl_convert.svg_to_png(svg, scale) if file_format == "png" else vl_convert.svg_to_pdf(svg)


def _lowered(text: re.Match[str]) -> str:
    """The converter's font has no subscripts, and one would set its whole label in another font."""
    tspan = '<tspan baseline-shift="-18%" font-size="72%">{}</tspan>'
    return re.sub("[₀-₉]+", lambda digits: tspan.format(normalize("NFKC", digits[0])), text[0])


def write(spec: Spec, path: Path) -> Path:
    """Save one figure in the format that the path's suffix names."""
    file_format = path.suffix.lower().removeprefix(".")
    _require_format(file_format)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        partial.write_bytes(image(spec, file_format))
    return path


def save(report: Report, folder: Path, file_format: str) -> list[Path]:
    _require_format(file_format)
    return [
        write(figure.spec, folder / f"{name}.{file_format}")
        for name, figure in named_figures(report).items()
    ]


def _require_format(file_format: str) -> None:
    if file_format not in FORMATS:
        raise WarehouseError(
            f"figures cannot be saved as '{file_format}'. Choose from {', '.join(FORMATS)}."
        )


def figures(blocks: Sequence[Block]) -> list[Figure]:
    """A figure that can be switched keeps its name for the effect, and adds -booked."""
    found = []
    for block in blocks:
        if isinstance(block, Switch):
            booked = figures(block.booked)
            found += figures(block.effect)
            found += [replace(figure, name=f"{figure.name}-booked") for figure in booked]
        elif isinstance(block, Figure):
            found.append(block)
    return found


def named_figures(report: Report) -> dict[str, Figure]:
    """Every figure, under a name that is safe and distinct on any file system."""
    named: dict[str, Figure] = {}
    taken: set[str] = set()
    for prefix, blocks in _groups(report):
        prefix = _distinct(prefix, taken)
        for figure in figures(blocks):
            named[_distinct(f"{prefix}.{figure.name}", taken)] = figure
    return named


def _groups(report: Report) -> Iterator[tuple[str, Sequence[Block]]]:
    summaries = [each.figure for each in report.summaries.values() if each.figure]
    yield "overview", [*summaries, *(block for it in report.overview for block in it.blocks)]
    kinds = {"scenario": report.scenarios, "sweep": report.sweeps, "appraisal": report.appraisals}
    for kind, chapters in kinds.items():
        for chapter in chapters:
            safe = re.sub(r"[^\w-]+", "_", chapter.name)[:_LONGEST_NAME]
            yield f"{kind}-{safe}", chapter.blocks


def _distinct(name: str, taken: set[str]) -> str:
    candidate, number = name, 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{name}-{number}"
    taken.add(candidate.casefold())
    return candidate
