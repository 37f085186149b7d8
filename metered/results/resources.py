"""Turns a resource's columns into its output, CO2 and cost in each step."""

from dataclasses import dataclass

import numpy as np

from cyclewise_text.wording import counted
from metered.errors import MeterError
from metered.mapping import MeteredResource
from metered.reading.quantities import Kind, Use
from metered.reading.steps import Steps
from metered.terms.arrays import Floats
from metered.terms.fuels import fuel_of
from metered.terms.notes import Notes
from metered.terms.units import t_per_mwh

# No power station emits more per MWh. A factor beyond it is a wrong unit, or a ratio of noise.
HIGHEST_FACTOR = 3.0


@dataclass(frozen=True)
class Supply:
    """A source of electricity. A series has one value per step, or one for all."""

    name: str
    carrier: str
    # Negative where it exports.
    net_mw: Floats
    emissions_t_per_mwh: Floats
    cost_per_mwh: Floats
    capacity_mw: Floats | None = None
    efficiency: float = 1.0
    dispatchable: bool = False
    must_run: bool = False
    weather_driven: bool = False

    @property
    def output_mw(self) -> Floats:
        return self.net_mw.clip(0)


def uses_of_resource(name: str, resource: MeteredResource, price_unit: str | None) -> list[Use]:
    uses = [*_outputs(name, resource), *_emissions(resource)]
    if isinstance(resource.cost, str):
        uses.append(Use(resource.cost, "price", price_unit))
    if isinstance(resource.emission_factor, str):
        uses.append(Use(resource.emission_factor, "factor", resource.emission_factor_unit))
    if isinstance(resource.capacity, str):
        uses.append(_power(resource.capacity, "capacity", resource))
    return uses


def supply_of(
    name: str, resource: MeteredResource, price_unit: str | None, steps: Steps, notes: Notes
) -> Supply:
    net_mw = np.sum([steps.values[use] for use in _outputs(name, resource)], axis=0)
    net_mw = 0.0 - net_mw if resource.positive == "export" else net_mw
    cost, weather_driven = resource.cost or 0.0, resource.weather_driven
    if weather_driven is None:
        fuel = fuel_of(name) or fuel_of(resource.carrier or "")
        weather_driven = fuel is not None and fuel.operation == "weather"
    is_firm = isinstance(resource.capacity, float) and not resource.must_run
    return Supply(
        name=name,
        carrier=resource.carrier or name,
        net_mw=net_mw,
        emissions_t_per_mwh=_factor(name, resource, steps, net_mw.clip(0), notes),
        cost_per_mwh=steps.values[Use(cost, "price", price_unit)]
        if isinstance(cost, str)
        else np.array([cost]),
        capacity_mw=_capacity(name, resource, steps, net_mw.clip(0), notes),
        efficiency=resource.efficiency,
        dispatchable=is_firm if resource.dispatchable is None else resource.dispatchable,
        must_run=resource.must_run,
        weather_driven=weather_driven,
    )


def _power(column: str, kind: Kind, resource: MeteredResource) -> Use:
    return Use(column, kind, resource.unit, resource.blank_is_zero)


def _outputs(name: str, resource: MeteredResource) -> list[Use]:
    return [_power(column, "output", resource) for column in resource.column or (name,)]


def _emissions(resource: MeteredResource) -> list[Use]:
    zero = resource.blank_is_zero
    rates = [Use(column, "emission_rate", None, zero) for column in resource.emissions_t_per_hour]
    return rates + [Use(column, "emissions", None, zero) for column in resource.emissions_t]


def _capacity(
    name: str, resource: MeteredResource, steps: Steps, output_mw: Floats, notes: Notes
) -> Floats | None:
    if resource.capacity is None:
        return None
    if isinstance(resource.capacity, str):
        capacity_mw = steps.values[_power(resource.capacity, "capacity", resource)]
    else:
        capacity_mw = np.array([resource.capacity])
    if over := int((output_mw > capacity_mw * 1.01 + 1e-6).sum()):
        notes.warn(
            f"{name} exceeds its capacity in {counted(over, 'step')}, and reaches "
            f"{output_mw.max():,.6g} MW. It has no headroom then."
        )
    return capacity_mw


def _factor(
    name: str, resource: MeteredResource, steps: Steps, output_mw: Floats, notes: Notes
) -> Floats:
    if (given := resource.emission_factor) is not None:
        unit = resource.emission_factor_unit
        if isinstance(given, str):
            factor = steps.values[Use(given, "factor", unit)]
        else:
            factor = np.array([given * t_per_mwh(unit or "t/MWh")])
        _require_tonnes(name, float(np.abs(factor).max()))
        return factor
    rate = np.sum([steps.values[use] for use in _emissions(resource)], axis=0)
    runs = output_mw > 0
    if not runs.any():
        return np.zeros(1)
    mean = float((rate * steps.hours)[runs].sum() / (output_mw @ steps.hours))
    _require_tonnes(name, mean)
    factor = np.divide(rate, output_mw, out=np.full(len(rate), mean), where=runs)
    implausible = (factor < 0) | (factor > HIGHEST_FACTOR)
    replaced = int((implausible | ~runs).sum())
    notes.info(
        f"{name}: the emission factor is metered CO2 over output, {mean:.3f} t/MWh on average."
        + f" That average stands in for {counted(replaced, 'step')} with no output or no "
        "plausible ratio." * bool(replaced)
    )
    return np.where(implausible, mean, factor)


def _require_tonnes(name: str, factor: float) -> None:
    if factor > HIGHEST_FACTOR:
        raise MeterError(
            f"resources.{name} has an emission factor of {factor:,.4g} t/MWh, which no plant "
            "reaches. Set `emission_factor_unit`, such as g/kWh. Totals must be in tonnes."
        )
