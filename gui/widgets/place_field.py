"""A line in which to type a place, with suggestions from the map."""

from collections import Counter
from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from routescope.core.graph.map import Map
from routescope.core.places.names import Match, NameIndex, fold
from routescope.core.places.snapping import coordinates_text
from routescope.gui.shell.jobs import JobRunner

_SUGGESTIONS = 8


def _suggest(map: Map, text: str) -> list[tuple[Match, str]]:
    """Matches, each with a place that means it and nothing else."""
    matches = NameIndex.of(map).search(text, 60)
    namesakes = Counter(fold(match.title) for match in matches)

    def place(match: Match) -> str:
        if match.kind == "node":
            return map.node_id(match.index)
        if match.kind == "street" or namesakes[fold(match.title)] == 1:
            return match.title
        point = (map.landmarks if match.kind == "landmark" else map.car_parks)[match.index]
        return coordinates_text(map, point.x, point.y)

    return [(match, place(match)) for match in matches[:_SUGGESTIONS]]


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
        if not self.isModified() and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.ShortcutFocusReason:
            self.selectAll()

    def _look_up(self, text: str) -> None:
        if map := self._current_map():
            self._jobs.start(
                self._lane, lambda monitor: _suggest(map, text), self._show_suggestions, patient=True
            )

    def _show_suggestions(self, found: list[tuple[Match, str]]) -> None:
        popup = self.suggestions.popup()
        self._places = [place for _, place in found]
        self._titles.setStringList([" · ".join(filter(None, [each.title, each.detail])) for each, _ in found])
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
        self._jobs.drop(self._lane)
        was_typed = self.isModified()
        self.setText(place)
        self.setModified(False)
        if popup := self.suggestions.popup():
            popup.hide()
        if was_typed:
            self.chosen.emit(place)
