"""The tab that charts the passengers against the flight hours, as the minimum load varies."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core.flights.plan import TradeOff
from routescope.gui.modes.flights.column_widths import show_in_widths
from routescope.gui.modes.flights.texts import hours_text
from routescope.gui.modes.flights.view import View
from routescope.gui.widgets.basics import row, rule
from routescope.gui.widgets.chart import Chart, Series
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_HEADER = ("Minimum", "Passengers", "Hours", "Per hour")


class TradeOffTab(QWidget):
    chosen = Signal(float)  # a minimum load

    def __init__(self) -> None:
        super().__init__()
        self._points: tuple[TradeOff, ...] = ()
        self.table = ResultTable("Minimum loads")
        self.table.setToolTip("Click a row to drop the rotations below that load.")
        self.table.row_selected.connect(self._on_row)
        self.chart = Chart(
            "Flight hours", "Passengers", "Plan, to see what dropping thin rotations would save."
        )
        self.chart.legend_offset = -10, -4
        both = row(self.table, rule(True), self.chart, spacing=0)
        both.setStretchFactor(self.table, 2)
        both.setStretchFactor(self.chart, 3)
        self.setLayout(both)

    def show_view(self, view: View | None) -> None:
        self._points = points = view.plan.trade_off if view and view.plan else ()
        present = [each for each in points if view and each.min_load == view.airline.min_load]
        show_in_widths(self.table, dict.fromkeys(_HEADER, 0), [_row(each) for each in points])
        self.table.select_row(points.index(present[0]) if present else -1)
        self.chart.show_series(
            [
                Series(
                    name,
                    [each.flight_hours for each in own],
                    [each.passengers for each in own],
                    shade,
                    dots=True,
                )
                for shade, (name, own) in enumerate((("Each minimum load", points), ("This plan", present)))
            ]
        )

    def _on_row(self, index: int) -> None:
        if index >= 0:
            self.chosen.emit(self._points[index].min_load)


def _row(point: TradeOff) -> Row:
    each_hour = point.passengers / point.flight_hours if point.flight_hours else 0.0
    return (
        Cell(f"{point.min_load:.0%}" if point.min_load else "Carry all", point.min_load),
        point.passengers,
        Cell(hours_text(point.flight_hours), point.flight_hours),
        Cell(f"{each_hour:.1f}" if each_hour else "", each_hour),
    )
