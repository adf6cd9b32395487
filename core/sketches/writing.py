"""Writes a graph for other programs, as DOT, GraphML, CSV, GraphViewer's text or TikZ; and a grid."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.formats.reports.sheets import write_rows
from routescope.core.graph.grid import OPEN, WALL, Grid
from routescope.core.sketches.editing import spacing
from routescope.core.sketches.sketch import Edge, Sketch

_TEX_SIGNS = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_PAGE_CM, _EDGE_CM, _WINDOW_PIXELS = 14.0, 2.4, 600


def _exact(value: float) -> str:
    """Without an exponent, which DOT does not know."""
    return np.format_float_positional(value + 0.0, trim="-")


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)


def tex_text(text: str) -> str:
    """As LaTeX must be given it, to show it as it is."""
    return _printable(text).translate(str.maketrans(_TEX_SIGNS))


def _by_name(sketch: Sketch) -> Sketch:
    """The names become the ids, if they tell the vertices apart."""
    names = {vertex.id: _printable(vertex.label) for vertex in sketch.vertices}
    if len(set(names.values())) < len(names):
        return sketch
    vertices = tuple(replace(each, id=names[each.id], name="") for each in sketch.vertices)
    edges = tuple(replace(each, tail=names[each.tail], head=names[each.head]) for each in sketch.edges)
    return replace(sketch, vertices=vertices, edges=edges)


def _weight(sketch: Sketch, edge: Edge) -> float | None:
    """An edge without one counts 1. Beside positions that must be said, or a reader would measure it."""
    return 1.0 if edge.weight is None and not sketch.is_laid_out else edge.weight


def _scaled(sketch: Sketch, edge_length: float, most: float) -> np.ndarray:
    """Positions from the origin, with edges that are usually so long, but spanning at most `most`."""
    points = np.array([(vertex.x, vertex.y) for vertex in sketch.vertices])
    points -= points.min(axis=0)
    return points * min(edge_length / spacing(sketch), most / (points.max() or 1))


def _dot(sketch: Sketch) -> Iterator[str]:
    def quoted(text: str) -> str:
        return '"' + _printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'

    def listed(**values: str | float | None) -> str:
        given = {key: each for key, each in values.items() if each not in (None, "")}
        pairs = [
            f"{key}={quoted(each) if isinstance(each, str) else _exact(each or 0)}"
            for key, each in given.items()
        ]
        return f" [{', '.join(pairs)}]" if pairs else ""

    is_directed = any(edge.directed for edge in sketch.edges)
    yield f"{'digraph' if is_directed else 'graph'} {quoted(sketch.name)} {{"
    if sketch.credit:
        yield f"  credit={quoted(sketch.credit)};"
    for vertex in sketch.vertices:
        position = "" if sketch.is_laid_out else f"{_exact(vertex.x)},{_exact(vertex.y)}"
        yield f"  {quoted(vertex.id)}{listed(label=vertex.name, pos=position, h=vertex.h)};"
    for edge in sketch.edges:
        # Graphviz takes `weight` as an edge's pull in its layout, and refuses a negative one.
        label = "" if edge.weight is None else _exact(edge.weight)
        weight = None if label else _weight(sketch, edge)
        about = listed(label=label, weight=weight, dir="none" if is_directed and not edge.directed else "")
        yield f"  {quoted(edge.tail)} {'->' if is_directed else '--'} {quoted(edge.head)}{about};"
    yield "}"


def _graphml(sketch: Sketch) -> Iterator[str]:
    root = ElementTree.Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    keys = {"graph": ("name", "credit", "crs"), "node": ("label", "x", "y", "h"), "edge": ("weight",)}
    for owner, names in keys.items():
        for name in names:
            kind = "string" if owner == "graph" or name == "label" else "double"
            ElementTree.SubElement(
                root, "key", {"id": name, "for": owner, "attr.name": name, "attr.type": kind}
            )

    def add(
        parent: ElementTree.Element, tag: str, values: Iterable[str | float | None], **attributes: str
    ) -> ElementTree.Element:
        element = ElementTree.SubElement(parent, tag, attributes)
        for key, value in zip(keys[tag], values, strict=True):
            if value is not None and value != "":
                text = _printable(value) if isinstance(value, str) else _exact(value)
                ElementTree.SubElement(element, "data", key=key).text = text
        return element

    is_directed = any(edge.directed for edge in sketch.edges)
    about = sketch.name, sketch.credit, "" if sketch.is_laid_out else "plane"
    graph = add(root, "graph", about, edgedefault="directed" if is_directed else "undirected")
    for vertex in sketch.vertices:
        position = (None, None) if sketch.is_laid_out else (vertex.x, vertex.y)
        add(graph, "node", (vertex.name, *position, vertex.h), id=vertex.id)
    for edge in sketch.edges:
        odd = {"directed": "false"} if is_directed and not edge.directed else {}
        add(graph, "edge", [_weight(sketch, edge)], source=edge.tail, target=edge.head, **odd)
    ElementTree.indent(root)
    yield '<?xml version="1.0" encoding="utf-8"?>'
    yield ElementTree.tostring(root, "unicode")


def _table(rows: list[list[object]]) -> list[str]:
    """Without the columns that are empty."""
    kept = [
        column for column in zip(*rows, strict=True) if any(cell not in (None, "") for cell in column[1:])
    ]
    write_rows(text := io.StringIO(), zip(*kept, strict=True) if kept else rows, ",")
    return ("\ufeff" + text.getvalue()).splitlines()


def _edge_table(sketch: Sketch) -> list[str]:
    rows: list[list[object]] = [
        [each.tail, each.head, _weight(sketch, each), each.directed] for each in sketch.edges
    ]
    return _table([["from", "to", "weight", "directed"], *rows])


def _vertex_table(sketch: Sketch) -> list[str]:
    rows: list[list[object]] = [
        [each.id, each.name, *((None, None) if sketch.is_laid_out else (each.x, each.y)), each.h]
        for each in sketch.vertices
    ]
    return _table([["id", "name", "x", "y", "h"], *rows])


def _graphviewer_edges(sketch: Sketch) -> list[str]:
    """The format has numbers for ids, and no weights."""
    numbers = {vertex.id: number for number, vertex in enumerate(sketch.vertices)}
    pairs = [(numbers[edge.tail], numbers[edge.head]) for edge in sketch.edges]
    pairs += [
        pair[::-1]
        for pair, edge in zip(pairs, sketch.edges, strict=True)
        if not edge.directed and pair[0] != pair[1]
    ]
    return [str(len(pairs)), *map(str, pairs)]


def _graphviewer_nodes(sketch: Sketch) -> list[str]:
    points = _scaled(sketch, np.inf, _WINDOW_PIXELS)
    x, y = points[:, 0] + 200, points[:, 1].max() - points[:, 1] + 200  # too far out to pass for degrees
    return [str(len(points)), *(f"({n}, {x[n]:.1f}, {y[n]:.1f})" for n in range(len(points)))]


def _tikz(sketch: Sketch) -> Iterator[str]:
    numbers = {vertex.id: number for number, vertex in enumerate(sketch.vertices)}
    is_roomy = all(len(vertex.label) <= 3 for vertex in sketch.vertices)
    if sketch.credit:
        yield f"% {_printable(sketch.credit)}"
    yield r"\begin{tikzpicture}[>=stealth, thick,"
    yield f"    vertex/.style={{circle, draw, inner sep=1pt, minimum size={7 if is_roomy else 3}mm}},"
    yield r"    weight/.style={fill=white, inner sep=1.5pt, font=\small}]"
    for n, (vertex, (x, y)) in enumerate(
        zip(sketch.vertices, _scaled(sketch, _EDGE_CM, _PAGE_CM), strict=True)
    ):
        name = tex_text(vertex.label)
        options = ["vertex"] + [f"label={{above:{{{name}}}}}"] * (not is_roomy)
        options += (
            []
            if vertex.h is None
            else [f"label={{[font=\\scriptsize]below:{{$h={wording.number(vertex.h)}$}}}}"]
        )
        yield f"  \\node[{', '.join(options)}] (v{n}) at ({x:.2f}, {y:.2f}) {{{name * is_roomy}}};"
    bundles: dict[tuple[str, ...], list[Edge]] = {}
    for edge in sketch.edges:
        bundles.setdefault(tuple(sorted((edge.tail, edge.head))), []).append(edge)
    for (first, second), edges in bundles.items():
        for rank, edge in enumerate(edges):
            bend = round((rank - (len(edges) - 1) / 2) * min(36, 120 / len(edges))) * (
                1 if edge.tail == first else -1
            )
            loop = f"loop {('above', 'right', 'below', 'left')[rank % 4]}"
            options = [
                loop if first == second else f"bend left={bend}" * bool(bend),
                "->" if edge.directed else "-",
            ]
            weight = "" if edge.weight is None else f" node[weight] {{${wording.number(edge.weight)}$}}"
            ends = numbers[edge.tail], numbers[edge.head]
            yield f"  \\path (v{ends[0]}) edge[{', '.join(filter(None, options))}]{weight} (v{ends[1]});"
    yield r"\end{tikzpicture}"


# For each suffix, what goes into the file, and what into a file of nodes beside it.
_WRITERS: dict[str, list[Callable[[Sketch], Iterable[str]]]] = {
    ".dot": [_dot],
    ".graphml": [_graphml],
    ".csv": [_edge_table, _vertex_table],
    ".txt": [_graphviewer_edges, _graphviewer_nodes],
    ".tex": [_tikz],
}
GRAPH_SUFFIXES, GRID_SUFFIX = tuple(_WRITERS), ".map"


def _write_grid(path: Path, grid: Grid) -> None:
    if path.suffix.lower() != GRID_SUFFIX:
        raise InputError(
            f"a grid is written in Moving AI's format, so the name must end in {GRID_SUFFIX}.", path
        )
    if not grid.diagonals or set("".join(grid.rows)) - {OPEN, WALL}:
        cause = (
            "Moving AI's format has neither costly ground nor four neighbours. Save the grid as a project."
        )
        raise InputError(cause, path)
    lines = ["type octile", f"height {grid.height}", f"width {grid.width}", "map", *grid.rows]
    with replacing(path) as target:
        target.write_text("".join(f"{line}\n" for line in lines), "ascii")


def write_graph(path: Path, sketch: Sketch | Grid) -> None:
    """In the format of the suffix. CSV and GraphViewer's `.txt` put the vertices in `NAME_nodes`, beside it.

    Raises `InputError` if the graph is empty or a file cannot be written.
    """
    if isinstance(sketch, Grid):
        _write_grid(path, sketch)
        return
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"the name must end in one of {', '.join(GRAPH_SUFFIXES)}.", path)
    if not sketch.vertices:
        raise InputError("the graph has no vertices.", path)
    writers, beside = _WRITERS[path.suffix.lower()], path.with_stem(f"{path.stem}_nodes")
    if len(writers) > 1 and beside.exists() and not path.exists():
        raise InputError(f"the vertices would overwrite {beside.name}. Choose another name.", path)
    with ExitStack() as files:
        for target, write in zip((path, beside), writers, strict=False):
            text = "".join(f"{line}\n" for line in write(_by_name(sketch)))
            files.enter_context(replacing(target)).write_text(text, "utf-8")
