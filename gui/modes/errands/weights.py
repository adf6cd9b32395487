"""Three linked sliders, and their presets."""

from dataclasses import astuple
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QWidget

from routescope.core.errands.editing import rebalanced
from routescope.core.errands.inputs import PRESETS, Weights
from routescope.gui.shell.player import Scrubber
from routescope.gui.widgets.basics import column, configured, grid, label
from routescope.gui.widgets.choices import Chips

_TITLES = {"Driving": "a kilometre driven", "Walking": "a kilometre walked", "Price": "a unit of money"}


class _Slider(Scrubber):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the panel scrolls


class WeightSliders(QWidget):
    edited = Signal(object, bool)  # the weights, and whether a slider gave them
    released = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._weights = Weights()
        # The slider in use and the weights before it moved: going to 100% and back restores the others.
        self._anchor: tuple[int, Weights] | None = None
        self.sliders = [configured(_Slider(Qt.Orientation.Horizontal), maximum=100) for _ in _TITLES]
        self._shares = [label(kind="figure") for _ in _TITLES]
        lines = grid(10, 2)
        for index, (title, unit) in enumerate(_TITLES.items()):
            slider, share = self.sliders[index], self._shares[index]
            slider.setAccessibleName(f"Weight of {title.lower()}")
            slider.setToolTip(f"How much {unit} counts")
            slider.valueChanged.connect(partial(self._on_move, index))
            slider.sliderReleased.connect(self.released)
            share.setFixedWidth(38)
            share.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            for position, widget in enumerate((label(title), slider, share)):
                lines.addWidget(widget, index, position)
        self.presets = Chips("Presets", {title: title for title in PRESETS if PRESETS[title] != Weights()})
        self.presets.chosen.connect(lambda title: self.edited.emit(PRESETS[title], False))
        self.setLayout(column(lines, self.presets, spacing=6))

    def show_weights(self, weights: Weights) -> None:
        if weights != self._weights:
            self._weights, self._anchor = weights, None
        for slider, text, share in zip(self.sliders, self._shares, astuple(weights), strict=True):
            slider.blockSignals(True)
            slider.setValue(round(100 * share))
            slider.blockSignals(False)
            text.setText(f"{share:.0%}")
        self.presets.set_value(next((title for title, each in PRESETS.items() if each == weights), ""))

    def _on_move(self, index: int, percent: int) -> None:
        if self._anchor is None or self._anchor[0] != index:
            self._anchor = index, self._weights
        self._weights = rebalanced(self._anchor[1], index, percent / 100)
        self.edited.emit(self._weights, True)
