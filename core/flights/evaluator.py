"""The one judge of plans: it checks a schedule against the rules, and works out every figure."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from routescope.core.flights.airways import Paths
from routescope.core.flights.crews import assign_crews
from routescope.core.flights.plan import Journey, Leg, Plan, Rotation, Statistics, Unserved
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import (
    LOAD_TOLERANCE,
    Groups,
    Schedule,
    Times,
    changes_of_aircraft,
    rotation_loads,
)
from routescope.core.flights.timetable import judge_times, require
from routescope.core.planning.planner import BrokenPlanError

_TOLERANCE = 1e-9


def evaluate(problem: Problem, schedule: Schedule, times: Times | None = None) -> Plan:
    """Raises `BrokenPlanError`. The fleet's counts limit a timetable, so they are checked with `times`."""
    check(problem, schedule)
    airline, fleet, journeys, aboard = problem.airline, problem.fleet, schedule.journeys, schedule.aboard
    flown, crews = _rotations(problem, schedule, aboard)
    unserved = (*problem.stranded, *_left_behind(problem, schedule))
    hours = problem.airways.hours[schedule.rotations.steps]
    cost = float((hours * fleet.rates[schedule.flight_types]).sum())
    quickest = float(journeys.counts @ problem.quickest.hours[journeys.pairs])
    cost_bound = quickest / float((fleet.seats / fleet.rates).max())
    timetable, notes = (None, ()) if times is None else judge_times(problem, schedule, times)
    return Plan(
        flight_hours=float(hours.sum()),
        bound=quickest / int(fleet.seats[0]),
        optimal=not airline.may_leave_passengers and cost <= cost_bound * (1 + _TOLERANCE),
        passengers=int(journeys.counts.sum()),
        seats=int(fleet.seats[0]),
        hub=None if problem.hub is None else problem.codes[problem.hub],
        statistics=_statistics(problem, schedule, aboard, sum(crews.values()), unserved),
        rotations=flown,
        journeys=_journeys(problem, schedule),
        unserved=unserved,
        crews=crews,
        closed=problem.closed,
        notes=problem.notes + notes,
        operating_cost=cost if airline.has_costs else None,
        cost_bound=cost_bound if airline.has_costs else None,
        revenue=float(journeys.counts @ problem.pairs.fares[journeys.pairs]) if airline.has_fares else None,
        timetable=timetable,
    )


def evaluate_again(problem: Problem, plan: Plan) -> Plan:
    """The plan with this problem's figures, which may be of another map. Raises `BrokenPlanError`."""
    nodes = {code: node for node, code in enumerate(problem.codes)}

    def ends(rows: Sequence[Leg | Journey]) -> np.ndarray:
        try:
            found = [(nodes[each.origin], nodes[each.destination]) for each in rows]
        except KeyError as error:
            raise BrokenPlanError(f"The airport {error.args[0]} is not on the map.") from None
        return np.array(found, np.int64).reshape(-1, 2).T

    legs, places = plan.legs, {name: place for place, name in enumerate(problem.fleet.names)}
    types = np.array([places.get(each.type, -1) for each in plan.rotations], np.int64)
    require(types >= 0, "A rotation's type is not in the fleet")
    arcs, pairs = problem.airways.between(*ends(legs)), problem.pairs.rows_of(*ends(plan.journeys))
    flights = Paths.from_lists(each.flights for each in plan.journeys)
    require(arcs >= 0, "A flight has no open link")
    require(pairs >= 0, "A journey is not in the demand")
    require((flights.steps >= 0) & (flights.steps < len(legs)), "A journey's flight is not in the plan")
    schedule = Schedule(
        Paths.of(np.array([len(each.legs) for each in plan.rotations], np.int64), arcs),
        Groups(pairs, np.array([each.count for each in plan.journeys], np.int64), flights),
        np.array([each.own_route for each in plan.journeys], bool),
        types,
    )
    times = None
    if timetable := plan.timetable:
        departures = np.array([each.departure for each in timetable.flights], np.int64)
        following = np.array([each.next_flight for each in timetable.flights], np.int64)
        times = Times(departures, following, timetable.bases, timetable.date)
    return replace(evaluate(problem, schedule, times), trade_off=plan.trade_off)


def check(problem: Problem, schedule: Schedule) -> None:
    """Raise `BrokenPlanError` with the first rule that is broken."""
    airline, airways, pairs = problem.airline, problem.airways, problem.pairs
    rotations, journeys, fleet = schedule.rotations, schedule.journeys, problem.fleet
    tails, heads, hours = (each[rotations.steps] for each in (airways.tails, airways.heads, airways.hours))
    require(hours <= fleet.longest[schedule.flight_types] * (1 + _TOLERANCE), "A flight is too long")
    require(rotations.lengths > 1, "A rotation does not close")
    onward = np.roll(tails, -1)
    onward[rotations.offsets[1:] - 1] = tails[rotations.offsets[:-1]]
    require(heads == onward, "A rotation does not close")

    offsets, flights = journeys.paths
    require((journeys.counts > 0) & (journeys.paths.lengths > 0), "A journey is empty")
    require(tails[flights[offsets[:-1]]] == pairs.origins[journeys.pairs], "A journey misses its origin")
    onward = np.roll(tails[flights], -1)
    onward[offsets[1:] - 1] = pairs.destinations[journeys.pairs]
    require(heads[flights] == onward, "A journey does not reach its destination")
    longest = problem.quickest.hours[journeys.pairs] * airline.max_detour * (1 + _TOLERANCE)
    require(journeys.paths.sums(hours[flights]) <= longest, "A detour is too long")

    aboard = journeys.loads(len(hours))
    require(aboard <= fleet.seats[schedule.flight_types], "A flight is overfull")
    left = _left(problem, schedule)
    require(left >= 0, "More passengers fly than want to")
    if airline.min_load:
        loads = rotation_loads(rotations, aboard, airways.hours, fleet.seats[schedule.types])
        require(loads >= airline.min_load - 2 * LOAD_TOLERANCE, "A rotation is below the minimum load")
    if not airline.may_leave_passengers:
        require(left == 0, "Passengers are left behind")


def _left(problem: Problem, schedule: Schedule) -> np.ndarray:
    wanted, journeys = problem.pairs.counts, schedule.journeys
    return wanted - np.bincount(journeys.pairs, journeys.counts, len(wanted)).astype(np.int64)


def _left_behind(problem: Problem, schedule: Schedule) -> list[Unserved]:
    airline, left = problem.airline, _left(problem, schedule)
    causes = (
        (airline.min_load, f"their rotation is below the minimum load of {100 * airline.min_load:g}%"),
        (airline.drop_losses, "flying them would lose money"),
        (airline.has_counts, "the fleet has too few aircraft"),
    )
    reason = ", or ".join(cause for applies, cause in causes if applies)
    origins, destinations = problem.pairs.take(left > 0)[:2]
    rows = zip(_codes(problem, origins), _codes(problem, destinations), left[left > 0].tolist(), strict=True)
    return [Unserved(*row, reason) for row in rows]


def _codes(problem: Problem, nodes: np.ndarray) -> list[str]:
    return np.array(problem.codes, object)[nodes].tolist()


def _rotations(
    problem: Problem, schedule: Schedule, aboard: np.ndarray
) -> tuple[tuple[Rotation, ...], dict[str, int]]:
    airways, rotations = problem.airways, schedule.rotations
    origins, destinations = (_codes(problem, ends[rotations.steps]) for ends in airways.ends)
    hours = airways.hours[rotations.steps]
    crews, needed = assign_crews(zip(origins, destinations, strict=True))
    figures = hours.tolist(), crews, aboard.tolist(), _revenues(problem, schedule, hours).tolist()
    legs = tuple(map(Leg, range(len(hours)), origins, destinations, *figures))
    own_legs = (legs[first:end] for first, end in pairwise(rotations.offsets.tolist()))
    fleet, types, totals = problem.fleet, schedule.types, rotations.sums(hours)
    columns = [totals, rotation_loads(rotations, aboard, airways.hours, fleet.seats[types])]
    if problem.airline.fleet:
        costs = totals * fleet.rates[types] * problem.airline.has_costs
        columns += [np.array(fleet.names, object)[types], fleet.seats[types], costs]
    return tuple(map(Rotation, own_legs, *(each.tolist() for each in columns))), needed


def _revenues(problem: Problem, schedule: Schedule, hours: np.ndarray) -> np.ndarray:
    """Of each flight."""
    pairs, counts, paths = schedule.journeys
    hourly = counts * problem.pairs.fares[pairs] / np.maximum(paths.sums(hours[paths.steps]), 1e-300)
    return np.bincount(paths.steps, np.repeat(hourly, paths.lengths), len(hours)) * hours


def _journeys(problem: Problem, schedule: Schedule) -> tuple[Journey, ...]:
    pairs, counts, paths = schedule.journeys
    origins, destinations = (_codes(problem, ends[pairs]) for ends in problem.pairs[:2])
    steps = tuple(paths.steps.tolist())
    flights = (steps[first:end] for first, end in pairwise(paths.offsets.tolist()))
    return tuple(map(Journey, origins, destinations, counts.tolist(), flights, schedule.own_route.tolist()))


def _statistics(
    problem: Problem, schedule: Schedule, aboard: np.ndarray, crews: int, unserved: tuple[Unserved, ...]
) -> Statistics:
    rotations, (pairs, counts, paths), own, _ = schedule
    seats = problem.fleet.seats[schedule.flight_types]
    hours, boardings = problem.airways.hours[rotations.steps], counts * paths.lengths
    detours = paths.sums(hours[paths.steps]) / np.maximum(problem.quickest.hours[pairs], 1e-300)
    half = rotations.offsets[len(rotations.offsets) // 2]
    bases = problem.airways.tails[rotations.steps[rotations.offsets[:-1]]]

    def load_factor(flights: slice) -> float:
        return _ratio(aboard[flights] @ hours[flights], seats[flights] @ hours[flights])

    return Statistics(
        own_route_passengers=int(counts[own].sum()),
        fill_in_passengers=int(counts[~own].sum()),
        unserved_passengers=sum(each.count for each in unserved),
        passengers_per_flight=_ratio(boardings.sum(), len(hours)),
        own_route_per_flight=_ratio(boardings[own].sum(), len(hours)),
        fill_in_per_flight=_ratio(boardings[~own].sum(), len(hours)),
        passengers_per_flight_hour=_ratio(counts.sum(), hours.sum()),
        load_factor=load_factor(slice(None)),
        first_half_load_factor=load_factor(slice(half)),
        second_half_load_factor=load_factor(slice(half, None)),
        flights=len(hours),
        rotations=len(bases),
        hub_rotations=None if problem.hub is None else int((bases == problem.hub).sum()),
        crews=crews,
        changes_per_passenger=_ratio(counts @ changes_of_aircraft(rotations, paths), counts.sum()),
        mean_detour=_ratio(counts @ detours, counts.sum()),
        max_detour=float(detours.max(initial=0)),
    )


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0
