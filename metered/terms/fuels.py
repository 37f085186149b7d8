"""Fuels as files name them, and the figures that a draft gives them."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Fuel:
    """Default figures: t of CO2 and GBP per electrical MWh. A mix of fuels has no factor."""

    pattern: str
    carrier: str
    emission_factor: str
    cost: str
    # firm (has headroom), flexible, steady (seldom follows load) or weather.
    operation: str
    factor_source: str
    cost_source: str


def fuel_of(name: str) -> Fuel | None:
    return next((fuel for fuel in _fuels() if has_words(name, fuel.pattern)), None)


def has_words(name: str, pattern: str) -> bool:
    """Whether whole words of a name match, whatever their case, accents and separators.

    Scripts that part no words, such as Japanese, match anywhere.
    """
    return re.search(rf"(?<![a-z\d])({_bare(pattern)})(?![a-z\d])", words_of(name)) is not None


@cache
def words_of(name: str) -> str:
    boundaries = r"(?<=[a-z]{2})(?=[A-Z][a-z]|[kKMG]Wh?\b|[A-Z]{3}\b)|(?i:\b[kmg]wh?\b)"
    return re.sub(r"[\W_]+", " ", re.sub(boundaries, " ", _bare(name))).lower().strip()


@cache
def _bare(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


@cache
def _fuels() -> list[Fuel]:
    with Path(__file__).with_name("fuels.csv").open(encoding="utf-8") as lines:
        return [Fuel(**row) for row in csv.DictReader(lines)]
