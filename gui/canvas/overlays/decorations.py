"""What lies on top of a map: scale bar, credit, caption, and the rows of the legend."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QMargins, QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QLinearGradient, QPainter, QPainterPath

from routescope.gui.application import font
from routescope.gui.canvas.layers import LegendEntry
from routescope.gui.canvas.projection import Viewport
from routescope.gui.canvas.shapes import Symbol
from routescope.gui.canvas.sprites import Sprite, painted
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import paint_text, shortened, text_width
from routescope.gui.canvas.vector import add_symbol, round_pen
from routescope.gui.theme import Theme

MARGIN = 12
ROW_HEIGHT = 21
SHADOW = 6
CARD_INSET = 4
_LONGEST_BAR = 110
_TRUE_TO_SCALE = 20  # from farther, a globe has no one scale
_LOW_VIEW = 260  # in a lower one, a caption would hide the route
_MIDDLE = Qt.AlignmentFlag.AlignVCenter


class Decoration(NamedTuple):
    """Something to lay on a map. `paint` takes the corner of `box` for its origin."""

    box: QRectF
    paint: Callable[[QPainter], None]


def scale_bar(basemap: BaseMap, viewport: Viewport) -> tuple[str, int]:
    """A round distance, and its length in pixels at the centre of the view."""
    map = basemap.map
    if map.is_unitless or not (map.is_geographic or (len(map.links) and not basemap.is_diagram)):
        return "", 0  # a diagram, or the points of a VRPLIB instance, have no unit
    if viewport.globe and viewport.scale < _TRUE_TO_SCALE:
        return "", 0
    pixel_m = basemap.projection.metres_per_unit(viewport.y) / viewport.scale
    power = 10 ** math.floor(math.log10(_LONGEST_BAR * pixel_m))
    metres = max(step * power for step in (0.5, 1, 2, 5) if step * power <= _LONGEST_BAR * pixel_m)
    text = f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"
    return text, round(metres / pixel_m)


def texts(
    basemap: BaseMap, width: int, height: int, scale_text: str, caption: str, indent: int = 0
) -> list[Decoration]:
    """The scale bar's text, the credit and the caption, in a view of this size. `indent` moves the scale."""
    theme, credit = basemap.theme, shortened(basemap.render_index.credit, 200)
    decorations = [
        Decoration(
            QRectF(indent + MARGIN + 2, height - MARGIN - 19, 90, 16),
            partial(_paint_scale, scale_text, theme),
        )
    ]
    if credit := QFontMetricsF(font(10)).elidedText(credit, Qt.TextElideMode.ElideRight, width - 12):
        size = QSizeF(text_width(credit, 10, 400) + 12, 17)
        box = QRectF(QPointF(width - size.width(), height - size.height()), size)
        decorations.append(Decoration(box, partial(_paint_credit, credit, size, theme)))
    margin, in_one_line = MARGIN, caption.replace("\n", " · ")
    if height < _LOW_VIEW:
        margin, caption = 3, in_one_line if text_width(in_one_line, 13, 600) + 26 < width else caption
    if lines := caption.splitlines():
        size = QSizeF(max(text_width(line, 13, 600) for line in lines) + 20, 11 + 16 * len(lines))
        decorations.append(
            Decoration(QRectF(QPointF(margin, margin), size), partial(_paint_caption, caption, size, theme))
        )
    return decorations


def _paint_scale(text: str, theme: Theme, painter: QPainter) -> None:
    paint_text(painter, text, QPointF(3 + text_width(text) / 2, 8), font(11, 500), theme.label, theme.halo)


def paint_scale_line(
    painter: QPainter, height: int, length: float, ratio: float, theme: Theme, indent: int = 0
) -> None:
    """Of plain rectangles, which are quick enough to paint in every frame. It paints in device pixels."""
    left, bottom, length = round((indent + MARGIN) * ratio), round((height - MARGIN) * ratio), length * ratio
    colour, thick, tall = QColor(theme.label), round(1.5 * ratio), round(6 * ratio)
    painter.fillRect(QRectF(left, bottom - thick, length, thick), colour)
    for x in (left, left + length - thick) if length else ():
        painter.fillRect(QRectF(x, bottom - tall, thick, tall), colour)


def _paint_credit(text: str, size: QSizeF, theme: Theme, painter: QPainter) -> None:
    box, veil = QRectF(QPointF(), size), QColor(theme.panel)
    veil.setAlpha(200)
    painter.fillRect(box, veil)
    painter.setFont(font(10))
    painter.setPen(QColor(theme.muted))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _paint_caption(text: str, size: QSizeF, theme: Theme, painter: QPainter) -> None:
    box = QRectF(QPointF(), size).adjusted(0.5, 0.5, -0.5, -0.5)
    painter.setPen(QColor(theme.border))
    painter.setBrush(QColor(theme.panel))
    painter.drawRoundedRect(box, 7, 7)
    painter.setFont(font(13, 600))
    painter.setPen(QColor(theme.text))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def paint_card(painter: QPainter, box: QRectF, theme: Theme) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(0, 0, 0, 16 if theme.is_dark else 7))
    for spread in range(1, SHADOW - 1):
        painter.drawRoundedRect(box.adjusted(-spread, 1 - spread, spread, 1 + spread), 9 + spread, 9 + spread)
    painter.setPen(QColor(theme.border))
    painter.setBrush(QColor(theme.panel))
    painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 9, 9)


def entry_width(entry: LegendEntry) -> float:
    count = 0 if entry.count is None else text_width(f"{entry.count:,}", 12, 400) + 14
    return 34 + text_width(entry.title, 12, 400) + count


def paint_entry(painter: QPainter, entry: LegendEntry, box: QRectF, theme: Theme) -> None:
    centre = QPointF(box.left() + 13, box.center().y())
    if isinstance(entry.sample, Symbol):
        path = QPainterPath()
        add_symbol(path, entry.sample, centre.x(), centre.y(), 4.5)
        painter.fillPath(path, QColor(entry.colour if isinstance(entry.colour, str) else entry.colour[0]))
    elif entry.sample in ("hollow", "ringed"):
        painter.setPen(round_pen(str(entry.colour), 1.4))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(centre, *[6.5 if entry.sample == "ringed" else 4.2] * 2)
        if entry.sample == "ringed":
            painter.setBrush(QColor(str(entry.colour)))
            painter.drawEllipse(centre, 3, 3)
    else:
        ends = centre - QPointF(7, 0), centre + QPointF(7, 0)
        colours = (entry.colour,) if isinstance(entry.colour, str) else entry.colour
        pen = round_pen(colours[0], 2.5 if entry.sample == "dashes" else 4)
        if len(colours) > 1:
            ramp = QLinearGradient(*ends)
            for index, colour in enumerate(colours):
                ramp.setColorAt(index / (len(colours) - 1), QColor(colour))
            pen.setBrush(QBrush(ramp))
        if entry.sample == "dashes":
            pen.setDashPattern([0.7, 1.75])
        painter.setPen(pen)
        painter.drawLine(*ends)
    painter.setFont(font(12))
    painter.setPen(QColor(theme.text))
    painter.drawText(box.adjusted(28, 0, 0, 0), _MIDDLE, entry.title)
    if entry.count is not None:
        painter.setPen(QColor(theme.muted))
        painter.drawText(box.adjusted(0, 0, -6, 0), _MIDDLE | Qt.AlignmentFlag.AlignRight, f"{entry.count:,}")


def paint_legend(painter: QPainter, entries: Sequence[LegendEntry], right: float, theme: Theme) -> None:
    """The legend of an exported picture."""
    width = max(map(entry_width, entries)) + 10
    card = QRectF(right - MARGIN - width, MARGIN, width, len(entries) * ROW_HEIGHT + 10)
    paint_card(painter, card, theme)
    for index, entry in enumerate(entries):
        top = card.top() + 5 + index * ROW_HEIGHT
        paint_entry(painter, entry, QRectF(card.left() + 5, top, width - 10, ROW_HEIGHT), theme)


class DecorationCache:
    """The decorations of one base map in a view of one size, kept as images from one frame to the next."""

    def __init__(
        self, basemap: BaseMap, size: tuple[int, int], ratio: float, caption: str, cards: list[QRect]
    ) -> None:
        corner = QRect(0, size[1] - 36, 40, 36)
        self.indent = max((card.right() + CARD_INSET for card in cards if card.intersects(corner)), default=0)
        self._texts = partial(texts, basemap, *size, caption=caption, indent=self.indent)
        self._ratio = ratio
        self._cards = self._painted([_card(card, basemap) for card in cards])
        self._known: dict[str, list[Sprite]] = {}

    def sprites(self, scale_text: str) -> list[Sprite]:
        if scale_text not in self._known:
            self._known[scale_text] = self._painted(self._texts(scale_text)) + self._cards
        return self._known[scale_text]

    def _painted(self, decorations: list[Decoration]) -> list[Sprite]:
        return [painted(box, self._ratio, paint) for box, paint in decorations]


def _card(content: QRect, basemap: BaseMap) -> Decoration:
    box = content + (QMargins() + CARD_INSET)
    inside = QRectF(SHADOW, SHADOW, box.width(), box.height())
    paint = partial(paint_card, box=inside, theme=basemap.theme)
    return Decoration(QRectF(box + (QMargins() + SHADOW)), paint)
