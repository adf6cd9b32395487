"""The warnings on the result card, each with its remedy as a button."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal

from routescope.core.delivery.advice import REMEDIES
from routescope.core.delivery.plan import Concern
from routescope.gui.widgets.notice import Notice


class Concerns(Notice):
    remedy_chosen = Signal(str)  # a key of `REMEDIES`

    def __init__(self) -> None:
        super().__init__()
        self._shown: Sequence[Concern] = ()
        self.setAccessibleName("Warnings")

    def show_concerns(self, concerns: Sequence[Concern]) -> None:
        if concerns != self._shown:
            self._shown = concerns
            keys = dict.fromkeys(each.remedy for each in concerns if each.remedy in REMEDIES)
            remedies = [(REMEDIES[key].title, partial(self.remedy_chosen.emit, key)) for key in keys]
            self.tell("\n".join(each.text for each in concerns), "warning", remedies)
