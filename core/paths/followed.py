"""A leg as a driver sees it: the name and the kind of each stretch, and the other ways at each junction."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from routescope.core.graph.geometry import heading_degrees
from routescope.core.graph.graph import Graph
from routescope.core.graph.map import Map
from routescope.core.graph.parts import DESTINATION_ONLY, PUSHED_FORWARD, RoadClass
from routescope.core.graph.roads import RoadKind

CONNECTOR_M = 15.0  # a stretch this short is part of a junction, and not a street of its own
_SIGHT_M = 12.0  # a turn is judged this far before and after its node, as a kerb's curve deceives
_PAVEMENT_M = 35.0  # from the middle of its street
_PARALLEL_DEGREES = 30.0


class Way(NamedTuple):
    """An edge, with all that directions tell of it."""

    edge: int
    name: str
    kind: RoadKind
    rank: int  # its RoadClass
    is_circling: bool
    is_pushed: bool
    is_drive: bool  # nameless, and only for those who have business there

    @property
    def is_ferry(self) -> bool:
        return self.rank == RoadClass.FERRY

    @property
    def is_slip_road(self) -> bool:
        return self.kind.highway.endswith("_link")

    @property
    def is_fast(self) -> bool:
        """Whether it is the carriageway of a motorway or a trunk road."""
        return (self.kind.is_motorway or self.kind.highway == "trunk") and not self.is_slip_road

    @property
    def towards(self) -> str:
        return self.kind.towards[self.edge & 1]

    @property
    def title(self) -> str:
        """Its name with its number. A road that has only a number is named after it on the map."""
        number = self.kind.ref
        is_named = self.name and self.name.replace(";", "/").replace(" ", "") != number.replace(" ", "")
        return f"{self.name} ({number})" if is_named and number else number or self.name

    def is_same_road(self, other: "Way") -> bool:
        if self.is_slip_road != other.is_slip_road:
            return False
        if self.name or other.name:
            return self.name == other.name or (self.kind.ref != "" and self.kind.ref == other.kind.ref)
        return self.rank == other.rank


def way_of(graph: Graph, edge: int) -> Way:
    map, link = graph.map, edge >> 1
    links, access = map.links, graph.access.item(link)
    return Way(
        edge,
        map.street_name(link),
        map.roads.kind(links.kind.item(link)),
        links.road_class.item(link),
        links.roundabout.item(link) and graph.profile != "foot",
        access & PUSHED_FORWARD << (edge & 1) > 0,
        access & DESTINATION_ONLY > 0 and links.name.item(link) < 0,
    )


def turned(before: float, after: float) -> float:
    """Degrees to the right, from one heading to another."""
    return (after - before + 180) % 360 - 180


class Followed:
    """Junction `i` lies between `ways[i - 1]` and `ways[i]`."""

    def __init__(self, graph: Graph, edges: np.ndarray, metres: np.ndarray) -> None:
        self.graph, self.metres, self._edges = graph, metres.tolist(), edges
        self.nodes: list[int] = graph.edge_tails[edges].tolist()
        self.is_junction: list[bool] = (graph.degrees[self.nodes] > 2).tolist()
        self.entering, self.leaving = (each.tolist() for each in _headings(graph.map, edges))
        self.ways = [way_of(graph, edge) for edge in edges.tolist()]
        for at, way in enumerate(self.ways):
            if way.kind.is_pavement and not way.name:
                self.ways[at] = way._replace(name=_street_beside(graph.map, way.edge, self.entering[at]))
        self._name_connectors()

    def _name_connectors(self) -> None:
        """A short nameless stretch takes the name after it, as does a crossing between two pavements."""
        names = [way.name for way in self.ways]
        for name, run in groupby(range(len(names)), key=names.__getitem__):
            first, stop = (own := list(run))[0], own[-1] + 1
            if name or first == 0 or stop == len(names):
                continue
            joins_up = names[first - 1] == names[stop] and self.ways[stop].kind.is_pavement
            if sum(self.metres[first:stop]) < CONNECTOR_M * (3 if joins_up else 1):
                self.ways[first:stop] = [way._replace(name=names[stop]) for way in self.ways[first:stop]]

    def corner(self, at: int) -> float:
        """The turn at the node itself."""
        return turned(self.leaving[at - 1], self.entering[at])

    def angle(self, at: int) -> float:
        """The turn as it is seen from a little way off."""
        first, last = at - 1, at
        while first > 0 and not self.is_junction[first] and sum(self.metres[first:at]) < _SIGHT_M:
            first -= 1
        while (
            last + 1 < len(self.ways)
            and not self.is_junction[last + 1]
            and sum(self.metres[at : last + 1]) < _SIGHT_M
        ):
            last += 1
        return turned(self.leaving[first], self.entering[last])

    def turns_back(self, at: int) -> bool:
        return self.graph.edge_heads[self.ways[at].edge] == self.nodes[at - 1] and abs(self.corner(at)) > 170

    def other_ways(self, at: int) -> list[tuple[float, Way]]:
        """Those that lead on from a junction, each with its angle."""
        graph, after = self.graph, self.ways[at]
        arcs, passed = graph.plain.leaving(self.nodes[at]), (self.nodes[at - 1], graph.edge_heads[after.edge])
        if not (
            edges := [graph.plain.edges.item(arc) for arc in arcs if graph.plain.heads[arc] not in passed]
        ):
            return []
        headings = _headings(graph.map, np.array(edges))[0].tolist()
        return [
            (turned(self.leaving[at - 1], heading), way_of(graph, edge))
            for heading, edge in zip(headings, edges, strict=True)
        ]

    def rivals(self, at: int) -> list[tuple[float, Way]]:
        """The other ways that one could take by mistake. From a street, nobody strays into a yard."""
        is_among_minor = any(map(self._is_minor, self.ways[at - 1 : at + 1]))
        return [each for each in self.other_ways(at) if is_among_minor or not self._is_minor(each[1])]

    def _is_minor(self, way: Way) -> bool:
        is_lesser = way.rank <= RoadClass.SERVICE and self.graph.profile == "car"
        return is_lesser or way.is_pushed or way.is_drive


def _headings(map: Map, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In which direction each edge begins, and in which it ends."""
    sizes = map.pieces.starts[(edges >> 1) + 1] - map.pieces.starts[edges >> 1]
    headings = heading_degrees(map.space, *map.pieces.of_edges(edges).T)
    return headings[np.cumsum(sizes) - sizes], headings[np.cumsum(sizes) - 1]


def _street_beside(map: Map, edge: int, heading: float) -> str:
    """The name of the nearest street that runs the same way as a pavement."""
    x, y, _ = map.pieces.point_on(map.pieces.starts[edge >> 1], 0.5)
    pieces, distances, _ = map.pieces.near(x, y, _PAVEMENT_M)
    links = map.pieces.links[pieces]
    askew = np.abs((heading_degrees(map.space, *map.pieces.ends[pieces].T) - heading + 90) % 180 - 90)
    fits = (
        (map.links.name[links] >= 0)
        & (map.links.road_class[links] > RoadClass.PATH)
        & (askew < _PARALLEL_DEGREES)
    )
    return map.street_name(links[fits][distances[fits].argmin()]) if fits.any() else ""
