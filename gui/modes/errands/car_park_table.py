"""The table of car parks. It shows the map's own until the user changes one."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.errands.inputs import CAR_PARKS, CarPark
from routescope.core.errands.io.car_parks import ASSUMED_BASE_PRICE, ASSUMED_CAPACITY, ASSUMED_SURGE
from routescope.gui.modes.errands.view import View
from routescope.gui.tables.editor import TableEditor
from routescope.gui.tables.import_dialog import RunJob
from routescope.gui.widgets.basics import ElidedLabel, column, plain_tip, row, tool_button

_ASSUMED = (
    f"Empty cells are assumed: {ASSUMED_CAPACITY} places, half free, base price {ASSUMED_BASE_PRICE:g}, "
    f"surge {ASSUMED_SURGE:g} (0 where the price is given)."
)


class CarParkTable(QWidget):
    reset = Signal()

    def __init__(self, run_job: RunJob) -> None:
        super().__init__()
        self.editor = TableEditor(CAR_PARKS, run_job)
        self.reset_button = tool_button("Use the map's car parks", self.reset.emit, "map", "link")
        self.note = ElidedLabel("small")
        foot = row(self.note, self.reset_button, margins=(10, 0, 8, 2))
        foot.setStretch(0, 1)
        self.setLayout(whole := column(self.editor, foot, spacing=2))
        whole.setStretch(0, 1)

    def show_rows(self, own: tuple[CarPark, ...] | None, view: View | None) -> None:
        """The user's `own` show at once, though the view may be an edit behind."""
        map = view and view.networks.map
        self.editor.near = map.bounds if map and map.is_geographic else None
        of_map = view.car_parks if view and view.errands.car_parks is None else ()
        self.editor.set_rows(of_map if own is None else own)
        self.editor.set_row_notes(view.faults_of("car park") if view else {})
        self.reset_button.setVisible(own is not None)
        private = sum(not each.public for each in map.car_parks) if map and own is None else 0
        note = f"The map's {private:,} private ones are left out. {_ASSUMED}" if private else _ASSUMED
        self.note.setText(note)
        self.note.setToolTip(plain_tip(note))
