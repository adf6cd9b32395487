"""Reads GML with NetworkX's parser, and finds the line of what it complains of."""

import re
from typing import Any

import networkx as nx

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import Attributes, tidy
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, Edge, Node
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.progress import watched
from routescope.core.graph.geometry import Space
from routescope.core.monitor import Monitor

_STRING = r'"[^"]*"'
# NetworkX wants a point before an exponent, and its own spelling of what is no number.
_ODD_NUMBER = re.compile(rf"{_STRING}|(?<=\s)(?:([-+]?\d+)([eE][-+]?\d+)|(NaN|-?Inf))\b")


def parse_gml(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    text = _ODD_NUMBER.sub(
        lambda found: f"{found[1]}.{found[2]}" if found[1] else found[0].upper() if found[3] else found[0],
        text,
    )
    if not re.search(r"\bmultigraph\s+1", text):  # or parallel edges would be refused
        text = re.sub(
            r"\bgraph(\s*)\[", r"graph\1[ multigraph 1 ", re.sub(r"\bmultigraph\s+0", "", text), count=1
        )
    lines = {kind: _lines_of(kind, text) for kind in ("node", "edge")}
    try:
        graph = nx.parse_gml(watched(text.split("\n"), monitor, "Reading GML"), label=None)
    except (nx.NetworkXError, TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
        raise _explain(str(error), lines, text.rstrip().count("\n") + 1) from None
    node_lines = lines["node"] if len(lines["node"]) == len(graph) else [None] * len(graph)
    nodes = [
        Node(str(id), _flat(data), line)
        for (id, data), line in zip(graph.nodes(data=True), node_lines, strict=True)
    ]
    edge_lines = _edge_lines(text, lines["edge"])
    edges = [
        Edge(
            str(tail),
            str(head),
            graph.is_directed(),
            _flat(data),
            edge_lines.get(frozenset(map(str, (tail, head)))),
        )
        for tail, head, data in graph.edges(data=True)
    ]
    about = tidy(graph.graph) | (
        {"crs": Space.SCREEN.value} if "graphics" in text and "yFiles" in text else {}
    )
    return AttributedGraph.of("GML", *_by_label(nodes, edges), options, about=about, is_drawing=True)


def _by_label(nodes: list[Node], edges: list[Edge]) -> tuple[list[Node], list[Edge]]:
    """NetworkX numbers the nodes as it writes them, and keeps their own ids as labels."""
    labels = {node.id: str(node.attributes.get("label", "")) for node in nodes}
    if len(set(labels.values()) - {""}) < len(nodes) or list(labels) != list(map(str, range(len(nodes)))):
        return nodes, edges
    renamed = [edge._replace(tail=labels[edge.tail], head=labels[edge.head]) for edge in edges]
    return [node._replace(id=labels[node.id]) for node in nodes], renamed


def _flat(data: dict[str, Any]) -> Attributes:
    """Drawing programs keep a position in `graphics`, and a label in `LabelGraphics`."""
    inner = {key: value for key, value in data.items() if isinstance(value, dict)}
    drawn = {key: value for key, value in inner.get("graphics", {}).items() if key in ("x", "y")}
    label = {"label": inner.get("LabelGraphics", {}).get("text")}
    return tidy(label | drawn | {key: value for key, value in data.items() if key not in inner})


def _lines_of(kind: str, text: str) -> list[int]:
    lines, line, before = [], 1, 0
    for found in re.finditer(rf"{_STRING}|\b({kind})\s*\[", text):
        if found[1]:
            line, before = line + text.count("\n", before, found.start()), found.start()
            lines.append(line)
    return lines


def _edge_lines(text: str, lines: list[int]) -> dict[frozenset[str], int]:
    ends = [re.findall(rf'\b{end}\s+"?([^\s"\]]+)', text) for end in ("source", "target")]
    return {frozenset(pair): line for line, *pair in zip(lines, *ends, strict=False)}


def _explain(said: str, lines: dict[str, list[int]], last: int) -> InputError:
    line = None
    if found := re.search(r" at \((\d+), \d+\)", said):
        said, line = said[: found.start()], min(int(found[1]), last)
    elif found := re.match(r"(node|edge) #(\d+)", said):
        line = next(iter(lines[found[1]][int(found[2]) :]), None)
        said = f"this {found[1]}{said[found.end() :]}"
    return InputError(
        f"the GML is damaged or cut short ({said.splitlines()[0][:120] if said else ''}).", line=line
    )
