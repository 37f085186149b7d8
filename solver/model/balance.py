"""Each bus's balance, PyPSA's "Bus-nodal_balance", in MW:

sum(sign * p of generators) + sum(p of stores) + sum(p_dispatch - p_store of storage units)
+ sum(s of the branches that end here) - sum(s of those that start here)
+ sum(efficiency * p of the links that feed it) - sum(p of those that draw on it)
= -sum(sign * p_set of loads)
"""

from typing import Any

import numpy as np
import pypsa

from solver.lp.arrays import sum_by
from solver.model.assets import Draft, NotCoveredError
from solver.model.labels import NODAL_BALANCE, PASSIVE

READS = {
    "Load": "bus sign p_set",
    "Generator": "bus sign",
    "Link": "bus efficiency",
    **dict.fromkeys(PASSIVE, "bus0 bus1"),
    **dict.fromkeys(("Store", "StorageUnit"), "bus"),
}


def add(draft: Draft) -> None:
    """One row for each bus."""
    buses, loads, links = map(draft.assets, ("Bus", "Load", "Link"))
    demand = sum_by(draft.buses("Load"), -loads["sign"] * loads["p_set"], len(buses))
    rows = draft.add_rows(buses.labels(NODAL_BALANCE), demand)
    sign = draft.assets("Generator")["sign"]
    if not (sign.all() and np.isfinite(demand).all()):
        raise NotCoveredError("a Generator has a sign of 0, or a Load is blank")
    ports: list[tuple[str, str, str, Any]] = [
        ("Generator", "p", "bus", sign),
        ("Store", "p", "bus", 1.0),
        ("StorageUnit", "p_dispatch", "bus", 1.0),
        ("StorageUnit", "p_store", "bus", -1.0),
        *((kind, "s", port, way) for kind in PASSIVE for port, way in (("bus0", -1), ("bus1", 1))),
        ("Link", "p", "bus0", -1.0),
        *(("Link", "p", port, links[gain]) for port, gain in link_outputs(draft.network).items()),
    ]
    for component, variable, port, gain in ports:
        if len(draft.assets(component)):
            bus, columns = draft.buses(component, port), draft.position[component, variable]
            used = bus >= 0
            draft.add_terms(rows[bus[used]], columns[used], gain[used] if np.ndim(gain) else gain)


def link_outputs(network: pypsa.Network) -> dict[str, str]:
    """The links' ports after bus0, each with the attribute that holds its efficiency."""
    further = network.components["Link"].additional_ports
    return {"bus1": "efficiency"} | {f"bus{port}": f"efficiency{port}" for port in further}
