"""A route that was found."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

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

    @classmethod
    def through(
        cls, conditions: Conditions, leaving: VirtualEdge, arcs: np.ndarray, arriving: VirtualEdge
    ) -> "Leg":
        graph = conditions.graph.arcs
        edges = graph.edges.take(arcs)
        states = np.empty(len(arcs) + 1, np.int32)
        states[0], states[1:] = leaving.state, graph.heads.take(arcs)
        if leaving.edge >= 0 or arriving.edge >= 0:
            edges = np.concatenate([[leaving.edge], edges, [arriving.edge]], dtype=np.int32)
            edges = edges[edges >= 0]
        starts = np.zeros(len(edges))
        stops = starts + 1
        if leaving.edge >= 0:
            starts[0] = leaving.fraction
        if arriving.edge >= 0:
            stops[-1] = arriving.fraction
        return cls(edges, starts, stops, graph.nodes.take(states))

    @classmethod
    def within_edge(cls, leaving: VirtualEdge, arriving: VirtualEdge) -> "Leg":
        fractions = np.array([leaving.fraction]), np.array([arriving.fraction])
        return cls(np.array([leaving.edge], np.int32), *fractions, np.zeros(0, np.int32))

    def amounts(self, per_edge: np.ndarray) -> np.ndarray:
        """The metres or seconds spent on each edge."""
        return per_edge.take(self.edges) * (self.stops - self.starts)

    def totals(self, conditions: Conditions) -> tuple[float, float]:
        """Metres and seconds."""
        shares, edges = self.stops - self.starts, self.edges.astype(np.intp)
        return float(shares.dot(conditions.edge_metres[edges])), float(
            shares.dot(conditions.edge_seconds[edges])
        )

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


@dataclass(frozen=True, eq=False)
class Route:
    """A route through two or more places.

    `length_m`, `duration_s`, `nodes`, `coordinates`, `settled`, `algorithm` and `notes` are public.
    """

    length_m: float
    duration_s: float
    settled: int  # the vertices that the search took from its queue
    algorithm: str
    notes: tuple[str, ...]  # what was assumed about the places
    search_s: float = field(repr=False)
    conditions: Conditions = field(repr=False)
    spots: tuple[SnappedPoint, ...] = field(repr=False)
    legs: tuple[Leg, ...] = field(repr=False)
    trace: Trace | None = field(repr=False)

    @cached_property
    def nodes(self) -> list[str]:
        """The ids of the vertices passed, in order."""
        # A via point that is a vertex ends one leg and begins the next.
        passed = [
            leg.nodes[1 if index and self.spots[index].node >= 0 else 0 :]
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
            return [np.array([[self.spots[0].x, self.spots[0].y]] * 2)]
        jumps = (np.abs(course[1:, 0] - course[:-1, 2]) > 180) & self.conditions.map.is_geographic
        return [
            np.vstack([part[:1, :2], part[:, 2:]]) for part in np.split(course, np.flatnonzero(jumps) + 1)
        ]

    def summary(self) -> dict[str, Any]:
        """The route as plain data, as the command line prints it."""
        return {
            "length_m": self.length_m,
            "duration_s": self.duration_s,
            "nodes": self.nodes,
            "settled": self.settled,
            "algorithm": self.algorithm,
        }
