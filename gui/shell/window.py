"""The window on the desktop: its menus, the files dropped on it, its size, and closing it."""

from pathlib import Path

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from routescope.core.project.document import MapReference
from routescope.core.project.storage import is_project
from routescope.gui.application import settings
from routescope.gui.shell.menus import Menus
from routescope.gui.shell.project_files import last_place
from routescope.gui.shell.workbench import TOUR_SUFFIXES, Workbench


class Window(Workbench):
    def __init__(self) -> None:
        super().__init__()
        self._may_close = False
        self.menus = Menus(self)
        for title in self.bar.menus:
            self.bar.set_menu(title, getattr(self.menus, title.lower()))
        self.setAcceptDrops(True)
        self._restore_layout()

    def begin(self) -> None:
        """With nothing named to open: where the user was, or for a newcomer the first screen."""
        if last_place().exists():
            self.projects.resume()
        elif settings().value("welcomed"):
            self.maps.open_reference(MapReference())
        else:
            self.menus.desk.welcome.open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]

        self.interrupted.emit()

        if paths and is_project(paths[0]):
            self.projects.open(paths[0])
        elif paths and paths[0].name.lower().endswith(TOUR_SUFFIXES) and self.bar.modes.value != "delivery":
            self.open(paths[0])
        elif paths:
            self.maps.open_dropped(paths[0], lambda path: bool(self.mode and self.mode.dropped(path)))

    def _restore_layout(self) -> None:
        stored = settings()
        geometry, height = stored.value("geometry"), str(stored.value("drawer", 0))
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableGeometry()
            self.resize(min(1440, room.width()), min(900, room.height() - 32))
        self.stage.drawer_height = int(height) if height.isdigit() else 0

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()
        self.jobs.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close and self.projects.is_modified:
            answered: list[bool] = []

            def proceed() -> None:
                self._may_close = True
                if answered:  # the save has taken a while, and this event is long over
                    self.close()

            self.projects.once_safe(proceed)
            answered.append(True)
            if not self._may_close:
                event.ignore()
                return
        stored = settings()
        stored.setValue("geometry", self.saveGeometry())
        stored.setValue("drawer", self.stage.drawer_height)
        self.projects.remember_place()
        self.hide()
        self.stage.player.load(None)
        self.jobs.close(wait_for=("save", "recovery"))  # the rest ends by itself, once the window is gone
        self.projects.close()
        event.accept()
