"""How few edges lead from one vertex to each other: on an air map, the number of flights."""

from dataclasses import dataclass

import numpy as np

from routescope.core.graph.conditions import Conditions
from routescope.core.graph.pieces import ranges
from routescope.core.paths.trace import Trace

MOST_HOPS = 5  # that are told apart by colour


@dataclass(frozen=True, eq=False)
class Hops:
    hops: np.ndarray  # by node; -1 where it is not reached
    edges: np.ndarray  # by node: the last edge of a way with that many, or -1
    costs: np.ndarray  # by node: the metres of that way, which is the shortest of them

    @property
    def rings(self) -> np.ndarray:
        """By node, for colouring: 0 for up to one hop, and one more for each further, up to `MOST_HOPS`."""
        return self.hops.clip(1, MOST_HOPS) - 1

    @property
    def trace(self) -> Trace:
        """The fewest hops first, and among those the nearest."""
        nodes = np.lexsort((self.costs, self.hops))
        nodes = nodes[self.hops[nodes] >= 0]
        edges, nothing = self.edges[nodes], np.zeros((0, 4), np.int32)
        return Trace(
            nodes, np.zeros(len(nodes), np.uint8), edges[edges >= 0], (edges >= 0).astype(int), nothing
        )


def hops_from(conditions: Conditions, node: int, most: int | None = None) -> Hops:
    """Breadth first over the open edges, a whole ring at a time, for up to `most` rings."""
    arcs, size = conditions.graph.plain, len(conditions.map.ids)
    hops, edges, costs = np.full(size, -1), np.full(size, -1), np.zeros(size)
    ring = np.array([node] * bool(conditions.open_nodes[node]), int)
    hops[ring] = 0
    for count in range(1, (most or size) + 1):
        out = ranges(arcs.offsets[ring], arcs.offsets[ring + 1])
        out = out[hops[arcs.heads[out]] < 0]
        if not len(out := out[conditions.open_edges[arcs.edges[out]]]):
            break
        metres = costs[arcs.tails[out]] + conditions.edge_metres[arcs.edges[out]]
        order = np.argsort(metres, kind="stable")
        ring, firsts = np.unique(arcs.heads[out[order]], return_index=True)
        hops[ring], edges[ring], costs[ring] = count, arcs.edges[out[order[firsts]]], metres[order[firsts]]
    return Hops(hops, edges, costs)
