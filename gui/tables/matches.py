"""Where the addresses of a table were found, the doubtful first. The user settles those that are open."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QHeaderView, QListWidget, QWidget

from routescope.core.formats.tables import Kind, Schema
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.places.checking import Checked, Trust, check_place, check_places
from routescope.core.places.found import Found
from routescope.core.places.written import as_typed, is_in_words, pinned, split_pin
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.canvas import MapCanvas
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.basics import button, column, label, row
from routescope.gui.widgets.place_field import PlaceField
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_PIN = "pin"
_MOST_CANDIDATES = 12
_KINDS = {
    "address": "Address",
    "interpolated": "Estimated",
    "street": "Street only",
    "junction": "Junction",
    "place": "Named place",
    "coordinates": "Coordinates",
}
_ROLES = {Trust.NOT_FOUND: "danger", Trust.AMBIGUOUS: "danger", Trust.DOUBTFUL: "warning", Trust.SURE: "good"}


class ShownMap(NamedTuple):
    """What a table needs of the window to show where its rows are."""

    jobs: JobRunner
    basemap: BaseMap


class Entry(NamedTuple):
    row: int
    key: str  # of its column
    checked: Checked


def check_rows(map: Map, schema: Schema, rows: Sequence[Any], monitor: Monitor) -> list[Entry]:
    """The rows' places, the least trusted first. Empty unless some are in words, on a map of streets."""
    keys = [each.key for each in schema.columns if each.kind is Kind.PLACE]
    cells = [
        (at, key, place) for at, each in enumerate(rows) for key in keys if (place := getattr(each, key))
    ]
    cells = [cell for cell in cells if cell[2].casefold() != "anywhere"]  # where a van may end
    if not (map.street_names or map.addresses) or not any(is_in_words(map, place) for _, _, place in cells):
        return []
    checked = check_places(map, [place for _, _, place in cells], monitor)
    entries = (Entry(at, key, each) for (at, key, _), each in zip(cells, checked, strict=True))
    return sorted(entries, key=lambda entry: entry.checked.trust)


def has_doubts(shown: ShownMap, schema: Schema, rows: Sequence[Any], monitor: Monitor) -> bool:
    return any(
        entry.checked.trust < Trust.SURE for entry in check_rows(shown.basemap.map, schema, rows, monitor)
    )


def _kind_text(checked: Checked) -> str:
    if checked.found is None:
        return "Which one?" if checked.candidates else "Not found"
    if checked.found.match == "coordinates" and split_pin(checked.place)[1]:
        return "Your pin"
    return "Respelt" if checked.found.match == "address" and checked.remark else _KINDS[checked.found.match]


class MatchesView(QWidget):
    """A list beside a map. `applied` gives the rows with the user's choices pinned to their places."""

    changed = Signal()

    def __init__(self, shown: ShownMap, schema: Schema) -> None:
        super().__init__()
        self._jobs, self._map, self._schema = shown.jobs, shown.basemap.map, schema
        self._lane = f"matches {id(self)}"
        self._rows: Sequence[Any] = ()
        self.entries: list[Entry] = []
        self._choices: dict[str, str] = {}  # by the place as the table has it, so they outlast a new reading
        self._candidates: dict[int, tuple[Found, ...]] = {}  # by entry; they stay on offer once one is chosen

        self.table = ResultTable("Matches", "Finding the addresses…")
        self.table.row_selected.connect(lambda _: self._show_selected(fit=True))
        self.canvas = MapCanvas(shown.jobs)
        self.canvas.setAccessibleName("Map of the selected row")
        self.canvas.setMinimumSize(300, 150)
        self.canvas.set_basemap(shown.basemap)
        self.canvas.clicked.connect(self._on_click)
        self.canvas.dragged.connect(self._on_drag)
        self.remark, self.candidates = label(wrap=True), QListWidget()
        self.candidates.setAccessibleName("Candidates")
        self.candidates.itemClicked.connect(lambda _: self._choose(self.candidates.currentRow()))
        self.candidates.itemActivated.connect(lambda _: self._choose(self.candidates.currentRow()))
        self.field = PlaceField("Correct the address", shown.jobs, lambda: self._map, "Type the address")
        self.field.chosen.connect(self._retype)
        self._hint = label(kind="small", wrap=True)
        side = column(self.field, self.remark, self.candidates, self.canvas, self._hint, spacing=6)
        side.setStretchFactor(self.canvas, 1)
        whole = row(self.table, side, spacing=12, margins=(0, 8, 0, 0))
        whole.setStretch(0, 5)
        whole.setStretch(1, 4)
        self.setLayout(whole)
        self._show_selected(fit=False)

    @property
    def doubtful(self) -> int:
        return sum(entry.checked.trust < Trust.SURE for entry in self.entries)

    @property
    def has_any(self) -> bool:
        return any(entry.checked.trust > Trust.NOT_FOUND for entry in self.entries)

    @property
    def summary(self) -> str:
        counts = Counter(entry.checked.trust for entry in self.entries)
        words = {
            Trust.SURE: "found",
            Trust.DOUBTFUL: "to look at",
            Trust.AMBIGUOUS: "to choose",
            Trust.NOT_FOUND: "not found",
        }
        return " · ".join(f"{counts[trust]:,} {word}" for trust, word in words.items() if counts[trust])

    def show_rows(self, rows: Sequence[Any]) -> None:
        """`changed` follows when they have been looked up."""
        self._rows, self.entries, chosen = rows, [], self.applied(rows)
        self._jobs.start(
            self._lane, lambda monitor: check_rows(self._map, self._schema, chosen, monitor), self._receive
        )

    def applied(self, rows: Sequence[Any]) -> tuple[Any, ...]:
        keys = [each.key for each in self._schema.columns if each.kind is Kind.PLACE and self._choices]

        def settled(row: Any) -> Any:
            own = {key: self._choices[place] for key in keys if (place := getattr(row, key)) in self._choices}
            return replace(row, **own) if own else row

        return tuple(map(settled, rows))

    def stop(self) -> None:
        """Before it is deleted, so that no job reports to it."""
        self._jobs.drop(self._lane)
        self.field.stop()
        self.canvas.set_basemap(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in the field or the list settles a row, and must not press the dialog's button too."""
        event.setAccepted(event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.table.hasFocus())

    def _receive(self, entries: list[Entry]) -> None:
        self.entries, self.table.empty_text = entries, "No row has an address or a name to look up."
        self._candidates = {at: each.checked.candidates[:_MOST_CANDIDATES] for at, each in enumerate(entries)}
        self._show_entries(0)
        self._show_selected(fit=True)

    def _show_entries(self, selected: int) -> None:
        def cells(entry: Entry) -> Row:
            checked, name = entry.checked, getattr(self._rows[entry.row], "name", "")
            colour = getattr(theme.current(), _ROLES[checked.trust])
            kind = Cell(_kind_text(checked), swatch=colour, tip=checked.remark)
            return entry.row + 1, kind, Cell(as_typed(checked.place), tip=as_typed(checked.place)), name

        self.table.show_rows(("Row", "Match", "As written", "Name"), [cells(entry) for entry in self.entries])
        self.table.setColumnHidden(3, not any(getattr(each, "name", "") for each in self._rows))
        self.table.setColumnWidth(3, min(self.table.columnWidth(3), 130))
        self.table.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.table.select_row(selected)
        self.changed.emit()

    def _show_selected(self, fit: bool) -> None:
        at = self.table.selected_row if self.entries else -1
        checked = self.entries[at].checked if at >= 0 else Checked("", None)
        found, candidates = checked.found, self._candidates.get(at, ())
        self.field.setEnabled(at >= 0)
        self.field.setModified(False)
        self.field.show_place(checked.place)
        told = "It could be any of these." if len(checked.candidates) > 1 else checked.remark
        self.remark.setText(
            told or (f"Found as {found.label}." if found and found.match != "coordinates" else "")
        )
        self.remark.setVisible(bool(self.remark.text()))
        self.candidates.clear()
        self.candidates.addItems([f"{number}   {each.label}" for number, each in enumerate(candidates, 1)])
        self.candidates.setFixedHeight(self.candidates.sizeHintForRow(0) * min(len(candidates), 3) + 8)
        self.candidates.setVisible(bool(candidates))
        hint = "Drag the pin to move it." if found else "Click the map to put a pin there."
        if candidates and not found:
            hint = "Choose one, or click the map to put a pin there."
        self._hint.setText(hint if at >= 0 else "Select a row.")
        self._draw((found.x, found.y) if found else None)
        if fit and (found or candidates):
            self.canvas.fit_points(
                np.array([(each.x, each.y) for each in ([found] if found else candidates)]), glide=False
            )

    def _draw(self, pin: tuple[float, float] | None) -> None:
        colours, candidates = theme.current(), self._candidates.get(self.table.selected_row, ())
        markers = [
            Marker(each.x, each.y, "badge", colours.accent, str(at + 1), key=at, tip=each.label)
            for at, each in enumerate(candidates)
        ]
        if pin:
            markers.append(
                Marker(*pin, "pin", colours.route, key=_PIN, draggable=True, tip="Drag to move it")
            )
        self.canvas.draw(Drawing(markers=markers))

    def _on_click(self, pick: Pick) -> None:
        if isinstance(pick.key, int):
            self._choose(pick.key)
        elif (at := self.table.selected_row) >= 0 and self.entries[at].checked.found is None:
            self._pin(pick.x, pick.y)

    def _on_drag(self, key: Hashable, pick: Pick, is_let_go: bool) -> None:
        if is_let_go:
            self._pin(pick.x, pick.y)
        else:
            self._draw((pick.x, pick.y))

    def _choose(self, candidate: int) -> None:
        found = self._candidates[self.table.selected_row][candidate]
        self._pin(found.x, found.y)

    def _pin(self, x: float, y: float) -> None:
        self._settle(
            pinned(self._map, self.entries[self.table.selected_row].checked.place, x, y), is_retyped=False
        )

    def _retype(self, place: str) -> None:
        if place and self.table.selected_row >= 0:
            self._settle(place, is_retyped=True)

    def _settle(self, place: str, is_retyped: bool) -> None:
        """All the rows that are written alike follow."""
        at, entries = self.table.selected_row, self.entries

        def written(entry: Entry) -> str:
            return getattr(self._rows[entry.row], entry.key)

        def show(checked: Checked) -> None:
            for other in (other for other, entry in enumerate(entries) if written(entry) == original):
                entries[other] = entries[other]._replace(checked=checked)
                if is_retyped:
                    self._candidates[other] = checked.candidates[:_MOST_CANDIDATES]
            self._show_entries(self.table.selected_row)
            self._show_selected(fit=is_retyped)

        self._choices[original := written(entries[at])] = place
        self._jobs.start(self._lane, lambda _: check_place(self._map, place), show, patient=True)


def review_dialog(
    parent: QWidget,
    shown: ShownMap,
    schema: Schema,
    rows: tuple[Any, ...],
    take: Callable[[tuple[Any, ...]], object],
) -> QDialog:
    """For rows that are in the table already. `take` gets them if the user has changed any."""

    def finish(result: int) -> None:
        view.stop()
        if result == QDialog.DialogCode.Accepted and (settled := view.applied(rows)) != rows:
            take(settled)

    dialog, view, status = QDialog(parent), MatchesView(shown, schema), label(kind="muted")
    dialog.setWindowTitle("Check the addresses")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = row(
        status, None, button("Cancel", dialog.reject), button("Done", dialog.accept, primary=True), spacing=8
    )
    whole = column(label(dialog.windowTitle(), "title"), view, buttons, spacing=12, margins=(20, 16, 20, 14))
    whole.setStretchFactor(view, 1)
    dialog.setLayout(whole)
    dialog.resize(980, 600)
    dialog.finished.connect(finish)
    view.changed.connect(lambda: status.setText(view.summary))
    view.show_rows(rows)
    dialog.open()
    return dialog
