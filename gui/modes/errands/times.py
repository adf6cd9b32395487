"""The fields of the clock: the time of leaving, and the times of the selected stop."""

from contextlib import suppress
from types import SimpleNamespace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from routescope.core.errands.clock import departure_s, earlier_stops
from routescope.core.errands.inputs import DAY_S, MAX_MINUTES, STOPS, Errands
from routescope.core.errors import InputError
from routescope.core.formats.tables import CellError, format_cell, parse_cell
from routescope.gui.widgets.basics import column, configured, grid, label
from routescope.gui.widgets.form import DropDown, Form, NumberBox

_HOURS = {each.key: each for each in STOPS.columns if each.key in ("opens_s", "closes_s")}


class Departure(QWidget):
    edited = Signal(str, object, str)  # as a form's

    def __init__(self) -> None:
        super().__init__()
        self._usual_s = 0
        self.form = Form()
        self.form.check(
            "is_set", "Leave at a set time", "Then a selected stop takes its minutes and its hours."
        )
        self.form.clock("depart_s", "Leave at")
        self.form.edited.connect(self._on_edit)
        self.setLayout(column(self.form))

    def show_inputs(self, errands: Errands) -> None:
        self._usual_s, is_set = int(departure_s(errands)) % DAY_S, errands.depart_s is not None
        self.form.show_values(SimpleNamespace(is_set=is_set, depart_s=self._usual_s))
        self.form.set_row_visible("depart_s", is_set)

    def _on_edit(self, path: str, value: Any) -> None:
        depart_s = value if path == "depart_s" else self._usual_s if value else None
        self.edited.emit("depart_s", depart_s, "the time of leaving")


class StopTimes(QWidget):
    edited = Signal(str, object)  # a field of the stop, and its value
    refused = Signal(object)  # an error

    def __init__(self) -> None:
        super().__init__()
        self.minutes = configured(
            NumberBox(0, MAX_MINUTES, "min", 1, 5), accessibleName="Minutes at the stop"
        )
        self.minutes.valueChanged.connect(lambda minutes: self.edited.emit("minutes", minutes))
        self.hours = {
            key: configured(QLineEdit(), placeholderText="Any time", accessibleName=each.title)
            for key, each in _HOURS.items()
        }
        for key, field in self.hours.items():
            field.editingFinished.connect(lambda key=key: self._on_hour(key))
        self.after = configured(DropDown(), accessibleName="After the stop", minimumContentsLength=4)
        self.after.setSizeAdjustPolicy(DropDown.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.after.activated.connect(lambda _: self.edited.emit("after", self.after.currentData()))
        lines = grid(6, 4)
        fields = {"Takes": self.minutes, "After": self.after} | {
            _HOURS[k].title: f for k, f in self.hours.items()
        }
        for at, (title, widget) in enumerate(fields.items()):
            lines.addWidget(label(title, "small"), at // 2, at % 2 * 2)
            lines.addWidget(widget, at // 2, at % 2 * 2 + 1)
            lines.setColumnStretch(at % 2 * 2 + 1, 1)
        self.setLayout(lines)

    def show_stop(self, errands: Errands, row: int, names: list[str]) -> None:
        """`names` are what the stops are called on the map."""
        stop, earlier = errands.stops[row], None
        if self.minutes.value() != stop.minutes:
            self.minutes.blockSignals(True)
            self.minutes.setValue(stop.minutes)
            self.minutes.blockSignals(False)
        for key, field in self.hours.items():
            if not (field.hasFocus() and field.isModified()):
                field.setText(format_cell(_HOURS[key], getattr(stop, key)))
        self.after.clear()
        self.after.addItem("No rule", "")
        with suppress(InputError):
            earlier = earlier_stops(errands.stops, row)
        for at, other in enumerate(errands.stops):
            if at != row:
                self.after.addItem(names[at], other.name or other.place)
                if earlier == [at]:
                    self.after.setCurrentIndex(self.after.count() - 1)
        if stop.after and self.after.currentIndex() == 0:  # several stops, or one that is not there
            self.after.addItem(stop.after, stop.after)
            self.after.setCurrentIndex(self.after.count() - 1)

    def _on_hour(self, key: str) -> None:
        field = self.hours[key]
        if field.isModified():
            field.setModified(False)
            try:
                self.edited.emit(
                    key, parse_cell(STOPS, _HOURS[key], field.text()) if field.text().strip() else None
                )
            except CellError as error:
                self.refused.emit(InputError(f"{_HOURS[key].title} is '{field.text()}': {error}"))
