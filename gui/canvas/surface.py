"""The widget that shows a map: it copies tiles, and puts markers and decorations over them."""

import operator
import time
from dataclasses import replace
from itertools import chain

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QRegion, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from routescope.core.graph.map import Map
from routescope.gui import theme
from routescope.gui.canvas import framing
from routescope.gui.canvas.drawing import Drawing, marker_set
from routescope.gui.canvas.globe import RADIUS
from routescope.gui.canvas.marking import mark_shapes, mark_sprites
from routescope.gui.canvas.overlays.decorations import DecorationCache, paint_scale_line, scale_bar
from routescope.gui.canvas.overlays.markers import MarkerSet
from routescope.gui.canvas.projection import Frame, Projection, Viewport, nearest_turn
from routescope.gui.canvas.shapes import Geometry, Shape
from routescope.gui.canvas.sprites import Sprite, copy, difference, rectangles
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.cache import TileStore
from routescope.gui.canvas.tiles.labels import Label
from routescope.gui.canvas.tiles.tile import Picture
from routescope.gui.shell.jobs import JobRunner

FRAME_MS = 16
_GLIDE_S = 0.15
_TURN_S = 0.45  # of the globe, which may have far to go
_SEEN_WITHIN = 0.8 * RADIUS  # nearer the rim of the globe, a place is too foreshortened to count as shown
_REST_MS = 110  # a globe that has stood still for so long is painted in full


class MapSurface(QWidget):
    view_changed = Signal()
    resized = Signal()
    sharpened = Signal()  # tiles have arrived

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.basemap: BaseMap | None = None
        self.drawing = Drawing()
        self.viewport = self.target = Viewport()  # they differ during a glide
        self.markers = self._vehicles = MarkerSet((), Projection.PLANE)
        self.cards: list[QWidget] = []  # opaque children, behind which it paints a card
        self.placeholder = ""
        self.picture: Picture | None = None
        self._highlights: dict[str, tuple[Shape, ...]] = {}
        self._marked: list[Shape] = []
        self._mark_sprites: list[Sprite] = []
        self._marker_sprites: list[Sprite] = []
        self._vehicle_sprites: list[Sprite] = []
        self._laid_out: tuple[object, DecorationCache] | None = None
        self._framed = self.viewport, 1.0, self.viewport.frame(1.0)
        # Places, or None for the whole map. They are kept in view through resizes, until the user moves it.
        self._fitted: tuple[np.ndarray | None] | None = None
        self._is_restored = False
        self._tiles = TileStore(jobs, self)
        self._tiles.arrived.connect(self._show_everything)
        self._tiles.arrived.connect(self.sharpened)
        self._glide_start = 0.0, self.viewport
        self._glider = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._glider.timeout.connect(self._glide)
        self._rest = QTimer(self, interval=_REST_MS, singleShot=True)
        self._rest.timeout.connect(self._request_tiles)

    def set_basemap(self, basemap: BaseMap | None) -> None:
        """Another map also clears the drawing, and is shown whole, unless an edit made it of the last."""
        old, self.basemap = self.basemap, basemap
        self._laid_out = self.picture = None
        is_same = old is not None and basemap is not None and old.map is basemap.map
        is_edit = old is not None and basemap is not None and not is_same and is_edit_of(basemap.map, old.map)
        if not is_same:
            self.drawing, self._highlights = Drawing(), {}
        if not (is_same or is_edit) or (old and basemap and old.is_globe != basemap.is_globe):
            self._tiles.clear()
            if basemap and not basemap.is_globe:
                whole = Viewport(width=1000, height=1000).fitted(basemap.render_index.bounds, 20)
                self._tiles.set_overview(whole.frame(1))
        self.markers = self._vehicles = MarkerSet((), Projection.PLANE)
        if basemap:
            self._take_drawing(basemap, None)
            if is_edit:
                self._fitted = None
            elif old is None or old.map.x is not basemap.map.x:
                self.target = replace(self.target, x=0.0)  # or it would land on a far repeat of the world
                self.fit_map(glide=False)
            elif old.is_globe != basemap.is_globe and self._shows_all and len(drawn := self.drawing.extent()):
                view = framing.reprojected(basemap, self.target)
                self.move_to(framing.around(basemap, view, drawn))  # or it might be on the far side
            elif self._fitted and (old.is_globe, old.magnification) != (
                basemap.is_globe,
                basemap.magnification,
            ):
                self._fit(self._fitted[0], glide=False)
            elif old.is_globe != basemap.is_globe:
                self.move_to(framing.reprojected(basemap, self.target))
        self._show_everything()

    def draw(self, drawing: Drawing) -> None:
        old, self.drawing = self.drawing, drawing
        if (basemap := self.basemap) is None:
            return
        self._take_drawing(basemap, old)
        frame = self._frame
        changed = self._tiles.refresh(frame)
        if drawing.vertices or self._mark_sprites or basemap.marks_searches:
            changed += self._replace(self._mark_sprites, self._marks_now())
        if drawing.markers is not old.markers:
            changed += self._replace(self._marker_sprites, self._sprites_of(self.markers))
        if drawing.vehicles or old.vehicles:
            changed += self._replace(self._vehicle_sprites, self._sprites_of(self._vehicles))
        if drawing.caption != old.caption:
            changed += QRect(0, 0, frame.width, round(64 * frame.ratio))
        if frame.globe and not self.is_sharp:
            self.update()
        self._update_pixels(changed)
        self._request_tiles()

    def highlight(self, shapes: tuple[Shape, ...], purpose: str = "") -> None:
        """Shapes of the pointer's own, over the drawing. They replace the last for the same `purpose`."""
        if shapes or self._highlights.get(purpose):
            self._highlights[purpose] = shapes
            self.draw(self.drawing)

    def _take_drawing(self, basemap: BaseMap, old: Drawing | None) -> None:
        """Work out again what differs from the `old` drawing."""
        new = self.drawing
        is_marked_alike = old and old.edges == new.edges and old.reversed == new.reversed
        if not (old and is_marked_alike) or (basemap.map.grid and old.vertices is not new.vertices):
            self._marked = mark_shapes(basemap, new.vertices, new.edges, new.reversed)
        if old is None or old.markers is not new.markers:
            self.markers = marker_set(basemap, new.markers)
        if old is None or new.vehicles or old.vehicles:
            self._vehicles = marker_set(basemap, new.vehicles)
        picture, known = new.picture(basemap, self._marked), self.picture.shapes if self.picture else ()
        shapes = (*picture.shapes, *chain.from_iterable(self._highlights.values()))
        is_same = len(shapes) == len(known) and all(map(operator.is_, shapes, known))
        self.picture = Picture(basemap, picture.search, known if is_same else shapes, picture.dimmed)
        self._tiles.set_picture(self.picture)

    def labels(self) -> list[Label]:
        """The map's own, in view."""
        return self._tiles.labels(self._frame)

    def fit_map(self, glide: bool = True) -> None:
        """As it is first shown, which may leave out a far island."""
        self._fit(None, glide)

    def fit_all(self) -> None:
        """With every island. The whole world is turned so that what is drawn on it is in the middle."""
        basemap, drawn = self.basemap, self.drawing.extent()
        if basemap and len(drawn) and (basemap.is_globe or basemap.render_index.is_global):
            self.move_to(framing.around(basemap, self._sized(self.target), drawn), glide=True)
            return
        is_cropped = basemap and not (
            basemap.is_diagram or basemap.is_globe or basemap.render_index.is_global
        )
        self._fit(basemap.render_index.nodes.sample(3000) if basemap and is_cropped else None, glide=True)

    def fit_points(self, rows: np.ndarray, glide: bool = True) -> None:
        """Bring rows of (x, y) into view. A small diagram is shown whole."""
        if len(rows):
            self._fit(Geometry(np.reshape(rows, (-1, 2))).sample(3000), glide)

    @property
    def _shows_all(self) -> bool:
        return self._fitted is not None and self._fitted[0] is None

    def refit(self) -> None:
        """After the cards have changed, unless the user has moved the map."""
        if self._fitted:
            self._fit(self._fitted[0], glide=True)

    def _fit(self, rows: np.ndarray | None, glide: bool) -> None:
        if basemap := self.basemap:
            view = self._sized(self.target)
            view = replace(view, globe=None) if not basemap.is_globe else replace(view, x=0.0, y=0.0)
            cards = [card.geometry() for card in self.cards if not card.isHidden()]
            fitted = framing.framed(basemap, view, rows, cards, bool(self.drawing.caption))
            self.target = replace(self.target, scale=fitted.scale)  # which the limits then allow
            self._is_restored = False
            self._fitted = (rows,)  # first, as linked panes take it over when the view changes
            self._head_for(fitted, glide and bool(fitted.globe) == bool(self.viewport.globe))

    def shows(self, rows: np.ndarray, view: Viewport | None = None) -> bool:
        """Whether rows of (x, y) are all in view."""
        if self.basemap is None:
            return False
        view, projection = view or self.target, self.basemap.projection
        if projection.wraps and not view.globe and len(rows):  # together, and not each by its shortest way
            x, y = projection.gathered(rows).T
            middle = (x.min() + x.max()) / 2
            pixels = np.column_stack(view.to_screen(x + nearest_turn(middle, view.x) - middle, y))
        else:
            pixels = view.pixels(projection, np.reshape(rows, (-1, 2)))
            away = np.hypot(*(pixels - (view.width / 2, view.height / 2)).T)
            if view.globe and (away > _SEEN_WITHIN * view.scale).any():
                return False
        return bool(((pixels > 10) & (pixels < (view.width - 10, view.height - 10))).all())

    def keep_in_view(self, x: float, y: float) -> None:
        """Move the map, at the same scale, if a point is out of view."""
        if self.basemap and not self.shows(np.array([(x, y)])):
            self.move_to(self.target.centred(self.basemap.projection, x, y), glide=True)

    def move_to(self, viewport: Viewport, glide: bool = False) -> None:
        self._fitted, self._is_restored = None, False
        self._head_for(viewport, glide)

    def restore(self, x: float, y: float, scale: float) -> None:
        """Take a view that was kept. It stays centred while the panels around it come and go."""
        if self.basemap:
            self.target = replace(self.target.centred(self.basemap.projection, x, y), scale=scale)
            self.move_to(self.target)
            self._is_restored = True

    def _head_for(self, viewport: Viewport, glide: bool) -> None:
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
        """Or about to be painted in full, after a turn of the globe."""
        return self._glider.isActive() or self._rest.isActive()

    @property
    def is_sharp(self) -> bool:
        """Whether all that shows was painted for this scale."""
        return self._tiles.covers(self._frame)

    def _sized(self, viewport: Viewport) -> Viewport:
        return Viewport(viewport.x, viewport.y, viewport.scale, self.width(), self.height(), viewport.globe)

    def _bounded(self, viewport: Viewport) -> Viewport:
        return framing.bounded(self.basemap, viewport, self.target) if self.basemap else viewport

    def _glide(self) -> None:
        began, start = self._glide_start
        is_far = start.globe and self._fitted
        share = (time.monotonic() - began) / (_TURN_S if is_far else _GLIDE_S)
        if share >= 1:
            self._glider.stop()
        self._set_viewport(self.target if share >= 1 else start.towards(self.target, 1 - (1 - share) ** 3))

    def _set_viewport(self, viewport: Viewport) -> None:
        if viewport.globe and viewport != self.viewport:
            self._rest.start()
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
        if self._rest.isActive():
            self._tiles.pause()
        elif self.target == self.viewport:
            self._tiles.want(self._frame)
        elif self.target.scale == self.viewport.scale:
            self._tiles.want(self.target.frame(self.devicePixelRatioF()))
        else:  # a zoom needs the cores, and may go further yet
            self._tiles.pause()

    def _show_everything(self) -> None:
        self._request_tiles()
        self._tiles.refresh(self._frame)
        self._mark_sprites = self._marks_now()
        self._marker_sprites = self._sprites_of(self.markers)
        self._vehicle_sprites = self._sprites_of(self._vehicles)
        self.update()

    def _marks_now(self) -> list[Sprite]:
        placed = self.drawing.placed_marks(self.basemap, self.viewport) if self.basemap else []
        return mark_sprites(placed, theme.current(), self._frame.ratio)

    def _sprites_of(self, markers: MarkerSet) -> list[Sprite]:
        return markers.sprites(self.viewport, theme.current(), self._frame.ratio)

    @staticmethod
    def _replace(sprites: list[Sprite], new: list[Sprite]) -> QRegion:
        changed, sprites[:] = difference(sprites, new), new
        return changed

    def _update_pixels(self, region: QRegion) -> None:
        ratio = self.devicePixelRatioF()
        self.update(region if ratio == 1 else _scaled(region, 1 / ratio))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()
        if self._fitted:
            self._fit(self._fitted[0], glide=False)
        elif self.target.globe or self._is_restored:
            self._head_for(self.target, glide=False)
        else:
            # The top left corner stays, so that a drawer which opens does not move the map.
            old = self.target
            self.move_to(old.panned((old.width - self.width()) / 2, (old.height - self.height()) / 2))
            places = self.basemap.render_index.nodes.rows if self.basemap and self.basemap.is_small else None
            if places is not None and self.shows(places, old) and not self.shows(places):
                self.fit_map(glide=False)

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
            sprites = *self._mark_sprites, *self._marker_sprites, *self._vehicle_sprites, *cache.sprites(text)
            copy(painter, sprites, region)
            paint_scale_line(painter, height, length, frame.ratio, basemap.theme, cache.indent)

    def _decoration_cache(self, basemap: BaseMap, ratio: float) -> DecorationCache:
        cards = [card.geometry() for card in self.cards if card.isVisible()]
        layout = basemap, (self.viewport.width, self.viewport.height), ratio, self.drawing.caption, cards
        if self._laid_out is None or self._laid_out[0] != layout:
            self._laid_out = layout, DecorationCache(*layout)
        return self._laid_out[1]


def is_edit_of(new: Map, old: Map) -> bool:
    """Whether the view should stay. A grid of another size is another sheet."""
    return new.is_edit_of(old) and (new.bounds == old.bounds if new.grid or old.grid else True)


def _scaled(region: QRegion, factor: float) -> QRegion:
    scaled = QRegion()
    for box in rectangles(region):
        scaled += QRectF(
            box.x() * factor, box.y() * factor, box.width() * factor, box.height() * factor
        ).toAlignedRect()
    return scaled
