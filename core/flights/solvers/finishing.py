"""From any method's rotations to the plan: their types, their times, and no more aircraft than there are."""

import itertools
from dataclasses import replace

import numpy as np

from routescope.core import wording
from routescope.core.flights.evaluator import evaluate
from routescope.core.flights.plan import Plan
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import Schedule
from routescope.core.flights.solvers.fleeting.assignment import assign_fleet
from routescope.core.flights.solvers.fleeting.hours import busy_hours, hours_available
from routescope.core.flights.solvers.timing.crew_tours import CrewLimits
from routescope.core.flights.solvers.timing.search import time_flights
from routescope.core.monitor import Monitor

MAX_TIMED = 20_000  # flights, as many as Crews takes
_MOST_STRAIGHTENINGS = 3
_BOLDNESS = 0.5, 0.15  # the share of the aircraft too many whose hours go at first, and more each time


def draft_plan(problem: Problem, schedule: Schedule) -> Plan:
    """Without a timetable."""
    return evaluate(problem, assign_fleet(problem, schedule, hours_available(problem)))


def finished_plan(problem: Problem, schedule: Schedule, seed: int, monitor: Monitor) -> Plan:
    """With a timetable, if the airline wants one. Out of time, that is the first one found."""
    if not problem.airline.wants_timetable:
        return draft_plan(problem, schedule)
    if len(schedule.rotations.steps) > MAX_TIMED:
        plan = draft_plan(problem, schedule)
        note = f"There is no timetable, and so no count of aircraft: it takes at most {MAX_TIMED:,} flights."
        return replace(plan, notes=(*plan.notes, note))
    counts, available, boldness = problem.fleet.counts, hours_available(problem), _BOLDNESS[0]
    for turn in itertools.count():
        schedule = assign_fleet(problem, schedule, available)
        times, needed, crewless = time_flights(problem, schedule, seed, monitor)
        is_short = (needed > counts).any()
        if not is_short and (not crewless or turn >= _MOST_STRAIGHTENINGS):
            break
        # These bring in HiGHS, which `direct` otherwise does without.
        from routescope.core.flights.solvers.fleeting.repairs import relieved, straightened
        from routescope.core.flights.solvers.pooled.thinning import thinned

        if is_short:
            hours = busy_hours(problem, problem.airways.hours[schedule.rotations.steps])
            busy = np.bincount(schedule.flight_types, hours, len(counts))
            fewer = busy * (1 - boldness * (needed - counts).clip(0) / needed.clip(1))
            available = np.where(
                needed > counts, np.minimum(fewer, available), np.maximum(available, busy + 1e-6)
            )
            boldness = min(boldness + _BOLDNESS[1], 1)
        pool = (
            relieved(problem, schedule, available) if is_short else straightened(problem, schedule, crewless)
        )
        if pool is None:
            break
        schedule = thinned(problem, pool, monitor)
    plan = evaluate(problem, schedule, times)
    far = wording.listing(list(dict.fromkeys(plan.legs[flight].origin for flight in crewless)))
    note = f"Crews may need another base, or more than {CrewLimits().days} days, for the flights from {far}."
    return replace(plan, notes=plan.notes + (note,) * bool(crewless))
