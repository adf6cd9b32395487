"""What the pen and the brush have in common."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QKeyEvent, QPainter

from routescope.gui.editor.sheet import Sheet
from routescope.gui.widgets.notice import Remedy


class Tool:
    """It gets the canvas's events while the user edits, and paints over the map. Places are in pixels."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.canvas = sheet, sheet.canvas

    @property
    def hint(self) -> str:
        raise NotImplementedError

    def press(self, at: QPointF, shift: bool) -> bool:
        """Whether it takes the drag that begins here."""
        raise NotImplementedError

    def move(self, at: QPointF) -> None:
        raise NotImplementedError

    def release(self, at: QPointF) -> None:
        raise NotImplementedError

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError

    def put_down(self) -> None:
        """Forget the selection, and any drag that is under way."""
        raise NotImplementedError

    def follow(self) -> None:
        """The document, or the map on the screen, has changed."""

    def double_click(self, at: QPointF) -> bool:
        return False

    def wants(self, key: QKeyEvent) -> bool:
        """Whether the key is the tool's, and not a shortcut of the window."""
        return False

    def type(self, key: QKeyEvent) -> None:
        """A key that it `wants`."""

    def delete(self) -> None:
        """Remove what is selected."""

    def menu(self, at: QPointF) -> list[Remedy]:
        return []

    def is_on_pin(self, at: QPointF) -> bool:
        under = self.canvas.markers.under(self.canvas.viewport, at)
        return bool(under and under[0].draggable)
