"""A small graph as plain data, which can be edited and saved, and the map that it makes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import FARTHEST, LONGEST_ID, Map, assemble, id_array
from routescope.core.graph.parts import BACKWARD, FORWARD, Links

MAX_VERTICES, MAX_EDGES = 500, 5_000
_TOO_LARGE = f"A graph to edit or export has at most {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges."


@dataclass(frozen=True)
class Vertex:
    id: str  # never changes, so that a route's points and closures survive a new name
    x: float = 0.0
    y: float = 0.0  # grows upwards
    name: str = ""
    h: float | None = None  # an estimate of the cost to the goal, for A*

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True)
class Edge:
    tail: str
    head: str
    weight: float | None = None  # without one it counts 1
    directed: bool = False


@dataclass(frozen=True)
class Sketch:
    name: str = "Graph"
    vertices: tuple[Vertex, ...] = ()
    edges: tuple[Edge, ...] = ()
    directed: bool = False  # for the edges that are drawn next
    is_laid_out: bool = False  # the positions are a layout's, and say nothing about the weights
    credit: str = ""
    lesson: str = ""  # what it shows, in a line

    def __post_init__(self) -> None:
        ids = {vertex.id for vertex in self.vertices}
        if len(self.vertices) > MAX_VERTICES or len(self.edges) > MAX_EDGES:
            raise InputError(_TOO_LARGE)
        if len(ids) < len(self.vertices) or not all(0 < len(id) <= LONGEST_ID for id in ids):
            raise InputError(f"Each vertex needs an id of its own, of at most {LONGEST_ID} characters.")
        if unknown := {end for edge in self.edges for end in (edge.tail, edge.head)} - ids:
            raise InputError(f"An edge ends at '{min(unknown)}', which is no vertex.")
        numbers = [each for vertex in self.vertices for each in (vertex.x, vertex.y, vertex.h)]
        if not all(abs(each or 0) < FARTHEST for each in numbers + [edge.weight for edge in self.edges]):
            raise InputError(f"A weight, an estimate or a position must lie within ±{FARTHEST:g}.")

    def vertex(self, id: str) -> Vertex:
        return next(vertex for vertex in self.vertices if vertex.id == id)


def sketch_map(sketch: Sketch) -> Map:
    """Its links are the sketch's edges in the order of `edge_order`."""
    vertices, edges = sketch.vertices, sketch.edges
    index = {vertex.id: node for node, vertex in enumerate(vertices)}
    tails, heads = np.array([(index[edge.tail], index[edge.head]) for edge in edges], int).reshape(-1, 2).T
    weights = np.array([1.0 if edge.weight is None else edge.weight for edge in edges], float)
    links = replace(Links.directed(tails, heads), length_m=weights)
    links.access[:] = np.where([edge.directed for edge in edges], FORWARD, FORWARD | BACKWARD)[:, None]
    x, y = np.array([(vertex.x, vertex.y) for vertex in vertices], float).reshape(-1, 2).T
    draft = Map(
        sketch.name,
        Space.PLANE,
        id_array(list(index)),
        x,
        y,
        links,
        node_names={node: vertex.name for node, vertex in enumerate(vertices) if vertex.name},
        credit=sketch.credit,
        is_laid_out=sketch.is_laid_out,
        has_plain_weights=True,
        is_weighted=any(edge.weight is not None for edge in edges),
        estimates={node: vertex.h for node, vertex in enumerate(vertices) if vertex.h is not None},
    )
    return assemble(draft)


def edge_order(sketch: Sketch, map: Map) -> list[int]:
    """For each link of a sketch's map, the index of its edge."""
    return np.argsort([map.find_node(edge.tail) or 0 for edge in sketch.edges], kind="stable").tolist()


def is_editable(map: Map) -> bool:
    return not map.grid and len(map.ids) <= MAX_VERTICES and len(map.links) <= MAX_EDGES


def sketch_of(map: Map) -> Sketch:
    """Any small map as a graph, with a car's edges. Raises `InputError` if it is too large."""
    if not is_editable(map):
        raise InputError(_TOO_LARGE)
    nodes = np.argsort(map.name_ranks) if len(map.name_ranks) else np.arange(len(map.ids))
    ids = map.node_ids(np.arange(len(map.ids)))
    x, y = map.x, -map.y if map.space is Space.SCREEN else map.y
    if map.is_geographic:
        x = x * math.cos(math.radians(y.mean()))
    vertices = tuple(
        Vertex(ids[n], float(x[n]), float(y[n]), map.node_names.get(n, ""), map.estimates.get(n))
        for n in nodes.tolist()
    )
    links, edges = map.links, []
    weights = links.length_m if map.has_plain_weights else links.length_m.round(2)  # which were measured
    columns = (each.tolist() for each in (links.tails, links.heads, weights, links.access[:, 0]))
    for tail, head, weight, access in zip(*columns, strict=True):
        if access := access & (FORWARD | BACKWARD):
            tail, head = (head, tail) if access == BACKWARD else (tail, head)
            is_directed = access != FORWARD | BACKWARD
            edges.append(Edge(ids[tail], ids[head], weight if map.is_weighted else None, is_directed))
    is_directed = any(edge.directed for edge in edges)
    return Sketch(
        map.name, vertices, tuple(edges), is_directed, map.is_laid_out or map.is_geographic, map.credit
    )
