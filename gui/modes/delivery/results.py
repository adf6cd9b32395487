"""The tabs that show a plan, with one selection among them, and the plan's exports."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from routescope.core.delivery.io.phone_page import PAGE_SUFFIX
from routescope.core.delivery.io.report import MOVE_HEADER
from routescope.core.delivery.plan import Plan
from routescope.core.monitor import Monitor
from routescope.gui.exports.writing import write_result
from routescope.gui.modes.base import Export
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.schedule import Schedule, lanes_of
from routescope.gui.modes.delivery.view import Day, Selection, View
from routescope.gui.widgets.result_table import ResultTable

_TABLES = texts.van_rows, texts.stop_rows, texts.unserved_rows, texts.move_rows


class TabledView(View):
    """With the tabs' lanes and rows, which take a while on a large day."""

    def __init__(self, day: Day, plan: Plan | None, monitor: Monitor) -> None:
        super().__init__(day, plan, monitor)
        self.lanes = lanes_of(self)
        self.tables = [make(self, plan) if plan else {} for make in _TABLES]


class Results(QObject):
    selected = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.schedule = Schedule()
        self.runs = ResultTable("Runs", "Plan, and see what each van delivers here.")
        self.stops = ResultTable("Stops", "Plan, and see the wished and actual time of each order here.")
        self.unserved = ResultTable(
            "Not served", "Orders that cannot be served are listed here, with the reason."
        )
        self.moved = ResultTable("Moved", "No order changed driver.")  # a tab only while it has rows
        tables = self.runs, self.stops, self.unserved, self.moved
        self.tabs: dict[str, QWidget] = {
            "Timeline": self.schedule,
            **{each.accessibleName(): each for each in tables[:-1]},
        }
        self._owners: dict[ResultTable, list[Selection]] = {each: [] for each in tables}  # of their rows
        self.schedule.selected.connect(self.selected)
        for table in self._owners:
            table.row_selected.connect(partial(self._on_row, table))

    def show_view(self, view: TabledView | None) -> None:
        self.schedule.show_view(view, view.lanes if view else {})
        headers = (
            texts.van_header(view.plan if view else None),
            texts.STOP_HEADER,
            texts.UNSERVED_HEADER,
            MOVE_HEADER,
        )
        for index, (table, header) in enumerate(zip(self._owners, headers, strict=True)):
            rows = view.tables[index] if view else {}
            self._owners[table] = list(rows)
            table.show_rows(header, list(rows.values()))

    def select(self, selection: Selection) -> None:
        self.schedule.select(selection)
        for table, owners in self._owners.items():
            wanted = Selection(selection.van) if table is self.runs else selection
            table.select_row(owners.index(wanted) if wanted in owners else -1)

    def _on_row(self, table: ResultTable, row: int) -> None:
        self.selected.emit(self._owners[table][row] if row >= 0 else Selection())


def _write(view: View, van: int | None, path: Path, monitor: Monitor) -> object:
    return view.exporter(monitor).write(path, van, partial(write_result, monitor=monitor))


def _write_each(view: View, suffix: str, path: Path, monitor: Monitor) -> None:
    view.exporter(monitor).write_archive(path, suffix, partial(write_result, monitor=monitor))


def _write_times(view: View, path: Path, monitor: Monitor) -> object:
    return write_result(path, view.exporter(monitor).expected_times(), monitor)


def van_exports(view: View, van: int | None) -> list[Export]:
    """Beside the whole plan: what is handed to the drivers and told to the customers."""
    if view.plan is None or not view.plan.runs:
        return []
    tracks = [".gpx"] * view.day.map.is_geographic
    exports = [
        Export("Run sheets", (".pdf",), partial(_write, view, None)),
        Export("Run sheets for phones", (PAGE_SUFFIX,), partial(_write, view, None)),
        Export("Customers' expected times", (".xlsx", ".csv", ".pdf"), partial(_write_times, view)),
        *(Export("A GPX track for each van", (".zip",), partial(_write_each, view, each)) for each in tracks),
    ]
    if van in view.routes:
        suffixes = (".pdf", PAGE_SUFFIX, *tracks, ".csv")
        exports.append(Export(f"Only {view.routes[van].route.name}", suffixes, partial(_write, view, van)))
    return exports
