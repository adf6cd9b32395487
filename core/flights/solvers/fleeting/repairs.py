"""Change a plan whose timetable needs more aircraft than there are, or cannot be flown by crews."""

import numpy as np

from routescope.core.flights.airways import Paths
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import Groups, Schedule
from routescope.core.flights.solvers.fleeting.assignment import greatest
from routescope.core.flights.solvers.fleeting.hours import busy_hours
from routescope.core.flights.solvers.pooled.balancing import Balancer
from routescope.core.flights.solvers.pooled.packing import Pool, typed_flights
from routescope.core.flights.solvers.pooled.thinning import admit


def relieved(problem: Problem, schedule: Schedule, wanted: np.ndarray) -> Pool:
    """Bring each type down to its `wanted` busy hours.

    A rotation goes to other aircraft with hours to spare, to two or more if they are smaller, at the least
    extra cost. Where there are none, the rotations go that carry least for their hours.
    """
    fleet, rotations, types = problem.fleet, schedule.rotations, schedule.types
    hours = problem.airways.hours[rotations.steps]
    busy = rotations.sums(busy_hours(problem, hours))
    spare = wanted - np.bincount(types, busy, len(wanted))
    copies = np.maximum(-(-greatest(schedule, schedule.aboard)[:, None] // fleet.seats), 1)
    extra = np.where(
        fleet.reaches(greatest(schedule, hours)), copies * fleet.rates - fleet.rates[types, None], np.inf
    )
    flown = np.eye(len(wanted), dtype=np.int64)[types]  # how often each type flies each rotation
    for cell in np.argsort(extra, axis=None, kind="stable")[: np.isfinite(extra).sum()].tolist():
        rotation, other = divmod(cell, len(wanted))
        own, needs = types[rotation], copies[rotation, other] * busy[rotation]
        if flown[rotation, own] and spare[own] < 0 and needs <= spare[other]:
            flown[rotation, own], flown[rotation, other] = 0, copies[rotation, other]
            spare[own] += busy[rotation]
            spare[other] -= needs

    pairs, counts, paths = schedule.journeys
    worth = problem.pairs.fares[pairs] + 1e-6 if problem.airline.has_fares else np.ones(len(pairs))
    worth /= paths.sums(hours[paths.steps]) + 1e-9  # of a passenger's hour
    carried = rotations.sums(np.bincount(paths.steps, (counts * worth)[paths.owners], len(hours)) * hours)
    by_worth = np.argsort(carried / busy, kind="stable").tolist()
    for rotation in by_worth:
        if flown[rotation, own := types[rotation]] and spare[own] < 0:
            flown[rotation, own] = 0
            spare[own] += busy[rotation]
    for rotation in reversed(by_worth):  # what is left of any type's hours takes the best of them back
        able = np.flatnonzero(np.isfinite(extra[rotation]) & (spare >= busy[rotation]))
        if len(able) and not flown[rotation].any():
            flown[rotation, able[0]] = 1
            spare[able[0]] -= busy[rotation]

    typed = typed_flights(problem, rotations.steps[:0], types[:0])
    np.add.at(typed, rotations.steps, flown[rotations.owners])
    groups = schedule.journeys._replace(paths=Paths(paths.offsets, rotations.steps[paths.steps]))
    groups = groups.take(np.argsort(-worth, kind="stable"))
    seated = admit(*groups.paths, groups.counts, typed @ fleet.seats)
    groups = groups._replace(counts=seated).take(np.flatnonzero(seated))
    return Pool(Balancer(problem).flights_for(groups.loads(len(typed)), typed, fleet.rates), groups)


def straightened(problem: Problem, schedule: Schedule, flights: list[int]) -> Pool | None:
    """Whoever makes a detour over these flights takes their quickest journey. None if nobody does.

    Pooling can string far airports into a chain that is too long for any crew. This brings back direct ways.
    """
    arcs, (pairs, counts, paths), quickest = schedule.rotations.steps, schedule.journeys, problem.quickest
    is_detour = paths.sums(problem.airways.hours[arcs[paths.steps]]) > quickest.hours[pairs] + 1e-9
    moves = is_detour & (paths.sums(np.isin(paths.steps, flights)) > 0)
    if not moves.any():
        return None
    ways = Paths.of(
        np.r_[paths.lengths, quickest.paths.lengths], np.r_[arcs[paths.steps], quickest.paths.steps]
    )
    groups = Groups(pairs, counts, ways.take(np.where(moves, len(pairs) + pairs, np.arange(len(pairs)))))
    typed = typed_flights(problem, arcs, schedule.flight_types)
    return Pool(Balancer(problem).flights_for(groups.loads(len(typed)), typed, problem.fleet.rates), groups)
