"""Reads GraphML as OSMnx, NetworkX, Gephi and yEd write it.

NetworkX has a reader too, but it cannot name the line of a fault, show progress or be cancelled.
"""

import re
from dataclasses import replace
from pathlib import Path
from xml.parsers import expat

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.attributes import Attributes, tidy
from routescope.core.formats.maps.graphs.attributed_graph import Edge, Node, build_map
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.sniffing import opening_bytes
from routescope.core.formats.text import read_text
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor

MAX_BYTES = 1_000 * MEGABYTE
_CHUNK = MEGABYTE
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w.-]+)""", re.IGNORECASE)


def read_graphml(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    declared = _DECLARED_ENCODING.match(opening_bytes(files[0]))
    text, warnings = read_text(files[0], MAX_BYTES, declared[1].decode() if declared else None)
    content = _Content()
    content.parse(text, monitor)
    if content.graphs > 1:
        warnings += (f"The file's {content.graphs} graphs were read as one.",)
    map = build_map(files[0].stem, content.about, content.nodes, content.edges, options.axes, monitor)
    return replace(map, warnings=(*warnings, *map.warnings))


class _Content:
    def __init__(self) -> None:
        self.about: Attributes = {}
        self.nodes: list[Node] = []
        self.edges: list[Edge] = []
        self.graphs = 0
        self._names: dict[str, str] = {}  # of the keys, by id
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self._key: dict[str, str] = {}  # the one that was declared last
        self._directed = [True]
        self._open: list[tuple[dict[str, str], Attributes, int]] = []  # nodes and edges that are being read
        self._data_name = ""
        self._text: list[str] = []
        self._lines_before = 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entities

    def parse(self, text: str, monitor: Monitor) -> None:
        first = max(text.find("<"), 0)
        self._lines_before = text.count("\n", 0, first)
        try:
            for start in range(first, len(text), _CHUNK):
                monitor.report("Reading GraphML", start / len(text))
                self._parser.Parse(text[start : start + _CHUNK], False)
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})."
            raise InputError(cause, line=error.lineno + self._lines_before) from None
        if not self.graphs:
            raise InputError("this is not GraphML: it has no <graph>.")

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_before

    def _refuse_entities(self, *_: object) -> None:
        raise InputError("the file declares XML entities, which GraphML has no use for.", line=self._line)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        self._text.clear()
        match tag.rpartition(":")[2]:
            case "data":
                self._data_name = self._names.get(key := given.get("key", ""), key)
            case "node" | "edge" as kind:
                self._open.append((given, dict(self._defaults[kind]), self._line))
            case "key":
                self._key = given
                self._names[given.get("id", "")] = given.get("attr.name", given.get("id", ""))
            case "graph":
                self.graphs += not self._open
                self._directed.append(given.get("edgedefault", "").strip().lower() != "undirected")
            case "Geometry" if self._open:  # yEd's
                self._open[-1][1].update(x=given.get("x"), y=given.get("y"))
                self.about.setdefault("crs", Space.SCREEN)
            case "hyperedge":
                raise InputError("a hyperedge joins more than two nodes, as no street does.", line=self._line)

    def _end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "data" if self._open:
                self._open[-1][1][self._data_name] = "".join(self._text).strip()
            case "data":
                self.about |= tidy({self._data_name: "".join(self._text).strip()})
            case "default":
                for kind, defaults in self._defaults.items():
                    if self._key.get("for", "all") in (kind, "all"):
                        defaults[self._names.get(self._key.get("id", ""), "")] = "".join(self._text).strip()
            case "NodeLabel" if self._open:
                self._open[-1][1].setdefault("label", "".join(self._text))
            case "node":
                given, attributes, line = self._open.pop()
                self.nodes.append(Node(_required(given, "id", line), tidy(attributes), line))
            case "edge":
                given, attributes, line = self._open.pop()
                directed = (
                    given["directed"].lower() in ("true", "1") if "directed" in given else self._directed[-1]
                )
                tail, head = _required(given, "source", line), _required(given, "target", line)
                self.edges.append(Edge(tail, head, directed, tidy(attributes), line))
            case "graph":
                self._directed.pop()


def _required(given: dict[str, str], name: str, line: int) -> str:
    if not (value := given.get(name, "").strip()):
        raise InputError(f"this element has no {name}.", line=line)
    return value
