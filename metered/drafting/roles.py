"""Recognises what a column holds from the words of its name."""

import re
from typing import Literal

from metered.terms import units
from metered.terms.fuels import fuel_of, has_words, words_of

Role = Literal["power", "charge", "discharge", "level", "price", "signal", "aside", "fuel", "used"]
FLOWS = ("power", "charge", "discharge")

_STORAGE = {
    "pumped_hydro": r"ps|psh|phs|pumped|pumps?|pumping|pumpspeicher|pompage|bombeo|"
    r"揚水|抽水蓄能|抽蓄|양수",
    "battery": r"(batter(y|ies|ie|ia)|baterias?|bess|batt?|esr)\d*|powerwall|\w*batterie\w+|"
    r"akku\w*|accu|batterij|蓄電池|电池|배터리",
    "storage": r"storage|ldes|ess|speicher|储能|儲能",
}
_NOT_STORAGE = r"heat pumps?|(excluding|with\w* integrated|hydropower and) .*storage"
_PARTS: dict[Role, str] = {
    "discharge": r"discharg(e|ed|ing)|destockage|\w*entlad\w+|\w*entnahme|turbinage|descarga|"
    r"ontladen|放電|放电",
    "charge": r"charg(e|ed|ing)|pumping|pumps|pompage|stockage|(\w*be)?lad(en|ung|eleistung)|"
    r"充電|充电|stored in batter\w+",
}
_LEVEL = (
    r"level|soc|soe|state of (charge|energy)|stored(?! in batteries)|remaining|ladezustand|"
    r"\w*fullstand"
)
# Beside a storage word, these too tell the direction.
_DIRECTIONS: dict[Role, str] = {
    "discharge": r"out|export(ed)?|generation|aus|from (battery|powerwall|storage)|"
    r"(battery|powerwall|storage) to",
    "charge": r"in|import(ed)?|consumption|verbrauch|to (battery|powerwall|storage)",
}
_PRICE = r"\w*prices?|lmp|rrp|tariff|\w*preis|prix|precio|au[ck]tion|unit rate|価格|プライス"
_SIGNAL = r"moer|aoer|lme|(carbon|co2|emissions?) (intensity|factor|rate)|intensity"
_NOT_ENERGY = (
    r"load|demand|co2|emissions?|cost|capacity|available|availability|forecast|curtail\w*|share|"
    r"perc|percent|percentage|pct|frequency|temperature|speed|period|voltage|current|version|"
    r"(zero|low) carbon|carbon free|\w*last|anteil|consommation|prevision|demanda|hour number|"
    r"ev|vehicle|car|limit|set ?point|base ?point|schedule[ds]?|award(ed)?|"
    r"\w*spannung|\w*starke|\w*temperatur|soh|需要|制御量|抑制量|予測"
)
_NOT_A_FUEL = r"total|sum|gesamt|value|home|house|consumption|verbrauch|exports?|合計"
# A site's meters. A column such as 'PV to grid' has two of these roles.
_SOURCES = {"solar": r"pv\d*|solar", "imported": "grid"}
_SINKS = {"load": r"home|house|load", "exported": "grid"}
_SITE = {
    "exported": r"export(ed|s)?|feed ?in|to grid|grid out|sold|\w*einspeis\w+|eingespeist|売電|"
    r"injection|immess[ao]|immissione|teruglevering|vertido",
    "imported": r"import(ed|s)?|from grid|grid (in|consumption)|purchased?|\w*bezug|vom netz|買電|"
    r"soutirage|prelev\w+|prelievo|afname",
    "grid": r"grid(?! load)|mains|netz(leistung)?|(meter|site|net) power|^net( w)?$|"
    r"rete|reseau|^red$",
    "solar": r"pv\d*|solar\w*|photovolta\w+|produ(ced|ction|ktion)|generat(ed|ion)|yield|"
    r"\w*erzeugung|発電|produ(zione|ccion)|opwek\w*",
    "load": r"loads?|home|house|consum(ed|ption|o)|usage|demand|\w*verbrauch|消費|consommation|"
    r"verbruik",
}
_NOT_OF_A_SITE = (
    r"forecast|voltage|current|frequency|temperature|\w*spannung|self|direct|direkt|eigen\w+|"
    r"reactive|apparent|limit|status|cost|ev|car|wallbox|wattpilot"
)
# Per cent, volts, amperes, hertz and degrees.
_OTHER_UNIT = r"%|[(\[](k?V|A|Hz|°?C|k?VAr?)[)\]]"


def role_of(name: str, heading: str = "") -> Role | None:
    """`heading` is what else the file says of the column, such as its unit."""
    is_storage = technology_of(name) is not None
    if units.intensity_mentioned(f"{name} {heading}") or has_words(name, _SIGNAL):
        return "signal"
    text = f"{name} {heading}"
    is_money = units.currency_mentioned(text) or units.is_in_cents(text)
    if has_words(name, _PRICE) or (is_money and re.search("(?i)/ ?[km]wh", text)):
        return "price"
    if has_words(name, _LEVEL) and not fuel_of(name):
        return "level"
    if is_storage and has_words(name, "(battery|powerwall) to load"):
        return "discharge"
    if has_words(name, _NOT_ENERGY) or re.search(rf"{_OTHER_UNIT}|\bTCO\b|\bTCH\b", text):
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


def is_of_a_home(name: str) -> bool:
    return has_words(name, r"home|house(hold)?|haus\w*|powerwall")


def is_of_a_site(name: str) -> bool:
    """A column that only a site's own meter has, so that its solar is not the grid's."""
    return is_of_a_home(name) or has_words(name, r"grid|site|netz\w*|feed ?in|export(ed)?")


def site_roles_of(name: str, heading: str) -> list[str]:
    """Of solar, load, grid, imported and exported, those that a site's column may be part of."""
    if has_words(name, _NOT_OF_A_SITE) or re.search(_OTHER_UNIT, f"{name} {heading}"):
        return []
    source, _, sink = words_of(name).partition(" to ")
    ends = [role for role, words in _SOURCES.items() if sink and has_words(source, words)]
    if ends or (sink and technology_of(source)):
        return ends + [role for role, words in _SINKS.items() if has_words(sink, words)]
    if technology_of(name):
        return []
    return [role for role, words in _SITE.items() if has_words(name, words)][:1]
