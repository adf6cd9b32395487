"""What every search is asked, and what it answers."""

import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from routescope.core.graph.arcs import Arcs
from routescope.core.graph.conditions import Conditions, Weights
from routescope.core.graph.streets import links_between
from routescope.core.places.snapping import SnappedPoint


class VirtualEdge(NamedTuple):
    """A way between a spot and the graph: a state, and the part of an edge that lies between them."""

    state: int
    edge: int = -1
    fraction: float = 0.0  # where on the edge the spot is


@dataclass(frozen=True)
class End:
    """One end of a search."""

    doors: list[VirtualEdge]
    states: np.ndarray
    costs: np.ndarray
    position: np.ndarray  # in the space of `Graph.positions`

    def door(self, state: int) -> VirtualEdge:
        """The cheapest door at a state."""
        if len(self.doors) == 1:
            return self.doors[0]
        return self.doors[int(np.argmin(np.where(self.states == state, self.costs, np.inf)))]


NOWHERE = End([], np.zeros(0, np.int32), np.zeros(0), np.zeros(3))


def _edges_through(conditions: Conditions, spot: SnappedPoint) -> list[tuple[int, float]]:
    """The open edges that pass a spot on a link. Some maps list a street once for each direction."""
    links = conditions.map.links
    tail, head = links.tails[spot.link], links.heads[spot.link]
    found = []
    for link in [spot.link] if tail == head else links_between(conditions.map, tail, head).tolist():
        if math.isclose(links.length_m[link], links.length_m[spot.link], rel_tol=1e-4):
            fraction = spot.fraction if links.tails[link] == tail else 1 - spot.fraction
            found += [(2 * link, fraction), (2 * link + 1, 1 - fraction)]
    return [(edge, fraction) for edge, fraction in found if conditions.open_edges[edge]]


def end_at(conditions: Conditions, weights: Weights, spot: SnappedPoint, leaving: bool) -> End:
    """The ways of leaving a spot, or of arriving at it."""
    graph, arcs = conditions.graph, conditions.graph.arcs
    if spot.node >= 0:
        states = [graph.start_state(spot.node)] if leaving else graph.states(spot.node)
        doors = [VirtualEdge(state) for state in states if conditions.open_nodes[spot.node]]
        costs = [0.0] * len(doors)
        position = graph.positions[spot.node]
    else:
        doors, costs = [], []
        for edge, fraction in _edges_through(conditions, spot):
            tail = int(graph.edge_tails[edge])
            for state in [graph.start_state(tail)] if leaving else graph.states(tail):
                for arc in arcs.leaving(state):
                    if arcs.edges[arc] == edge:
                        doors.append(VirtualEdge(int(arcs.heads[arc]) if leaving else state, edge, fraction))
                        costs.append(weights.edges[edge] * (1 - fraction if leaving else fraction))
        first, last = graph.positions[[graph.edge_tails[2 * spot.link], graph.edge_heads[2 * spot.link]]]
        position = first + spot.fraction * (last - first)
    return End(doors, np.array([door.state for door in doors], np.int32), np.array(costs, float), position)


def along_one_edge(weights: Weights, start: End, goal: End) -> tuple[float, VirtualEdge, VirtualEdge] | None:
    """The cheapest way that passes no vertex, where the goal lies further along the start's edge."""
    if not start.doors or start.doors[0].edge < 0:
        return None
    ways = [
        (float(weights.edges[a.edge]) * (b.fraction - a.fraction), a, b)
        for a in start.doors
        for b in goal.doors
        if a.edge == b.edge >= 0 and a.fraction <= b.fraction
    ]
    return min(ways, default=None)


@dataclass(frozen=True)
class Query:
    arcs: Arcs
    positions: np.ndarray
    weights: Weights
    start: End
    goal: End
    bound: float = math.inf  # only a cheaper path is wanted
    record: bool = False


@dataclass(frozen=True)
class Steps:
    """The states that a search settled, in order, with the side that settled each and the arcs to it."""

    states: np.ndarray
    sides: np.ndarray  # 0 from the start, 1 from the goal
    arcs: np.ndarray
    arc_counts: np.ndarray  # one arc a step, none at a root, several for a shortcut
    has_frontier: bool = True

    @classmethod
    def of(
        cls, states: np.ndarray, sides: np.ndarray, parents: np.ndarray, has_frontier: bool = True
    ) -> "Steps":
        return cls(
            states.copy(), sides.copy(), parents[parents >= 0], (parents >= 0).astype(int), has_frontier
        )


@dataclass(frozen=True)
class Found:
    """A path as its first state and its arcs. The state is -1 if there is none below the bound."""

    first_state: int
    arcs: np.ndarray
    settled: int
    steps: Steps | None


class Workspace(NamedTuple):
    """The memory of a search, reused from one to the next. Row 0 is the start's side, row 1 the goal's."""

    costs: np.ndarray
    parents: np.ndarray
    settled: np.ndarray
    heap_keys: np.ndarray
    heap_items: np.ndarray
    order: np.ndarray
    sides: np.ndarray


_local = threading.local()


def workspace(query: Query) -> Workspace:
    """This thread's workspace, cleared."""
    states = query.arcs.state_count
    slots = len(query.arcs.heads) + len(query.start.states) + len(query.goal.states) + 1
    space: Workspace | None = getattr(_local, "space", None)
    if space is None or space.costs.shape[1] != states or space.heap_keys.shape[1] < slots:
        space = _local.space = Workspace(
            np.empty((2, states)),
            np.empty((2, states), np.int32),
            np.empty((2, states), bool),
            np.empty((2, slots + 64)),
            np.empty((2, slots + 64), np.int32),
            np.empty(2 * states, np.int32),
            np.empty(2 * states, np.uint8),
        )
    space.costs.fill(np.inf)
    space.settled.fill(False)
    return space
