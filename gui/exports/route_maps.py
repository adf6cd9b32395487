"""Paints the map of a route on a printed page."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from routescope.core.formats.reports.route_map import LABEL_RADIUS, WIDTH, RouteMap
from routescope.gui.application import font
from routescope.gui.theme import LIGHT

_STREET, _MAIN_ROAD = "#d3d7de", "#a9b0bc"  # dark enough for a printer without colour


def _pen(colour: str, width: float) -> QPen:
    return QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)


def _polygon(points: np.ndarray) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def _segments(ends: np.ndarray) -> QPainterPath:
    path = QPainterPath()
    for x, y, to_x, to_y in ends.tolist():
        path.moveTo(x, y)
        path.lineTo(to_x, to_y)
    return path


def paint_route_map(painter: QPainter, map: RouteMap, box: QRectF) -> None:
    frame, water = QRectF(0, 0, WIDTH, map.height), QPainterPath()
    painter.save()
    painter.translate(box.topLeft())
    painter.scale(box.width() / WIDTH, box.width() / WIDTH)
    painter.setClipRect(frame)
    for ring in map.water:
        water.addPolygon(_polygon(ring))
    painter.fillPath(water, QColor(LIGHT.water))
    painter.strokePath(_segments(map.streets), _pen(_STREET, 1.3))
    painter.strokePath(_segments(map.main_roads), _pen(_MAIN_ROAD, 2.2))
    for colour, width in (("#ffffff", 8), (LIGHT.route, 4.5)):
        painter.setPen(_pen(colour, width))
        painter.drawPolyline(_polygon(map.line))
    painter.strokePath(_segments(np.hstack([map.points, map.label_points])), _pen(LIGHT.text, 1.5))
    for index, (text, (x, y)) in reversed(
        list(enumerate(zip(map.labels, map.label_points.tolist(), strict=True)))
    ):
        disc = QRectF(x - LABEL_RADIUS, y - LABEL_RADIUS, 2 * LABEL_RADIUS, 2 * LABEL_RADIUS).adjusted(
            2, 2, -2, -2
        )
        painter.setPen(_pen(LIGHT.text, 1.8))
        painter.setBrush(QColor("#ffffff" if index else LIGHT.text))
        painter.drawEllipse(disc)
        painter.setPen(QColor(LIGHT.text if index else "#ffffff"))
        painter.setFont(font(16 if len(text) < 3 else 12, 600))
        painter.drawText(disc, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
    length, words = map.scale
    painter.setPen(_pen(LIGHT.muted, 2))
    painter.drawLine(16, map.height - 14, 16 + length, map.height - 14)
    painter.setFont(font(14))
    painter.drawText(16, map.height - 22, words)
    painter.setPen(_pen(LIGHT.border, 3))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(frame)
    painter.restore()
