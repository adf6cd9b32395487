"""A map that answers the mouse and the keyboard."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QInputDevice, QKeyEvent, QMouseEvent, QWheelEvent

from routescope.gui import theme
from routescope.gui.canvas.input.picking import Pick, details, pick_at
from routescope.gui.canvas.shapes import Areas, Lines
from routescope.gui.canvas.surface import MapSurface
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.bubble import Bubble

ZOOM_STEP = 1.6
_DRAG_FROM = 4  # pixels
_HOVER_MS = 60
_PAN_KEYS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_ZOOM_KEYS = {Qt.Key.Key_Plus: ZOOM_STEP, Qt.Key.Key_Equal: ZOOM_STEP, Qt.Key.Key_Minus: 1 / ZOOM_STEP}


@dataclass
class _Press:
    start: QPointF
    last: QPointF
    may_click: bool
    held: Hashable = None  # the key of the marker that is dragged
    grip: QPointF = field(default_factory=QPointF)  # from the pointer to that marker's place
    outline: list[tuple[float, float]] | None = None
    moved: bool = False


class MapCanvas(MapSurface):
    clicked = Signal(object)  # a Pick
    dragged = Signal(object, object, bool)  # a marker's key, a Pick, and whether it was let go
    outlined = Signal(object)  # the corners of an area that was drawn
    menu_requested = Signal(object, QPoint)
    hovered = Signal(object)  # a Pick, or None

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__(jobs)
        self.setAccessibleName("Map")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.describe: Callable[[Pick], str] = lambda pick: ""  # a mode's own details, which come first
        self.outline_role = ""  # while set, dragging draws an area in this colour of the theme
        self.markers_respond = True
        self.bubble = Bubble(self)
        self._press: _Press | None = None
        self._pointer = QPointF()
        self._hover = QTimer(self, singleShot=True, interval=_HOVER_MS)
        self._hover.timeout.connect(self._show_details)
        self.view_changed.connect(self.bubble.hide)

    def pick(self, at: QPointF, shift: bool = False, ignored: Hashable = None) -> Pick | None:
        if self.basemap is None:
            return None
        under = self.markers.under(self.viewport, at, ignored) if self.markers_respond else None
        x, y = self.viewport.to_world(at.x(), at.y())
        return pick_at(self.basemap, x, y, self.viewport.scale, under[0].key if under else None, shift)

    def position_of(self, x: float, y: float) -> QPoint:
        """Where a point of the map is in the widget."""
        world_y = self.basemap.projection.world_y(y) if self.basemap else y
        return QPointF(*map(float, self.viewport.to_screen(x, world_y))).toPoint()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() not in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            return
        self._stop_hovering()
        at, is_left = event.position(), event.button() == Qt.MouseButton.LeftButton
        self._press = press = _Press(at, at, is_left)
        under = self.markers.under(self.viewport, at) if self.markers_respond else None
        if is_left and self.outline_role:
            press.outline = []
        elif is_left and under and under[0].draggable:
            press.held, press.grip = under[0].key, under[1] - at

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, press = event.position(), self._press
        if press is None:
            self._pointer = at
            if not self._hover.isActive():
                self._hover.start()
            return
        press.moved |= (at - press.start).manhattanLength() > _DRAG_FROM
        if not press.moved:
            return
        if press.outline is not None:
            self._extend_outline(press.outline, press.last, at)
        elif press.held is not None:
            self._drag(press, at, False)
        else:
            if press.last is press.start:
                self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.move_to(self.viewport.panned(at.x() - press.last.x(), at.y() - press.last.y()))
        press.last = at

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._press = self._press, None
        if press is None:
            return
        self.unsetCursor()
        if not press.moved:
            shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            if press.may_click and (pick := self.pick(event.position(), shift)):
                self.clicked.emit(pick)
        elif press.outline is not None:
            self.highlight(())
            if len(press.outline) > 2:
                self.outlined.emit(tuple(press.outline))
        elif press.held is not None:
            self._drag(press, event.position(), True)

    def _drag(self, press: _Press, at: QPointF, finished: bool) -> None:
        if pick := self.pick(at + press.grip, ignored=press.held):
            self.dragged.emit(press.held, pick, finished)

    def _extend_outline(self, outline: list[tuple[float, float]], last: QPointF, at: QPointF) -> None:
        if self.basemap is None or not self.outline_role:
            return
        for point in (at,) if outline else (last, at):
            x, y = self.viewport.to_world(point.x(), point.y())
            outline.append((x, self.basemap.projection.map_y(y)))
        inside = Areas.of([outline], getattr(theme.current(), self.outline_role), 0.15)
        self.highlight((inside, Lines(inside.geometry, inside.colour, 1.8)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        is_touchpad = (
            event.deviceType() == QInputDevice.DeviceType.TouchPad and not event.pixelDelta().isNull()
        )
        if is_touchpad and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.move_to(self.viewport.panned(event.pixelDelta().x(), event.pixelDelta().y()))
        elif notches := event.angleDelta().y() / 120:
            self.zoom_by(1.4 ** min(max(notches, -5), 5), event.position().x(), event.position().y())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _PAN_KEYS:
            right, down = _PAN_KEYS[key]
            self.move_to(self.target.panned(right * 120, down * 120), glide=True)
        elif key in _ZOOM_KEYS:
            self.zoom_by(_ZOOM_KEYS[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and (
            pick := self.pick(QPointF(self.rect().center()))
        ):
            self.clicked.emit(pick)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._stop_hovering()
        if pick := self.pick(QPointF(event.pos())):
            self.menu_requested.emit(pick, event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        self._stop_hovering()

    def _stop_hovering(self) -> None:
        self._hover.stop()
        self.bubble.hide()
        self.hovered.emit(None)

    def _show_details(self) -> None:
        pick = self.pick(self._pointer)
        if pick is None or self.basemap is None:
            return
        under = self.markers.under(self.viewport, self._pointer) if self.markers_respond else None
        if under:
            self.setCursor(
                Qt.CursorShape.OpenHandCursor if under[0].draggable else Qt.CursorShape.PointingHandCursor
            )
        else:
            self.setCursor(Qt.CursorShape.ArrowCursor if self.markers_respond else Qt.CursorShape.CrossCursor)
        text = (under and under[0].tip) or self.describe(pick) or details(self.basemap, pick)
        self.bubble.tell(text, self._pointer.toPoint())
        self.hovered.emit(pick)
