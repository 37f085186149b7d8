"""The `metered:` block of a study: which files to read, and what their columns mean."""

import re
from datetime import date, datetime, time, timedelta
from typing import Annotated, Any, Literal, Self

from dateutil import parser  # type: ignore[import-untyped, unused-ignore]
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from metered.terms import units
from metered.terms.tariffs import prices_by_minute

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


def _as_day(value: Any) -> Any:
    """Any spelling of a date that can mean only one day."""
    if isinstance(value, date):
        return value
    text = str(value).strip()
    is_year_first, is_dotted = re.match(r"\d{4}", text), re.match(r"\d\d?\. ?\d", text)
    orders = [False] if is_year_first else [True] if is_dotted else [True, False]
    try:
        # What the text leaves out comes from the default, so two defaults show that it does.
        found = [
            {
                parser.parse(text, default=default, dayfirst=order, ignoretz=True)
                for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
            }
            for order in orders
        ]
    except (ValueError, OverflowError):
        found = []
    if not found or len(found[0]) > 1 or min(found[0]).time() != time():
        raise ValueError(f"{text!r} is not a day. Write it like 2024-06-14")
    first, *others = sorted({moment.date() for moments in found for moment in moments})
    if others:
        raise ValueError(f"{text!r} could be {first} or {others[0]}. Write the one that you mean")
    return first


def _as_tariff(value: Any) -> Any:
    if not isinstance(value, dict):
        return _as_number_or_column(value)
    prices = {}
    for window, price in value.items():
        try:
            prices[str(window)] = float(price)
        except (TypeError, ValueError):
            raise ValueError(f"the price for {window} must be a number, such as 0.28") from None
    prices_by_minute(prices)
    return prices


def _as_unit(value: Any) -> Any:
    spelt = {unit.lower(): unit for unit in units.POWER_AND_ENERGY}
    return spelt.get(str(value).lower(), value)


def _as_intensity(value: Any) -> Any:
    return units.intensity_mentioned(str(value)) or value


def _as_number_or_column(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("give a number, or the name of a column")
    # A whole number in quotes may be a column's name, as the zones of some models are.
    return float(value) if re.fullmatch(r"-?\d*\.\d+|0", str(value)) else value


Columns = Annotated[tuple[str, ...], BeforeValidator(as_tuple)]
Day = Annotated[date, BeforeValidator(_as_day)]
Duration = Annotated[timedelta, BeforeValidator(_as_duration)]
NumberOrColumn = Annotated[float | str, BeforeValidator(_as_number_or_column)]
Unit = Annotated[
    Literal["W", "kW", "MW", "GW", "Wh", "kWh", "MWh", "GWh", "万kW", "万kWh"],
    BeforeValidator(_as_unit),
]
IntensityUnit = Annotated[
    Literal["t/MWh", "kg/MWh", "g/kWh", "kg/kWh", "lb/MWh", "lb/kWh"],
    BeforeValidator(_as_intensity),
]
StepLength = Annotated[Duration, Field(ge=timedelta(seconds=1), le=timedelta(days=366))]
Tariff = Annotated[float | str | dict[str, float], BeforeValidator(_as_tariff)]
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
        if value == FILL_IN or (isinstance(value, dict) and FILL_IN in value.values()):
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
    day: Day | None = None


class MeterFile(FileLayout):
    """One file. `prefix` goes before its column names, to tell them from another file's."""

    file: str
    prefix: str = ""


class Files(FileLayout):
    """Files that together are one record in time."""

    file: Annotated[tuple[MeterFile, ...], BeforeValidator(_as_files), Field(min_length=1)]
    max_gap: Duration = timedelta(hours=2)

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


class Site(_Block):
    """What shares the storage's connection to the grid, and what that connection is billed."""

    solar: Columns = ()
    load: Columns = ()
    # The connection's meter: one signed column, or one for each direction.
    grid: Columns = ()
    positive: Literal["import", "export"] = "import"
    imported: Columns = ()
    exported: Columns = ()
    unit: Unit | None = None
    blank_is_zero: bool = False
    cumulative: bool = False
    # One price, a column, or prices by time of day. Per kWh, unless `price_per` says otherwise.
    import_tariff: Tariff | None = None
    export_tariff: Tariff | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if bool(self.imported) != bool(self.exported) or (self.grid and self.imported):
            raise ValueError("give either grid (one signed column), or both imported and exported")
        if not (self.grid or self.imported or self.load or self.solar):
            raise ValueError("give the grid's meter (grid), or the site's load and solar")
        if self.cumulative and self.grid:
            raise ValueError("running totals (cumulative) need imported and exported, not grid")
        if (self.import_tariff is None) != (self.export_tariff is None):
            raise ValueError("give both import_tariff and export_tariff, which is 0 if unpaid")
        return self


class Metered(Files):
    """A scenario's meter files and their meaning."""

    storage: Annotated[dict[str, MeteredStorage], Field(min_length=1)]
    resources: dict[str, MeteredResource] = Field(default_factory=dict)
    signal: Signal | None = None
    # The resources' costs only rank them, so no result is in money.
    placeholder_costs: bool = False
    site: Site | None = None
    frontier: bool = True
    price: str | None = None
    price_per: Literal["MWh", "kWh"] | None = None
    # Columns of prices are in hundredths of the currency, and their headers do not say so.
    price_in_cents: bool = False
    average_to: StepLength | None = None
    ignore: Columns = ()
    region: str = "system"
    long_gaps: Literal["refuse", "skip"] = "refuse"
    first_day: Day | None = None
    last_day: Day | None = None

    @model_validator(mode="after")
    def _has_one_price(self) -> Self:
        if self.price and self.site and self.site.import_tariff is not None:
            raise ValueError("give either price or the site's tariffs, which may name its column")
        return self

    @property
    def price_unit(self) -> str | None:
        """What columns of prices are per, after 'ct/' if they are in hundredths."""
        return f"ct/{self.price_per or 'kWh'}" if self.price_in_cents else self.price_per
