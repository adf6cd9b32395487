"""What is closed, as plain data, and the masks that it lays over a graph."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.geometry import unbroken_ring
from routescope.core.graph.graph import Graph
from routescope.core.graph.map import Map
from routescope.core.graph.pieces import BLOCK, ranges
from routescope.core.graph.streets import links_between, street_of


@dataclass(frozen=True)
class Area:
    """A storm closes the vertices inside it; works close the edges that touch it."""

    kind: Literal["storm", "works"]
    outline: tuple[tuple[float, float], ...]  # (x, y), which on the globe is (longitude, latitude)

    def __post_init__(self) -> None:
        if len(self.outline) < 3 or not np.isfinite(self.outline).all():
            raise InputError("An area needs at least three corners.")

    def ring(self, map: Map) -> np.ndarray:
        """The corners. On the globe a side goes the short way, so they may run on past the date line."""
        return unbroken_ring(self.outline) if map.is_geographic else np.array(self.outline, float)

    def shape(self, map: Map) -> Any:
        """What it covers of the map's coordinates, as a Shapely geometry."""
        import shapely

        ring = self.ring(map)
        turns = (-360, 0, 360) if map.is_geographic and np.abs(ring[:, 0]).max() >= 180 else (0,)
        return shapely.union_all([shapely.make_valid(shapely.Polygon(np.add(ring, (x, 0)))) for x in turns])


@dataclass(frozen=True)
class Closures:
    """Nodes are named by id or airport code. An edge is named by its two nodes, and closes both ways."""

    nodes: tuple[str, ...] = ()
    edges: tuple[tuple[str, str], ...] = ()
    streets: tuple[tuple[str, str], ...] = ()  # each named by one of its edges
    areas: tuple[Area, ...] = ()
    weather_share: float = 0.0  # this share of the vertices is closed at random
    weather_seed: int = 0
    max_leg_hours: float | None = None
    spared: tuple[str, ...] = ()  # nodes that the random weather leaves open

    def __post_init__(self) -> None:
        if not 0 <= self.weather_share <= 1:
            raise InputError(f"The share closed by weather must be from 0 to 1, not {self.weather_share}.")
        if self.weather_seed < 0:
            raise InputError(f"The seed must not be negative, and is {self.weather_seed}.")
        if self.max_leg_hours is not None and not 0 < self.max_leg_hours < math.inf:
            raise InputError(f"The hours of a leg must be a positive number, not {self.max_leg_hours}.")

    def __bool__(self) -> bool:
        chosen = self.nodes or self.edges or self.streets or self.areas
        return bool(chosen or self.weather_share or self.max_leg_hours)


class ClosureMasks:
    """The closed nodes and links of a graph. `unknown` names the closures that are not on its map."""

    def __init__(self, graph: Graph, closures: Closures) -> None:
        map = graph.map
        self.nodes = np.zeros(len(map.ids), bool)
        self.links = np.zeros(len(map.links), bool)
        self.unknown: list[str] = []
        for text in closures.nodes:
            if (node := map.find_node(text)) is None:
                self.unknown.append(text)
            else:
                self.nodes[node] = True
        for ends in closures.edges:
            self.links[self._links(map, ends)] = True
        for ends in closures.streets:
            for link in self._links(map, ends)[:1]:
                self.links[street_of(map, link)] = True
        for area in closures.areas:
            self._close_area(map, area)
        if closures.weather_share:
            # One draw for each node, so that a greater share closes the same ones and more.
            candidates = np.flatnonzero(graph.has_node)
            draws = np.random.default_rng(closures.weather_seed).random(len(map.ids))[candidates]
            wanted = round(closures.weather_share * len(candidates))
            struck = candidates[np.argpartition(draws, max(wanted - 1, 0))[:wanted]]
            spared = [node for text in closures.spared if (node := map.find_node(text)) is not None]
            self.nodes[np.setdiff1d(struck, spared).astype(np.int64)] = True
        self.nodes &= graph.has_node

    def _links(self, map: Map, ends: tuple[str, str]) -> np.ndarray:
        links = find_links(map, ends)
        if not len(links):
            self.unknown.append("–".join(ends))
        return links

    def _close_area(self, map: Map, area: Area) -> None:
        import shapely

        shape = area.shape(map)
        shapely.prepare(shape)
        left, low, right, high = shape.bounds
        if area.kind == "storm":
            near = np.flatnonzero((map.x >= left) & (map.x <= right) & (map.y >= low) & (map.y <= high))
            self.nodes[near[shapely.intersects_xy(shape, map.x[near], map.y[near])]] = True
            return
        pieces = map.pieces
        blocks = np.flatnonzero(shapely.intersects(shape, shapely.box(*pieces.boxes.T)))
        near = ranges(blocks * BLOCK, np.minimum((blocks + 1) * BLOCK, len(pieces.ends)))
        inside = shapely.intersects_xy(shape, *pieces.ends[near, :2].T)
        rest = near[~inside]
        crossing = shapely.intersects(shape, shapely.linestrings(pieces.ends[rest].reshape(-1, 2, 2)))
        self.links[pieces.links[np.r_[near[inside], rest[crossing]]]] = True


def find_links(map: Map, ends: tuple[str, str]) -> np.ndarray:
    """The links between two nodes that are named by id."""
    one, other = (map.find_node(text) for text in ends)
    return np.zeros(0, np.int64) if one is None or other is None else links_between(map, one, other)


def link_name(map: Map, link: int) -> tuple[str, str]:
    """How closures name a link: the same whichever way it runs."""
    one, other = sorted((map.node_id(map.links.tails[link]), map.node_id(map.links.heads[link])))
    return one, other
