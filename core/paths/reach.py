"""Dijkstra from one place to all others, and the areas that can be reached in given times."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from routescope.core.errors import InputError, NoAnswerError
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.geometry import METRES_PER_DEGREE, distance_m, wrapped
from routescope.core.graph.pieces import ranges
from routescope.core.monitor import Monitor
from routescope.core.paths.query import Query, Steps, VirtualEdge
from routescope.core.paths.route import Path
from routescope.core.paths.routing import NegativeCycleError, closed_reason, make_query
from routescope.core.paths.searches.bellman_ford import NegativeCycle, negative_tree
from routescope.core.paths.searches.classic import Tree, climb, grow_tree
from routescope.core.paths.trace import Trace
from routescope.core.places.snapping import SnappedPoint

MAX_MINUTES = 100_000
_CELLS_ACROSS = 160
_LEAST_CELL_M = 15.0


@dataclass(frozen=True, eq=False)
class ShortestPathTree:
    """The shortest paths from a point to everything within a bound."""

    conditions: Conditions
    root: SnappedPoint
    query: Query
    searched: Tree

    @classmethod
    def grow(
        cls,
        conditions: Conditions,
        point: SnappedPoint,
        by: str,
        bound: float = math.inf,
        monitor: Monitor | None = None,
    ) -> "ShortestPathTree":
        """By Dijkstra, or where weights are negative by Bellman–Ford, which knows no bound."""
        if reason := closed_reason(conditions, point):
            raise NoAnswerError(f"Nothing can be reached: {reason}")
        query = make_query(conditions, by, point, None, math.nextafter(bound, math.inf))
        if not conditions.map.has_negative_weights:
            return cls(conditions, point, query, grow_tree(query))
        try:
            return cls(conditions, point, query, negative_tree(query, monitor or Monitor()))
        except NegativeCycle as cycle:
            raise NegativeCycleError(conditions, query, cycle) from None

    def totals_to(self, node: int) -> tuple[float, float]:
        """The metres and seconds of the path to a node's own state."""
        if not math.isfinite(self.searched.costs[node]):
            return math.inf, math.inf
        first, arcs = climb(self.searched.parents, self.query.arcs.tails, node)
        return Path(VirtualEdge(first), arcs[::-1].copy(), VirtualEdge(node)).totals(self.conditions)

    @cached_property
    def node_costs(self) -> np.ndarray:
        """By node; infinite where it is not reached."""
        costs, farthest_first = np.full(len(self.conditions.map.ids), np.inf), self.searched.order[::-1]
        costs[self.query.arcs.nodes[farthest_first]] = self.searched.costs[farthest_first]
        return costs

    @cached_property
    def reached(self) -> np.ndarray:
        """The nodes, nearest first."""
        order = np.argsort(self.node_costs, kind="stable")
        return order[np.isfinite(self.node_costs[order])]

    @cached_property
    def previous(self) -> np.ndarray:
        """By node: the one before it on its shortest path, or -1."""
        arcs, farthest_first = self.query.arcs, self.searched.order[::-1]
        nodes, parents = np.full(len(self.node_costs), -1), self.searched.parents[farthest_first]
        tails = self.conditions.graph.edge_tails[arcs.edges[parents[parents >= 0]]]
        before = np.full(len(parents), -1)
        before[parents >= 0] = tails
        nodes[arcs.nodes[farthest_first]] = before
        return nodes

    @cached_property
    def trace(self) -> Trace:
        order = self.searched.order
        return Trace.of(
            self.query, Steps.of(order, np.zeros(len(order), np.uint8), self.searched.parents[order])
        )


@dataclass(frozen=True, eq=False)
class Band:
    """All that is within `limit_s` of the start, the inner bands included."""

    limit_s: float
    vertices: int
    area_m2: float
    # A Shapely geometry in the map's coordinates, which runs on past the date line; empty on an air map.
    outline: Any = field(repr=False)


def reach_bands(
    conditions: Conditions, point: SnappedPoint, minutes: float, count: int
) -> tuple[ShortestPathTree, list[Band]]:
    """`count` bands of equal steps in time, the nearest first."""
    import shapely

    if not 0 < minutes <= MAX_MINUTES or count < 1:
        raise InputError(
            f"Reach needs more than 0 and at most {MAX_MINUTES:,} minutes, and at least one band."
        )
    if conditions.map.has_negative_weights:
        raise InputError("Reach is measured in minutes, and this graph has negative weights.")
    tree = ShortestPathTree.grow(conditions, point, "time", minutes * 60)
    limits = [minutes * 60 * (band + 1) / count for band in range(count)]
    counts = [int(np.count_nonzero(tree.node_costs <= limit)) for limit in limits]
    if conditions.map.is_air:
        return tree, [Band(limit, n, 0.0, shapely.Polygon()) for limit, n in zip(limits, counts, strict=True)]

    # Work in metres around the point.
    map, origin = conditions.map, np.array([point.x, point.y])
    metres = (
        METRES_PER_DEGREE * np.array([math.cos(math.radians(point.y)), 1])
        if map.is_geographic
        else np.ones(2)
    )
    ends, times = _timed_pieces(tree, limits[-1])
    ends = ends.reshape(-1, 2, 2) - origin
    if map.is_geographic:
        ends[..., 0] = wrapped(ends[..., 0])
    ends *= metres
    least = _LEAST_CELL_M if map.is_geographic else 1e-9
    cell = max(float(np.ptp(ends.reshape(-1, 2), axis=0).max()) / _CELLS_ACROSS, least)
    samples = (np.hypot(*(ends[:, 1] - ends[:, 0]).T) / cell).astype(int) + 2
    piece = np.repeat(np.arange(len(ends)), samples)
    share = ranges(np.zeros_like(samples), samples) / (samples[piece] - 1)
    sampled = ends[piece, 0] + share[:, None] * (ends[piece, 1] - ends[piece, 0])
    seconds = times[piece, 0] + share * (times[piece, 1] - times[piece, 0])
    # Wide enough to cover a city block, so that a band is an area and not a web of streets.
    fill = max(3 * cell, 4 * least) if map.is_geographic else float(np.median(map.links.length_m)) / 2 + cell
    bands = []
    for limit, vertices in zip(limits, counts, strict=True):
        shape = _cover(sampled[seconds <= limit], cell, fill)
        bands.append(
            Band(limit, vertices, shape.area, shapely.transform(shape, lambda xy: xy / metres + origin))
        )
    return tree, bands


def _timed_pieces(tree: ShortestPathTree, limit: float) -> tuple[np.ndarray, np.ndarray]:
    """The pieces of road that are reached, cut off at the limit, with the time at both ends of each."""
    conditions, query, point = tree.conditions, tree.query, tree.root
    pieces, arcs = conditions.map.pieces, query.arcs
    left = np.flatnonzero(np.isfinite(tree.searched.costs[arcs.tails] + query.weights.arcs))
    edges = arcs.edges[left]
    stubs = [pieces.along(way.edge, way.fraction, 1.0) for way in query.start.virtual_edges if way.edge >= 0]
    ends = np.concatenate([pieces.of_edges(edges), *stubs, [[point.x, point.y, point.x, point.y]]])
    sizes = np.r_[np.diff(pieces.starts)[edges >> 1], [len(stub) for stub in stubs], 1].astype(int)
    begins = np.r_[tree.searched.costs[arcs.tails[left]], np.zeros(len(stubs) + 1)]
    takes = np.r_[query.weights.arcs[left], query.start.costs[: len(stubs)], 0.0]

    owner = np.repeat(np.arange(len(sizes)), sizes)
    lengths = distance_m(pieces.space, *ends.T) + 1e-9
    seconds = takes[owner] * lengths / np.bincount(owner, lengths, len(sizes))[owner]
    before = np.cumsum(seconds) - seconds
    first = begins[owner] + before - before[np.cumsum(sizes)[owner] - sizes[owner]]
    share = np.clip((limit - first) / np.maximum(seconds, 1e-12), 0, 1)
    ends[:, 2:] = ends[:, :2] + share[:, None] * (ends[:, 2:] - ends[:, :2])
    kept = first <= limit
    return ends[kept], np.column_stack([first, first + share * seconds])[kept]


def _cover(points: np.ndarray, cell: float, fill: float) -> Any:
    """A smooth shape over the grid cells that hold a point, with gaps up to twice `fill` closed."""
    import shapely

    cells = np.floor(points / cell).astype(np.int64)
    corner = cells.min(axis=0)
    grid = np.zeros(np.ptp(cells, axis=0) + np.array([1, 3]), np.int8)
    grid[cells[:, 0] - corner[0], cells[:, 1] - corner[1] + 1] = 1
    changes = np.diff(grid, axis=1)
    (columns, lows), (_, highs) = np.nonzero(changes == 1), np.nonzero(changes == -1)
    x, low, high = columns + corner[0], lows + corner[1], highs + corner[1]
    strips = shapely.union_all(shapely.box(x * cell, low * cell, (x + 1) * cell, high * cell))
    grown = shapely.buffer(strips, fill, quad_segs=4).simplify(cell / 2)
    return shapely.buffer(grown, -(fill - 0.75 * cell), quad_segs=4)
