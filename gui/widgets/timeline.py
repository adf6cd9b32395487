"""A Gantt chart: a lane for each van, pairing or trip, with bars over time. Ctrl and the wheel zoom it."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea

from routescope.gui import theme
from routescope.gui.application import font
from routescope.gui.widgets.bubble import Bubble

_LANE, _AXIS, _RIGHT = 28, 24, 14
_TICKS_S = (60, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 172_800, 604_800, 2_419_200)
_HEIGHTS = {"solid": 18, "hollow": 17, "hatched": 18, "thin": 4, "band": 24}
_CENTRE = Qt.AlignmentFlag.AlignCenter
Style = Literal["solid", "hollow", "hatched", "thin", "band"]


@dataclass(frozen=True)
class Bar:
    """Times are in seconds. A band is a pale backdrop, such as a time window; later bars lie on top."""

    start: float
    stop: float
    colour: str
    style: Style = "solid"
    text: str = ""  # shown if it fits
    tip: str = ""
    key: Hashable = None  # with one it can be clicked, and dragged to another lane
    short_text: str = ""  # shown if only this fits


@dataclass(frozen=True)
class Lane:
    title: str
    bars: Sequence[Bar]
    swatch: str = ""


def clock_text(seconds: float) -> str:
    day, minutes = divmod(round(seconds / 60), 1440)
    return f"Day {day + 1}" if day and not minutes else f"{minutes // 60:02d}:{minutes % 60:02d}"


def _extent(bars: Sequence[Bar]) -> tuple[float, float]:
    return min((bar.start for bar in bars), default=0.0), max((bar.stop for bar in bars), default=0.0)


class Timeline(QAbstractScrollArea):
    lane_selected = Signal(int)
    bar_clicked = Signal(object)  # its key
    bar_dropped = Signal(object, int)  # its key, and the lane that it was dragged to
    bar_dragged = Signal(
        object, int, float, bool
    )  # its key, the lane and the time under it, and if it is let go

    def __init__(self, name: str, empty_text: str = "", can_drag: bool = False) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.viewport().setMouseTracking(True)
        self.lanes: Sequence[Lane] = ()
        self.tick_text: Callable[[float], str] = clock_text
        self.least_tick_s = 60
        self.selected_lane = -1
        self.selected_key: Hashable = None
        self._empty_text, self._can_drag = empty_text, can_drag
        self._span, self._zoom, self._gutter = (0.0, 1.0), 1.0, 80
        self._now: float | None = None
        self._held: tuple[Bar, int] | None = None
        self._drop_lane = -1
        self._bubble = Bubble(self.viewport())
        self._seen_s, self._fills_width = math.inf, False
        self.verticalScrollBar().valueChanged.connect(self._follow_lanes)

    def show_lanes(
        self, lanes: Sequence[Lane], span: tuple[float, float] | None = None, seen_s: float = math.inf
    ) -> None:
        """Given their `span`, only the lanes in view are read. Of a long span, `seen_s` show at first."""
        self.lanes = lanes
        start, stop = span or _extent([bar for lane in lanes for bar in lane.bars])
        stop = max(stop, start + 60)
        seen_s = seen_s if stop - start > 1.5 * seen_s else math.inf
        is_alike = seen_s == math.inf or math.isclose(
            stop - start, self._span[1] - self._span[0], rel_tol=0.2
        )
        if lanes and not (is_alike and seen_s == self._seen_s):
            self._seen_s, self._zoom = seen_s, max((stop - start) / seen_s, 1.0)
        self._span = start - (stop - start) * 0.01, stop + (stop - start) * 0.01
        sample = lanes[:: len(lanes) // 30 + 1] if span else lanes[-300:]
        widest = max(
            (self.fontMetrics().horizontalAdvance(lane.title) for lane in (*sample, *lanes[-1:])), default=0
        )
        self._gutter = min(widest + 40, 260)
        self._set_ranges()
        self._follow_lanes()

    def select(self, lane: int, key: Hashable = None) -> None:
        """Silently, and scroll to it."""
        self.selected_lane, self.selected_key = lane, key
        if lane >= 0:
            bar, room = self.verticalScrollBar(), self.viewport().height() - _AXIS
            bar.setValue(min(max(bar.value(), (lane + 1) * _LANE - room), lane * _LANE))
            self._reveal(lane)
        self.viewport().update()

    def _follow_lanes(self) -> None:
        """Lanes in the order of time run down a diagonal, and the view goes along."""
        if self._seen_s < math.inf:
            self._reveal(self.verticalScrollBar().value() // _LANE)

    def _reveal(self, lane: int) -> None:
        if self._seen_s < math.inf and lane < len(self.lanes):
            start, stop = map(self._x, _extent(self.lanes[lane].bars))
            if start < self._gutter or min(stop, start + self._room / 2) > self._gutter + self._room:
                bar = self.horizontalScrollBar()
                bar.setValue(round(bar.value() + start - self._gutter - self._room / 20))

    def set_now(self, seconds: float | None) -> None:
        """Where the playback is."""
        old, self._now = self._now, seconds
        for each in (old, seconds):
            if each is not None and self._span[0] <= each <= self._span[1]:
                self.viewport().update(round(self._x(each)) - 3, 0, 6, self.viewport().height())

    def position_of(self, lane: int, seconds: float) -> QPoint:
        return QPoint(round(self._x(seconds)), self._top(lane) + _LANE // 2)

    @property
    def _room(self) -> int:
        return max(self.viewport().width() - self._gutter - _RIGHT, 10)

    @property
    def _per_second(self) -> float:
        return self._room * self._zoom / (self._span[1] - self._span[0])

    def _x(self, seconds: float) -> float:
        return (
            self._gutter + (seconds - self._span[0]) * self._per_second - self.horizontalScrollBar().value()
        )

    def _seconds(self, x: float) -> float:
        return self._span[0] + (x - self._gutter + self.horizontalScrollBar().value()) / self._per_second

    def _top(self, lane: int) -> int:
        return _AXIS + lane * _LANE - self.verticalScrollBar().value()

    def _lane_at(self, y: float) -> int:
        lane = int((y - self._top(0)) // _LANE)
        return lane if y >= _AXIS and 0 <= lane < len(self.lanes) else -1

    def _bar_at(self, at: QPointF) -> Bar | None:
        if (lane := self._lane_at(at.y())) < 0 or at.x() < self._gutter:
            return None
        early, late = self._seconds(at.x() - 2), self._seconds(at.x() + 2)
        bars = [bar for bar in self.lanes[lane].bars if bar.start <= late and bar.stop >= early]
        return max(reversed(bars), key=lambda bar: (bar.key is not None, bool(bar.tip)), default=None)

    def _set_ranges(self) -> None:
        tall = self.viewport().height() - _AXIS
        for bar, whole, page in (
            (self.verticalScrollBar(), len(self.lanes) * _LANE, tall),
            (self.horizontalScrollBar(), round(self._room * self._zoom), self._room),
        ):
            bar.setRange(0, max(whole - page, 0))
            bar.setPageStep(page)
            bar.setSingleStep(_LANE)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_ranges()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
            return
        x = event.position().x()
        seconds = self._seconds(x)
        self._zoom = min(max(self._zoom * 1.3 ** (event.angleDelta().y() / 120), 1.0), 200.0)
        self._set_ranges()
        self.horizontalScrollBar().setValue(round(self.horizontalScrollBar().value() + self._x(seconds) - x))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Fill the width with a lane, or show all again."""
        lane = self._lane_at(event.position().y())
        bars = self.lanes[lane].bars if lane >= 0 and not self._fills_width else ()
        self._fills_width = bool(bars)
        start = min((bar.start for bar in bars), default=self._span[0])
        length = max(max((bar.stop for bar in bars), default=self._span[1]) - start, 1)
        self._zoom = min(max((self._span[1] - self._span[0]) / (1.04 * length), 1.0), 200.0)
        self._set_ranges()
        self.horizontalScrollBar().setValue(round((start - 0.02 * length - self._span[0]) * self._per_second))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        move = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()))
        if move and self.lanes:
            self.select(min(max(self.selected_lane + move, 0), len(self.lanes) - 1))
            self.lane_selected.emit(self.selected_lane)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        lane, bar = self._lane_at(event.position().y()), self._bar_at(event.position())
        self._held = (bar, lane) if bar and bar.key is not None and self._can_drag else None
        self.select(lane, bar.key if bar else None)
        self.lane_selected.emit(lane)
        if bar and bar.key is not None:
            self.bar_clicked.emit(bar.key)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        bar = None if self._held else self._bar_at(event.position())
        self._bubble.tell(bar.tip if bar else "", event.position().toPoint())
        if self._held:
            lane = self._lane_at(event.position().y())
            self._drop_lane = -1 if lane == self._held[1] else lane
            self.bar_dragged.emit(self._held[0].key, lane, self._seconds(event.position().x()), False)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, self._held, self._drop_lane = self._held, None, -1
        self.viewport().update()
        lane = self._lane_at(event.position().y())
        if held:
            self.bar_dragged.emit(held[0].key, lane, self._seconds(event.position().x()), True)
        if held and lane not in (-1, held[1]):
            self.bar_dropped.emit(held[0].key, lane)

    def leaveEvent(self, event: QEvent) -> None:
        self._bubble.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, whole = theme.current(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(whole, QColor(colours.panel))
            if not self.lanes:
                painter.setPen(QColor(colours.muted))
                painter.drawText(whole, _CENTRE, self._empty_text)
                return
            first = self.verticalScrollBar().value() // _LANE
            lanes = range(first, min(first + whole.height() // _LANE + 2, len(self.lanes)))
            painter.setClipRect(whole.adjusted(0, _AXIS, 0, 0))
            for lane in lanes:
                self._paint_title(painter, lane)
            painter.setClipRect(whole.adjusted(self._gutter - 18, 0, 0, 0))
            self._paint_axis(painter)
            painter.setClipRect(whole.adjusted(self._gutter, _AXIS, 0, 0))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font(10, 600))
            early, late = self._seconds(event.rect().left() - 4), self._seconds(event.rect().right() + 4)
            for lane in lanes:
                for bar in self.lanes[lane].bars:
                    if bar.start <= late and bar.stop >= early:
                        self._paint_bar(painter, bar, self._top(lane))
            if self._held and self._drop_lane >= 0:
                self._paint_bar(painter, self._held[0], self._top(self._drop_lane))
            if self._now is not None:
                painter.fillRect(QRectF(self._x(self._now) - 1, 0, 2, whole.height()), QColor(colours.text))

    def _paint_title(self, painter: QPainter, lane: int) -> None:
        colours, own = theme.current(), self.lanes[lane]
        box = QRectF(0, self._top(lane), self.viewport().width(), _LANE)
        if lane in (self.selected_lane, self._drop_lane):
            painter.fillRect(
                box, QColor(colours.accent_soft if lane == self.selected_lane else colours.hover)
            )
        if own.swatch:
            painter.fillRect(QRectF(10, box.top() + 7, 4, _LANE - 14), QColor(own.swatch))
        painter.setPen(QColor(colours.text))
        title = painter.fontMetrics().elidedText(own.title, Qt.TextElideMode.ElideRight, self._gutter - 28)
        painter.drawText(box.adjusted(22, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, title)

    def _paint_axis(self, painter: QPainter) -> None:
        colours, height = theme.current(), self.viewport().height()
        fitting = (each for each in _TICKS_S if each >= self.least_tick_s and each * self._per_second >= 64)
        tick = next(fitting, math.ceil(64 / self._per_second / 86_400) * 86_400)
        painter.setFont(font(11))
        first, last = self._seconds(self._gutter), self._seconds(self.viewport().width() - _RIGHT)
        for step in range(math.ceil(first / tick), math.floor(last / tick) + 1):
            x, is_midnight = self._x(step * tick), step * tick % 86_400 == 0 and tick < 86_400
            painter.fillRect(
                QRectF(round(x), _AXIS - 4, 1, height),
                QColor(colours.faint if is_midnight else colours.border),
            )
            painter.setPen(QColor(colours.text if is_midnight else colours.muted))
            painter.drawText(QRectF(x - 45, 0, 90, _AXIS - 3), _CENTRE, self.tick_text(step * tick))

    def _paint_bar(self, painter: QPainter, bar: Bar, top: int) -> None:
        left, tall = self._x(bar.start), _HEIGHTS[bar.style]
        box = QRectF(left, top + (_LANE - tall) / 2, max(self._x(bar.stop) - left - 0.5, 2.0), tall)
        if bar.key is not None and bar.key == self.selected_key:
            painter.fillRect(box.adjusted(-2, -2, 2, 2), QColor(theme.current().highlight))
        paint_bar(painter, bar, box)


def paint_bar(painter: QPainter, bar: Bar, box: QRectF) -> None:
    colours, colour, corner = theme.current(), QColor(bar.colour), min(3, box.height() / 4)
    painter.setPen(colour if bar.style in ("hollow", "hatched") else Qt.PenStyle.NoPen)
    if bar.style == "band":
        colour.setAlphaF(0.18)
    patterns = {
        "hollow": QBrush(QColor(colours.panel)),
        "hatched": QBrush(colour, Qt.BrushStyle.BDiagPattern),
    }
    painter.setBrush(patterns.get(bar.style, QBrush(colour)))
    painter.drawRoundedRect(box, corner, corner)
    measure, texts = painter.fontMetrics().horizontalAdvance, (bar.text, bar.short_text)
    text = next((each for each in texts if each and measure(each) + 3 < box.width()), "")
    if text and bar.style != "thin":
        painter.setPen(QColor(theme.ink_on(bar.colour) if bar.style == "solid" else colours.text))
        painter.drawText(box, _CENTRE, text)
