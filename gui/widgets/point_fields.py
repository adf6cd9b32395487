"""The start, the via points and the end, as lines to type in."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from routescope.gui import theme
from routescope.gui.application import font
from routescope.gui.icons import paint_icon
from routescope.gui.widgets.basics import boxed, clear, column, row, tool_button
from routescope.gui.widgets.place_field import PlaceField


def point_label(index: int, count: int) -> str:
    return "A" if index == 0 else "B" if index == count - 1 else str(index)


def point_icon(index: int, count: int) -> str:
    return "play" if index == 0 else "flag" if index == count - 1 else ""


def point_colour(index: int, count: int) -> str:
    colours = theme.current()
    return colours.start if index == 0 else colours.goal if index == count - 1 else colours.route


class _Badge(QWidget):
    def __init__(self, index: int, count: int, has_icon: bool) -> None:
        super().__init__()
        self._icon = point_icon(index, count) if has_icon else ""
        self._position = index, count
        self.setFixedSize(22, 22)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colour := point_colour(*self._position)))
            painter.drawEllipse(QRectF(self.rect()))
            if self._icon:
                paint_icon(painter, self._icon, theme.ink_on(colour), QRectF(4.5, 4.5, 13, 13))
                return
            painter.setPen(QColor(theme.ink_on(colour)))
            painter.setFont(font(12, 600))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, point_label(*self._position))


class PointFields(QWidget):
    typed = Signal(int, str)
    removed = Signal(int)
    reversed = Signal()
    via_wanted = Signal()

    def __init__(self, make_field: Callable[[str], PlaceField], adding: str = "Add a via point") -> None:
        super().__init__()
        self._make_field, self._adding = make_field, adding
        self.fields: list[PlaceField] = []
        self._layout = column(spacing=5)
        self._has_icons = False
        self.setLayout(self._layout)

    def set_icons(self, has_icons: bool) -> None:
        """In place of the letters A and B, which on a graph may be the names of vertices."""
        if has_icons != self._has_icons:
            self._has_icons, titles = has_icons, [field.text() for field in self.fields]
            self._build(len(titles))
            self.show_titles(titles)

    def show_titles(self, titles: Sequence[str]) -> None:
        if len(titles) != len(self.fields):
            self._build(len(titles))
        for field, title in zip(self.fields, titles, strict=True):
            field.show_place(title)

    def _build(self, count: int) -> None:
        for field in self.fields:
            field.blockSignals(True)  # it loses the focus as it goes
        clear(self._layout)
        self.fields = []
        for index in range(count):
            field = self._make_field(
                "Start" if index == 0 else "End" if index == count - 1 else f"Via point {index}"
            )
            field.chosen.connect(partial(self.typed.emit, index))
            line = row(_Badge(index, count, self._has_icons), field, spacing=7)
            if 0 < index < count - 1:
                line.addWidget(
                    tool_button(f"Remove via point {index}", partial(self.removed.emit, index), "x")
                )
            elif index:
                line.addWidget(tool_button(self._adding, self.via_wanted.emit, "plus"))
            elif count > 1:
                line.addWidget(tool_button("Reverse the route", self.reversed.emit, "arrow-up-down"))
            self._layout.addWidget(boxed(line))
            self.fields.append(field)
