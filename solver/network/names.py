"""What a name suggests, for the few things that a network's structure cannot tell."""

import re
from collections.abc import Callable

Test = Callable[[str], bool]

# What a bus has if nobody gave it a carrier.
DEFAULT_CARRIERS = ("", "AC")
_END = "(?![a-z])"


def _has(words: str, unless: str = "") -> Test:
    """Looks at the start of each word of a name, where a digit or underscore also ends one."""
    wanted, barred = (re.compile(rf"(?<![a-z])(?:{each})", re.I) for each in (words, unless))
    return lambda name: bool(wanted.search(name)) and not (unless and barred.search(name))


def _is(pattern: str) -> Test:
    whole = re.compile(pattern, re.I)
    return lambda name: bool(whole.fullmatch(name.strip()))


_WEATHER = (
    rf"(on|off)?wind|solar|photovolt|(pv|ror|csp){_END}|run[ _-]?of[ _-]?(the[ _-]?)?river"
    r"|wave|tidal|marine|(on|off)shore"
)
_ELECTRIC_LOAD = rf"electroly|heat[ _-]?pump|resistive|power[ _-]?to[ _-]?(gas|h|x)|p2[ghx]{_END}"

sounds_electric = _is(
    r"|(hv|mv|lv)?[ _-]?(ac|dc)|el|elec|power|grid|strom|electric(al|ity)?([ _-]?(grid|bus))?"
    r"|(low|medium|high)[ _-]?voltage"
)
mentions_electricity = _has(rf"electricity|(elec|electric|electrical|power|ac|dc|strom){_END}")
sounds_piped = _has(r"gas|ch4|h2|hydrogen|heat|steam|water|co2")
sounds_like_atmosphere = _is(
    r"co2|emissions?|(.*[ _-])?(atmosphere|(co2|carbon)[ _-]?(atm\w*|air|emitted|emissions?))"
    r"([ _-]?bus)?|co2[ _-]?bus"
)
sounds_like_lake = _has(rf"reservoir|lake|river|(hydro|dam){_END}")
sounds_captured = _has(r"stored|storage|captur|sequest")
sounds_like_shedding = _has(
    rf"(load[ _-]?)?shed(ding)?{_END}|unmet|un-?served|lost[ _-]?load|voll{_END}"
    r"|(energy|load|demand)[ _-]?not[ _-]?(served|supplied)|loss[ _-]?of[ _-]?load"
)
sounds_fossil = _has(
    rf"(natural|fossil)?gas(?!if)|(hard|brown)?coal|lignite|(fuel)?oil|diesel|petrol|peat|[cos]cgt"
    rf"|fossil|methane|shale|kerosene|anthracite|(ch4|lng|lpg|hfo|ng){_END}|erdgas|\w*kohle",
    unless=r"bio|landfill|sewage|green|renewable|syn|hydrogen|h2",
)
sounds_weather_driven = _has(_WEATHER)
sounds_like_renewable_power = _has(_WEATHER, unless=r"thermal|collector|heat")
_burns_nothing = _has(rf"{_WEATHER}|hydro(?!gen|carb)|nuclear|uranium|reservoir|water|renewable")
runs_on_electricity = _has(_ELECTRIC_LOAD)
makes_other_sector = _has(
    rf"{_ELECTRIC_LOAD}|boiler|heater|methan[ai]|sabatier|reform|(smr|b?ev[ _-]?charger){_END}"
)
makes_electricity = _has(rf"fuel[ _-]?cell|(gas|h2|hydrogen)[ _-]?turbine|[co]cgt|v2g{_END}")
# Sectors that no place or power station is named after.
UNMISTAKABLE = {
    "heat": _has(rf"(heat|heating|steam|cooling|(fern)?w(ä|ae)rme){_END}"),
    "hydrogen": _has(rf"(h2|hydrogen|wasserstoff){_END}"),
}
_FUEL_OR_VEHICLE = re.compile(
    r"(?<![a-z])(gas|ch4|methane|fuel|biogas|biomass|coal|oil|ammonia|nh3|methanol|co2|b?evs?"
    rf"|vehicles?|cars?|transport|mobility){_END}",
    re.I,
)
_is_other_unit = _is(r"[kMG]Wh?[ _]?(th|LHV|HHV|H2)|t(_co2)?")
_is_power_site = _has(rf"(plant|station|turbine|site|pump|park){_END}")


def sounds_clean(carrier: str) -> bool:
    return _burns_nothing(carrier) and not sounds_fossil(carrier)


def other_sector(bus: str, unit: str) -> str:
    """The sector that a bus's name or unit suggests, or blank."""
    fuel = _FUEL_OR_VEHICLE.search(bus)
    named = _unmistakable(bus) or (fuel[0].casefold() if fuel else "")
    if named and not _is_power_site(bus):
        return named
    return unit if _is_other_unit(unit) else ""


def sector_of_demand(load: str) -> str:
    return "" if mentions_electricity(load) or runs_on_electricity(load) else _unmistakable(load)


def _unmistakable(name: str) -> str:
    return next((sector for sector, names_it in UNMISTAKABLE.items() if names_it(name)), "")
