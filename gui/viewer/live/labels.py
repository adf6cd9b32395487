"""The labels of a figure, placed so that none covers another."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from routescope.core.recordings.scene import Items
from routescope.gui.application import font
from routescope.gui.canvas.tiles.labels import paint_text, text_width
from routescope.gui.theme import ink_on
from routescope.gui.viewer.live.figure import Figure, hex_of

_MOST_TRIED = 600  # of the vertices' labels, and of the edges'
_SMALLEST, _LEGIBLE, _LARGEST = 4, 10, 64  # in pixels: below the first none shows
_USUAL = 12
_WEIGHT = 500
_CELL = 6
_MOST_LETTERS = 60

_Label = tuple[str, int, str, list[tuple[QPointF, str]]]  # text, size, colour; its places, each with a halo


def paint_labels(painter: QPainter, figure: Figure, width: int, height: int) -> None:
    """The painter's unit is a logical pixel, from the corner of the figure's box."""
    taken = np.zeros((height // _CELL + 1, width // _CELL + 1), bool)
    pixels = (figure.places - figure.box[:2]) * figure.scale
    for text, size, colour, places in (*_of_vertices(figure, pixels), *_of_edges(figure)):
        half = QPointF(text_width(text, size, _WEIGHT) / 2 + 1, size / 2)
        for centre, halo in places:
            box = QRectF(centre - half, centre + half)
            left, top, right, bottom = (max(int(each // _CELL), 0) for each in box.getCoords())  # type: ignore[attr-defined]
            if not (cells := taken[top : bottom + 1, left : right + 1]).any():
                cells[:] = True
                paint_text(painter, text, centre, font(size, _WEIGHT), colour or ink_on(halo), halo)
                break


def _labelled(
    figure: Figure, items: Items, shown: np.ndarray, keys: tuple[str, ...]
) -> Iterator[tuple[int, int, str]]:
    """Each item that has a text, with its size and its colour, if it has one."""
    sizes = items.column("label_size") * figure.unit
    sizes = np.where(np.isnan(sizes), _USUAL, sizes)
    empty = items.recording.number_of("")
    has_text = np.any(
        [~np.isnan(items.column(key)) & ((key != "label") | (items.column(key) != empty)) for key in keys],
        axis=0,
    )
    shown = shown[has_text[shown] & (sizes[shown] >= _SMALLEST)]
    for index in shown[:: len(shown) // _MOST_TRIED + 1].tolist():
        colour = items.value("label_colour", index)
        if colour is None or colour % 256:
            yield (
                index,
                round(min(max(sizes[index], _LEGIBLE), _LARGEST)),
                "" if colour is None else hex_of(colour),
            )


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _MOST_LETTERS else f"{line[: _MOST_LETTERS - 1]}…"


def _of_vertices(figure: Figure, pixels: np.ndarray) -> Iterator[_Label]:
    scene = figure.scene
    shown = figure.vertices if scene.view.is_on("vertex_labels") else figure.vertices[:0]
    for vertex, size, colour in _labelled(figure, scene.vertices, shown, ("label",)):
        text, centre = _one_line(scene.vertices.text("label", vertex)), QPointF(*pixels[vertex])
        half, radius = text_width(text, size, _WEIGHT) / 2, figure.radii[vertex] + figure.outlines[vertex]
        fill = figure.vertex_colours[vertex]
        if max(half + 1, size / 2) <= radius and not figure.has_icon[vertex]:
            yield text, size, colour, [(centre, hex_of(fill) if fill % 256 == 255 else figure.background)]
        else:
            across, down = radius + half + 4, radius + size / 2 + 3
            shifts = ((across, 0), (-across, 0), (0, -down), (0, down))
            yield text, size, colour, [(centre + QPointF(*shift), figure.background) for shift in shifts]


def _of_edges(figure: Figure) -> Iterator[_Label]:
    scene = figure.scene
    shown = figure.edges if scene.view.is_on("edge_labels") else figure.edges[:0]
    for edge, size, colour in _labelled(figure, scene.edges, shown, ("label", "weight", "flow")):
        course = (figure.course(edge) - figure.box[:2]) * figure.scale
        along, text = (
            np.r_[0, np.cumsum(np.hypot(*np.diff(course, axis=0).T))],
            _one_line(scene.edge_text(edge)),
        )
        if along[-1] < 2 * size:
            continue
        normal = (course[-1] - course[0])[::-1] * (-1, 1)
        normal = normal / np.hypot(*normal) if normal.any() else np.array([0.0, -1.0])
        gap = np.abs(normal) @ (text_width(text, size, _WEIGHT) / 2, size / 2) + figure.widths[edge] / 2 + 3
        centres = [
            np.array([np.interp(share * along[-1], along, axis) for axis in course.T])
            for share in (0.5, 0.33, 0.67)
        ]
        places = [QPointF(*(centre + side * gap * normal)) for centre in centres for side in (1, -1)]
        yield text, size, colour, [(each, figure.background) for each in places]
