"""One figure of the report, for a notebook or a script."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from cyclewise_report import contents, export
from cyclewise_report.appraisal import chapter
from cyclewise_report.blocks import Block, Figure, Spec
from cyclewise_report.charts import themed
from cyclewise_report.marts import Marts
from cyclewise_report.palette import Palette
from cyclewise_text.wording import listed, suggestion
from warehouse.errors import WarehouseError

_SHARPNESS = 2


@dataclass(frozen=True)
class Plot:
    """Shows itself in Jupyter, offline. `spec` is its Vega-Lite definition, with the data."""

    title: str
    caption: str = field(repr=False)
    spec: Spec = field(repr=False)

    def save(self, path: str | PathLike[str]) -> Path:
        """Save as SVG, PNG or PDF, by the path's suffix."""
        return export.write(self.spec, Path(path))

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        png = export.image(self.spec, "png", _SHARPNESS)
        width = int.from_bytes(png[16:20]) // _SHARPNESS
        return {"image/png": png, "text/plain": self.title}, {"image/png": {"width": width}}


def names(marts: Marts) -> list[str]:
    return list(dict.fromkeys(name for _, figures in _by_subject(marts, None) for name in figures))


def find(marts: Marts, name: str, subject: str | None) -> Plot:
    groups = _by_subject(marts, subject)
    if subject is None and len(marts.scenarios) > 1:
        side_by_side = name.replace("quadrant-map", "quadrant-maps", 1)
        name = side_by_side if side_by_side in groups[0][1] else name
    found = {owner: figures[name] for owner, figures in groups if name in figures}
    if not found and name.endswith("-booked"):  # Without an effect, the plain name is as booked.
        plain = name.removesuffix("-booked")
        found = {owner: figures[plain] for owner, figures in groups if plain in figures}
    if not found:
        known = dict.fromkeys(each for _, figures in groups for each in figures)
        where = f" of '{subject}'" if subject else ""
        hint = suggestion(name, known, "Choose from", most=len(known))
        raise WarehouseError(f"there is no figure '{name}'{where}.{hint}")
    if len(found) > 1 and None not in found:
        raise WarehouseError(f"say which scenario or sweep '{name}' is of: {listed(found)}.")
    figure = next(iter(found.values()))
    return Plot(figure.title, figure.caption, themed(figure.spec))


def _by_subject(marts: Marts, only: str | None) -> list[tuple[str | None, dict[str, Figure]]]:
    """Figures by name: those of the overview, under None, then of each chapter."""
    palette = Palette(marts)
    appraisals = chapter.chapters(marts)
    chapters = [
        *(contents.of_scenario(it, palette) for it in marts.scenarios if only in (None, it.name)),
        *(contents.of_sweep(it, palette) for it in marts.sweeps if only in (None, it.name)),
        *(it for it in appraisals if only in (None, it.name)),
    ]
    if only is not None and not chapters:
        known = [each.name for each in (*marts.scenarios, *marts.sweeps)]
        known += [each.name for each in appraisals]
        hint = suggestion(only, known, "The results hold")
        raise WarehouseError(f"there is no scenario or sweep '{only}'.{hint}")
    groups: list[tuple[str | None, list[Block]]] = [(it.name, it.blocks) for it in chapters]
    if only is None:
        summaries = [it.figure for it in contents.summaries(marts, chapters).values() if it.figure]
        sections = contents.overview(marts, palette)
        groups.insert(0, (None, [*summaries, *(block for it in sections for block in it.blocks)]))
    return [
        (owner, {figure.name: figure for figure in export.figures(blocks)})
        for owner, blocks in groups
    ]
