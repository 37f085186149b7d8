"""Draws a map: regions as pies, and what passes between them as arrows."""

import math
from dataclasses import dataclass

from cyclewise_report import charts, labels
from cyclewise_report.blocks import Spec
from cyclewise_report.charts import literal, marks
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.palette import INK, MUTED, PALE, channel
from cyclewise_report.scenario import layout
from cyclewise_report.words import energy, factor, percent, shortened

_WIDEST_FLOW = 9
_LEAST_FLOW = 0.015  # As a share of the widest.
_PARTS = ("own region", "other regions", "fallback")


@dataclass(frozen=True)
class MapNode:
    region: str
    # Energy in each of _PARTS.
    parts_mwh: tuple[float, float, float]
    factor_t_per_mwh: float | None

    @property
    def mwh(self) -> float:
        return sum(self.parts_mwh)


@dataclass(frozen=True)
class Map:
    title: str
    factor_name: str
    colour: str
    nodes: list[MapNode]
    flows: list[Row]


def coordinates(scenario: ReportedScenario) -> tuple[layout.Point | None, ...]:
    return tuple(
        None if None in (row["longitude"], row["latitude"]) else (row["longitude"], row["latitude"])
        for row in sorted(scenario.regions, key=lambda row: row["region"])
    )


def draw(
    scenario: ReportedScenario, maps: list[Map], peers: list[Map], width: int, height: int
) -> Spec:
    """The maps in a row, to the scale of the largest circle and arrow among `peers`."""
    names = sorted(row["region"] for row in scenario.regions)
    height = height if len(names) > 6 else 340
    points = dict(zip(names, layout.positions(coordinates(scenario), width, height), strict=True))
    largest = max((node.mwh for each in peers for node in each.nodes), default=0) or 1
    widest = max((flow["energy_mwh"] for each in peers for flow in each.flows), default=0) or 1
    radius = max(0.33 * layout.spacing(len(names), width, height), 14)
    is_crowd = len(names) > layout.CROWD
    panels = []
    for each in maps:
        sized = {
            node.region: max(radius * math.sqrt(max(node.mwh, 0) / largest), 2)
            for node in each.nodes
        }
        boxes = {name: labels.Box(*points[name], *[sized.get(name, 2)] * 2) for name in names}
        dots = [{"x": x, "y": y, "tip": name} for name, (x, y) in points.items()]
        obstacles = [box for box in boxes.values() if not is_crowd or box.half_width > radius / 2]
        layers = [
            *_arrows(each, points, widest),
            marks(
                dots,
                "circle",
                {"size": 16, "color": PALE if is_crowd else MUTED},
                x=literal("x"),
                y=literal("y"),
            ),
            _pies(each, boxes),
            *labels.layers(labels.place(_labels(each, boxes), obstacles, width, height)),
        ]
        note = f"Largest circle {energy(max((node.mwh for node in each.nodes), default=0))}"
        note += f", largest exchange {energy(each.flows[-1]['energy_mwh'])}" if each.flows else ""
        panel = charts.panel(layers, width, height, each.title or "Supply", note)
        panels.append(panel | {"view": {"fill": "#f8f9fb", "cornerRadius": 6}})
    return charts.grid(panels) | {"spacing": 16}


def _labels(drawn: Map, boxes: dict[str, labels.Box]) -> list[tuple[labels.Box, list[str]]]:
    nodes = {node.region: node for node in sorted(drawn.nodes, key=lambda node: -node.mwh)}
    names = list(dict.fromkeys([*nodes, *boxes]))
    texts = []
    for name in names if len(names) <= layout.CROWD else names[:15]:
        value = nodes[name].factor_t_per_mwh if name in nodes else None
        texts.append(
            (boxes[name], [shortened(name, 20), *([] if value is None else [f"{value:.2f}"])])
        )
    return texts


def _pies(drawn: Map, boxes: dict[str, labels.Box]) -> Spec:
    slices = []
    for node in sorted(drawn.nodes, key=lambda node: -node.mwh):
        if node.mwh <= 0:
            continue
        parts: list[Row] = [
            {"part": part, "angle": 2 * math.pi * mwh / node.mwh}
            for part, mwh in zip(_PARTS, node.parts_mwh, strict=True)
            if mwh > 1e-6 * node.mwh
        ]
        tip = charts.tip(
            node.region,
            energy(node.mwh),
            ", ".join(f"{percent(each['angle'] / 2 / math.pi)} {each['part']}" for each in parts),
            f"{drawn.factor_name} {factor(node.factor_t_per_mwh, signed=False)} t/MWh",
        )
        box = boxes[node.region]
        place = {"x": box.x, "y": box.y, "radius": box.half_width, "tip": tip}
        slices += [part | place for part in charts.stacked(parts, "angle")]
    colours = dict(zip(_PARTS, (drawn.colour, "#b9c3ce", INK), strict=True))
    if not drawn.title:
        del colours["fallback"]
    return marks(
        slices,
        "arc",
        {"stroke": "white", "strokeWidth": 0.7},
        x=literal("x"),
        y=literal("y"),
        radius=literal("radius"),
        theta=literal("low"),
        theta2="high",
        color=channel("part", colours),
    )


def _arrows(drawn: Map, points: dict[str, layout.Point], widest_mwh: float) -> list[Spec]:
    curves, heads = [], []
    visible = [flow for flow in drawn.flows if flow["energy_mwh"] >= _LEAST_FLOW * widest_mwh]
    for number, flow in enumerate(visible):
        tail, head = complex(*points[flow["tail"]]), complex(*points[flow["head"]])
        # A bend keeps the two directions between a pair of regions apart.
        bend = (tail + head) / 2 + (head - tail) * 0.14j
        width = max(_WIDEST_FLOW * flow["energy_mwh"] / widest_mwh, 0.6)
        tip = charts.tip(f"{flow['tail']} → {flow['head']}", energy(flow["energy_mwh"]))
        curves += [
            {"flow": number, "order": order, "x": at.real, "y": at.imag, "width": width, "tip": tip}
            for order, at in enumerate((tail, bend, head))
        ]
        middle = (tail + 4 * bend + head) / 6
        angle = math.degrees(math.atan2((head - tail).imag, (head - tail).real)) + 90
        area = (5 + 1.5 * width) ** 2
        heads.append({"x": middle.real, "y": middle.imag, "angle": angle, "area": area, "tip": tip})
    place = {"x": literal("x"), "y": literal("y")}
    line = {"interpolate": "basis", "color": drawn.colour, "opacity": 0.35}
    point = {"shape": "triangle", "filled": True, "color": MUTED, "opacity": 0.7}
    return [
        marks(
            curves,
            "line",
            line,
            **place,
            detail="flow",
            order="order",
            strokeWidth=literal("width"),
        ),
        marks(heads, "point", point, **place, angle=literal("angle"), size=literal("area")),
    ]
