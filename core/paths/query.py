"""What every search is asked, and what it answers."""

import math
import threading
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from routescope.core.compiled import allocation_free, early
from routescope.core.graph.arcs import Arcs
from routescope.core.graph.conditions import Conditions, Weights
from routescope.core.graph.streets import links_between
from routescope.core.places.snapping import SnappedPoint


class VirtualEdge(NamedTuple):
    """A way between a point and the graph: a state, and the part of an edge that lies between them."""

    state: int
    edge: int = -1
    fraction: float = 0.0  # where on the edge the point is
    delay_s: float = 0.0  # in turning into the edge, for one who arrives


class End(NamedTuple):
    """One end of a search: its virtual edges, with the state and the cost of each."""

    virtual_edges: list[VirtualEdge]
    states: np.ndarray
    costs: np.ndarray
    position: np.ndarray  # in the space of `Graph.positions`

    def cheapest_at(self, state: int) -> VirtualEdge:
        if len(self.virtual_edges) == 1:
            return self.virtual_edges[0]
        return self.virtual_edges[int(np.argmin(np.where(self.states == state, self.costs, np.inf)))]


_NO_RANKS = np.zeros(0, np.int32)
NOWHERE = End([], np.zeros(0, np.int32), np.zeros(0), np.zeros(3))


def _edges_through(conditions: Conditions, point: SnappedPoint) -> list[tuple[int, float]]:
    """The open edges that pass a point on a link. Some maps list a street once for each direction."""
    links = conditions.map.links
    tail, head = links.tails[point.link], links.heads[point.link]
    found = []
    for link in [point.link] if tail == head else links_between(conditions.map, tail, head).tolist():
        if math.isclose(links.length_m[link], links.length_m[point.link], rel_tol=1e-4):
            fraction = point.fraction if links.tails[link] == tail else 1 - point.fraction
            found += [(2 * link, fraction), (2 * link + 1, 1 - fraction)]
    return [(edge, fraction) for edge, fraction in found if conditions.open_edges[edge]]


def end_at(conditions: Conditions, weights: Weights, point: SnappedPoint, leaving: bool) -> End:
    """The ways of leaving a point, or of arriving at it."""
    graph, tails = weights.graph, conditions.graph.edge_tails
    if point.node >= 0:
        states = graph.start_states(point.node) if leaving else graph.states(point.node)
        states = states if conditions.open_nodes[point.node] else []
        ways = list(map(VirtualEdge, states))
        return End(ways, np.array(states, np.int32), np.zeros(len(ways)), graph.positions[point.node])
    ways, costs = [], []
    for edge, fraction in _edges_through(conditions, point):
        entries = (
            [(graph.first_states.item(edge), 0.0)] if leaving else graph.entering(tails.item(edge), edge)
        )
        for state, delay_s in entries:
            ways.append(VirtualEdge(state, edge, fraction, delay_s))
            share = 1 - fraction if leaving else fraction
            costs.append(weights.edges[edge] * share + weights.delay_scale * delay_s)
    first, last = graph.positions[tails[2 * point.link : 2 * point.link + 2]]
    position = first + point.fraction * (last - first)
    return End(ways, np.array([way.state for way in ways], np.int32), np.array(costs, float), position)


def along_one_edge(weights: Weights, start: End, goal: End) -> tuple[float, VirtualEdge, VirtualEdge] | None:
    """The cheapest way that passes no vertex, where the goal lies further along the start's edge."""
    if not start.virtual_edges or start.virtual_edges[0].edge < 0:
        return None
    ways = [
        (float(weights.edges[a.edge]) * (b.fraction - a.fraction), a, b)
        for a in start.virtual_edges
        for b in goal.virtual_edges
        if a.edge == b.edge >= 0 and a.fraction <= b.fraction
    ]
    return min(ways, default=None)


@dataclass(slots=True)
class Query:
    arcs: Arcs
    positions: np.ndarray
    weights: Weights
    start: End
    goal: End
    bound: float = math.inf  # only a cheaper path is wanted
    record: bool = False
    estimate: str = "auto"  # a key of `ESTIMATES`, for the searches that are steered
    factor: float = 1.0
    ranks: np.ndarray = field(
        default_factory=lambda: _NO_RANKS
    )  # by state; of equal keys the least goes first
    in_order: bool = True  # whether every state must wait for its turn in the queue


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


class Found(NamedTuple):
    """A path as its first state and its arcs. The state is -1 if there is none below the bound."""

    first_state: int
    arcs: np.ndarray
    settled: int
    steps: Steps | None
    remarks: tuple[str, ...] = ()  # for the route's notes


class Workspace(NamedTuple):
    """The memory of a search, reused from one to the next. Row 0 is the start's side, row 1 the goal's."""

    costs: np.ndarray
    parents: np.ndarray
    settled: np.ndarray
    heap_keys: np.ndarray
    heap_items: np.ndarray
    order: np.ndarray
    sides: np.ndarray
    touched: np.ndarray  # a count, and then 2 × state + side for each cell that the last search wrote


_local = threading.local()


@early
@allocation_free
def _wipe(costs: np.ndarray, settled: np.ndarray, touched: np.ndarray) -> None:
    for slot in range(1, touched[0] + 1):
        side, state = np.uint32(touched[slot] & 1), np.uint32(touched[slot] >> 1)
        costs[side, state], settled[side, state] = np.inf, False
    touched[0] = 0


def workspace(query: Query) -> Workspace:
    """This thread's workspace, cleared of what the last search wrote."""
    states = query.arcs.state_count
    slots = len(query.arcs.heads) + len(query.start.states) + len(query.goal.states) + 1
    space: Workspace | None = getattr(_local, "space", None)
    if space is None or space.costs.shape[1] != states or space.heap_keys.shape[1] < slots:
        space = _local.space = Workspace(
            np.full((2, states), np.inf),
            np.empty((2, states), np.int32),
            np.zeros((2, states), bool),
            np.empty((2, max(slots, states) + 64)),
            np.empty((2, slots + 64), np.int32),
            np.empty(2 * states, np.int32),
            np.empty(2 * states, np.uint8),
            np.zeros(2 * slots + 128, np.int32),
        )
    _wipe(space.costs, space.settled, space.touched)
    return space
