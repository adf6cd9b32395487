"""Give each rotation its cheapest type, and leave out those that lose money."""

import numpy as np

from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import LOAD_TOLERANCE, Schedule, rotation_loads
from routescope.core.flights.solvers.fleeting.hours import busy_hours


def assign_fleet(problem: Problem, schedule: Schedule, available: np.ndarray) -> Schedule:
    """No type takes on rotations beyond its `available` hours."""
    while True:
        schedule = _cheapest_types(problem, schedule, available)
        if not (problem.airline.drop_losses and len(schedule.types)):
            return schedule
        # Who loses one flight frees a seat on others, which may then be too empty, or fit a smaller type.
        is_kept = _paying(problem, schedule) & (
            _loads(problem, schedule) + LOAD_TOLERANCE >= problem.airline.min_load
        )
        if is_kept.all():
            return schedule
        schedule = schedule.keeping(is_kept)


def greatest(schedule: Schedule, by_flight: np.ndarray) -> np.ndarray:
    """In each rotation."""
    return np.maximum.reduceat(np.append(by_flight, 0), schedule.rotations.offsets[:-1])


def _loads(problem: Problem, schedule: Schedule) -> np.ndarray:
    seats = problem.fleet.seats[schedule.types]
    return rotation_loads(schedule.rotations, schedule.aboard, problem.airways.hours, seats)


def _cheapest_types(problem: Problem, schedule: Schedule, available: np.ndarray) -> Schedule:
    """Of types that cost the same, the smallest."""
    fleet, rotations, types = problem.fleet, schedule.rotations, schedule.types.copy()
    if len(fleet.names) == 1:
        return schedule
    hours = problem.airways.hours[rotations.steps]
    fits = fleet.reaches(greatest(schedule, hours)) & (
        greatest(schedule, schedule.aboard)[:, None] <= fleet.seats
    )
    taken = _loads(problem, schedule) * fleet.seats[types]
    fits &= taken[:, None] / fleet.seats + LOAD_TOLERANCE >= problem.airline.min_load
    busy = rotations.sums(busy_hours(problem, hours))
    spare, order = (
        available - np.bincount(types, busy, len(available)),
        np.lexsort((fleet.seats, fleet.rates)),
    )
    for rank, type in enumerate(order.tolist()):
        dearer = np.flatnonzero(fits[:, type] & np.isin(types, order[rank + 1 :]))
        for rotation in dearer[np.argsort(-fleet.rates[types[dearer]], kind="stable")].tolist():
            if busy[rotation] <= spare[type]:
                spare[type] -= busy[rotation]
                spare[types[rotation]] += busy[rotation]
                types[rotation] = type
    return schedule._replace(types=types)


def _paying(problem: Problem, schedule: Schedule) -> np.ndarray:
    """The rotations to keep for the greatest margin, where a journey pays only if all its rotations fly.

    A feeder and its trunk may each be worth keeping for the other's sake, and still lose money together. So
    this is a closure problem, whose linear programme has a solution in whole numbers.
    """
    from routescope.core.planning.highs import new_model, run_model  # slow to import, and seldom needed

    rotations, (pairs, counts, paths) = schedule.rotations, schedule.journeys
    costs = rotations.sums(problem.airways.hours[rotations.steps]) * problem.fleet.rates[schedule.types]
    costs = np.r_[costs, -counts * problem.pairs.fares[pairs]] / problem.fleet.rates.max()
    model, none, rides = new_model(solver="simplex", presolve="on"), np.zeros(0, np.int32), len(paths.steps)
    model.addCols(len(costs), costs, np.zeros(len(costs)), np.ones(len(costs)), 0, none, none, np.zeros(0))
    entries = np.column_stack([rotations.owners[paths.steps], len(schedule.types) + paths.owners])
    model.addRows(
        rides, np.zeros(rides), np.full(rides, np.inf), 2 * rides, 2 * np.arange(rides, dtype=np.int32),
        entries.ravel().astype(np.int32), np.tile([1.0, -1.0], rides),
    )  # fmt: skip
    run_model(model)
    return np.array(model.getSolution().col_value[: len(schedule.types)]) > 0.5
