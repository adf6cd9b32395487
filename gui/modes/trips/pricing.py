"""Prices each day of departure, once the user looks at that tab: it takes a search for every day."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from routescope.core.errors import RoutescopeError
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.departure_days import with_prices_by_day
from routescope.gui.modes.trips.day_prices import DayPrices
from routescope.gui.shell.jobs import JobRunner

_LANE = "trips days"
Build = Callable[[Monitor], TripProblem]


class Pricing(QObject):
    priced = Signal(object)  # the plan, with its days

    def __init__(self, jobs: JobRunner, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._plan: Plan | None = None
        self._build: Build | None = None
        self.chart = DayPrices()
        self.chart.appeared.connect(self._price)
        self._show()

    def follow(self, plan: Plan | None, build: Build | None) -> None:
        """The document's plan, and what gives its problem."""
        self._build = build
        if plan is not self._plan:
            self._jobs.drop(_LANE)
            self._plan = plan
            self._show()
            if self.chart.isVisible():
                self._price()

    def _show(self) -> None:
        days = self._plan.by_day if self._plan else ()
        notes = [
            "The cheapest trip for each day of leaving home. Click a day to leave on it."
            if days
            else "Plan a trip, and see here what it costs to leave on each day.",
            "Hollow bars are not proven." * any(day.price and not day.optimal for day in days),
            "Some days were not priced in time." * bool(days and self._plan and self._plan.unpriced_days),
        ]
        self.chart.show_days(days, " ".join(filter(None, notes)))

    def _price(self) -> None:
        plan, build = self._plan, self._build
        if plan is None or build is None or plan.by_day or self._jobs.is_busy(_LANE):
            return
        self.chart.show_days((), "Pricing each day of departure…")
        self._jobs.start(
            _LANE,
            lambda monitor: with_prices_by_day(build(monitor), plan, monitor),
            self._on_priced,
            self._on_failure,
            "Pricing the days",
        )

    def _on_priced(self, plan: Plan) -> None:
        if plan.by_day:
            self.priced.emit(plan)
        else:
            self.chart.show_days((), "Stopped before a day was priced. Open this tab again to go on.")

    def _on_failure(self, error: RoutescopeError) -> None:
        self.chart.show_days((), plain_text(error))
