"""The tab in which algorithms run on the same query."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core import wording
from routescope.core.formats.reports.report import Report, Sheet
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.gui.modes.route.answers import SearchResult
from routescope.gui.modes.route.panel import algorithm_titles
from routescope.gui.widgets.basics import boxed, button, column, row, rule, tool_button
from routescope.gui.widgets.choices import FlowLayout
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_SIDE_WIDTH = 340
_HEADER = ("Algorithm", "Length", "Duration", "Settled", "Search")


class Comparison(QWidget):
    chosen = Signal(object)  # the names of the algorithms to compare

    def __init__(self) -> None:
        super().__init__()
        self.searches: Mapping[str, SearchResult | str] = {}
        self.chips = {
            key: tool_button(title, self._on_chip, kind="chip") for key, title in algorithm_titles().items()
        }
        flow = FlowLayout()
        for chip in self.chips.values():
            chip.setCheckable(True)
            flow.addWidget(chip)
        self.race_button = button("Race side by side", lambda: None, "play")
        self.race_button.setCheckable(True)
        self.table = ResultTable(
            "Comparison of algorithms", "The algorithms are compared here, once there is a route."
        )
        side = boxed(column(row(self.race_button, None), boxed(flow), None, margins=(12, 4, 10, 4)))
        side.setFixedWidth(_SIDE_WIDTH)
        self.setLayout(row(self.table, rule(vertical=True), side, spacing=0))

    def show_chosen(self, names: tuple[str, ...]) -> None:
        for key, chip in self.chips.items():
            chip.setChecked(key in names)

    def show_searches(self, searches: Mapping[str, SearchResult | str], by: str) -> None:
        self.searches = searches
        costs = {
            name: result.route.length_m if by == "length" else result.route.duration_s
            for name, result in searches.items()
            if isinstance(result, SearchResult)
        }
        best = min(costs.values(), default=0.0)
        rows = [_row(name, result, costs.get(name, 0.0), best) for name, result in searches.items()]
        self.table.show_rows(_HEADER, rows)
        self.race_button.setEnabled(bool(costs))

    def report(self) -> Report:
        rows = [
            (
                name,
                round(result.route.length_m, 1),
                round(result.route.duration_s, 1),
                result.route.settled,
                result.route.search_s,
            )
            for name, result in self.searches.items()
            if isinstance(result, SearchResult)
        ]
        return Report(
            "Algorithms",
            [Sheet("Algorithms", ("algorithm", "length_m", "duration_s", "settled", "search_s"), rows)],
        )

    def _on_chip(self) -> None:
        self.chosen.emit(tuple(key for key, chip in self.chips.items() if chip.isChecked()))


def _row(name: str, result: SearchResult | str, cost: float, best: float) -> Row:
    title = ALGORITHMS[name].title if name in ALGORITHMS else name
    if isinstance(result, str):
        return title, Cell("Refused", role="muted", tip=result), "", "", ""
    route, is_worse = result.route, cost > best * (1 + 1e-9) > 0
    return (
        Cell(f"{title}  +{cost / best - 1:,.1%}", role="warning", tip="Worse than the best")
        if is_worse
        else title,
        Cell(wording.distance(route.length_m), route.length_m),
        Cell(wording.duration(route.duration_s), route.duration_s),
        route.settled,
        Cell(wording.elapsed(route.search_s), route.search_s),
    )
