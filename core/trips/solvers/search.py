"""What every method does alike: build the graph, watch the clock, keep the best trips, and make the plan."""

import math
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from routescope.core.errors import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.planning.incumbent import Incumbent
from routescope.core.trips.currencies import plan_currency, rate_notes
from routescope.core.trips.evaluator import evaluate
from routescope.core.trips.moments import DAY
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.booking import book
from routescope.core.trips.solvers.legs import Legs, find_legs
from routescope.core.trips.solvers.obstacles import find_obstacle, plain_obstacle
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph, Tour, build_graph

KEPT_TRIPS = 5

_prepared: WeakKeyDictionary[TripProblem, tuple[Legs, TimeExpandedGraph]] = WeakKeyDictionary()


def prepare(problem: TripProblem, monitor: Monitor) -> tuple[Legs, TimeExpandedGraph]:
    """Made once for a problem. Raises `NoAnswerError` where the fares plainly hold no trip."""
    if problem not in _prepared:
        monitor.report("Preparing the fares")
        legs = find_legs(problem, monitor)
        if obstacle := plain_obstacle(problem, legs):
            raise NoAnswerError(f"There is no trip. {obstacle}")
        monitor.check()
        _prepared[problem] = legs, build_graph(problem, legs).part().trimmed()
    return _prepared[problem]


class TripSearch:
    def __init__(self, problem: TripProblem, method: str, monitor: Monitor) -> None:
        self.problem, self.method, self.monitor = problem, method, monitor
        self.legs, self.graph = prepare(problem, monitor)
        self.leg_days = self.legs.departure // DAY
        self.allowed = problem.allowed_positions()
        self.tours: list[Tour] = []
        self.bound = 0.0
        self.proven = bool(self.graph.missing_cities)  # that no cheaper trip exists, or none at all
        self.notes = rate_notes(problem.fares, dict(problem.inputs.rates))
        self.typed = self._typed_order()
        self._incumbent: Incumbent[Tour, Plan] = Incumbent(monitor, lambda _: self._plan(1))

    def _typed_order(self) -> Tour | None:
        return None if self.proven else book(self.graph, self.problem.pinned(range(len(self.problem.cities))))

    def keep(self, tours: Iterable[Tour | None], legs: Legs | None = None) -> None:
        """Tours that were found on another selection of legs come with it."""
        self.legs = legs or self.legs
        by_order = {tour.order: tour for tour in sorted([*self.tours, *filter(None, tours)], reverse=True)}
        self.tours = sorted(by_order.values())[:KEPT_TRIPS]
        if self.tours:
            self._incumbent.bound = self._bound_price()
            self._incumbent.offer(self.tours[0], self._price(self.tours[0].cost))

    def finish(self) -> Plan:
        if not self.tours:
            self.monitor.check()
            raise NoAnswerError(self._failure())
        plan = self._plan(KEPT_TRIPS)
        self.monitor.offer(plan, plan.total, plan.bound)
        return plan

    def _failure(self) -> str:
        if self.proven:
            return f"There is no trip. {find_obstacle(self.problem, self.monitor)}"
        advice = "Allow more time, or more slack." if self.method == "auto" else "Try the method auto."
        return f"No trip was found, though one may exist. {advice}"

    def _price(self, cost: float) -> float:
        return round(float(cost)) * self.graph.unit_cents / 100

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
        assert [trip.total for trip in trips] == [self._price(tour.cost) for tour in tours]
        codes = {code for trip in trips for leg in trip.legs for code in leg.codes}
        airports = {
            code: airport for code, airport in zip(fares.codes, fares.airports, strict=True) if code in codes
        }
        return Plan(
            trips,
            optimal=bool(self._whole_bound() >= tours[0].cost),
            bound=self._bound_price(),
            typed_price=self._price(self.typed.cost) if self.typed else None,
            method=self.method,
            seconds=self.monitor.elapsed_s,
            generated=fares.generated,
            airports=tuple(filter(None, airports.values())),
            not_drawn=tuple(code for code, airport in airports.items() if airport is None),
            notes=tuple(self.notes),
            currency=plan_currency(fares, dict(self.problem.inputs.rates)),
        )
