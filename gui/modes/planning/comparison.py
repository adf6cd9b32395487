"""The tab in which a planner's methods solve the same problem in turn."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core import wording
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.planning.comparison import Outcome, compare
from routescope.core.planning.methods import Effort, Method
from routescope.gui.modes.planning.solver import Question
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.basics import ElidedLabel, column, row, tool_button
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_CLICK = "Click a row to see its plan."


class Entry(NamedTuple):
    outcome: Outcome[Any]
    cells: Row
    cost: float | None  # where one number ranks the plans


class MethodComparison(QWidget):
    adopted = Signal(object)  # an outcome with a plan

    def __init__(
        self, methods: Mapping[str, Method[Any, Any]], header: Sequence[str], jobs: JobRunner, lane: str
    ) -> None:
        super().__init__()
        self._methods, self._header, self._jobs, self._lane = methods, header, jobs, lane
        self._question: Question | None = None
        self._chosen: Any = None  # the mode's own method and plan
        self._entries: list[Entry] = []  # the worker appends to it
        self.button = tool_button("Run every method", None, "play", "link")
        self.note = ElidedLabel("small")
        self.table = ResultTable(
            "Comparison of methods", "Run every method on these inputs, to see them side by side."
        )
        self.table.row_selected.connect(self._on_row)
        heading = row(self.button, self.note, spacing=12, margins=(8, 2, 8, 0))
        self.setLayout(column(heading, self.table, spacing=2))
        jobs.ticked.connect(self._show)

    @property
    def outcomes(self) -> list[Outcome[Any]]:
        return [each.outcome for each in self._entries]

    def set_ready(self, is_ready: bool) -> None:
        self.button.setEnabled(is_ready)

    def follow(self, question: Question, plan: Any) -> None:
        """Forget a comparison of anything else, and mark the row of this plan."""
        self._chosen = None if plan is None else (question.method, plan)
        if self._question and question._replace(method=self._question.method) != self._question:
            self._jobs.drop(self._lane)
            self._question, self._entries = None, []
            self.note.setText("")
        self._show()
        self._mark()

    def run(
        self,
        question: Question,
        effort: Effort,
        build: Callable[[Monitor], Any],
        judge: Callable[[Any, Any], tuple[Row, float | None]],
    ) -> None:
        """`judge` gives the cells and the cost of a problem's plan."""
        entries: list[Entry] = []
        self._question, self._entries = question, entries

        def work(monitor: Monitor) -> None:
            problem = build(monitor)
            own: Row
            for each in compare(self._methods, problem, effort, monitor):
                own, cost = ([""] * len(self._header), None) if each.error else judge(problem, each.plan)
                time = Cell("" if each.error else wording.elapsed(each.seconds), each.seconds)
                remark = each.error.plain if each.error else "Stopped early" * each.was_cancelled
                entries.append(Entry(each, (*own, time, Cell(remark, role="muted")), cost))

        def done(_: None) -> None:
            limit = f"Each had at most {effort.time_limit_s:g} s. " if effort.time_limit_s else ""
            self.note.setText(limit + _CLICK)

        self._jobs.start(self._lane, work, done, self._on_failure, "Comparing the methods")
        self._show()

    def _on_failure(self, error: RoutescopeError) -> None:
        stopped = f"Stopped after {len(self.outcomes)} of {len(self._methods)} methods."
        self.note.setText(stopped if isinstance(error, CancelledError) else error.plain)

    def _show(self) -> None:
        entries, methods = list(self._entries), list(self._methods.values())
        if self._jobs.is_busy(self._lane) and (done := len(entries)) < len(methods):
            self.note.setText(f"{methods[done].title} is running: {done + 1} of {len(methods)}.")
        if len(entries) == len(self.table.rows):
            return
        best = min((each.cost for each in entries if each.cost is not None), default=None)
        header = "Method", *["Above the best"] * (best is not None), *self._header, "Solved in", ""
        rows = [
            (self._methods[outcome.method].title, *([] if best is None else [_excess(cost, best)]), *cells)
            for outcome, cells, cost in entries
        ]
        has_remarks = any(each.outcome.error or each.outcome.was_cancelled for each in entries)
        self.table.show_rows(header if has_remarks else header[:-1], rows)
        self._mark()

    def _mark(self) -> None:
        found = [(each.method, each.plan) for each in self.outcomes]
        self.table.select_row(found.index(self._chosen) if self._chosen in found else -1)

    def _on_row(self, index: int) -> None:
        if 0 <= index < len(self.outcomes) and self.outcomes[index].plan is not None:
            self.adopted.emit(self.outcomes[index])


def _excess(cost: float | None, best: float) -> Cell:
    if cost is not None and math.isclose(cost, best, rel_tol=1e-9):
        return Cell("Best", 0, role="good")
    return Cell("") if cost is None or best <= 0 else Cell(f"+{cost / best - 1:.1%}", cost / best - 1)
