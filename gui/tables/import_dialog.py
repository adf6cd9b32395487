"""The preview of an import: what each column holds, what was read, and every row that was not."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtWidgets import QDialog, QProgressBar, QTableView, QTabWidget, QWidget

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.tables import Problem, Reading, Schema, TableOptions, examine
from routescope.core.formats.tables.values.coordinates import Bounds
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.gui.tables.import_options import OptionsPanel
from routescope.gui.tables.mapping import ColumnMapping
from routescope.gui.tables.matches import MatchesView, ShownMap
from routescope.gui.tables.model import ROOT, Index, Role, RowsModel
from routescope.gui.tables.view import RowsView, style_table
from routescope.gui.widgets.basics import ElidedLabel, boxed, button, column, label, plain_tip, row, rule
from routescope.gui.widgets.notice import Notice

RunJob = Callable[[Callable[[Monitor], Any], Callable[[Any], object], Callable[[Any], object]], object]

_ADDRESSES = 2  # the tab
_REMEDIES = {
    "columns": "Choose what each column holds.",
    "decimal": "Choose how numbers are written.",
    "date_order": "Choose whether the day or the month comes first.",
    "axis_order": "Correct the file, or choose which coordinate comes first in every row.",
    "encoding": "Choose the file's encoding.",
}


class ProblemsModel(QAbstractTableModel):
    _TITLES = ("Line", "Column", "Value", "Problem")

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.problems: tuple[Problem, ...] = ()

    def set_problems(self, problems: tuple[Problem, ...]) -> None:
        self.beginResetModel()
        self.problems = problems
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.problems)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            self._TITLES[section]
            if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
            else None
        )

    def data(self, cell: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        text = plain_text(self.problems[cell.row()][cell.column()])[:500]
        if self._TITLES[cell.column()] == "Problem":
            text = text[:1].upper() + text[1:]
        return text if role == Role.DisplayRole else plain_tip(text)


class ImportDialog(QDialog):
    imported = Signal(object, bool)  # the rows, and whether they replace those in the table

    def __init__(
        self,
        source: Path | str,
        schema: Schema,
        run_job: RunJob,
        near: Bounds | None = None,
        existing_rows: int = 0,
        header_optional: bool = False,
        parent: QWidget | None = None,
        shown_map: ShownMap | None = None,
    ) -> None:
        """`source` is a file, or pasted text. With `shown_map`, a tab shows the addresses on it."""
        super().__init__(parent)
        self._source, self._schema, self._run_job, self._near = source, schema, run_job, near
        self._existing, self._header_optional = existing_rows, header_optional or isinstance(source, str)
        self.options, self.reading = TableOptions(), Reading[Any]()
        self.takes_good_rows = True  # False where the file is linked, and so must be read whole
        self._request: Monitor | None = None  # the read that is awaited

        self.panel, self.mapping = OptionsPanel(schema, isinstance(source, Path)), ColumnMapping(schema)
        self.panel.chosen.connect(self._on_option)
        self.mapping.changed.connect(self._on_mapping)
        self.notice, self._status = Notice(), label(kind="muted")
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setMaximumWidth(120)
        self.matches = MatchesView(shown_map, schema) if shown_map else None
        self._make_tabs()
        self.add_button = button("Add", lambda: self._finish(replace=False), primary=True)
        self.replace_button = button("Replace the table", lambda: self._finish(replace=True))
        self.add_button.setDefault(True)
        self._lay_out()
        self.replace_button.setVisible(existing_rows > 0)
        self._read()

    @property
    def is_reading(self) -> bool:
        return self._request is not None

    def done(self, result: int) -> None:
        self._abandon()
        if self.matches:
            self.matches.stop()
        super().done(result)

    def _make_tabs(self) -> None:
        self.rows, self.problems = RowsModel(self._schema, editable=False), ProblemsModel(self)
        self._rows_view, problems = RowsView(self.rows), QTableView()
        self.rows.setParent(self._rows_view)
        problems.setModel(self.problems)
        style_table(problems)
        problems.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        problems.horizontalHeader().setStretchLastSection(True)
        for section, width in enumerate((64, 120, 170)):
            problems.setColumnWidth(section, width)
        self.tabs = QTabWidget()
        self.tabs.addTab(self._rows_view, "Rows as read")
        self.tabs.addTab(problems, "Problems")
        self.tabs.setTabVisible(1, False)
        if self.matches:
            self.tabs.setTabVisible(self.tabs.addTab(self.matches, "Addresses"), False)
            self.matches.changed.connect(self._show_matches)

    def _lay_out(self) -> None:
        self.setWindowTitle(f"Import {self._schema.name}")
        source = ElidedLabel("muted")
        source.setText(self._source.name if isinstance(self._source, Path) else "From the clipboard")
        columns = boxed(column(label("What each column holds", "small"), self.mapping, rule(), spacing=4))
        options = boxed(row(self.panel, rule(vertical=True), spacing=16))
        for part in (columns, options):  # the map of the addresses needs their room
            self.tabs.currentChanged.connect(lambda tab, part=part: part.setVisible(tab != _ADDRESSES))
        tables = column(columns, self.tabs, spacing=4)
        tables.setStretchFactor(columns, 4)
        tables.setStretchFactor(self.tabs, 5)
        cancel = button("Cancel", self.reject)
        whole = column(
            column(label(self.windowTitle(), "title"), source, spacing=2),
            self.notice,
            row(options, tables, spacing=16),
            rule(),
            row(self._status, self._busy, None, cancel, self.replace_button, self.add_button, spacing=8),
            spacing=12,
            margins=(20, 16, 20, 14),
        )
        whole.setStretch(2, 1)
        self.setLayout(whole)
        self.resize(980, 640)

    def _on_option(self, name: str, value: Any) -> None:
        self.options = replace(self.options, **{name: value})
        if name in ("sheet", "delimiter", "header_line"):  # the columns are now other ones
            self.options = replace(
                self.options, columns=(), header_line=value if name == "header_line" else None
            )
        self._read()

    def _on_mapping(self, columns: tuple[tuple[str, str], ...]) -> None:
        """Columns are chosen by number, so the header, sheet and delimiter must stay those that are shown."""
        grid, layout = self.reading.grid, self.reading.layout
        if grid and layout:
            line = grid.lines[layout.start - 1] if layout.has_header else 0
            shown: dict[str, Any] = {"sheet": grid.sheet or None, "delimiter": grid.delimiter or None}
            self.options = replace(self.options, columns=columns, header_line=line, **shown)
            self._read()

    def _abandon(self) -> None:
        if self._request:
            self._request.cancel()
        self._request = None

    def _read(self) -> None:
        self._abandon()
        self._request = request = Monitor()
        arguments = self._source, self._schema, self.options, self._near, self._header_optional
        self._status.setText("Reading…")
        self._busy.show()
        self._enable(False)

        def show(reading: Reading, failure: Exception | None = None) -> None:
            if not request.cancelled:
                self._show(reading, failure)

        self._run_job(lambda _: examine(*arguments, request), show, lambda error: show(Reading(), error))

    def _show(self, reading: Reading, failure: Exception | None) -> None:
        self._request, self.reading = None, reading
        table, error = reading.table, reading.error
        rows, problems = table.rows if table else (), error.problems if error and table else ()
        can_take = bool(rows) and (self.takes_good_rows or not problems)
        self.panel.show_reading(reading, self.options.sheet, self.options.header_line)
        self.mapping.show_reading(reading)
        self.rows.set_rows(rows)
        self._rows_view.fit_columns()
        self.problems.set_problems(problems)
        self.tabs.setTabText(1, f"Problems ({len(problems):,})")
        self.tabs.setTabVisible(1, bool(problems))
        self.tabs.setCurrentIndex(int(bool(problems)))
        if self.matches:
            self.matches.show_rows(rows)

        warnings = [plain_text(warning) for warning in table.warnings] if table else []
        bad = wording.count(len({problem.line for problem in problems}), "row")
        if problems:
            told = (
                f"{bad} cannot be read. Correct the {'file' if isinstance(self._source, Path) else 'cells'}"
            )
            self.notice.tell(
                "\n".join([f"{told}, or take only the good rows." if can_take else f"{told}.", *warnings])
            )
        elif fault := failure or error:
            option = error.option or "" if error else ""
            told = f"{_explain(fault)} {_REMEDIES.get(option, '')}".strip()
            self.notice.tell(told, "error", self.panel.answers(option))
        else:
            self.notice.tell(
                "\n".join(warnings if rows else ["The table has a header, but no rows."]), "warning"
            )
        counted = wording.count(len(rows), "good row" if problems else "row")
        self.add_button.setText(
            f"{'Add' if self._existing else 'Import'} {counted if can_take else ''}".strip()
        )
        self._status.setText(
            f"The table has {wording.count(self._existing, 'row')} now." * bool(self._existing)
        )
        self._busy.hide()
        self._enable(can_take)

    def _show_matches(self) -> None:
        assert self.matches
        count, doubtful, is_new = (
            len(self.matches.entries),
            self.matches.doubtful,
            not self.tabs.isTabVisible(_ADDRESSES),
        )
        self.tabs.setTabText(_ADDRESSES, f"Addresses ({doubtful:,} to check)" if doubtful else "Addresses")
        self.tabs.setTabVisible(_ADDRESSES, count > 0)
        if count:
            self._status.setText(self.matches.summary)
        # If none was found, the wrong column may have been read, so the columns stay in view.
        if is_new and doubtful and self.matches.has_any and not self.problems.problems:
            self.tabs.setCurrentIndex(_ADDRESSES)

    def _enable(self, enabled: bool) -> None:
        self.add_button.setEnabled(enabled)
        self.replace_button.setEnabled(enabled)

    def _finish(self, replace: bool) -> None:
        self.imported.emit(self.matches.applied(self.rows.rows) if self.matches else self.rows.rows, replace)
        self.accept()


def _explain(error: Exception) -> str:
    """The dialog already shows which file is meant, and has controls in the place of flags."""
    if not isinstance(error, InputError):
        return str(error)
    cause = plain_text(error.cause)
    return f"Line {error.line}: {cause}" if error.line else cause[:1].upper() + cause[1:]
