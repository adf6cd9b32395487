"""The one editable table."""

import io
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QObject, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from routescope.core import wording
from routescope.core.errors import CancelledError
from routescope.core.formats.reports.sheets import write_rows
from routescope.core.formats.reports.writing import sheet_of, write_table
from routescope.core.formats.tables import Kind, Reading, Schema, examine
from routescope.core.formats.tables.values.coordinates import Bounds
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.gui.tables.choosers import READ_SUFFIXES, choose_table, choose_target
from routescope.gui.tables.import_dialog import ImportDialog, RunJob
from routescope.gui.tables.matches import ShownMap, has_doubts, review_dialog
from routescope.gui.tables.model import RowsModel
from routescope.gui.tables.view import RowsView
from routescope.gui.widgets.basics import column, label, row, rule, tool_button
from routescope.gui.widgets.notice import Notice

_MOST_COPIED_AT_ONCE = 2_000
_Select = QItemSelectionModel.SelectionFlag


class TableEditor(QWidget):
    """Shows the rows that it is given, and proposes new ones. Whoever owns them keeps the undo history.

    `run_job(work, done, failed)` runs `work(monitor)` off the GUI thread, then `done` or `failed` on it.
    """

    edited = Signal(object, str)  # the new tuple of rows, and what to call the change
    row_selected = Signal(int)  # an index into the rows, or -1

    def __init__(self, schema: Schema, run_job: RunJob, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.schema, self._run_job = schema, run_job
        self.near: Bounds | None = None  # a geographic map's bounds, which tell swapped coordinates
        self.shown_map: Callable[[], ShownMap | None] = lambda: None  # on which to check addresses
        self.header_optional = False  # whether a file may lack its header
        self.dialog: ImportDialog | None = None
        self._selected, self._silent = -1, False

        self.model = RowsModel(schema)
        self.view = RowsView(self.model, f"No {schema.name} yet.\nAdd a row, paste cells or import a file.")
        self.model.setParent(self.view)
        self.model.row_accepted.connect(self._on_row_accepted)
        self.model.faults_changed.connect(self._show_fault)
        self.view.selectionModel().selectionChanged.connect(self._on_selection)
        self.view.installEventFilter(self)
        header = self.view.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)

        self.notice, self.fault = Notice(closable=True), Notice()
        self._count = label(kind="small")
        self.buttons = self._make_buttons()
        *adding, delete, more = self.buttons.values()
        tools = row(*adding, None, self._count, delete, more, spacing=2)
        whole = column(tools, self.notice, rule(), self.view, self.fault, spacing=4)
        whole.setStretchFactor(self.view, 1)
        self.setLayout(whole)
        self.setFocusProxy(self.view)
        self.setAcceptDrops(True)
        self._show_state()

    @property
    def rows(self) -> tuple[Any, ...]:
        return self.model.rows

    def set_rows(self, rows: Iterable[Any]) -> None:
        """Emits nothing, and keeps the selection and the scroll position."""
        if (rows := tuple(rows)) is not self.rows:
            self._keeping_place(lambda: self.model.set_rows(rows))

    def select_row(self, index: int) -> None:
        """Emits nothing. An index outside the rows selects none."""
        if index != self._selected:
            self._silently(lambda: self._select(index if 0 <= index < len(self.rows) else -1))

    def set_place_titles(self, titles: Mapping[str, str]) -> None:
        """Readable names to show for places, by the text of their cells."""
        if titles != self.model.place_titles:
            self.model.place_titles = dict(titles)
            self._redraw()

    def set_row_notes(self, notes: Mapping[int, str]) -> None:
        """Mark rows with a warning, by their index."""
        if notes != self.model.notes:
            self.model.notes = dict(notes)
            self._redraw()

    def import_file(self, path: str | Path) -> None:
        """Open the preview of a file."""
        self._preview(Path(path))

    def add_row(self) -> None:
        self.model.begin_row()
        self._select(len(self.rows) - (not self.model.has_new_row), 0)
        self.view.setFocus()
        self.view.fit_columns()
        if self.schema.columns[0].kind is not Kind.YES_NO:
            self.view.edit(self.view.currentIndex())

    def delete_rows(self) -> None:
        positions = self.view.selected_positions()
        doomed = set(map(self.model.index_at, positions))
        if len(self.rows) in doomed:
            self.model.discard_drafts()
        kept = tuple(each for index, each in enumerate(self.rows) if index not in doomed)
        if gone := len(self.rows) - len(kept):
            self.model.notes = {}
            self.model.discard_drafts()
            self._propose(kept, f"Delete {wording.count(gone, 'row')} of {self.schema.name}")
            self.select_row(self.model.index_at(min(positions[0], len(self.rows) - 1)) if self.rows else -1)
            self.row_selected.emit(self._selected)

    def copy(self) -> None:
        indices = map(self.model.index_at, self.view.selected_positions())
        rows = [self.rows[index] for index in indices if index < len(self.rows)]
        schema, with_header = self.schema, len(rows) == len(self.rows)

        def spell(_: Monitor | None = None) -> str:
            sheet, text = sheet_of(schema, rows), io.StringIO()
            write_rows(text, [sheet.header, *sheet.rows] if with_header else sheet.rows, "\t")
            return text.getvalue().replace("\r\n", "\n")

        if len(rows) > _MOST_COPIED_AT_ONCE:
            self._run_job(spell, QGuiApplication.clipboard().setText, self._on_failure)
        elif rows:
            QGuiApplication.clipboard().setText(spell())

    def paste(self) -> None:
        """Add the clipboard's rows. If any cannot be read, the preview opens to settle it."""
        text, schema, near = QGuiApplication.clipboard().text(), self.schema, self.near
        if not text.strip():
            self.notice.tell("There is nothing to paste. Copy cells in a spreadsheet first.", "info")
            return

        def read(monitor: Monitor) -> tuple[Reading, bool]:
            reading = examine(text, schema, near=near, header_optional=True, monitor=monitor)
            return reading, bool(
                shown and reading.table and has_doubts(shown, schema, reading.table.rows, monitor)
            )

        def done(result: tuple[Reading, bool]) -> None:
            reading, is_doubtful = result
            if reading.error or not reading.table or not reading.table.rows or is_doubtful:
                self._preview(text)
            else:
                self._take(reading.table.rows, False, "Paste")
                self.notice.tell("\n".join(map(plain_text, reading.table.warnings)), "warning")

        shown = self._map_for_places()
        self._run_job(read, done, self._on_failure)

    def check_addresses(self) -> None:
        """Show where the rows' places are, and take the user's corrections."""
        if shown := self._map_for_places():
            change = f"Correct the addresses of {self.schema.name}"
            review_dialog(self, shown, self.schema, self.rows, lambda rows: self._propose(rows, change))

    def _map_for_places(self) -> ShownMap | None:
        shown = self.shown_map() if any(each.kind is Kind.PLACE for each in self.schema.columns) else None
        return shown if shown and (shown.basemap.map.street_names or shown.basemap.map.addresses) else None

    def save(self, path: Path, template: bool = False) -> None:
        schema, rows = self.schema, self.schema.examples if template else self.rows
        self._run_job(
            lambda monitor: write_table(path, schema, rows, monitor),
            lambda _: self.notice.tell(f"Saved {path.name}.", "info"),
            self._on_failure,
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The table's keys come before the window's shortcuts, but not before a cell that is being edited."""
        if not isinstance(event, QKeyEvent) or self.view.state() == self.view.State.EditingState:
            return False
        if (action := self._action_for(event)) is None or event.type() == QEvent.Type.KeyRelease:
            return False
        if event.type() == QEvent.Type.KeyPress:
            action()
        event.accept()
        return True

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_state()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and Path(urls[0].toLocalFile()).suffix.lower() in READ_SUFFIXES)

    def dropEvent(self, event: QDropEvent) -> None:
        self.import_file(event.mimeData().urls()[0].toLocalFile())

    def _action_for(self, event: QKeyEvent) -> Callable[[], object] | None:
        if event.matches(QKeySequence.StandardKey.Paste):
            return self._paste_here
        if event.matches(QKeySequence.StandardKey.Copy):
            return self.copy
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            return self.delete_rows
        if event.key() == Qt.Key.Key_Escape and (self.model.has_new_row or self.model.fault):
            return self.model.discard_drafts
        return None

    def _paste_here(self) -> None:
        """A single value goes into the current cell."""
        text = QGuiApplication.clipboard().text().strip("\r\n")
        if text and "\t" not in text and "\n" not in text and self.view.selectionModel().hasSelection():
            self.model.setData(self.view.currentIndex(), text)
        else:
            self.paste()

    def _column_button(self) -> QToolButton:
        made, menu = tool_button("Add a column", None, "circle-plus", "link"), QMenu(self)

        def fill() -> None:
            menu.clear()
            for section, each in enumerate(self.schema.columns):
                if self.view.isColumnHidden(section):
                    menu.addAction(each.title, partial(self.view.add_column, section))

        menu.aboutToShow.connect(fill)
        made.setMenu(menu)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return made

    def _make_buttons(self) -> dict[str, QToolButton]:
        name, template = self.schema.name, partial(self.save, template=True)
        buttons = {
            "add": tool_button("Add", self.add_row, "plus", "link"),
            "paste": tool_button("Paste", self.paste, "clipboard-paste", "link"),
            "import": tool_button(
                "Import…", lambda: choose_table(self, name, self.import_file), "folder-open", "link"
            ),
            **({"column": self._column_button()} if any(each.rare for each in self.schema.columns) else {}),
            "delete": tool_button("Delete the selected rows", self.delete_rows, "trash-2"),
            "more": tool_button("More", None, "ellipsis"),
        }
        menu = QMenu(self)
        menu.addAction("Save table…", lambda: choose_target(self, name, self.save))
        menu.addAction("Save template…", lambda: choose_target(self, f"{name} template", template))
        check = menu.addAction("Check the addresses…", self.check_addresses)
        menu.aboutToShow.connect(lambda: check.setVisible(bool(self.rows and self._map_for_places())))
        buttons["more"].setMenu(menu)
        buttons["more"].setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return buttons

    def _preview(self, source: Path | str) -> None:
        if self.dialog:
            self.dialog.reject()
        verb, optional = "Import" if isinstance(source, Path) else "Paste", self.header_optional
        self.dialog = ImportDialog(
            source,
            self.schema,
            self._run_job,
            self.near,
            len(self.rows),
            optional,
            self,
            self._map_for_places(),
        )
        self.dialog.imported.connect(lambda rows, replace: self._take(rows, replace, verb))
        self.dialog.finished.connect(self._forget_dialog)
        self.dialog.open()

    def _forget_dialog(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog = None

    def _take(self, rows: tuple[Any, ...], replace: bool, verb: str) -> None:
        first = 0 if replace else len(self.rows)
        self.model.discard_drafts()
        self._propose(
            self.rows[:first] + rows, f"{verb} {wording.count(len(rows), 'row')} of {self.schema.name}"
        )
        if first < len(self.rows):
            self.view.scrollTo(self.model.index(self.model.position_of(first), 0))

    def _on_row_accepted(self, index: int, accepted: Any, title: str) -> None:
        name = self.schema.name
        is_new = index == len(self.rows)
        change = f"Add a row to {name}" if is_new else f"Edit {title.lower()} in {name}"
        self._propose((*self.rows[:index], accepted, *self.rows[index + 1 :]), change)
        if is_new and self._selected == index:
            self.row_selected.emit(index)

    def _propose(self, rows: tuple[Any, ...], change: str) -> None:
        self.notice.dismiss()
        self.set_rows(rows)
        self.edited.emit(rows, change)

    def _on_failure(self, error: Exception) -> None:
        self.notice.tell("" if isinstance(error, CancelledError) else str(error))

    def _sort(self, section: int, order: Qt.SortOrder) -> None:
        self._keeping_place(lambda: self.model.sort(section, order))
        self.view.scrollTo(self.view.currentIndex() if self._selected >= 0 else self.model.index(0, section))

    def _keeping_place(self, change: Callable[[], None]) -> None:
        """A reset of the model clears the selection and scrolls to the top."""
        selection, bar = self.view.selectionModel(), self.view.verticalScrollBar()
        positions, section, scroll = (
            self.view.selected_positions(),
            self.view.currentIndex().column(),
            bar.value(),
        )
        indices = [self.model.index_at(position) for position in positions[:100]]

        def work() -> None:
            change()
            if not selection.hasSelection():
                kept = [self.model.position_of(index) for index in indices if index < len(self.rows)]
                cells = [self.model.index(position, max(section, 0)) for position in kept]
                for cell in cells if len(indices) == len(positions) else ():
                    selection.select(QItemSelection(cell, cell), _Select.Select | _Select.Rows)
                if cells:
                    selection.setCurrentIndex(cells[0], _Select.NoUpdate)
            self.view.updateGeometries()
            bar.setValue(scroll)

        self._silently(work)
        self.view.fit_columns()

    def _silently(self, work: Callable[[], None]) -> None:
        before, self._silent = self._silent, True
        try:
            work()
            self._on_selection()
        finally:
            self._silent = before

    def _select(self, index: int, section: int | None = None) -> None:
        if index < 0:
            self.view.selectionModel().clear()
            self._on_selection()
            return
        section = max(self.view.currentIndex().column(), 0) if section is None else section
        cell = self.model.index(self.model.position_of(index), section)
        self.view.selectionModel().setCurrentIndex(cell, _Select.ClearAndSelect | _Select.Rows)
        self.view.scrollTo(cell)

    def _on_selection(self) -> None:
        spans, current = self.view.selectionModel().selection(), self.view.currentIndex()
        position = current.row() if spans.contains(current) else spans.at(0).top() if spans.count() else -1
        index = self.model.index_at(position) if 0 <= position < self.model.rowCount() else -1
        index = index if index < len(self.rows) else -1
        self._show_state()
        if index != self._selected:
            self._selected = index
            if not self._silent:
                self.row_selected.emit(index)

    def _redraw(self) -> None:
        self.view.fit_columns()
        self.view.viewport().update()

    def _show_fault(self) -> None:
        self.fault.tell(self.model.fault, remedies=[("Discard the change", self.model.discard_drafts)])

    def _show_state(self) -> None:
        count = wording.count(len(self.rows), "row")
        room = self.width() - sum(each.sizeHint().width() + 4 for each in self.buttons.values())
        self._count.setText(count)
        self._count.setVisible(bool(self.rows) and self._count.fontMetrics().horizontalAdvance(count) < room)
        self.buttons["delete"].setEnabled(self.view.selectionModel().hasSelection())
