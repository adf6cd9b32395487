"""Why there is no trip: which city or date stands in the way."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import alarm
from routescope.core.trips.inputs import MAX_CONNECTIONS
from routescope.core.trips.moments import DAY
from routescope.core.trips.problem import NO_LIMIT, City, TripProblem
from routescope.core.trips.solvers.dynamic.lagrangian import settle
from routescope.core.trips.solvers.dynamic.programme import search
from routescope.core.trips.solvers.legs import Legs, find_legs
from routescope.core.trips.solvers.time_expanded import build_graph, onward_departures

_PATIENCE_S = 4.0
_MOST_REMEDIES = 3


def plain_obstacle(problem: TripProblem, legs: Legs) -> str:
    """What can be seen without searching, or "" if nothing."""
    return (
        _cities_without_fares(problem)
        or _too_long(problem)
        or _dates_out_of_reach(problem)
        or " ".join(list(_cities_cut_off(problem, legs))[:_MOST_REMEDIES])
        or _home_cut_off(problem, legs)
        or " ".join(list(_stays_that_never_fit(problem, legs))[:_MOST_REMEDIES])
    )


def _label(city: City) -> str:
    return city.name if city.name.casefold() == city.place.casefold() else f"{city.name} ({city.place})"


def _cities_without_fares(problem: TripProblem) -> str:
    lacking = [_label(city) for city in dict.fromkeys([*problem.places, problem.end]) if not city.airports]
    return f"The fares have no flight to or from {wording.listing(lacking)}." if lacking else ""


def _first_day(problem: TripProblem) -> int:
    return max(problem.leave_from, problem.fares.days.start)


def _too_long(problem: TripProblem) -> str:
    fares, day = problem.fares, problem.spoken_day
    if problem.leave_from >= fares.days.stop or problem.leave_until < fares.days.start:
        first, last = day(fares.days.start), day(fares.days.stop - 1)
        return f"The fares run from {first} to {last}, outside the days to leave."
    total = sum(city.days for city in problem.cities)
    end = _first_day(problem) + total
    # Flights over the date line win a day back.
    if (fares.arrival // DAY < fares.departure // DAY).any() or end <= min(
        problem.return_by, fares.days.stop - 1
    ):
        return ""
    limit = (
        f"the latest return is {day(problem.return_by)}"
        if end > problem.return_by
        else f"the last fare is on {day(fares.days.stop - 1)}"
    )
    return (
        f"The stays add up to {wording.count(total, 'day')}, so a trip that leaves on "
        f"{day(_first_day(problem))} ends on {day(end)} at the earliest, and {limit}."
    )


def _dates_out_of_reach(problem: TripProblem) -> str:
    last = min(problem.return_by, problem.fares.days.stop - 1)
    for city in problem.cities:
        if city.day is not None and not _first_day(problem) - 1 <= city.day <= last + 1:
            return (
                f"{_label(city)} is pinned to {problem.spoken_day(city.day)}, but the trip lies between "
                f"{problem.spoken_day(_first_day(problem))} and {problem.spoken_day(last)}."
            )
    return ""


def _cities_cut_off(problem: TripProblem, legs: Legs) -> Iterator[str]:
    fares = problem.fares
    sides = (
        (legs.destination, fares.destination, "to {} from the trip's other cities", problem.goals),
        (legs.origin, fares.origin, "from {} to the trip's other cities", problem.places),
    )
    limited = " within the dates" if problem.leave_from or problem.return_by < NO_LIMIT else ""
    for leg_ends, fare_ends, way, cities in sides:
        for index in np.flatnonzero(np.bincount(leg_ends, minlength=len(problem.places)) == 0):
            city = cities[index]
            could_connect = (
                problem.inputs.connections < MAX_CONNECTIONS and np.isin(fare_ends, city.airports).any()
            )
            hint = " Allowing a further connection may help." if could_connect else ""
            yield f"No flight leads {way.format(_label(city))}{limited}.{hint}"


def _home_cut_off(problem: TripProblem, legs: Legs) -> str:
    home, name, day = len(problem.cities), _label(problem.home), problem.spoken_day
    leaving = legs.departure[legs.origin == home] // DAY
    if not ((leaving >= problem.leave_from) & (leaving <= problem.leave_until)).any():
        nearest = int(leaving[np.abs(leaving - problem.leave_from).argmin()])
        return (
            f"No flight leaves {name} for a city of the trip on the days to leave. "
            f"The nearest is on {day(nearest)}."
        )
    if legs.arrival[legs.destination == home].min() // DAY > problem.return_by:
        goal = f"returns to {name}" if problem.end is problem.home else f"reaches {_label(problem.end)}"
        return f"No flight {goal} by {day(problem.return_by)}."
    return ""


def _stays_that_never_fit(problem: TripProblem, legs: Legs) -> Iterator[str]:
    low, high = onward_departures(problem, legs)
    possible = np.bincount(legs.destination[low < high], minlength=len(problem.places))
    for city, ways in zip(problem.cities, possible, strict=False):
        if not ways:
            longest = problem.most_days(city)
            days = (
                f"{city.days} to {longest} days" if longest > city.days else wording.count(city.days, "day")
            )
            days = (
                days if longest else f"on the same day, {problem.inputs.min_connection_min} minutes or more"
            )
            around = "" if city.day is None else f" around {problem.spoken_day(city.day)}"
            yield f"No flight leaves {_label(city)} {days} after one arrives{around}."


def find_obstacle(problem: TripProblem, monitor: Monitor) -> str:
    """Loosen one thing at a time, and tell which changes give a trip."""
    monitor.report("Looking for what stands in the way")
    deadline, remedies = time.monotonic() + _PATIENCE_S, dict[str, str]()
    for kind, remedy, looser in _loosenings(problem):
        monitor.check()
        if len(remedies) == _MOST_REMEDIES or time.monotonic() > deadline or monitor.should_stop:
            break
        if kind not in remedies and (days := _some_trip(looser, monitor)):
            remedies[kind] = remedy.replace("{leave}", problem.spoken_day(days[0])).replace(
                "{return}", problem.spoken_day(days[1])
            )
    if remedies:
        return f"There is one {', or '.join(remedies.values())}."
    return "No order of the cities fits the days of the flights, and no single change was found that helps."


def _loosenings(problem: TripProblem) -> Iterator[tuple[str, str, TripProblem]]:
    """Each as its kind, its wording and the looser problem. Only the first of a kind that helps is told."""

    def changed(index: int, *cities: City) -> TripProblem:
        return replace(problem, cities=(*problem.cities[:index], *cities, *problem.cities[index + 1 :]))

    for index, city in enumerate(problem.cities):
        if city.day is not None:
            remedy = f"if {_label(city)} is not pinned to {problem.spoken_day(city.day)}"
            yield city.place, remedy, changed(index, replace(city, day=None))
        if city.position is not None:
            remedy = f"if {_label(city)} is not pinned to position {city.position + 1}"
            yield city.place, remedy, changed(index, replace(city, position=None))
    for more in (1, 3, 7, NO_LIMIT):
        if problem.return_by < NO_LIMIT:
            yield "return", "if you return on {return}", replace(problem, return_by=problem.return_by + more)
        if problem.leave_from > problem.fares.days.start or problem.leave_until < problem.fares.days.stop:
            wider = replace(
                problem, leave_from=max(problem.leave_from - more, 0), leave_until=problem.leave_until + more
            )
            yield "leave", "if you leave on {leave}", wider
    for index, city in enumerate(problem.cities if 1 < len(problem.cities) <= 25 else ()):
        if all(
            other.position is None or other.position < len(problem.cities) - 1
            for other in problem.cities
            if other is not city
        ):
            yield "city", f"without {_label(city)}", changed(index)
    for index, city in enumerate(problem.cities):
        for most in () if city.max_days is None else (city.max_days + more for more in (1, 2, 4)):
            remedy = f"with up to {wording.count(most, 'day')} in {_label(city)}"
            yield "days", remedy, changed(index, replace(city, max_days=most))
    for slack in (problem.slack_days + more for more in (1, 2, 4, 7)):
        yield "slack", f"with {wording.count(slack, 'day')} of slack", replace(problem, slack_days=slack)
    if (connections := problem.inputs.connections + 1) <= MAX_CONNECTIONS:
        remedy = f"with up to {wording.count(connections, 'connection')} between cities"
        yield "connections", remedy, replace(problem, inputs=replace(problem.inputs, connections=connections))


def _some_trip(problem: TripProblem, monitor: Monitor) -> tuple[int, int] | None:
    """The days on which a quickly found trip leaves and returns."""
    legs = find_legs(problem, monitor)
    try:
        graph = build_graph(problem, legs).part().trimmed()
    except InputError:
        return None  # too large to try
    if graph.missing_cities:
        return None
    with alarm(monitor) as stop:
        relaxation, temperature = settle(graph, stop)
        tours = search(
            graph, relaxation.estimates(temperature), problem.allowed_positions(), 2_000, stop
        ).tours
    return (
        (int(legs.departure[tours[0].legs[0]] // DAY), int(legs.arrival[tours[0].legs[-1]] // DAY))
        if tours
        else None
    )
