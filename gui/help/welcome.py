"""The first screen: searches cross a city, under a few large choices."""

import math
from collections.abc import Callable
from functools import partial
from itertools import cycle

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QFrame, QLabel, QPushButton

from routescope.core.graph.map import Map
from routescope.core.project.document import Document, MapReference, View
from routescope.gui.application import settings
from routescope.gui.help import examples
from routescope.gui.icons import icon
from routescope.gui.modes.base import PANEL_WIDTH
from routescope.gui.shell.workbench import Workbench
from routescope.gui.widgets.basics import boxed, column, configured, label, row

_CITY = "coquimbo"
_ENDS = "-29.9300,-71.2520", "-29.9850,-71.3450"
_WEST, _SOUTH, _EAST, _NORTH = -71.365, -30.0, -71.18, -29.87
_SEARCHES = {
    "dijkstra": "Dijkstra's algorithm spreads in all directions.",
    "astar": "A* heads for the goal, and finds the same route.",
    "bidirectional-dijkstra": "Two searches meet in the middle.",
}
_REST_MS = 700  # once or twice, with the route in sight, before the next search
_WIDTH, _LEFT = 372, 28


def _choice(title: str, detail: str, icon_name: str, action: Callable[[], object]) -> QPushButton:
    made = configured(QPushButton(), kind="choice", accessibleName=title, accessibleDescription=detail)
    sign = QLabel(pixmap=icon(icon_name, "accent_text").pixmap(QSize(24, 24), made.devicePixelRatioF()))
    texts = column(None, label(title, "title"), label(detail, "small"), None, spacing=1)
    made.setLayout(row(sign, texts, None, spacing=14, margins=(14, 0, 8, 0)))
    made.setFixedHeight(58)
    made.setCursor(Qt.CursorShape.PointingHandCursor)
    made.clicked.connect(lambda: action())
    return made


class Welcome(QFrame):
    """The searches are no work of the user's: they leave nothing to save or to undo."""

    def __init__(self, window: Workbench) -> None:
        super().__init__(window.stage.canvas)
        self._window, self._searches = window, cycle(_SEARCHES)
        self._is_up = self._is_leading = False
        self._shown: Document | None = None
        self.setProperty("kind", "welcome")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        choices = (
            ("Watch an algorithm", "A*, step by step, with the reason for each", "play", examples.watch),
            ("Draw a graph", "Click for a vertex, and drag for an edge", "pencil", examples.draw),
            ("The world's flights", "3,503 airports, on a globe", "plane", examples.fly),
            ("Plan deliveries", "From addresses to each driver's sheet", "truck", examples.deliver),
            (
                "Open your own map",
                "OpenStreetMap, a graph, a table or a GIS file",
                "folder-open",
                examples.own,
            ),
            ("Download a map", "The streets of any town", "download", Workbench.show_download),
        )
        self.buttons = [
            _choice(title, detail, sign, partial(self._choose, act)) for title, detail, sign, act in choices
        ]
        self._caption = label("", "small", wrap=True)
        heading = boxed(
            column(
                label("Routescope", "headline"),
                label("See how routes are found, and plan real ones.", "muted"),
                spacing=2,
                margins=(14, 0, 0, 8),
            )
        )
        foot = column(
            self._caption,
            label("Or click the map to start a route.", "small"),
            spacing=1,
            margins=(14, 8, 0, 0),
        )
        self.setLayout(column(heading, *self.buttons, foot, spacing=2, margins=(10, 20, 10, 18)))
        self.setFixedWidth(_WIDTH)
        self.hide()
        self._rest = QTimer(self, interval=_REST_MS)
        self._rest.timeout.connect(self._go_on)
        self._has_rested = False
        window.stage.canvas.resized.connect(self._place)
        window.session.changed.connect(self._follow)
        window.interrupted.connect(self.put_away)

    def open(self) -> None:
        window = self._window
        window.set_mode("route")
        window.session.open_map(MapReference(_CITY), self._begin, window.maps.complain)
        settings().setValue("welcomed", True)
        self._is_up, self._shown = True, None
        window.show_map_alone(True)
        self._place()
        self.show()

    def _begin(self, reference: MapReference, map: Map) -> None:
        if self._is_up:
            self._window.stage.show_view_later(self._city_view())
        self._window.projects.start_anew(reference, map, is_a_show=self._is_up)
        self._shown = self._window.session.document
        if self._is_up:
            self._window.in_mode("route", lambda _: self._play_once_shown())

    def _play_once_shown(self) -> None:
        """The first search would compete with the first tiles."""
        stage = self._window.stage
        if stage.is_settled and stage.canvas.is_sharp:
            self._play()
        elif self._is_up:
            QTimer.singleShot(30, self, self._play_once_shown)

    def _city_view(self) -> View:
        """The city fills the room to the right of the choices."""
        window, taken = self._window, _LEFT + _WIDTH  # the canvas has not been laid out yet
        tall = (_NORTH - _SOUTH) / math.cos(math.radians(_NORTH))
        scale = min(max(window.width() - taken, 300) / (_EAST - _WEST), max(window.height() - 80, 300) / tall)
        return View((_WEST + _EAST - taken / scale) / 2, (_SOUTH + _NORTH) / 2, scale)

    def _play(self) -> None:
        if self._is_up:
            self._caption.setText(_SEARCHES[algorithm := next(self._searches)])
            self._is_leading = True
            self._window.modes["route"].play(_ENDS, algorithm, fit=False)  # type: ignore[attr-defined]
            self._is_leading, self._shown, self._has_rested = False, self._window.session.document, False
            self._rest.start()

    def _go_on(self) -> None:
        is_still = not (self._window.stage.player.is_playing or self._window.jobs.is_busy("route"))
        if is_still and self._has_rested:
            self._play()
        else:
            self._has_rested = is_still

    def _follow(self) -> None:
        """Whatever else changes the document is the user at work."""
        now, shown = self._window.session.document, self._shown
        if self._is_up and shown and not self._is_leading and _entered(now) != _entered(shown):
            self.put_away(clears=False)

    def _place(self) -> None:
        self.adjustSize()
        self.move(_LEFT, max((self._window.stage.canvas.height() - self.height()) // 2, 8))

    def _choose(self, action: Callable[[Workbench], object]) -> None:
        self.put_away()
        action(self._window)

    def put_away(self, clears: bool = True) -> None:
        if not self._is_up:
            return
        window, canvas, self._is_up = self._window, self._window.stage.canvas, False
        self._rest.stop()
        self.hide()
        canvas.move_to(
            canvas.target.panned(-PANEL_WIDTH - 1, 0)
        )  # the panel takes that room, and the map stays
        window.show_map_alone(False)
        canvas.setFocus()
        window.projects.is_a_show = False
        if clears and self._shown and window.session.map:
            window.projects.start_anew(self._shown.map, window.session.map)


def _entered(document: Document) -> object:
    return document.basis, {key: state.inputs for key, state in document.modes.items()}
