"""The chart of how a plan's cost came down, on which the best plans of the time can be scrubbed."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QHideEvent, QMouseEvent

from routescope.core import wording
from routescope.core.monitor import BestPlan, Milestone
from routescope.gui import theme
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.player import Scrubber
from routescope.gui.widgets.basics import ElidedLabel, boxed, configured, label, row
from routescope.gui.widgets.chart import Chart
from routescope.gui.widgets.series import Series

_MOST_POINTS = 400
_KEPT_PLANS = 20


class Convergence(Chart):
    """It remembers the curves of the last few plans, so that it follows an undo."""

    scrubbed = Signal()

    def __init__(self, cost_title: str, jobs: JobRunner, lane: str) -> None:
        super().__init__("Seconds", cost_title, "Plan, and watch the cost come down here.")
        self._runs: deque[tuple[Any, list[Series]]] = deque(maxlen=_KEPT_PLANS)
        self._scrubbed_plan: Any = None  # only the last run's earlier plans are kept, as they hold its solver
        self._plans: list[BestPlan] = []
        self._jobs, self._lane = jobs, lane
        self.earlier_plan: Any = None  # the one that the slider stands at, unless that is the last
        self._cursor: Any = None
        self.slider = configured(
            Scrubber(Qt.Orientation.Horizontal), accessibleName="The best plans in turn", pageStep=1
        )
        self.slider.valueChanged.connect(self._on_scrub)
        self.caption = ElidedLabel("small")
        line = row(
            label("Drag to see the earlier plans", "small"),
            self.slider,
            self.caption,
            spacing=12,
            margins=(14, 0, 14, 4),
        )
        line.setStretch(1, 3)
        line.setStretch(2, 2)
        self._scrubbing = boxed(line)
        self._scrubbing.hide()
        self.layout().addWidget(self._scrubbing)  # type: ignore[union-attr]

    def remember(self, plan: Any, milestones: Sequence[Milestone], elapsed_s: float) -> None:
        plans = [each for each in milestones if isinstance(each, BestPlan) and each.make]
        # A new bound publishes the same plan once more.
        distinct = [each for n, each in enumerate(plans) if not n or each.cost != plans[n - 1].cost]
        self._runs.appendleft((plan, curves_of(milestones, elapsed_s)))
        self._set_plans(distinct, plan)

    def show_progress(self, milestones: Sequence[Milestone], elapsed_s: float) -> None:
        self._set_plans([])
        self.show_series(curves_of(milestones, elapsed_s))

    def show_plan(self, plan: Any) -> None:
        curves = next((curves for own, curves in self._runs if own is plan), [])
        if plan is not self._scrubbed_plan:
            self._set_plans([])
        if curves != self.series:
            self.show_series(curves)

    def _set_plans(self, plans: list[BestPlan], last: Any = None) -> None:
        self._plans, self._scrubbed_plan, self.earlier_plan = plans, last, None
        self._jobs.drop(self._lane)
        self.slider.blockSignals(True)
        self.slider.setMaximum(max(len(plans) - 1, 0))
        self.slider.setValue(self.slider.maximum())
        self.slider.blockSignals(False)
        self._scrubbing.setVisible(len(plans) > 1)
        self._mark()

    def _on_scrub(self) -> None:
        self._mark()
        if self.slider.value() < self.slider.maximum() and (make := self._plans[self.slider.value()].make):
            self._jobs.start(self._lane, lambda _: make(), self._on_plan, patient=True)
        else:
            self._jobs.drop(self._lane)
            self._on_plan(None)

    def _on_plan(self, plan: Any) -> None:
        self.earlier_plan = plan
        self.scrubbed.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        """Nothing else would say for long that the plan on the map is an earlier one."""
        self.slider.setValue(self.slider.maximum())

    def _draw(self) -> None:
        super()._draw()
        if self._view is not None and self.series and self.isVisible():
            import pyqtgraph

            self._cursor = pyqtgraph.InfiniteLine(pen=pyqtgraph.mkPen(theme.current().highlight, width=2))
            self._view.addItem(self._cursor, ignoreBounds=True)
            self._view.viewport().installEventFilter(self)
            self._mark()

    def _mark(self) -> None:
        number, count = self.slider.value() + 1, len(self._plans)
        at = self._plans[number - 1] if count > 1 else None
        self.caption.setText(
            f"Plan {number} of {count}, found after {wording.elapsed(at.seconds)}" if at else ""
        )
        if self._cursor is not None:
            self._cursor.setVisible(at is not None)
            self._cursor.setPos(at.seconds if at else 0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A click or a drag on the chart goes to the plan that was the best at that time."""
        if isinstance(event, QMouseEvent) and event.buttons() & Qt.MouseButton.LeftButton:
            seconds = (
                self._view.getViewBox().mapSceneToView(self._view.mapToScene(event.position().toPoint())).x()
            )
            self.slider.setValue(sum(each.seconds <= seconds for each in self._plans) - 1)
            return True
        return False


def curves_of(milestones: Sequence[Milestone], elapsed_s: float) -> list[Series]:
    """The cost and the bound as they moved, up to now."""
    history, series = list(milestones), []
    for shade, (name, field) in enumerate((("Best plan", "cost"), ("Lower bound", "bound"))):
        known = [(each.seconds, value) for each in history if (value := getattr(each, field)) is not None]
        if known:
            known = [*known[:: len(known) // _MOST_POINTS + 1], known[-1], (elapsed_s, known[-1][1])]
            seconds, values = zip(*known, strict=True)
            series.append(Series(name, seconds, values, shade, steps=True, dashed=field == "bound"))
    return series
