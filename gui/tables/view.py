"""A table view that fits its columns to a narrow panel or a wide drawer, and stays quick when it is long."""

from PySide6.QtCore import QItemSelectionModel, QSize, Qt
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from routescope.core.formats.tables import Kind
from routescope.gui.tables.model import RowsModel

ROW_HEIGHT = 28
_MEASURED_ROWS = 40
_PADDING, _HEADER_PADDING, _MARK = 22, 22, 20
_NARROWEST_TEXT, _WIDEST_TEXT = 84, 320


def style_table(table: QTableView) -> None:
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setCornerButtonEnabled(False)
    table.setCornerWidget(QWidget())  # the style would draw a frame where the scroll bars meet
    table.setIconSize(QSize(14, 14))
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    table.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
    table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    table.verticalHeader().hide()
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)


class RowsView(QTableView):
    def __init__(self, model: RowsModel, hint: str = "") -> None:
        """`hint` stands in the place of rows while there are none."""
        super().__init__()
        self._rows, self._hint = model, hint
        self._fitting = self._sized_by_hand = False
        self._asked: set[str] = set()  # the keys of rare columns that the user has added
        self._in_use: tuple[object, set[str]] = None, set()  # for which rows, and their columns' keys
        self.setModel(model)
        self.setAccessibleName(model.schema.name.capitalize())
        style_table(self)
        header = self.horizontalHeader()
        # A header asks every selected cell whether its column is selected, each time that it is painted.
        header.setSelectionModel(QItemSelectionModel(model, header))
        header.setMinimumSectionSize(36)
        header.sectionResized.connect(self._on_section_resized)

    def sizeHint(self) -> QSize:
        return QSize(300, 8 * ROW_HEIGHT)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 3 * ROW_HEIGHT)

    def selected_positions(self) -> list[int]:
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        return sorted({position for span in spans for position in range(span.top(), span.bottom() + 1)})

    def add_column(self, section: int) -> None:
        """Show a rare column, though no row has a value in it."""
        self._asked.add(self._rows.schema.columns[section].key)
        self.fit_columns()
        self.setCurrentIndex(self._rows.index(max(self.currentIndex().row(), 0), section))
        self.setFocus()

    def _show_columns(self) -> list[int]:
        """Hide the rare columns that are not in use, and return the sections of the others."""
        schema, rows = self._rows.schema, self._rows.rows
        if self._in_use[0] is not rows:
            self._in_use = rows, {column.key for column in schema.columns_in_use(rows)}
        for section, column in enumerate(schema.columns):
            self.setColumnHidden(section, column.key not in self._in_use[1] | self._asked)
        return [section for section in range(len(schema.columns)) if not self.isColumnHidden(section)]

    def fit_columns(self) -> None:
        """Columns of text give up room or take it; the others keep what their values need."""
        sections = self._show_columns()
        if self._sized_by_hand:
            return
        columns, room = [self._rows.schema.columns[each] for each in sections], self.viewport().width()
        widths = [self._needed_width(section) for section in sections]
        elastic = [at for at, column in enumerate(columns) if column.kind in (Kind.TEXT, Kind.PLACE)]
        if sum(widths) <= room:
            growing = elastic if elastic and room < 2 * sum(widths) else list(range(len(columns)))
            spare = room - sum(widths)
            for order, section in enumerate(growing):
                widths[section] += (spare + order) // len(growing)
        else:
            for _ in range(sum(widths) - room if elastic else 0):
                widest = max(elastic, key=widths.__getitem__)
                widths[widest] -= widths[widest] > _NARROWEST_TEXT
        self._fitting = True
        for section, width in zip(sections, widths, strict=True):
            self.setColumnWidth(section, width)
        self._fitting = False

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_columns()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._rows.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(16, 0, -16, 0), flags, self._hint)

    def _needed_width(self, section: int) -> int:
        model, header = self._rows, self.horizontalHeader()
        texts = (model.index(at, section).data() or "" for at in range(min(model.rowCount(), _MEASURED_ROWS)))
        cells = max((self.fontMetrics().horizontalAdvance(text[:80]) for text in texts), default=0)
        title = header.fontMetrics().horizontalAdvance(model.headerData(section, Qt.Orientation.Horizontal))
        cells += _MARK * (section == 0 and bool(model.notes))
        return max(min(cells + _PADDING, _WIDEST_TEXT), title + _HEADER_PADDING)

    def _on_section_resized(self) -> None:
        is_dragged = self.horizontalHeader().underMouse() and bool(QGuiApplication.mouseButtons().value)
        self._sized_by_hand |= is_dragged and not self._fitting
