"""Reads GEXF, Gephi's format. NetworkX's reader names no line, and refuses a graph with mixed edges."""

from routescope.core.formats.maps.attributes import Attributes, tidy
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, Edge, Node
from routescope.core.formats.maps.graphs.xml_graphs import XmlGraph, required
from routescope.core.formats.maps.options import MapOptions
from routescope.core.monitor import Monitor


def parse_gexf(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    content = _Gexf()
    content.parse(text, monitor)
    edges = content.edges
    if any("weight" in edge.attributes for edge in edges):  # Gephi leaves out a weight of 1
        for edge in edges:
            edge.attributes.setdefault("weight", 1.0)
    warnings = ["The graph changes over time, and all its moments were read as one."] * content.is_dynamic
    return AttributedGraph.of("GEXF", content.nodes, edges, options, warnings=warnings, is_drawing=True)


class _Gexf(XmlGraph):
    format = "GEXF"

    def __init__(self) -> None:
        super().__init__()
        self.is_dynamic = False
        self._type = "undirected"
        self._titles: dict[tuple[str, str], str] = {}  # of the attributes, by class and id
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self._class = self._title = ""  # of the attribute that was declared last
        self._unclosed: list[tuple[str, dict[str, str], Attributes, int]] = []

    def start(self, tag: str, given: dict[str, str]) -> None:
        match tag:
            case "graph":
                self.graphs += 1
                self._type = given.get("defaultedgetype", "undirected")
                self.is_dynamic = given.get("mode") == "dynamic"
            case "attributes":
                self._class = given.get("class", "node")
            case "attribute":
                self._title = self._titles[self._class, given.get("id", "")] = given.get(
                    "title", given.get("id", "")
                )
            case "node" | "edge":
                own = {key: given[key] for key in ("label", "weight") if key in given}
                self._unclosed.append((tag, given, self._defaults[tag] | own, self.line))
            case "attvalue" if self._unclosed:
                kind, _, attributes, _ = self._unclosed[-1]
                id = given.get("for", given.get("id", ""))
                attributes[self._titles.get((kind, id), id)] = given.get("value")
            case "position" if self._unclosed:
                self._unclosed[-1][2].update(x=given.get("x"), y=given.get("y"))

    def end(self, tag: str) -> None:
        if tag == "default" and self._class in self._defaults:
            self._defaults[self._class][self._title] = self.content
        elif tag == "node":
            _, given, attributes, line = self._unclosed.pop()
            self.nodes.append(Node(required(given, "id", line), tidy(attributes), line))
        elif tag == "edge":
            _, given, attributes, line = self._unclosed.pop()
            tail, head = required(given, "source", line), required(given, "target", line)
            is_directed = given.get("type", self._type).lower() == "directed"
            self.edges.append(Edge(tail, head, is_directed, tidy(attributes), line))
