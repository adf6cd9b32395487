"""The judge of a plan's times. It works out the aircraft that they need, and who must wait too long."""

from collections import Counter

import numpy as np

from routescope.core.flights.clocks import clocks_of, in_curfew
from routescope.core.flights.plan import Aircraft, TimedFlight, Timetable, Untimed
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import Schedule, Times, connecting, cycles
from routescope.core.planning.planner import BrokenPlanError
from routescope.core.time_zones import DAY_MIN

# An aircraft's day begins so long before the hub's curfew ends, as airports to its east open sooner.
_DAWN_MIN = 120


def require(holds: np.ndarray, fault: str) -> None:
    if not holds.all():
        raise BrokenPlanError(f"{fault} (number {np.argmin(holds) + 1}).")


def judge_times(problem: Problem, schedule: Schedule, times: Times) -> tuple[Timetable, tuple[str, ...]]:
    """The timetable, and notes on its time zones. Raises `BrokenPlanError`."""
    timing, arcs, types = problem.airline.timing, schedule.rotations.steps, schedule.flight_types
    departures, following = times.departures, times.following
    if len(departures) != len(arcs) or sorted(following.tolist()) != list(range(len(arcs))):
        raise BrokenPlanError("The timetable does not give every flight one aircraft.")
    clocks = clocks_of(problem, arcs, times.date, next(iter(times.bases), ""))
    arrivals = departures + clocks.minutes + clocks.ahead[1] - clocks.ahead[0]
    require((departures >= 0) & (departures < DAY_MIN), "A departure is not a time of day")
    require(~in_curfew(timing, departures), "A flight leaves in the curfew")
    require(~in_curfew(timing, arrivals), "A flight lands in the curfew")
    tails, heads = problem.airways.ends[:, arcs]
    require(tails[following] == heads, "An aircraft leaves from where it has not landed")
    require(types[following] == types, "An aircraft changes its type")

    day_start = (timing.curfew_end_s // 60 - _DAWN_MIN) % DAY_MIN if timing.curfew_min else 0
    starts = day_start + (departures - clocks.ahead[0] - day_start) % DAY_MIN
    nights = -((starts[following] - starts - clocks.minutes - timing.turnaround_min) // DAY_MIN)
    aircraft = _aircraft(problem, types, following, nights, starts)
    needed = Counter(each.type for each in aircraft)
    for name, count in zip(problem.fleet.names, problem.fleet.counts.tolist(), strict=True):
        if needed[name] > count:
            raise BrokenPlanError(f"The timetable needs {needed[name]} of {name}, and there are {count:g}.")
    lanes = {flight: lane for lane, own in enumerate(aircraft) for flight in own.flights}
    columns = [each.tolist() for each in (departures, arrivals, clocks.minutes, starts)]
    flights = tuple(map(TimedFlight, *columns, map(lanes.get, range(len(arcs))), following.tolist()))
    untimed = _untimed(problem, schedule, times, arrivals)
    return Timetable(
        flights, aircraft, untimed, times.bases, clocks.airport, day_start, times.date
    ), clocks.notes


def _aircraft(
    problem: Problem, types: np.ndarray, following: np.ndarray, nights: np.ndarray, starts: np.ndarray
) -> tuple[Aircraft, ...]:
    """A cycle of flights that takes some days needs as many aircraft, each a day behind the last."""
    firsts = np.empty_like(nights)
    firsts[following] = nights
    aircraft, numbers = list[Aircraft](), Counter[str]()
    for cycle in cycles(following.tolist(), np.lexsort((starts, firsts == 0, types)).tolist()):
        days, type, first = [list[int]()], problem.fleet.names[types[cycle[0]]], len(aircraft)
        for flight in cycle:
            days[-1].append(flight)
            days += [[] for _ in range(nights[flight])]
        for day, flights in enumerate(days[:-1], 1):
            numbers[type] += 1
            name = f"{type or 'Aircraft'}-{numbers[type]}"
            aircraft.append(Aircraft(name, type, tuple(flights), first + day % (len(days) - 1)))
    return tuple(aircraft)


def _untimed(problem: Problem, schedule: Schedule, times: Times, arrivals: np.ndarray) -> tuple[Untimed, ...]:
    """Who cannot make a flight takes the next day's. Those who stay aboard need only the turnaround."""
    timing, (pairs, counts, paths) = problem.airline.timing, schedule.journeys
    at = connecting(paths)
    landings, leavings = paths.steps[at], paths.steps[at + 1]
    aboard = min(timing.turnaround_min, timing.min_connection_min)
    least = np.where(times.following[landings] == leavings, aboard, timing.min_connection_min)
    waits = least + (times.departures[leavings] - arrivals[landings] - least) % DAY_MIN
    late = np.flatnonzero(waits > timing.max_connection_min)
    late = late[np.argsort(waits[late], kind="stable")]
    longest = dict(zip(paths.owners[at[late]].tolist(), late.tolist(), strict=True))
    found = Counter[tuple[str, str, str, int]]()
    for journey, wait in longest.items():
        airport = problem.airways.heads[schedule.rotations.steps[landings[wait]]]
        nodes = problem.pairs.origins[pairs[journey]], problem.pairs.destinations[pairs[journey]], airport
        origin, destination, where = (problem.codes[node] for node in nodes)
        found[origin, destination, where, int(waits[wait])] += int(counts[journey])
    return tuple(Untimed(*key[:2], count, *key[2:]) for key, count in found.most_common())
