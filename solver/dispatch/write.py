"""Writes a solution into PyPSA's result tables."""

import numpy as np
import pandas as pd
import pypsa

from solver.dispatch.grid import Grid
from solver.lp.arrays import Floats
from solver.lp.programme import Programme, Solution
from solver.model.assets import series
from solver.model.balance import link_outputs
from solver.model.labels import NOMINAL, PASSIVE, are, by_variable
from solver.model.objective import weighted_hours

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
            is_used = (network.components["Link"].static[port] != "").to_numpy()[:, None]
            tables["Link", f"p{port[3:]}"] = (
                np.where(is_used, -series(network, "Link", gain), 0.0) * flow
            )
    if ("StorageUnit", "p_store") in tables:
        tables["StorageUnit", "p"] = (
            tables["StorageUnit", "p_dispatch"] - tables["StorageUnit", "p_store"]
        )
    is_active = network.components["Load"].static["active"].to_numpy(bool)[:, None]
    tables["Load", "p"] = _zeros(network, "Load") + np.where(
        is_active, series(network, "Load", "p_set"), 0.0
    )

    grid = Grid(programme)
    order = pd.Index(programme.rows.label["name"][grid.node_rows]).get_indexer(
        network.components["Bus"].static.index
    )
    branches = grid.ports[are(programme.columns.label, PASSIVE)[grid.ports.column]]
    tables["Bus", "p"] = -branches.times(solution.x, grid.nodes)[order]
    tables["Bus", "marginal_price"] = solution.duals[grid.node_rows[order]] / (
        scale * weighted_hours(network)[0]
    )
    for (component, attribute), table in tables.items():
        table += 0.0  # turns -0.0 into 0.0
        index = network.components[component].static.index
        network.components[component].dynamic[attribute] = pd.DataFrame(
            table.T, network.snapshots, index, copy=attribute == "p0"
        )

    for component, nominal in NOMINAL.items():
        static = network.components[component].static
        built = np.where(static[f"{nominal}_extendable"], 0.0, static[nominal])
        is_own = are(programme.sizes.label, component)
        built[static.index.get_indexer(programme.sizes.label["name"][is_own])] = solution.z[
            is_own, 0
        ]
        static[f"{nominal}_opt"] = built
    for row in np.flatnonzero(are(programme.rows.label, "GlobalConstraint")):
        label, dual = programme.rows.label[row], solution.duals[row, -1]
        mu = dual * (abs(dual) > _DUAL_NOISE) * label["scale"] / scale
        network.components["GlobalConstraint"].static.loc[label["name"], "mu"] = mu + 0.0


def _zeros(network: pypsa.Network, component: str) -> Floats:
    return np.zeros((len(network.components[component].static), len(network.snapshots)))
