"""Graph arithmetic. `start` and `end` give each edge's two nodes, which are numbered from 0."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from solver.lp.arrays import Floats, Ints


def components(start: Ints, end: Ints, nodes: int) -> Ints:
    """By node: its connected component, numbered from 0."""
    graph = sparse.coo_array((np.ones(len(start)), (start, end)), (nodes, nodes))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)


def incidence(start: Ints, end: Ints, nodes: int) -> sparse.csr_array:
    """Nodes by edges: times the flows, it gives what each node sends out."""
    edges = np.arange(len(start))
    signs = np.repeat([1.0, -1.0], len(start))
    return sparse.csr_array((signs, (np.r_[start, end], np.r_[edges, edges])), (nodes, len(start)))


def natural_flows(start: Ints, end: Ints, conductance: Floats, surplus: Floats) -> Floats:
    """Edges by cases: the flows that carry off each node's surplus as resistors would.

    They minimise sum(flow ** 2 / conductance), with `conductance` by edge. `surplus` is nodes by
    cases, in the flows' unit, and must add up to zero in each connected component.
    """
    nodes = len(surplus)
    _, grounded = np.unique(components(start, end, nodes), return_index=True)
    others = np.setdiff1d(np.arange(nodes), grounded, assume_unique=True)
    if not others.size:
        return np.zeros((len(start), surplus.shape[1]))
    sends = incidence(start, end, nodes)[others]
    carries = sparse.diags_array(conductance) @ sends.T
    factors = splu(
        (sends @ carries).tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, panel_size=1
    )
    return carries @ factors.solve(surplus[others])


def loops(start: Ints, end: Ints, nodes: int) -> sparse.csr_array:
    """Independent loops by edges: +1 or -1 by the direction in which a loop runs along an edge."""
    neighbours: list[list[tuple[int, int, float]]] = [[] for _ in range(nodes)]
    for edge, (a, b) in enumerate(zip(start.tolist(), end.tolist(), strict=True)):
        neighbours[a].append((b, edge, 1.0))
        neighbours[b].append((a, edge, -1.0))
    # The way to each node from the root of a breadth-first tree, which keeps loops short.
    ways: dict[int, dict[int, float]] = {}
    for root in range(nodes):
        queue = [] if root in ways else [root]
        ways.setdefault(root, {})
        for node in queue:
            for other, edge, sign in neighbours[node]:
                if other not in ways:
                    ways[other] = ways[node] | {edge: sign}
                    queue.append(other)
    closing = sorted(set(range(len(start))).difference(*ways.values()))
    found = sparse.lil_array((len(closing), len(start)))
    for loop, edge in enumerate(closing):
        out, back = ways[int(start[edge])], ways[int(end[edge])]
        found[loop, edge] = 1.0
        for passed in out.keys() ^ back.keys():
            found[loop, passed] = out[passed] if passed in out else -back[passed]
    return found.tocsr()


def meshes(loop_edges: sparse.csr_array) -> Ints:
    """By edge: a number that edges share if loops tie them together. Takes loops by edges."""
    loop, edge = loop_edges.nonzero()
    edges = loop_edges.shape[1]
    return components(edge, edges + loop, edges + loop_edges.shape[0])[:edges]
