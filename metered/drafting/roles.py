"""Recognises what a column holds from the words of its name."""

import re
from typing import Literal

from metered.terms import units
from metered.terms.fuels import fuel_of, has_words

Role = Literal["power", "charge", "discharge", "level", "price", "signal", "aside", "fuel"]
FLOWS = ("power", "charge", "discharge")

_STORAGE = {
    "pumped_hydro": r"ps|psh|phs|pumped|pumps?|pumping|pumpspeicher|pompage|bombeo",
    "battery": r"(batter(y|ies|ie|ia)|baterias?|bess|batt?|esr)\d*|powerwall|\w*batteriespeicher",
    "storage": r"storage|ldes|ess|speicher",
}
_NOT_STORAGE = r"heat pumps?|(excluding|with\w* integrated|hydropower and) .*storage"
_PARTS: dict[Role, str] = {
    "discharge": r"discharg(e|ed|ing)|destockage|entlad\w+|turbinage",
    "charge": r"charg(e|ed|ing)|pumping|pumps|pompage|stockage|lad(en|ung)",
}
_LEVEL = r"level|soc|soe|state of (charge|energy)|stored|remaining|ladezustand"
# Beside a storage word, these too tell the direction.
_DIRECTIONS: dict[Role, str] = {
    "discharge": r"out|export(ed)?|generation|from (battery|powerwall|storage)",
    "charge": r"in|import(ed)?|consumption|verbrauch|to (battery|powerwall|storage)",
}
_PRICE = r"price|prices|lmp|rrp|tariff|preis|prix|precio|auction|auktion"
_SIGNAL = r"moer|aoer|lme|(carbon|co2|emissions?) (intensity|factor|rate)|intensity"
_NOT_ENERGY = (
    r"load|demand|co2|emissions?|cost|capacity|available|availability|forecast|curtail\w*|share|"
    r"perc|percent|percentage|pct|frequency|temperature|speed|period|voltage|current|version|"
    r"(zero|low) carbon|carbon free|\w*last|anteil|consommation|prevision|demanda|hour number|"
    r"ev|vehicle|car|limit|set ?point|base ?point|schedule[ds]?|award(ed)?"
)
_NOT_A_FUEL = r"total|sum|gesamt|value|home|house|consumption|verbrauch|exports?"


def role_of(name: str, heading: str = "") -> Role | None:
    """`heading` is what else the file says of the column, such as its unit."""
    is_storage = technology_of(name) is not None
    if units.intensity_mentioned(f"{name} {heading}") or has_words(name, _SIGNAL):
        return "signal"
    if has_words(name, _PRICE) or (
        units.currency_mentioned(name) and re.search("(?i)/ ?[km]wh", name)
    ):
        return "price"
    if has_words(name, _LEVEL) and not fuel_of(name):
        return "level"
    if has_words(name, _NOT_ENERGY) or re.search(r"%|\bTCO\b|\bTCH\b", name + heading):
        return "level" if is_storage and "%" in name and not fuel_of(name) else "aside"
    directions = [*_PARTS.items(), *(_DIRECTIONS.items() if is_storage else [])]
    for role, pattern in directions:
        if has_words(name, pattern):
            return role
    if is_storage:
        return "power"
    if has_words(name, _NOT_A_FUEL):
        return "aside"
    return "fuel" if fuel_of(name) else None


def technology_of(name: str) -> str | None:
    if has_words(name, _NOT_STORAGE):
        return None
    return next((tech for tech, words in _STORAGE.items() if has_words(name, words)), None)


def is_marginal(name: str) -> bool:
    return has_words(name, "marginal|moer|lme|mef")


def is_of_a_site(name: str) -> bool:
    """A column that only a site's own meter has, so that its solar is not the grid's."""
    return has_words(name, "grid|home|house|site")
