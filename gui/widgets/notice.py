"""A message inside the panel that it concerns."""

from collections.abc import Callable, Sequence
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from routescope.core.messages import plain_text
from routescope.gui.widgets.basics import boxed, clear, column, label, plain_tip, row, set_kind, tool_button
from routescope.gui.widgets.choices import FlowLayout

Remedy = tuple[str, Callable[[], object]]
Level = Literal["error", "warning", "info"]
_MOST_LETTERS = 600


class Notice(QFrame):
    """Hidden while it has nothing to say."""

    def __init__(self, closable: bool = False) -> None:
        super().__init__()
        self.text = ""
        self._label = label(wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._remedies = FlowLayout()
        self._remedy_box = boxed(self._remedies)
        layout = row(column(self._label, self._remedy_box, spacing=4), spacing=2, margins=(10, 8, 6, 8))
        if closable:
            layout.addWidget(tool_button("Dismiss", self.dismiss, "x"), 0, Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
        self.hide()

    def tell(self, text: str, level: Level = "error", remedies: Sequence[Remedy] = ()) -> None:
        """Show plain text, with a link for each thing that the user can do about it."""
        self.text = text = plain_text(text)
        is_long = len(text) > _MOST_LETTERS
        # A zero-width space lets a long path wrap.
        shown = f"{text[:_MOST_LETTERS]}…" if is_long else text
        self._label.setText(shown.replace("/", "/\u200b").replace("\\", "\\\u200b"))
        self._label.setToolTip(plain_tip(text[: 8 * _MOST_LETTERS]) if is_long else "")
        set_kind(self, level)
        set_kind(self._label, "" if level == "info" else level)
        clear(self._remedies)
        for title, action in remedies:
            self._remedies.addWidget(tool_button(title, action, kind="link"))
        self._remedy_box.setVisible(bool(remedies))
        self.setVisible(bool(text))

    def dismiss(self) -> None:
        self.tell("")
