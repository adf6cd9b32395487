"""The walkers' side of a map, and how far it is on foot from a stop to each car park."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from routescope.core.graph.conditions import Conditions
from routescope.core.graph.map import Map
from routescope.core.graph.parts import BACKWARD, FORWARD, PROFILES, RoadClass
from routescope.core.paths.network import Network
from routescope.core.paths.query import NOWHERE, along_one_edge, end_at
from routescope.core.paths.reach import ShortestPathTree
from routescope.core.places.snapping import SnappedPoint

_FOOT = PROFILES.index("foot")
ROUNDING_M = 1e-6  # a walk of exactly the limit is within it


def walking_network(driving: Network) -> Network:
    """The same map, closures and speeds, on foot."""
    return Network(_walkable(driving.map), "foot", driving.conditions.closures, driving.conditions.speeds)


def _walkable(map: Map) -> Map:
    """The map with no one-way rule for walkers. If it has no footways, they may use every link."""
    if "walkable" not in map.derived:
        access = map.links.access.copy()
        has_footways = (map.links.road_class == RoadClass.PATH).any()
        allowed = access[:, _FOOT] & (FORWARD | BACKWARD) > 0 if has_footways else True
        access[:, _FOOT] = np.where(allowed, FORWARD | BACKWARD, 0)
        same = np.array_equal(access, map.links.access)
        map.derived["walkable"] = None if same else replace(map, links=replace(map.links, access=access))
    return map.derived["walkable"] or map


class WalkMeter:
    """Measures the walks from any spot to a fixed list of them, with one search. None is nowhere.

    `gaps_m` is how far the walker must still go from each goal, off the network.
    """

    def __init__(
        self, conditions: Conditions, goals: Sequence[SnappedPoint | None], gaps_m: Sequence[float]
    ) -> None:
        self._gaps_m = np.array(gaps_m, float)
        self._conditions = conditions
        self._weights = conditions.weights("length")
        self._ends = [
            end_at(conditions, self._weights, goal, leaving=False) if goal else NOWHERE for goal in goals
        ]
        self._owners = np.repeat(np.arange(len(goals)), [len(end.virtual_edges) for end in self._ends])
        self._states = np.concatenate([NOWHERE.states, *(end.states for end in self._ends)])
        self._costs = np.concatenate([NOWHERE.costs, *(end.costs for end in self._ends)])
        self._on_edge: dict[int, list[int]] = defaultdict(list)
        for goal, end in enumerate(self._ends):
            for each in end.virtual_edges:
                if each.edge >= 0:
                    self._on_edge[each.edge].append(goal)

    def metres_from(self, spot: SnappedPoint, limit_m: float = math.inf) -> np.ndarray:
        """For each goal; infinite where it is beyond the limit."""
        tree = ShortestPathTree.grow(self._conditions, spot, "length", limit_m + ROUNDING_M)
        metres, start = np.full(len(self._ends), np.inf), tree.query.start
        np.minimum.at(metres, self._owners, tree.searched.costs[self._states] + self._costs)
        for goal in {goal for each in start.virtual_edges for goal in self._on_edge.get(each.edge, ())}:
            if direct := along_one_edge(self._weights, start, self._ends[goal]):
                metres[goal] = min(metres[goal], direct[0])
        metres += self._gaps_m
        return np.where(metres <= limit_m + ROUNDING_M, metres, np.inf)


def walking_range(conditions: Conditions, spot: SnappedPoint, limit_m: float) -> np.ndarray:
    """The stretches of street within a walk of the spot, as rows of (x, y, x, y)."""
    tree, pieces = ShortestPathTree.grow(conditions, spot, "length", limit_m), conditions.map.pieces
    edges = np.flatnonzero(conditions.open_edges)
    left_m = limit_m - tree.node_costs[conditions.graph.edge_tails[edges]]
    edges, left_m = edges[left_m > 0], left_m[left_m > 0]
    whole = left_m >= conditions.edge_metres[edges]
    cut = [
        (edge, 0.0, left) for edge, left in zip(edges[~whole].tolist(), left_m[~whole].tolist(), strict=True)
    ]
    cut += [(each.edge, each.fraction, limit_m) for each in tree.query.start.virtual_edges if each.edge >= 0]
    stubs = [
        pieces.along(edge, start, start + left / max(conditions.edge_metres[edge], ROUNDING_M))
        for edge, start, left in cut
    ]
    return np.concatenate([pieces.ends[pieces.of_links(np.unique(edges[whole] >> 1))], *stubs])
