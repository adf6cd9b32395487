"""The steps as slides: a PDF, numbered pictures, or a slow GIF. Any thread may write them."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QPoint, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.steps.step import Unit
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.timeline import Timeline
from routescope.core.steps.writing import SLIDE_SUFFIXES
from routescope.gui import theme
from routescope.gui.canvas.basemaps.kinds import basemap_for
from routescope.gui.canvas.drawing import marker_set
from routescope.gui.canvas.framing import framed
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.projection import Viewport
from routescope.gui.canvas.snapshot import (
    Pane,
    Snapshot,
    paint_snapshot,
    pdf_writer,
    write_frames,
    write_painting,
)
from routescope.gui.canvas.tiles.tile import Tile
from routescope.gui.steps.grids import Page
from routescope.gui.steps.ink import Words, fitted, paint_marks
from routescope.gui.steps.panel import WIDTH
from routescope.gui.steps.scene import Scene
from routescope.gui.steps.sheet import MARGIN, lay_out

SIZE = QSize(1280, 720)
MOST_SLIDES, MOST_FRAMES = 1_000, 300
_SCALE = 1.35
_TITLE = 44
_ICONS = {"A": "play", "B": "flag"}
_PNG_RATIO, _GIF_RATIO = 1.5, 1.0
_MS_A_WORD, _LEAST_MS = 220, 1500


def _pins(graph: StepGraph, colours: theme.Theme) -> list[Marker]:
    pins = []
    for vertices, letter, colour in ((graph.starts, "A", colours.start), (graph.goals, "B", colours.goal)):
        for x, y in map(graph.position, list(vertices)[:1]):
            # On a graph, a letter would be taken for a vertex's name.
            text, icon = ("", _ICONS[letter]) if graph.map.is_abstract else (letter, "")
            pins.append(Marker(x, y, "pin", colour, text, icon))
    return pins


class Slides:
    """Paints the moment at which the timeline stands."""

    def __init__(self, timeline: Timeline, colours: theme.Theme, monitor: Monitor) -> None:
        self._timeline, self._colours, self._monitor = timeline, colours, monitor
        self._scene, subject = Scene(timeline), timeline.subject
        self._map_size = QSize(SIZE.width() - round(WIDTH * _SCALE), SIZE.height())
        conditions, layers = subject.conditions or Network(subject.map).conditions, Layers()
        if not subject.map.is_abstract or subject.conditions is None:
            layers = replace(layers.bare(), names=subject.conditions is not None)
        self._basemap = basemap_for(
            conditions, layers, colours, True, subject.conditions is None, None, _SCALE
        )
        self._pins = _pins(subject, colours) if timeline.lesson.family in ("Searches", "Your own") else []
        self._basemap.occupied = marker_set(self._basemap, self._pins).boxes
        self._basemap.prepare()
        view = Viewport(width=self._map_size.width(), height=self._map_size.height())
        self._view = framed(self._basemap, view, self._scene.extent(), (), False)
        self._tiles: dict[int, Tile] = {}

    def paint(self, painter: QPainter, ratio: float | None = None) -> None:
        """Without a `ratio` as vectors; but a city is pixels, or each page would take megabytes."""
        timeline, colours, left = self._timeline, self._colours, self._map_size.width()
        drawing = self._scene.drawing(colours)
        drawing = replace(drawing, markers=[*drawing.markers, *self._pins])
        snapshot = Snapshot(
            self._map_size, [Pane(QPoint(), self._view, drawing.picture(self._basemap), drawing)], []
        )
        is_dense = len(timeline.subject.map.links) > 5_000
        paint_snapshot(
            painter, snapshot, self._monitor, ratio or (_PNG_RATIO if is_dense else None), self._tiles
        )
        page = Page(colours, _SCALE, timeline.step.vertex)
        width = SIZE.width() - left
        margin = MARGIN * _SCALE
        title = page.style(17, 600)
        page.marks.append(
            Words(
                8,
                _TITLE - 8,
                margin,
                fitted(timeline.lesson.title, title, width - 2 * margin),
                title,
                colours.text,
            )
        )
        lay_out(page, timeline.moment(), [], width, SIZE.height() - 4, _TITLE)
        painter.save()
        painter.translate(left, 0)
        painter.fillRect(QRectF(0, 0, width, SIZE.height()), QColor(colours.panel))
        painter.fillRect(QRectF(0, 0, 1, SIZE.height()), QColor(colours.border))
        paint_marks(painter, page.marks)
        painter.restore()

    def image(self, ratio: float) -> QImage:
        image = QImage(SIZE * ratio, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(ratio, ratio)
            self.paint(painter, ratio)
        return image


def write_slides(
    path: Path, timeline: Timeline, unit: Unit, monitor: Monitor, colours: theme.Theme | None = None
) -> list[Path]:
    """One for each unit, by the suffix. Pictures are numbered: `a.png` gives `a-01.png`… Returns the files.

    Raises `InputError` for an unknown suffix or too many slides, and `CancelledError`.
    """
    suffix, stops = path.suffix.lower(), timeline.stops(unit)
    if suffix not in SLIDE_SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(SLIDE_SUFFIXES)}.", path)
    if len(stops) > (most := MOST_FRAMES if suffix == ".gif" else MOST_SLIDES):
        said = (
            "That makes {count:,} slides, and the limit is {most:,}. Step by vertex or by phase{remedy}, "
            "or ask less."
        )
        raise InputError(
            Message("too-many-slides", said, Remedy("every", advice=" ({flag})"), count=len(stops), most=most)
        )
    slides, files = Slides(timeline, colours or theme.current(), monitor), []

    def at(number: int) -> Slides:
        monitor.report("Drawing the slides", number / len(stops))
        timeline.seek(stops[number])
        return slides

    if suffix == ".gif":
        words = [len(timeline.entries[index].step.text.split()) for index in stops]
        times = [max(_LEAST_MS, _MS_A_WORD * count) for count in words]
        write_frames(path, range(len(stops)), lambda number: at(number).image(_GIF_RATIO), monitor, times)
    elif suffix == ".pdf":
        (buffer := QBuffer()).open(QIODevice.OpenModeFlag.WriteOnly)
        (writer := pdf_writer(buffer, SIZE)).setTitle(timeline.lesson.title)
        with QPainter(writer) as painter:
            for number in range(len(stops)):
                if number:
                    writer.newPage()
                at(number).paint(painter)
        with replacing(path) as scratch:
            scratch.write_bytes(bytes(buffer.data().data()))
    else:
        for number in range(len(stops)):
            files.append(path.with_stem(f"{path.stem}-{number + 1:0{max(len(str(len(stops))), 2)}}"))
            write_painting(files[-1], SIZE, partial(at(number).image, _PNG_RATIO), slides.paint, monitor)
    return files or [path]
