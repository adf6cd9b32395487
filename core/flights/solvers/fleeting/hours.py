"""An estimate of how much flying a type's aircraft can do, for use before there is a timetable."""

import numpy as np

from routescope.core.flights.problem import Problem


def busy_hours(problem: Problem, flight_hours: np.ndarray) -> np.ndarray:
    """How long each flight takes its aircraft, with the turnaround."""
    return flight_hours + problem.airline.timing.turnaround_min / 60


def hours_available(problem: Problem) -> np.ndarray:
    """For each type, if its aircraft were busy from one curfew to the next. It may be infinite."""
    timing = problem.airline.timing
    return problem.fleet.counts * min(24 + (timing.turnaround_min - timing.curfew_min) / 60, 24)
