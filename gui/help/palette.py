"""Ctrl+K: a line that finds any command, algorithm, example, page or place by its name."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem

from routescope.core.monitor import Monitor
from routescope.core.places.spelling import fold
from routescope.core.places.suggestions import Suggestion, suggest
from routescope.gui import theme
from routescope.gui.shell.workbench import Workbench
from routescope.gui.widgets.basics import column, configured

_MOST_SHOWN, _MOST_PLACES = 40, 6
_LANE = "palette"
_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Entry(NamedTuple):
    title: str
    detail: str  # its kind, or its keys
    action: Callable[[], object]
    also: str = ""  # other words that find it


def matching(entries: Sequence[Entry], text: str) -> list[Entry]:
    """Those that hold every word. A title that is, begins with or holds the text comes first."""
    typed = text.strip().casefold()
    words = [fold(word) or word for word in typed.split()]

    def rank(entry: Entry) -> tuple[bool, bool, bool]:
        title = entry.title.casefold().rstrip("…")
        return title != typed, not title.startswith(typed), typed not in title

    def holds(entry: Entry) -> bool:
        said = f"{entry.title} {entry.detail} {entry.also}"
        return all(word in fold(said) or word in said.casefold() for word in words)

    return sorted(filter(holds, entries), key=rank)


class Palette(QDialog):
    def __init__(
        self, window: Workbench, commands: list[Entry], more: Callable[[Monitor], list[Entry]]
    ) -> None:
        """`more` lists what takes imports to know, off the GUI thread."""
        super().__init__(window, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setProperty("kind", "palette")
        self._window, self._entries = window, commands
        self._places: list[Entry] = []
        self.shown: list[Entry] = []
        self.field = configured(
            QLineEdit(), placeholderText="Find a command, an algorithm, an example or a place"
        )
        self.field.setAccessibleName(self.field.placeholderText())
        self.list = configured(QTreeWidget(), accessibleName="What was found", rootIsDecorated=False)
        self.list.setColumnCount(2)
        self.list.setHeaderHidden(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.setLayout(column(self.field, self.list, margins=(10, 10, 10, 10)))
        self.resize(620, 420)
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, 56)))
        self.field.textEdited.connect(self._look_up)
        self.list.itemClicked.connect(lambda _: self._run())
        window.jobs.start(f"{_LANE} entries", more, self._extend)
        self._fill()
        self.field.setFocus()

    def _extend(self, entries: list[Entry]) -> None:
        self._entries = [*self._entries, *entries]
        self._fill(keeps_choice=True)

    def _look_up(self, text: str) -> None:
        self._places = []
        self._fill()
        if (map := self._window.stage.map) and text.strip():
            self._window.jobs.start(_LANE, lambda _: suggest(map, text, _MOST_PLACES), self._add_places)

    def _add_places(self, found: list[Suggestion]) -> None:
        go = self._window.bar.search.chosen.emit
        self._places = [Entry(each.title, each.detail or "place", partial(go, each.place)) for each in found]
        self._fill(keeps_choice=True)

    def _fill(self, keeps_choice: bool = False) -> None:
        row = self.list.currentIndex().row()
        chosen = self.shown[row] if keeps_choice and row > 0 else None
        self.shown = [*matching(self._entries, self.field.text())[:_MOST_SHOWN], *self._places]
        self.list.clear()
        for entry in self.shown or [Entry("Nothing has that name.", "", print)]:
            item = QTreeWidgetItem(self.list, [entry.title, entry.detail[:40]])
            item.setForeground(1, QColor(theme.current().muted))
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if self.shown:
            self.list.setCurrentIndex(
                self.list.model().index(self.shown.index(chosen) if chosen in self.shown else 0, 0)
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _MOVES:
            QApplication.sendEvent(self.list, event)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._run()
        else:
            super().keyPressEvent(event)

    def _run(self) -> None:
        if self.shown:
            entry = self.shown[self.list.currentIndex().row()]
            self.accept()
            self._window.interrupted.emit()
            entry.action()

    def hideEvent(self, event: object) -> None:
        for lane in (_LANE, f"{_LANE} entries"):
            self._window.jobs.drop(lane)
