"""A network as a NetworkX graph, with OSMnx's names for the attributes."""

from typing import Any

import networkx as nx
import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.features.crs import DEGREES
from routescope.core.graph.map import Map
from routescope.core.paths.network import Network
from routescope.core.places.names import node_title


def to_networkx(source: Map | Network) -> nx.MultiDiGraph:
    """What is open in a network, or to a car on a map, as a graph whose nodes are the ids as strings.

    Nodes have `x`, `y` and perhaps `name`. Edges have `length` in metres, `travel_time` in seconds, and
    perhaps `name` and `geometry` (as well-known text). A plain graph cannot hold turn restrictions, so a
    path in it may be shorter than any legal route.

    Raises:
        InputError: `source` is neither a `Map` nor a `Network`.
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


def _geometry(map: Map, edge: int) -> str:
    link = edge >> 1
    if map.bends is None or map.bends.starts[link] == map.bends.starts[link + 1]:
        return ""
    tail, head = map.link_ends([link]).reshape(2, 2).tolist()
    points = [tail, *map.bends.points[map.bends.starts[link] : map.bends.starts[link + 1]].tolist(), head]
    return f"LINESTRING ({', '.join(f'{x} {y}' for x, y in (points[::-1] if edge & 1 else points))})"
