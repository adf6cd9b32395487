"""The speeds at which edges are travelled. Every change applies at once, and can be undone."""

from typing import Any

from PySide6.QtWidgets import QDialog, QWidget

from routescope.gui.dialogs.information import show_dialog
from routescope.gui.shell.session import Session
from routescope.gui.widgets.basics import label
from routescope.gui.widgets.form import Form, with_value


def show_speeds(parent: QWidget, session: Session) -> QDialog:
    def change(path: str, value: Any, title: str) -> None:
        speeds = with_value(session.document.speeds, path, value)
        session.edit(session.document.rebased(speeds=speeds), "Change a speed", path)

    form = Form()
    form.number("street_kmh", "Car, where the map gives no speed", 1, 300, "km/h", 1)
    form.number("bike_kmh", "Bike", 1, 100, "km/h", 1)
    form.number("foot_kmh", "On foot", 0.5, 30, "km/h", 1, 0.5)
    form.number("flight_kmh", "Aircraft", 50, 3000, "km/h", 0, 10)
    form.number("flight_extra_min", "Added to every flight", 0, 600, "min", 0, 5)
    form.show_values(session.document.speeds)
    form.edited.connect(change)
    return show_dialog(parent, "Speeds", label("Speeds", "title"), form, width=420)
