"""What a canvas shows at one moment, and its export as PNG, SVG, PDF, GIF or WebP. Any thread may do this."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPoint, QPointF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.monitor import Monitor
from routescope.gui.canvas.drawing import Drawing, LegendEntry
from routescope.gui.canvas.overlays import furniture
from routescope.gui.canvas.overlays.markers import MarkerSet, paint_marker
from routescope.gui.canvas.projection import Viewport
from routescope.gui.canvas.tiles.labels import paint_labels
from routescope.gui.canvas.tiles.lettering import label_board
from routescope.gui.canvas.tiles.tile import BaseLayer, Picture, Tile
from routescope.gui.canvas.vector import Vector

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
FILM_SUFFIXES = (".gif", ".webp")
FILM_FRAME_MS = 80
_FILM_WIDTH = 960
_LAST_FRAME_MS = 1800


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


def write_picture(path: Path, snapshot: Snapshot, ratio: float = 2.0) -> None:
    """`ratio` is the pixels of a PNG for each pixel of the view."""
    buffer, suffix = QBuffer(), path.suffix.lower()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        _image(snapshot, ratio, {}).save(buffer, "PNG")  # type: ignore[call-overload]
    elif suffix in PICTURE_SUFFIXES:
        device = _svg(buffer, snapshot.size) if suffix == ".svg" else _pdf(buffer, snapshot.size)
        with QPainter(device) as painter:
            _paint(painter, snapshot, None, {})
    else:
        raise InputError(f"the name must end in one of {', '.join(PICTURE_SUFFIXES)}.", path)
    content = bytes(buffer.data().data())
    if suffix == ".svg":  # it does not carry the font, and a wider one would run over the legend's edge
        content = content.replace(b'font-family="Inter"', b'font-family="Inter, Arial, sans-serif"')
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_film(path: Path, snapshots: Sequence[Snapshot], monitor: Monitor) -> None:
    from PIL import Image

    if path.suffix.lower() not in FILM_SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(FILM_SUFFIXES)}.", path)
    ratio, tiles = min(_FILM_WIDTH / snapshots[0].size.width(), 1.0), dict[int, Tile]()

    def frames() -> Iterator[Image.Image]:
        for index, snapshot in enumerate(snapshots):
            monitor.report("Drawing the animation", index / len(snapshots))
            image = _image(snapshot, ratio, tiles)
            yield Image.frombuffer(
                "RGB", (image.width(), image.height()), bytes(image.constBits()), "raw", "BGRX", 0, 1
            )

    images = list(frames())
    monitor.report("Writing the animation")
    if path.suffix.lower() == ".gif":
        # One palette for all frames, so that what stands still does not flicker and is stored once.
        samples = images[:: max(len(images) // 3, 1)] + images[-1:]
        sheet = Image.new("RGB", (images[0].width, images[0].height * len(samples)))
        for index, sample in enumerate(samples):
            sheet.paste(sample, (0, index * sample.height))
        palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
        images = [image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images]
    durations = [FILM_FRAME_MS] * (len(images) - 1) + [_LAST_FRAME_MS]
    with replacing(path) as scratch:
        images[0].save(
            scratch, save_all=True, append_images=images[1:], duration=durations, loop=0, quality=85
        )


def _svg(buffer: QBuffer, size: QSize) -> QSvgGenerator:
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the version that can clip
    generator.setOutputDevice(buffer)
    generator.setSize(size)
    generator.setViewBox(QRect(QPoint(), size))
    generator.setTitle("Routescope")
    generator.setDescription("")
    return generator


def _pdf(buffer: QBuffer, size: QSize) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setCreator("Routescope")
    writer.setResolution(72)
    writer.setPageSize(
        QPageSize(QSizeF(size), QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    return writer


def _image(snapshot: Snapshot, ratio: float, tiles: dict[int, Tile]) -> QImage:
    image = QImage(snapshot.size * ratio, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(ratio, ratio)
        _paint(painter, snapshot, ratio, tiles)
    return image


def _paint(painter: QPainter, snapshot: Snapshot, ratio: float | None, tiles: dict[int, Tile]) -> None:
    """Without a `ratio`, as vectors. `tiles` keeps each pane's pixels between the frames of a film."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    theme = snapshot.panes[0].picture.basemap.theme
    painter.fillRect(QRect(QPoint(), snapshot.size), QColor(theme.border))
    for index, pane in enumerate(snapshot.panes):
        painter.save()
        painter.translate(pane.corner)
        painter.setClipRect(0, 0, pane.viewport.width, pane.viewport.height)
        if ratio is None:
            _paint_vectors(painter, pane)
        else:
            basemap, frame = pane.picture.basemap, pane.viewport.frame(ratio)
            if index not in tiles:
                labels = label_board(basemap, frame.scale).in_frame(frame)
                pixels = BaseLayer.unlettered(basemap, frame, Monitor())
                tiles[index] = Tile(BaseLayer.lettered(basemap, frame, labels, pixels))
            tiles[index].update(pane.picture)
            painter.drawImage(QRectF(0, 0, frame.width / ratio, frame.height / ratio), tiles[index].image)
        _paint_live_things(painter, pane)
        painter.restore()
    if snapshot.legend:
        furniture.paint_legend(painter, snapshot.legend, snapshot.size.width(), theme)


def _paint_vectors(painter: QPainter, pane: Pane) -> None:
    basemap, search, frame = pane.picture.basemap, pane.picture.search, pane.viewport.frame(1)
    painter.fillRect(0, 0, frame.width, frame.height, QColor(basemap.background))
    vector = Vector(painter, frame, basemap.projection)
    for shape in basemap.shapes(frame.scale):
        vector.draw(shape)
    if search:
        vector.draw(search.wave.lines(basemap, frame.scale, search.faded), (0, search.segments))
        vector.draw(search.frontier(basemap))
    labels = label_board(basemap, frame.scale).in_frame(frame)
    paint_labels(painter, () if basemap.has_labels_on_top else labels, frame, basemap.theme.halo)
    for shape in pane.picture.shapes:
        vector.draw(shape)
    paint_labels(painter, labels if basemap.has_labels_on_top else (), frame, basemap.theme.halo)


def _paint_live_things(painter: QPainter, pane: Pane) -> None:
    basemap, viewport, drawing = pane.picture.basemap, pane.viewport, pane.drawing

    def paint_at(corner: QPointF, paint: Callable[[QPainter], None]) -> None:
        painter.save()
        painter.translate(corner)
        paint(painter)
        painter.restore()

    markers = MarkerSet([*drawing.markers, *drawing.vehicles], basemap.projection)
    for index, x, y in markers.placed(viewport):
        paint_at(QPointF(x, y), partial(paint_marker, look=markers.looks[index], theme=basemap.theme))
    text, length = furniture.scale_bar(basemap, viewport)
    furniture.paint_scale_line(painter, viewport.height, length, 1, basemap.theme)
    for piece in furniture.lettering(basemap, viewport.width, viewport.height, text, drawing.caption):
        paint_at(piece.box.topLeft(), piece.paint)
