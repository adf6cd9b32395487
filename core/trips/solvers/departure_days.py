"""The price of the trip by the day on which it leaves home."""

from dataclasses import replace

from routescope.core.errors import CancelledError
from routescope.core.monitor import FRACTION, Monitor
from routescope.core.planning.deadline import alarm
from routescope.core.planning.workers import side_by_side
from routescope.core.trips.evaluator import evaluate
from routescope.core.trips.moments import DAY, minute_of
from routescope.core.trips.plan import DayPrice, Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.booking import book
from routescope.core.trips.solvers.dynamic.lagrangian import Relaxation, settle
from routescope.core.trips.solvers.dynamic.programme import NO_CEILING, search
from routescope.core.trips.solvers.legs import find_legs
from routescope.core.trips.solvers.time_expanded import build_graph

_ROUNDS = 12
_LIMIT_S = 20.0
_PROVABLE = 22  # cities


def with_prices_by_day(
    problem: TripProblem, plan: Plan, monitor: Monitor, limit_s: float | None = None
) -> Plan:
    """Solves the trip once for each day. Cancelled or out of time, it keeps the days that are done."""
    try:
        monitor.report("Pricing each day of departure")
        legs = find_legs(problem, monitor)
        history = monitor.history
        monitor.start_clock("Pricing each day of departure", limit_s or _LIMIT_S)
        monitor.history = history
    except CancelledError:
        return plan
    whole = build_graph(problem, legs, every_leg=True).part().trimmed()
    allowed, leg_days = problem.allowed_positions(), legs.departure // DAY
    leaving = leg_days[whole.leg[: whole.first[1]]]
    index = {city.place: number for number, city in enumerate(problem.cities)}
    orders = [[index[leg.place] for leg in trip.legs[:-1]] for trip in plan.trips]
    planned = {minute_of(trip.legs[0].departure) // DAY: trip.total for trip in reversed(plan.trips)}
    days = range(int(leaving.min()), int(leaving.max()) + 1)
    if len(days) == 1:
        return replace(plan, by_day=(DayPrice(problem.fares.day_text(days[0]), plan.total, plan.optimal),))

    def price(day: int) -> DayPrice | None:
        text = problem.fares.day_text(day)
        if plan.optimal and planned.get(day) == plan.total:
            return DayPrice(text, plan.total, True)
        if stop[0]:
            return None
        monitor.signal[FRACTION] = (day - days[0]) / len(days)
        graph = whole.leaving_on(day, leg_days)
        if graph.missing_cities:
            return DayPrice(text, None, True)
        relaxation = Relaxation(graph, root.rewards)
        relaxation.tune(temperature, _ROUNDS, stop)
        guide = relaxation.estimates(temperature)
        tours = [tour for order in orders if (tour := book(graph, order))]
        for width in (300, 20_000 if graph.city_count <= _PROVABLE else 2_000):
            outcome = search(graph, guide, allowed, width, stop, min(tours).cost if tours else NO_CEILING)
            tours += outcome.tours
        found = evaluate(problem, [legs.fares_of(leg) for leg in min(tours).legs]).total if tours else None
        return None if stop[0] else DayPrice(text, found, outcome.exact)

    with alarm(monitor) as stop:
        root, temperature = settle(whole, stop)
        prices = list(filter(None, side_by_side(price, days)))
    unpriced = len(days) - len(prices)
    # The window may be far longer than the days from which the whole trip still fits.
    while prices and prices[-1].price is None:
        prices.pop()
    return replace(plan, by_day=tuple(prices), unpriced_days=unpriced)
