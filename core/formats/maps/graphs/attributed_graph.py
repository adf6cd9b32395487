"""Makes a map of nodes and edges with attributes: those of a GraphML file, or of a NetworkX graph."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import Attributes, StreetReader, course, first_key, number, text
from routescope.core.formats.maps.builder import MapBuilder
from routescope.core.formats.maps.gis.projections import DEGREES, choose_frame
from routescope.core.formats.maps.options import Axes
from routescope.core.formats.progress import watched
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor

_OSM_CREDIT = "© OpenStreetMap contributors"
_LONGITUDES, _LATITUDES = ("lon", "lng", "long", "longitude"), ("lat", "latitude")


class Node(NamedTuple):
    id: str
    attributes: Attributes
    line: int | None = None


class Edge(NamedTuple):
    tail: str
    head: str
    directed: bool
    attributes: Attributes
    line: int | None = None


def build_map(
    name: str,
    about: Attributes,
    nodes: Sequence[Node],
    edges: Sequence[Edge],
    axes: Axes,
    monitor: Monitor,
    pairing: bool = True,
) -> Map:
    """`about` holds the attributes of the whole graph."""
    builder, streets, crs = MapBuilder(pairing), StreetReader(), text(about, "crs")
    keys = _position_keys(nodes, bool(crs))
    # A projected graph may keep its nodes' degrees, but not those of its edges' geometry.
    crs = DEGREES if keys and keys[0] in _LONGITUDES else crs
    for node in nodes:
        try:
            position = _position(node, keys) if keys else (0.0, 0.0)
            builder.add_node(node.id, *position, text(node.attributes, "name", "label", "nome"))
        except InputError as error:
            raise InputError(error.cause, line=node.line) from None
    for edge in watched(edges, monitor, "Joining the edges"):
        try:
            street, line = streets.street(edge.attributes), course(edge.attributes.get("geometry"))
            builder.add_link(edge.tail, edge.head, not edge.directed, street, line)
        except InputError as error:
            raise InputError(f"edge {edge.tail} → {edge.head}: {error.cause}", line=edge.line) from None
    builder.warnings += streets.warnings
    from_osm = bool(edges) and "osmid" in edges[0].attributes
    return builder.build(
        name,
        choose_frame(builder.points, crs, axes) if keys else None,
        credit=text(about, "credit") or (_OSM_CREDIT if from_osm else ""),
        knows_one_way=from_osm or not all(edge.directed for edge in edges),
    )


def _position_keys(nodes: Sequence[Node], has_crs: bool) -> tuple[str, ...]:
    """The attributes that hold positions. Drawing programs add x and y to nodes that have degrees."""
    known: Attributes = dict.fromkeys(key for node in nodes for key in node.attributes)
    lon, lat = first_key(known, _LONGITUDES), first_key(known, _LATITUDES)
    if "x" in known and "y" in known and (has_crs or not (lon and lat)):
        return "x", "y"
    if lon and lat:
        return lon, lat
    return (key,) if (key := first_key(known, ("pos", "position", "coords"))) else ()


def _position(node: Node, keys: tuple[str, ...]) -> tuple[float, float]:
    if missing := [key for key in keys if key not in node.attributes]:
        raise InputError(f"the node '{node.id}' has no {' or '.join(missing)}, though others do.")
    if len(keys) == 2:
        return number(node.attributes, keys[0]), number(node.attributes, keys[1])
    value: Any = node.attributes[keys[0]]
    parts = re.findall(r"[^\s,;()\[\]!]+", value) if isinstance(value, str) else value
    if not hasattr(parts, "__len__") or len(parts) not in (2, 3):
        raise InputError(f"the {keys[0]} of the node '{node.id}' is not two numbers.")
    pair = dict(zip("xy", parts, strict=False))
    return number(pair, "x"), number(pair, "y")
