"""Reads a graph written as JSON or as Python's data: NetworkX's node-link form, or plain containers."""

import ast
import json
import re
from contextlib import suppress
from typing import Any

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import as_words, tidy
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, Edge, Node
from routescope.core.formats.maps.graphs.plain.rows import Edges, Rows
from routescope.core.formats.maps.options import MapOptions

LITERAL = re.compile(r"\s*(?:[\w\[\] ]+=\s*)?(?=\{\s*[\"'\d]|\{\s*\{|\[\s*[\[(])")
_LONGEST_PYTHON = 1_000_000  # its parser takes a hundred times the room of the text
_INFINITY = re.compile(r"(?<![\w'\"])(?:float\(['\"]inf['\"]\)|(?:math\.|np\.)?(?:inf|INF))(?![\w'\"])")


def parse_literal(text: str) -> Any:
    """None if it is not Python's data."""
    with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        plain = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", _INFINITY.sub("'inf'", text))
        return ast.literal_eval(plain.strip().rstrip(";")) if len(text) <= _LONGEST_PYTHON else None
    return None


def read_literal(text: str, options: MapOptions) -> AttributedGraph | Rows:
    """A graph, or the rows of a matrix or of a list of edges. Raises `InputError` if it is neither."""
    start = found.end() if (found := LITERAL.match(text)) else 0
    body = text[start:]
    if re.match(r"\{\s*\{", body):  # an array in C or Java
        body = body.replace("{", "[").replace("}", "]")
    try:
        data = json.loads(body)
    except json.JSONDecodeError as error:
        if (data := parse_literal(body)) is None:
            cause = f"the data is damaged or cut short at column {error.colno} ({error.msg.lower()})."
            raise InputError(cause, line=error.lineno + text.count("\n", 0, start)) from None
    except (RecursionError, ValueError):
        raise InputError("the data is nested too deeply, or has a number with too many digits.") from None
    try:
        if isinstance(data, dict):
            return (
                _node_link(data, options)
                if isinstance(data.get("nodes"), list)
                else _neighbours(data, options)
            )
        cells = [[as_words(cell) or "-" for cell in row] for row in data if row]
    except (TypeError, KeyError, AttributeError, IndexError, ValueError):
        raise InputError(
            "this data is not a graph: it needs nodes and edges, or each vertex's neighbours."
        ) from None
    return Rows(cells, list(range(1, len(cells) + 1)))


def _node_link(data: dict[str, Any], options: MapOptions) -> AttributedGraph:
    def rest(item: dict[str, Any], *known: str) -> dict[str, Any]:
        return tidy({key: value for key, value in item.items() if key not in known})

    def id(value: Any) -> str:
        return str(tuple(value) if isinstance(value, list) else value)

    is_directed = bool(data.get("directed"))
    nodes = [Node(id(each.get("id", number)), rest(each, "id")) for number, each in enumerate(data["nodes"])]
    edges = [
        Edge(id(each["source"]), id(each["target"]), is_directed, rest(each, "source", "target", "key"))
        for each in data["edges" if "edges" in data else "links"]
    ]
    about = tidy(data["graph"]) if isinstance(data.get("graph"), dict) else {}
    return AttributedGraph.of("JSON", nodes, edges, options, about=about, is_drawing=True)


def _neighbours(data: dict[Any, Any], options: MapOptions) -> AttributedGraph:
    edges = Edges()
    for tail in data:
        edges.node(str(tail))
    for tail, heads in data.items():
        if isinstance(heads, str):
            raise TypeError
        for each in heads.items() if isinstance(heads, dict) else heads:
            head, weight = each if isinstance(each, tuple | list) else (each, None)
            edges.add(str(tail), str(head), weight, None)
    return edges.graph("An adjacency list", True, options)
