"""Cycles as circles that say what they are, and open on a click."""

from cyclewise_report import charts
from cyclewise_report.blocks import Spec
from cyclewise_report.charts import clamp, marks
from cyclewise_report.marts import ReportedScenario, Row
from cyclewise_report.words import energy

EDGE = " Outliers are drawn as diamonds on the edge."
# Without an outline, which would whiten the many cycles that share one spot.
_DOT = {"filled": True, "opacity": 0.5, "cursor": "pointer"}


def dots(
    scenario: ReportedScenario,
    x: tuple[str, Spec],
    y: tuple[str, Spec],
    colour: Spec,
    largest_area: float,
    cycles: list[Row] | None = None,
) -> Spec:
    """`x` and `y` are each a column and its axis. `cycles` stands in for the closed ones."""
    cycles, points = cycles or scenario.closed, []
    for cycle in cycles:
        values = [cycle[column] for column, _ in (x, y)]
        if None in values:
            continue
        shown = [clamp(cycle[column], position["scale"]["domain"]) for column, position in (x, y)]
        area = largest_area * cycle["discharged_mwh"] / cycles[0]["discharged_mwh"]
        points.append(
            {
                "x": round(shown[0], 5),
                "y": round(shown[1], 5),
                "area": round(max(area, 16)),
                "shape": "circle" if shown == values else "diamond",
                "technology": cycle["technology"],
                "scenario": scenario.place,
                "pick": cycle["pick"],
                "tip": _tip(scenario.booked, cycle["pick"]),
            }
        )
    looks = {"size": charts.literal("area"), "shape": charts.literal("shape", "nominal")}
    return marks(points, "point", _DOT, x=x[1], y=y[1], color=colour, **looks)


def factors(view: ReportedScenario, pick: int) -> str:
    """A cycle's factors in words, or nothing if it has none."""
    cycle = view.cycles[pick]
    return ", ".join(
        f"{measure.acronym} {measure.rate(cycle[measure.cycle_column])}"
        for measure in view.measures
        if cycle[measure.cycle_column] is not None
    )


def carriers(view: ReportedScenario, pick: int) -> str:
    """The two carriers that a cycle has most to do with."""
    cycle = view.cycles[pick]
    if not view.is_effect:
        return "" if view.is_signal else cycle["label"] or ""
    return ", ".join(
        f"{way} {cycle[f'ran_{way}']}" for way in ("more", "less") if cycle[f"ran_{way}"]
    )


def _tip(scenario: ReportedScenario, pick: int) -> str:
    cycle, lines = scenario.cycles[pick], []
    for view in filter(None, (scenario.effect, scenario)):
        if rates := factors(view, pick):
            names = carriers(view, pick)
            lines.append(f"{view.basis.capitalize()}: {rates}" + f" ({names})" * bool(names))
    margin = cycle["margin_per_mwh"]
    return charts.tip(
        f"{cycle['technology']}, cycle {cycle['cycle']}",
        scenario.period(cycle["started_at"], cycle["ended_at"]),
        f"{energy(cycle['discharged_mwh'])} discharged",
        *lines,
        "" if margin is None else f"Owner's margin {scenario.cost.rate(margin)}",
    )
