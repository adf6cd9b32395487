"""What a script asks to see on its graph, checked."""

import math
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

import numpy as np
from PySide6.QtGui import QColor

from routescope.core.errors import InputError
from routescope.core.formats.maps.graphs.shown_graph import ShownGraph
from routescope.core.graph.styling import Colouring, Highlight, Styling
from routescope.core.paths.route import Route
from routescope.gui.canvas.basemaps.styles import value_text
from routescope.gui.theme import LIGHT

Values = Mapping[Any, Any] | str | None  # by vertex or edge, or the name of an attribute


def read_styling(
    shown: ShownGraph,
    vertex_colours: Values,
    edge_colours: Values,
    vertex_labels: Values,
    edge_labels: Values,
    paths: Any,
) -> Styling:
    labels = _labels(shown, "vertex_labels", vertex_labels)
    with _blaming("paths"):
        highlights = [_highlight(shown, title, path) for title, path in _titled(shown, paths)]
    return Styling(
        shown.map.fingerprint,
        _colouring(shown, "vertex_colours", vertex_colours),
        _colouring(shown, "edge_colours", edge_colours),
        None if vertex_labels is None else labels,
        _labels(shown, "edge_labels", edge_labels),
        tuple(highlights),
    )


@contextmanager
def _blaming(argument: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"In {argument}, {error.cause}") from None


def _by_index(shown: ShownGraph, argument: str, given: Values, usual: tuple[str, ...]) -> dict[int, Any]:
    """Without anything `given`, the first of the `usual` attributes that the graph has."""
    of_edges = argument.startswith("edge")
    if given is None:
        pairs = next(filter(None, (list(shown.attribute(key, of_edges)) for key in usual)), [])
    elif isinstance(given, str):
        if not (pairs := list(shown.attribute(given, of_edges))):
            raise InputError(f"no {'edge' if of_edges else 'vertex'} has the attribute '{given}'.")
    elif hasattr(given, "items"):
        pairs = [(name, value) for name, value in given.items() if value is not None]
    else:
        raise InputError(f"a dict or an attribute's name is needed, and not a {type(given).__name__}.")
    if of_edges:
        return {edge >> 1: value for name, value in pairs for edge in shown.edges(name)}
    return {shown.vertex(name): value for name, value in pairs}


def _labels(shown: ShownGraph, argument: str, given: Values) -> dict[int, str]:
    with _blaming(argument):
        values = _by_index(shown, argument, given, ("label",))
    return {index: text for index, value in values.items() if (text := value_text(value))}


def _colouring(shown: ShownGraph, argument: str, given: Values) -> Colouring:
    title = given if isinstance(given, str) else ""
    with _blaming(argument):
        values = _by_index(shown, argument, given, ("colour", "color"))
        colours = {index: _colour(value) for index, value in values.items()}
        if all(colours.values()):
            return Colouring("colours", {**colours})
        if any(colours.values()):
            odd = next(values[index] for index, colour in colours.items() if not colour)
            raise InputError(f"{reprlib.repr(odd)} is not a colour, such as 'red' or '#ff8800'.")
    if not all(isinstance(value, Real) for value in values.values()):
        return Colouring("groups", {index: value_text(value) for index, value in values.items()}, title)
    # The distance to what cannot be reached is infinite, and has no place on a ramp.
    values = {index: _plain(value) for index, value in values.items() if math.isfinite(value)}
    are_whole = all(isinstance(value, Integral) for value in values.values())
    is_few = are_whole and len(set(values.values())) <= len(LIGHT.series)
    return Colouring("groups" if is_few else "amounts", values, title)


def _plain(number: Any) -> bool | int | float:
    return (
        number if isinstance(number, bool) else int(number) if isinstance(number, Integral) else float(number)
    )


def _colour(value: Any) -> str:
    """A CSS name, hexadecimal digits, or red, green and blue from 0 to 1 or to 255. Otherwise nothing."""
    if isinstance(value, str):
        name = value.replace("_", "").replace(" ", "")
        name = name[:7] if name.startswith("#") and len(name) == 9 else name  # Qt has the alpha first
        return QColor(name).name() if QColor.isValidColorName(name) else ""
    if isinstance(value, tuple | list | np.ndarray) and len(value) in (3, 4):
        channels = value[:3]
        if all(isinstance(each, Real) and 0 <= float(each) <= 255 for each in channels):
            factor = 255 if max(channels) <= 1 else 1
            return "#" + bytes(round(float(each) * factor) for each in channels).hex()
    return ""


def _titled(shown: ShownGraph, paths: Any) -> list[tuple[str, Any]]:
    if isinstance(paths, Mapping):
        return [(value_text(title), path) for title, path in paths.items()]
    items = [paths] if isinstance(paths, Route) else _listed(paths)
    first = items[0] if items else None
    if items and not isinstance(first, Route | list) and shown.find_vertex(first) is not None:
        items = [items]
    return [(f"Path {number}" if len(items) > 1 else "Path", path) for number, path in enumerate(items, 1)]


def _listed(path: Any) -> list[Any]:
    if isinstance(path, str) or not isinstance(path, Iterable):
        raise InputError(f"{reprlib.repr(path)} is neither a vertex nor a list of vertices.")
    return list(path)


def _highlight(shown: ShownGraph, title: str, path: Any) -> Highlight:
    map = shown.map
    if isinstance(path, Route) and shown.graph is None and path.conditions.map.fingerprint == map.fingerprint:
        return Highlight(title, tuple(shown.vertex(name) for name in path.nodes), _rows(path.course))
    names = path.nodes if isinstance(path, Route) else _listed(path)
    vertices = tuple(shown.vertex(name) for name in names)
    edges = [
        min(shown.edges(ends), key=lambda edge: map.links.length_m[edge >> 1]) for ends in pairwise(names)
    ]
    return Highlight(title, vertices, _rows(map.pieces.of_edges(np.array(edges, np.int64))))


def _rows(course: np.ndarray) -> tuple[tuple[float, float, float, float], ...]:
    return tuple((x1, y1, x2, y2) for x1, y1, x2, y2 in course.tolist())
