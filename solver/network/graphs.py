"""Grouping things, and following what joins them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
Item = TypeVar("Item")


def grouped(pairs: Iterable[tuple[Key, Item]]) -> defaultdict[Key, list[Item]]:
    """The items of each key, in their order. Any other key has none."""
    groups = defaultdict(list)
    for key, item in pairs:
        groups[key].append(item)
    return groups


def connected(nodes: Iterable[Key], joins: Iterable[Iterable[Key]]) -> dict[Key, Key]:
    """For each node, one that stands for all those it is joined to."""
    parent = {node: node for node in nodes}

    def root(node: Key) -> Key:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for join in joins:
        members = [node for node in join if node in parent]
        for member in members[1:]:
            parent[root(member)] = root(members[0])
    return {node: root(node) for node in parent}


def nearest(starts: Iterable[Key], arcs: Iterable[tuple[Key, Key]]) -> dict[Key, Key]:
    """For each node that the arcs lead to from a start, the start that is fewest arcs away."""
    onward, found = grouped(arcs), {start: start for start in starts}
    queue = list(found)
    for here in queue:
        for there in onward[here]:
            if there not in found:
                found[there] = found[here]
                queue.append(there)
    return found
