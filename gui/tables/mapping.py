"""The first rows of a file as they stand, under a choice of what each column holds."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from routescope.core.formats.tables import Kind, Reading, Schema
from routescope.core.formats.tables.columns import unit_of
from routescope.core.formats.tables.grid import as_text
from routescope.core.formats.tables.headers import PARTS, Slot
from routescope.core.formats.tables.vocabulary import unit_in, unit_name, units_like
from routescope.gui.tables.view import ROW_HEIGHT, style_table

_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_LETTERS = 30, 200, 80
_PART_TITLES = {"lat": "latitude", "lon": "longitude"}


class Choice(QComboBox):
    """A choice in a cell of a table."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMaxVisibleItems(24)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the table, and changes no choice that passes under it."""
        event.ignore()


class ColumnMapping(QTableWidget):
    changed = Signal(object)  # the `columns` of TableOptions

    def __init__(self, schema: Schema) -> None:
        super().__init__()
        self.boxes: list[QComboBox] = []
        self._titles = {
            Slot(column.key, part): f"{column.title}: {_PART_TITLES.get(part, part)}"
            if part
            else column.title
            for column in schema.columns
            for part in ("", *PARTS.get(column.kind, ()))
        }
        self._slots: dict[Slot, int] = {}
        self._own_units = {
            Slot(each.key): unit
            for each in schema.columns
            if each.kind in (Kind.NUMBER, Kind.INTEGER) and (unit := unit_of(each))
        }
        self._units: dict[Slot, str] = {}  # those that the user chose
        self.unit_boxes: dict[Slot, QComboBox] = {}
        style_table(self)
        self.setAccessibleName("The file's columns")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)

    def show_reading(self, reading: Reading) -> None:
        grid, layout = reading.grid, reading.layout
        header = layout.header[:_SHOWN_COLUMNS] if layout else []
        rows = grid.rows[layout.start : layout.start + _SHOWN_ROWS] if grid and layout else []
        self._slots = dict(layout.slots) if layout else {}
        self.setColumnCount(len(header))
        self.setRowCount(len(rows) + 2)
        self.setHorizontalHeaderLabels([" ".join(name.split())[:_SHOWN_LETTERS] for name in header])
        for choices in (0, 1):
            self.setRowHeight(choices, ROW_HEIGHT + 6)
        self._show_units(reading)
        del self.boxes[len(header) :]
        while len(self.boxes) < len(header):
            self._add_box()
        held = {section: slot for slot, section in self._slots.items()}
        for section, box in enumerate(self.boxes):
            box.setCurrentIndex(list(self._titles).index(held[section]) + 1 if section in held else 0)
            texts = [as_text(row[section])[:_SHOWN_LETTERS] if section < len(row) else "" for row in rows]
            for position, text in enumerate(texts, 2):
                item = QTableWidgetItem(text.replace("\n", " "))
                item.setFlags(Qt.ItemFlag.ItemIsEnabled if section in held else Qt.ItemFlag.NoItemFlags)
                self.setItem(position, section, item)
            measure = self.fontMetrics().horizontalAdvance
            widest = max(measure(box.currentText()) + 28, *map(measure, [header[section][:30], *texts]))
            self.setColumnWidth(section, min(max(widest + 24, 110), 240))

    def _show_units(self, reading: Reading) -> None:
        """A second row of choices, under the columns that are measured in a unit."""
        self.unit_boxes = {}
        for section in range(self.columnCount()):
            self.removeCellWidget(1, section)
        for slot, section in self._slots.items():
            if reading.layout and slot in self._own_units and section < self.columnCount():
                box = self.unit_boxes[slot] = Choice(f"The unit of column {section + 1}")
                for unit in units_like(self._own_units[slot]):
                    box.addItem(f"in {unit}", unit)
                named = reading.layout.units.get(slot) or unit_in(reading.layout.header[section])
                found = (box.findData(unit_name(each)) for each in (named, self._own_units[slot]))
                box.setCurrentIndex(next(at for at in found if at >= 0))
                box.activated.connect(partial(self._on_unit, slot))
                self.setCellWidget(1, section, box)
        self.setRowHidden(1, not self.unit_boxes)

    def _on_unit(self, slot: Slot, choice: int) -> None:
        self._units[slot] = self.unit_boxes[slot].itemData(choice)
        self._tell()

    def _add_box(self) -> None:
        box = Choice(f"What column {len(self.boxes) + 1} holds")
        box.addItems(["Not used", *self._titles.values()])
        box.view().setMinimumWidth(200)
        box.activated.connect(self._on_choice)
        self.setCellWidget(0, len(self.boxes), box)
        self.boxes.append(box)

    def _on_choice(self, choice: int) -> None:
        section = next(at for at, box in enumerate(self.boxes) if box is self.sender())
        self._slots = {slot: at for slot, at in self._slots.items() if at != section}
        if choice:
            self._slots[list(self._titles)[choice - 1]] = section
            self._units.pop(list(self._titles)[choice - 1], None)
        self._tell()

    def _tell(self) -> None:
        keys = {
            slot: f"{slot.name} ({self._units[slot]})" if slot in self._units else slot.name
            for slot in self._titles
        }
        self.changed.emit(
            tuple(
                (key, f"#{self._slots[slot] + 1}" if slot in self._slots else "")
                for slot, key in keys.items()
            )
        )
