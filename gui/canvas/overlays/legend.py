"""The legend: it counts each kind of vertex, and a click hides or shows that kind."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

from routescope.gui import theme
from routescope.gui.canvas.layers import Layers, LegendEntry
from routescope.gui.canvas.overlays.decorations import ROW_HEIGHT, entry_width, paint_entry
from routescope.gui.widgets.basics import clear, column, rule

_MOST_OF_A_MODE = 8


class MapCard(QWidget):
    """Lies on the map. It is opaque, so that a frame of the map need not paint it again."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor(theme.current().panel))


class LegendRow(QAbstractButton):
    def __init__(self, entry: LegendEntry, is_shown: bool) -> None:
        super().__init__()
        self.entry = entry
        self.setAccessibleName(entry.title)
        self.setCheckable(True)
        self.setChecked(is_shown)
        self.setEnabled(bool(entry.layer))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setToolTip("\n".join(filter(None, [entry.tip, "Click to hide or show." * bool(entry.layer)])))
        self.setAccessibleDescription(entry.tip)

    def sizeHint(self) -> QSize:
        return QSize(math.ceil(entry_width(self.entry)), ROW_HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.isEnabled() and (self.underMouse() or self.hasFocus()):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.current().hover))
                painter.drawRoundedRect(self.rect(), 5, 5)
            painter.setOpacity(1.0 if self.isChecked() else 0.35)
            paint_entry(painter, self.entry, QRectF(self.rect()), theme.current())


class Legend(MapCard):
    toggled = Signal(str, bool)  # a layer, and whether it shows

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: list[LegendRow] = []
        self._layout = column(spacing=0)
        self.setLayout(self._layout)

    def show_entries(
        self, states: Sequence[LegendEntry], more: Sequence[LegendEntry], layers: Layers
    ) -> bool:
        """Returns whether anything changed."""
        entries = [*states, *more[:_MOST_OF_A_MODE]]
        shown = [not entry.layer or getattr(layers, entry.layer) for entry in entries]
        if entries == [each.entry for each in self.rows]:
            for each, is_shown in zip(self.rows, shown, strict=True):
                each.setChecked(is_shown)
            return False
        clear(self._layout)
        self.rows = [LegendRow(entry, is_shown) for entry, is_shown in zip(entries, shown, strict=True)]
        for index, each in enumerate(self.rows):
            if index == len(states) > 0:
                self._layout.addSpacing(4)
                self._layout.addWidget(line := rule())
                self._layout.addSpacing(4)
                line.show()
            self._layout.addWidget(each)
            each.clicked.connect(self._on_click)
            each.show()
        self._layout.activate()
        self.adjustSize()
        return True

    def _on_click(self, is_shown: bool) -> None:
        if isinstance(clicked := self.sender(), LegendRow):
            self.toggled.emit(clicked.entry.layer, is_shown)
