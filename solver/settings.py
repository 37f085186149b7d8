"""What a caller may ask of the solver. Cheap to import, and hashed to name cached solves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Objective = Literal["cost", "emissions"]
EffectMethod = Literal["auto", "exact", "stepwise", "none"]
LongRunMethod = Literal["auto", "totals", "cycles", "none"]
# In place of a technology's name: all storage.
ALL = "all"


@dataclass(frozen=True)
class Technology:
    """A named group of storage carriers, with the rules and changes that apply when solving."""

    name: str
    carriers: tuple[str, ...]
    empty_every_days: float | None = None
    end_empty: bool = False
    efficiency: float | None = None
    power_scale: float = 1.0
    hours: float | None = None
    hours_scale: float = 1.0
    # As a data sheet means them: `efficiency` keeps the power that reaches the grid and puts the
    # whole loss on discharge, and `hours` is how long that power lasts.
    rated_at_grid: bool = False


@dataclass(frozen=True)
class CarrierChange:
    """Applies to all assets of the carrier `name`, or of several that are joined by +."""

    name: str
    marginal_cost_scale: float = 1.0
    # Per MWh of fuel.
    fuel_price_change: float = 0.0
    capacity_scale: float = 1.0


@dataclass(frozen=True)
class NetworkSettings:
    """How to understand a network. Without `technologies`, each storage carrier is one."""

    technologies: tuple[Technology, ...] = ()
    emission_factors: Mapping[str, float] = field(default_factory=dict)
    # A column of the buses table, or the region of each bus.
    regions: str | Mapping[str, str] | None = None
    # Overrides for what is otherwise detected.
    electricity_carriers: tuple[str, ...] | None = None
    electricity_buses: tuple[str, ...] | None = None
    load_shedding: tuple[str, ...] | None = None
    # No CO2 is reported, so no emission factor is needed.
    cost_only: bool = False


@dataclass(frozen=True)
class Engine:
    """Who solves. `auto` takes the fast path wherever it covers the network."""

    path: Literal["auto", "pypsa"] = "auto"
    name: str = "highs"
    options: Mapping[str, bool | int | float | str] = field(default_factory=dict)
    time_limit_s: float | None = None
    # As PyPSA's option of this name: a plant may be partly committed.
    linearized_unit_commitment: bool = False

    @property
    def plain_because(self) -> str | None:
        """Why this engine rules out the fast path, if it does."""
        asked_for = {
            "plain PyPSA was asked for": self.path == "pypsa",
            f"solver '{self.name}' was asked for": self.name != "highs",
            "solver options were given": bool(self.options),
        }
        return next((words for words, applies in asked_for.items() if applies), None)


@dataclass(frozen=True)
class SolveSettings:
    """What to optimise. Without an `objective`, a solved network is taken as it is and an
    unsolved one is solved for least cost."""

    objective: Objective | None = None
    carbon_price: float = 0.0
    engine: Engine = field(default_factory=Engine)
    # Picks another of the equally good dispatches.
    seed: int | None = None
    # Technologies to take out. Demand that can then not be met is returned as unserved.
    without: tuple[str, ...] = ()
    effect: EffectMethod = "none"
    # Whether to find each region's marginal rates with the effect, and its output by carrier.
    marginal_rates: bool = True
    # What a network that came solved was solved for. Its effect is found under the same aim.
    merit_order: Objective | None = None
    long_run: LongRunMethod = "none"
