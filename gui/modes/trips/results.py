"""The tabs that tell of a plan."""

from typing import Any

from PySide6.QtCore import QModelIndex, QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices

from routescope.core.trips.plan import Flight
from routescope.gui.modes.trips import texts
from routescope.gui.modes.trips.calendar_strip import CalendarStrip
from routescope.gui.modes.trips.view import View
from routescope.gui.widgets.result_table import ResultTable

_ALOFT, _LINK = map(texts.ITINERARY_HEADER.index, ("In the air", "Link"))


class Results(QObject):
    chosen = Signal(int, object)  # which of the trips, and the row of a city or None

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._choice = 0
        self._rows: list[int] = []  # of the city, for each line of the itinerary
        self._flights: list[Flight] = []
        self.calendar = CalendarStrip()
        self.itinerary = ResultTable("Itinerary", "Choose a home and some cities, and the flights show here.")
        self.trips = ResultTable("Cheapest trips", "The five cheapest orders of the cities show here.")
        self.calendar.lane_selected.connect(self._on_lane)
        self.itinerary.row_selected.connect(
            lambda line: self.chosen.emit(self._choice, self._rows[line] if line >= 0 else None)
        )
        self.itinerary.clicked.connect(self._open_link)
        self.trips.row_selected.connect(lambda line: self.chosen.emit(max(line, 0), None))

    def show_view(self, view: View | None, choice: int) -> None:
        plan, self._choice = view and view.plan, choice
        lines = texts.itinerary(view, choice) if view else []
        self._rows = [row for row, _ in lines]
        self._flights = flights = plan.trips[choice].flights if plan else []
        self.itinerary.show_rows(texts.ITINERARY_HEADER, [line for _, line in lines])
        self.itinerary.setColumnHidden(_LINK - 1, not any(each.service or each.mode for each in flights))
        has_links = any(each.url for each in flights)
        self.itinerary.setColumnHidden(_LINK, not has_links)
        self.itinerary.setColumnHidden(_ALOFT, has_links)  # or the links would be out of sight
        self.trips.show_rows(texts.TRIPS_HEADER, texts.trip_rows(plan) if plan else [])
        self.trips.select_row(choice)
        self.calendar.show_view(view)

    def select(self, row: int | None) -> None:
        if row is None or row not in self._rows:
            self.itinerary.select_row(-1)
        elif self.itinerary.selected_row < 0 or self._rows[self.itinerary.selected_row] != row:
            self.itinerary.select_row(self._rows.index(row))
        self.calendar.select(self._choice if self._rows else -1, (self._choice, row))

    def _open_link(self, cell: QModelIndex) -> None:
        line = self.itinerary.selected_row
        if cell.column() == _LINK and line >= 0 and (link := self._flights[line].link):
            QDesktopServices.openUrl(QUrl(link))

    def _on_lane(self, lane: int) -> None:
        key: Any = self.calendar.selected_key
        self.chosen.emit(self._choice if lane < 0 else lane, key[1] if key else None)
