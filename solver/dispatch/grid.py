"""Sees the grid in a programme: its nodes, the corridors between them, and what stands at each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.lp import graphs
from solver.lp.arrays import Bools, Floats, Ints, compact, renumbering, sum_by
from solver.lp.builder import Builder, Values
from solver.lp.programme import Programme, Terms, Variables
from solver.model.labels import ENERGY_BALANCE, NODAL_BALANCE, VOLTAGE_LAW, are, labelled

# The lowest and highest output in MW, and its cost. Each is one number, or nodes by steps.
Offer = tuple[Values, Values, Values]


@dataclass(frozen=True)
class Corridors:
    """Free, lossless transfer from the node `start` to `end`: lines, transformers and ideal
    links."""

    column: Ints
    start: Ints
    end: Ints
    flow: Variables
    # Flows in proportion to this obey the voltage law, and otherwise follow capacity.
    conductance: Floats
    # Corridors that the voltage law ties together share a mesh; any other is alone in its own.
    mesh: Ints

    @property
    def is_alone(self) -> Bools:
        return np.bincount(self.mesh)[self.mesh] == 1

    def whole_meshes(self, marks: Bools) -> Bools:
        """Spreads marks, by corridor or corridors by steps, over their meshes."""
        meshes = int(self.mesh.max(initial=-1)) + 1
        return sum_by(self.mesh, marks.astype(float), meshes)[self.mesh] > 0


class Grid:
    """A node is a bus, or a zone of them. Nodes are numbered from 0, in the order of their rows."""

    def __init__(self, programme: Programme) -> None:
        self.programme, labels = programme, programme.rows.label
        self.node_rows = np.flatnonzero(are(labels, variable=NODAL_BALANCE))
        self.nodes = len(self.node_rows)
        self.is_loop = are(labels, variable=VOLTAGE_LAW)
        # What each column adds to each node.
        self.ports = programme.terms.renumbered(renumbering(self.node_rows, len(labels)))

    @cached_property
    def storage_ports(self) -> Terms:
        """The ports through which storage charges and discharges."""
        stores = self.programme.columns_in(are(self.programme.rows.label, variable=ENERGY_BALANCE))
        return self.ports[stores[self.ports.column]]

    @property
    def generator_ports(self) -> Terms:
        return self.ports[are(self.programme.columns.label, "Generator")[self.ports.column]]

    @cached_property
    def corridors(self) -> Corridors:
        columns, ports, gain = self.programme.columns, self.ports, compact(self.ports.value)
        ends = np.full((2, len(columns)), -1)
        for end, way in enumerate((-1, 1)):
            is_end = (gain == way).all(axis=1)
            ends[end, ports.column[is_end]] = ports.row[is_end]
        count = np.bincount(ports.column, minlength=len(columns))
        is_ideal = (ends >= 0).all(axis=0) & (count == 2)
        column = np.flatnonzero(is_ideal & ~self.programme.columns_in(self.programme.is_linking))
        flow = columns[column]
        is_free = (compact(flow.cost) == 0) & (compact(flow.lo) <= 0) & (compact(flow.hi) >= 0)
        is_free = is_free.all(axis=1)
        column, flow = column[is_free], flow[is_free]
        terms = self.programme.terms_in(self.is_loop).of_columns(column)  # Not a phase shift.
        places = terms.row, np.searchsorted(column, terms.column)
        loops = sparse.csr_array((np.ones(len(terms)), places), (len(self.is_loop), len(column)))
        mesh, meshed = graphs.meshes(loops), np.unique(loops.indices)
        conductance = np.clip((compact(flow.hi) - compact(flow.lo)).mean(axis=1), 1e-2, 1e6)
        # Each mesh's admittances are scaled to add up to its capacity, to compare with links'.
        admittance, own = 1 / flow.label["impedance"][meshed], mesh[meshed]
        capacity, whole = np.bincount(own, conductance[meshed]), np.bincount(own, admittance)
        conductance[meshed] = admittance * capacity[own] / whole[own]
        return Corridors(column, ends[0, column], ends[1, column], flow, conductance, mesh)

    def surplus(self, x: Floats) -> Floats:
        """Nodes by steps: what x leaves over at each node, in MW."""
        return self.ports.times(x, self.nodes) - self.programme.rhs[self.node_rows]

    def with_generators(self, nodes: Ints, offers: Sequence[Offer]) -> Programme:
        """Appends a generator at each of these nodes for each offer of lo, hi and cost."""
        builder = Builder.extending(self.programme)
        for offer in offers:
            added = builder.add_columns(labelled("Generator", "p", nodes), *offer)
            builder.add_terms(self.node_rows[nodes], added, 1.0)
        return builder.build()
