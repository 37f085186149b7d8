"""The question put to an optimiser, and its account of the answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solver.settings import Engine, Objective


@dataclass(frozen=True)
class Problem:
    """What a PyPSA network does not say by itself."""

    objective: Objective
    # By component ("Generator", "Link", "StorageUnit"), snapshots by names: tonnes per MWh of
    # the variable that bears its marginal cost. Weighted by the generator snapshot weighting.
    emissions: Mapping[str, pd.DataFrame]
    # By ("Store" or "StorageUnit", name): positions of the snapshots after which it is empty.
    empty_after: Mapping[tuple[str, str], NDArray[np.int64]] = field(default_factory=dict)
    carbon_price: float = 0.0
    engine: Engine = field(default_factory=Engine)
    seed: int | None = None
    # Generators that stand for unserved demand: a last resort under either objective.
    last_resort: tuple[str, ...] = ()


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
