"""A map that answers the mouse and the keyboard."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QInputDevice, QKeyEvent, QMouseEvent, QWheelEvent

from routescope.gui import theme
from routescope.gui.canvas.basemaps.air import AirMap
from routescope.gui.canvas.input.picking import Pick, details, pick_at
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.projection import Projection, nearest_turn, overlap
from routescope.gui.canvas.shapes import Areas, Lines
from routescope.gui.canvas.surface import MapSurface
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.bubble import Bubble

ZOOM_STEP = 1.6
_DRAG_FROM = 4  # pixels
_HOVER_MS = 60
_MOST_NAMED = 60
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
        self._lit = -1  # the airport whose links show
        self.was_turned = False  # by hand, so that the globe stops following the aircraft
        self._hover = QTimer(self, singleShot=True, interval=_HOVER_MS)
        self._hover.timeout.connect(self._show_details)
        self.view_changed.connect(self.bubble.hide)

    @property
    def is_pressed(self) -> bool:
        return self._press is not None

    def pick(self, at: QPointF, shift: bool = False, ignored: Hashable = None) -> Pick | None:
        if self.basemap is None:
            return None
        under = self.markers.under(self.viewport, at, ignored) if self.markers_respond else None
        is_air = self.basemap.map.is_air
        pick = pick_at(
            self.basemap, self.viewport, (at.x(), at.y()), self._named_airports() if is_air else ()
        )
        if pick and (node := self._named_at(at, ignored)) >= 0 and (is_air or not pick.on_node):
            pick = replace(pick, node=node, on_node=True)
        return pick and replace(pick, key=under[0].key if under else None, shift=shift)

    def _node_of(self, marker: Marker) -> int:
        """The airport that a marker stands on, or -1."""
        assert self.basemap
        at = np.flatnonzero((self.basemap.map.x == marker.x) & (self.basemap.map.y == marker.y))
        return int(at[0]) if len(at) else -1

    def _named_airports(self) -> list[int]:
        labelled = [label.node for label in self.labels()]
        return [*labelled, *map(self._node_of, self.markers.markers[:_MOST_NAMED]), self._lit]

    def _named_at(self, at: QPointF, ignored: Hashable) -> int:
        """The vertex whose name, or on an air map whose marker, is at a pixel; none under a drag."""
        if ignored is not None or self.basemap is None:
            return -1
        if self.basemap.map.is_air and (under := self.markers.under(self.viewport, at, inert_too=True)):
            return self._node_of(under[0])
        x, y = (each * self.viewport.scale for each in self.viewport.to_world(at.x(), at.y()))
        return max((each.node for each in self.labels() if overlap(each.box(), (x, y, x, y))), default=-1)

    def position_of(self, x: float, y: float) -> QPoint:
        """Where a point of the map is in the widget."""
        projection = self.basemap.projection if self.basemap else Projection.SCREEN
        return QPointF(*self.viewport.pixels(projection, np.array([(x, y)], float))[0].tolist()).toPoint()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() not in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            return
        self._hover.stop()
        self.bubble.hide()
        self.hovered.emit(None)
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
        self._light(-1)
        if press.outline is not None:
            self._extend_outline(press.outline, press.last, at)
        elif press.held is not None:
            self._drag(press, at, False)
        else:
            if press.last is press.start:
                self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.was_turned = True
            self.move_to(self.viewport.panned(at.x() - press.last.x(), at.y() - press.last.y()))
        press.last = at

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._press = self._press, None
        if press is None:
            return
        self.unsetCursor()
        if not press.moved:
            shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            pick = self.pick(event.position(), shift)
            self._light(-1)
            if press.may_click and pick:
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
        projection = self.viewport.globe or self.basemap.projection
        for point in (at,) if outline else (last, at):
            if place := projection.to_map(*self.viewport.to_world(point.x(), point.y())):
                # Past the date line the longitudes run on, so that the outline stays in one piece.
                is_unbroken = outline and self.basemap.projection.wraps
                outline.append(
                    (float(nearest_turn(place[0], outline[-1][0])), place[1]) if is_unbroken else place
                )
        if not outline:
            return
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
        self._light(-1)
        self.hovered.emit(None)

    def _light(self, node: int) -> None:
        """Show the links that leave an airport."""
        if node != self._lit:
            self._lit, basemap = node, self.basemap
            self.highlight(basemap.lit(node) if isinstance(basemap, AirMap) and node >= 0 else (), "airport")

    def _show_details(self) -> None:
        pick = self.pick(self._pointer)
        if pick is None or self.basemap is None:
            self._stop_hovering()
            return
        self._light(pick.node if pick.on_node and self.basemap.map.is_air and not self.outline_role else -1)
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
