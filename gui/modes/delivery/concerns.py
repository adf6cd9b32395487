"""The warnings on the result card, each with its remedy as a button."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame

from routescope.core.delivery.advice import REMEDIES
from routescope.core.delivery.plan import Concern
from routescope.gui.widgets.basics import clear, column, label, set_kind, tool_button


class Concerns(QFrame):
    remedy_chosen = Signal(str)  # a key of `REMEDIES`

    def __init__(self) -> None:
        super().__init__()
        self.shown: Sequence[Concern] = ()
        self.setAccessibleName("Warnings")
        set_kind(self, "warning")
        self._list = column(spacing=0, margins=(10, 6, 6, 2))
        self.setLayout(self._list)
        self.hide()

    def show_concerns(self, concerns: Sequence[Concern]) -> None:
        """Warnings with the same remedy share its button."""
        if concerns == self.shown:
            return
        self.shown = concerns
        clear(self._list)
        for key in dict.fromkeys(each.remedy for each in concerns):
            self._list.addWidget(
                label(" ".join(each.text for each in concerns if each.remedy == key), "warning", wrap=True)
            )
            if key in REMEDIES:
                remedy = tool_button(REMEDIES[key].title, partial(self.remedy_chosen.emit, key), kind="link")
                self._list.addWidget(remedy, 0, Qt.AlignmentFlag.AlignRight)
        self.setVisible(bool(concerns))
