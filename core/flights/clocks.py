"""The local clocks at the two ends of a plan's flights."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from routescope.core.flights.inputs import Timing
from routescope.core.flights.problem import Problem
from routescope.core.time_zones import DAY_MIN, utc_offset, zones_of

STEP_MIN = 5  # all times of a timetable are multiples of this


class Clocks(NamedTuple):
    """For each flight, in minutes."""

    ahead: np.ndarray  # of the timetable's clock: at its origin (row 0) and its destination (row 1)
    minutes: np.ndarray  # that it takes, rounded up
    airport: str  # whose clock the timetable's is
    notes: tuple[str, ...]


def clocks_of(problem: Problem, arcs: np.ndarray, date: str, airport: str) -> Clocks:
    """The zones are found as for a timetable that is read, so its flights take as long when it is."""
    ends = np.array(problem.codes, object)[problem.airways.ends[:, arcs]].tolist()
    notes, day = list[str](), dt.date.fromisoformat(date)
    zones = zones_of(zip(*ends, strict=True), notes) if len(arcs) else {}
    offsets = {
        code: utc_offset(zone, day, DAY_MIN // 2) // STEP_MIN * STEP_MIN for code, zone in zones.items()
    }
    ahead = np.array([[offsets.get(code, 0) for code in side] for side in ends], np.int64) - offsets.get(
        airport, 0
    )
    steps = np.ceil(problem.airways.hours[arcs] * 60 / STEP_MIN - 1e-6).clip(1).astype(np.int64)
    return Clocks(ahead, steps * STEP_MIN, airport, tuple(notes))


def in_curfew(timing: Timing, local_min: np.ndarray) -> np.ndarray:
    """A flight may leave or land at the very minute at which the curfew ends, but not at which it starts."""
    return (local_min - timing.curfew_start_s / 60) % DAY_MIN < timing.curfew_min
