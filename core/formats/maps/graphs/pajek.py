"""Reads Pajek's `.net`. NetworkX's reader names no line, and knows neither lists nor unlisted vertices."""

import re

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import Attributes
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, Edge, Node
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.progress import watched
from routescope.core.formats.tables.problems import quoted
from routescope.core.graph.geometry import Space
from routescope.core.monitor import Monitor

MAX_VERTICES = 2_000_000
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_SECTIONS = ("network", "vertices", "arcs", "edges", "arcslist", "edgeslist", "matrix")


def parse_pajek(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    vertices: dict[str, Node] = {}
    edges: list[Edge] = []
    section, size, row, skipped = "", 0, 0, ""
    for line, raw in enumerate(watched(text.split("\n"), monitor, "Reading Pajek"), 1):
        words = [inside or bare for inside, bare in _WORD.findall(raw)]
        if not words or raw.lstrip().startswith(("%", "#")):
            continue
        if raw.lstrip().startswith("*"):
            section, row = ("skipped" if skipped else words[0][1:].lower()), 0
            if section == "vertices":
                size = _vertex(
                    words[1] if len(words) > 1 else "", MAX_VERTICES, line, "the number of vertices"
                )
            elif section not in _SECTIONS:
                skipped = skipped or words[0][:20]
        elif section == "vertices":
            id = str(_vertex(words[0], size, line))
            if id in vertices:
                raise InputError(f"the vertex {id} is listed twice.", line=line)
            vertices[id] = Node(id, _vertex_attributes(words), line)
        elif section == "matrix":
            if len(words) != size or (row := row + 1) > size:
                raise InputError(f"the matrix must have {size:,} rows of {size:,} numbers.", line=line)
            cells = ((head, cell) for head, cell in enumerate(words, 1) if cell.strip("0.,"))
            edges += [Edge(str(row), str(head), True, {"weight": cell}, line) for head, cell in cells]
        elif section in ("arcs", "edges", "arcslist", "edgeslist"):
            is_list = section.endswith("list")
            tail, *heads = (
                str(_vertex(word, size, line)) for word in (words if is_list else [*words, ""][:2])
            )
            has_weight = not is_list and len(words) > 2 and (len(words) % 2 or _NUMBER.fullmatch(words[2]))
            edges += [
                Edge(tail, head, section[0] == "a", {"weight": words[2]} if has_weight else {}, line)
                for head in heads
            ]
        elif not section:
            raise InputError("a Pajek file begins with *Vertices and their number.", line=line)
    nodes = [vertices.get(str(id)) or Node(str(id), {}) for id in range(1, size + 1)]
    if (
        len({(node.attributes.get("x"), node.attributes.get("y")) for node in nodes}) == 1
    ):  # as NetworkX writes
        nodes = [node._replace(attributes={"label": node.attributes.get("label")}) for node in nodes]
    warnings = [f"What follows {skipped} was not read."] if skipped else []
    labels = {node.id: node.attributes.get("label") or "" for node in nodes}
    if all(map(str.isdigit, labels.values())) and len(set(labels.values())) == size:
        # Labels that are numbers would be mistaken for the ids.
        nodes = [node._replace(id=labels[node.id]) for node in nodes]
        edges = [edge._replace(tail=labels[edge.tail], head=labels[edge.head]) for edge in edges]
    about = {"crs": Space.SCREEN.value}
    return AttributedGraph.of("Pajek", nodes, edges, options, about=about, warnings=warnings, is_drawing=True)


def _vertex(word: str, most: int, line: int, what: str = "a vertex") -> int:
    if not (re.fullmatch(r"[0-9]{1,9}", word) and 1 <= int(word) <= most):
        raise InputError(
            f"expected {what}, from 1 to {most:,}, and found {quoted(word) or 'nothing'}.", line=line
        )
    return int(word)


def _vertex_attributes(words: list[str]) -> Attributes:
    has_position = len(words) > 3 and all(map(_NUMBER.fullmatch, words[2:4]))
    return dict(zip(("label", "x", "y") if has_position else ("label",), words[1:], strict=False))
