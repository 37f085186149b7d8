"""How a network is understood, as plain data. Cheap to import."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

Severity = Literal["warning", "info"]


@dataclass(frozen=True)
class Note:
    severity: Severity
    text: str


def warning(text: str) -> Note:
    return Note("warning", text)


def info(text: str) -> Note:
    return Note("info", text)


@dataclass(frozen=True)
class RegionSummary:
    name: str
    buses: int
    # Of the Load components, not counting what other sectors draw.
    load_mwh: float


@dataclass(frozen=True)
class StorageSummary:
    """One technology, summed over regions."""

    technology: str
    carriers: tuple[str, ...]
    # "StorageUnit", "Store with Links", "Store on a grid bus" or, in another sector, "Store".
    built_as: tuple[str, ...]
    units: int
    regions: int
    power_mw: float
    capacity_mwh: float
    efficiency: float
    is_extendable: bool
    has_inflow: bool
    energy_of: str = "electricity"
    is_booked: bool = True


@dataclass(frozen=True)
class CoupledStores:
    """The stores of one carrier in another sector, which a study may list as a technology."""

    carrier: str
    # Whether they both charge from the grid and feed it.
    shifts_electricity: bool


@dataclass(frozen=True)
class ResourceSummary:
    """The generators of one carrier. Ranges are (lowest, highest) over plants and steps."""

    carrier: str
    # "Generator", "Link", "Process" or "StorageUnit".
    built_as: tuple[str, ...]
    generators: int
    capacity_mw: float
    is_extendable: bool
    is_dispatchable: bool
    cost_per_mwh: tuple[float, float]
    # None where the factor is missing.
    emissions_t_per_mwh: tuple[float, float] | None
    # "study", "co2_emissions column", "carrier", "CO2 port", "fuel" or "none".
    emissions_from: tuple[str, ...]
    # The mean by capacity, and the fuels of those that are Links.
    efficiency: float = 1.0
    fuels: tuple[str, ...] = ()


@dataclass(frozen=True)
class LeftOut:
    """Components that are neither attributed storage nor resources."""

    component: str
    carrier: str
    count: int
    reason: str


@dataclass(frozen=True)
class Description:
    """With several horizons, steps, regions' load and sizes are those of the last one."""

    source: str
    is_solved: bool
    # Investment periods or stochastic scenarios; empty if there are none.
    horizons: tuple[str, ...]
    steps: int
    # Both None where the snapshots are not dates.
    starts_at: datetime | None
    ends_at: datetime | None
    # Shortest and longest step, and the hours that all steps together stand for.
    step_hours: tuple[float, float]
    total_hours: float
    electricity_carriers: tuple[str, ...]
    # The best guess, where the study should confirm it; else empty.
    guessed_electricity_buses: tuple[str, ...]
    regions: tuple[RegionSummary, ...]
    storage: tuple[StorageSummary, ...]
    unlisted_stores: tuple[CoupledStores, ...]
    resources: tuple[ResourceSummary, ...]
    left_out: tuple[LeftOut, ...]
    # Carriers that need an emission factor before there is any CO2 figure.
    missing_factors: tuple[str, ...]
    # Lines for the study's `emission_factors`, key included; empty if none are missing.
    missing_factors_yaml: str
    # Why the network would be refused as it stands, if it would.
    problems: tuple[str, ...]
    notes: tuple[Note, ...]
    # The merit order and carbon price, which are known only where cyclewise solved it.
    solved_for: tuple[str, float] = ("cost", 0.0)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(note.text for note in self.notes if note.severity == "warning")
