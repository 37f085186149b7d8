"""What the rest of cyclewise asks of the report."""

import html
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from warehouse import sql
from warehouse.folder import replacing
from warehouse.reading import opened


def findings(warehouse: Path, scenarios: Sequence[str] | None = None) -> list[str]:
    """The plain sentences that the report opens with."""
    return [
        f"{row['scenario']}: {row['technology']} changed CO2 by {row['acef_t_per_mwh']:+.3f} t "
        f"and cost by {row['accf_per_mwh']:+.1f} per MWh discharged."
        for row in _rows(warehouse, "system_factors")
        if row["acef_t_per_mwh"] is not None and (scenarios is None or row["scenario"] in scenarios)
    ]


def write_report(warehouse: Path, target: Path) -> None:
    import vl_convert

    items = "".join(f"<li>{html.escape(sentence)}</li>" for sentence in findings(warehouse))
    figure = vl_convert.vegalite_to_svg(_quadrant_map(warehouse))
    with replacing(target) as partial:
        partial.write_text(f"<!doctype html><meta charset=utf-8><ul>{items}</ul>{figure}", "utf-8")


def key_figure(warehouse: Path) -> bytes:
    import vl_convert

    return vl_convert.vegalite_to_png(_quadrant_map(warehouse))


def save_figures(warehouse: Path, folder: Path, file_format: str) -> list[Path]:
    import vl_convert

    image = getattr(vl_convert, f"vegalite_to_{file_format}")(_quadrant_map(warehouse))
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"quadrant-map.{file_format}"
    path.write_bytes(image.encode() if isinstance(image, str) else image)
    return [path]


def _rows(warehouse: Path, mart: str, columns: str = "*") -> list[dict[str, Any]]:
    with opened(warehouse) as connection:
        return sql.records(connection, f"select {columns} from marts.{mart}")


def _quadrant_map(warehouse: Path) -> dict[str, Any]:
    columns = "technology, cef_t_per_mwh, ccf_per_mwh, discharged_mwh"
    return {
        "data": {"values": _rows(warehouse, "system_cycles", columns)},
        "mark": "circle",
        "encoding": {
            "x": {"field": "cef_t_per_mwh", "type": "quantitative"},
            "y": {"field": "ccf_per_mwh", "type": "quantitative"},
            "size": {"field": "discharged_mwh", "type": "quantitative"},
            "color": {"field": "technology"},
        },
    }
