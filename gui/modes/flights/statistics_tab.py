"""The tab of a plan's figures, beside those of a pinned plan and of the plan without closures."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from routescope.core.flights.io.statistics import change_text, statistics_side_by_side
from routescope.core.flights.plan import Plan
from routescope.gui.modes.flights.view import View
from routescope.gui.widgets.basics import ElidedLabel, column, row, tool_button
from routescope.gui.widgets.result_table import Cell, ResultTable


class StatisticsTab(QWidget):
    pin_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.pinned: View | None = None
        self._view: View | None = None
        self.pin = tool_button("Pin this plan", lambda: self._set_pinned(self._view), "pin", "link")
        self.unpin = tool_button("Unpin", lambda: self._set_pinned(None), "x", "link")
        self.on_map = QCheckBox("Both on the map")
        self.on_map.setChecked(True)
        self.on_map.clicked.connect(self.pin_changed)
        self._note = ElidedLabel("small")
        self.table = ResultTable("Statistics", "Plan, to see its figures here.")
        heading = row(self.pin, self.unpin, self.on_map, self._note, spacing=12, margins=(8, 2, 8, 0))
        heading.setStretchFactor(self._note, 1)
        self.setLayout(column(heading, self.table, spacing=2))
        self.show_plans(None, None)

    @property
    def compared(self) -> View | None:
        """The pinned view, once another plan shows."""
        view, pinned = self._view, self.pinned
        return pinned if view and pinned and pinned.plan is not view.plan else None

    def show_plans(self, view: View | None, unclosed: Plan | None) -> None:
        self._view, plan = view, view.plan if view else None
        self.pin.setEnabled(plan is not None and (self.pinned is None or self.compared is not None))
        self.unpin.setVisible(self.pinned is not None)
        self.on_map.setVisible(self.pinned is not None)
        self._note.setText(
            "" if self.compared else "Pin a plan, then change the seats or anything else, to compare the two."
        )
        others = {"Pinned plan": self.compared.plan if self.compared else None, "Without closures": unclosed}
        plans = {title: each for title, each in others.items() if each}
        header, rows = ["", "This plan", *(text for title in plans for text in (title, "Change"))], []
        for now, *befores in statistics_side_by_side([plan, *plans.values()]) if plan else ():
            cells: list[str | Cell] = [now.title, Cell(now.text, now.value or 0)]
            for before in befores:
                change = Cell(change_text(before.value, now.value), 0, role="muted")
                cells += [Cell(before.text, before.value or 0), change]
            rows.append(cells)
        self.table.show_rows(header, rows)

    def _set_pinned(self, view: View | None) -> None:
        self.pinned = view
        self.pin_changed.emit()
