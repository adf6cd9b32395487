"""One map, or several side by side with linked views, and the cards that lie on them."""

import math
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QNativeGestureEvent
from PySide6.QtWidgets import QWidget

from routescope.gui.canvas.input.canvas import ZOOM_STEP, MapCanvas
from routescope.gui.canvas.overlays.decorations import CARD_INSET, MARGIN
from routescope.gui.canvas.overlays.legend import Legend, MapCard
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.basics import column, grid, tool_button

_LEAST_SIZE = QSize(160, 120)
_EDGE = MARGIN + CARD_INSET
_ABOVE_CREDIT = 14
_MARGINS = 56  # of a pane, on both sides together
_NARROWEST = 200  # a pane must hold its caption and the credit


class Panes(QWidget):
    """The first canvas takes the user's clicks. The others only pan, zoom and tell details."""

    globe_toggled = Signal()

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self._jobs = jobs
        self.canvas = MapCanvas(jobs)
        self.canvas.setMinimumSize(_LEAST_SIZE)
        self._all = [self.canvas]
        self.shown = [self.canvas]
        self._is_linking = False
        self._grid = grid(2, 2)
        self.setLayout(self._grid)
        self._grid.addWidget(self.canvas)
        self.canvas.view_changed.connect(partial(self._link, self.canvas))

        self.tools, self.legend, self.zoom = MapCard(self.canvas), Legend(self.canvas), MapCard(self.canvas)
        self.zoom_buttons = (
            tool_button("Zoom in", lambda: self.canvas.zoom_by(ZOOM_STEP), "plus"),
            tool_button("Zoom out", lambda: self.canvas.zoom_by(1 / ZOOM_STEP), "minus"),
            tool_button("Show the whole map", self.fit_map, "maximize"),
        )
        self.globe_button = tool_button("Show as a globe", self.globe_toggled.emit, "globe")
        self.globe_button.setCheckable(True)
        self.globe_button.hide()
        self.zoom.setLayout(column(self.globe_button, *self.zoom_buttons, spacing=0))
        self.canvas.cards = [self.tools, self.legend, self.zoom]
        self.canvas.resized.connect(self.place_cards)
        self.place_cards()

    def fit_map(self) -> None:
        self.canvas.fit_all()

    def set_basemap(self, basemap: BaseMap | None) -> None:
        self.globe_button.setVisible(basemap is not None and basemap.map.is_air)
        self.globe_button.setChecked(basemap is not None and basemap.is_globe)
        self._is_linking = True
        for canvas in self.shown:
            canvas.set_basemap(basemap)
        self._is_linking = False
        self._link(self.canvas)
        self.place_cards()

    def set_count(self, count: int, aspect: float) -> None:
        """Arranged so that content `aspect` times as wide as it is high shows as large as it can."""
        if count == len(self.shown):
            return
        while len(self._all) < count:
            self._all.append(canvas := MapCanvas(self._jobs))
            canvas.view_changed.connect(partial(self._link, canvas))

        def content_height(columns: int) -> float:
            across, down = (
                self.width() / columns - _MARGINS,
                self.height() / math.ceil(count / columns) - _MARGINS,
            )
            return min(across / aspect, down)

        most = min(count, max(self.width() // _NARROWEST, 1))
        self.shown, columns = self._all[:count], max(range(1, most + 1), key=content_height)
        self._is_linking = True
        for index, canvas in enumerate(self._all):
            self._grid.removeWidget(canvas)
            canvas.setMinimumSize(_LEAST_SIZE / (1 if count == 1 else 3))  # or the window would have to grow
            if index < count:
                self._grid.addWidget(canvas, *divmod(index, columns))
            canvas.setVisible(index < count)
            if index:
                canvas.set_basemap(self.canvas.basemap if index < count else None)
        self._grid.activate()
        self._is_linking = False
        self._link(self.canvas)
        self.place_cards()

    def place_cards(self) -> None:
        canvas = self.canvas
        has_cards = canvas.basemap is not None and canvas.basemap.magnification == 1 and len(self.shown) == 1
        for card in canvas.cards:
            card.setVisible(has_cards and card.isEnabled())
            card.adjustSize()
        self.tools.move(_EDGE, _EDGE)
        self.legend.move(canvas.width() - self.legend.width() - _EDGE, _EDGE)
        self.zoom.move(
            canvas.width() - self.zoom.width() - _EDGE,
            canvas.height() - self.zoom.height() - _EDGE - _ABOVE_CREDIT,
        )
        if self.zoom.y() < self.legend.geometry().bottom() + _EDGE:
            self.zoom.move(self.legend.x() - self.zoom.width() - _EDGE, self.zoom.y())
        canvas.update()

    def event(self, event: QEvent) -> bool:
        """Here and not in the canvas, where every frame's events would have to pass through it."""
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self._pinch(1 + event.value(), event.globalPosition().toPoint())
                event.accept()
                return True
        elif event.type() == QEvent.Type.DevicePixelRatioChange:
            for canvas in self.shown:
                canvas.move_to(canvas.target)
        return super().event(event)

    def _pinch(self, factor: float, on_screen: QPoint) -> None:
        for canvas in self.shown:
            if canvas.rect().contains(at := canvas.mapFromGlobal(on_screen)):
                canvas.zoom_by(factor, at.x(), at.y())

    def _link(self, source: MapCanvas) -> None:
        if self._is_linking or len(self.shown) == 1 or source not in self.shown:
            return
        self._is_linking = True
        for canvas in self.shown:
            if canvas is not source:
                canvas.follow(source)
        self._is_linking = False
