"""The speeds of travel, and the vehicle. Every change applies at once, and can be undone."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from routescope.core.graph.rules.vehicle import AVOIDABLE
from routescope.gui.dialogs.information import show_dialog
from routescope.gui.shell.session import Session
from routescope.gui.widgets.basics import configured, label, row, section
from routescope.gui.widgets.form import Form, with_value

_SLOWER = "120% suits a town or a van that is a fifth slower than usual."


def show_speeds(parent: QWidget, session: Session) -> QDialog:
    def change(path: str, value: Any, title: str) -> None:
        speeds = with_value(session.document.speeds, path, value)
        what = "Change the vehicle" if path.startswith("vehicle") else "Change a speed"
        session.edit(session.document.rebased(speeds=speeds), what, path)

    def avoid() -> None:
        change("vehicle.avoid", tuple(key for key, box in avoided.items() if box.isChecked()), "")

    speeds, size = Form(), Form()
    speeds.number("drive_time_factor", "All driving times", 10, 1000, "%", 0, 5, per_unit=0.01, tip=_SLOWER)
    speeds.number("street_kmh", "Car, where the map gives no speed", 1, 300, "km/h", 1)
    speeds.number("bike_kmh", "Bike", 1, 100, "km/h", 1)
    speeds.number("foot_kmh", "On foot", 0.5, 30, "km/h", 1, 0.5)
    speeds.number("flight_kmh", "Aircraft", 50, 3000, "km/h", 0, 10)
    speeds.number("flight_extra_min", "Added to every flight", 0, 600, "min", 0, 5)
    size.number("vehicle.height_m", "Height", 0.5, 10, "m", 2, 0.1)
    size.number("vehicle.width_m", "Width", 0.5, 10, "m", 2, 0.1)
    size.number("vehicle.length_m", "Length", 1, 60, "m", 1, 0.5)
    size.number("vehicle.weight_t", "Weight", 0.1, 200, "t", 1, 0.5)
    for form in (speeds, size):
        form.show_values(session.document.speeds)
        form.edited.connect(change)
    avoided = {
        key: configured(QCheckBox(key.capitalize()), accessibleName=f"Avoid {key}") for key in AVOIDABLE
    }
    for key, box in avoided.items():
        box.setChecked(key in session.document.speeds.vehicle.avoid)
        box.clicked.connect(avoid)
    note = label(
        "Roads with a lower limit are closed to it. Only OpenStreetMap's maps have limits.", "small", True
    )
    return show_dialog(
        parent,
        "Speeds and vehicle",
        label("Speeds and vehicle", "title"),
        speeds,
        section("Vehicle", size, note),
        section("Avoid", row(*avoided.values(), None, spacing=18)),
        width=420,
    )
