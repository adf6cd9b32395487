"""When to leave and return, as dates or as day numbers, whichever the fares have."""

from types import SimpleNamespace
from typing import Any

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtWidgets import QWidget

from routescope.core.trips.inputs import DEFAULT_SLACK_DAYS, MAX_DAYS, MAX_NIGHT, Traveller
from routescope.core.trips.moments import LAST_NUMBERED_DAY, day_text, is_day_number, parse_day
from routescope.gui.modes.trips.view import Supply
from routescope.gui.widgets.basics import column
from routescope.gui.widgets.form import Form

_LIMITS = {"leave_from": "Leave home from", "leave_until": "Leave home by", "return_by": "Return by"}


class Dates(QWidget):
    edited = Signal(str, object, str)  # as a form's

    def __init__(self) -> None:
        super().__init__()
        self.dated, self.numbered, self.rest = Form(), Form(), Form()
        for path, title in _LIMITS.items():
            self.dated.date(path, title, "Any day")
            self.numbered.number(path, title, -1, LAST_NUMBERED_DAY, none="Any day").setPrefix("day ")
        self.rest.number(
            "slack_days",
            "Extra days in a city",
            0,
            MAX_DAYS,
            "at most",
            tip="The slack, used where it saves money.",
        )
        tip = "In any city that has no price of its own. The Cities tab has those, and ranges of days."
        self.rest.number("night", "Price of a night", 0, MAX_NIGHT, "", 2, 10, tip=tip)
        self.rest.date("day_zero", "Date of day 0", "None", "These fares number their days.")
        for form in (self.dated, self.numbered, self.rest):
            form.edited.connect(self._on_edit)
        self.setLayout(column(self.dated, self.numbered, self.rest, spacing=5))

    def show_inputs(self, inputs: Traveller, supply: Supply | None) -> None:
        is_dated, days = supply is None or supply.dated, supply.days if supply else range(0)
        texts = {path: getattr(inputs, path) for path in _LIMITS}
        numbers = {path: int(text) if is_day_number(text) else None for path, text in texts.items()}
        for path, number in numbers.items():
            if number is not None:
                zero = inputs.day_zero and parse_day(inputs.day_zero, "Day 0")
                texts[path] = day_text(zero + number, True) if isinstance(zero, int) else ""
            self._open_at(self.dated, path, texts[path], day_text(days[0], True) if is_dated and days else "")
        self._open_at(self.rest, "day_zero", inputs.day_zero, "")
        slack = DEFAULT_SLACK_DAYS if inputs.slack_days is None else inputs.slack_days
        self.dated.show_values(SimpleNamespace(**texts))
        self.numbered.show_values(SimpleNamespace(**numbers))
        self.rest.show_values(SimpleNamespace(slack_days=slack, night=inputs.night, day_zero=inputs.day_zero))
        self.dated.setVisible(is_dated)
        self.numbered.setVisible(not is_dated)
        self.rest.set_row_visible("day_zero", bool(supply and supply.numbered))

    @staticmethod
    def _open_at(form: Form, path: str, value: str, first: str) -> None:
        """A field's least date stands for none, and its calendar opens there: so keep it near the fares."""
        dates = [first or QDate.currentDate().toString(Qt.DateFormat.ISODate), value]
        field = form.fields[path]
        field.blockSignals(True)
        field.setMinimumDate(QDate.fromString(min(filter(None, dates)), Qt.DateFormat.ISODate).addDays(-1))
        field.blockSignals(False)

    def _on_edit(self, path: str, value: Any, title: str) -> None:
        self.edited.emit(
            path, value if path in ("slack_days", "night") else "" if value is None else str(value), title
        )
