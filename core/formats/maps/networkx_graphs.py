"""Maps to and from NetworkX graphs, with OSMnx's names for the attributes."""

from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import Attributes, text, tidy
from routescope.core.formats.maps.gis.projections import DEGREES
from routescope.core.formats.maps.graphs.attributed_graph import Edge, Node, build_map
from routescope.core.formats.maps.options import Axes, MapOptions
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.names import node_title


def from_networkx(graph: nx.Graph, *, axes: Axes = "auto") -> Map:
    """Make a map of any NetworkX graph. Its nodes' ids become `str(node)`.

    Nodes may have `x` and `y`, `lat` and `lon`, or `pos`; without any, they are laid out. Edges may have
    `length` in metres (else `weight`), `travel_time` in seconds or `speed_kph`, `name` and `geometry`.
    The edges of an undirected graph are two-way. `axes` is as for `load_map`.
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"A NetworkX graph is needed, and this is a {type(graph).__name__}.")
    about, nodes, edges = parts_of(graph)
    return build_map(
        text(about, "name") or "Graph", about, nodes, edges, MapOptions(axes=axes).axes, Monitor()
    )


def parts_of(graph: nx.Graph) -> tuple[Attributes, list[Node], list[Edge]]:
    """The nodes of a lattice, or of a graph made from lines, are their own coordinates."""
    is_lattice, directed = all(map(_is_point, graph)), graph.is_directed()
    nodes = [
        Node(str(node), ({"pos": node} if is_lattice else {}) | tidy(data))
        for node, data in graph.nodes(data=True)
    ]
    edges = [Edge(str(tail), str(head), directed, tidy(data)) for tail, head, data in graph.edges(data=True)]
    return tidy(graph.graph), nodes, edges


def to_networkx(source: Map | Network) -> nx.MultiDiGraph:
    """What is open in a network, or to a car on a map, as a graph whose nodes are the ids as strings.

    Nodes have `x`, `y` and perhaps `name`. Edges have `length` in metres, `travel_time` in seconds, and
    perhaps `name` and `geometry` (as well-known text). A plain graph cannot hold turn restrictions, so a
    path in it may be shorter than any legal route.
    """
    if not isinstance(source, Map | Network):
        raise InputError(f"A map or a network is needed, and this is a {type(source).__name__}.")
    conditions = (source if isinstance(source, Network) else Network(source)).conditions
    map, ids = conditions.map, conditions.map.node_ids(np.arange(len(conditions.map.ids)))
    crs = DEGREES if map.is_geographic else map.space.value
    graph = nx.MultiDiGraph(name=map.name, crs=crs, credit=map.credit)
    for node in np.flatnonzero(conditions.open_nodes).tolist():
        title = node_title(map, node)
        graph.add_node(
            ids[node], x=float(map.x[node]), y=float(map.y[node]), **({"name": title} if title else {})
        )
    for edge in np.flatnonzero(conditions.open_edges).tolist():
        tail, head = conditions.graph.edge_tails[edge], conditions.graph.edge_heads[edge]
        data: dict[str, Any] = {
            "length": float(conditions.edge_metres[edge]),
            "travel_time": float(conditions.edge_seconds[edge]),
        }
        more = {"name": map.street_name(edge >> 1), "geometry": _geometry(map, edge)}
        graph.add_edge(ids[tail], ids[head], **data, **{key: value for key, value in more.items() if value})
    return graph


def _is_point(node: Any) -> bool:
    return isinstance(node, tuple) and len(node) == 2 and all(isinstance(each, Real) for each in node)


def _geometry(map: Map, edge: int) -> str:
    link = edge >> 1
    if map.bends is None or map.bends.starts[link] == map.bends.starts[link + 1]:
        return ""
    tail, head = map.link_ends([link]).reshape(2, 2).tolist()
    points = [tail, *map.bends.points[map.bends.starts[link] : map.bends.starts[link + 1]].tolist(), head]
    return f"LINESTRING ({', '.join(f'{x} {y}' for x, y in (points[::-1] if edge & 1 else points))})"
