"""The choices that settle what a table leaves open."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLabel, QWidget

from routescope.core.formats.tables import Kind, Reading, Schema
from routescope.core.formats.tables.delimited import DELIMITERS
from routescope.gui.widgets.basics import boxed, column, label, set_kind
from routescope.gui.widgets.notice import Remedy

_ENCODINGS = {
    "UTF-8": "utf-8",
    "UTF-16": "utf-16",
    "Western (Windows)": "cp1252",
    "Western (Mac)": "mac_roman",
    "Western (DOS)": "cp850",
    "Central European": "cp1250",
    "Baltic": "cp1257",
    "Turkish": "cp1254",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Hebrew": "cp1255",
    "Arabic": "cp1256",
    "Japanese": "cp932",
    "Korean": "cp949",
    "Simplified Chinese": "gb18030",
    "Traditional Chinese": "cp950",
}
# By the field of TableOptions: its title, its choices, and the kinds of column that it matters to.
_OPTIONS: dict[str, tuple[str, dict[str, Any], tuple[Kind, ...]]] = {
    "sheet": ("Sheet", {}, ()),
    "encoding": ("Encoding", _ENCODINGS, ()),
    "delimiter": ("Separator", {name.capitalize(): name for name in DELIMITERS}, ()),
    "header_line": ("Header", {}, ()),
    "decimal": ("Numbers", {"Point: 1,234.5": ".", "Comma: 1.234,5": ","}, (Kind.NUMBER, Kind.INTEGER)),
    "date_order": ("Dates", {"Day first: 31/12": "dmy", "Month first: 12/31": "mdy"}, (Kind.MOMENT,)),
    "axis_order": ("Coordinates", {"Latitude first": "latlon", "Longitude first": "lonlat"}, (Kind.PLACE,)),
}
_HEADER_CHOICES = 20


class OptionsPanel(QWidget):
    chosen = Signal(str, object)  # a field of TableOptions, and its value

    def __init__(self, schema: Schema, is_file: bool) -> None:
        super().__init__()
        self._kinds, self._is_file = {each.kind for each in schema.columns}, is_file
        self.boxes: dict[str, QComboBox] = {}
        self._titles: dict[str, QLabel] = {}
        self._groups: dict[str, QWidget] = {}
        for name, (title, choices, _) in _OPTIONS.items():
            self.boxes[name] = box = QComboBox()
            box.setAccessibleName(title)
            box.setObjectName(name)
            box.activated.connect(self._on_choice)
            _offer(box, choices, None)
            self._titles[name] = label(title, "small")
            self._groups[name] = boxed(column(self._titles[name], box, spacing=3))
        self.setLayout(column(*self._groups.values(), None, spacing=10))
        self.setFixedWidth(180)
        self.show_reading(Reading(), None, None)

    def show_reading(self, reading: Reading, sheet: str | None, header_line: int | None) -> None:
        """Offer what applies to this file, and point out the choice that would settle its error."""
        lines = reading.grid.lines[:_HEADER_CHOICES] if reading.grid else []
        _offer(self.boxes["sheet"], {name: name for name in reading.sheets}, sheet)
        _offer(self.boxes["header_line"], {"None": 0} | {f"Line {line}": line for line in lines}, header_line)
        if reading.grid:
            names = {mark: name for name, mark in DELIMITERS.items()}
            self._tell_automatic("sheet", reading.grid.sheet)
            self._tell_automatic("delimiter", names.get(reading.grid.delimiter, reading.grid.delimiter))
            if layout := reading.layout:
                found = f"line {reading.grid.lines[layout.start - 1]}" if layout.has_header else "none"
                self._tell_automatic("header_line", found)
        is_text = not reading.sheets
        applies = {
            "sheet": len(reading.sheets) > 1,
            "encoding": is_text and self._is_file,
            "delimiter": is_text,
        }
        for name, (title, _, kinds) in _OPTIONS.items():
            is_asked = reading.error is not None and reading.error.option == name
            is_relevant = applies.get(name, not kinds or not self._kinds.isdisjoint(kinds))
            self._groups[name].setVisible(is_asked or is_relevant)
            self._titles[name].setText(f"{title}: choose one" if is_asked else title)
            set_kind(self._titles[name], "error" if is_asked else "small")
            if is_asked:
                self.boxes[name].setFocus()

    def answers(self, name: str) -> list[Remedy]:
        """A button for each answer, where the option has only two."""
        choices = _OPTIONS[name][1] if name in _OPTIONS else {}
        return [(title, partial(self._answer, name, title)) for title in choices if len(choices) == 2]

    def _answer(self, name: str, title: str) -> None:
        self.boxes[name].setCurrentText(title)
        self.chosen.emit(name, self.boxes[name].currentData())

    def _tell_automatic(self, name: str, found: str) -> None:
        box = self.boxes[name]
        box.setItemText(0, f"Automatic ({found})" if box.currentIndex() == 0 else "Automatic")

    def _on_choice(self) -> None:
        name = self.sender().objectName()
        self.chosen.emit(name, self.boxes[name].currentData())


def _offer(box: QComboBox, choices: dict[str, Any], current: Any) -> None:
    box.clear()
    for title, value in (("Automatic", None), *choices.items()):
        box.addItem(title, value)
    box.setCurrentIndex([None, *choices.values()].index(current) if current in choices.values() else 0)
