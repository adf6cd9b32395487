"""The judge of every trip. It reads the fares alone, and shares nothing with the solvers' graph."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from routescope.core.planning.planner import BrokenPlanError
from routescope.core.trips.fares import Fares
from routescope.core.trips.io.zones import zone_of
from routescope.core.trips.moments import DAY, minute_of
from routescope.core.trips.plan import Flight, Leg, Plan, Trip
from routescope.core.trips.problem import City, TripProblem

Tickets = Sequence[Sequence[int]]  # for each leg, its fares


def evaluate(problem: TripProblem, tickets: Tickets) -> Trip:
    """The trip that these fares make. An illegal one is a solver's fault."""
    if faults := violations(problem, tickets):
        raise AssertionError(f"A solver returned an illegal trip: {'; '.join(faults)}")
    fares, legs = problem.fares, []
    for own, onward in pairwise([*tickets, None]):
        assert own is not None
        city = _city_at(problem.goals, fares.destination[own[-1]]) or problem.end
        nights = int(fares.departure[onward[0]] // DAY - fares.arrival[own[-1]] // DAY) if onward else 0
        flights = tuple(_flight(problem, fare) for fare in own)
        legs.append(Leg(flights, city.place, city.name, nights, nights * city.night_cents / 100))
    start = "" if problem.end is problem.home else problem.home.name
    return Trip(sum(int(fares.cents[fare]) for own in tickets for fare in own) / 100, tuple(legs), start)


def violations(problem: TripProblem, tickets: Tickets) -> list[str]:
    fares = problem.fares
    starts = [_city_at(problem.places, fares.origin[own[0]]) for own in tickets]
    ends = [_city_at(problem.goals, fares.destination[own[-1]]) for own in tickets]
    if not tickets or starts != [problem.home, *ends[:-1]] or ends[-1] is not problem.end:
        return [
            f"the legs do not lead from home to {'home' if problem.end is problem.home else problem.end.name}"
        ]
    if len(ends) != len(problem.places) or set(ends) != set(problem.goals):
        return ["not every city is visited once"]
    faults = [fault for own in tickets for fault in _connection_faults(problem, own)]
    if not problem.leave_from <= fares.departure[tickets[0][0]] // DAY <= problem.leave_until:
        faults.append("it leaves home outside the window")
    if fares.arrival[tickets[-1][-1]] // DAY > problem.return_by:
        faults.append("it returns too late")
    for position, (city, (inward, onward)) in enumerate(zip(ends, pairwise(tickets), strict=False)):
        assert city is not None
        faults += _stay_faults(problem, city, position, fares.arrival[inward[-1]], fares.departure[onward[0]])
    return faults


def check_plan(problem: TripProblem, plan: Plan) -> Plan:
    """The same flights at today's prices. Raises `BrokenPlanError` if the first trip cannot be flown."""
    trips = []
    for trip in plan.trips:
        tickets = _tickets_of(trip, problem.fares)
        faults = ["a flight is no longer on sale"] if tickets is None else violations(problem, tickets)
        if tickets and not faults:
            trips.append(evaluate(problem, tickets))
        elif not trips:
            raise BrokenPlanError(f"The trip cannot be flown: {'; '.join(faults)}.")
    if [each.total for each in trips] == [each.total for each in plan.trips]:
        return plan if tuple(trips) == plan.trips else replace(plan, trips=tuple(trips))
    return replace(plan, trips=tuple(trips), optimal=False, bound=None, by_day=(), unpriced_days=0)


def is_on_sale(trip: Trip, fares: Fares) -> bool:
    """Whether the fares, as they were read, still have every flight of a trip at its price."""
    rows = [row for own in _tickets_of(trip, fares) or () for row in own]
    return fares.cents[rows].tolist() == [round(100 * _quoted(each)) for each in trip.flights]


def _quoted(flight: Flight) -> float:
    return flight.price if flight.quoted is None else flight.quoted


def _tickets_of(trip: Trip, fares: Fares) -> Tickets | None:
    """The fares of a trip's flights, each at the price nearest to its own. None if one is missing."""
    index = {code: number for number, code in enumerate(fares.codes)}
    likely = np.flatnonzero(np.isin(fares.departure, [minute_of(each.departure) for each in trip.flights]))
    quoted = fares.cents if fares.quoted_cents is None else fares.quoted_cents
    origins, destinations = fares.origin[likely], fares.destination[likely]

    def row_of(flight: Flight) -> int:
        linked = (origins == index.get(flight.origin)) & (destinations == index.get(flight.destination))
        rows = [
            row
            for row in likely[linked].tolist()
            if (fares.departure_text(row), fares.arrival_text(row)) == (flight.departure, flight.arrival)
        ]
        return min(rows, key=partial(unlikeness, flight), default=-1)

    def unlikeness(flight: Flight, row: int) -> tuple[bool, float]:
        own = ("", "") if fares.services is None else tuple(fares.services[row, :2])
        is_other = bool(flight.service) and own != (flight.airline, flight.flight)
        return is_other, abs(quoted[row] - 100 * _quoted(flight))

    tickets = [[row_of(flight) for flight in leg.flights] for leg in trip.legs]
    return None if any(-1 in own for own in tickets) else tickets


def _city_at(cities: Sequence[City], airport: int) -> City | None:
    airport = int(airport)
    return next((city for city in cities if airport in city.airports), None)


def _stay_faults(
    problem: TripProblem, city: City, position: int, arrival: int, departure: int
) -> Iterator[str]:
    days = (departure - arrival) / DAY if problem.full_days else departure // DAY - arrival // DAY
    most = problem.most_days(city)
    if not (city.days <= days <= most or (most == 0 and 0 <= days < 1)):
        yield f"the stay in {city.name} lasts {days:g} days"
    if departure - arrival < max(problem.inputs.min_connection_min, 1):
        yield f"the stay in {city.name} is shorter than a connection"
    if city.position not in (None, position):
        yield f"{city.name} is not in its position"
    if city.day is not None and not arrival // DAY <= city.day <= departure // DAY:
        yield f"{city.name} is not visited on its date"


def _connection_faults(problem: TripProblem, own: Sequence[int]) -> Iterator[str]:
    fares, inputs = problem.fares, problem.inputs
    if len(own) > inputs.connections + 1:
        yield "a leg has too many connections"
    for before, after in pairwise(own):
        if fares.arrival_timed[before] and fares.departure_timed[after]:
            landing = fares.arrival[before] - fares.arrival_offset[before]
            wait = fares.departure[after] - fares.departure_offset[after] - landing
            in_time = inputs.min_connection_min <= wait <= 60 * inputs.max_layover_h
        else:
            in_time = fares.departure[after] // DAY == fares.arrival[before] // DAY + 1
        if fares.destination[before] != fares.origin[after] or not in_time:
            yield f"the connection at {fares.codes[fares.destination[before]]} cannot be made"


def _flight(problem: TripProblem, fare: int) -> Flight:
    fares = problem.fares
    ends = fares.origin[fare], fares.destination[fare]
    minutes = None
    if (
        fares.departure_timed[fare]
        and fares.arrival_timed[fare]
        and all(zone_of(fares.airports[end]) for end in ends)
    ):
        leaving = fares.departure[fare] - fares.departure_offset[fare]
        minutes = int(fares.arrival[fare] - fares.arrival_offset[fare] - leaving)
    times = fares.departure_text(fare), fares.arrival_text(fare)
    flight = Flight(fares.codes[ends[0]], fares.codes[ends[1]], *times, int(fares.cents[fare]) / 100, minutes)
    if fares.services is not None:
        airline, number, url, mode = fares.services[fare]
        flight = replace(flight, airline=airline, flight=number, url=url, mode=mode)
    if (
        fares.quoted_cents is not None
        and fares.currency is not None
        and fares.quoted_cents[fare] != fares.cents[fare]
    ):
        flight = replace(flight, quoted=int(fares.quoted_cents[fare]) / 100, currency=fares.currency[fare])
    return flight
