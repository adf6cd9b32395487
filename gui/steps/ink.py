"""A page as a list of boxes and words, for the screen and for slides alike. Two can be compared."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPen,
    QStaticText,
)

from routescope.gui.application import font


class Style(NamedTuple):
    pixels: int
    weight: int = 400
    is_struck: bool = False
    is_code: bool = False


class Box(NamedTuple):
    top: float
    height: float
    left: float
    width: float
    fill: str
    radius: float = 0.0
    outline: str = ""


class Words(NamedTuple):
    """One line, in the middle of its height."""

    top: float
    height: float
    left: float
    text: str
    style: Style
    colour: str


class Bow(NamedTuple):
    """An arrow that leaves `left` at one end of its height, and comes back to it at the other."""

    top: float
    height: float
    left: float
    reach: float
    is_upward: bool
    colour: str


_SPACE = re.compile(r"(?<![+=]) (?![+=] )")
BOW_MARGIN = 4  # within its height, for the head
Mark = Box | Words | Bow


@lru_cache(256)
def _font(style: Style) -> tuple[QFont, QFontMetricsF, float]:
    """With how far the baseline lies below the middle of a line."""
    made = font(style.pixels, style.weight)
    if style.is_code:
        made.setFamilies([QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family(), "monospace"])
        made.setStyleHint(QFont.StyleHint.Monospace)
    made.setStrikeOut(style.is_struck)
    metrics = QFontMetricsF(made)
    return made, metrics, metrics.capHeight() / 2


@lru_cache(8192)
def width_of(text: str, style: Style) -> float:
    return _font(style)[1].horizontalAdvance(text)


@lru_cache(4096)
def fitted(text: str, style: Style, width: float) -> str:
    """Cut short at its end; but a junction keeps the number that tells it from the others of its street."""
    if width_of(text, style) <= width:
        return text
    start, sign, number = text.rpartition(" #")
    if sign and number.isdigit() and width > 2 * (kept := width_of(sign + number, style)):
        return fitted(start, style, width - kept) + sign + number
    return _font(style)[1].elidedText(text, Qt.TextElideMode.ElideRight, width)


def _words(text: str, style: Style, width: float) -> list[str]:
    """A sum counts as one, if it fits on a line."""
    words = _SPACE.split(text)
    return [
        part for word in words for part in ([word] if width_of(word, style) <= width else word.split(" "))
    ]


def wrapped(text: str, style: Style, width: float) -> list[str]:
    lines, space = [], width_of(" ", style)
    for paragraph in text.split("\n"):
        line, used = list[str](), 0.0
        for word in _words(paragraph, style, width):
            own = width_of(word := fitted(word, style, width), style)
            if line and used + own > width:
                lines.append(" ".join(line))
                line, used = [], 0.0
            line.append(word)
            used += own + space
        lines.append(" ".join(line))
    return lines


@lru_cache(256)
def _colour(name: str) -> QColor:
    return QColor(name)


@lru_cache(2048)
def _shaped(text: str, style: Style) -> QStaticText:
    shaped = QStaticText(text)
    shaped.setTextFormat(Qt.TextFormat.PlainText)
    return shaped


def paint_marks(painter: QPainter, marks: Iterable[Mark], on_screen: bool = False) -> None:
    """On the screen most words come again at the next step, so their shapes are kept."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    style, colour = None, ""
    for mark in marks:
        if type(mark) is Words:
            made, metrics, drop = _font(mark.style)
            if mark.style != style:
                painter.setFont(made)
            if mark.colour != colour:
                painter.setPen(_colour(mark.colour))
            style, colour = mark.style, mark.colour
            x, baseline = round(mark.left), round(mark.top + mark.height / 2 + drop)
            if on_screen and not mark.style.is_struck:  # kept shapes have no line through them
                painter.drawStaticText(
                    QPointF(x, baseline - metrics.ascent()), _shaped(mark.text, mark.style)
                )
            else:
                painter.drawText(x, baseline, mark.text)
        elif type(mark) is Box:
            box = QRectF(mark.left, mark.top, mark.width, mark.height)
            if not (mark.radius or mark.outline):
                painter.fillRect(box, _colour(mark.fill))
                continue
            painter.setPen(QPen(_colour(mark.outline), 1.5) if mark.outline else Qt.PenStyle.NoPen)
            painter.setBrush(_colour(mark.fill) if mark.fill else Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(box, mark.radius, mark.radius)
            colour = ""
        elif type(mark) is Bow:
            _paint_bow(painter, mark)
            colour = ""


def _paint_bow(painter: QPainter, bow: Bow) -> None:
    start, end = (bow.top + BOW_MARGIN, bow.top + bow.height - BOW_MARGIN)[:: -1 if bow.is_upward else 1]
    path = QPainterPath(QPointF(bow.left, start))
    path.cubicTo(bow.left - bow.reach * 1.3, start, bow.left - bow.reach * 1.3, end, bow.left, end)
    for side in (-3, 3):
        path.moveTo(bow.left - 5, end + side)
        path.lineTo(bow.left, end)
    painter.strokePath(path, QPen(_colour(bow.colour), 1.6, c=Qt.PenCapStyle.RoundCap))
