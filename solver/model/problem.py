"""The question put to an optimiser, and its account of the answer."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solver.lp.programme import Programme
from solver.network.emissions import emission_rates
from solver.network.horizon import Asset, Series
from solver.network.layout import Layout
from solver.scenario.emptying import empty_after
from solver.settings import Engine, Objective, SolveSettings


@dataclass(frozen=True)
class Problem:
    """What a PyPSA network does not say by itself."""

    objective: Objective
    # By component, snapshots by names: tonnes per MWh of the variable that bears its marginal
    # cost. Weighted by the generator snapshot weighting.
    emissions: Mapping[str, pd.DataFrame]
    # By ("Store" or "StorageUnit", name): positions of the snapshots after which it is empty.
    empty_after: Mapping[tuple[str, str], NDArray[np.int64]] = field(default_factory=dict)
    carbon_price: float = 0.0
    engine: Engine = field(default_factory=Engine)
    seed: int | None = None
    # Generators that stand for unserved demand: a last resort under either objective.
    last_resort: tuple[str, ...] = ()

    def of_scenario(self, scenario: str | None) -> "Problem":
        """For one stochastic scenario as a network of its own, or as it is for None."""
        if scenario is None:
            return self
        rates = {kind: each[scenario] for kind, each in self.emissions.items() if scenario in each}
        return replace(self, emissions=rates)


@dataclass(frozen=True)
class Outcome:
    """How a dispatch was found. The dispatch itself is written into the network."""

    # "optimal", or "within_gap" where only `gap` is proven.
    status: str
    # "fast" or "pypsa", and for "pypsa" the reason in one line.
    path: str
    reason: str | None
    # The leading term plus 1e-6 of the other, unscaled.
    objective_value: float
    gap: float
    seconds: float
    # The network by our own equations, so that the effect need not state it again.
    programme: Programme | None = field(default=None, repr=False)


def build_problem(layouts: list[Layout], solving: SolveSettings) -> Problem:
    """From what is understood of the network, and what the study asks."""
    rates = {asset: rate for layout in layouts for asset, rate in emission_rates(layout).items()}
    shedding = {generator.name for layout in layouts for generator in layout.shedding}
    return Problem(
        objective=solving.objective or "cost",
        emissions={
            kind: _frame(layouts[0], kind, rates)
            for kind in sorted({each.component for each in rates})
        },
        empty_after=empty_after(layouts),
        carbon_price=solving.carbon_price,
        engine=solving.engine,
        seed=solving.seed,
        last_resort=tuple(sorted(shedding)),
    )


def _frame(layout: Layout, component: str, rates: dict[Asset, Series]) -> pd.DataFrame:
    network = layout.horizon.network
    columns: dict[object, Series] = defaultdict(lambda: np.zeros(len(network.snapshots)))
    for asset, rate in rates.items():
        if asset.component == component:
            columns[asset.key][asset.table.horizon.rows] = rate
    values = np.array(list(columns.values())).reshape(len(columns), len(network.snapshots))
    return pd.DataFrame(values.T, index=network.snapshots, columns=pd.Index(list(columns)))
