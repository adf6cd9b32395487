"""What moves or can be picked on the map: pins, numbered stops, vehicles and tags."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPolygonF, QTransform

from routescope.gui.application import font
from routescope.gui.canvas.globe import Globe
from routescope.gui.canvas.overlays.declutter import title_sides, uncrowded
from routescope.gui.canvas.projection import Box, Projection, Viewport, nearest_turn
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.canvas.sprites import Sprite
from routescope.gui.canvas.tiles.labels import paint_text, shortened, text_width
from routescope.gui.canvas.vector import round_pen
from routescope.gui.icons import paint_icon
from routescope.gui.theme import DARK, LIGHT, Theme, ink_on

Kind = Literal["pin", "badge", "square", "vehicle", "tag"]
_MOST_OPTIONAL = 400
_LIFTS = {"pin": QPointF(0, -0.9), "badge": QPointF(0.95, -0.95), "square": QPointF(0.95, -0.95)}  # in radii


class MarkerStyle(NamedTuple):
    kind: Kind
    colour: str
    text: str
    icon: str
    title: str
    ring: str
    heading: int | None
    size: float = 1.0
    side: int = 0  # of the title: right, left, above or below


@dataclass(frozen=True)
class Marker:
    """A pin stands on its place; a badge, square or vehicle is centred on it; a tag is a pill of text.

    A vehicle is the `icon` "plane", turned to its heading, or any other icon on a disc.
    """

    x: float
    y: float
    kind: Kind
    colour: str
    text: str = ""  # on it
    icon: str = ""  # on it, in place of text
    title: str = ""  # beside it, where there is room
    ring: str = ""  # a colour around it: selected, or late
    heading: float | None = None  # degrees clockwise from up, on the flat map
    key: Hashable = None  # what picking reports; without one it cannot be picked
    tip: str = ""
    draggable: bool = False
    optional: bool = False  # left out where it would crowd another marker
    size: float = 1.0  # of a pin

    @property
    def style(self) -> MarkerStyle:
        heading = None if self.heading is None else round(self.heading / 6) * 6 % 360
        return MarkerStyle(
            self.kind,
            self.colour,
            shortened(self.text),
            self.icon,
            shortened(self.title),
            self.ring,
            heading,
            self.size,
        )


def _head(style: MarkerStyle) -> QRectF:
    """Of a pin, which leans by its heading."""
    return QRectF(-13, -13, 26, 26).translated(QTransform().rotate(style.heading or 0).map(QPointF(0, -23)))


def _body(style: MarkerStyle) -> QRectF:
    if style.kind == "pin":
        return QTransform.fromScale(style.size, style.size).mapRect(
            _head(style).united(QRectF(0, 0, 0.1, 0.1))
        )
    if style.kind == "vehicle":
        return QRectF(-13, -13, 26, 26)
    if style.kind == "tag":
        half = text_width(style.text, 11, 600) / 2 + 7
        return QRectF(-half, -10, 2 * half, 20)
    tall = 11.0 if style.icon else 9.0 if style.text else 5.5
    half = max(tall, text_width(style.text, 10, 600) / 2 + 4)
    return QRectF(-half, -tall, 2 * half, 2 * tall)


@lru_cache(5000)
def _corners(style: MarkerStyle) -> tuple[float, ...]:
    body = _body(style)
    return body.left(), body.top(), body.right(), body.bottom()


@lru_cache(1000)
def _title_boxes(style: MarkerStyle) -> np.ndarray:
    """For each side."""
    left, top, right, bottom = _corners(style)
    half, middle = text_width(style.title, 12, 600) / 2, -23 if style.kind == "pin" else 0
    centres = (right + 6 + half, middle), (left - 6 - half, middle), (0, top - 11), (0, bottom + 11)
    return np.array([(x - half, y - 7, x + half, y + 7) for x, y in centres])


def _title_box(style: MarkerStyle) -> QRectF:
    left, top, right, bottom = _title_boxes(style)[style.side].tolist()
    return QRectF(left, top, right - left, bottom - top)


def _outline(style: MarkerStyle, body: QRectF) -> QPainterPath:
    path = QPainterPath()
    if style.kind == "pin":
        path.arcTo(QRectF(-13, -36, 26, 26), -35, 250)
        path.closeSubpath()
        return QTransform().rotate(style.heading or 0).map(path)
    if style.kind == "vehicle" and style.icon == "plane":
        half = [
            (0, -14),
            (1.6, -12),
            (2, -4.5),
            (13, 2),
            (13, 5),
            (2, 2),
            (1.6, 8),
            (5, 11),
            (5, 13),
            (0, 11.8),
        ]
        path.addPolygon(QPolygonF([QPointF(*each) for each in half + [(-x, y) for x, y in reversed(half)]]))
        return QTransform().rotate(style.heading or 0).map(path)
    corner = body.height() / (4 if style.kind == "square" else 2)
    path.addRoundedRect(body, corner, corner)
    if style.kind == "vehicle" and style.heading is not None:
        nose = QPainterPath()
        nose.addPolygon(QPolygonF([QPointF(-6, -11), QPointF(0, -19), QPointF(6, -11), QPointF(-6, -11)]))
        return path.united(QTransform().rotate(style.heading).map(nose))
    return path


def paint_marker(painter: QPainter, style: MarkerStyle, theme: Theme) -> None:
    """Around the painter's origin."""
    body = _body(style)
    outline, ink = _outline(style, body), ink_on(style.colour)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.save()
    painter.scale(style.size, style.size)
    for width in (7.0, 5.0):
        painter.strokePath(outline.translated(0, 1), round_pen(QColor(0, 0, 0, 22), width))
    if style.ring:
        painter.strokePath(outline, round_pen(style.ring, 8))
    painter.strokePath(outline, round_pen(theme.route_casing, 3))
    painter.fillPath(outline, QColor(style.colour))
    face = _head(style) if style.kind == "pin" else body
    if style.icon and (style.icon, style.kind) != ("plane", "vehicle"):
        paint_icon(painter, style.icon, ink, QRectF(-7.5, -7.5, 15, 15).translated(face.center()))
    elif style.text:
        painter.setFont(font({"pin": 13, "tag": 11}.get(style.kind, 10), 600))
        painter.setPen(QColor(ink))
        painter.drawText(face, Qt.AlignmentFlag.AlignCenter, style.text)
    painter.restore()
    if style.title:
        paint_text(painter, style.title, _title_box(style).center(), font(12, 600), theme.text, theme.halo)


@lru_cache(3000)
def _sprite(style: MarkerStyle, is_dark: bool, ratio: float) -> tuple[QImage, int, int]:
    """The marker in device pixels, and where its corner is from its place."""
    box = (_body(style).united(_title_box(style)) if style.title else _body(style)).adjusted(-9, -9, 9, 9)
    left, top = math.floor(box.left() * ratio), math.floor(box.top() * ratio)
    size = math.ceil(box.width() * ratio) + 1, math.ceil(box.height() * ratio) + 1
    image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.translate(-left, -top)
        painter.scale(ratio, ratio)
        paint_marker(painter, style, DARK if is_dark else LIGHT)
    return image, left, top


class MarkerSet:
    """Markers, projected. Later ones lie on top."""

    def __init__(
        self,
        markers: Sequence[Marker],
        projection: Projection,
        radius: Callable[[float], float] | None = None,
    ) -> None:
        """With the `radius` of vertices at a scale, markers stand on their rims, clear of names."""
        self.markers, self._projection, self._radius = tuple(markers), projection, radius
        self.styles = [marker.style for marker in markers]  # with the titles as they were last placed
        self._places = np.array([(each.x, each.y) for each in markers], float).reshape(-1, 2)
        self._world = projection.to_world(self._places)
        self._globe: Globe | None = None  # on which `_world` is
        self._optional = np.array([marker.optional for marker in markers], bool)
        self._bodies = np.array([_corners(style) for style in self.styles]).reshape(-1, 4)
        # A vehicle's title stays on its side, or it would jump about as the vehicle moves.
        self._titled = {
            at: style for at, style in enumerate(self.styles) if style.title and style.kind != "vehicle"
        }
        self._can_crowd = bool(self._titled or self._optional.any())
        self._uncrowded = 0.0, np.zeros(0, np.int64)

    def _turn_to(self, globe: Globe | None) -> None:
        self._globe, self._uncrowded = globe, (0.0, self._uncrowded[1])
        self._world = (globe or self._projection).to_world(self._places)
        for at, marker in enumerate(self.markers):
            if marker.heading is not None:
                heading = _heading_on(globe, marker, self._projection) if globe else marker.heading
                self.styles[at] = replace(marker, heading=heading).style

    def _shown(self, scale: float) -> np.ndarray:
        if not self._can_crowd:
            return np.arange(len(self.markers))
        if self._uncrowded[0] != scale:
            pixels = np.tile(self._world * scale, 2)
            bodies = self._bodies + pixels
            shown = uncrowded(pixels[:, :2], bodies, self._optional)
            self._uncrowded = scale, shown
            titled = sorted(self._titled.keys() & set(shown.tolist()), reverse=True)  # the topmost first
            choices = {at: _title_boxes(self._titled[at]) + pixels[at] for at in titled}
            is_optional = self._optional[shown]
            sides = title_sides(choices, bodies[shown[~is_optional]], bodies[shown[is_optional]])
            for at in titled:
                style = self._titled[at]
                self.styles[at] = style._replace(side=sides[at]) if at in sides else style._replace(title="")
        return self._uncrowded[1]

    def _lift(self, index: int, scale: float) -> QPointF:
        radius = self._radius(scale) if self._radius else 0.0
        style = self.styles[index]
        lift = _LIFTS.get(style.kind, QPointF()) * (radius if radius >= 4 else 0.0)
        return QTransform().rotate(style.heading or 0).map(lift)

    def placed(self, viewport: Viewport) -> list[tuple[int, float, float]]:
        """The index and the position on the screen of each marker that shows, as often as it does."""
        if not self.markers:
            return []
        if viewport.globe != self._globe:
            self._turn_to(viewport.globe)
        wraps, around = self._projection.wraps and not viewport.globe, 360 * viewport.scale
        repeats = min(int((viewport.width / around + 1) // 2), 3) if wraps else 0
        if not (self._can_crowd or repeats) and len(self.markers) < 12:  # for so few, NumPy is slower
            places = [
                viewport.to_screen(x - 360 * round((x - viewport.x) / 360) if wraps else x, y)
                for x, y in self._world.tolist()
            ]
            placed = [(index, x, y) for index, (x, y) in enumerate(places) if abs(x) + abs(y) < 5e4]
        else:
            shown = self._shown(viewport.scale).repeat(2 * repeats + 1)
            x, y = self._world[shown].T
            if wraps:
                x = nearest_turn(x, viewport.x) + np.resize(np.arange(-repeats, repeats + 1) * 360, len(x))
            x, y = viewport.to_screen(x, y)
            seen = (x > -250) & (x < viewport.width + 250) & (y > -40) & (y < viewport.height + 50)
            seen &= ~self._optional[shown] | (np.cumsum(seen & self._optional[shown]) <= _MOST_OPTIONAL)
            placed = list(zip(shown[seen].tolist(), x[seen].tolist(), y[seen].tolist(), strict=True))
        if self._radius is None:
            return placed
        lifts = [self._lift(index, viewport.scale) for index, _, _ in placed]
        return [(index, x + by.x(), y + by.y()) for (index, x, y), by in zip(placed, lifts, strict=True)]

    def boxes(self, scale: float, globe: Globe | None) -> list[Box]:
        """What their bodies cover, in pixels of the whole world, and of its nearest repeats."""
        lifts = np.array([self._lift(at, scale).toTuple() for at in range(len(self.markers))]).reshape(-1, 2)
        places = (globe or self._projection).to_world(self._places) * scale + lifts
        boxes = self._bodies + np.tile(places, 2) + (3, 3, -3, -3)
        turns = range(-2, 3) if self._projection.wraps and not globe else range(1)
        return [
            tuple(box)
            for turn in turns
            for box in (boxes + np.array([360, 0, 360, 0]) * turn * scale).tolist()
        ]

    def sprites(self, viewport: Viewport, theme: Theme, ratio: float) -> list[Sprite]:
        """In device pixels."""
        found = []
        for index, x, y in self.placed(viewport):
            image, left, top = _sprite(self.styles[index], theme.is_dark, ratio)
            found.append(
                (QRect(round(x * ratio) + left, round(y * ratio) + top, image.width(), image.height()), image)
            )
        return found

    def under(
        self, viewport: Viewport, at: QPointF, ignored: Hashable = None, inert_too: bool = False
    ) -> tuple[Marker, QPointF] | None:
        """The topmost marker that can be picked at a position, and the position of its place."""
        for index, x, y in reversed(self.placed(viewport)):
            marker, near = self.markers[index], abs(at.x() - x) < 150 and abs(at.y() - y) < 40
            can_pick = near and (marker.tip or inert_too if marker.key is None else marker.key != ignored)
            if not can_pick:
                continue
            body, lift = (
                _body(self.styles[index]).adjusted(-2, -2, 2, 2).translated(x, y),
                self._lift(index, viewport.scale),
            )
            # A badge is also taken by the vertex that it stands for.
            if body.contains(at) or (marker.kind != "pin" and body.translated(-lift).contains(at)):
                return marker, QPointF(x, y) - lift
        return None


def _heading_on(globe: Globe, marker: Marker, projection: Projection) -> float:
    """A heading on the flat map, as it looks on the globe."""
    turn = math.radians(marker.heading or 0)
    ahead = projection.map_y(float(projection.world_y(marker.y)) - 0.01 * math.cos(turn))
    (x1, y1), (x2, y2) = globe.to_world(
        np.array([(marker.x, marker.y), (marker.x + 0.01 * math.sin(turn), ahead)])
    )
    return math.degrees(math.atan2(x2 - x1, y1 - y2))


def travelling(course: Geometry, share: float, projection: Projection, colour: str, icon: str) -> Marker:
    """A vehicle at a share of the way along a course, heading along it."""
    projected = course.projected(projection)
    row, x, y = projected.at(projected.along[-1] * min(max(share, 0.0), 1.0))
    x1, y1, x2, y2 = projected.rows[row].tolist()
    heading = math.degrees(math.atan2(x2 - x1, y1 - y2))
    return Marker(float(x), projection.map_y(float(y)), "vehicle", colour, icon=icon, heading=heading)
