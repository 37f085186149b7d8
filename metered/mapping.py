"""The `metered:` block of a study: which files to read, and what their columns mean."""

import re
from datetime import date, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from metered.terms import units

# What a draft writes where the files do not tell.
FILL_IN = "FILL_IN"
_MINUTES = {"min": 1, "minute": 1, "h": 60, "hour": 60, "d": 1440, "day": 1440}


def as_tuple(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


def _as_duration(value: Any) -> Any:
    if isinstance(value, timedelta) or value == 0 or str(value).startswith("P"):
        return value
    match = re.fullmatch(r"(\d+(?:\.\d+)?) *([a-z]+?)s?", str(value).strip().lower())
    if not match or match[2] not in _MINUTES:
        raise ValueError(f"{value!r} is no length of time; write 30 minutes, 2 hours or 7 days")
    return timedelta(minutes=float(match[1]) * _MINUTES[match[2]])


def _as_unit(value: Any) -> Any:
    spelt = {unit.lower(): unit for unit in units.POWER_AND_ENERGY}
    return spelt.get(str(value).lower(), value)


def _as_intensity(value: Any) -> Any:
    return units.intensity_mentioned(str(value)) or value


def _as_number_or_column(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("give a number, or the name of a column")
    return value


Columns = Annotated[tuple[str, ...], BeforeValidator(as_tuple)]
Duration = Annotated[timedelta, BeforeValidator(_as_duration)]
NumberOrColumn = Annotated[float | str, BeforeValidator(_as_number_or_column)]
Unit = Annotated[
    Literal["W", "kW", "MW", "GW", "Wh", "kWh", "MWh", "GWh"], BeforeValidator(_as_unit)
]
IntensityUnit = Annotated[
    Literal["t/MWh", "kg/MWh", "g/kWh", "kg/kWh", "lb/MWh", "lb/kWh"],
    BeforeValidator(_as_intensity),
]
StepLength = Annotated[Duration, Field(ge=timedelta(seconds=1), le=timedelta(days=366))]
Share = Annotated[float, Field(gt=0, le=1)]
Positive = Annotated[float, Field(gt=0)]


def _as_files(value: Any) -> Any:
    """An entry may name several files that are written alike."""
    entries = []
    for item in as_tuple(value):
        if isinstance(item, dict) and isinstance(item.get("file"), list):
            entries += [item | {"file": name} for name in item["file"]]
        else:
            entries.append({"file": item} if isinstance(item, str) else item)
    return entries


class _Block(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False
    )

    @field_validator("*", mode="before")
    @classmethod
    def _is_filled_in(cls, value: Any) -> Any:
        if value == FILL_IN:
            raise ValueError(f"replace {FILL_IN}, as the comment beside it says")
        return value


class FileLayout(_Block):
    """How a file is written. Stated for all files, or for one, which then wins."""

    # One column, or a date column followed by a clock time or a period number.
    time: Columns = ()
    timezone: str | None = None
    time_marks: Literal["start", "end"] | None = None
    unit: Unit | None = None
    sheet: Columns = ()
    date_order: Literal["day_first", "month_first"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    # Some operators fill the hour that spring skips with copies of its neighbours.
    skipped_times: Literal["refuse", "drop"] | None = None
    # For a row for each time and name: the columns of the names, and of the values.
    names_from: Columns = ()
    values_from: Columns = ()
    where: dict[str, Annotated[Columns, Field(min_length=1)]] = Field(default_factory=dict)
    # A log that is written only on change: each value holds until the next.
    hold: bool | None = None
    # For steps that are numbered, and for times of day without a date.
    step_length: StepLength | None = None
    day: date | None = None


class MeterFile(FileLayout):
    """One file. `prefix` goes before its column names, to tell them from another file's."""

    file: str
    prefix: str = ""


class MeteredStorage(_Block):
    """The meters of one storage technology. Several columns under one key are added up."""

    power: Columns = ()
    positive: Literal["discharge", "charge"] = "discharge"
    charge: Columns = ()
    discharge: Columns = ()
    unit: Unit | None = None
    blank_is_zero: bool = False
    # charge and discharge are running totals of energy.
    cumulative: bool = False
    level: str | None = None
    level_unit: Literal["Wh", "kWh", "MWh", "GWh", "%"] | None = None
    efficiency: Share | None = None
    # Output beyond `efficiency` times charging comes from a river.
    inflow: bool = False
    drift_window: Duration = timedelta(days=7)
    power_mw: Positive | None = None
    capacity_mwh: Positive | None = None

    @model_validator(mode="after")
    def _has_one_kind_of_meter(self) -> Self:
        if bool(self.charge) != bool(self.discharge) or bool(self.power) == bool(self.charge):
            raise ValueError("give either power (one signed column), or both charge and discharge")
        if self.cumulative and self.power:
            raise ValueError("running totals (cumulative) need charge and discharge, not power")
        if self.level_unit == "%" and self.capacity_mwh is None:
            raise ValueError("a level in % needs capacity_mwh")
        if self.inflow and self.efficiency is None:
            raise ValueError("inflow needs the efficiency, to tell it from what was pumped")
        if self.drift_window < timedelta(days=1):
            raise ValueError("drift_window must be 1 day or more")
        return self


class MeteredResource(_Block):
    """One source of electricity. Its column has its name, unless `column` says otherwise."""

    column: Columns = ()
    positive: Literal["supply", "export"] = "supply"
    carrier: str | None = None
    unit: Unit | None = None
    blank_is_zero: bool = False
    emission_factor: NumberOrColumn | None = None
    emission_factor_unit: IntensityUnit | None = None
    # Total CO2 in place of a factor: a rate, or the tonnes of each step.
    emissions_t_per_hour: Columns = ()
    emissions_t: Columns = ()
    cost: NumberOrColumn | None = None
    capacity: NumberOrColumn | None = None
    efficiency: Share = 1.0
    dispatchable: bool | None = None
    must_run: bool = False
    weather_driven: bool | None = None

    @model_validator(mode="after")
    def _has_one_source_of_emissions(self) -> Self:
        given = [self.emission_factor is not None, self.emissions_t_per_hour, self.emissions_t]
        if sum(map(bool, given)) != 1:
            raise ValueError(
                "give one of emission_factor (t/MWh, 0 if it emits nothing), "
                "emissions_t_per_hour and emissions_t"
            )
        if isinstance(self.capacity, float) and self.capacity < 0:
            raise ValueError("capacity cannot be negative")
        return self


class Signal(_Block):
    """A published CO2 intensity of the grid: a column, or one value for all steps."""

    column: str | None = None
    value: float | None = None
    unit: IntensityUnit | None = None
    kind: Literal["marginal", "average"]

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.column is None) == (self.value is None):
            raise ValueError("give either column or value")
        if self.value is not None and self.unit is None:
            raise ValueError("a value needs its unit, such as g/kWh")
        return self


class Metered(FileLayout):
    """A scenario's meter files and their meaning."""

    file: Annotated[tuple[MeterFile, ...], BeforeValidator(_as_files), Field(min_length=1)]
    storage: Annotated[dict[str, MeteredStorage], Field(min_length=1)]
    resources: dict[str, MeteredResource] = Field(default_factory=dict)
    signal: Signal | None = None
    price: str | None = None
    price_per: Literal["MWh", "kWh"] | None = None
    average_to: StepLength | None = None
    ignore: Columns = ()
    region: str = "system"
    max_gap: Duration = timedelta(hours=2)
    long_gaps: Literal["refuse", "skip"] = "refuse"
    first_day: date | None = None
    last_day: date | None = None

    @model_validator(mode="after")
    def _has_a_grid(self) -> Self:
        if not (self.resources or self.signal):
            raise ValueError("give resources (the grid's fuel mix), a signal (its CO2), or both")
        return self

    def files(self) -> tuple[str, ...]:
        """Every file that is read, as the study names it."""
        return tuple(dict.fromkeys(entry.file for entry in self.file))

    def entries(self) -> tuple[MeterFile, ...]:
        """Each file's entry, completed with what is stated for all files."""
        shared = {key: getattr(self, key) for key in FileLayout.model_fields}
        return tuple(
            entry.model_copy(
                update={k: v for k, v in shared.items() if getattr(entry, k) in (None, (), {})}
            )
            for entry in self.file
        )
