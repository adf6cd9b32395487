"""Paint the marks on vertices and edges: those on edges as shapes, and those on vertices as sprites."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from routescope.gui.application import font
from routescope.gui.canvas.basemaps.diagram import PIN_SIZE, Diagram
from routescope.gui.canvas.marks import EdgeMark, VertexMark, role_colour, state_colour
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.projection import Viewport
from routescope.gui.canvas.shapes import Arrows, Cells, Geometry, Lines, Shape, points
from routescope.gui.canvas.sprites import Sprite, painted
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import paint_text, rim_width, shortened, text_width
from routescope.gui.canvas.tiles.wave import WaveState
from routescope.gui.canvas.vector import round_pen
from routescope.gui.theme import DARK, LIGHT, Theme, ink_on, mix

_WIDTHS = {
    "tree": 3.4,
    "tried": 4.6,
    "improved": 4.6,
    "rejected": 3.4,
    "path": 5.6,
}  # in the order of drawing
_MOST_TAGS = 150


def mark_shapes(
    basemap: BaseMap, vertices: Sequence[VertexMark], edges: Sequence[EdgeMark], turned: bool
) -> list[Shape]:
    """The marked edges, a diagram's arrowheads, and a grid's marked cells."""
    theme, map = basemap.theme, basemap.map
    shapes = list(basemap.arrowheads(turned)) if isinstance(basemap, Diagram) else []
    if map.grid and (filled := [mark for mark in vertices if mark.state != "unseen" or mark.colour]):
        colours, shades = np.unique([_fill(mark, theme) for mark in filled], return_inverse=True)
        places = basemap.render_index.nodes.rows[[mark.node for mark in filled]]
        shapes.append(Cells(points(places), tuple(colours.tolist()), 0.7, shades))
    groups = defaultdict(list)
    for mark in edges:
        groups[mark.role, mark.colour or role_colour(mark.role, mark.side, theme)].append(mark)
    for (role, colour), marks in sorted(groups.items(), key=lambda group: list(_WIDTHS).index(group[0][0])):
        own, pointed = np.array([mark.edge for mark in marks]), np.array([mark.arrow for mark in marks])
        course, width = Geometry(map.pieces.of_edges(own)), _WIDTHS[role] * basemap.magnification
        width *= 1 if basemap.marks_searches or role != "tree" else 0.55
        shapes.append(Lines(course, colour, width, dash=3.2 * width * (role == "rejected")))
        if isinstance(basemap, Diagram):
            is_one_way, is_legal = basemap.is_one_way[own >> 1], basemap.conditions.graph.legal_edges[own]
            own = own ^ (is_one_way & (is_legal == turned))  # the head stays where the edge's own is
            shapes.append(basemap.heads(own[is_one_way | pointed], colour, 1.25))
        elif pointed.any():
            shapes.append(Arrows(Geometry(map.pieces.of_edges(own[pointed])), ink_on(colour), width * 0.36))
    return shapes


def search_marks(basemap: BaseMap, search: WaveState | None) -> list[VertexMark]:
    """On a small diagram a search colours the vertices themselves."""
    if search is None or not (isinstance(basemap, Diagram) and basemap.marks_searches):
        return []
    wave, step = search.wave, search.step
    colours, marks = wave.colours(basemap.theme, search.faded), {}
    for node, side in zip(
        *(each.tolist() for each in wave.frontier(-1 if search.faded else step)), strict=True
    ):
        marks[node] = VertexMark(node, "queued", side=side)
    for node, shade in zip(wave.trace.nodes[:step].tolist(), wave.shades[:step].tolist(), strict=True):
        marks[node] = VertexMark(node, "settled", colour=colours[shade])
    for node in wave.trace.nodes[step - 1 : step].tolist() * search.is_spreading:
        marks[node] = VertexMark(node, "current")
    # Once it is over, a vertex has its own colour back.
    return [mark for mark in marks.values() if not (search.faded and basemap.fill(mark.node))]


def _fill(mark: VertexMark, theme: Theme) -> str:
    return mark.colour or state_colour(mark.state, mark.side, theme)


class Stamp(NamedTuple):
    """A vertex in its state. Without a fill it is only its rings and its text."""

    radius: float
    fill: str
    rim: str
    is_square: bool
    rings: tuple[str, ...]
    text: str
    size: int

    @property
    def half(self) -> tuple[float, float]:
        return (self.radius + 4 * len(self.rings) + 3,) * 2

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for index, ring in enumerate(self.rings, 1):
            painter.setPen(round_pen(ring, 2.4))
            self._outline(painter, self.radius + min(1.5 + self.radius / 8, 4) * index)
        if self.fill:
            painter.setPen(round_pen(self.rim, rim_width(self.radius) + 0.3))
            painter.setBrush(QColor(self.fill))
            self._outline(painter, self.radius)
        if self.text:
            ink = ink_on(self.fill) if self.fill else theme.text
            paint_text(
                painter, self.text, QPointF(), font(self.size, 600), ink, "" if self.fill else theme.halo
            )

    def _outline(self, painter: QPainter, radius: float) -> None:
        corner = radius * (0.22 if self.is_square else 1)
        painter.drawRoundedRect(QRectF(-radius, -radius, 2 * radius, 2 * radius), corner, corner)


class Tag(NamedTuple):
    """A vertex's label, beside it."""

    text: str
    old: str
    changed: bool
    size: int

    @property
    def half(self) -> tuple[float, float]:
        return (text_width(self.text, self.size, 600) + self._old_width) / 2 + 5, self.size / 2 + 3

    @property
    def _old_width(self) -> float:
        return text_width(self.old, self.size, 400) + 5 if self.old else 0.0

    def paint(self, painter: QPainter, theme: Theme) -> None:
        (across, down), fill = self.half, theme.highlight if self.changed else theme.accent_soft
        ink = ink_on(fill) if self.changed else theme.accent_text
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(round_pen(mix(fill, ink, 0.25), 1))
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(
            QRectF(-across, -down, 2 * across, 2 * down).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5
        )
        paint_text(painter, self.text, QPointF(self._old_width / 2, 0), font(self.size, 600), ink, "")
        if self.old:
            left, right = 5 - across, self._old_width - across
            paint_text(
                painter, self.old, QPointF((left + right) / 2, 0), font(self.size), mix(ink, fill, 0.3), ""
            )
            painter.setPen(round_pen(ink, 1.1))
            painter.drawLine(QLineF(left - 1, 0, right + 1, 0))


def placed_marks(
    basemap: BaseMap, viewport: Viewport, marks: Sequence[VertexMark], markers: Sequence[Marker]
) -> list[tuple[Stamp | Tag, float, float]]:
    """What to paint, in order, and where on the screen. Labels keep clear of each other, and of pins."""
    if not marks:
        return []
    places = basemap.render_index.nodes.rows[[mark.node for mark in marks]]
    pixels = viewport.pixels(basemap.projection, places)
    seen = ((pixels > -40) & (pixels < (viewport.width + 40, viewport.height + 40))).all(axis=1)
    stamps: list[tuple[Stamp | Tag, float, float]] = []
    labelled = []
    for at in sorted(np.flatnonzero(seen).tolist(), key=lambda at: marks[at].state == "current"):
        stamp, is_labelled = _stamp(basemap, viewport.scale, marks[at])
        if stamp.fill or stamp.rings or stamp.text:
            stamps.append((stamp, float(pixels[at, 0]), float(pixels[at, 1])))
        if marks[at].label and not is_labelled:
            labelled.append((marks[at], pixels[at], stamp.radius))
    return [*stamps, *_tags(basemap, viewport, labelled, markers)] if labelled else stamps


def _stamp(basemap: BaseMap, scale: float, mark: VertexMark) -> tuple[Stamp, bool]:
    """And whether it holds the mark's label."""
    theme, radius, fill = basemap.theme, basemap.vertex_radius(scale), _fill(mark, basemap.theme)
    rings = tuple(filter(None, [theme.text * (mark.state == "current"), mark.ring]))
    rim = theme.backward if mark.side else theme.forward
    rim = rim if mark.state == "queued" and not mark.colour else mix(fill, theme.text, 0.35)
    label, is_square = shortened(mark.label), mark.state == "queued"
    if basemap.map.grid:
        size = round(min(radius * 0.5 + 4, 16))
        fits = size >= 9 and text_width(label, size, 600) < 2 * radius - 1
        is_busy = mark.changed or mark.state == "current"
        return Stamp(max(round(radius) - 3, 3), "", "", True, rings, label * fits, size), fits or not is_busy
    if not isinstance(basemap, Diagram):
        radius = (7.0 if mark.state == "current" else 4.5) * basemap.magnification
        return Stamp(radius, fill, rim, is_square, rings, "", 0), False
    if mark.state == "unseen" and not mark.colour:
        fill = basemap.fill(mark.node) or basemap.paper
        rim = mark.ring or basemap.rim(fill)
    lettering = basemap.lettering(scale)
    holds_label = not (lettering.has_names_inside or mark.old_label) and lettering.size_inside(label) > 0
    text = label if holds_label else lettering.name_inside(mark.node)
    if holds_label and mark.changed and not rings:
        rings = (theme.highlight,)
    radius = max(radius, 5.0 if rings else 3.0)
    return Stamp(radius, fill, rim, is_square, rings, text, lettering.size_inside(text)), holds_label


def _pin_heads(basemap: BaseMap, viewport: Viewport, markers: Sequence[Marker]) -> Iterator[list[float]]:
    for pin in (each for each in markers[-8:] if each.kind == "pin"):
        lean, away = 0.0, 23.0
        if isinstance(basemap, Diagram):
            lean, away = (
                math.radians(basemap.lean_at(pin.x, pin.y)),
                23 * PIN_SIZE + basemap.vertex_radius(viewport.scale),
            )
        x, y = viewport.pixels(basemap.projection, np.array([(pin.x, pin.y)], float))[0].tolist()
        yield [x + away * math.sin(lean), y - away * math.cos(lean)]


def _tags(
    basemap: BaseMap,
    viewport: Viewport,
    labelled: list[tuple[VertexMark, np.ndarray, float]],
    markers: Sequence[Marker],
) -> Iterator[tuple[Tag, float, float]]:
    """What has just changed comes first. Where there is no room the others are left out."""
    taken = [(x, y, 14.0, 14.0) for x, y in _pin_heads(basemap, viewport, markers)]
    size = round(12 * basemap.magnification)
    # At a few scales only, so that a zoom does not lay them out again in every frame.
    scale = viewport.scale if basemap.is_small else 2 ** (round(3 * math.log2(viewport.scale)) / 3)
    labelled.sort(key=lambda each: not (each[0].changed or each[0].state == "current"))
    for mark, place, radius in labelled[:_MOST_TAGS]:
        tag = Tag(shortened(mark.label), shortened(mark.old_label), mark.changed, size)
        across, down = tag.half
        if isinstance(basemap, Diagram):
            offsets = basemap.lettering(scale).label_places(mark.node, across, down).tolist()
        else:
            aside, above = radius + across + 5, radius + down + 5
            offsets = [(0, -above), (aside, 0), (-aside, 0), (0, above)]
        x0, y0 = place.tolist()
        free = (
            (x0 + dx, y0 + dy)
            for dx, dy in offsets
            if not any(abs(x0 + dx - x) < across + a and abs(y0 + dy - y) < down + b for x, y, a, b in taken)
        )
        is_needed = basemap.is_small or mark.changed
        if spot := next(free, (x0 + offsets[0][0], y0 + offsets[0][1]) if is_needed else None):
            taken.append((*spot, across, down))
            yield tag, *spot


def mark_sprites(
    placed: Sequence[tuple[Stamp | Tag, float, float]], theme: Theme, ratio: float
) -> list[Sprite]:
    """In device pixels."""
    sprites = []
    for each, x, y in placed:
        # To a quarter of a pixel, so that a stamp covers its vertex exactly.
        (left, across), (top, down) = divmod(round(x * ratio * 4), 4), divmod(round(y * ratio * 4), 4)
        box, image = _sprite(
            each, theme.is_dark, ratio, (across, down) if isinstance(each, Stamp) else (0, 0)
        )
        sprites.append((box.translated(left, top), image))
    return sprites


@lru_cache(2000)
def _sprite(
    each: Stamp | Tag, is_dark: bool, ratio: float, quarters: tuple[int, int]
) -> tuple[QRect, QImage]:
    across, down = (math.ceil((side + 1) * ratio) / ratio for side in each.half)
    centre = QPointF(across, down) + QPointF(*quarters) / 4 / ratio
    paint = partial(paint_mark, each=each, centre=centre, theme=DARK if is_dark else LIGHT)
    return painted(QRectF(-across, -down, 2 * across, 2 * down), ratio, paint)


def paint_mark(painter: QPainter, each: Stamp | Tag, centre: QPointF, theme: Theme) -> None:
    painter.save()
    painter.translate(centre)
    each.paint(painter, theme)
    painter.restore()
