"""Reads the XML that ENTSO-E's interface returns (IEC 62325), with the names of its web export."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from math import gcd
from typing import Any
from xml.etree.ElementTree import Element

from metered.errors import MeterError

# A few points of a curve that holds its value can stand for any number of steps.
MAX_VALUES = 10_000_000
# ENTSO-E's code list for kinds of plant, from B01.
_PLANT = (
    *("Biomass", "Fossil Brown coal/Lignite", "Fossil Coal-derived gas", "Fossil Gas"),
    *("Fossil Hard coal", "Fossil Oil", "Fossil Oil shale", "Fossil Peat", "Geothermal"),
    *("Hydro Pumped Storage", "Hydro Run-of-river and poundage", "Hydro Water Reservoir"),
    *("Marine", "Nuclear", "Other renewable", "Solar", "Waste", "Wind Offshore", "Wind Onshore"),
    "Other",
)
_PLANT_BY_CODE = {f"B{n:02}": name for n, name in enumerate(_PLANT, 1)} | {"B25": "Energy storage"}
_FORECASTS = ("A68", "A69", "A71")
_SECONDS = {"M": 60, "H": 3600}


def records(root: Element, source: str) -> list[dict[str, Any]]:
    """A record for each area and step, at the finest resolution that the document has."""
    if not (periods := [(s, p) for s in root.iter("TimeSeries") for p in s.iter("Period")]):
        reason = " ".join(root.findtext(".//Reason/text", "it has no time series").split())[:200]
        raise MeterError(f"{source} holds no readings ({reason}). Download it again.")
    try:
        spans = [_span(period) for _, period in periods]
        step = gcd(*(seconds for _, _, seconds in spans))
        if sum((end - start) // step for start, end, _ in spans) > MAX_VALUES:
            raise MeterError(f"{source} has over {MAX_VALUES:,} values. Download shorter periods.")
        rows: dict[tuple[str, int], dict[str, float]] = defaultdict(dict)
        for (series, period), (start, end, seconds) in zip(periods, spans, strict=True):
            area, name, scale = _described(series, root.findtext("type") in _FORECASTS, seconds)
            holds = series.findtext("curveType") == "A03"
            for position, value in _points(period, (end - start) // seconds, holds):
                first = start + position * seconds
                for time in range(first, first + seconds, step):
                    if rows[area, time].setdefault(name, value * scale) != value * scale:
                        raise MeterError(
                            f"{source} has two values of {name!r} for {_written(time)}. "
                            "Download one product or resolution at a time."
                        )
    except MeterError:
        raise
    except ValueError as error:
        raise MeterError(f"{source}: a period cannot be read ({error}). Correct it.") from None
    return [
        {"Area": area, "Start (UTC)": _written(time)} | rows[area, time]
        for area, time in sorted(rows)
    ]


def _written(seconds: int) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _span(period: Element) -> tuple[int, int, int]:
    """Its start, its end and its resolution, in seconds."""
    ends = [period.findtext(f"timeInterval/{end}", "").strip() for end in ("start", "end")]
    start, end = (
        int((time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp())
        for time in map(datetime.fromisoformat, ends)
    )
    resolution = period.findtext("resolution", "").strip()
    if not (match := re.fullmatch(r"PT([1-9]\d*)([MH])", resolution)):
        raise ValueError(f"its resolution is {resolution!r}, and not minutes or hours")
    return start, end, int(match[1]) * _SECONDS[match[2]]


def _points(period: Element, count: int, holds: bool) -> Iterator[tuple[int, float]]:
    """Steps from 0 with their values. In curve type A03, a point holds until the next."""
    values = {
        int(point.findtext("position", "")): float(
            point.findtext("quantity", "") or point.findtext("price.amount", "")
        )
        for point in period.iter("Point")
    }
    if outside := [position for position in values if not 1 <= position <= count]:
        raise ValueError(f"it has {count} steps, and a point at {outside[0]}")
    value = None
    for position in range(count):
        value = values.get(position + 1, value if holds else None)
        if value is not None:
            yield position, value


def _described(series: Element, is_forecast: bool, seconds: int) -> tuple[str, str, float]:
    """Its area, the name of its column, and what turns its values into that column's unit."""
    area = next((e.text or "" for e in series if e.tag.endswith("Domain.mRID")), "").strip()
    if currency := series.findtext("currency_Unit.name"):
        market = "Intraday" if series.findtext("contract_MarketAgreement.type") == "A07" else ""
        auction = series.findtext("classificationSequence_AttributeInstanceComponent.position", "1")
        variant = f", sequence {auction}" * (auction != "1")
        return area, f"{market or 'Day-ahead'} Price{variant} [{currency}/MWh]", 1.0
    unit = series.findtext("quantity_Measure_Unit.name", "MAW").strip()
    if unit not in ("MAW", "MWH"):
        raise ValueError(f"its unit is {unit!r}, and not MAW or MWH")
    is_taken = series.find("outBiddingZone_Domain.mRID") is not None
    what = "Forecast" if is_forecast else "Actual Consumption" if is_taken else "Actual Aggregated"
    if code := series.findtext("MktPSRType/psrType", "").strip():
        plant = series.findtext("MktPSRType/PowerSystemResources/name", "")
        name = f"{_PLANT_BY_CODE.get(code, code)} {plant}".strip() + f" - {what}"
    else:
        name = "Total Load" if is_taken else "Quantity"
    return area, f"{name} [MW]", 3600 / seconds if unit == "MWH" else 1.0
