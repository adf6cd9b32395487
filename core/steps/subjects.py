"""What an algorithm works on: a graph, or places with the cost between each two."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from routescope.core.graph.conditions import Conditions
from routescope.core.graph.map import Map
from routescope.core.paths.query import Query
from routescope.core.paths.searches.hierarchy import Upward
from routescope.core.paths.vertex_names import as_name, vertex_name
from routescope.core.steps.step import Edge

_MOST_MARKED = 400, 4000  # the vertices and edges of a graph that is drawn mark by mark
_MOST_DECIMALS = 4
MOST_PLACES, _LONGEST_NAME = 300, 12


class Scale:
    """Words costs shortly, and all with the same decimals and unit, so that they add up by eye."""

    def __init__(self, costs: np.ndarray, unit: str) -> None:
        """`unit` is "m", "s", or empty for plain numbers."""
        sizes = np.abs(costs[np.isfinite(costs) & (costs != 0)])[:5000]
        usual = float(np.median(sizes)) if len(sizes) else 1.0
        self.unit, self._divisor = "", 1.0
        if unit:
            units = [("seconds", 1), ("minutes", 60)] if unit == "s" else [("metres", 1), ("km", 1000)]
            self.unit, self._divisor = units[usual > 3 * units[1][1]]
            self._decimals = int(usual / self._divisor < 10)
            return
        exact = (n for n in range(_MOST_DECIMALS + 1) if np.allclose(sizes, sizes.round(n), 1e-12, 0))
        self._decimals = max(next(exact, 0), 2 - int(np.floor(np.log10(usual))), 1)

    def show(self, cost: float) -> str:
        if isinstance(cost, int):  # a count, such as a level
            return f"{cost:,}"
        if abs(cost) == np.inf:
            return "∞" if cost > 0 else "−∞"
        text = f"{round(cost / self._divisor, self._decimals) + 0.0:,.{self._decimals}f}"
        return (
            text.rstrip("0").rstrip(".") if self._decimals and not (self.unit and cost) else text
        ).replace("-", "−")


class Subject:
    """Its vertices are whole numbers from 0."""

    size: int
    vertices: Any  # a list, in the order in which ties are broken
    name: Callable[[int], str]
    is_small = True
    has_long_names = False
    map: Map
    conditions: Conditions | None = None  # None on a blank sheet

    def __init__(self, scale: Scale) -> None:
        self.show, self.unit = lru_cache(4096, typed=True)(scale.show), scale.unit
        self.notes: list[str] = []  # what was assumed

    def rank(self, vertex: int, side: int = 0) -> int:
        return vertex

    def id(self, vertex: int) -> str | None:
        raise NotImplementedError

    def node(self, vertex: int) -> int:
        """The map's node, or -1."""
        raise NotImplementedError

    def position(self, vertex: int) -> tuple[float, float]:
        raise NotImplementedError

    def states(self, node: int) -> list[int]:
        """The vertices at a node of the map."""
        raise NotImplementedError

    def amount(self, cost: float) -> str:
        return f"{self.show(cost)} {self.unit}".strip()

    def chain(self, vertices: Sequence[int], most: int = 12) -> str:
        names = [
            self.name(v) for v in (vertices if len(vertices) <= most else [*vertices[:2], *vertices[-2:]])
        ]
        return " → ".join(names if len(vertices) <= most else [*names[:2], "…", *names[2:]])

    def listing(self, vertices: Sequence[int], most: int = 8) -> str:
        names = [self.name(v) for v in vertices[:most]]
        last = f"{len(vertices) - most:,} more" if len(vertices) > most else names.pop() if names else "none"
        return f"{', '.join(names)} and {last}" if names else last


class StepGraph(Subject):
    """A map's open edges, as lists.

    Its `kind` is "turns" for the graph that searches run on, where a junction with forbidden turns is
    several vertices; "plain" for one vertex a node; and "undirected" for that without arrows.
    """

    conditions: Conditions

    def __init__(
        self, conditions: Conditions, by: str, kind: Literal["turns", "plain", "undirected"] = "turns"
    ) -> None:
        self.conditions, self.by, self.map, self._kind = conditions, by, conditions.map, kind
        weights, graph = conditions.weights(by), conditions.graph
        self.arcs = arcs = weights.graph.arcs if kind == "turns" else graph.plain
        is_open = conditions.open_edges[arcs.edges]
        self.weights = (
            weights.arcs if kind == "turns" else np.where(is_open, weights.edges[arcs.edges], np.inf)
        )
        super().__init__(Scale(self.weights, "s" if by == "time" else "" if self.map.is_unitless else "m"))
        self._is_open = conditions.open_nodes[arcs.nodes]
        self.size, self.edge_count = int(self._is_open.sum()), int(np.isfinite(self.weights).sum())
        self.is_small = self.size <= _MOST_MARKED[0] and self.edge_count <= _MOST_MARKED[1]
        self.has_long_names = not (self.map.is_abstract or self.map.is_air)
        self.ties_by_name = len(self.map.name_ranks) > 0
        ranks = self.map.name_ranks[arcs.nodes] if self.ties_by_name else np.arange(arcs.state_count)
        self.ranks = [ranks, ranks]  # for each side of a search
        self.name = lru_cache(4096)(self._name)
        # The question. An end along a street has the vertices beside it, each with the cost of getting there.
        self.starts: dict[int, float] = {}
        self.goals: dict[int, float] = {}
        self.exits: dict[int, float] = {}  # the vertices before `goal_vertex`, if it is in use
        self.goal_vertex = arcs.state_count  # stands for a goal along a street
        self.estimates: Sequence[np.ndarray] = ()  # to the goal, and from the start
        self.estimate_name = ""
        self.landmarks: list[int] = []
        self.hierarchy: Upward | None = None
        self.limit = np.inf  # a search to all stops at this cost
        # A gain below this is none, or a cycle that costs nothing could seem negative.
        self.rounding = 1e-13 * float(np.abs(self.weights).max(where=np.isfinite(self.weights), initial=0))

    def ask(self, query: Query, needs_goal_vertex: bool) -> None:
        self.limit = np.inf if len(query.goal.states) else query.bound
        for ends, end in ((self.starts, query.start), (self.goals, query.goal)):
            for state, cost in zip(end.states.tolist(), end.costs.tolist(), strict=True):
                ends[state] = min(cost, ends.get(state, np.inf))
        if needs_goal_vertex and any(each.edge >= 0 for each in query.goal.virtual_edges):
            self.exits, self.goals = self.goals, {self.goal_vertex: 0.0}

    def break_ties_as(self, states: np.ndarray, sides: np.ndarray) -> None:
        """In the order in which a compiled search settled the states."""
        self.ranks = [np.arange(self.goal_vertex) + len(states) for _ in (0, 1)]
        for side, ranks in enumerate(self.ranks):
            ranks[states[sides == side]] = np.flatnonzero(sides == side)

    @cached_property
    def vertices(self) -> list[int]:
        vertices = np.flatnonzero(self._is_open)
        order = self.ranks[0][vertices] if self.ties_by_name else vertices
        return vertices[np.argsort(order, kind="stable")].tolist()

    def rank(self, vertex: int, side: int = 0) -> int:
        return -1 if vertex == self.goal_vertex else self.ranks[side].item(vertex)

    def h(self, vertex: int, side: int = 0) -> float:
        """The estimate of what is left: to the goal, or for side 1 to the start."""
        return self.estimates[side].item(vertex) if self.estimates and vertex != self.goal_vertex else 0.0

    def edges_from(self, vertex: int, side: int = 0) -> list[Edge]:
        """On a small graph, by the other end's name. Side 1 walks against the arrows."""
        if vertex == self.goal_vertex:
            return []
        edges = self._edges(vertex, side)
        if self._kind == "undirected":
            edges = list({edge.id >> 1: edge for edge in (*self._edges(vertex, 1), *edges)}.values())
        if self.ties_by_name:
            edges.sort(key=lambda edge: self.rank(edge.head))
        if vertex in self.exits and not side:
            edges.append(Edge(vertex, self.goal_vertex, self.exits[vertex]))
        return edges

    def _edges(self, vertex: int, side: int) -> list[Edge]:
        arcs = self.arcs
        offsets, others = arcs.reverse[:2] if side else (arcs.offsets, arcs.heads)
        span = slice(offsets.item(vertex), offsets.item(vertex + 1))
        own = arcs.reverse[2][span] if side else span
        columns = others[span].tolist(), self.weights[own].tolist(), arcs.edges[own].tolist()
        return [Edge(vertex, *each) for each in zip(*columns, strict=True) if each[1] < np.inf]

    def node(self, vertex: int) -> int:
        return self.arcs.nodes.item(vertex) if vertex < self.goal_vertex else -1

    def states(self, node: int) -> list[int]:
        return self.conditions.weights(self.by).graph.states(node) if self._kind == "turns" else [node]

    def id(self, vertex: int) -> str | None:
        return self.map.node_id(self.node(vertex)) if vertex < self.goal_vertex else None

    def position(self, vertex: int) -> tuple[float, float]:
        node = self.node(vertex if vertex < self.goal_vertex else next(iter(self.exits)))
        return self.map.x.item(node), self.map.y.item(node)

    def _name(self, vertex: int) -> str:
        return vertex_name(self.conditions.graph, node) if (node := self.node(vertex)) >= 0 else "the goal"


class Places(Subject):
    """Place 0 is where a tour starts and ends, or the depot. Ties go to the earlier place."""

    def __init__(
        self,
        names: Sequence[str],
        costs: np.ndarray,
        xy: np.ndarray,
        ids: Sequence[str],
        map: Map,
        unit: str = "",
        nodes: Sequence[int] = (),
    ) -> None:
        """`nodes` are those of a diagram that the places stand on."""
        super().__init__(Scale(costs, unit))
        self.map, self.matrix, self.xy, self._ids, self._nodes = map, costs, xy, ids, nodes
        self.size, self.vertices = len(names), list(range(len(names)))
        # Long names would crowd out the numbers, so they stand only on the map.
        self.titles = names
        is_named = (nodes and nodes[0] >= 0) or all(len(name) <= _LONGEST_NAME for name in names)
        self.name = [as_name(name) if is_named else f"P{n}" for n, name in enumerate(names)].__getitem__
        self.is_symmetric = bool(np.allclose(costs, costs.T, 1e-9, 0))
        self.leg = cache(self._leg)
        # For deliveries: what each place takes, and what a van holds.
        self.loads: Sequence[int] = ()
        self.capacity = 0

    def _leg(self, tail: int, head: int) -> Edge:
        """Where the direction does not matter, a tour that is turned round keeps its legs."""
        return (
            self.leg(head, tail)
            if self.is_symmetric and head < tail
            else Edge(tail, head, self.cost(tail, head))
        )

    def cost(self, tail: int, head: int) -> float:
        return self.matrix.item(tail, head)

    def legs(self, order: Sequence[int]) -> list[Edge]:
        """Of the round trip."""
        return self.path([*order, order[0]])

    def path(self, order: Sequence[int]) -> list[Edge]:
        return [self.leg(tail, head) for tail, head in pairwise(order) if tail != head]

    def length(self, order: Sequence[int]) -> float:
        return sum(leg.weight for leg in self.legs(order))

    def id(self, vertex: int) -> str:
        return self._ids[vertex]

    def position(self, vertex: int) -> tuple[float, float]:
        return self.xy.item(vertex, 0), self.xy.item(vertex, 1)

    def node(self, vertex: int) -> int:
        return self._nodes[vertex] if self._nodes else -1

    def states(self, node: int) -> list[int]:
        return [place for place, own in enumerate(self._nodes) if own == node]
