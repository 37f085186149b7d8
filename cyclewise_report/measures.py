"""CO2 and cost: their columns in the marts, their names, and how their values are written."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from cyclewise_report.words import MASS_UNITS, MISSING, ZERO, Money, factor, fitting_unit, mass


@dataclass(frozen=True)
class Measure:
    noun: str
    # CEF or CCF. With an A in front, it names the factor over all cycles.
    acronym: str
    cycle_column: str
    aggregate_column: str
    total_column: str
    # Each writes a value with its sign.
    write_total: Callable[..., str]
    write_amount: Callable[[float], str]
    # The unit that suits some totals on an axis, and its size.
    total_unit: Callable[[Iterable[float]], tuple[str, float]]
    # The unit in which factors are shown, and what a factor of the marts is multiplied by for it.
    unit: str
    per: str
    scale: float = 1

    @property
    def title(self) -> str:
        return self.noun[0].upper() + self.noun[1:]

    def total(self, value: float | None) -> str:
        """A total that names what it is of, such as '+5 t of CO₂'."""
        return self.write_total(value) + " of CO₂" * (self.noun != "cost")

    def amount(self, per_mwh: float | None) -> str:
        """A factor without its 'per', such as '+0.120 t'."""
        return MISSING if per_mwh is None else self.write_amount(per_mwh * self.scale)

    def changed(self, total: float) -> str:
        """What was done to it, such as 'cut CO₂ by 5 t'."""
        if abs(total) <= ZERO:
            return f"left {self.noun} unchanged"
        amount = self.write_total(abs(total), signed=False)
        return f"{'raised' if total > 0 else 'cut'} {self.noun} by {amount}"

    def rate(self, per_mwh: float | None) -> str:
        return MISSING if per_mwh is None else f"{self.amount(per_mwh)}/{self.per}"


def of_emissions(*, is_small: bool) -> Measure:
    weight, per = ("kg", "kWh") if is_small else ("t", "MWh")
    return Measure(
        "CO₂",
        "CEF",
        "cef_t_per_mwh",
        "acef_t_per_mwh",
        "net_emissions_t",
        write_total=partial(mass, signed=True),
        write_amount=lambda value: f"{factor(value)} {weight}",
        total_unit=partial(fitting_unit, units=MASS_UNITS, smaller="kg"),
        unit=f"{weight} CO₂/{per}",
        per=per,
    )


def of_cost(money: Money, *, is_small: bool) -> Measure:
    per, write = "kWh" if is_small else "MWh", partial(money.total, signed=True)
    return Measure(
        "cost",
        "CCF",
        "ccf_per_mwh",
        "accf_per_mwh",
        "net_cost",
        write_total=write,
        write_amount=write,
        total_unit=partial(fitting_unit, units=money.units),
        unit=f"{money.unit}/{per}",
        per=per,
        scale=0.001 if is_small else 1,
    )
