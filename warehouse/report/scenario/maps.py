"""Maps of who supplies whom, who charges whose storage, and whose generation it displaces."""

import math
from dataclasses import dataclass

from warehouse.report import charts, labels
from warehouse.report.blocks import Block, Figure, Spec
from warehouse.report.charts import literal, marks
from warehouse.report.marts import Row, Scenario, grouped
from warehouse.report.palette import INK, MUTED, PALE, Palette, channel
from warehouse.report.scenario import layout
from warehouse.report.words import energy, factor, percent, shortened

_MOST_FLOWS = 30
_WIDEST_FLOW = 9
_PARTS = ("own region", "other regions", "fallback")


@dataclass(frozen=True)
class _Node:
    region: str
    # Energy in each of _PARTS.
    parts_mwh: tuple[float, float, float]
    factor_t_per_mwh: float | None

    @property
    def mwh(self) -> float:
        return sum(self.parts_mwh)


@dataclass(frozen=True)
class _Map:
    title: str
    factor_name: str
    colour: str
    nodes: list[_Node]
    flows: list[Row]


def of_scenario(scenario: Scenario, palette: Palette) -> list[Block]:
    if len(scenario.regions) < 2:
        return []
    flows = grouped(scenario.rows(_FLOWS, _MOST_FLOWS), "technology", "direction")
    nodes = [
        _Node(
            row["region"],
            (row["supply_mwh"] - row["imported_mwh"], row["imported_mwh"], 0),
            row["dci_t_per_mwh"],
        )
        for row in scenario.regions
    ]
    supply = _Map("", "DCI", "#44566c", nodes, flows.get((None, "supply"), []))
    placing = (
        "Regions that lie close together are moved apart."
        if layout.is_geographic(_coordinates(scenario))
        else "The regions have no coordinates, so their places mean nothing."
    )
    common = f"Arrows are the largest exchanges, up to {_MOST_FLOWS}; they are bookings, not line flows. {placing}"
    caption = f"A circle's area is the energy supplied to the region, and its number the carbon intensity of that supply (DCI, t CO₂/MWh). {common}"
    figures: list[Block] = [
        Figure(
            "supply-map",
            "Who supplies whom",
            caption,
            _draw(scenario, [supply], [supply], 760, 580),
        )
    ]
    pairs = {
        row["technology"]: _storage_maps(scenario, row["technology"], flows, palette)
        for row in scenario.active
    }
    everything = [each for pair in pairs.values() for each in pair]
    caption = (
        "A circle's area is the energy charged or discharged, and its number the CO₂ emitted or "
        "avoided (t/MWh). Arrows run from generation to the storage it charged, and from storage to "
        "the generation it displaced. All technologies are drawn to one scale."
    )
    for number, (name, pair) in enumerate(pairs.items(), 1):
        spec = _draw(scenario, pair, everything, 500, 560)
        figures.append(
            Figure(f"storage-map-{number}", f"Where {name} charges and displaces", caption, spec)
        )
    return figures


_FLOWS = """
    select technology, direction, energy_mwh,
        if(direction = 'displacement', to_region, from_region) as tail,
        if(direction = 'displacement', from_region, to_region) as head
    from marts.exchanges where scenario = $1 and from_region != to_region
    qualify row_number() over (partition by kind order by energy_mwh desc, tail, head) <= $2
    order by energy_mwh, tail, head
"""
_FLEETS = """
    select region, coalesce(sum(energy_mwh) filter (from_region = region), 0) as own,
        coalesce(sum(energy_mwh) filter (from_region != region), 0) as others,
        if($3 = 'charging', charged_mwh, discharged_mwh) as mwh,
        if($3 = 'charging', charging_t_per_mwh, discharging_t_per_mwh) as factor
    from marts.regional_factors as fleets
    left join marts.exchanges on exchanges.scenario = fleets.scenario and to_region = region
        and exchanges.technology = fleets.technology and direction = $3
    where fleets.scenario = $1 and fleets.technology = $2 group by all order by region
"""


def _storage_maps(scenario: Scenario, technology: str, flows: dict, palette: Palette) -> list[_Map]:
    return [
        _Map(
            f"{technology}: {title}",
            factor_name,
            palette.technologies[technology],
            [
                _Node(
                    row["region"],
                    (row["own"], row["others"], max(row["mwh"] - row["own"] - row["others"], 0)),
                    row["factor"],
                )
                for row in scenario.rows(_FLEETS, technology, direction)
            ],
            flows.get((technology, direction), []),
        )
        for direction, title, factor_name in (
            ("charging", "charging", "Emitted"),
            ("displacement", "displacement", "Avoided"),
        )
    ]


def _coordinates(scenario: Scenario) -> tuple[layout.Point | None, ...]:
    return tuple(
        None if None in (row["longitude"], row["latitude"]) else (row["longitude"], row["latitude"])
        for row in sorted(scenario.regions, key=lambda row: row["region"])
    )


def _draw(scenario: Scenario, maps: list[_Map], peers: list[_Map], width: int, height: int) -> Spec:
    """The maps in a row, to the scale of the largest circle and arrow among `peers`."""
    names = sorted(row["region"] for row in scenario.regions)
    height = height if len(names) > 6 else 340
    points = dict(zip(names, layout.positions(_coordinates(scenario), width, height), strict=True))
    largest = max((node.mwh for each in peers for node in each.nodes), default=0) or 1
    widest = max((flow["energy_mwh"] for each in peers for flow in each.flows), default=0) or 1
    radius = 0.33 * layout.spacing(len(names), width, height)
    panels = []
    for each in maps:
        sized = {
            node.region: max(radius * math.sqrt(max(node.mwh, 0) / largest), 2)
            for node in each.nodes
        }
        boxes = {name: labels.Box(*points[name], *[sized.get(name, 2)] * 2) for name in names}
        dots = [{"x": x, "y": y, "tip": name} for name, (x, y) in points.items()]
        layers = [
            *_arrows(each, points, widest),
            marks(dots, "circle", {"size": 14, "color": PALE}, x=literal("x"), y=literal("y")),
            _pies(each, boxes),
            *labels.layers(labels.place(_labels(each, boxes), list(boxes.values()), width, height)),
        ]
        note = f"Largest circle {energy(max((node.mwh for node in each.nodes), default=0))}"
        note += f", widest arrow {energy(each.flows[-1]['energy_mwh'])}" if each.flows else ""
        panel = charts.panel(layers, width, height, each.title or "Supply", note)
        panels.append(panel | {"view": {"fill": "#f8f9fb", "cornerRadius": 6}})
    return charts.grid(panels) | {"spacing": 16}


def _labels(drawn: _Map, boxes: dict[str, labels.Box]) -> list[tuple[labels.Box, list[str]]]:
    nodes = {node.region: node for node in sorted(drawn.nodes, key=lambda node: -node.mwh)}
    names = list(dict.fromkeys([*nodes, *boxes]))
    texts = []
    for name in names if len(names) <= layout.CROWD else names[:15]:
        value = nodes[name].factor_t_per_mwh if name in nodes else None
        texts.append(
            (boxes[name], [shortened(name, 20), *([] if value is None else [f"{value:.2f}"])])
        )
    return texts


def _pies(drawn: _Map, boxes: dict[str, labels.Box]) -> Spec:
    slices = []
    for node in drawn.nodes:
        if node.mwh <= 0:
            continue
        parts = [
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


def _arrows(drawn: _Map, points: dict[str, layout.Point], widest_mwh: float) -> list[Spec]:
    curves, heads = [], []
    for number, flow in enumerate(drawn.flows):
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
