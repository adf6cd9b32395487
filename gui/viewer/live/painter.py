"""Paints the moments of a recording, into images and files. It runs off the GUI thread."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from routescope.core.errors import RoutescopeError
from routescope.core.formats.maps.opening import load_map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.recordings.recording import Recording
from routescope.core.recordings.scene import Playhead, Scene
from routescope.core.recordings.writing import RECORDING_SUFFIX, write_recording
from routescope.gui.application import font
from routescope.gui.canvas.basemaps.kinds import basemap_for
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.projection import Frame, Projection, Viewport, bounds_of
from routescope.gui.canvas.snapshot import FILM_SUFFIXES, FILM_WIDTH, write_frames, write_painting
from routescope.gui.canvas.tiles import labels as map_labels
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.label_sources import label_placer
from routescope.gui.canvas.tiles.raster import Raster, image_of
from routescope.gui.canvas.vector import Vector
from routescope.gui.theme import Theme
from routescope.gui.viewer.live.figure import Figure
from routescope.gui.viewer.live.images import image_at
from routescope.gui.viewer.live.labels import paint_labels

_MOST_FRAMES = 150
_FIT_MARGIN = 44


@lru_cache(2)
def _basemap(source: str, theme: Theme) -> BaseMap | None:
    """None for a map that cannot be opened, which `missing_files` tells of."""
    try:
        return basemap_for(Network(load_map(source)).conditions, Layers(), theme, quiet=True, plain=True)
    except RoutescopeError:
        return None


@dataclass(frozen=True, eq=False)
class Painter:
    scene: Scene
    theme: Theme

    @property
    def basemap(self) -> BaseMap | None:
        source = self.scene.background.text("map")
        return _basemap(source, self.theme) if source else None

    @property
    def projection(self) -> Projection:
        if self.basemap:
            return self.basemap.projection
        return Projection.PLANE if self.scene.view.is_on("y_up", False) else Projection.SCREEN

    def missing_files(self) -> list[str]:
        vertices, background = self.scene.vertices, self.scene.background
        numbers = np.unique(vertices.column("icon", -1))
        names = [vertices.recording.texts[int(each)] for each in numbers if each >= 0] + [
            background.text("image")
        ]
        missing = [name for name in names if name and image_at(name).isNull()]
        return missing + [source for source in [background.text("map")] if source and not self.basemap]

    def asked_view(self, size: QSize) -> Viewport | None:
        """The centre and scale that the program has set, if it has."""
        x, y, scale = (self.scene.view.value(key) for key in ("x", "y", "scale"))
        if scale is None or scale <= 1e-15:
            return None if x is None else self._centred(self.fitted(size).scale, x, y or 0.0, size)
        return self._centred(1 / scale, x or 0.0, y or 0.0, size)

    def _centred(self, scale: float, x: float, y: float, size: QSize) -> Viewport:
        across, down = self.projection.to_world(np.array([[x, y]]))[0].tolist()
        return Viewport(across, down, scale, size.width(), size.height())

    def fitted(self, size: QSize) -> Viewport:
        view, places = (
            Viewport(0, 0, 1, size.width(), size.height()),
            self.projection.to_world(self.scene.places),
        )
        if self.basemap:
            return view.fitted(self.basemap.render_index.home, 8)
        if len(places) and np.ptp(places, axis=0).any():
            return view.fitted(bounds_of(places), _FIT_MARGIN)
        return Viewport(places[0, 0], places[0, 1], 1, size.width(), size.height()) if len(places) else view

    def figure(self, frame: Frame) -> Figure:
        return Figure(self.scene, self.projection, self.theme, frame.scale, frame.box(), bool(self.basemap))

    def image(self, frame: Frame, monitor: Monitor, figure: Figure | None = None) -> QImage:
        figure = figure or self.figure(frame)
        pixels = np.empty((frame.height, frame.width), np.uint32)
        image = image_of(pixels)
        with QPainter(image) as painter:
            painter.scale(frame.ratio, frame.ratio)
            self._paint(painter, frame, figure, pixels, monitor)
        return image.copy()

    def _paint(
        self, painter: QPainter, frame: Frame, figure: Figure, pixels: np.ndarray | None, monitor: Monitor
    ) -> None:
        """Shapes go straight into the `pixels`. Without any, they go through the painter, as vectors."""

        def target(projection: Projection) -> Raster | Vector:
            return (
                Vector(painter, frame, projection, monitor)
                if pixels is None
                else Raster(pixels, frame, projection)
            )

        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        area, basemap = QRectF(0, 0, frame.width / frame.ratio, frame.height / frame.ratio), self.basemap
        painter.fillRect(area, QColor(basemap.background if basemap else figure.background))
        if basemap:
            for shape in basemap.shapes(frame.scale):
                target(basemap.projection).draw(shape)
            names = label_placer(basemap, frame.scale).in_frame(frame)
            map_labels.paint_labels(painter, names, frame, basemap.theme.halo)
        self._paint_background(painter, figure)
        drawn = target(Projection.SCREEN)
        for shape in figure.shapes():
            monitor.check()
            drawn.draw(shape)
        for vertex in figure.vertices[figure.has_icon[figure.vertices]].tolist():
            centre, radius = (
                QPointF(*(figure.places[vertex] - figure.box[:2]) * figure.scale),
                figure.radii[vertex],
            )
            corner = QPointF(radius, radius)
            painter.drawImage(
                QRectF(centre - corner, centre + corner), image_at(self.scene.vertices.text("icon", vertex))
            )
        paint_labels(painter, figure, round(area.width()), round(area.height()))

    def _paint_background(self, painter: QPainter, figure: Figure) -> None:
        background = self.scene.background
        if (image := image_at(background.text("image"))).isNull():
            return
        place = [[background.column(key, 0)[0] for key in ("x", "y")]]
        painter.save()
        painter.translate(*(figure.projection.to_world(np.array(place))[0] - figure.box[:2]) * figure.scale)
        painter.scale(*(background.column(key, 1)[0] * figure.scale for key in ("scale_x", "scale_y")))
        painter.setOpacity(background.column("alpha", 1)[0])
        painter.drawImage(0, 0, image)
        painter.restore()

    def paint_notes(self, painter: QPainter, area: QRectF) -> None:
        """The caption, and the credit of a map. They stay in their corners when the view moves."""
        credit = self.basemap.map.credit if self.basemap else ""
        top, bottom = Qt.AlignmentFlag.AlignTop, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for text, size, where, margin in ((self.scene.caption, 15, top, 22), (credit, 10, bottom, 10)):
            if text:
                flags = int(where) | int(Qt.TextFlag.TextWordWrap)
                painter.setFont(font(size, 500))
                box = painter.boundingRect(
                    area.adjusted(margin, margin * 0.8, -margin, -margin * 0.8), flags, text
                )
                painter.setPen(QColor(self.theme.border))
                painter.setBrush(QColor(self.theme.panel))
                painter.drawRoundedRect(box.adjusted(-size * 0.7, -size * 0.4, size * 0.7, size * 0.4), 6, 6)
                painter.setPen(QColor(self.theme.text))
                painter.drawText(box, flags, text)

    def picture(self, view: Viewport, ratio: float, monitor: Monitor) -> QImage:
        image = self.image(view.frame(ratio), monitor)
        with QPainter(image) as painter:
            painter.scale(ratio, ratio)
            self.paint_notes(painter, QRectF(0, 0, view.width, view.height))
        return image

    def paint_vectors(self, painter: QPainter, view: Viewport, monitor: Monitor) -> None:
        self._paint(painter, frame := view.frame(1), self.figure(frame), None, monitor)
        self.paint_notes(painter, QRectF(0, 0, view.width, view.height))


def write_drawing(
    path: Path, recording: Recording, position: int, view: Viewport | QSize, theme: Theme, monitor: Monitor
) -> None:
    """A picture, an animation or the recording, as the suffix says. With only a size, the program's view."""
    playhead = Playhead(recording)
    last = Painter(playhead.scene_at(position), theme)
    shown = view if isinstance(view, Viewport) else last.asked_view(view) or last.fitted(view)
    size, suffix = QSize(shown.width, shown.height), path.suffix.lower()
    if suffix == RECORDING_SUFFIX:
        write_recording(path, recording, (shown.width, shown.height), monitor)
    elif suffix in FILM_SUFFIXES:
        count, ratio = max(recording.frame_count, 1), min(FILM_WIDTH / shown.width, 1.0)
        frames = np.linspace(0, count - 1, min(count, _MOST_FRAMES)).round().astype(int).tolist()

        def draw(frame: int) -> QImage:
            return Painter(playhead.scene_at(recording.position_of(frame)), theme).picture(
                shown, ratio, monitor
            )

        write_frames(path, frames, draw, monitor)
    else:
        write_painting(
            path,
            size,
            lambda: last.picture(shown, 1.0, monitor),
            lambda painter: last.paint_vectors(painter, shown, monitor),
            monitor,
        )
