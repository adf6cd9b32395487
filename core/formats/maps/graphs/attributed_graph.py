"""Makes a map of nodes and edges with attributes, whichever file, table or library they come from."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.features.collection import as_columns
from routescope.core.formats.features.crs import DEGREES
from routescope.core.formats.maps.attributes import Attributes, course, is_empty, text
from routescope.core.formats.maps.builder import are_plain, build, reversed_bends
from routescope.core.formats.maps.fields import Fields, explaining, match_properties
from routescope.core.formats.maps.gis.frames import Frame, choose_frame
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.schemas import EDGES, NODE_PROPERTIES
from routescope.core.formats.maps.streets import read_streets, refuse_negative
from routescope.core.formats.progress import watched
from routescope.core.formats.tables.vocabulary import fold
from routescope.core.graph import map as maps
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import FARTHEST, LONGEST_ID, Map, id_array
from routescope.core.graph.pieces import Bends
from routescope.core.graph.provenance import Provenance
from routescope.core.monitor import Monitor

_OSM_CREDIT = "© OpenStreetMap contributors"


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


@dataclass
class AttributedGraph:
    format: str
    ids: list[str]
    nodes: Fields
    tails: np.ndarray  # indices into the ids
    heads: np.ndarray
    directed: np.ndarray | bool
    edges: Fields
    about: Attributes = field(default_factory=dict)  # of the whole graph
    warnings: list[str] = field(default_factory=list)
    is_drawing: bool = False  # positions are those of a picture, and say nothing of lengths
    knows_one_way: bool = True

    @classmethod
    def of(
        cls, format: str, nodes: Sequence[Node], edges: Sequence[Edge], options: MapOptions, **more: Any
    ) -> "AttributedGraph":
        """Raises `InputError` for a node that is listed twice, or an edge to one that is not listed."""
        ids, node_fields = [node.id for node in nodes], _fields(nodes, NODE_PROPERTIES, options)
        index, edge_fields = index_of(ids, node_fields), _fields(edges, EDGES, options)
        edge_fields.drop(
            "tail", "head", "oneway", "two_way", "junction"
        )  # the format has its own way to say these
        for edge in edges:
            if unknown := [id for id in edge[:2] if id not in index]:
                raise InputError(
                    f"edge {edge.tail} → {edge.head}: there is no node '{unknown[0]}'.", line=edge.line
                )
        tails, heads = (
            np.array([(index[edge.tail], index[edge.head]) for edge in edges], np.int32).reshape(-1, 2).T
        )
        for header in edge_fields.spare:
            if header.lower() in ("oneway", "junction"):
                edge_fields.roles[header] = "implied by the edges"
        directed = np.array([edge.directed for edge in edges], bool)
        return cls(format, ids, node_fields, tails, heads, directed, edge_fields, **more)

    @property
    def provenance(self) -> Provenance:
        return Provenance(self.format, self.nodes.uses(NODE_PROPERTIES), self.edges.uses(EDGES))


def _fields(rows: Sequence[Node] | Sequence[Edge], schema: Any, options: MapOptions) -> Fields:
    columns = as_columns([row.attributes for row in rows])
    return match_properties(columns, len(rows), schema, options, [row.line for row in rows])


def index_of(ids: list[str], nodes: Fields) -> dict[str, int]:
    """The row of each id. Raises `InputError` for one that is repeated or too long."""
    index: dict[str, int] = {}
    faults = []
    for row, id in enumerate(ids):
        if index.setdefault(id, row) != row:
            faults.append((row, f"the node '{id}' is listed twice."))
        elif len(id) > LONGEST_ID:
            faults.append((row, f"the id '{id[:20]}…' has more than {LONGEST_ID} characters."))
    if faults:
        nodes.refuse(faults)
    return index


def doubt_spellings(ids: list[str]) -> list[str]:
    """Where no list of nodes checks the edges' ends, a slip of the pen makes a node."""

    def form(id: str) -> object:
        try:
            return float(id) if len(id) < 16 else id
        except ValueError:
            return fold(id).strip(" .,;")

    first: dict[object, str] = {}
    twins = [f"{known} and {id}" for id in ids if (known := first.setdefault(form(id), id)) != id]
    return [f"These are spelt almost alike, and are two nodes: {wording.listing(twins)}."] if twins else []


def build_map(
    name: str, graph: AttributedGraph, options: MapOptions, monitor: Monitor, pairing: bool = True
) -> Map:
    """With `pairing`, an edge that is listed once for each direction becomes one two-way link.

    Raises `InputError` for an attribute that cannot be used, and for a graph past the limit.
    """
    if len(graph.tails) > maps.MAX_LINKS:
        raise InputError(f"the map has {len(graph.tails):,} links, and the limit is {maps.MAX_LINKS:,}.")
    with explaining(lambda: graph.provenance):
        return _build(name, graph, options, monitor, pairing)


def _build(name: str, graph: AttributedGraph, options: MapOptions, monitor: Monitor, pairing: bool) -> Map:
    monitor.report("Reading the attributes")
    nodes, edges = graph.nodes, graph.edges
    given, crs = _positions(graph)
    lines = [] if "geometry" not in edges else _courses(edges, monitor)
    if given is None and lines and all(map(len, lines)):
        given = _ends_of(lines, graph)
    frame = Frame(Space.PLANE) if given is None else choose_frame(given, crs, options)
    points = None if given is None else frame.convert(given)
    is_drawn = graph.is_drawing and frame.space is not Space.GLOBE
    streets = read_streets(edges, graph.directed, has_positions=given is not None and not is_drawn)
    streets.links.tails[:], streets.links.heads[:] = graph.tails, graph.heads
    is_plain = are_plain(streets, None if is_drawn else points, frame.space) or not len(graph.tails)
    if not is_plain:
        refuse_negative(edges, streets.links.length_m)
        if "length" in edges:
            edges.units.setdefault("length", "m")
        if frame.space is Space.SCREEN and not streets.measure and len(graph.tails):
            streets.warnings.append("The edges have no weights, so each is as long as it is drawn.")
    bends = (
        _bends(lines, given[graph.tails], frame)
        if given is not None and any(len(each) > 2 for each in lines)
        else None
    )
    names, codes = nodes.words("node_name")
    labels = {
        node: names[code]
        for node, code in enumerate(codes.tolist())
        if names[code] not in ("", graph.ids[node])
    }
    estimates = nodes.numbers("h")
    from_osm = "osmid" in edges.columns
    monitor.report("Building the map")
    return build(
        name,
        id_array(graph.ids),
        points,
        frame.space,
        streets,
        bends,
        is_plain,
        pairing,
        node_names=labels,
        estimates={node: float(estimates[node]) for node in np.flatnonzero(~np.isnan(estimates)).tolist()},
        warnings=(*graph.warnings, *frame.warnings),
        credit=text(graph.about, "credit") or (_OSM_CREDIT if from_osm else ""),
        knows_one_way=graph.knows_one_way
        or from_osm
        or "oneway" in edges
        or "two_way" in edges
        or "reverse_cost" in edges,
        provenance=replace(graph.provenance, crs=frame.title, has_metres=streets.measure == "metres"),
    )


def _positions(graph: AttributedGraph) -> tuple[np.ndarray | None, str]:
    """Rows of x and y, and their system. Drawing programs add x and y to nodes that have degrees."""
    nodes, crs = graph.nodes, text(graph.about, "crs")
    has_degrees, has_plane = "lon" in nodes and "lat" in nodes, "x" in nodes and "y" in nodes
    keys: tuple[str, ...] = ("pos",) if "pos" in nodes else ()
    if has_plane and ((crs and crs not in (Space.PLANE, Space.SCREEN)) or not has_degrees):
        keys = "x", "y"
    elif has_degrees:
        keys, crs = ("lon", "lat"), DEGREES
    nodes.drop(*({"pos", "x", "y", "lon", "lat"} - set(keys)))
    if not keys or not nodes.size:
        return None, crs
    points = np.column_stack([nodes.numbers(key) for key in keys]) if len(keys) == 2 else _pairs(graph)
    if len(missing := np.argwhere(np.isnan(points))):
        row, key = int(missing[0, 0]), keys[missing[0, 1] % len(keys)]
        if not graph.is_drawing:
            nodes.refuse(
                [(row, f"the node '{graph.ids[row]}' has no {nodes.headers[key]}, though others do.")]
            )
        graph.warnings.append(f"The positions were not used, as the node '{graph.ids[row]}' has none.")
        nodes.drop(*keys)
        return None, crs
    return points, crs or (Space.PLANE.value if graph.is_drawing else "")


def _pairs(graph: AttributedGraph) -> np.ndarray:
    points = np.full((len(graph.ids), 2), np.nan)
    for row, value in enumerate(graph.nodes["pos"].tolist()):
        if is_empty(value):
            continue
        with suppress(TypeError, ValueError, KeyError, OverflowError):
            parts = re.findall(r"[^\s,;()\[\]!]+", value) if isinstance(value, str) else value
            points[row] = [float(parts[0]), float(parts[1])] if len(parts) in (2, 3) else np.nan
        if not (np.abs(points[row]) < FARTHEST).all():
            header = graph.nodes.headers["pos"]
            graph.nodes.refuse([(row, f"the {header} of the node '{graph.ids[row]}' is not two numbers.")])
    return points


def _courses(edges: Fields, monitor: Monitor) -> list[np.ndarray]:
    lines = []
    for row, geometry in enumerate(
        watched(edges["geometry"].tolist(), monitor, "Reading the edges' courses")
    ):
        try:
            lines.append(course(geometry))
        except InputError as error:
            edges.refuse([(row, error.cause)])
    return lines


def _ends_of(lines: list[np.ndarray], graph: AttributedGraph) -> np.ndarray | None:
    """The nodes of edges that come without any lie where the edges' courses end."""
    points = np.full((len(graph.ids), 2), np.nan)
    points[graph.heads], points[graph.tails] = [line[-1] for line in lines], [line[0] for line in lines]
    return None if np.isnan(points).any() else points


def _bends(lines: list[np.ndarray], starts: np.ndarray, frame: Frame) -> Bends:
    """A course includes its ends, and may run in either direction."""
    ends = np.array([line[[0, -1]] if len(line) else np.zeros((2, 2)) for line in lines])
    first, last = np.linalg.norm(ends - starts[:, None], axis=2).T
    bends = reversed_bends(Bends.of([line[1:-1] for line in lines]), np.flatnonzero(first > last))
    return replace(bends, points=np.ascontiguousarray(frame.convert(bends.points)))
