"""Labels, buttons and layouts in Routescope's style. A label never reads its text as markup."""

import html
import sys
from collections.abc import Callable
from enum import Enum
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from routescope.gui.icons import icon

Widget = TypeVar("Widget", bound=QWidget)
Part = QWidget | QLayout | None  # None is a stretch


def configured(widget: Widget, **properties: object) -> Widget:
    """Qt's constructors take inherited properties too, but their type stubs do not say so."""
    for name, value in properties.items():
        # Older Qt passes over an enum, and takes its number.
        widget.setProperty(name, value.value if isinstance(value, Enum) else value)
    return widget


def grid(across: int, down: int) -> QGridLayout:
    made = QGridLayout()
    made.setHorizontalSpacing(across)
    made.setVerticalSpacing(down)
    made.setContentsMargins(0, 0, 0, 0)
    return made


def label(text: str = "", kind: str = "", wrap: bool = False) -> QLabel:
    """`kind` is one of the style sheet's: muted, small, heading, title, headline, figure, good, error."""
    made = QLabel(
        text.upper() if kind == "heading" else text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap
    )
    made.setProperty("kind", kind)
    if wrap:
        made.setMinimumWidth(1)  # a long path must not widen its panel
    return made


class ElidedLabel(QLabel):
    """One line, cut short where there is no room."""

    def __init__(self, kind: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("kind", kind)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def setText(self, text: str) -> None:
        """A `QLabel` would have the whole window laid out again, which an animation cannot afford."""
        self.setAccessibleName(text)
        self.update()

    def text(self) -> str:
        return self.accessibleName()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), self.alignment(), text)


def plain_tip(text: str) -> str:
    """Qt guesses whether a tooltip is markup. This makes it show as typed, and wrap."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def plain_title(text: str) -> str:
    """Text for a button, tab or menu, where a single & would mark a shortcut."""
    return text.replace("&", "&&")


def native_keys(text: str) -> str:
    """Qt binds Ctrl to a Mac's Command key, so a hint must name that one."""
    return text.replace("Ctrl+", "⌘") if sys.platform == "darwin" else text


def set_kind(widget: QWidget, kind: str) -> None:
    if widget.property("kind") != kind:
        widget.setProperty("kind", kind)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(
    text: str, action: Callable[[], object], icon_name: str = "", primary: bool = False
) -> QPushButton:
    made = QPushButton(plain_title(text), autoDefault=False)
    made.setProperty("kind", "primary" if primary else "")
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if icon_name:
        made.setIcon(icon(icon_name, "#ffffff" if primary else "muted"))
        made.setIconSize(QSize(20, 15))  # the spare width parts it from the text
    made.clicked.connect(lambda: action())
    return made


def tool_button(
    name: str, action: Callable[[], object] | None = None, icon_name: str = "", kind: str = ""
) -> QToolButton:
    """With an icon and no `kind`, it shows the icon alone and `name` is its tooltip."""
    made = QToolButton()
    made.setText(plain_title(name))
    made.setAccessibleName(name)
    made.setProperty("kind", kind)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if icon_name:
        made.setIcon(icon(icon_name, "accent_text" if kind == "link" else "muted"))
        made.setIconSize(QSize(19, 15) if kind else QSize(17, 17))
        if kind:
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        else:
            made.setToolTip(name)
    if action:
        made.clicked.connect(lambda: action())
    return made


def rule(vertical: bool = False) -> QFrame:
    line = QFrame()
    line.setProperty("kind", "rule")
    (line.setFixedWidth if vertical else line.setFixedHeight)(1)
    return line


def row(*parts: Part, spacing: int = 6, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QBoxLayout:
    return _fill(QHBoxLayout(), parts, spacing, margins)


def column(*parts: Part, spacing: int = 8, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QBoxLayout:
    return _fill(QVBoxLayout(), parts, spacing, margins)


def _fill(
    layout: QBoxLayout, parts: tuple[Part, ...], spacing: int, margins: tuple[int, int, int, int]
) -> QBoxLayout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(*margins)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def boxed(layout: QLayout, name: str = "") -> QWidget:
    """A layout as a widget, which can be hidden. The names "bar" and "panel" give it a background."""
    widget = QWidget()
    widget.setObjectName(name)
    widget.setLayout(layout)
    return widget


def section(title: str, *parts: Part) -> QWidget:
    return boxed(column(label(title, "heading"), *parts, spacing=6))


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
