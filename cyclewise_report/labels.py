"""Places labels beside points so that none overlaps another, a point or the edge. All in pixels."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from cyclewise_report.blocks import Spec
from cyclewise_report.charts import Range, literal, marks
from cyclewise_report.marts import Row

_LINE_HEIGHT = 12
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8))


class Box(NamedTuple):
    x: float
    y: float
    half_width: float
    half_height: float

    def overlaps(self, other: "Box") -> bool:
        return (
            abs(self.x - other.x) < self.half_width + other.half_width
            and abs(self.y - other.y) < self.half_height + other.half_height
        )


def place(
    labels: Sequence[tuple[Box, Sequence[str]]],
    obstacles: Sequence[Box],
    width: float,
    height: float,
) -> list[Row]:
    """Each label's lines beside its box. Earlier labels go first; one without room is left out."""
    taken, placed = list(obstacles), []
    for anchor, lines in labels:
        half_width = max(map(_width, lines)) / 2 + 1
        half_height = len(lines) * _LINE_HEIGHT / 2
        for across, down in _SIDES:
            x = anchor.x + _offset(across, anchor.half_width, half_width)
            y = anchor.y + _offset(down, anchor.half_height, half_height)
            box = Box(x, y, half_width, half_height)
            inside = (
                half_width <= x <= width - half_width and half_height <= y <= height - half_height
            )
            if inside and not any(box.overlaps(other) for other in taken if other != anchor):
                taken.append(box)
                top = y - half_height + _LINE_HEIGHT / 2
                placed += [
                    {"x": round(x, 1), "y": round(top + line * _LINE_HEIGHT, 1), "text": text}
                    for line, text in enumerate(lines)
                ]
                break
    return placed


def box_at(x: float, y: float, across: Range, up: Range, width: float, height: float) -> Box:
    """The box of a dot on linear scales."""
    right = (x - across[0]) / (across[1] - across[0])
    return Box(right * width, (up[1] - y) / (up[1] - up[0]) * height, 5, 5)


def layers(placed: Sequence[Row]) -> list[Spec]:
    """The labels, on a white outline that keeps them legible over lines."""
    outline = {"stroke": "white", "strokeWidth": 3, "strokeJoin": "round", "opacity": 0.85}
    return [
        marks(
            placed, "text", {"fontSize": 10.5} | style, x=literal("x"), y=literal("y"), text="text"
        )
        for style in (outline, {})
    ]


def _offset(side: float, anchor: float, label: float) -> float:
    return side * anchor + (label + 2) * ((side > 0) - (side < 0))


def _width(text: str) -> float:
    return sum(
        10.5 if unicodedata.east_asian_width(letter) in "WF" else 7.4 if letter.isupper() else 5.5
        for letter in text
    )
