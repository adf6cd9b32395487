"""A rate for each currency of the fares but one. It shows only where they have several."""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.trips.inputs import RATES
from routescope.gui.widgets.basics import clear, column
from routescope.gui.widgets.form import Form

_MOST_ROWS = 40


class Rates(QWidget):
    edited = Signal(str, object)  # a currency, and its rate or None

    def __init__(self) -> None:
        super().__init__()
        self.form, self._names, self._layout = Form(), list[str](), column()
        self.setLayout(self._layout)
        self.hide()

    def show_rates(self, currencies: Sequence[str], rates: Mapping[str, float]) -> None:
        """The plan is in the commonest currency that has no rate."""
        own = next((name for name in currencies if name not in rates), "")
        names = [name for name in currencies if name != own][:_MOST_ROWS]
        if names != self._names:
            clear(self._layout)
            self.form, self._names = Form(), names
            for at, name in enumerate(names):
                self.form.number(
                    f"rate{at}", f"1 {name} is worth", 0, RATES[1], own, 7, 0.01, none="Give a rate"
                )
            self.form.edited.connect(
                lambda path, rate: self.edited.emit(names[int(path.removeprefix("rate"))], rate)
            )
            self._layout.addWidget(self.form)
        self.form.show_values(
            SimpleNamespace(**{f"rate{at}": rates.get(name) for at, name in enumerate(names)})
        )
        self.setVisible(bool(names))
