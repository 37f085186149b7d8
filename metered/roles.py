"""Recognises what a column holds from its name. Only drafts use this; reading never guesses."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

Role = Literal["power", "charge", "discharge", "level", "price", "aside", "fuel"]

_STORAGE = {
    "pumped_hydro": r"ps|psh|phs|pumped|pumping|pumpspeicher",
    "battery": r"batter(y|ies|ie)|bess",
    "storage": r"storage|ldes|ess",
}
_PARTS: dict[Role, str] = {
    "level": r"level|soc|soe|state of (charge|energy)|stored",
    "discharge": r"discharg(e|ed|ing)",
    "charge": r"charg(e|ed|ing)|pumping",
}
# Beside a storage word, these too tell the direction.
_DIRECTIONS: dict[Role, str] = {
    "discharge": r"out|export(ed)?|generation",
    "charge": r"in|import(ed)?|consumption",
}
_PRICE = r"price|prices|lmp|preis"
_NOT_ENERGY = (
    r"load|demand|total|co2|emissions?|intensity|cost|capacity|available|availability|forecast|"
    r"curtail\w*|share|perc|percent|frequency|temperature|speed|period"
)


@dataclass(frozen=True)
class Fuel:
    """Default figures for a fuel: t of CO2 and GBP per electrical MWh."""

    pattern: str
    carrier: str
    emission_factor: str
    cost: str
    is_dispatchable: str
    factor_source: str
    cost_source: str


def role_of(name: str) -> Role | None:
    is_storage = technology_of(name) is not None
    if _has(name, _PRICE):
        return "price"
    if _has(name, _PARTS["level"]) and not fuel_of(name):
        return "level"
    if _has(name, _NOT_ENERGY) or "%" in name:
        return "aside"
    for role, pattern in [*_PARTS.items(), *(_DIRECTIONS.items() if is_storage else [])]:
        if _has(name, pattern):
            return role
    return "power" if is_storage else "fuel" if fuel_of(name) else None


def technology_of(name: str) -> str | None:
    return next((technology for technology, words in _STORAGE.items() if _has(name, words)), None)


def fuel_of(name: str) -> Fuel | None:
    return next((fuel for fuel in _fuels() if _has(name, fuel.pattern)), None)


@cache
def _fuels() -> list[Fuel]:
    with (Path(__file__).parent / "fuels.csv").open(encoding="utf-8") as lines:
        return [Fuel(**row) for row in csv.DictReader(lines)]


def _has(name: str, pattern: str) -> bool:
    words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)).lower()
    return re.search(rf"\b({pattern})\b", words) is not None
