"""The tab that lists the questions of a Moving AI `.scen` file, while such a file is the map."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from routescope.core import wording
from routescope.core.graph.grid import cell_text
from routescope.gui.modes.base import Host
from routescope.gui.widgets.result_table import Cell, ResultTable

if TYPE_CHECKING:
    from routescope.core.formats.maps.graphs.movingai import Scenario

_LANE = "scenarios"


def _read(source: str) -> "list[Scenario]":
    from routescope.core.formats.maps.graphs.movingai import is_scenarios, read_scenarios

    return read_scenarios(Path(source)) if is_scenarios(Path(source)) else []


class Scenarios(ResultTable):
    changed = Signal()  # it has rows now, or has none any more
    chosen = Signal(object)  # the places of a start and a goal

    def __init__(self, host: Host) -> None:
        super().__init__("Scenarios")
        self._host, self._source = host, ""
        self._ends: list[tuple[str, str]] = []
        self.row_selected.connect(self._on_row)

    def refresh(self) -> None:
        session, jobs = self._host.session, self._host.jobs
        source = session.document.map.source if session.map and session.map.grid else ""
        if source != self._source:
            self._source = source
            self._show([])
            jobs.drop(_LANE)
            if source:
                jobs.start(_LANE, lambda _: _read(source), self._show, lambda _: None)

    def _show(self, scenarios: "list[Scenario]") -> None:
        had_rows, self._ends = bool(self._ends), [(cell_text(s.start), cell_text(s.goal)) for s in scenarios]
        rows = [
            (each.line, *ends, Cell(wording.number(each.cost, 2), each.cost))
            for each, ends in zip(scenarios, self._ends, strict=True)
        ]
        self.show_rows(("Line", "Start", "Goal", "Published cost"), rows)
        if had_rows != bool(rows):
            self.changed.emit()

    def _on_row(self, index: int) -> None:
        if 0 <= index < len(self._ends):
            self.chosen.emit(self._ends[index])
