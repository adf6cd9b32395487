"""Present: the whole screen for the graph and the panel, in large type."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from routescope.gui.shell.stage import Stage

_ROOM = 960, 550  # pixels of the screen for which the type has its usual size
_LEAST_SCALE = 1.1


def _beside(widget: QWidget) -> list[QWidget]:
    parent, direct = widget.parentWidget(), Qt.FindChildOption.FindDirectChildrenOnly
    siblings = parent.findChildren(QWidget, options=direct) if parent else []
    return [each for each in siblings if each is not widget and each.isVisible() and not each.isWindow()]


class Presenter(QObject):
    changed = Signal()  # it has begun or ended, or the screen has another size

    def __init__(self, stage: Stage, area: QWidget) -> None:
        super().__init__(stage)
        self._stage, self._area = stage, area
        self._hidden: list[QWidget] = []
        self._state = Qt.WindowState.WindowNoState
        self.is_on, self.scale = False, 1.0

    def toggle(self) -> None:
        window, self.is_on = self._area.window(), not self.is_on
        if self.is_on:
            self._state = window.windowState()
            self._hidden = [self._stage.drawer, *self._bars(), *self._others()]
        for widget in (*self._hidden, self._area):
            (widget.installEventFilter if self.is_on else widget.removeEventFilter)(self)
        for widget in self._hidden:
            widget.setVisible(not self.is_on)
        window.setWindowState(Qt.WindowState.WindowFullScreen if self.is_on else self._state)
        self._stage.canvas.setFocus()
        self._rescale()

    def _bars(self) -> list[QWidget]:
        """Those around the map, such as the editor's."""
        stage = self._stage
        return [each for each in _beside(stage.panes) if each not in (stage.notice, stage.player)]

    def _others(self) -> list[QWidget]:
        """All that shows beside the area, from its parent up to the window."""
        widget, others = self._area, list[QWidget]()
        while (parent := widget.parentWidget()) is not None:
            others += _beside(widget)
            widget = parent
        return others

    def _rescale(self) -> None:
        fitting = min(self._area.width() / _ROOM[0], self._area.height() / _ROOM[1])
        self.scale = max(round(fitting, 1), _LEAST_SCALE) if self.is_on else 1.0
        self._stage.set_magnification(self.scale)
        self.changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self._area:
            if event.type() == QEvent.Type.Resize:
                self._rescale()
        elif event.type() == QEvent.Type.ShowToParent and isinstance(watched, QWidget):
            watched.hide()  # its owner has shown it again
        return False
