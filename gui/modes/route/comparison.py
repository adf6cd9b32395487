"""The tab in which algorithms run on the same query."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QToolButton, QWidget

from routescope.core import wording
from routescope.core.formats.reports.report import Report, Sheet
from routescope.core.graph.map import Map
from routescope.core.paths.figures import figure_keys, figures
from routescope.core.paths.route import Route
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.gui.modes.route.answers import SearchResult
from routescope.gui.modes.route.panel import NOT_SHORTEST, NOT_SHORTEST_MEANS, algorithm_titles
from routescope.gui.widgets.basics import boxed, button, clear, column, row, rule, tool_button
from routescope.gui.widgets.choices import FlowLayout
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_SIDE_WIDTH = 440


class Comparison(QWidget):
    chosen = Signal(object)  # the names of the algorithms to compare

    def __init__(self) -> None:
        super().__init__()
        self.searches: Mapping[str, SearchResult | str] = {}
        self.chips: dict[str, QToolButton] = {}
        self._flow = flow = FlowLayout()
        self.race_button = button("Race side by side", lambda: None, "play")
        self.race_button.setCheckable(True)
        self.table = ResultTable(
            "Comparison of algorithms", "The algorithms are compared here, once there is a route."
        )
        side = boxed(column(row(self.race_button, None), boxed(flow), None, margins=(12, 4, 10, 4)))
        side.setFixedWidth(_SIDE_WIDTH)
        self.setLayout(row(self.table, rule(vertical=True), side, spacing=0))

    def show_chosen(self, names: tuple[str, ...]) -> None:
        if (titles := algorithm_titles()).keys() != self.chips.keys():  # a script may have added its own
            clear(self._flow)
            self.chips = {
                key: tool_button(title, self._on_chip, kind="chip") for key, title in titles.items()
            }
            for chip in self.chips.values():
                chip.setCheckable(True)
                chip.setToolTip(NOT_SHORTEST_MEANS if NOT_SHORTEST in chip.text() else "")
                self._flow.addWidget(chip)
        for key, chip in self.chips.items():
            chip.setChecked(key in names)

    @property
    def _routes(self) -> list[Route]:
        return [each.route for each in self.searches.values() if isinstance(each, SearchResult)]

    def is_about(self, map: Map) -> bool:
        """Whether it has routes, and on this map."""
        return any(route.conditions.map is map for route in self._routes)

    def show_searches(self, searches: Mapping[str, SearchResult | str]) -> None:
        self.searches = searches
        best = min((route.cost for route in self._routes), default=0.0)
        is_plain = all(route.conditions.map.is_unitless for route in self._routes)
        header = ("Algorithm", *(("Cost",) if is_plain else ("Length", "Duration")), "Settled", "Search")
        rows = [(*_row(name, result, best), "", "", "")[: len(header)] for name, result in searches.items()]
        self.table.show_rows(header, rows)
        self.race_button.setEnabled(bool(self._routes))

    def report(self) -> Report | None:
        if not (routes := self._routes):
            return None
        map = routes[0].conditions.map
        rows: list[tuple[str | float, ...]] = [
            (route.algorithm, *figures(map, route.length_m, route.duration_s), route.settled, route.search_s)
            for route in routes
        ]
        header = ("algorithm", *figure_keys(map), "settled", "search_s")
        return Report("Algorithms", [Sheet("Algorithms", header, rows)])

    def _on_chip(self) -> None:
        self.chosen.emit(tuple(key for key, chip in self.chips.items() if chip.isChecked()))


def _row(name: str, result: SearchResult | str, best: float) -> Row:
    title = ALGORITHMS[name].title if name in ALGORITHMS else name
    if isinstance(result, str):
        return title, Cell("Refused", role="muted", tip=result)
    route, map = result.route, result.route.conditions.map
    excess = route.cost - best
    by_how_much = f"{excess / best:,.1%}" if best > 0 and not map.is_unitless else map.weight_text(excess)
    return (
        Cell(f"{title}  +{by_how_much}", role="warning", tip="Worse than the best")
        if excess > 1e-9 * abs(best)
        else title,
        Cell(map.weight_text(route.length_m), route.length_m),
        *([] if map.is_unitless else [Cell(wording.duration(route.duration_s), route.duration_s)]),
        route.settled,
        Cell(wording.elapsed(route.search_s) if result.is_timed else "", route.search_s),
    )
