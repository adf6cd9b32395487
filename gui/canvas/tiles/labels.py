"""Text and icons on the map, placed so that none collide and none is cut at the edge of a tile."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath

from routescope.gui.application import font
from routescope.gui.canvas.projection import Box, Frame
from routescope.gui.canvas.vector import round_pen
from routescope.gui.icons import paint_icon

_CELL = 400.0  # pixels; labels are chosen one such square at a time
_GRID = 7.0
_MOST_LETTERS = 36
_REACH = 170.0  # no label extends further from the place that it names
_REPEAT_DISTANCE = 280.0
ICON_SIZE = 15.0
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Label(NamedTuple):
    """Its centre is at (x, y) pixels of the whole world, at one scale."""

    x: float
    y: float
    text: str
    colour: str
    size: int = 11
    weight: int = 500
    angle: float = 0.0  # radians
    is_icon: bool = False  # then `text` is an icon's name, or one letter
    spaced: bool = False  # not to be repeated nearby
    halo: str = ""  # in place of the map's
    disc: float = 0.0  # the radius of a circle under it, in the colour of its halo
    rim: str = ""  # the colour of a line around that circle
    on_plate: bool = False  # its halo is a rounded box, which hides the edge under it
    is_insistent: bool = False  # it shows even where it collides
    node: int = -1  # a click on it takes this vertex

    def box(self) -> Box:
        """As if it were not turned."""
        across, down = _extent(self), max(self.size / 2, self.disc)
        return self.x - across, self.y - down, self.x + across, self.y + down


Candidate = tuple[Label, ...]  # the same label in several positions, the best first
LabelSource = Callable[[Box], Iterable[Candidate]]


def shortened(text: str, most: int = _MOST_LETTERS) -> str:
    """On one line, and without control characters, which an SVG file cannot hold."""
    line = " ".join(_UNPRINTABLE.sub(" ", text).split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


@lru_cache(20_000)
def text_width(text: str, size: int = 11, weight: int = 500) -> float:
    return QFontMetricsF(font(size, weight)).horizontalAdvance(text)


def around(label: Label, gap: float) -> Candidate:
    """A label beside its point: to the right, left, above or below."""
    across, down = gap + text_width(label.text, label.size, label.weight) / 2, gap + label.size / 2
    shifts = ((across, 0.0), (-across, 0.0), (0.0, -down), (0.0, down))
    return tuple(label._replace(x=label.x + dx, y=label.y + dy) for dx, dy in shifts)


class LabelPlacer:
    """The labels of one scale. A placed label never moves, so tiles drawn at different times agree."""

    def __init__(
        self, scale: float, sources: Iterable[LabelSource], wraps: bool = False, occupied: Iterable[Box] = ()
    ) -> None:
        self._scale, self._sources, self._wraps = scale, list(sources), wraps
        self._cells: dict[tuple[int, int], list[Label]] = {}
        self._taken = {square for box in occupied for square in _squares(box)}
        self._repeats: dict[str, list[Label]] = defaultdict(list)

    def in_frame(self, frame: Frame) -> list[Label]:
        left, top, right, bottom = (side * self._scale for side in frame.box(_REACH))
        columns, rows = (
            range(math.floor(a / _CELL), math.floor(b / _CELL) + 1) for a, b in ((left, right), (top, bottom))
        )
        cells = [(column, row) for row in rows for column in columns] if self._sources else []
        new = {cell: self._cells.setdefault(cell, []) for cell in cells if cell not in self._cells}
        for source in self._sources:
            for (column, row), placed in new.items():
                x, y, size = column * _CELL / self._scale, row * _CELL / self._scale, _CELL / self._scale
                placed.extend(
                    filter(None, map(self._place, self._candidates(source, (x, y, x + size, y + size))))
                )
        return [
            label
            for cell in cells
            for label in self._cells[cell]
            if max(left - label.x, label.x - right, top - label.y, label.y - bottom)
            < _extent(label) - _REACH + 9
        ]

    def _candidates(self, source: LabelSource, box: Box) -> Iterator[Candidate]:
        """A source knows only the world between -180 and 180, and not its repeats."""
        left, top, right, bottom = box
        turns = range(round(left / 360), round(right / 360) + 1) if self._wraps else range(1)
        for turn in turns:
            shift = 360 * turn
            for each in source((left - shift, top, right - shift, bottom)):
                yield (
                    tuple(label._replace(x=label.x + shift * self._scale) for label in each) if turn else each
                )

    def _place(self, candidate: Candidate) -> Label | None:
        for label in candidate:
            twins = self._repeats[label.text] if label.spaced else []
            if any(math.dist(label[:2], twin[:2]) < _REPEAT_DISTANCE for twin in twins):
                continue
            if (label.x // _GRID, label.y // _GRID) in self._taken and not label.is_insistent:
                continue
            if self._taken.isdisjoint(squares := _footprint(label)) or label.is_insistent:
                self._taken |= squares
                twins.append(label)
                return label
        return None


def _extent(label: Label) -> float:
    width = ICON_SIZE if label.is_icon else text_width(label.text, label.size, label.weight)
    return max(width / 2, label.disc)


def _squares(box: Box) -> set[tuple[int, int]]:
    left, top, right, bottom = (int(side // _GRID) for side in box)
    return {(column, row) for column in range(left, right + 1) for row in range(top, bottom + 1)}


def are_covered(labels: Iterable[Label], boxes: Sequence[Box]) -> bool:
    """Whether any of the boxes hides a part of any label, other than a vertex itself."""
    taken = {square for box in boxes for square in _squares(box)}
    districts = {(column // 32, row // 32) for column, row in taken}  # wider than a label reaches
    around = {(column + a, row + b) for column, row in districts for a in (-1, 0, 1) for b in (-1, 0, 1)}
    near = (each for each in labels if (each.x // _GRID // 32, each.y // _GRID // 32) in around)
    return any(not (label.disc or taken.isdisjoint(_footprint(label))) for label in near)


def _footprint(label: Label) -> set[tuple[int, int]]:
    half, tall = _extent(label) + 2, (ICON_SIZE if label.is_icon else label.size) / 2 + 1
    if label.disc:  # a square within the circle, so that a name can lie close at a corner
        inner = 0.6 * label.disc
        return _squares((label.x - inner, label.y - inner, label.x + inner, label.y + inner))
    cos, sin, steps = math.cos(label.angle), math.sin(label.angle), math.ceil(half / _GRID * 1.3)
    return {
        (int((label.x + a * cos - b * sin) // _GRID), int((label.y + a * sin + b * cos) // _GRID))
        for a in (half * step / steps for step in range(-steps, steps + 1))
        for b in (-tall, 0.0, tall)
    }


def paint_text(painter: QPainter, text: str, centre: QPointF, face: QFont, colour: str, halo: str) -> None:
    """Text with a halo, if one is given, which keeps it legible over anything."""
    metrics = QFontMetricsF(face)
    start = centre + QPointF(-metrics.horizontalAdvance(text) / 2, metrics.capHeight() / 2)
    if halo:
        outline = QPainterPath()
        outline.addText(start, face, text)
        painter.strokePath(outline, round_pen(halo, 2.8))
    painter.setFont(face)
    painter.setPen(QColor(colour))
    painter.drawText(start, text)


def rim_width(radius: float) -> float:
    return 0.8 + radius / 22


def paint_labels(painter: QPainter, labels: Iterable[Label], frame: Frame, halo: str) -> None:
    """The painter's unit is a logical pixel of the frame."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for label in labels:
        painter.save()
        painter.translate(label.x - frame.left / frame.ratio, label.y - frame.top / frame.ratio)
        painter.setBrush(QColor(label.halo or halo))
        painter.setPen(round_pen(label.rim, rim_width(label.disc)) if label.rim else Qt.PenStyle.NoPen)
        if label.disc:
            painter.drawEllipse(QPointF(), label.disc, label.disc)
        elif label.on_plate:
            across, down = _extent(label) + 3, label.size / 2 + 1.5
            painter.drawRoundedRect(QRectF(-across, -down, 2 * across, 2 * down), 4, 4)
        if label.is_icon:
            _paint_icon(painter, label, halo)
        elif label.text:
            painter.rotate(math.degrees(label.angle))
            face, is_backed = font(label.size, label.weight), label.disc or label.on_plate
            paint_text(
                painter, label.text, QPointF(), face, label.colour, "" if is_backed else label.halo or halo
            )
        painter.restore()


def _paint_icon(painter: QPainter, label: Label, halo: str) -> None:
    box = QRectF(-ICON_SIZE / 2, -ICON_SIZE / 2, ICON_SIZE, ICON_SIZE)
    painter.setPen(round_pen(halo, 1))
    painter.setBrush(QColor(label.colour))
    painter.drawRoundedRect(box, 4, 4)
    if len(label.text) > 1:
        paint_icon(painter, label.text, "#ffffff", box.adjusted(2.2, 2.2, -2.2, -2.2))
        return
    painter.setPen(QColor("#ffffff"))
    painter.setFont(font(10, 600))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, label.text)
