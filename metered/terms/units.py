"""Units of power, energy, CO2 and price, and how files mention them."""

import re

_MW = {"W": 1e-6, "kW": 1e-3, "MW": 1.0, "GW": 1e3, "万kW": 10.0}
POWER_AND_ENERGY = (*_MW, *(f"{unit}h" for unit in _MW))
_TONNES = {"g": 1e-6, "kg": 1e-3, "lb": 0.00045359237, "t": 1.0}

# A lone W counts only in brackets or at the end of a name, as it may stand for much else.
_MENTION = re.compile(
    r"(?<![a-z/])(?<!per[ _])(?<!/ )(?:万?[kmg]wh?|wh|watts?)(?![a-z/])"
    r"|(?<=[(\[])w(?=[)\]])|(?<![^\s_\d])w(?=\s*$)",
    re.IGNORECASE | re.MULTILINE,
)
# Other ways to write a unit: kilowatt-hours, kWh/h, kWh/15 min and BatteryKW.
_SPELLINGS = (
    (r"(?i)(?:(k)ilo|(m)ega|(g)iga)[ _-]?watts?", r"\1\2\3watt"),
    (r"(?i)(?<![a-z])([kmg])[ _-](wh?)(?![a-z])", r"\1\2"),
    (r"(?i)(?<![a-z])([kmg]w)[ ·]h(?![a-z])", r"\1h"),
    (r"(?i)watt[ _-]?(?:hours?|stunden?)", "Wh"),
    (r"(?i)([kmg])watt", r"\1W"),
    (r"(?i)wh ?/ ?h(?:r|our)?(?![a-z])", "W"),
    (r"(?i)wh ?/ ?(?:\d+ ?min\w*|interval|period|step)", "Wh"),
    (r"(?<=[a-z])(?<![Pp]er)(?=(?:kW|[KMG]W|Kw)h?(?![A-Za-z]))", " "),
)
_MASS = r"(?<![a-z])(k?g|lb|pound|tonne|t)s?[ _.]?(?:co2[ _-]?(?:eq?)?)?"
_PER = r"[ _]?(?:/|per|_)[ _]?([km]wh)"
_CURRENCIES = {"EUR": "€", "GBP": "£", "AUD": r"a\$", "CAD": r"c\$", "CHF": "chf", "USD": r"\$"}
# In capitals only, as some are also words. A code may end a name, as in SpotPriceDKK.
_CURRENCY_CODE = re.compile(
    rf"(?<![A-Z])({'|'.join(_CURRENCIES)}|BRL|CNY|CZK|DKK|HUF|INR|JPY|KRW|MXN|NOK|NZD|PLN|RON|SEK|"
    r"SGD|ZAR)(?![A-Za-z])"
)
_LABEL = re.compile(
    r"(?i)\W*(|units?|[kmg]?wh?|utc|local|t|.*/ ?[kmg]?w?h|[ymdhs:/. -]{8,}"
    r"|(power|energy|price|leistung|energie|preis|renewable share|anteil \w+) \(.*)\W*"
)


def scale(unit: str) -> float:
    """MW or MWh in one of this unit."""
    return _MW[unit.removesuffix("h")]


def is_energy(unit: str) -> bool:
    return unit.endswith("h")


def mentioned(text: str) -> str | None:
    """The unit in a name like 'Wind (MW)' or 'wind_kwh'. A line break parts several names."""
    for pattern, short in _SPELLINGS:
        text = re.sub(pattern, short, text)
    found = [match[0].lower() for match in _MENTION.finditer(text)]
    spelt = {unit.lower(): unit for unit in POWER_AND_ENERGY}
    return spelt.get(max(found, key=lambda unit: unit != "w"), "W") if found else None


def intensity_mentioned(text: str) -> str | None:
    """The unit in a name like 'gCO2eq/kWh' or 'moer_lbs_per_mwh'."""
    if match := re.search(_MASS + _PER, text.lower()):
        return f"{_mass(match[1])}/{match[2].replace('w', 'W').replace('m', 'M')}"
    return None


def t_per_mwh(intensity: str) -> float:
    mass, energy = intensity.split("/")
    return _TONNES[mass] / scale(energy)


def tonnes_mentioned(text: str) -> float:
    """Tonnes in the unit of a name like 'CO2 (kg)'; 1 if it has none."""
    match = re.search(r"(?<![a-z])(kg|lb|pound|g(?=[ _]?co2|[)\]]))s?(?![abd-z])", text.lower())
    return _TONNES[_mass(match[1])] if match else 1.0


def _mass(word: str) -> str:
    return {"pound": "lb", "tonne": "t"}.get(word, word)


def currency_mentioned(text: str) -> str | None:
    if code := _CURRENCY_CODE.search(text):
        return code[1]
    codes = _CURRENCIES.items()
    found = (c for c, sign in codes if re.search(rf"(?i)(?<![a-z]){c}(?![a-z])|{sign}", text))
    return next(found, None)


def is_in_cents(text: str) -> bool:
    return bool(re.search(r"(?i)(?<![a-z])(p|pence|c|ct|cents?|¢|øre|öre)" + _PER, text))


def is_label(cell: str) -> bool:
    """Whether a cell could stand in a row of units."""
    return _LABEL.fullmatch(cell) is not None
