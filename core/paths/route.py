"""A route that was found."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.compiled import allocation_free, early
from routescope.core.graph.arcs import Arcs
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.map import Map
from routescope.core.paths.query import VirtualEdge
from routescope.core.paths.trace import Trace
from routescope.core.places.snapping import SnappedPoint


@dataclass(frozen=True, eq=False)
class Leg:
    """The edges from one point to the next, and the fractions of each between which it is travelled."""

    edges: np.ndarray
    starts: np.ndarray
    stops: np.ndarray
    nodes: np.ndarray

    def amounts(self, per_edge: np.ndarray) -> np.ndarray:
        """The metres or seconds spent on each edge."""
        return per_edge.take(self.edges) * (self.stops - self.starts)

    def course(self, map: Map) -> np.ndarray:
        """Rows of (x, y, x, y)."""
        if len(self.edges) < 2:
            return (
                map.pieces.along(self.edges[0], self.starts[0], self.stops[0])
                if len(self.edges)
                else _NO_ROWS
            )
        first = map.pieces.along(self.edges[0], self.starts[0], 1.0)
        last = map.pieces.along(self.edges[-1], 0.0, self.stops[-1])
        return np.concatenate([first, map.pieces.of_edges(self.edges[1:-1]), last])


_NO_ROWS = np.zeros((0, 4))


@early
@allocation_free
def _add_up(
    arcs: np.ndarray, edges: np.ndarray, metres: np.ndarray, seconds: np.ndarray
) -> tuple[float, float]:
    length = duration = 0.0
    for arc in arcs:
        length, duration = length + metres[edges[arc]], duration + seconds[edges[arc]]
    return length, duration


class Path(NamedTuple):
    """A leg as a search leaves it. There are no `arcs` if it stays within one edge."""

    leaving: VirtualEdge
    arcs: np.ndarray | None
    arriving: VirtualEdge
    among: Arcs | None = None  # what `arcs` are of, unless they are of the conditions' own graph

    def totals(self, conditions: Conditions) -> tuple[float, float]:
        """Metres and seconds."""
        metres, seconds = conditions.edge_metres, conditions.edge_seconds
        if (
            self.arcs is not None
            and self.leaving.edge < 0 > self.arriving.edge
            and not conditions.graph.junctions
        ):
            return _add_up(self.arcs, conditions.graph.arcs.edges, metres, seconds)
        leg = self.leg(conditions)
        return float(leg.amounts(metres).sum()), float(
            (leg.amounts(seconds) + conditions.delays_s(leg.edges)).sum()
        )

    def leg(self, conditions: Conditions) -> Leg:
        (leaving, arcs, arriving, _), graph = self, self.among or conditions.graph.arcs
        edges, nodes = np.array([leaving.edge], np.int32), graph.nodes[:0]
        if arcs is not None:
            edges = np.concatenate([edges, graph.edges.take(arcs), [arriving.edge]], dtype=np.int32)
            edges, nodes = edges[edges >= 0], graph.nodes.take(np.append(leaving.state, graph.heads[arcs]))
        starts, stops = np.zeros(len(edges)), np.ones(len(edges))
        if leaving.edge >= 0:
            starts[0] = leaving.fraction
        if arriving.edge >= 0:
            stops[-1] = arriving.fraction
        return Leg(edges, starts, stops, nodes)


@dataclass(frozen=True, eq=False)
class Route:
    """A route through two or more places, as `Network.route` returns it. Its lists are made on first use.

    Attributes:
        length_m: The length in metres. On an abstract graph it is the sum of the weights.
        cost: What was minimised, unrounded: metres, seconds, or the graph's own unit.
        duration_s: The time of travel in seconds.
        settled: How many vertices the search settled, which measures its work.
        algorithm: The name of the search, a key of `ALGORITHMS`.
        notes: What was assumed about the places, and any doubt about the search, in sentences.
        nodes: The ids of the vertices passed, in order.
        coordinates: The line as (x, y), which on the globe is (longitude, latitude).
    """

    length_m: float
    duration_s: float
    settled: int
    algorithm: str
    notes: tuple[str, ...]
    search_s: float = field(repr=False)
    conditions: Conditions = field(repr=False)
    details: Callable[[], tuple[Sequence[SnappedPoint], Sequence[Path]]] = field(repr=False)
    trace: Trace | None = field(repr=False)
    by: str = "length"

    @property
    def cost(self) -> float:
        return self.length_m if self.by == "length" else self.duration_s

    @cached_property
    def points(self) -> tuple[SnappedPoint, ...]:
        return tuple(self.details()[0])

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        return tuple(path.leg(self.conditions) for path in self.details()[1])

    @cached_property
    def nodes(self) -> list[str]:
        """The ids of the vertices passed, in order."""
        # A via point that is a vertex ends one leg and begins the next.
        passed = [
            leg.nodes[1 if index and self.points[index].node >= 0 else 0 :]
            for index, leg in enumerate(self.legs)
        ]
        return self.conditions.map.node_ids(np.concatenate(passed))

    @cached_property
    def course(self) -> np.ndarray:
        """Rows of (x, y, x, y). Flights follow great circles, and are cut at the date line."""
        return np.concatenate([leg.course(self.conditions.map) for leg in self.legs])

    @property
    def coordinates(self) -> list[tuple[float, float]]:
        """The line of the route as (x, y), which on the globe is (longitude, latitude)."""
        return [(x, y) for line in self.lines() for x, y in line.tolist()]

    def lines(self) -> list[np.ndarray]:
        """The course as lines of (x, y): one, and another after each crossing of the date line."""
        course = self.course
        if not len(course):
            return [np.array([[self.points[0].x, self.points[0].y]] * 2)]
        jumps = (np.abs(course[1:, 0] - course[:-1, 2]) > 180) & self.conditions.map.is_geographic
        return [
            np.vstack([part[:1, :2], part[:, 2:]]) for part in np.split(course, np.flatnonzero(jumps) + 1)
        ]

    def totals_text(self, separator: str = " · ") -> str:
        """The length and the time, or on an abstract graph the cost."""
        if (map := self.conditions.map).is_unitless and self.by == "length":
            return f"cost {map.weight_text(self.length_m)}"
        return f"{wording.distance(self.length_m)}{separator}{wording.duration(self.duration_s)}"

    def summary(self) -> dict[str, Any]:
        """The route as plain data, as the command line prints it."""
        return {
            "length_m": self.length_m,
            "duration_s": self.duration_s,
            "nodes": self.nodes,
            "settled": self.settled,
            "algorithm": self.algorithm,
            "cost": self.cost,
            "notes": list(map(str, self.notes)),
        }
