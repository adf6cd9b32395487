"""The edits of a graph. Each gives a new sketch, or raises `InputError`."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count
from string import ascii_uppercase
from typing import Any

from routescope.core.errors import InputError
from routescope.core.sketches.sketch import Edge, Sketch, Vertex

LONGEST_NAME = 40
_GAP = 5.0  # between a graph and one that is pasted beside it


def _free_ids(sketch: Sketch) -> Iterator[str]:
    taken = {text for vertex in sketch.vertices for text in (vertex.id, vertex.name)}
    return (id for number in count(len(sketch.vertices) + 1) if (id := f"v{number}") not in taken)


def _free_name(sketch: Sketch) -> str:
    """The next letter, or the next number where the vertices are numbered."""
    labels = [vertex.label for vertex in sketch.vertices]
    taken = {*labels, *(vertex.id for vertex in sketch.vertices)}
    if labels and all(label.isascii() and label.isdigit() for label in labels):
        return str(max(int(each) for each in taken if each.isascii() and each.isdigit()) + 1)
    names = (f"{letter}{round if round > 1 else ''}" for round in count(1) for letter in ascii_uppercase)
    return next(name for name in names if name not in taken)


def add_vertex(sketch: Sketch, x: float, y: float) -> Sketch:
    """The new vertex is the last."""
    vertex = Vertex(next(_free_ids(sketch)), _tidy(x), _tidy(y), _free_name(sketch))
    return replace(sketch, vertices=(*sketch.vertices, vertex))


def add_edge(sketch: Sketch, tail: str, head: str) -> Sketch:
    """The new edge is the last. Unless no other has a weight, it gets one that suits its length."""
    edge, lengths = Edge(tail, head, None, sketch.directed), _lengths(sketch)
    rates = sorted(abs(e.weight) / n for e, n in zip(sketch.edges, lengths, strict=True) if e.weight and n)
    if not sketch.edges or any(each.weight is not None for each in sketch.edges):
        rate = rates[len(rates) // 2] if rates else 1.0
        length = math.dist(*((each.x, each.y) for each in map(sketch.vertex, (tail, head))))
        edge = replace(edge, weight=float(max(math.ceil(length * (1 if 0.5 < rate < 2 else rate)), 1)))
    return replace(sketch, edges=(*sketch.edges, edge))


def _lengths(sketch: Sketch) -> list[float]:
    """Of the edges, as they are drawn."""
    at = {vertex.id: (vertex.x, vertex.y) for vertex in sketch.vertices}
    return [math.dist(at[edge.tail], at[edge.head]) for edge in sketch.edges]


def far_ends(sketch: Sketch, start: str = "") -> tuple[str, str]:
    """The ids of a start, by default the first vertex with a way out, and of the last that it reaches."""
    onward: dict[str, list[str]] = {vertex.id: [] for vertex in sketch.vertices}
    for edge in sketch.edges:
        if edge.tail != edge.head:
            onward[edge.tail].append(edge.head)
            onward[edge.head] += [] if edge.directed else [edge.tail]
    start = start or next((id for id, heads in onward.items() if heads), "")
    reached, waiting = {start}, [start] * bool(start)
    while waiting:
        new = set(onward[waiting.pop()]) - reached
        reached |= new
        waiting += new
    return start, next((id for id in reversed(onward) if id in reached and id != start), "")


def change_vertices(sketch: Sketch, changes: Mapping[str, dict[str, Any]]) -> Sketch:
    return replace(
        sketch, vertices=tuple(replace(each, **changes.get(each.id, {})) for each in sketch.vertices)
    )


def change_edges(sketch: Sketch, edges: Collection[int], **changes: Any) -> Sketch:
    changed = (
        replace(edge, **changes) if index in edges else edge for index, edge in enumerate(sketch.edges)
    )
    return replace(sketch, edges=tuple(changed))


def rename(sketch: Sketch, id: str, name: str) -> Sketch:
    name = " ".join("".join(each if each.isprintable() else " " for each in name).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"A name has from 1 to {LONGEST_NAME} characters.")
    if any(name in (each.label, each.id) for each in sketch.vertices if each.id != id):
        raise InputError(f"Another vertex has the name or the id {name} already.")
    return change_vertices(sketch, {id: {"name": "" if name == id else name}})


def parse_number(text: str) -> float | None:
    """A weight or an estimate as it is typed, with a decimal point or comma. None for nothing."""
    plain = text.strip().replace("−", "-").replace(",", ".")
    try:
        if not plain or math.isfinite(float(plain)):
            return float(plain) if plain else None
    except ValueError:
        pass
    raise InputError(f"'{text.strip()}' is not a number.")


def move(sketch: Sketch, ids: Collection[str], dx: float, dy: float) -> Sketch:
    moved = [each for each in sketch.vertices if each.id in ids]
    return change_vertices(
        sketch, {each.id: {"x": _tidy(each.x + dx), "y": _tidy(each.y + dy)} for each in moved}
    )


def _tidy(position: float) -> float:
    """Short enough to read in a file."""
    return float(f"{position:.6g}") if abs(position) < 1000 else round(position, 3)


def remove(sketch: Sketch, ids: Collection[str], edges: Collection[int] = ()) -> Sketch:
    """A vertex takes its edges with it."""
    kept = (
        edge
        for index, edge in enumerate(sketch.edges)
        if index not in edges and edge.tail not in ids and edge.head not in ids
    )
    return replace(
        sketch, vertices=tuple(each for each in sketch.vertices if each.id not in ids), edges=tuple(kept)
    )


def direct(sketch: Sketch, directed: bool) -> Sketch:
    """Every edge, and those to come. An edge remembers the way in which it was drawn."""
    return replace(change_edges(sketch, range(len(sketch.edges)), directed=directed), directed=directed)


def reverse(sketch: Sketch, index: int) -> Sketch:
    edge = sketch.edges[index]
    return change_edges(sketch, [index], tail=edge.head, head=edge.tail)


def weigh_by_length(sketch: Sketch) -> Sketch:
    """Rounded up, so that the straight line never overestimates."""
    lengths = zip(sketch.edges, _lengths(sketch), strict=True)
    edges = (replace(edge, weight=float(math.ceil(length))) for edge, length in lengths)
    return replace(sketch, edges=tuple(edges), is_laid_out=False)


def unweigh(sketch: Sketch) -> Sketch:
    return change_edges(sketch, range(len(sketch.edges)), weight=None)


def merge(sketch: Sketch, other: Sketch) -> Sketch:
    """Vertices of the same name are one. The other's new ones stand to the right."""
    if not sketch.vertices:
        return replace(other, name=sketch.name)
    known, free = {each.label: each.id for each in sketch.vertices}, _free_ids(sketch)
    new = [each for each in other.vertices if each.label not in known]
    ids = {each.id: known.get(each.label) or next(free) for each in other.vertices}
    scale = (spacing(sketch) / spacing(other)) if new else 1.0
    dx = (
        max(each.x for each in sketch.vertices)
        + spacing(sketch)
        - scale * min((each.x for each in new), default=0)
    )
    dy = max(each.y for each in sketch.vertices) - scale * max((each.y for each in new), default=0)
    vertices = (
        Vertex(ids[each.id], _tidy(scale * each.x + dx), _tidy(scale * each.y + dy), each.label, each.h)
        for each in new
    )
    edges = (replace(edge, tail=ids[edge.tail], head=ids[edge.head]) for edge in other.edges)
    return replace(
        sketch,
        vertices=(*sketch.vertices, *vertices),
        edges=(*sketch.edges, *edges),
        is_laid_out=sketch.is_laid_out or bool(new),
    )


def spacing(sketch: Sketch) -> float:
    """How long its edges are usually drawn."""
    lengths = sorted(filter(None, _lengths(sketch)))
    return lengths[len(lengths) // 2] if lengths else _GAP
