"""A line to type in, on the vertex or the edge that it is about."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from routescope.gui import theme

_WIDTH = 120


class InlineField(QLineEdit):
    """Enter or a click elsewhere takes the text, and Esc drops it."""

    dropped = Signal()

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._take: Callable[[str], bool] | None = None
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAccessibleName("Name or weight")
        self.hide()

    def open(self, name: str, at: QPointF, text: str, is_typed: bool, take: Callable[[str], bool]) -> None:
        """`take` says whether the text will do. Unless it `is_typed`, the next key replaces it."""
        self.finish()
        self._take, height = take, self.sizeHint().height()
        left = min(max(round(at.x() - _WIDTH / 2), 0), self._canvas.width() - _WIDTH)
        top = min(max(round(at.y() - height / 2), 0), self._canvas.height() - height)
        self.setGeometry(left, top, _WIDTH, height)
        self.setStyleSheet(f"border: 2px solid {theme.current().accent}; padding: 4px 6px;")
        self.setAccessibleName(name)
        self.setPlaceholderText(name)
        self.setText(text)
        if not is_typed:
            self.selectAll()
        self.show()
        self.raise_()
        self.setFocus()

    def finish(self) -> None:
        take, self._take = self._take, None
        if take:
            take(self.text())
        self.cancel()

    def cancel(self) -> None:
        self._take = None
        if self.isVisible() and self._canvas.window().focusWidget() is self:
            self._canvas.setFocus()
        self.hide()

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.cancel()
            self.dropped.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            take, self._take = self._take, None
            if take is None or take(self.text()):
                self.cancel()
            else:
                self._take = take
                self.selectAll()
        else:
            super().keyPressEvent(event)
        event.accept()  # or an arrow key would pan the map

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.finish()
