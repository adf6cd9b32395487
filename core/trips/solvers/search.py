"""What every method does alike: build the graph, watch the clock, keep the best trips, and make the plan."""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from routescope.core.errors import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.trips.evaluator import evaluate
from routescope.core.trips.moments import DAY
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.booking import book
from routescope.core.trips.solvers.legs import Legs, find_legs
from routescope.core.trips.solvers.obstacles import find_obstacle, plain_obstacle
from routescope.core.trips.solvers.time_expanded import Tour, build_graph

KEPT_TRIPS = 5
_POLL_S = 0.02
_OFFER_S = 0.3


@contextmanager
def alarm(monitor: Monitor) -> Iterator[np.ndarray]:
    """A flag for kernels, which cannot read a clock. It is raised when the work should stop."""
    stop, done = np.array([monitor.should_stop]), threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_S):
            stop[0] = monitor.should_stop

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield stop
    finally:
        done.set()
        watcher.join()


class TripSearch:
    """Raises `NoAnswerError` at once where the fares plainly hold no trip."""

    def __init__(self, problem: TripProblem, method: str, monitor: Monitor) -> None:
        self.problem, self.method, self.monitor = problem, method, monitor
        monitor.report("Preparing the fares")
        self.legs = find_legs(problem, monitor)
        if obstacle := plain_obstacle(problem, self.legs):
            raise NoAnswerError(f"There is no trip. {obstacle}")
        self.leg_days = self.legs.departure // DAY
        self.stays = build_graph(problem, self.legs).part().trimmed()
        self.allowed = problem.allowed_positions()
        self.tours: list[Tour] = []
        self.bound = 0.0
        self.proven = bool(self.stays.missing_cities)  # that no cheaper trip exists, or none at all
        self.notes: list[str] = []
        self.typed = self._typed_order()
        self._offered = -math.inf

    def _typed_order(self) -> Tour | None:
        return None if self.proven else book(self.stays, self.problem.pinned(range(len(self.problem.cities))))

    def keep(self, tours: Iterable[Tour | None], legs: Legs | None = None) -> None:
        """Tours that were found on another selection of legs come with it."""
        before = self.tours[0].cost if self.tours else math.inf
        self.legs = legs or self.legs
        by_order = {tour.order: tour for tour in sorted([*self.tours, *filter(None, tours)], reverse=True)}
        self.tours = sorted(by_order.values())[:KEPT_TRIPS]
        if self.tours and self.tours[0].cost < before:
            due = time.monotonic() > self._offered + _OFFER_S
            self._offered = time.monotonic() if due else self._offered
            self.monitor.offer(
                self._plan(1) if due else None, self._price(self.tours[0].cost), self._bound_price()
            )

    def finish(self) -> Plan:
        if not self.tours:
            self.monitor.check()
            raise NoAnswerError(self._failure())
        plan = self._plan(KEPT_TRIPS)
        self.monitor.offer(plan, plan.price, plan.bound)
        return plan

    def _failure(self) -> str:
        if self.proven:
            return f"There is no trip. {find_obstacle(self.problem, self.monitor)}"
        advice = "Allow more time, or more slack." if self.method == "auto" else "Try the method auto."
        return f"No trip was found, though one may exist. {advice}"

    def _price(self, cost: float) -> float:
        return round(cost) * self.stays.unit_cents / 100

    def _whole_bound(self) -> float:
        return self.tours[0].cost if self.proven else min(math.ceil(self.bound - 1e-4), self.tours[0].cost)

    def _bound_price(self) -> float | None:
        return self._price(self._whole_bound()) if self.proven or self.bound > 0 else None

    def _plan(self, most: int) -> Plan:
        fares = self.problem.fares
        tours = self.tours[:most]
        trips = tuple(
            evaluate(self.problem, [self.legs.fares_of(leg) for leg in tour.legs]) for tour in tours
        )
        assert [trip.price for trip in trips] == [self._price(tour.cost) for tour in tours]
        codes = {code for trip in trips for leg in trip.legs for code in leg.codes}
        airports = {
            code: airport for code, airport in zip(fares.codes, fares.airports, strict=True) if code in codes
        }
        return Plan(
            trips,
            optimal=self._whole_bound() >= tours[0].cost,
            bound=self._bound_price(),
            typed_price=self._price(self.typed.cost) if self.typed else None,
            method=self.method,
            seconds=self.monitor.elapsed_s,
            generated=fares.generated,
            airports=tuple(filter(None, airports.values())),
            not_drawn=tuple(code for code, airport in airports.items() if airport is None),
            notes=tuple(self.notes),
        )
