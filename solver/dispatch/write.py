"""Writes a solution into PyPSA's result tables."""

import numpy as np
import pandas as pd
import pypsa

from solver.dispatch.grid import Grid
from solver.lp.arrays import Floats
from solver.lp.programme import Programme, Solution
from solver.model.assets import series
from solver.model.balance import link_outputs
from solver.model.labels import PASSIVE, are, by_variable
from solver.model.objective import weighted_hours
from solver.network.horizon import NOMINAL

# What an interior point leaves of the dual of a slack budget, in the scaled objective.
_DUAL_NOISE = 1e-4


def write(network: pypsa.Network, programme: Programme, solution: Solution, scale: float) -> None:
    """`scale` is what the programme's objective was multiplied by."""
    tables: dict[tuple[str, str], Floats] = {}
    for component, variable, columns, assets in by_variable(network, programme.columns.label):
        if variable == "s" or variable in network.components[component].dynamic:
            table = tables[component, variable] = _zeros(network, component)
            table[assets] = solution.x[columns]
    for component in PASSIVE:
        if (flow := tables.pop((component, "s"), None)) is not None:
            tables |= {(component, "p0"): flow, (component, "p1"): -flow}
    if (flow := tables.get(("Link", "p"))) is not None:
        tables["Link", "p0"] = flow
        for port, gain in link_outputs(network).items():
            gains = np.where(network.links[[port]] != "", -series(network, "Link", gain), 0.0)
            tables["Link", f"p{port[3:]}"] = gains * flow
    if (stored := tables.get(("StorageUnit", "p_store"))) is not None:
        tables["StorageUnit", "p"] = tables["StorageUnit", "p_dispatch"] - stored
    load = np.where(network.loads[["active"]], series(network, "Load", "p_set"), 0.0)
    tables["Load", "p"] = _zeros(network, "Load") + load

    grid = Grid(programme)
    order = pd.Index(programme.rows.label["name"][grid.node_rows]).get_indexer(network.buses.index)
    branches = grid.ports[are(programme.columns.label, PASSIVE)[grid.ports.column]]
    tables["Bus", "p"] = -branches.times(solution.x, grid.nodes)[order]
    prices = solution.duals[grid.node_rows[order]] / (scale * weighted_hours(network)[0])
    tables["Bus", "marginal_price"] = prices
    for (component, attribute), table in tables.items():
        table += 0.0  # turns -0.0 into 0.0
        assets = network.components[component]
        labels = network.snapshots, assets.static.index
        assets.dynamic[attribute] = pd.DataFrame(table.T, *labels, copy=attribute == "p0")

    for component, nominal in NOMINAL.items():
        static = network.components[component].static
        built = np.where(static[f"{nominal}_extendable"], 0.0, static[nominal])
        own = np.flatnonzero(are(programme.sizes.label, component))
        built[static.index.get_indexer(programme.sizes.label["name"][own])] = solution.z[own, 0]
        static[f"{nominal}_opt"] = built
    for row in np.flatnonzero(are(programme.rows.label, "GlobalConstraint")):
        label, dual = programme.rows.label[row], solution.duals[row, -1]
        mu = dual * (abs(dual) > _DUAL_NOISE) * label["scale"] / scale
        network.components["GlobalConstraint"].static.loc[label["name"], "mu"] = mu + 0.0


def _zeros(network: pypsa.Network, component: str) -> Floats:
    return np.zeros((len(network.components[component].static), len(network.snapshots)))
