"""What a canvas shows at one moment, and its export as PNG, SVG, PDF, GIF or WebP. Any thread may do this."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPoint, QPointF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.monitor import Monitor
from routescope.gui.canvas.drawing import Drawing, LegendEntry, marker_set
from routescope.gui.canvas.marking import paint_mark
from routescope.gui.canvas.overlays import decorations
from routescope.gui.canvas.overlays.markers import paint_marker
from routescope.gui.canvas.projection import Viewport
from routescope.gui.canvas.tiles.label_sources import label_placer
from routescope.gui.canvas.tiles.labels import paint_labels
from routescope.gui.canvas.tiles.tile import BaseLayer, Picture, Tile
from routescope.gui.canvas.vector import Vector

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
FILM_SUFFIXES = (".gif", ".webp")
FILM_FRAME_MS = 80
FILM_WIDTH = 960
_LAST_FRAME_MS = 1800
Item = TypeVar("Item")


@dataclass(frozen=True)
class Pane:
    corner: QPoint
    viewport: Viewport
    picture: Picture
    drawing: Drawing


@dataclass(frozen=True)
class Snapshot:
    size: QSize
    panes: Sequence[Pane]
    legend: Sequence[LegendEntry]


def write_picture(path: Path, snapshot: Snapshot, ratio: float = 2.0, monitor: Monitor | None = None) -> None:
    """Write a PNG, SVG or PDF file. `ratio` is the pixels of a PNG for each pixel of the view.

    Raises `InputError` for another suffix, and `CancelledError` if the monitor is cancelled.
    """
    watched = monitor or Monitor()
    write_painting(
        path,
        snapshot.size,
        lambda: snapshot_image(snapshot, ratio, watched),
        lambda painter: paint_snapshot(painter, snapshot, watched),
        watched,
    )


def write_painting(
    path: Path,
    size: QSize,
    image: Callable[[], QImage],
    paint: Callable[[QPainter], object],
    monitor: Monitor,
) -> None:
    """Write `image()` as PNG, or what `paint` draws within `size` as SVG or PDF."""
    buffer, suffix = QBuffer(), path.suffix.lower()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        image().save(buffer, "PNG")  # type: ignore[call-overload]
    elif suffix in PICTURE_SUFFIXES:
        device = svg_writer(buffer, size) if suffix == ".svg" else pdf_writer(buffer, size)
        with QPainter(device) as painter:
            paint(painter)
    else:
        raise InputError(f"the name must end in one of {', '.join(PICTURE_SUFFIXES)}.", path)
    content = bytes(buffer.data().data())
    if suffix == ".svg":  # it does not carry the font, and a wider one would run over the legend's edge
        content = content.replace(b'font-family="Inter"', b'font-family="Inter, Arial, sans-serif"')
        content = re.sub(
            rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]", b" ", content
        )  # XML forbids them
    monitor.check()
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_film(path: Path, snapshots: Sequence[Snapshot], monitor: Monitor) -> None:
    """Write a GIF or WebP file with a frame for each snapshot. It raises as `write_picture` does."""
    ratio, tiles = min(FILM_WIDTH / snapshots[0].size.width(), 1.0), dict[int, Tile]()
    write_frames(path, snapshots, lambda each: snapshot_image(each, ratio, monitor, tiles), monitor)


def write_frames(
    path: Path,
    items: Sequence[Item],
    draw: Callable[[Item], QImage],
    monitor: Monitor,
    milliseconds: Sequence[int] | None = None,
) -> None:
    """Write a GIF or WebP file of what `draw` makes of each item, shown for its `milliseconds`."""
    from PIL import Image

    if path.suffix.lower() not in FILM_SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(FILM_SUFFIXES)}.", path)

    def reporting(stage: str, items: Sequence[Any]) -> Iterator[Any]:
        for index, item in enumerate(items):
            monitor.report(stage, index / len(items))
            yield item

    class Durations(list[int]):
        """Pillow has no callback, but asks for each frame's duration as it encodes that frame."""

        def __getitem__(self, index: Any) -> Any:
            monitor.report("Writing the animation", index / len(self))
            return super().__getitem__(index)

    drawn = (draw(each) for each in reporting("Drawing the animation", items))
    images = [
        Image.frombytes("RGB", (a.width(), a.height()), bytes(a.constBits()), "raw", "BGRX") for a in drawn
    ]
    if path.suffix.lower() == ".gif":
        # One palette for all frames, so that what stands still does not flicker and is stored once.
        samples: Any = images[:: max(len(images) // 3, 1)] + images[-1:]
        palette = Image.fromarray(np.vstack(samples)[::2, ::2]).quantize(
            255, Image.Quantize.MAXCOVERAGE, kmeans=2
        )
        images = [
            each.quantize(palette=palette, dither=Image.Dither.NONE)
            for each in reporting("Choosing colours", images)
        ]
    durations = Durations(milliseconds or [FILM_FRAME_MS] * (len(images) - 1) + [_LAST_FRAME_MS])
    with replacing(path) as scratch:
        images[0].save(
            scratch, save_all=True, append_images=images[1:], duration=durations, loop=0, quality=85
        )


def svg_writer(buffer: QBuffer, size: QSize) -> QSvgGenerator:
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the version that can clip
    generator.setOutputDevice(buffer)
    generator.setSize(size)
    generator.setViewBox(QRect(QPoint(), size))
    generator.setTitle("Routescope")
    generator.setDescription("")
    return generator


def pdf_writer(buffer: QBuffer, size: QSize) -> QPdfWriter:
    """With pages of this size, on which a unit is a point."""
    writer = QPdfWriter(buffer)
    writer.setCreator("Routescope")
    writer.setResolution(72)
    writer.setPageSize(
        QPageSize(QSizeF(size), QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    return writer


def snapshot_image(
    snapshot: Snapshot, ratio: float, monitor: Monitor, tiles: dict[int, Tile] | None = None
) -> QImage:
    """With `ratio` pixels for each of the view. `tiles` keeps the pixels between the frames of a film."""
    image = QImage(snapshot.size * ratio, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(ratio, ratio)
        paint_snapshot(painter, snapshot, monitor, ratio, tiles)
    return image


def paint_snapshot(
    painter: QPainter,
    snapshot: Snapshot,
    monitor: Monitor,
    ratio: float | None = None,
    tiles: dict[int, Tile] | None = None,
) -> None:
    """From the painter's origin. Without a `ratio`, as vectors."""
    tiles = {} if tiles is None else tiles
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    theme = snapshot.panes[0].picture.basemap.theme
    painter.fillRect(QRect(QPoint(), snapshot.size), QColor(theme.border))
    for index, pane in enumerate(snapshot.panes):
        painter.save()
        painter.translate(pane.corner)
        painter.setClipRect(0, 0, pane.viewport.width, pane.viewport.height)
        if ratio is None:
            _paint_vectors(painter, pane, monitor)
        else:
            basemap, frame = pane.picture.basemap, pane.viewport.frame(ratio)
            if index not in tiles or tiles[index].base.frame != frame:
                labels = label_placer(basemap, frame.scale, frame.globe).in_frame(frame)
                pixels = BaseLayer.unlabelled(basemap, frame, monitor)
                tiles[index] = Tile(BaseLayer.labelled(basemap, frame, labels, pixels))
            tiles[index].update(pane.picture)
            painter.drawImage(QRectF(0, 0, frame.width / ratio, frame.height / ratio), tiles[index].image)
        _paint_overlays(painter, pane)
        painter.restore()
    if snapshot.legend:
        decorations.paint_legend(painter, snapshot.legend, snapshot.size.width(), theme)


def _paint_vectors(painter: QPainter, pane: Pane, monitor: Monitor) -> None:
    picture, basemap, frame = pane.picture, pane.picture.basemap, pane.viewport.frame(1)
    painter.fillRect(0, 0, frame.width, frame.height, QColor(basemap.background))
    vector = Vector(painter, frame, basemap.projection, monitor)
    for backdrop in basemap.shapes(frame.scale):
        vector.draw(backdrop)
    labels = label_placer(basemap, frame.scale, frame.globe).in_frame(frame)
    are_on_top = basemap.has_labels_on_top
    if picture.dimmed and not are_on_top:
        paint_labels(painter, labels, frame, basemap.halo)
        labels = []
    picture.dim(vector, frame.scale)
    picture.paint_wave(vector, frame.scale)
    paint_labels(painter, () if are_on_top else labels, frame, basemap.halo)
    for shape in picture.over_wave(frame):
        vector.draw(shape)
    paint_labels(painter, labels if are_on_top else (), frame, basemap.halo)


def _paint_overlays(painter: QPainter, pane: Pane) -> None:
    basemap, viewport, drawing = pane.picture.basemap, pane.viewport, pane.drawing

    def paint_at(corner: QPointF, paint: Callable[[QPainter], None]) -> None:
        painter.save()
        painter.translate(corner)
        paint(painter)
        painter.restore()

    for mark, x, y in drawing.placed_marks(basemap, viewport):
        paint_mark(painter, mark, QPointF(x, y), basemap.theme)
    markers = marker_set(basemap, [*drawing.markers, *drawing.vehicles])
    for index, x, y in markers.placed(viewport):
        paint_at(QPointF(x, y), partial(paint_marker, style=markers.styles[index], theme=basemap.theme))
    text, length = decorations.scale_bar(basemap, viewport)
    decorations.paint_scale_line(painter, viewport.height, length, 1, basemap.theme)
    for each in decorations.texts(basemap, viewport.width, viewport.height, text, drawing.caption):
        paint_at(each.box.topLeft(), each.paint)
