"""A graph that a script wants to see, as a map in which each of its vertices and edges can be found."""

import reprlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import text
from routescope.core.formats.maps.graphs.attributed_graph import Edge, Node
from routescope.core.formats.maps.networkx_graphs import map_of_parts, parts_of
from routescope.core.formats.maps.options import MapOptions
from routescope.core.graph.curves import curves
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map
from routescope.core.graph.styling import is_diagram

_WEIGHTS_LEFT_OUT = "Routes ignore the edges' weights, because some cannot be used."


class ShownGraph:
    """Vertices are indexes of the map. An edge is twice its link, and one more against the link."""

    def __init__(self, source: nx.Graph | Map, positions: Mapping[Any, Any] | None = None) -> None:
        if not isinstance(source, nx.Graph | Map):
            raise InputError(f"A NetworkX graph or a map is needed, and this is a {type(source).__name__}.")
        if isinstance(source, Map) and positions is not None:
            raise InputError("A map has its own positions.")
        self.graph = None if isinstance(source, Map) else source
        self.map = source if isinstance(source, Map) else _map_of(source, positions)
        self.is_directed = self.graph is not None and self.graph.is_directed()

    def find_vertex(self, name: Any) -> int | None:
        return self.map.find_node(str(name))

    def vertex(self, name: Any) -> int:
        if (found := self.find_vertex(name)) is None:
            raise InputError(f"there is no vertex {reprlib.repr(name)}.")
        return found

    def edges(self, name: Any) -> list[int]:
        """All that lead from u to v for `(u, v)`, or the one of a multigraph for `(u, v, key)`."""
        if not isinstance(name, tuple | list) or len(name) not in (2, 3):
            raise InputError(f"{reprlib.repr(name)} is not an edge, which is a pair of vertices.")
        tail, head = self.vertex(name[0]), self.vertex(name[1])
        found = [2 * link for link in self._links.get((tail, head), ())]
        if not (found or self.is_directed):
            found = [2 * link + 1 for link in self._links.get((head, tail), ())]
        if found and len(name) == 3:
            is_keyed = self.graph is not None and self.graph.is_multigraph()
            keys = self.graph.get_edge_data(name[0], name[1], default=()) if self.graph and is_keyed else ()
            found = [edge for edge, key in zip(found, keys, strict=False) if key == name[2]]
        if not found:
            keyed = f" with the key {reprlib.repr(name[2])}" if len(name) == 3 else ""
            raise InputError(f"no edge{keyed} leads from {reprlib.repr(name[0])} to {reprlib.repr(name[1])}.")
        return found

    def attribute(self, key: str, of_edges: bool) -> Iterator[tuple[Any, Any]]:
        """The names and values of the vertices, or the edges, that have an attribute."""
        if (graph := self.graph) is None:
            return
        if not of_edges:
            yield from ((node, value) for node, value in graph.nodes(data=key) if value is not None)
            return
        keys = {"keys": True} if graph.is_multigraph() else {}
        yield from ((row[:-1], row[-1]) for row in graph.edges(data=key, **keys) if row[-1] is not None)

    @cached_property
    def _links(self) -> dict[tuple[int, int], list[int]]:
        """A map keeps parallel links in the order in which they were given."""
        is_edgeless = self.graph is not None and nx.is_empty(self.graph)
        return {} if is_edgeless else _bundles(self.map.links.tails, self.map.links.heads)


def _bundles(ones: np.ndarray, others: np.ndarray) -> dict[tuple[int, int], list[int]]:
    found = defaultdict(list)
    for link, ends in enumerate(zip(ones.tolist(), others.tolist(), strict=True)):
        found[ends].append(link)
    return found


def _map_of(graph: nx.Graph, positions: Mapping[Any, Any] | None) -> Map:
    about, nodes, edges = parts_of(graph)
    if not nodes:
        raise InputError("The graph has no vertices.")
    if positions is not None:
        if not isinstance(positions, Mapping):
            raise InputError(f"positions must map vertices to (x, y), and is a {type(positions).__name__}.")
        if missing := [node for node in graph if node not in positions]:
            raise InputError(f"positions has nothing for the vertex {reprlib.repr(missing[0])}.")
        nodes = [
            Node(each.id, {"pos": positions[node], "name": text(each.attributes, "name", "label")})
            for node, each in zip(graph, nodes, strict=True)
        ]
        about["crs"], edges = Space.PLANE.value, _without(edges, "geometry")
    if not any(text(node.attributes, "lat", "latitude") for node in nodes):
        about.setdefault("crs", Space.PLANE.value)  # a layout's numbers could pass for degrees
    try:
        map, is_measurable = map_of_parts(about, nodes, edges, MapOptions(), pairing=False), True
    except InputError:
        unweighted = MapOptions(columns=(("length", ""), ("weight", "")))
        map, is_measurable = map_of_parts(about, nodes, edges, unweighted, pairing=False), False
    can_curve = edges and is_diagram(map) and map.bends is None
    return replace(
        map,
        bends=curves(map.x, map.y, map.links.tails, map.links.heads) if can_curve else map.bends,
        knows_one_way=True,
        warnings=() if is_measurable else (_WEIGHTS_LEFT_OUT,),
    )


def _without(edges: list[Edge], *keys: str) -> list[Edge]:
    return [
        edge._replace(attributes={key: value for key, value in edge.attributes.items() if key not in keys})
        for edge in edges
    ]
