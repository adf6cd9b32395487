"""Pick one of a few, as segments side by side or as chips that wrap."""

from collections.abc import Container, Mapping

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QLayout, QLayoutItem, QSizePolicy, QToolButton

from routescope.gui.widgets.basics import plain_tip, row, tool_button

_GAP = 5
_STRUCK = "QToolButton { text-decoration: line-through; border-style: dashed; }"


class FlowLayout(QLayout):
    """Sets widgets like the words of a paragraph."""

    def __init__(self) -> None:
        super().__init__()
        self._items: list[QLayoutItem] = []
        self.setContentsMargins(0, 0, 0, 0)

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation.Horizontal

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((box.bottom() + 1 for box in self._boxes(width)), default=0)

    def sizeHint(self) -> QSize:
        return QSize(100, self.heightForWidth(10_000))

    def setGeometry(self, rect: QRect) -> None:
        super().setGeometry(rect)
        for item, box in zip(self._items, self._boxes(rect.width()), strict=True):
            item.setGeometry(box.translated(rect.topLeft()))

    def _boxes(self, width: int) -> list[QRect]:
        boxes, x, y = [], 0, 0
        for item in self._items:
            size = item.sizeHint()
            if x and x + size.width() > width:
                x, y = 0, y + size.height() + _GAP
            boxes.append(QRect(QPoint(x, y), size))
            x += 0 if item.isEmpty() else size.width() + _GAP
        return boxes


class Choices(QFrame):
    """`chosen` gives the key that the user clicked; `set_value` is silent."""

    chosen = Signal(str)

    def __init__(self, name: str, titles: Mapping[str, str], kind: str, icons: Mapping[str, str]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.value = ""
        self.buttons: dict[str, QToolButton] = {}
        for key, title in titles.items():
            self.buttons[key] = each = tool_button(title, None, icons.get(key, ""), kind)
            each.setCheckable(True)
            each.setProperty("key", key)
            each.clicked.connect(self._on_click)

    def set_value(self, key: str) -> None:
        self.value = key
        for own, each in self.buttons.items():
            each.setChecked(own == key)

    def set_tips(self, tips: Mapping[str, str], struck: Container[str] = ()) -> None:
        """The `struck` choices will not do now, and their tips say why. They can still be chosen."""
        for key, tip in tips.items():
            each, style = self.buttons[key], _STRUCK * (key in struck)
            each.setToolTip(plain_tip(tip))
            each.setAccessibleDescription(tip)
            if each.styleSheet() != style:
                each.setStyleSheet(style)

    def _on_click(self) -> None:
        self.set_value(self.sender().property("key"))
        self.chosen.emit(self.value)


class Segments(Choices):
    def __init__(self, name: str, titles: Mapping[str, str], icons: Mapping[str, str] | None = None) -> None:
        super().__init__(name, titles, "segment", icons or {})
        self.setProperty("kind", "segments")
        self.setLayout(row(*self.buttons.values(), spacing=0, margins=(2, 2, 2, 2)))
        for each in self.buttons.values():
            each.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)


class Chips(Choices):
    def __init__(self, name: str, titles: Mapping[str, str]) -> None:
        super().__init__(name, titles, "chip", {})
        self.setLayout(flow := FlowLayout())
        for each in self.buttons.values():
            flow.addWidget(each)
