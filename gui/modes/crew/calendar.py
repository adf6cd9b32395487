"""When the legs are flown: again and again, between two dates, or each on its own date."""

import datetime as dt
from dataclasses import replace
from types import SimpleNamespace

from PySide6.QtCore import QDate, Signal

from routescope.core.crew.inputs import Crews
from routescope.gui.widgets.form import Form

_FIRST_DAYS = 28
_TIP = "Legs repeat every day, or every week if the timetable has days of the week."


class Calendar(Form):
    changed = Signal(object, str)  # the inputs, and what to call the change

    def __init__(self) -> None:
        super().__init__()
        self._crews = Crews()
        kinds = {"repeat": "Repeat daily", "span": "Between two dates", "dated": "Fly on their dates"}
        self.kind = self.choice("kind", "Legs", kinds, _TIP)
        for path, title in (("from_date", "First day"), ("to_date", "Last day")):
            self.date(path, title).setMaximumDate(QDate(2199, 1, 1))
        self.edited.connect(self._on_edit)

    def show_inputs(self, crews: Crews) -> None:
        self._crews = crews
        kind = "span" if crews.from_date else "dated" if crews.dated else "repeat"
        self.kind.setItemText(0, "Repeat weekly" if any(leg.days for leg in crews.legs) else "Repeat daily")
        self.show_values(SimpleNamespace(kind=kind, from_date=crews.from_date, to_date=crews.to_date))
        for path in ("from_date", "to_date"):
            self.set_row_visible(path, kind == "span")

    def _on_edit(self, path: str, value: str, title: str) -> None:
        crews = self._crews
        if path == "to_date":
            crews = replace(crews, to_date=value)
        elif path == "from_date":  # the last day goes along
            days = dt.date.fromisoformat(crews.to_date or value) - dt.date.fromisoformat(
                crews.from_date or value
            )
            crews = replace(crews, from_date=value, to_date=_later(value, days.days))
        elif value != "span":
            crews = replace(crews, dated=value == "dated", from_date=None, to_date=None)
        elif not crews.from_date:
            first = crews.date or dt.date.today().isoformat()
            crews = replace(crews, from_date=first, to_date=_later(first, _FIRST_DAYS - 1))
        self.changed.emit(crews, f"Change {title.lower()}")


def _later(date: str, days: int) -> str:
    return (dt.date.fromisoformat(date) + dt.timedelta(days)).isoformat()
