"""Draw shapes with a QPainter, for SVG and PDF."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from routescope.core.monitor import Monitor
from routescope.gui.canvas.projection import Frame, Projection
from routescope.gui.canvas.shapes import Areas, Arrows, Dots, Lines, Shape, Symbol, chevrons

_BATCH = 4000  # rows painted between two looks at the monitor
_CORNERS = {
    Symbol.DIAMOND: ((0, -1.27), (1.27, 0), (0, 1.27), (-1.27, 0)),
    Symbol.TRIANGLE: ((0, -1.36), (1.18, 0.68), (-1.18, 0.68)),
    Symbol.SQUARE: ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
}


def add_symbol(path: QPainterPath, symbol: Symbol, x: float, y: float, radius: float) -> None:
    if symbol is Symbol.CIRCLE:
        path.addEllipse(QPointF(x, y), radius, radius)
    else:
        path.addPolygon(QPolygonF([QPointF(x + a * radius, y + b * radius) for a, b in _CORNERS[symbol]]))
        path.closeSubpath()


def round_pen(colour: str | QColor, width: float) -> QPen:
    return QPen(
        QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    )


class Vector:
    """The painter's unit is a logical pixel of the frame."""

    def __init__(self, painter: QPainter, frame: Frame, projection: Projection, monitor: Monitor) -> None:
        self._painter, self._frame, self._projection, self._monitor = painter, frame, projection, monitor

    def draw(self, shape: Shape, span: tuple[int, int] | None = None) -> None:
        projected, box = shape.geometry.projected(self._projection), self._frame.box(shape.reach)
        if not len(projected.rows):
            return
        if isinstance(shape, Arrows):
            wings = chevrons(shape, projected, self._frame.scale, box)
            self._stroke(self._path(wings), round_pen(shape.colour, shape.width))
        elif isinstance(shape, Areas):
            self._fill(shape, projected.rows)
        elif isinstance(shape, Dots):
            self._dots(shape, projected.rows, projected.inside(box))
        else:
            near = projected.near(box)
            first, stop = span or (0, len(projected.rows))
            shown = (
                (near >= first) & (near < stop) & (projected.along[near] <= projected.along[-1] * shape.drawn)
            )
            self._lines(shape, projected.rows, near[shown])

    def _pixels(self, rows: np.ndarray) -> np.ndarray:
        self._monitor.check()
        frame = self._frame
        corner = np.tile([frame.left, frame.top], rows.shape[1] // 2)
        return ((rows * frame.zoom - corner) / frame.ratio).round(2)

    def _path(self, rows: np.ndarray) -> QPainterPath:
        path, last = QPainterPath(), None
        for x1, y1, x2, y2 in self._pixels(rows).tolist():
            if last != (x1, y1):
                path.moveTo(x1, y1)
            path.lineTo(x2, y2)
            last = x2, y2
        return path

    def _stroke(self, path: QPainterPath, pen: QPen) -> None:
        if not path.isEmpty():
            self._painter.strokePath(path, pen)

    def _lines(self, lines: Lines, rows: np.ndarray, shown: np.ndarray) -> None:
        for colour, size, own in _groups(lines, lines.widths, shown):
            pen = round_pen(colour, lines.width * size)
            if lines.dash:
                period = lines.dash / pen.widthF()
                pen.setDashPattern([max(0.6 * period - 1, 0.01), 0.4 * period + 1])
            # Translucent lines darken where they cross only if they are separate paths.
            breaks = np.flatnonzero((rows[own[1:], :2] != rows[own[:-1], 2:]).any(axis=1)) + 1
            for part in np.split(own, breaks) if lines.opacity < 0.5 else [own]:
                self._stroke(self._path(rows[part]), pen)

    def _dots(self, dots: Dots, rows: np.ndarray, shown: np.ndarray) -> None:
        for colour, size, own in _groups(dots, dots.sizes, shown):
            path = QPainterPath()
            path.setFillRule(Qt.FillRule.WindingFill)
            for x, y in self._pixels(rows[own]).tolist():
                add_symbol(path, dots.symbol, x, y, dots.radius * size)
            if dots.outline:
                self._stroke(path, round_pen(dots.outline, 2 * dots.outline_width))
            self._painter.fillPath(path, colour)

    def _fill(self, areas: Areas, rows: np.ndarray) -> None:
        left, top, right, bottom = areas.area_boxes(self._projection).T
        box = self._frame.box()
        for area in np.flatnonzero(
            (left <= box[2]) & (right >= box[0]) & (top <= box[3]) & (bottom >= box[1])
        ):
            path = self._path(rows[areas.starts[area] : areas.starts[area + 1]])
            self._painter.fillPath(path, _colour(areas.colour, areas.opacity))


def _colour(name: str, opacity: float) -> QColor:
    colour = QColor(name)
    colour.setAlphaF(opacity)
    return colour


def _groups(
    shape: Lines | Dots, sizes: np.ndarray | None, shown: np.ndarray
) -> Iterator[tuple[QColor, float, np.ndarray]]:
    """The rows of each colour and size, in batches."""
    colours = (shape.colour,) if isinstance(shape.colour, str) else shape.colour
    shades = np.zeros(len(shown), int) if shape.shades is None else shape.shades[shown].astype(int)
    twentieths = np.full(len(shown), 20) if sizes is None else np.ceil(sizes[shown] * 20).astype(int)
    keys = twentieths * 256 + shades
    for key in np.unique(keys).tolist():
        colour, rows = _colour(colours[key % 256 % len(colours)], shape.opacity), shown[keys == key]
        yield from ((colour, key // 256 / 20, rows[at : at + _BATCH]) for at in range(0, len(rows), _BATCH))
