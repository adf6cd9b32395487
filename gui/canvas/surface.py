"""The widget that shows a map: it copies tiles, and puts markers and decorations over them."""

import time
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QRegion, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.overlays.decorations import DecorationCache, paint_scale_line, scale_bar
from routescope.gui.canvas.overlays.markers import MarkerSet
from routescope.gui.canvas.projection import Box, Frame, Projection, Viewport, bounds_of
from routescope.gui.canvas.shapes import Shape
from routescope.gui.canvas.sprites import Sprite, copy, rectangles
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.cache import TileStore
from routescope.gui.canvas.tiles.tile import Picture
from routescope.gui.shell.jobs import JobRunner

FRAME_MS = 16
_GLIDE_S = 0.15
_FIT_MARGIN = 48
_TIGHT_MARGIN = 16
_UNDER_CAPTION = 76  # with room for a pin
_FINEST_PIXEL_M = 0.04
_FINEST_AIR_SCALE = 2000.0


class MapSurface(QWidget):
    view_changed = Signal()
    resized = Signal()

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.basemap: BaseMap | None = None
        self.drawing = Drawing()
        self.viewport = self.target = Viewport()  # they differ during a glide
        self.markers = self._vehicles = MarkerSet((), Projection.PLANE)
        self.cards: list[QWidget] = []  # opaque children, behind which it paints a card
        self.placeholder = ""
        self._highlight: tuple[Shape, ...] = ()
        self._shapes: tuple[Shape, ...] = ()
        self._marker_sprites: list[Sprite] = []
        self._vehicle_sprites: list[Sprite] = []
        self._laid_out: tuple[object, DecorationCache] | None = None
        self._framed = self.viewport, 1.0, self.viewport.frame(1.0)
        # A box and whether it is tight. It is kept in view through resizes, until the user moves the map.
        self._fitted: tuple[Box, bool] | None = None
        self._tiles = TileStore(jobs, self)
        self._tiles.arrived.connect(self._show_everything)
        self._glide_start = 0.0, self.viewport
        self._glider = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._glider.timeout.connect(self._glide)

    def set_basemap(self, basemap: BaseMap | None) -> None:
        """Another map also clears the drawing, and is shown whole."""
        old, self.basemap = self.basemap, basemap
        self._laid_out = None
        if basemap is None or old is None or old.map is not basemap.map:
            self._tiles.clear()
            self.drawing, self._highlight, self._shapes = Drawing(), (), ()
            self.markers = self._vehicles = MarkerSet((), Projection.PLANE)
            if basemap:
                self._tiles.set_overview(
                    Viewport(width=1000, height=1000).fitted(basemap.render_index.bounds, 20).frame(1)
                )
                if old is None or old.map.x is not basemap.map.x:
                    self.fit(basemap.render_index.home, glide=False, tight=True)
        self._set_picture()
        self._show_everything()

    def draw(self, drawing: Drawing) -> None:
        old, self.drawing = self.drawing, drawing
        if self.basemap is None:
            return
        self._set_picture()
        changed = self._tiles.refresh(self._frame)
        if drawing.markers is not old.markers:
            self.markers = MarkerSet(drawing.markers, self.basemap.projection)
            changed += self._replace_sprites(self._marker_sprites, self.markers)
        if drawing.vehicles or old.vehicles:
            self._vehicles = MarkerSet(drawing.vehicles, self.basemap.projection)
            changed += self._replace_sprites(self._vehicle_sprites, self._vehicles)
        if drawing.caption != old.caption:
            changed += QRect(0, 0, self._frame.width, round(60 * self._frame.ratio))
        self._update_pixels(changed)
        self._request_tiles()

    def highlight(self, shapes: tuple[Shape, ...]) -> None:
        """Shapes of the pointer's own, over the drawing."""
        if shapes or self._highlight:
            self._highlight = shapes
            self.draw(self.drawing)

    @property
    def picture(self) -> Picture | None:
        return Picture(self.basemap, self.drawing.search, self._shapes) if self.basemap else None

    def _set_picture(self) -> None:
        shapes = (*self.drawing.shapes, *self._highlight)
        if len(shapes) != len(self._shapes) or any(
            a is not b for a, b in zip(shapes, self._shapes, strict=True)
        ):
            self._shapes = shapes
        if picture := self.picture:
            self._tiles.set_picture(picture)

    def fit(self, box: Box, glide: bool = True, tight: bool = False) -> None:
        """Show a box of the world, though never a single spot from too near.

        A `tight` box, such as a whole map, fills the view. Any other is kept clear of the cards.
        """
        if self.basemap is None or box[0] > box[2]:
            return
        fitted = self._sized(self.target).fitted(box, _TIGHT_MARGIN) if tight else self._clear_of_cards(box)
        nearest = 120.0 if self.basemap.map.is_air else self.basemap.render_index.pixel_m(1.0) / 0.5
        self.move_to(replace(fitted, scale=min(fitted.scale, nearest)), glide)
        self._fitted = box, tight

    def fit_points(self, rows: np.ndarray, glide: bool = True) -> None:
        if self.basemap:
            self.fit(bounds_of(self.basemap.projection.to_world(rows)), glide)

    def shows(self, rows: np.ndarray) -> bool:
        if self.basemap is None:
            return False
        x, y = self.target.to_screen(*self.basemap.projection.to_world(rows).T)
        return bool(((x > 10) & (x < self.width() - 10) & (y > 10) & (y < self.height() - 10)).all())

    def keep_in_view(self, x: float, y: float) -> None:
        if not self.shows(rows := np.array([(x, y)])):
            self.fit_points(rows)

    def _clear_of_cards(self, box: Box) -> Viewport:
        fitted = self._sized(self.target).fitted(box, _FIT_MARGIN)
        if self.drawing.caption:  # panes side by side have that, and no cards
            top = min(_UNDER_CAPTION, fitted.height // 3)
            lower = replace(fitted, height=fitted.height - top).fitted(box, _TIGHT_MARGIN)
            return self._sized(lower).panned(0, top / 2)
        corners = (QPointF(*map(float, fitted.to_screen(*box[at : at + 2]))) for at in (0, 2))
        taken = QRectF(*corners).toRect().adjusted(-16, -40, 16, 0)  # with room for a pin
        cards = [card.geometry() for card in self.cards if not card.isHidden()]
        covering = [card for card in cards if card.intersects(taken)]
        left = max((card.right() - 16 for card in covering if card.x() < fitted.width / 2), default=0)
        right = min(
            (card.x() + 16 for card in covering if card.x() >= fitted.width / 2), default=fitted.width
        )
        if right - left < fitted.width / 2:
            return fitted
        narrow = replace(fitted, width=right - left).fitted(box, _FIT_MARGIN)
        return self._sized(narrow).panned((left + right - fitted.width) / 2, 0)

    def move_to(self, viewport: Viewport, glide: bool = False) -> None:
        self._fitted = None
        self.target = self._bounded(self._sized(viewport))
        if glide and self.isVisible():
            self._glide_start = time.monotonic(), self.viewport
            self._glider.start()
        else:
            self._glider.stop()
            self._set_viewport(self.target)

    def follow(self, other: "MapSurface") -> None:
        """Show what another surface shows, and head where it does."""
        self._glider.stop()
        self._fitted = other._fitted
        self.target = self._sized(other.target)
        self._set_viewport(self._sized(other.viewport))

    def zoom_by(self, factor: float, x: float | None = None, y: float | None = None) -> None:
        """Keep the point under a pixel, by default the centre, where it is."""
        scale = self._bounded(replace(self.target, scale=self.target.scale * factor)).scale
        anchor = (self.width() / 2, self.height() / 2) if x is None or y is None else (x, y)
        self.move_to(self.viewport.zoomed(scale, *anchor), glide=True)

    @property
    def is_gliding(self) -> bool:
        return self._glider.isActive()

    @property
    def is_sharp(self) -> bool:
        """Whether all that shows was painted for this scale."""
        return self._tiles.covers(self._frame)

    def _sized(self, viewport: Viewport) -> Viewport:
        return Viewport(viewport.x, viewport.y, viewport.scale, self.width(), self.height())

    def _bounded(self, viewport: Viewport) -> Viewport:
        """The map can be neither lost nor shrunk to a dot."""
        if self.basemap is None:
            return viewport
        render_index = self.basemap.render_index
        box = (-180.0, -110.0, 180.0, 90.0) if render_index.shows_world else render_index.bounds
        least = viewport.fitted(box, 0).scale / (1.3 if render_index.shows_world else 4)
        most = _FINEST_AIR_SCALE if render_index.map.is_air else render_index.pixel_m(1.0) / _FINEST_PIXEL_M
        scale = min(max(viewport.scale, least), max(most, 8 * least))
        across, down = viewport.width / scale * 0.4, viewport.height / scale * 0.4
        x = min(max(viewport.x, box[0] - across), box[2] + across)
        y = min(max(viewport.y, box[1] - down), box[3] + down)
        return Viewport(x, y, scale, viewport.width, viewport.height)

    def _glide(self) -> None:
        began, start = self._glide_start
        share = (time.monotonic() - began) / _GLIDE_S
        if share >= 1:
            self._glider.stop()
        self._set_viewport(self.target if share >= 1 else start.towards(self.target, 1 - (1 - share) ** 3))

    def _set_viewport(self, viewport: Viewport) -> None:
        self.viewport = viewport
        self._show_everything()
        self.view_changed.emit()

    @property
    def _frame(self) -> Frame:
        viewport, ratio, frame = self._framed
        if viewport is not self.viewport or ratio != self.devicePixelRatioF():
            frame = self.viewport.frame(ratio := self.devicePixelRatioF())
            self._framed = self.viewport, ratio, frame
        return frame

    def _request_tiles(self) -> None:
        if self.basemap is None or not self.isVisible():
            return
        if self.target is self.viewport:
            self._tiles.want(self._frame)
        elif self.target.scale == self.viewport.scale:
            self._tiles.want(self.target.frame(self.devicePixelRatioF()))
        else:  # a zoom needs the cores, and may go further yet
            self._tiles.pause()

    def _show_everything(self) -> None:
        self._request_tiles()
        self._tiles.refresh(self._frame)
        for sprites, markers in (
            (self._marker_sprites, self.markers),
            (self._vehicle_sprites, self._vehicles),
        ):
            sprites[:] = markers.sprites(self.viewport, theme.current(), self._frame.ratio)
        self.update()

    def _replace_sprites(self, sprites: list[Sprite], markers: MarkerSet) -> QRegion:
        new = markers.sprites(self.viewport, theme.current(), self.devicePixelRatioF())
        boxes, changed = [box for box, _ in (*sprites, *new)], QRegion()
        for box in boxes if len(boxes) < 40 else [QRect(0, 0, self._frame.width, self._frame.height)]:
            changed += box
        sprites[:] = new
        return changed

    def _update_pixels(self, region: QRegion) -> None:
        ratio = self.devicePixelRatioF()
        self.update(region if ratio == 1 else _scaled(region, 1 / ratio))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()
        if self._fitted:
            self.fit(self._fitted[0], glide=False, tight=self._fitted[1])
        else:
            # The top left corner stays, so that a drawer which opens does not move the map.
            old = self.target
            self.move_to(old.panned((old.width - self.width()) / 2, (old.height - self.height()) / 2))

    def showEvent(self, event: QShowEvent) -> None:
        self._show_everything()

    def paintEvent(self, event: QPaintEvent) -> None:
        frame, basemap = self._frame, self.basemap
        with QPainter(self) as painter:
            if basemap is None:
                painter.fillRect(self.rect(), QColor(theme.current().land))
                painter.setPen(QColor(theme.current().muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)
                return
            region = event.region()
            if frame.ratio != 1:
                painter.scale(1 / frame.ratio, 1 / frame.ratio)
                region = _scaled(region, frame.ratio)
            self._tiles.paint(painter, frame, region)
            text, length = scale_bar(basemap, self.viewport)
            cache, height = self._decoration_cache(basemap, frame.ratio), self.viewport.height
            copy(painter, [*self._marker_sprites, *self._vehicle_sprites, *cache.sprites(text)], region)
            paint_scale_line(painter, height, length, frame.ratio, basemap.theme, cache.indent)

    def _decoration_cache(self, basemap: BaseMap, ratio: float) -> DecorationCache:
        cards = [card.geometry() for card in self.cards if card.isVisible()]
        layout = basemap, (self.viewport.width, self.viewport.height), ratio, self.drawing.caption, cards
        if self._laid_out is None or self._laid_out[0] != layout:
            self._laid_out = layout, DecorationCache(*layout)
        return self._laid_out[1]


def _scaled(region: QRegion, factor: float) -> QRegion:
    scaled = QRegion()
    for box in rectangles(region):
        scaled += QRectF(
            box.x() * factor, box.y() * factor, box.width() * factor, box.height() * factor
        ).toAlignedRect()
    return scaled
