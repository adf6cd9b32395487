"""Maps from NetworkX graphs, with OSMnx's names for the attributes."""

from numbers import Real
from typing import Any

import networkx as nx

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import Attributes, text, tidy
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, Edge, Node, build_map
from routescope.core.formats.maps.options import Axes, MapOptions
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor


def from_networkx(graph: nx.Graph, *, axes: Axes = "auto") -> Map:
    """Make a map of any NetworkX graph. Its nodes' ids become `str(node)`.

    Args:
        graph: Nodes may have `x` and `y`, `lat` and `lon`, or `pos`; without any, they are laid out. Edges
            may have `length` in metres (else `weight`), `travel_time` in seconds or `speed_kph`, `name` and
            `geometry`. The edges of an undirected graph are two-way.
        axes: As for `load_map`.

    Raises:
        InputError: It is no NetworkX graph, has no nodes, or has an attribute that cannot be used.
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"A NetworkX graph is needed, and this is a {type(graph).__name__}.")
    about, nodes, edges = parts_of(graph)
    if not nodes:
        raise InputError("the map has no edges.")
    return map_of_parts(about, nodes, edges, MapOptions(axes=axes))


def map_of_parts(
    about: Attributes, nodes: list[Node], edges: list[Edge], options: MapOptions, pairing: bool = True
) -> Map:
    """The map of what `parts_of` gave. `pairing` is that of `build_map`."""
    knows_one_way = not all(edge.directed for edge in edges)
    graph = AttributedGraph.of("NetworkX", nodes, edges, options, about=about, knows_one_way=knows_one_way)
    return build_map(text(about, "name") or "Graph", graph, options, Monitor(), pairing)


def parts_of(graph: nx.Graph) -> tuple[Attributes, list[Node], list[Edge]]:
    """The nodes of a lattice, or of a graph made from lines, are their own coordinates."""
    is_lattice, directed = all(map(_is_point, graph)), graph.is_directed()
    nodes = [
        Node(str(node), ({"pos": node} if is_lattice else {}) | tidy(data))
        for node, data in graph.nodes(data=True)
    ]
    edges = [Edge(str(tail), str(head), directed, tidy(data)) for tail, head, data in graph.edges(data=True)]
    return tidy(graph.graph), nodes, edges


def _is_point(node: Any) -> bool:
    return isinstance(node, tuple) and len(node) == 2 and all(isinstance(each, Real) for each in node)
