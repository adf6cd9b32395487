"""Reads GraphML as OSMnx, NetworkX, igraph, Gephi and yEd write it.

NetworkX has a reader too, but it cannot name the line of a fault, show progress or be cancelled.
"""

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import Attributes, tidy
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, Edge, Node
from routescope.core.formats.maps.graphs.xml_graphs import XmlGraph, required
from routescope.core.formats.maps.options import MapOptions
from routescope.core.graph.geometry import Space
from routescope.core.monitor import Monitor

_ARROWS = "arrows of yEd"


def parse_graphml(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    content = _GraphML()
    content.parse(text, monitor)
    warnings = [f"The file's {content.graphs} graphs were read as one."] * (content.graphs > 1)
    edges = list(map(_as_drawn, content.edges))
    knows_one_way = content.has_arrows or not all(edge.directed for edge in edges)
    return AttributedGraph.of(
        "GraphML",
        content.nodes,
        edges,
        options,
        about=content.about,
        warnings=warnings,
        knows_one_way=knows_one_way,
    )


def _as_drawn(edge: Edge) -> Edge:
    """yEd calls every graph directed, and shows what is meant by arrowheads."""
    if (arrows := edge.attributes.pop(_ARROWS, None)) is None:
        return edge
    at_tail, at_head = arrows
    return (
        edge._replace(tail=edge.head, head=edge.tail)
        if at_tail and not at_head
        else edge._replace(directed=at_tail != at_head)
    )


class _GraphML(XmlGraph):
    format = "GraphML"

    def __init__(self) -> None:
        super().__init__()
        self.has_arrows = False
        self._names: dict[str, str] = {}  # of the keys, by id; none for those that hold yEd's drawings
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self._key: dict[str, str] = {}  # the one that was declared last
        self._directed = [True]
        self._unclosed: list[
            tuple[dict[str, str], Attributes, int]
        ] = []  # nodes and edges that are being read
        self._data_name = ""
        self._is_in_label = False

    def start(self, tag: str, given: dict[str, str]) -> None:
        self._end_label()  # its text comes before the elements that it holds
        match tag:
            case "data":
                self._data_name = self._names.get(key := given.get("key", ""), key)
            case "node" | "edge":
                self._unclosed.append((given, dict(self._defaults[tag]), self.line))
            case "key":
                self._key, id = given, given.get("id", "")
                self._names[id] = "" if "yfiles.type" in given else given.get("attr.name", id)
            case "graph":
                self.graphs += not self._unclosed
                self._directed.append(given.get("edgedefault", "").strip().lower() != "undirected")
            case "Geometry" if self._unclosed:
                centre = {key: _centre(given, key, side) for key, side in (("x", "width"), ("y", "height"))}
                self._unclosed[-1][1].update(centre)
                self.about.setdefault("crs", Space.SCREEN.value)
            case "NodeLabel" | "EdgeLabel" if self._unclosed:
                self._is_in_label = True
            case "Arrows" if self._unclosed:
                self._unclosed[-1][1][_ARROWS] = [
                    given.get(end, "none") != "none" for end in ("source", "target")
                ]
                self.has_arrows = True
            case "hyperedge":
                raise InputError("a hyperedge joins more than two nodes, as no street does.", line=self.line)

    def end(self, tag: str) -> None:
        self._end_label()
        match tag:
            case "data" if self._data_name and self.content:
                (self._unclosed[-1][1] if self._unclosed else self.about)[self._data_name] = self.content
            case "default":
                for kind, defaults in self._defaults.items():
                    if self._key.get("for", "all") in (kind, "all"):
                        defaults[self._names.get(self._key.get("id", ""), "")] = self.content
            case "node":
                given, attributes, line = self._unclosed.pop()
                self.nodes.append(Node(required(given, "id", line), tidy(attributes), line))
            case "edge":
                given, attributes, line = self._unclosed.pop()
                directed = (
                    given["directed"].lower() in ("true", "1") if "directed" in given else self._directed[-1]
                )
                tail, head = required(given, "source", line), required(given, "target", line)
                self.edges.append(Edge(tail, head, directed, tidy(attributes), line))
            case "graph":
                self._directed.pop()

    def _end_label(self) -> None:
        if self._is_in_label:
            if self.content:
                self._unclosed[-1][1].setdefault("label", self.content)
            self._is_in_label = False
            self.text.clear()


def _centre(shape: dict[str, str], corner: str, side: str) -> float | str | None:
    try:
        return float(shape[corner]) + float(shape.get(side, 0)) / 2
    except (KeyError, ValueError):
        return shape.get(corner)
