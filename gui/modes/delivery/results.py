"""The tabs that show a plan, with one selection among them, and the plan's exports."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from routescope.core.delivery.io.exports import reports, van_files, write_archive
from routescope.core.delivery.plan import Plan
from routescope.core.monitor import Monitor
from routescope.gui.exports.writing import write_result
from routescope.gui.modes.base import Export
from routescope.gui.modes.delivery import texts
from routescope.gui.modes.delivery.schedule import Schedule, lanes_of
from routescope.gui.modes.delivery.view import Day, Selection, View
from routescope.gui.widgets.result_table import ResultTable

_TABLES = (
    (texts.VAN_HEADER, texts.van_rows),
    (texts.STOP_HEADER, texts.stop_rows),
    (texts.UNSERVED_HEADER, texts.unserved_rows),
)


class TabledView(View):
    """With the tabs' lanes and rows, which take a while on a large day."""

    def __init__(self, day: Day, plan: Plan | None, monitor: Monitor) -> None:
        super().__init__(day, plan, monitor)
        self.lanes = lanes_of(self)
        self.tables = [make(self, plan) if plan else {} for _, make in _TABLES]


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
        tables = self.runs, self.stops, self.unserved
        self.tabs: dict[str, QWidget] = {
            "Timeline": self.schedule,
            **{each.accessibleName(): each for each in tables},
        }
        self._owners: dict[ResultTable, list[Selection]] = {each: [] for each in tables}  # of their rows
        self.schedule.selected.connect(self.selected)
        for table in self._owners:
            table.row_selected.connect(partial(self._on_row, table))

    def show_view(self, view: TabledView | None) -> None:
        self.schedule.show_view(view, view.lanes if view else {})
        for index, (table, (header, _)) in enumerate(zip(self._owners, _TABLES, strict=True)):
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


def write_plan(view: View, van: int | None, path: Path, monitor: Monitor) -> None:
    assert view.plan
    write_result(path, next(reports(view.plan, view.day.courses, [van], monitor)), monitor)


def van_exports(view: View, van: int | None) -> list[Export]:
    """Beside the whole plan: what is handed to the drivers."""
    plan, map, courses = view.plan, view.day.map, view.day.courses
    if plan is None or not plan.runs:
        return []

    def write_all(path: Path, monitor: Monitor) -> None:
        write_archive(
            path, van_files(plan, courses, Path("van.gpx"), monitor), partial(write_result, monitor=monitor)
        )

    exports = [Export("Run sheets", (".pdf",), partial(write_plan, view, None))]
    exports += [Export("A GPX track for each van", (".zip",), write_all)] * map.is_geographic
    if van in view.routes:
        suffixes = (".pdf", *[".gpx"] * map.is_geographic, ".csv")
        exports.append(
            Export(f"Only {view.routes[van].route.name}", suffixes, partial(write_plan, view, van))
        )
    return exports
