"""Time as a position on a chart: dates, or hours from the start where steps have no dates."""

from datetime import datetime

from cyclewise_report.blocks import Spec
from cyclewise_report.charts import axis
from cyclewise_report.marts import ReportedScenario

EPOCH = datetime(1970, 1, 1)


def position(scenario: ReportedScenario, moment: datetime) -> float:
    if scenario.about["has_clock"]:
        return round((moment - EPOCH).total_seconds() * 1000)
    return scenario.hours_in(moment)


def time_axis(scenario: ReportedScenario, field: str = "at", *, whole: bool = False) -> Spec:
    """With `whole`, it spans the scenario's period; else whatever the chart holds."""
    about = scenario.about
    ends = [position(scenario, about[end]) for end in ("started_at", "ended_at")]
    scale = {"domain": ends} if whole else {}
    if not about["has_clock"]:
        hours = axis(field, "Hours from the start", tickCount=10)
        return hours | {"scale": scale | {"zero": False, "nice": False}}
    at_midnight = "utchours(datum.value) + utcminutes(datum.value) == 0"
    day = "%b %Y" if whole and scenario.hours_in(about["ended_at"]) > 24 * 200 else "%-d %b"
    labels = f"utcFormat(datum.value, {at_midnight} ? '{day}' : '%H:%M')"
    title = "Time (UTC)" if about["time_zone"] else "Time"
    return {
        "field": field,
        "type": "temporal",
        "scale": scale | {"type": "utc"},
        "axis": {"title": title, "labelExpr": labels, "tickCount": 10},
    }
