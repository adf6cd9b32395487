"""Reads Graphviz's DOT. pydot's parser takes minutes over a large file, and keeps no lines."""

import html
import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import Attributes, tidy
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, Edge, Node
from routescope.core.formats.maps.graphs.plain.rows import is_number
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.tables.problems import quoted
from routescope.core.graph.map import MAX_LINKS
from routescope.core.monitor import Monitor

_TOKEN = re.compile(
    r"(?P<skip>\s+|//[^\n]*|/\*.*?\*/|#[^\n]*)|(?P<sign>->|--|[{}\[\]=;,:+])"
    r'|(?P<word>-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\w)|[\w\x80-\U0010ffff]+)|"(?P<text>(?:[^"\\]|\\.)*+)"|(?P<html><)',
    re.DOTALL,
)
_ESCAPE = re.compile(r'\\(["\\\nnlr])')
_ESCAPED = {'"': '"', "\\": "\\", "\n": ""}
# What only says how to draw.
_STYLE = re.compile(
    r"font\w*|\w*color\w*|style|shape|penwidth|arrow\w*|\w*lp|width|height|fixedsize|margin|dir|constraint|minlen"
    r"|(?:head|tail)(?:port|clip)|label(?:font\w*|angle|distance|float|loc)|tooltip|group|peripheries|pin|key"
)


class _Token(NamedTuple):
    kind: str  # a group of _TOKEN, or "end"
    text: str
    line: int


def parse_dot(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    parser = _Parser(_tokens(text, monitor))
    try:
        parser.graph()
    except RecursionError:
        raise InputError("the subgraphs are nested too deeply.", line=parser.next.line) from None
    nodes = [node._replace(attributes=_plain(node.attributes, node.id)) for node in parser.nodes.values()]
    edges = [
        edge._replace(attributes=_plain(edge.attributes, ""))
        for edge in map(_as_drawn, parser.edges.values())
    ]
    _weigh_by_labels([edge.attributes for edge in edges])
    warnings = ["Only the file's first graph was read."] * (parser.next.kind != "end")
    return AttributedGraph.of(
        "DOT", nodes, edges, options, about=parser.about, warnings=warnings, is_drawing=True
    )


def _plain(attributes: Attributes, id: str) -> Attributes:
    """An edge's `pos` is its spline. In a label, \\N stands for the node's id."""
    kept = {
        key: value for key, value in attributes.items() if not _STYLE.fullmatch(key) and (id or key != "pos")
    }
    return tidy(kept | {"label": kept.get("label", "").replace("\\N", id)})


def _weigh_by_labels(edges: list[Attributes]) -> None:
    """Each edge may have its weight in either place. Where all labels are weights, they are read as that."""
    labelled = [each for each in edges if "label" in each]
    numeric = [each for each in labelled if is_number(each["label"].strip())]
    if len(numeric) < len(labelled) or any("weight" in each for each in edges):
        for each in numeric:
            if "weight" not in each:
                each["weight"] = each.pop("label")


def _as_drawn(edge: Edge) -> Edge:
    way = edge.attributes.get("dir", "forward" if edge.directed else "none")
    tail, head = (edge.head, edge.tail) if way == "back" else edge[:2]
    return edge._replace(tail=tail, head=head, directed=way in ("forward", "back"))


def _tokens(text: str, monitor: Monitor) -> Iterator[_Token]:
    at, line, reported = 0, 1, 0
    while at < len(text):
        if not (found := _TOKEN.match(text, at)):
            cause = {'"': "a quotation mark is never closed.", "/": "a comment is never closed."}
            raise InputError(
                cause.get(
                    text[at], f"{quoted(text[at])} has no meaning here. Put the name in quotation marks."
                ),
                line=line,
            )
        kind, end = found.lastgroup or "", found.end()
        if kind == "html":
            end = _end_of_html(text, at, line)
            yield _Token(
                "text", html.unescape(re.sub(r"<[^<>]*>", " ", text[at + 1 : end - 1])).strip(), line
            )
        elif kind == "text":
            yield _Token(kind, _ESCAPE.sub(lambda each: _ESCAPED.get(each[1], " "), found[kind]), line)
        elif kind != "skip":
            yield _Token(kind, found[0], line)
        at, line = end, line + text.count("\n", at, end)
        if at > reported:
            monitor.report("Reading DOT", at / len(text))
            reported += 50_000
    while True:
        yield _Token("end", "", text.rstrip().count("\n") + 1)


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for found in re.compile("[<>]").finditer(text, start):
        if not (depth := depth + (1 if found[0] == "<" else -1)):
            return found.end()
    raise InputError("a label that begins with < is never closed.", line=line)


class _Parser:
    """Recursive descent through the grammar in Graphviz's manual."""

    def __init__(self, tokens: Iterator[_Token]) -> None:
        self._tokens, self.next = tokens, next(tokens)
        self.about: Attributes = {}
        self.nodes: dict[str, Node] = {}
        self.edges: dict[object, Edge] = {}  # by their ends in a strict graph, which merges repeats
        self._is_strict = self._is_directed = False

    def graph(self) -> None:
        self._is_strict, self._is_directed = self._take("strict"), self._take("digraph")
        if not (self._is_directed or self._take("graph")):
            raise self._expected("'graph' or 'digraph'")
        if self.next.kind != "sign":
            self._name()
        self._block({"node": {}, "edge": {}, "graph": self.about})
        self._take(";")

    def _block(self, defaults: dict[str, Attributes]) -> list[str]:
        """Returns the nodes that it names."""
        if not self._take("{"):
            raise self._expected("'{'")
        named: list[str] = []
        while not self._take("}"):
            if kind := next((kind for kind in defaults if self._take(kind)), None):
                defaults[kind].update(self._attributes())
            elif not (self._take(";") or self._take(",")):
                named += self._statement(defaults)
        return list(dict.fromkeys(named))

    def _statement(self, defaults: dict[str, Attributes]) -> list[str]:
        line, is_block = self.next.line, self._is("{") or self._is("subgraph")
        first = None if is_block else self._name()
        if first is not None and self._take("="):
            defaults["graph"][first] = self._name()
            return []
        groups = [self._ends(defaults, first)]
        while self._is("->") or self._is("--"):
            if self._is("->") != self._is_directed:
                kind, sign = ("digraph", "->") if self._is_directed else ("graph", "--")
                raise InputError(f"the edges of a {kind} are written with {sign}.", line=self.next.line)
            self._advance()
            groups.append(self._ends(defaults))
        attributes = self._attributes()
        for id in groups[0] if len(groups) == 1 else ():
            self.nodes[id].attributes.update(attributes)
        for tails, heads in pairwise(groups):
            if len(self.edges) + len(tails) * len(heads) > MAX_LINKS:
                raise InputError(
                    f"the graph has more than {MAX_LINKS:,} edges, which is the limit.", line=line
                )
            for ends in product(tails, heads):
                key = (
                    len(self.edges) if not self._is_strict else ends if self._is_directed else frozenset(ends)
                )
                edge = self.edges.setdefault(
                    key, Edge(*ends, self._is_directed, dict(defaults["edge"]), line)
                )
                edge.attributes.update(attributes)
        return [id for group in groups for id in group]

    def _ends(self, defaults: dict[str, Attributes], first: str | None = None) -> list[str]:
        """A subgraph, or nodes between commas."""
        if first is None and (self._take("subgraph") or self._is("{")):
            if self.next.kind != "sign":
                self._name()
            return self._block({"node": dict(defaults["node"]), "edge": dict(defaults["edge"]), "graph": {}})
        ids: list[str] = []
        while True:
            line = self.next.line
            ids.append(self._name() if first is None or ids else first)
            self.nodes.setdefault(ids[-1], Node(ids[-1], dict(defaults["node"]), line))
            while self._take(":"):  # a port
                self._name()
            if not self._take(",") or self.next.kind == "sign":
                return ids

    def _attributes(self) -> Attributes:
        found = {}
        while self._take("["):
            while not self._take("]"):
                if not (self._take(",") or self._take(";")):
                    key = self._name("an attribute or ']'")
                    found[key] = self._name("a value") if self._take("=") else "true"
        return found

    def _name(self, wanted: str = "a name or '}'") -> str:
        if self.next.kind not in ("word", "text"):
            raise self._expected(wanted)
        name = self._advance().text
        return name + self._name("text") if self._take("+") else name

    def _is(self, text: str) -> bool:
        return self.next.kind != "text" and self.next.text.lower() == text

    def _take(self, text: str) -> bool:
        return self._is(text) and bool(self._advance())

    def _advance(self) -> _Token:
        taken, self.next = self.next, next(self._tokens)
        return taken

    def _expected(self, wanted: str) -> InputError:
        found = "the file ends" if self.next.kind == "end" else f"found {quoted(self.next.text)}"
        return InputError(f"expected {wanted}, and {found}.", line=self.next.line)
