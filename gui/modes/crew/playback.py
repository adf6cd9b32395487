"""Pairings in time: their crews fly, and the hours in which none does pass quickly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routescope.core.crew.io import texts
from routescope.core.crew.plan import Assignment, Plan
from routescope.core.crew.problem import Problem
from routescope.core.time_zones import DAY_MIN
from routescope.gui import theme
from routescope.gui.canvas.overlays.markers import Marker, travelling
from routescope.gui.canvas.projection import Projection
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.modes.crew.courses import Courses

_LONGEST_PAUSE_MIN = 45  # of flight: how long any time on the ground takes to play
_SECONDS_AN_HOUR = 0.7
_SECONDS = 5.0, 60.0


class _Flight(NamedTuple):
    start: int
    stop: int
    pairing: int
    leg: Assignment


class Moment(NamedTuple):
    minutes: float  # on the timetable's clock
    caption: str
    vehicles: list[Marker]


class Playback:
    def __init__(self, problem: Problem, plan: Plan, pairings: Sequence[int], courses: Courses) -> None:
        self._problem, self._courses, self._is_alone = problem, courses, len(pairings) == 1
        self._known: dict[int, Geometry] = {}
        timetable, self._flights = problem.timetable, list[_Flight]()
        for index in pairings:
            for each in plan.pairings[index].legs:
                start = timetable.departure(each.leg, each.day)
                self._flights.append(
                    _Flight(start, start + timetable.flight(each.leg, each.day).minutes, index, each)
                )
        self._flights.sort(key=lambda flight: flight.start)
        self._starts, self._stops = np.array([flight[:2] for flight in self._flights]).T
        self._times = np.unique([self._starts, self._stops])
        begun, landed = (
            np.sort(each).searchsorted(self._times[:-1], "right") for each in (self._starts, self._stops)
        )
        spans = np.diff(self._times)
        played = np.r_[0, np.cumsum(np.where(begun > landed, spans, np.minimum(spans, _LONGEST_PAUSE_MIN)))]
        self._shares = played / played[-1]
        self.seconds = float(np.clip(played[-1] / 60 * _SECONDS_AN_HOUR, *_SECONDS))

    def step(self, share: float, direction: int) -> float:
        """To the next or the last take-off."""
        offs = np.interp(self._starts, self._times, self._shares)
        if direction < 0:
            return float(offs[offs < share - 1e-9].max(initial=0))
        return float(offs[offs > share + 1e-9].min(initial=1))

    def at(self, share: float, projection: Projection) -> Moment:
        now = float(np.interp(share, self._shares, self._times)) + 1e-6
        aloft = [
            self._flights[index] for index in np.flatnonzero((self._starts <= now) & (now < self._stops))
        ]
        vehicles = [
            travelling(
                course,
                (now - flight.start) / (flight.stop - flight.start),
                projection,
                theme.current().of_series(flight.pairing),
                "plane",
            )
            for flight in aloft
            if len(course := self._course(flight.leg.leg))
        ]
        day, minutes = divmod(int(now), DAY_MIN)
        when = f"{texts.day_text(self._problem.timetable, day)} {texts.clock_text(minutes)}"
        return Moment(now, f"{when} · {self._doing(now, aloft)}", vehicles)

    def _course(self, leg: int) -> Geometry:
        if leg not in self._known:
            self._known[leg] = self._courses.of([leg])
        return self._known[leg]

    def _doing(self, now: float, aloft: list[_Flight]) -> str:
        legs = self._problem.crews.legs
        if not self._is_alone:
            return f"{len(aloft)} in the air"
        if aloft:
            return f"{'Riding' if aloft[0].leg.deadhead else 'Flying'} {legs[aloft[0].leg.leg].title}"
        following = int(self._starts.searchsorted(now))
        last = self._flights[following - 1]
        ground = self._starts[min(following, len(self._starts) - 1)] - last.stop
        rests = ground > self._problem.crews.rules.max_connection_min
        return f"{'Resting' if rests else 'Connecting'} at {legs[last.leg.leg].ends[1]}"
