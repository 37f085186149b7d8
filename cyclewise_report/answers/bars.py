"""The plainest chart: named bars from zero, with each value written beside it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cyclewise_report import charts
from cyclewise_report.blocks import Spec
from cyclewise_report.charts import marks
from cyclewise_report.palette import BAD, GOOD
from cyclewise_report.words import ZERO

MOST_BARS = 10


class Bar(NamedTuple):
    name: str
    value: float
    text: str
    colour: str


def change(name: str, value: float, write: Callable[..., str], colour: str = "") -> Bar:
    """A bar that says "more" or "less" in place of a sign. Less is blue, unless told otherwise."""
    amount = f"{write(abs(value), signed=False)} {'more' if value > 0 else 'less'}"
    text = amount if abs(value) > ZERO else "no change"
    return Bar(name, value, text, colour or (BAD if value > 0 else GOOD))


def chart(panels: dict[str, list[Bar]]) -> Spec:
    """A panel under each title, one below the other."""
    drawn = [_panel(title, bars) for title, bars in panels.items() if bars]
    return charts.grid(drawn, 1, own=("x", "y")) | {"spacing": 14}


def _panel(title: str, bars: Sequence[Bar]) -> Spec:
    rows = [bar._asdict() for bar in bars]
    x = charts.hidden("value", charts.span([0, *(bar.value for bar in bars)], 0.01))
    y = charts.bands("name", (bar.name for bar in bars))
    y["axis"] |= {"labelFontSize": 12}
    edges = charts.edges(y)
    colour = charts.literal("colour", "nominal")
    layers = [
        marks(rows, "bar", x=x, x2={"datum": 0}, y=edges, color=colour),
        charts.rule_at("x", x),
        marks(rows, "text", charts.BESIDE | {"fontSize": 12}, y=y, text="text"),
    ]
    return charts.panel(layers, 300, (32 if len(bars) < 4 else 24) * len(bars), title)
