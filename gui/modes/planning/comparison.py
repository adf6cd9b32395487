"""The tab in which a planner's methods solve the same problem in turn."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from routescope.core import wording
from routescope.core.advice import without_flags
from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, Method
from routescope.gui.modes.planning.convergence import curves_of
from routescope.gui.modes.planning.solver import Question
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.widgets.basics import ElidedLabel, column, row, tool_button
from routescope.gui.widgets.chart import Series
from routescope.gui.widgets.result_table import Cell, ResultTable, Row

_CLICK = "Click a row to see its plan."


class Columns(NamedTuple):
    header: Sequence[str]
    describe: Callable[[Any], Row]
    cost: Callable[[Any], float | None]


@dataclass(frozen=True, eq=False)
class Outcome:
    """Without a plan, the remark says why."""

    method: str
    plan: Any
    cells: Row
    remark: str
    cost: float | None = None
    curves: list[Series] = field(default_factory=list)


class MethodComparison(QWidget):
    adopted = Signal(object)  # an outcome with a plan

    def __init__(
        self, methods: Mapping[str, Method[Any, Any]], columns: Columns, jobs: JobRunner, lane: str
    ) -> None:
        super().__init__()
        self._methods, self._columns, self._jobs, self._lane = methods, columns, jobs, lane
        self._question: Question | None = None
        self._chosen: Any = None  # the mode's own method and plan
        self.outcomes: list[Outcome] = []  # the worker appends to it
        self.button = tool_button("Run every method", None, "play", "link")
        self.note = ElidedLabel("small")
        self.table = ResultTable(
            "Comparison of methods", "Run every method on these inputs, to see them side by side."
        )
        self.table.row_selected.connect(self._on_row)
        heading = row(self.button, self.note, spacing=12, margins=(8, 2, 8, 0))
        self.setLayout(column(heading, self.table, spacing=2))
        jobs.ticked.connect(self._show)

    def set_ready(self, is_ready: bool) -> None:
        self.button.setEnabled(is_ready)

    def follow(self, question: Question, plan: Any) -> None:
        """Forget a comparison of anything else, and mark the row of this plan."""
        self._chosen = None if plan is None else (question.method, plan)
        if self._question and question._replace(method=self._question.method) != self._question:
            self._jobs.drop(self._lane)
            self._question, self.outcomes = None, []
            self.note.setText("")
        self._show()
        self._mark()

    def run(self, question: Question, build: Callable[[Monitor], Any], effort: Effort) -> None:
        outcomes: list[Outcome] = []
        self._question, self.outcomes = question, outcomes

        def work(monitor: Monitor) -> None:
            problem = build(monitor)
            for key in self._methods:
                outcomes.append(self._try(key, problem, effort, monitor))

        def done(_: None) -> None:
            limit = f"Each had at most {effort.time_limit_s:g} s. " if effort.time_limit_s else ""
            self.note.setText(limit + _CLICK)

        self._jobs.start(self._lane, work, done, self._on_failure, "Comparing the methods")
        self._show()

    def _try(self, key: str, problem: Any, effort: Effort, monitor: Monitor) -> Outcome:
        # The last method's deadline and best plan must not pass for this one's.
        monitor.start_clock(self._methods[key].title, None)
        monitor.best = None
        try:
            plan = self._methods[key].solve(problem, effort, monitor)
        except CancelledError:
            raise
        except RoutescopeError as error:
            return Outcome(key, None, [""] * (len(self._columns.header) + 1), without_flags(str(error)))
        seconds, curves = monitor.elapsed_s, curves_of(monitor)
        cells = *self._columns.describe(plan), Cell(wording.elapsed(seconds), seconds)
        return Outcome(
            key, plan, cells, "Stopped early" * monitor.cancelled, self._columns.cost(plan), curves
        )

    def _on_failure(self, error: RoutescopeError) -> None:
        stopped = f"Stopped after {len(self.outcomes)} of {len(self._methods)} methods."
        self.note.setText(stopped if isinstance(error, CancelledError) else without_flags(str(error)))

    def _show(self) -> None:
        outcomes, methods = list(self.outcomes), list(self._methods.values())
        if self._jobs.is_busy(self._lane) and len(outcomes) < len(methods):
            self.note.setText(
                f"{methods[len(outcomes)].title} is running: {len(outcomes) + 1} of {len(methods)}."
            )
        if len(outcomes) == len(self.table.rows):
            return
        best = min((each.cost for each in outcomes if each.cost is not None), default=None)
        header = "Method", *["Above the best"] * (best is not None), *self._columns.header, "Solved in", ""
        rows = [
            (
                self._methods[each.method].title,
                *([] if best is None else [_excess(each.cost, best)]),
                *each.cells,
                Cell(each.remark, role="muted"),
            )
            for each in outcomes
        ]
        self.table.show_rows(header if any(each.remark for each in outcomes) else header[:-1], rows)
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
