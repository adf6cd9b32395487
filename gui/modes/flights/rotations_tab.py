"""The tab that leads from the rotations to one's legs, and from a leg to who is aboard."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core import wording
from routescope.gui.modes.flights import texts
from routescope.gui.modes.flights.column_widths import show_in_widths
from routescope.gui.modes.flights.selection import Selection
from routescope.gui.modes.flights.view import View
from routescope.gui.widgets.basics import ElidedLabel, boxed, column, row, rule, tool_button
from routescope.gui.widgets.lazy_rows import LazyRows
from routescope.gui.widgets.result_table import ResultTable


class RotationsTab(QWidget):
    selected = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._view: View | None = None
        self._selection = Selection()
        self._numbers: Sequence[int] = ()
        self.heading = ElidedLabel("small")
        self.show_all = tool_button("Show all", lambda: self.selected.emit(Selection()), "x", "link")
        self._filter = boxed(row(self.show_all, self.heading, margins=(6, 0, 6, 0)))
        self.rotations = ResultTable("Rotations")
        self.legs, self.aboard = ResultTable("Legs"), ResultTable("Passengers aboard", "Nobody is aboard.")
        self.rotations.setToolTip("Click a rotation for its legs.")
        self.legs.setToolTip("Click a leg to see who is aboard.")
        self.rotations.row_selected.connect(self._on_rotation)
        self.legs.row_selected.connect(self._on_leg)
        # A pane is there only while it has something to show, so that long rotations have the room.
        self._panes = [boxed(row(rule(True), table, spacing=0)) for table in (self.legs, self.aboard)]
        tables = row(self.rotations, *self._panes, spacing=0)
        tables.setStretch(0, 1)
        for pane, width in zip(self._panes, (330, 180), strict=True):
            pane.setFixedWidth(width)
        self.setLayout(column(self._filter, tables, spacing=0))
        self.show_selection(None, self._selection)

    def show_selection(self, view: View | None, selection: Selection) -> None:
        old, is_new = self._selection, view is not self._view
        self._view, self._selection, plan = view, selection, view.plan if view else None
        self._filter.setVisible(bool(plan and selection.airports))
        self.rotations.empty_text = "No aircraft flies here." if plan else "Plan, to see the rotations."
        for pane, chosen in zip(self._panes, (selection.rotation, selection.leg), strict=True):
            pane.setVisible(plan is not None and chosen is not None)
        if view is None or plan is None:
            for table in (self.rotations, self.legs, self.aboard):
                table.show_rows((), ())
            return
        if is_new or old.airports != selection.airports:
            self._numbers = selection.rotations(view)
            rows = LazyRows(self._numbers, lambda number: texts.rotation_row(number, plan.rotations[number]))
            show_in_widths(self.rotations, texts.rotations_header(plan), rows)
            where = ("through " if len(selection.airports) == 1 else "between ") + " and ".join(
                map(view.title, selection.airports)
            )
            self.heading.setText(f"{wording.count(len(rows), 'rotation')} {where}")
        for index, title in enumerate(texts.rotations_header(plan)):
            self.rotations.setColumnHidden(
                index, selection.leg is not None and title not in ("No.", "Rotation")
            )
        rotation, leg = selection.chosen_rotation(view), selection.chosen_leg(view)
        if is_new or old.rotation != selection.rotation:
            legs = (
                [texts.leg_row(plan, each, plan.seats_of(rotation)) for each in rotation.legs]
                if rotation
                else []
            )
            show_in_widths(self.legs, texts.legs_header(plan), legs)
        aboard = plan.aboard(leg) if leg else {}
        journeys = [(" → ".join(ends), count) for ends, count in aboard.items()]
        show_in_widths(self.aboard, texts.ABOARD_HEADER, journeys)
        self.rotations.select_row(
            -1 if selection.rotation is None else self._numbers.index(selection.rotation)
        )
        self.legs.select_row(-1 if selection.leg is None else selection.leg)

    def _on_rotation(self, index: int) -> None:
        self.selected.emit(Selection(self._selection.airports, self._numbers[index] if index >= 0 else None))

    def _on_leg(self, index: int) -> None:
        self.selected.emit(replace(self._selection, leg=index if index >= 0 else None))
