"""Numbers and lists as people write them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MISSING = "–"
# The marts count a factor this close to zero as zero.
ZERO = 1e-6
ENERGY_UNITS = ("MWh", "GWh", "TWh")
MASS_UNITS = ("t", "kt", "Mt")
_SYMBOLS = {"GBP": "£", "EUR": "€", "USD": "$"}


def number(value: float | None, *, signed: bool = False) -> str:
    """Three significant digits, but never fewer than the whole part has."""
    if value is None:
        return MISSING
    size = abs(value)
    if size < ZERO:
        return "0"
    digits = f"{size:,.0f}" if size >= 100 else f"{size:.3g}" if size >= 1e-4 else f"{size:.6f}"
    return ("−" if value < 0 else "+" * signed) + digits


def factor(value: float | None, *, signed: bool = True) -> str:
    """An emission factor, to the kilogram unless that would hide its sign."""
    if value is None or abs(value) < 0.0005:
        return number(value and float(f"{value:.1g}"), signed=signed)
    return f"{_sign(value, signed)}{abs(value):,.3f}"


def percent(share: float | None) -> str:
    if share is None:
        return MISSING
    if ZERO < share < 0.005:
        return "<1%"
    if 0.995 <= share < 1 - ZERO:
        return ">99%"
    return f"{_sign(round(share, 2), False)}{abs(share):,.0%}"


def energy(mwh: float | None, *, signed: bool = False) -> str:
    return _metric(mwh, (" kWh", " MWh", " GWh", " TWh"), signed)


def power(mw: float | None, *, signed: bool = False) -> str:
    return _metric(mw, (" kW", " MW", " GW"), signed)


def mass(tonnes: float | None, *, signed: bool = False) -> str:
    return _metric(tonnes, (" kg", " t", " kt", " Mt"), signed)


def listed(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def between(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def shortened(text: str, length: int) -> str:
    """Cut in the middle, since long names often differ only at their end."""
    tail = length // 3
    return text if len(text) <= length else f"{text[: length - tail - 1]}…{text[-tail:]}"


@dataclass(frozen=True)
class Money:
    currency: str | None

    @property
    def unit(self) -> str:
        return _SYMBOLS.get(self.currency or "", self.currency or "cost units")

    @property
    def units(self) -> list[str]:
        return [f"{self.unit}{size}" for size in ("", ", thousands", ", millions", ", billions")]

    def total(self, value: float | None, *, signed: bool = False) -> str:
        size = value and abs(value)
        small = size is None or size < 10_000
        return self._with_unit(
            value, number(size) if small else _scaled(size, ("", "k", "M", "bn")), signed
        )

    def rate(self, value: float | None, per: str = "MWh", *, signed: bool = False) -> str:
        return MISSING if value is None else f"{self.total(value, signed=signed)}/{per}"

    def _with_unit(self, value: float | None, digits: str, signed: bool) -> str:
        if value is None:
            return MISSING
        amount = self.unit + digits if self.currency in _SYMBOLS else f"{digits} {self.unit}"
        return _sign(value, signed) + amount


def _sign(value: float, signed: bool) -> str:
    if abs(value) < ZERO:
        return ""
    return "−" if value < 0 else "+" * signed


def _metric(value: float | None, units: Sequence[str], signed: bool = False) -> str:
    """`value` is in the second of `units`, and so is nothing."""
    if value is not None and abs(value) < ZERO:
        return f"0{units[1]}"
    return _scaled(value and value * 1000, units, signed)


def _scaled(value: float | None, units: Sequence[str], signed: bool = False) -> str:
    if value is None:
        return MISSING
    step = 0
    while abs(value) >= 999.5 and step < len(units) - 1:
        value, step = value / 1000, step + 1
    return number(value, signed=signed) + units[step]


def fitting_unit(
    values: Iterable[float], units: Sequence[str], smaller: str = ""
) -> tuple[str, float]:
    """Of units that are each 1,000 times the last, the one that suits an axis, and its size.

    `smaller` names a thousandth of the first.
    """
    largest = max(map(abs, values), default=0)
    if smaller and 0 < largest < 1:
        return smaller, 0.001
    step = 0
    while largest >= 1000 ** (step + 1) and step < len(units) - 1:
        step += 1
    return units[step], 1000.0**step
