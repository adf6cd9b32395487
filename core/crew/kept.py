"""Pairings that stay as they are while the rest is planned again."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from routescope.core import wording
from routescope.core.crew.inputs import KeptPairing, Leg
from routescope.core.crew.legality import HOURS_TOLERANCE, Route, check_pairing
from routescope.core.crew.plan import Pairing
from routescope.core.crew.problem import Problem
from routescope.core.crew.timetable import read_moment
from routescope.core.errors import InputError
from routescope.core.planning.planner import BrokenPlanError
from routescope.core.time_zones import DAY_MIN


class Holding(NamedTuple):
    """Which of `Crews.kept` still hold, each by its place there."""

    routes: dict[int, Route]
    faults: dict[int, str]  # why the others do not

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.faults:
            return ()
        freed, causes = (
            wording.count(len(self.faults), "kept pairing"),
            list(dict.fromkeys(self.faults.values())),
        )
        return (f"{freed} no longer held, and had to be planned again: {wording.listing(causes, 3)}.",)


def keep(problem: Problem, pairings: Iterable[Pairing], locked: bool = True) -> tuple[KeptPairing, ...]:
    """The pairings in a form that outlasts edits of the timetable, for it names flights and not rows."""
    timetable = problem.timetable

    def flown(row: int, day: int) -> Leg:
        flight, written = timetable.flight(row, day), problem.crews.legs[row]
        date = f"{timetable.first_date + dt.timedelta(day)}T" * timetable.dated
        clock = f"{flight.local_departure // 60:02d}:{flight.local_departure % 60:02d}"
        later = f"+{day}" if day and not timetable.dated else ""
        return replace(written, departure=date + clock + later, arrival="", aircraft="", days="", type="")

    return tuple(
        KeptPairing(tuple(flown(each.leg, each.day) for each in pairing.legs), pairing.type, locked)
        for pairing in pairings
    )


@lru_cache(1)
def holding(problem: Problem) -> Holding:
    """A kept leg is the flight of the same number, airports and day whose departure is nearest."""
    crews, found = problem.crews, Holding({}, {})
    if not crews.kept:
        return found
    flights = defaultdict[tuple[object, ...], list[int]](list)
    for index, flight in enumerate(problem.timetable.flights):
        flights[crews.legs[flight.row].flight, flight.origin, flight.destination, flight.day].append(index)
    crewed, hours = set[int](), [0.0] * len(crews.bases)
    # A leg that is still there as it was is nobody else's stand-in.
    named = {(leg.flight, *leg.ends, *_when(problem, leg, True)) for each in crews.kept for leg in each.legs}

    def task_of(leg: Leg, type: str) -> tuple[int, int]:
        (day, _), (first_day, minute) = _when(problem, leg), _when(problem, leg, True)
        key = leg.flight, *leg.ends, first_day
        times = {problem.tasks[index].local_departure: index for index in flights[key]}
        free = [time for time in times if time == minute or (*key, time) not in named]
        if not free:
            raise BrokenPlanError(f"{leg.title} is not in the timetable")
        time = min(free, key=lambda time: abs(time - minute))
        twins = [index for index in flights[key] if problem.tasks[index].local_departure == time]
        return problem.task(min(twins, key=crewed.__contains__), type), day

    for place, kept in sorted(enumerate(crews.kept), key=lambda each: not each[1].locked):
        try:
            route = tuple(task_of(leg, kept.type) for leg in kept.legs)
            pairing = check_pairing(problem, route, crewed)
            base = crews.bases[pairing.base]
            worked = hours[pairing.base] + pairing.duty_min / 60
            if pairing.deadheads == len(route) and not base.least_hours:
                raise BrokenPlanError("other crews work all its legs")
            if base.most_hours is not None and worked > base.most_hours + HOURS_TOLERANCE:
                raise BrokenPlanError(f"{base.name} works too much")
        except BrokenPlanError as error:
            found.faults[place] = getattr(error.args[0], "parameters", {}).get("fault", str(error))
        else:
            found.routes[place], hours[pairing.base] = route, worked
            crewed.update(task for task, _ in route)
    return found


def _when(problem: Problem, leg: Leg, in_period: bool = False) -> tuple[int, int]:
    """The day and the minute of a kept leg's local departure."""
    timetable = problem.timetable
    try:
        date, minutes = read_moment(leg.departure)
    except InputError:
        return -1, 0
    day = minutes // DAY_MIN + ((date - timetable.first_date).days if date and timetable.dated else 0)
    return day % timetable.period if in_period and timetable.period else day, minutes % DAY_MIN
