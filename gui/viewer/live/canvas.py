"""The widget that shows a recording. It only moves the last image, while a job paints the next."""

import time
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from routescope.core.monitor import Monitor
from routescope.core.recordings.recording import Recording
from routescope.core.recordings.scene import Playhead
from routescope.gui import theme
from routescope.gui.canvas.projection import Frame, Viewport
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.viewer.live.figure import Figure
from routescope.gui.viewer.live.painter import Painter
from routescope.gui.viewer.live.picking import Found, describe, pick
from routescope.gui.widgets.bubble import Bubble

_BEYOND = 120  # pixels painted past each side, for a pan to move into
_CLICK_SLACK = 4
_BUSY_S = 0.2


@dataclass(frozen=True, eq=False)
class Painted:
    painter: Painter
    figure: Figure
    frame: Frame
    image: QImage
    view: Viewport
    asked: Viewport | None  # the program's own view, at any one size
    missing: list[str]


class LiveCanvas(QWidget):
    clicked = Signal(object)  # a Found
    painted = Signal()

    def __init__(self, recording: Recording, jobs: JobRunner, size: QSize) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("The program's drawing")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.bubble = Bubble(self)
        self.position = 0
        self.shown: Painted | None = None
        self.marked: Found | None = None
        self._own: Viewport | None = None  # the user's view, until the program sets another
        self._fits = False
        self._jobs, self._playhead, self._size = jobs, Playhead(recording), size
        self._pressed: tuple[QPointF, Viewport] | None = None
        self._has_dragged = False
        self._moved_at = 0.0

    def sizeHint(self) -> QSize:
        return self._size

    @property
    def view(self) -> Viewport:
        view = self._own or (self.shown.view if self.shown else Viewport())
        return replace(view, width=self.width(), height=self.height())

    @property
    def is_moving(self) -> bool:
        return time.monotonic() - self._moved_at < _BUSY_S

    def show_position(self, position: int) -> None:
        if position != self.position or self.shown is None:
            self.position = position
            self.paint_again()

    def move_to(self, view: Viewport) -> None:
        self._own, self._fits, self._moved_at = view, False, time.monotonic()
        self.bubble.hide()
        self.update()
        self.paint_again()

    def fit(self) -> None:
        self._own, self._fits = None, True
        self.paint_again()

    def zoom_by(self, factor: float, at: QPointF | None = None) -> None:
        at = at or QRectF(self.rect()).center()
        self.move_to(self.view.zoomed(min(max(self.view.scale * factor, 1e-12), 1e12), at.x(), at.y()))

    def paint_again(self) -> None:
        position, size, ratio, colours = self.position, self.size(), self.devicePixelRatioF(), theme.current()
        own, fits, before = self._own and self.view, self._fits, self.shown and self.shown.asked

        def work(monitor: Monitor) -> Painted:
            painter = Painter(self._playhead.scene_at(position), colours)
            asked = painter.asked_view(self._size)
            kept = None if asked != before else painter.fitted(size) if fits else own
            view = kept or painter.asked_view(size) or painter.fitted(size)
            frame = replace(view, width=view.width + 2 * _BEYOND, height=view.height + 2 * _BEYOND).frame(
                ratio
            )
            image = painter.image(frame, monitor, figure := painter.figure(frame))
            return Painted(painter, figure, frame, image, view, asked, painter.missing_files())

        self._jobs.start("paint", work, self._take, patient=True)

    def _take(self, painted: Painted) -> None:
        if self.shown and painted.asked != self.shown.asked:
            self._own, self._fits = None, False
        self.shown = painted
        self.update()
        self.painted.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        shown, view = self.shown, self.view
        with QPainter(self) as painter:
            if shown is None:
                painter.fillRect(self.rect(), QColor(theme.current().panel))
                return
            left, top, right, bottom = shown.frame.box()
            area = QRectF(QPointF(*view.to_screen(left, top)), QPointF(*view.to_screen(right, bottom)))
            if not area.contains(QRectF(self.rect())):
                painter.fillRect(self.rect(), QColor(shown.figure.background))
            if view.scale == shown.view.scale:  # whole pixels, which are copied and not resampled
                area.moveTo(
                    *(round(each * shown.frame.ratio) / shown.frame.ratio for each in (area.x(), area.y()))
                )
            painter.drawImage(area, shown.image)
            if self.marked:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(theme.current().highlight), 3))
                painter.drawEllipse(QPointF(*view.to_screen(*self.marked.world)), 22, 22)
            shown.painter.paint_notes(painter, QRectF(self.rect()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.paint_again()

    def found_at(self, pixel: QPointF) -> Found | None:
        world = np.array(self.view.to_world(pixel.x(), pixel.y()))
        return pick(self.shown.figure, world) if self.shown else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._has_dragged = (event.position(), self.view), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            step = event.position() - self._pressed[0]
            self._has_dragged = self._has_dragged or step.manhattanLength() > _CLICK_SLACK
            if self._has_dragged:
                self.move_to(self._pressed[1].panned(step.x(), step.y()))
        elif self.shown and (found := self.found_at(event.position())):
            self.bubble.tell(describe(self.shown.figure.scene, found), event.position().toPoint())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        if not self._has_dragged and (found := self.found_at(event.position())):
            self.marked = None
            self.update()
            self.clicked.emit(found)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.25 ** (event.angleDelta().y() / 120), event.position())

    def leaveEvent(self, event: QEvent) -> None:
        self.bubble.hide()
