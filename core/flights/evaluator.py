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
    changes_of_aircraft,
    rotation_loads,
)
from routescope.core.planning.planner import BrokenPlanError

_TOLERANCE = 1e-9


def evaluate(problem: Problem, schedule: Schedule) -> Plan:
    check(problem, schedule)
    airline, (rotations, journeys, _) = problem.airline, schedule
    aboard = journeys.loads(len(rotations.steps))
    flown, crews = _rotations(problem, schedule, aboard)
    unserved = (*problem.stranded, *_left_behind(problem, schedule))
    flight_hours = float(problem.airways.hours[rotations.steps].sum())
    bound = float(journeys.counts @ problem.quickest.hours[journeys.pairs]) / airline.seats
    return Plan(
        flight_hours=flight_hours,
        bound=bound,
        optimal=not airline.min_load and flight_hours <= bound * (1 + _TOLERANCE),
        passengers=int(journeys.counts.sum()),
        seats=airline.seats,
        hub=None if problem.hub is None else problem.codes[problem.hub],
        statistics=_statistics(problem, schedule, aboard, sum(crews.values()), unserved),
        rotations=flown,
        journeys=_journeys(problem, schedule),
        unserved=unserved,
        crews=crews,
        closed=problem.closed,
        notes=problem.notes,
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

    legs = [leg for rotation in plan.rotations for leg in rotation.legs]
    arcs, pairs = problem.airways.between(*ends(legs)), problem.pairs.rows_of(*ends(plan.journeys))
    flights = Paths.from_lists(each.flights for each in plan.journeys)
    _require(arcs >= 0, "A flight has no open link")
    _require(pairs >= 0, "A journey is not in the demand")
    _require((flights.steps >= 0) & (flights.steps < len(legs)), "A journey's flight is not in the plan")
    schedule = Schedule(
        Paths.of(np.array([len(each.legs) for each in plan.rotations], np.int64), arcs),
        Groups(pairs, np.array([each.count for each in plan.journeys], np.int64), flights),
        np.array([each.own_route for each in plan.journeys], bool),
    )
    return replace(evaluate(problem, schedule), trade_off=plan.trade_off)


def _require(holds: np.ndarray, fault: str) -> None:
    if not holds.all():
        raise BrokenPlanError(f"{fault} (number {np.argmin(holds) + 1}).")


def check(problem: Problem, schedule: Schedule) -> None:
    """Raise `BrokenPlanError` with the first rule that is broken."""
    airline, airways, pairs = problem.airline, problem.airways, problem.pairs
    rotations, journeys, _ = schedule
    tails, heads, hours = (each[rotations.steps] for each in (airways.tails, airways.heads, airways.hours))
    _require(hours <= airline.max_leg_hours * (1 + _TOLERANCE), "A flight is too long")
    _require(rotations.lengths > 1, "A rotation does not close")
    onward = np.roll(tails, -1)
    onward[rotations.offsets[1:] - 1] = tails[rotations.offsets[:-1]]
    _require(heads == onward, "A rotation does not close")

    offsets, flights = journeys.paths
    _require((journeys.counts > 0) & (journeys.paths.lengths > 0), "A journey is empty")
    _require(tails[flights[offsets[:-1]]] == pairs.origins[journeys.pairs], "A journey misses its origin")
    onward = np.roll(tails[flights], -1)
    onward[offsets[1:] - 1] = pairs.destinations[journeys.pairs]
    _require(heads[flights] == onward, "A journey does not reach its destination")
    longest = problem.quickest.hours[journeys.pairs] * airline.max_detour * (1 + _TOLERANCE)
    _require(journeys.paths.sums(hours[flights]) <= longest, "A detour is too long")

    aboard = journeys.loads(len(hours))
    _require(aboard <= airline.seats, "A flight is overfull")
    left = _left(problem, schedule)
    _require(left >= 0, "More passengers fly than want to")
    if airline.min_load:
        loads = rotation_loads(rotations, aboard, airways.hours, airline.seats)
        _require(loads >= airline.min_load - 2 * LOAD_TOLERANCE, "A rotation is below the minimum load")
    else:
        _require(left == 0, "Passengers are left behind")


def _left(problem: Problem, schedule: Schedule) -> np.ndarray:
    wanted, journeys = problem.pairs.counts, schedule.journeys
    return wanted - np.bincount(journeys.pairs, journeys.counts, len(wanted)).astype(np.int64)


def _left_behind(problem: Problem, schedule: Schedule) -> list[Unserved]:
    left = _left(problem, schedule)
    reason = f"their rotation is below the minimum load of {100 * problem.airline.min_load:g}%"
    origins, destinations, _ = problem.pairs.take(left > 0)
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
    legs = tuple(map(Leg, range(len(hours)), origins, destinations, hours.tolist(), crews, aboard.tolist()))
    own_legs = (legs[first:end] for first, end in pairwise(rotations.offsets.tolist()))
    loads = rotation_loads(rotations, aboard, airways.hours, problem.airline.seats)
    return tuple(map(Rotation, own_legs, rotations.sums(hours).tolist(), loads.tolist())), needed


def _journeys(problem: Problem, schedule: Schedule) -> tuple[Journey, ...]:
    pairs, counts, paths = schedule.journeys
    origins, destinations = (_codes(problem, ends[pairs]) for ends in problem.pairs[:2])
    steps = tuple(paths.steps.tolist())
    flights = (steps[first:end] for first, end in pairwise(paths.offsets.tolist()))
    return tuple(map(Journey, origins, destinations, counts.tolist(), flights, schedule.own_route.tolist()))


def _statistics(
    problem: Problem, schedule: Schedule, aboard: np.ndarray, crews: int, unserved: tuple[Unserved, ...]
) -> Statistics:
    rotations, (pairs, counts, paths), own = schedule
    hours, boardings = problem.airways.hours[rotations.steps], counts * paths.lengths
    detours = paths.sums(hours[paths.steps]) / np.maximum(problem.quickest.hours[pairs], 1e-300)
    half = rotations.offsets[len(rotations.offsets) // 2]
    bases = problem.airways.tails[rotations.steps[rotations.offsets[:-1]]]

    def load_factor(flights: slice) -> float:
        return _ratio(aboard[flights] @ hours[flights], hours[flights].sum() * problem.airline.seats)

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
