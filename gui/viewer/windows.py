"""Opens the window on a styled map, or draws it into a file, in whatever state a script has left Qt."""

import atexit
import os
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QCoreApplication, QEvent, QObject, QPoint, QSize, QThread
from PySide6.QtWidgets import QApplication

from routescope.core.errors import RoutescopeError
from routescope.core.formats.maps.graphs.shown_graph import is_diagram
from routescope.core.graph.map import Map
from routescope.core.graph.styling import Styling
from routescope.core.paths.network import Network
from routescope.core.project.document import Document, MapReference
from routescope.gui.application import ensure_application
from routescope.gui.canvas.basemaps.kinds import basemap_for
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.overlays import decorations
from routescope.gui.canvas.projection import Viewport, bounds_of
from routescope.gui.canvas.snapshot import Pane, Snapshot, write_picture
from routescope.gui.shell.launch import run_window
from routescope.gui.shell.window import Window
from routescope.gui.system_libraries import require_display
from routescope.gui.theme import LIGHT

_PICTURE = QSize(1100, 760)
_MARGIN = 60
_open_windows: set[Window] = set()  # that no caller waits for


@dataclass(frozen=True)
class Exhibit:
    map: Map
    styling: Styling | None  # None for a map that is to look as it always does

    @property
    def corners(self) -> np.ndarray:
        """What to bring into view: a whole diagram, and of a map the part that has been marked."""
        map, styling = self.map, self.styling
        places = np.column_stack([map.x, map.y])
        if styling is None or is_diagram(map):
            return np.vstack([places, map.bends.points]) if map.bends else places
        links = [*styling.edge_colours.values, *styling.edge_labels]
        nodes = [*styling.vertex_colours.values, *(styling.vertex_labels or ())]
        nodes += [node for path in styling.paths for node in path.vertices]
        rows = (places[nodes], map.link_ends(links), *(np.array(path.course) for path in styling.paths))
        marked = np.vstack([each.reshape(-1, 2) for each in rows])
        return marked if len(np.unique(marked, axis=0)) > 1 else places


def save_picture(exhibit: Exhibit, path: Path) -> None:
    """In the light theme. With a display at hand Qt starts on it, in case a window is wanted later."""
    has_display = False
    with suppress(RoutescopeError):
        require_display()
        has_display = True
    _start_qt(on_screen=has_display)
    basemap = basemap_for(Network(exhibit.map).conditions, Layers(), LIGHT, styling=exhibit.styling)
    legend = basemap.legend()
    covered = round(max(map(decorations.entry_width, legend), default=0))
    room = Viewport(width=_PICTURE.width() - covered, height=_PICTURE.height())
    is_spread = np.ptp(corners := exhibit.corners, axis=0).any()
    box = bounds_of(basemap.projection.gathered(corners)) if is_spread else basemap.render_index.bounds
    viewport = replace(room.fitted(box, _MARGIN).panned(-covered / 2, 0), width=_PICTURE.width())
    pane = Pane(QPoint(), viewport, Drawing().picture(basemap), Drawing())
    write_picture(path, Snapshot(_PICTURE, [pane], legend))


def open_window(exhibit: Exhibit, reference: MapReference, wait: bool) -> None:
    if QCoreApplication.instance() is None:
        require_display()
    application = _start_qt(on_screen=True)
    if application.platformName() == "offscreen" and not os.environ.get("QT_QPA_PLATFORM"):
        raise RoutescopeError("Qt was started without a display, so no window can be opened.")
    waits = wait and not QThread.currentThread().loopLevel()
    begin = partial(_begin, exhibit, reference, waits)
    if waits:
        run_window(begin)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    else:
        begin(window := Window())
        window.show()


def _start_qt(on_screen: bool) -> QApplication:
    if threading.current_thread() is not threading.main_thread():
        raise RoutescopeError("show() must be called on the main thread, as Qt demands.")
    if not isinstance(QCoreApplication.instance(), QApplication | None):
        raise RoutescopeError("show() needs a QApplication, and another kind of Qt application is running.")
    return ensure_application(on_screen)


def _begin(exhibit: Exhibit, reference: MapReference, waits: bool, window: Window) -> None:
    _open_windows.add(window)
    window.installEventFilter(_Closing(window, waits))
    window.session.start(Document(reference, styling=exhibit.styling), exhibit.map)
    if exhibit.styling:
        window.stage.fit(exhibit.corners)


class _Closing(QObject):
    """A window hides itself once it has agreed to close. The script may have others that stay open."""

    def __init__(self, window: Window, waits: bool) -> None:
        super().__init__(window)
        self._waits = waits

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide and not event.spontaneous() and watched in _open_windows:
            watched.destroyed.connect(partial(_open_windows.discard, watched))
            if self._waits:
                QCoreApplication.exit()
            else:
                watched.deleteLater()
        return False


@atexit.register
def _close_all() -> None:
    for window in list(_open_windows):
        window.close_without_asking()
