"""The engine's front door: a map, for one way of travelling, under closures."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.graph.closures import Closures, link_name
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.graph import Graph
from routescope.core.graph.map import Map
from routescope.core.graph.speeds import Speeds
from routescope.core.graph.streets import streets_named
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor
from routescope.core.paths.alternatives import find_alternatives
from routescope.core.paths.matrix import Matrix, check_size, many_to_many
from routescope.core.paths.reach import Band, ShortestPathTree, reach_bands
from routescope.core.paths.route import Route
from routescope.core.paths.routing import Failure, between_vertices, explain_failure, find_route
from routescope.core.paths.searches.algorithms import find_algorithm, hierarchy_refusal
from routescope.core.paths.searches.estimates import check_estimate
from routescope.core.paths.searches.floyd_warshall import AllPairs
from routescope.core.paths.searches.hierarchy import Hierarchy
from routescope.core.paths.searches.landmarks import Landmarks
from routescope.core.places.snapping import SnappedPoint, gather, locate

Place = str | int | SnappedPoint
Prepared = TypeVar("Prepared")

# Below this share of the vertices in the largest component, a map is hardly connected.
_HARDLY_CONNECTED = 0.25
_READ_AS_TWO_WAY = Message(
    "hardly-connected",
    "The map is hardly connected when its edges are one-way. If it lists each street once, "
    "read it as two-way{remedy}.",
    Remedy("two_way", advice=" ({flag})"),
)


class Network:
    """Answers questions about routes on a map. It never changes, and may be shared between threads.

    In every method a place is a node id, an airport code, `"lat,lon"` (`"x,y"` on a plane), an address
    or a name, and `by` is what to minimise: `"length"` in metres, or `"time"` in seconds. A `monitor` shows
    the progress to another thread, which can cancel the call; that raises `CancelledError`.

    Args:
        map: From `load_map` or `from_networkx`.
        profile: `"car"`, `"bike"` or `"foot"`. Air maps ignore it.
        closures: What is closed. By default nothing is.
        speeds: The speeds where the map gives none, the vehicle, and the roads to avoid.

    Raises:
        InputError: There is no such profile.
    """

    def __init__(
        self, map: Map, profile: str = "car", closures: Closures | None = None, speeds: Speeds | None = None
    ) -> None:
        self.map = map
        self.profile = profile
        speeds = speeds or Speeds()
        self.conditions = Conditions(Graph.of(map, profile, speeds.vehicle), closures or Closures(), speeds)
        self._prepared: dict[tuple[str, str], Any] = {}
        self._locks: dict[tuple[str, str], threading.Lock] = {}

    def closing(self, *places: Place) -> "Network":
        """A new network in which these places are closed too.

        Args:
            places: Each is a vertex or an airport, a street's name, or a point on the edge to close.

        Raises:
            InputError: A place is not on the map.
        """
        closures = self.conditions.closures
        for place in places:
            point = (
                place
                if isinstance(place, SnappedPoint)
                else locate(self.conditions, str(place), False, False)
            )
            if point.title in self.map.street_names:
                streets = streets_named(self.map, self.map.street_names.index(point.title))
                names = (link_name(self.map, links[0]) for links in streets)
                closures = replace(closures, streets=(*closures.streets, *names))
            elif point.node >= 0:
                closures = replace(closures, nodes=(*closures.nodes, self.map.node_id(point.node)))
            else:
                closures = replace(closures, edges=(*closures.edges, link_name(self.map, point.link)))
        return Network(self.map, self.profile, closures, self.conditions.speeds)

    def info(self) -> dict[str, Any]:
        """The counts `nodes`, `edges`, `components` (strong) and `largest_component`, and `warnings`."""
        graph, components = self.conditions.graph, self.conditions.components
        # An airport that has no route at all is no part of the network, and is counted apart.
        unserved = int(((graph.degrees == 0) & self.conditions.open_nodes).sum()) if self.map.is_air else 0
        return ({"airports_without_routes": unserved} if unserved else {}) | {
            "nodes": graph.node_count,
            "edges": graph.edge_count,
            "components": components.count - unserved,
            "largest_component": components.largest,
            "warnings": self.warnings,
        }

    @property
    def warnings(self) -> list[str]:
        """What was assumed in reading the map, and what looks wrong with it or with the closures."""
        warnings = list(self.map.warnings)
        if self.wants_two_way:
            warnings.append(_READ_AS_TWO_WAY)
        if unknown := self.conditions.closed.unknown:
            warnings.append(
                f"These closures are not on the map, and close nothing: {wording.listing(unknown)}."
            )
        return warnings

    @property
    def wants_two_way(self) -> bool:
        """Whether the map looks like one that lists each two-way street only once."""
        if self.map.knows_one_way or self.conditions.closures or self.map.has_plain_weights:
            return False
        return self.conditions.components.largest < max(
            _HARDLY_CONNECTED * self.conditions.graph.node_count, 2
        )

    def route(
        self,
        places: Sequence[Place],
        algorithm: str = "dijkstra",
        by: str = "length",
        *,
        record: bool = False,
        monitor: Monitor | None = None,
        estimate: str = "auto",
        factor: float = 1.0,
    ) -> Route:
        """The route through two or more places.

        Args:
            places: The start, any via points in their order, and the end.
            algorithm: A key of `ALGORITHMS`.
            by: `"length"` or `"time"`.
            record: Keep the steps of the search, as the window does to replay it.
            monitor: For progress and cancelling.
            estimate: What steers A* and best-first search: `"none"`, `"straight-line"`, `"manhattan"`,
                `"octile"`, or `"h"` for the vertices' own. `"auto"` is never too high; if another is, the
                route's `notes` say where.
            factor: The estimate is multiplied by this. Above 1 it gives weighted A*.

        Raises:
            InputError: A place or an option is unknown, or the algorithm refuses this map.
            NoAnswerError: There is no route, or a negative cycle was found. The message says which.
        """
        points, outcome = self._attempt(places, algorithm, by, record, monitor, (estimate, factor))
        if isinstance(outcome, Failure):
            error = explain_failure(self.conditions, points, outcome.leg)
            error.trace = outcome.trace
            raise error
        return outcome

    def route_or_none(
        self,
        places: Sequence[Place],
        algorithm: str = "dijkstra",
        by: str = "length",
        *,
        monitor: Monitor | None = None,
        estimate: str = "auto",
        factor: float = 1.0,
    ) -> Route | None:
        """As `route`, but gives None in place of `NoAnswerError`, and so saves finding out the reason."""
        _, outcome = self._attempt(places, algorithm, by, False, monitor, (estimate, factor))
        return None if isinstance(outcome, Failure) else outcome

    def _attempt(
        self,
        places: Sequence[Place],
        algorithm: str,
        by: str,
        record: bool,
        monitor: Monitor | None,
        steering: tuple[str, float],
    ) -> tuple[list[SnappedPoint], Route | Failure]:
        if isinstance(places, str) or len(places) < 2:
            raise InputError("A route needs a list of at least two places.")
        if algorithm == "ch" and len(places) == 2 and not record and self.has_hierarchy(by):
            ends = self.map.find_node(str(places[0])), self.map.find_node(str(places[1]))
            if route := between_vertices(self.conditions, self._prepared["hierarchy", by], by, *ends):
                return [], route
        check_estimate(*steering)
        points = [self._locate(place, prefer_main=False) for place in places]
        search = find_algorithm(algorithm).prepare(self, by, monitor or Monitor())
        outcome = find_route(self.conditions, points, algorithm, search, by, record, *steering)
        if isinstance(outcome, Failure):
            # The nearest streets do not connect, so points beside the main component move onto it.
            moved = [self._locate(place) for place in places]
            if moved != points:
                return moved, find_route(self.conditions, moved, algorithm, search, by, record, *steering)
        return points, outcome

    def alternatives(self, start: Place, goal: Place, by: str = "length", most: int = 3) -> list[Route]:
        """Good routes that differ from the best one and from each other, the cheapest first.

        Args:
            start: A place.
            goal: A place.
            by: `"length"` or `"time"`.
            most: How many to find. There may be fewer, or none.

        Raises:
            InputError: A place is not on the map, or `by` is unknown.
            NoAnswerError: There is no route at all.
        """
        return find_alternatives(self.route([start, goal], "bidirectional-astar", by), by, most)

    def costs_from(self, start: Place, by: str = "length") -> dict[str, float]:
        """The least cost to every vertex that can be reached, by its id.

        Args:
            start: A place.
            by: `"length"` for metres, or `"time"` for seconds.

        Raises:
            InputError: The place is not on the map, or `by` is unknown.
            NoAnswerError: The start is closed, or leads to a negative cycle.
        """
        costs = ShortestPathTree.grow(self.conditions, self._locate(start), by).node_costs
        reached = np.flatnonzero(np.isfinite(costs))
        return dict(zip(self.map.node_ids(reached), costs[reached].tolist(), strict=True))

    def reach(self, start: Place, minutes: float, bands: int = 3) -> list[Band]:
        """What can be reached in a given time, as bands of equal steps in time, the nearest first.

        Args:
            start: A place.
            minutes: The limit of the outermost band.
            bands: How many. Each has `limit_s`, `vertices`, `area_m2` and a Shapely `outline`.

        Raises:
            InputError: The place is not on the map, or `minutes` or `bands` is out of range.
            NoAnswerError: The start is closed.
        """
        return reach_bands(self.conditions, self._locate(start), minutes, bands)[1]

    def matrix(
        self,
        origins: Sequence[Place],
        destinations: Sequence[Place] | None = None,
        by: str = "length",
        *,
        monitor: Monitor | None = None,
    ) -> Matrix:
        """The best routes between many places, as the arrays `length_m` and `duration_s`.

        Args:
            origins: A place for each row.
            destinations: A place for each column; by default the origins. A cell with no route is infinite.
            by: `"length"` or `"time"`.
            monitor: For progress and cancelling.

        Raises:
            InputError: A place is not on the map, `by` is unknown, or there are over 25 million cells.
        """
        check_size(len(origins), len(origins if destinations is None else destinations))
        monitor = monitor or Monitor()
        places = [*origins, *(() if destinations is None else destinations)]
        points = gather(self.conditions, places, [self._locate(place, prefer_main=False) for place in places])
        starts = points[: len(origins)]
        goals = starts if destinations is None else points[len(origins) :]
        if self.map.has_negative_weights:
            return self._matrix_by_trees(starts, goals, by, monitor)
        return many_to_many(self.conditions, self.hierarchy(by, monitor, True), by, starts, goals, monitor)

    def _matrix_by_trees(
        self, starts: Sequence[SnappedPoint], goals: Sequence[SnappedPoint], by: str, monitor: Monitor
    ) -> Matrix:
        """No hierarchy can be built on negative weights, so Bellman–Ford runs from each start."""
        if any(point.node < 0 for point in (*starts, *goals)):
            raise InputError("Where weights are negative, the places of a matrix must be vertices.")
        totals = np.full((2, len(starts), len(goals)), np.inf)
        for row, start in enumerate(starts):
            monitor.report("Filling the matrix", row / len(starts))
            if self.conditions.open_nodes[start.node]:
                tree = ShortestPathTree.grow(self.conditions, start, by, monitor=monitor)
                totals[:, row] = np.array([tree.totals_to(goal.node) for goal in goals]).reshape(-1, 2).T
        return Matrix(*totals)

    def _locate(self, place: Place, prefer_main: bool = True) -> SnappedPoint:
        return place if isinstance(place, SnappedPoint) else locate(self.conditions, str(place), prefer_main)

    def has_hierarchy(self, by: str) -> bool:
        return ("hierarchy", by) in self._prepared

    def hierarchy(self, by: str, monitor: Monitor, for_matrix: bool = False) -> Hierarchy:
        """A matrix also gives the time of each shortest route, so it needs the graph that knows of turns."""
        conditions = self.conditions
        leaves_out_turns = by == "length" and conditions.graph.junctions is not None

        def prepare() -> Hierarchy:
            if reason := hierarchy_refusal(conditions.graph):
                raise InputError(reason)
            own, other = (
                [conditions.weights(by)] * 2
                if leaves_out_turns and not for_matrix
                else conditions.both_weights(by)
            )
            # Closures come and go, and would only fill the cache.
            weights = np.column_stack([own.arcs, other.arcs])
            return Hierarchy.prepare(own.graph.arcs, weights, monitor, cached=not conditions.closures)

        return self._once(
            ("matrix" if leaves_out_turns and for_matrix else "hierarchy", by), prepare, monitor
        )

    def all_pairs(self, by: str, monitor: Monitor) -> AllPairs:
        weights = self.conditions.weights(by)
        return self._once(("all pairs", by), lambda: AllPairs(weights.graph, weights.arcs, monitor), monitor)

    def landmarks(self, by: str, monitor: Monitor) -> Landmarks:
        return self._once(("landmarks", by), lambda: Landmarks(self.conditions, by, monitor), monitor)

    def _once(self, key: tuple[str, str], prepare: Callable[[], Prepared], monitor: Monitor) -> Prepared:
        if key in self._prepared:
            return self._prepared[key]
        lock = self._locks.setdefault(key, threading.Lock())
        while not lock.acquire(timeout=0.05):
            monitor.check()
        try:
            if key not in self._prepared:
                self._prepared[key] = prepare()
            return self._prepared[key]
        finally:
            lock.release()
