"""A line in which to type a place, with suggestions from the map."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from routescope.core.graph.map import Map
from routescope.core.places.suggestions import Suggestion, suggest
from routescope.core.places.written import as_typed
from routescope.gui.shell.jobs import JobRunner

_SUGGESTIONS = 8


class PlaceField(QLineEdit):
    chosen = Signal(str)  # a place, or nothing when the line was emptied

    def __init__(
        self, name: str, jobs: JobRunner, current_map: Callable[[], Map | None], prompt: str = ""
    ) -> None:
        super().__init__(placeholderText=prompt or "Click the map, or type a place")
        self.setAccessibleName(name)
        self._jobs, self._current_map = jobs, current_map
        self._lane = f"suggestions {id(self)}"
        self._places: list[str] = []
        self._titles = QStringListModel(self)
        self.suggestions = QCompleter(self._titles, self)
        self.suggestions.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.suggestions.setMaxVisibleItems(_SUGGESTIONS)
        self.suggestions.setWidget(self)
        self.suggestions.activated[QModelIndex].connect(self._on_suggestion)  # type: ignore[index]
        self.textEdited.connect(self._look_up)
        self.editingFinished.connect(self._on_finish)

    def show_place(self, text: str) -> None:
        """Silently, and not while the user types."""
        text = as_typed(text)
        if not self.isModified() and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def stop(self) -> None:
        """Await no more suggestions."""
        self._jobs.drop(self._lane)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.ShortcutFocusReason:
            self.selectAll()

    def _look_up(self, text: str) -> None:
        if map := self._current_map():
            self._jobs.start(
                self._lane,
                lambda monitor: suggest(map, text, _SUGGESTIONS),
                self._show_suggestions,
                patient=True,
            )

    def _show_suggestions(self, found: list[Suggestion]) -> None:
        popup = self.suggestions.popup()
        self._places = [each.place for each in found]
        self._titles.setStringList([" · ".join(filter(None, [each.title, each.detail])) for each in found])
        if popup and found and self.isModified():
            popup.setProperty("kind", "popup")
            box = self.rect()
            box.setWidth(max(box.width(), 340))
            self.suggestions.complete(box.adjusted(0, 0, 0, 4))
        elif popup:
            popup.hide()

    def _on_suggestion(self, index: QModelIndex) -> None:
        self._choose(self._places[index.row()])

    def _on_finish(self) -> None:
        popup = self.suggestions.popup()
        if popup and popup.isVisible() and popup.selectionModel().hasSelection():
            self._choose(self._places[popup.currentIndex().row()])
        elif self.isModified():
            self._choose(self.text().strip())

    def _choose(self, place: str) -> None:
        self.stop()
        was_typed = self.isModified()
        self.setText(as_typed(place))
        self.setModified(False)
        if popup := self.suggestions.popup():
            popup.hide()
        if was_typed:
            self.chosen.emit(place)
