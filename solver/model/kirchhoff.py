"""Kirchhoff's voltage law, PyPSA's "Kirchhoff-Voltage-Law". Around each loop of branches,

    sum(direction * impedance * s) = 0,

with s in MW. The impedance is x_pu_eff in an AC network and r_pu_eff in any other. The network must
have had its dependent values calculated.
"""

import numpy as np

from solver.lp import graphs
from solver.model.assets import Draft, NotCoveredError
from solver.model.labels import PASSIVE, VOLTAGE_LAW, labelled

_IMPEDANCE = "x r type length num_parallel"
READS = {
    "Bus": "v_nom carrier",
    "Line": _IMPEDANCE,
    "Transformer": f"{_IMPEDANCE} tap_ratio tap_side tap_position",
}


def add(draft: Draft) -> None:
    """One row for each independent loop, scaled to a largest term of 1."""
    flows = np.concatenate([draft.position[kind, "s"] for kind in PASSIVE])
    if not flows.size:
        return
    start, end = (np.concatenate([draft.buses(k, e) for k in PASSIVE]) for e in ("bus0", "bus1"))
    carrier = draft.assets("Bus").text("carrier")
    if (carrier[start] != carrier[end]).any() or (start == end).any():
        raise NotCoveredError("a line joins a bus to itself, or to one of another carrier")
    reactance, resistance = (
        np.concatenate([draft.assets(kind)[attribute][:, 0] for kind in PASSIVE])
        for attribute in ("x_pu_eff", "r_pu_eff")
    )
    impedance = np.where(carrier[start] == "AC", reactance, resistance)
    loops = graphs.loops(start, end, len(carrier)).tocoo()
    meshed, largest = impedance[loops.col], np.zeros(loops.shape[0])
    if not (np.isfinite(meshed) & (meshed > 0)).all():
        raise NotCoveredError("a line or transformer in a loop has no positive impedance")
    np.maximum.at(largest, loops.row, meshed)
    rows = draft.add_rows(labelled("Kirchhoff", VOLTAGE_LAW, range(len(largest))), 0.0)
    value = loops.data * meshed / largest[loops.row]
    draft.add_terms(rows[loops.row], flows[loops.col], value[:, None])
    draft.relabel(flows, "impedance", impedance)
