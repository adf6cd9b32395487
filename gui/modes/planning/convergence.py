"""The chart of how a plan's cost came down."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from routescope.core.monitor import Milestone
from routescope.gui.widgets.chart import Chart
from routescope.gui.widgets.series import Series

_MOST_POINTS = 400
_KEPT_PLANS = 20


class Convergence(Chart):
    """It remembers the curves of the last few plans, so that it follows an undo."""

    def __init__(self, cost_title: str) -> None:
        super().__init__("Seconds", cost_title, "Plan, and watch the cost come down here.")
        self._curves: deque[tuple[Any, list[Series]]] = deque(maxlen=_KEPT_PLANS)

    def remember(self, plan: Any, curves: list[Series]) -> None:
        self._curves.appendleft((plan, curves))

    def show_plan(self, plan: Any) -> None:
        curves = next((curves for own, curves in self._curves if own is plan), [])
        if curves != self.series:
            self.show_series(curves)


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
