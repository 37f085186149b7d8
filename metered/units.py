"""Units of power and energy, and how files mention them."""

import re

_SCALES = {"k": 1e-3, "M": 1.0, "G": 1e3}
_MENTION = re.compile(r"(?<![a-z/])([kmg])w(h?)(?![a-z])", re.IGNORECASE)
_LABEL = re.compile(r"(?i)\W*(|units?|[kmg]?wh?|utc|local|t|.*/ ?[kmg]?w?h|[ymdhs:/. -]{8,})\W*")


def scale(unit: str) -> float:
    """MW or MWh in one of this unit."""
    return _SCALES[unit[0]]


def is_energy(unit: str) -> bool:
    return unit.endswith("h")


def mentioned(text: str) -> str | None:
    """The unit in a name like 'Wind (MW)' or 'wind_kwh'."""
    if match := _MENTION.search(text):
        return match[1].upper().replace("K", "k") + "W" + match[2].lower()
    return None


def is_label(cell: str) -> bool:
    """Whether a cell could stand in a row of units."""
    return _LABEL.fullmatch(cell) is not None
