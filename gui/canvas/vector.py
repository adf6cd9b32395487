"""Draw shapes with a QPainter, for SVG and PDF."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QRadialGradient

from routescope.core.monitor import Monitor
from routescope.gui.canvas.globe import HIDDEN
from routescope.gui.canvas.projection import Box, Frame, Projection
from routescope.gui.canvas.shapes import (
    Areas,
    Arrowheads,
    Arrows,
    Cells,
    Dots,
    Glow,
    Haze,
    Lines,
    Outlines,
    Shape,
    Symbol,
    Traffic,
    chevrons,
    reach_of,
)

_BATCH = 4000  # rows painted between two looks at the monitor
_MOST_PATHS = 60  # for a batch; each costs a file some hundred bytes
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
        self._painter, self._flat, self._monitor = painter, projection, monitor
        self._projection = frame.globe or projection
        self._whole = self._frame = frame  # the second is moved to each repeat of the world in turn

    def draw(self, shape: Shape | Haze, span: tuple[int, int] | None = None) -> None:
        if isinstance(shape, Haze):
            self._frame, outer = self._whole, shape.stops[-1][0]
            stops = [(radius / outer, _colour(colour, opacity)) for radius, colour, opacity in shape.stops]
            self._radial(QPointF(*self._pixels(np.zeros((1, 2)))[0]), outer * self._frame.scale, stops)
        elif len(shape.geometry):
            bounds, reach = (
                shape.geometry.projected(self._projection).bounds,
                reach_of(shape, self._whole.scale),
            )
            for frame in self._whole.views(self._projection, bounds, reach):
                self._frame = frame
                self._draw(shape, frame.box(reach), span or (0, len(shape.geometry)))

    def dim(self, colour: str, share: float) -> None:
        size = QSizeF(self._whole.width, self._whole.height) / self._whole.ratio
        self._painter.fillRect(QRectF(QPointF(), size), _colour(colour, share))

    def _draw(self, shape: Shape, box: Box, span: tuple[int, int]) -> None:
        world, scale = shape.geometry.projected(self._projection), self._frame.scale
        near = world.near(box)
        near = near[(near >= span[0]) & (near < span[1]) & (world.rows[near, 0] != HIDDEN)]
        if isinstance(shape, Areas):
            self._fill(shape.outlines(self._projection), _colour(shape.colour, shape.opacity))
        elif isinstance(shape, Arrowheads):
            self._fill(shape.outlines(self._projection, scale, box), QColor(shape.colour))
        elif isinstance(shape, Dots):
            self._dots(shape, world.rows, world.inside(box))
        elif isinstance(shape, Cells):
            self._cells(shape, world.rows, near)
        elif isinstance(shape, Glow):
            self._glow(shape, world.rows, world.inside(box))
        elif isinstance(shape, Traffic):
            self._lines(
                Lines(shape.geometry, shape.colour[0], 0.6, min(shape.opacity * shape.weight, 0.49)),
                world.rows,
                near,
            )
        else:
            stop_at = shape.geometry.distance_at(shape.drawn, self._flat, self._frame)
            if isinstance(shape, Arrows):
                wings = chevrons(shape, world, scale, box, stop_at)
                self._stroke(self._path(wings), round_pen(shape.colour, shape.width))
            else:
                self._lines(shape, world.rows, near[world.along[near] <= stop_at])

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
        for colour, size, own in groups(lines, lines.widths, shown):
            pen = round_pen(colour, lines.width * size)
            if lines.dash:
                period = lines.dash / pen.widthF()
                pen.setDashPattern([max(0.6 * period - 1, 0.01), 0.4 * period + 1])
            # Translucent lines darken where they cross only if they are separate paths.
            breaks = np.flatnonzero((rows[own[1:], :2] != rows[own[:-1], 2:]).any(axis=1)) + 1
            parts = np.split(own, breaks) if lines.opacity < 0.5 else [own]
            for first in range(min(len(parts), _MOST_PATHS)):
                self._stroke(self._path(rows[np.concatenate(parts[first::_MOST_PATHS])]), pen)

    def _dots(self, dots: Dots, rows: np.ndarray, shown: np.ndarray) -> None:
        for colour, size, own in groups(dots, dots.sizes, shown):
            path = QPainterPath()
            path.setFillRule(Qt.FillRule.WindingFill)
            for x, y in self._pixels(rows[own]).tolist():
                add_symbol(path, dots.symbol, x, y, dots.radius * size)
            if dots.outline:
                self._stroke(path, round_pen(dots.outline, 2 * dots.outline_width))
            self._painter.fillPath(path, colour)

    def _cells(self, cells: Cells, rows: np.ndarray, shown: np.ndarray) -> None:
        side = self._frame.scale
        for colour, _, own in groups(cells, None, shown):
            path = QPainterPath()
            path.setFillRule(Qt.FillRule.WindingFill)
            for x, y in self._pixels(rows[own] - 0.5).tolist():
                path.addRect(x, y, side, side)
            self._painter.fillPath(path, colour)

    def _glow(self, glow: Glow, rows: np.ndarray, shown: np.ndarray) -> None:
        colours = (glow.colour,) if isinstance(glow.colour, str) else glow.colour
        for row, (x, y) in zip(shown.tolist(), self._pixels(rows[shown]).tolist(), strict=True):
            colour, strength = colours[0 if glow.shades is None else glow.shades[row]], glow.strengths[row]
            stops = [(share, _colour(colour, strength * (1 - share**2) ** 2)) for share in (0, 0.4, 0.8, 1)]
            self._radial(QPointF(x, y), glow.reach, stops)

    def _radial(self, centre: QPointF, radius: float, stops: list[tuple[float, QColor]]) -> None:
        gradient, path = QRadialGradient(centre, radius), QPainterPath()
        gradient.setStops(stops)
        path.addEllipse(centre, radius, radius)
        if inner := stops[0][0] * radius:
            path.addEllipse(centre, inner, inner)
        self._painter.fillPath(path, gradient)

    def _fill(self, outlines: Outlines, colour: QColor) -> None:
        (sides, starts, boxes), box = outlines, self._frame.box()
        for area in np.flatnonzero(((boxes[:, :2] <= box[2:]) & (boxes[:, 2:] >= box[:2])).all(axis=1)):
            self._painter.fillPath(self._path(sides[starts[area] : starts[area + 1]]), colour)


def _colour(name: str, opacity: float) -> QColor:
    colour = QColor(name)
    colour.setAlphaF(opacity)
    return colour


def groups(
    shape: Lines | Dots | Cells, sizes: np.ndarray | None, shown: np.ndarray
) -> Iterator[tuple[QColor, float, np.ndarray]]:
    """The rows of each colour and size, in batches."""
    colours = (shape.colour,) if isinstance(shape.colour, str) else shape.colour
    shades = np.zeros(len(shown), int) if shape.shades is None else shape.shades[shown].astype(int)
    twentieths = np.full(len(shown), 20) if sizes is None else np.ceil(sizes[shown] * 20).astype(int)
    keys = twentieths * 256 + shades
    for key in np.unique(keys).tolist():
        colour, rows = _colour(colours[key % 256 % len(colours)], shape.opacity), shown[keys == key]
        yield from ((colour, key // 256 / 20, rows[at : at + _BATCH]) for at in range(0, len(rows), _BATCH))
