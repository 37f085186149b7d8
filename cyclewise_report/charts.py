"""Shorthand for Vega-Lite.

Users' names appear only as data, as scale domains and as titles, which Vega treats as plain text.
Never put one in a field name, a `sort` list or an expression. A row's `tip` is its tooltip.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from cyclewise_report.blocks import Spec
from cyclewise_report.marts import Row
from cyclewise_report.measures import Measure
from cyclewise_report.palette import INK, MUTED, PALE
from cyclewise_report.words import shortened

Range = tuple[float, float]

WIDTH = 960
HALF = 440
# A panel with an axis, on a phone.
NARROW = 280
# Text in a column to the right of a panel, however wide the page draws that.
BESIDE = {"align": "left", "x": "width", "dx": 6}
DASHED = [5, 4]
LOG_LABEL = "format(datum.value, ',.3~r')"
EMISSION_UNIT = "t CO₂/MWh"

_THEME = {
    "font": "Arial, Liberation Sans, Helvetica, sans-serif",
    "aria": False,  # Descriptions of marks are expressions, into which titles would be copied.
    "padding": 8,
    "view": {"stroke": None},
    "concat": {"spacing": 32},
    "title": {"anchor": "start", "frame": "group", "color": INK, "fontSize": 13, "offset": 8}
    | {"subtitleColor": MUTED, "subtitleFontSize": 11.5},
    "axis": {"labelColor": MUTED, "labelFontSize": 11, "labelLimit": 200, "labelSeparation": 6}
    | {"titleColor": INK, "titleFontSize": 12, "titleFontWeight": "normal", "titlePadding": 8}
    | {"domainColor": PALE, "tickColor": PALE, "gridColor": INK, "gridOpacity": 0.06},
    "axisQuantitative": {"labelFlush": True},
    "axisBand": {"ticks": False, "domain": False, "labelPadding": 8, "labelColor": INK},
    "legend": {"orient": "top", "direction": "horizontal", "symbolOpacity": 1, "offset": 14}
    | {"labelColor": INK, "labelFontSize": 12, "labelLimit": 170, "columnPadding": 16}
    | {"titleColor": MUTED, "titleFontWeight": "normal", "titleFontSize": 11, "titleLimit": 400}
    | {"gradientThickness": 10, "gradientLength": 220},
    "text": {"color": INK, "fontSize": 11},
}


def themed(spec: Spec) -> Spec:
    return {"config": _THEME, "background": "white"} | spec


def marks(rows: Sequence[Row], kind: str, style: Spec | None = None, **channels: Any) -> Spec:
    """One layer. A channel given as a string is that field."""
    encoding = {
        name: {"field": value} if isinstance(value, str) else value
        for name, value in channels.items()
    }
    if rows and "tip" in rows[0] and kind != "text":
        encoding["tooltip"] = {"field": "tip"}
    return {"data": {"values": rows}, "mark": {"type": kind, **(style or {})}, "encoding": encoding}


def panel(
    layers: Sequence[Spec], width: float, height: float, title: str = "", note: str = ""
) -> Spec:
    spec: Spec = {"layer": list(layers), "width": width, "height": height}
    if title:
        heading = {"text": shortened(title, int(width / 6.5))}
        spec["title"] = heading | ({"subtitle": note} if note else {})
    return spec


def grid(panels: Sequence[Spec], columns: int = 2, *, own: Sequence[str] = ()) -> Spec:
    """Panels in rows. They share their scales and legends, but for the channels in `own`."""
    resolve = {"scale": dict.fromkeys(own, "independent")}
    return {"concat": list(panels), "columns": columns, "resolve": resolve}


def axis(field: str, title: str | None, domain: Range | None = None, **options: Any) -> Spec:
    """A numeric position. `options` are those of a Vega-Lite axis."""
    scale = {"domain": list(domain), "nice": False} if domain else {}
    return {
        "field": field,
        "type": "quantitative",
        "scale": scale | {"zero": False},
        "axis": {"title": title, "tickCount": 6, "format": ",.8~r"} | options,
    }


def factor_axis(field: str, name: str, measure: Measure, domain: Range, **options: Any) -> Spec:
    """An axis for values per MWh, labelled in the measure's own unit."""
    if measure.scale != 1:
        options["labelExpr"] = f"format(datum.value * {measure.scale}, ',.8~r')"
    return axis(field, f"{name} ({measure.unit})", domain, **options)


def diagonal(x: Spec, y: Spec) -> Spec:
    """The line on which two axes of one domain agree."""
    ends = [{x["field"]: end, y["field"]: end} for end in x["scale"]["domain"]]
    return marks(ends, "line", {"color": MUTED, "strokeDash": DASHED, "strokeWidth": 1}, x=x, y=y)


def log_ticks(domain: Range) -> list[float]:
    decades = range(math.floor(math.log10(domain[0])), math.ceil(math.log10(domain[1])) + 1)
    ratio = domain[1] / domain[0]
    leads = (1, 1.5, 2, 3, 5, 7) if ratio < 12 else (1, 2, 5) if ratio < 2000 else (1,)
    ticks = [float(f"{lead}e{decade}") for decade in decades for lead in leads]
    inside = [tick for tick in ticks if domain[0] <= tick <= domain[1]]
    return inside if len(inside) > 1 else list(domain)


def log_axis(field: str, title: str, domain: Range) -> Spec:
    ticks = {"values": log_ticks(domain), "tickCount": 50, "labelExpr": LOG_LABEL}
    scale = {"type": "log", "domain": list(domain), "nice": False}
    return axis(field, f"{title}, log scale", domain, **ticks) | {"scale": scale}


def hidden(field: str, domain: Range) -> Spec:
    return axis(field, None, domain) | {"axis": None}


def bands(field: str, names: Iterable[str], *, labels: bool = True) -> Spec:
    """A position for categories, in the order given."""
    return {
        "field": field,
        "type": "nominal",
        "scale": {"type": "band", "domain": list(dict.fromkeys(names)), "paddingInner": 0.25},
        "axis": {"title": None, "labels": labels},
        "bandPosition": 0.5,
    }


def edges(position: Spec) -> Spec:
    """The same `bands` for a mark that fills its band, and does not stand at its middle."""
    return {key: value for key, value in position.items() if key != "bandPosition"}


def literal(field: str, kind: str = "quantitative") -> Spec:
    """A channel whose field holds pixels, angles or colours as they are to be drawn."""
    return {"field": field, "type": kind, "scale": None}


def rule_at(channel: str, position: Spec, value: float = 0, **style: Any) -> Spec:
    return marks(
        [{position["field"]: value}], "rule", {"color": MUTED} | style, **{channel: position}
    )


def if_picked(layer: Spec) -> Spec:
    """The layer with only those rows whose `pick` is that of the figure."""
    return layer | {"transform": [{"filter": "datum.pick == pick"}]}


def if_restacked(layer: Spec) -> Spec:
    """A layer that the page draws only where it has put a grid's panels in fewer columns."""
    return layer | {"transform": [{"filter": "false"}]}


def span(values: Iterable[float | None], margin: float = 0.08) -> Range:
    """The range of the values with a margin, never of zero width."""
    known = [value for value in values if value is not None] or [0.0]
    low, high = min(known), max(known)
    is_flat = high - low <= 1e-6 * max(abs(low), abs(high), 1)
    room = (abs(high) * 0.1 if abs(high) > 1e-6 else 1) if is_flat else (high - low) * margin
    return low - room, high + room


def bulk(rows: Sequence[Row], column: str, weight: str = "discharged_mwh") -> list[float]:
    """The column's values without far outliers, which would squeeze the rest into a dot.

    An outlier lies further from the middle 96% of the weight than half that middle's width.
    """
    pairs = sorted((row[column], row[weight]) for row in rows if row[column] is not None)
    total, passed, middle = sum(share for _, share in pairs), 0.0, []
    for value, share in pairs:
        if passed <= 0.98 * total and passed + share >= 0.02 * total:
            middle.append(value)
        passed += share
    if not middle:
        return []
    reach = max(middle[-1] - middle[0], abs(middle[0]), abs(middle[-1])) / 2
    return [value for value, _ in pairs if middle[0] - reach <= value <= middle[-1] + reach]


def clamp(value: float, domain: Range) -> float:
    return min(max(value, domain[0]), domain[1])


def stacked(rows: Iterable[Row], column: str) -> list[Row]:
    """The rows with `low` and `high`: positive values piled up from zero, negative ones down."""
    ends, piled = {True: 0.0, False: 0.0}, []
    for row in rows:
        upward = row[column] >= 0
        piled.append(row | {"low": ends[upward], "high": ends[upward] + row[column]})
        ends[upward] += row[column]
    return piled


def tip(heading: str, *lines: str) -> str:
    return "\n".join([heading, *filter(None, lines)])


class Bar(NamedTuple):
    group: str
    series: str
    value: float
    text: str


def grouped_bars(bars: Sequence[Bar], title: str, colour: Spec, *, labels: bool = True) -> Spec:
    """Horizontal bars with their values written beside them. `colour` lists the series."""
    rows = [
        {"group": bar.group, colour["field"]: bar.series, "value": bar.value, "text": bar.text}
        for bar in bars
    ]
    domain = span([0, *(bar.value for bar in bars)], 0.04)
    x, y = axis("value", title, domain), bands("group", (bar.group for bar in bars), labels=labels)
    series = colour["scale"]["domain"]
    offset = {"field": colour["field"], "type": "nominal", "scale": {"domain": series}}
    layers = [
        marks(rows, "bar", x=x, x2={"datum": 0}, y=edges(y), yOffset=offset, color=colour),
        marks(rows, "text", BESIDE, y=y, yOffset=offset, text="text"),
        rule_at("x", x),
    ]
    return panel(layers, 350, len(y["scale"]["domain"]) * (8 + 18 * len(series)))
