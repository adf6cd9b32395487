"""Shows what each column or property of a map's file became, and lets the user change that."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHeaderView,
    QLineEdit,
    QProgressBar,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from routescope.core import wording
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.formats.maps.fields import UNUSED, is_called, provenance_of
from routescope.core.formats.maps.options import MAX_JOIN_M
from routescope.core.formats.maps.schemas import EDGES, NODE_PROPERTIES, NODES
from routescope.core.formats.tables.vocabulary import units_like
from routescope.core.graph.map import Map
from routescope.core.graph.provenance import Provenance, Use
from routescope.core.messages import plain_text
from routescope.core.project.document import MapReference
from routescope.core.project.linking import open_reference
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.tables.mapping import Choice
from routescope.gui.tables.view import ROW_HEIGHT, style_table
from routescope.gui.widgets.basics import ElidedLabel, boxed, button, column, label, plain_tip, row, rule
from routescope.gui.widgets.notice import Notice

_LANE = "map preview"
_MOST_SHOWN = 300
_TITLES = {
    "edges": {each.header: each.title for each in EDGES.columns},
    "nodes": {each.header: each.title for each in (NODES.columns[0], *NODE_PROPERTIES.columns)},
}
_UNITS = {"length": "m", "speed": "kmh", "maxspeed": "kmh", "maxspeed_backward": "kmh", "travel_time": "s"}
_JOINS_M = (0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 25.0, MAX_JOIN_M)


class MapReadingDialog(QDialog):
    chosen = Signal(object, object)  # the reference, and its map

    def __init__(self, parent: QWidget, jobs: JobRunner, reference: MapReference) -> None:
        super().__init__(parent)
        self._jobs, self.reference = jobs, reference
        self._map: Map | None = None
        self.notice, self._status, self._source = Notice(), label(kind="muted"), ElidedLabel("muted")
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.setMaximumWidth(120)
        self.table = QTableWidget(0, 5)
        self.boxes: dict[str, tuple[QComboBox, QComboBox]] = {}  # by header: what it holds, and its unit
        self.layer, self.decimal, self.join, self.crs = (
            QComboBox(),
            QComboBox(),
            QComboBox(),
            QLineEdit(reference.crs),
        )
        self.open_button = button("Use this reading", self._finish, primary=True)
        self._groups: dict[QWidget, QWidget] = {}
        self._crs_name = label(kind="small", wrap=True)
        self._make_options()
        self._lay_out()
        self._show(Provenance())
        self.table.setFocus()
        self._read()

    def done(self, result: int) -> None:
        self._jobs.drop(_LANE)
        super().done(result)

    def _make_options(self) -> None:
        for title, mark in (("Automatic", None), ("Point: 1,234.5", "."), ("Comma: 1.234,5", ",")):
            self.decimal.addItem(title, mark)
        self.decimal.setCurrentIndex([None, ".", ","].index(self.reference.decimal))
        joins = sorted({0.0, *_JOINS_M, self.reference.join_m})
        for metres in joins:
            self.join.addItem(f"Gaps under {metres:g} m" if metres else "Only where they meet", metres)
        self.join.setCurrentIndex(joins.index(self.reference.join_m))
        self.crs.setPlaceholderText("Such as EPSG:3857")
        self.layer.activated.connect(lambda: self._change(layer=self.layer.currentData(), columns=()))
        self.decimal.activated.connect(lambda: self._change(decimal=self.decimal.currentData()))
        self.join.activated.connect(lambda: self._change(join_m=self.join.currentData()))
        self.crs.editingFinished.connect(lambda: self._change(crs=self.crs.text().strip()))
        titles = "Layer", "Coordinate system", "Join lines", "Numbers"
        for title, field in zip(titles, (self.layer, self.crs, self.join, self.decimal), strict=True):
            field.setAccessibleName(title)
            below = [self._crs_name] if field is self.crs else []
            self._groups[field] = boxed(column(label(title, "small"), field, *below, spacing=3))

    def _lay_out(self) -> None:
        self.setWindowTitle("How the map is read")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        style_table(table := self.table)
        table.setAccessibleName("The file's columns")
        table.setHorizontalHeaderLabels(["Of", "Column", "Values", "Read as", "Unit"])
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.setTabKeyNavigation(False)
        table.verticalHeader().setDefaultSectionSize(ROW_HEIGHT + 10)
        table.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        for section, width in ((0, 64), (1, 150), (3, 190), (4, 96)):
            table.setColumnWidth(section, width)
        options = boxed(column(*self._groups.values(), None, spacing=10))
        options.setFixedWidth(180)
        cancel = button("Cancel", self.reject)
        for each in (cancel, self.open_button):
            each.setAutoDefault(False)  # Enter belongs to the coordinate system's field
        whole = column(
            column(label(self.windowTitle(), "title"), self._source, spacing=2),
            self.notice,
            row(options, rule(vertical=True), table, spacing=16),
            rule(),
            row(self._status, self._busy, None, cancel, self.open_button, spacing=8),
            spacing=12,
            margins=(20, 16, 20, 14),
        )
        whole.setStretch(2, 1)
        self.setLayout(whole)
        self.resize(960, 560)

    def _change(self, **changes: object) -> None:
        if (changed := replace(self.reference, **changes)) != self.reference:  # type: ignore[arg-type]
            self.reference = changed
            self._read()

    def _read(self) -> None:
        self._status.setText("Reading…")
        self._busy.show()
        self.open_button.setEnabled(False)
        self._jobs.start(_LANE, partial(open_reference, self.reference), self._on_read, self._on_failure)

    def _on_read(self, found: tuple[MapReference, Map]) -> None:
        self.reference, self._map = found
        map = found[1]
        self.notice.tell("\n".join(plain_text(each) for each in map.warnings), "warning")
        self._status.setText(
            f"{wording.count(len(map.ids), 'vertex', 'vertices')} and {wording.count(len(map.links), 'link')}"
        )
        self.open_button.setEnabled(True)
        self._show(map.provenance)

    def _on_failure(self, error: RoutescopeError) -> None:
        self._status.setText("")
        self._busy.hide()
        if not isinstance(error, CancelledError):
            cause, line = plain_text(getattr(error, "cause", error)), getattr(error, "line", None)
            self.notice.tell(f"Line {line}: {cause}" if line else cause[:1].upper() + cause[1:])
        if known := provenance_of(error):
            self._show(known)

    def _show(self, known: Provenance) -> None:
        self._busy.hide()
        self._source.setText(" · ".join(filter(None, (Path(self.reference.source).name, known.format))))
        self.layer.clear()
        can_read_all = not known.layer or known.format == "KML"
        for name in ("", *known.layers) if can_read_all else known.layers:
            self.layer.addItem(name or "All", name)
        self.layer.setCurrentText(known.layer)
        self._crs_name.setText(known.crs and f"Read as {known.crs}")
        is_shown: dict[QWidget, bool] = {self.layer: len(known.layers) > 1, self.join: known.is_lines}
        for field, group in self._groups.items():
            group.setVisible(is_shown.get(field, True))
        self._known, sides = known, {"edges": known.edges, "nodes": known.nodes}
        uses = [(side, use) for side, own in sides.items() for use in own[:_MOST_SHOWN]]
        self.table.setColumnHidden(4, not any(use.key in _UNITS for use in known.edges))
        focused = self.focusWidget() and self.focusWidget().accessibleName()
        self.table.setColumnHidden(0, not known.nodes)
        self.table.setRowCount(len(uses))
        self.boxes = {}
        for at, (side, use) in enumerate(uses):
            self._show_use(at, side, use)
        for box in (box for pair in self.boxes.values() for box in pair if box.accessibleName() == focused):
            box.setFocus()

    def _show_use(self, at: int, side: str, use: Use) -> None:
        for section, text in enumerate((side.capitalize(), use.header, use.examples)):
            item = QTableWidgetItem(" ".join(text.split())[:200])
            item.setToolTip(plain_tip(item.text()))
            item.setFlags(Qt.ItemFlag.ItemIsEnabled if use.key or section == 1 else Qt.ItemFlag.NoItemFlags)
            self.table.setItem(at, section, item)
        titles = {"": "Not used", **_TITLES[side]}
        titles.setdefault(use.key, use.key[:1].upper() + use.key[1:])
        holds, unit = self.boxes[use.header] = (
            Choice(f"What {use.header} holds"),
            Choice(f"The unit of {use.header}"),
        )
        for key, title in titles.items():
            holds.addItem(title, key)
        holds.setCurrentIndex(list(titles).index(use.key))
        holds.activated.connect(lambda: self._choose(side, use, holds.currentData(), ""))
        self.table.setCellWidget(at, 3, _padded(holds))
        if use.key not in _UNITS:
            self.table.removeCellWidget(at, 4)
            return
        unit.addItems([*["None"] * (not use.unit), *units_like(_UNITS[use.key])])
        unit.setCurrentText(use.unit)
        unit.activated.connect(
            lambda: self._choose(side, use, use.key, unit.currentText().removeprefix("None"))
        )
        self.table.setCellWidget(at, 4, _padded(unit))

    def _choose(self, side: str, use: Use, key: str, unit: str) -> None:
        if (key, unit or use.unit) == (use.key, use.unit):
            return
        # Nodes and edges may each have a column of this name.
        other = "nodes" if side == "edges" else "edges"
        kept = [
            (own, header)
            for own, header in self.reference.columns
            if own.partition(" (")[0] not in (key, use.key)
            and (own in _TITLES[other] or not is_called(use.header, header))
        ]
        is_shared = any(each.header == use.header for each in getattr(self._known, other))
        freed = [(use.key, "")] if use.key in _TITLES[side] and use.key != key else []
        taken = [(f"{key} ({unit})" if unit else key or UNUSED, use.header)] if key or not is_shared else []
        self._change(columns=(*kept, *freed, *taken))

    def _finish(self) -> None:
        self.chosen.emit(self.reference, self._map)
        self.accept()


def _padded(box: QComboBox) -> QWidget:
    return boxed(row(box, margins=(0, 3, 0, 3)))
