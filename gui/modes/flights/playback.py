"""Aircraft that fly: on the timetable's clock, or without one from starts that are spread out to be seen."""

from collections.abc import Sequence

import numpy as np

from routescope.core import wording
from routescope.core.flights.plan import Leg
from routescope.core.graph.geometry import distance_m
from routescope.core.time_zones import DAY_MIN, clock_text
from routescope.gui import theme
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.projection import Projection
from routescope.gui.modes.flights.view import View

_MOST_AIRCRAFT = 250
_SECONDS_AN_HOUR, _LEAST_S, _MOST_S = 1.2, 8.0, 60.0
_GOLDEN = 0.618034


class Playback:
    def __init__(self, view: View, rotations: Sequence[Sequence[Leg]]) -> None:
        flown = rotations[:: -(-len(rotations) // _MOST_AIRCRAFT)]
        self._sample = (
            f" · {len(flown)} of {len(rotations):,} rotations" if len(flown) < len(rotations) else ""
        )
        self._legs = [leg for rotation in flown for leg in rotation]
        self._projection = Projection.of(view.map)
        course, self._leg_of = view.arcs([(leg.origin, leg.destination) for leg in self._legs])
        self._rows = course.projected(self._projection).rows
        # One clock runs through all the rotations, end to end.
        metres = distance_m(view.map.space, *course.rows.T) + 1e-6
        leg_hours = np.array([leg.hours for leg in self._legs])
        self._clock = np.r_[
            0, np.cumsum(metres * (leg_hours / np.bincount(self._leg_of, metres))[self._leg_of])
        ]
        self._lengths, self._begins = leg_hours, np.cumsum(leg_hours) - leg_hours
        self._timetable, self._is_alone = view.plan.timetable if view.plan else None, len(flown) == 1
        if timetable := self._timetable:
            starts, minutes = np.array(
                [(own.start, own.minutes) for own in (timetable.flights[leg.flight] for leg in self._legs)]
            ).T
            self._hours, self._starts, self._takes = 24.0, (starts - timetable.day_start) / 60, minutes / 60
            return
        totals = np.array([sum(leg.hours for leg in rotation) for rotation in flown])
        self._hours, self._takes = float(totals.max()), leg_hours
        shifts = (self._hours - totals) * (np.arange(len(flown)) * _GOLDEN % 1) - (np.cumsum(totals) - totals)
        self._starts = self._begins + np.repeat(shifts, [len(rotation) for rotation in flown])

    @property
    def seconds(self) -> float:
        return min(max(_SECONDS_AN_HOUR * self._hours, _LEAST_S), _MOST_S)

    def step(self, share: float, direction: int) -> float:
        """A single aircraft steps from take-off to take-off."""
        if not self._is_alone:
            return share + direction / 48
        stops = np.unique(np.r_[0, self._starts / self._hours, 1])
        index = stops.searchsorted(share + direction * 1e-9) - (direction < 0)
        return float(stops[np.clip(index, 0, len(stops) - 1)])

    def clock_s(self, share: float) -> float | None:
        """On the timetable's clock, while it plays."""
        return 60 * (self._timetable.day_start + share * DAY_MIN) if self._timetable and share < 1 else None

    def at(self, share: float) -> tuple[list[Marker], str]:
        """The aircraft in the air, and a caption."""
        if share >= 1:
            return [], ""
        flown = (share * self._hours - self._starts + 1e-9) % self._hours / self._takes
        times = (self._begins + flown * self._lengths)[flown < 1]
        segments = np.minimum(self._clock.searchsorted(times + 1e-9, "right") - 1, len(self._rows) - 1)
        begins, ends = self._clock[segments], self._clock[segments + 1]
        done = np.clip((times - begins) / np.maximum(ends - begins, 1e-12), 0, 1)
        x1, y1, x2, y2 = self._rows[segments].T
        places = np.column_stack([x1 + done * (x2 - x1), y1 + done * (y2 - y1), np.arctan2(x2 - x1, y1 - y2)])
        colour, map_y = theme.current().route, self._projection.map_y
        aircraft = [
            Marker(x, map_y(y), "vehicle", colour, icon="plane", heading=float(np.degrees(turn)))
            for x, y, turn in places.tolist()
        ]
        when = wording.duration(3600 * share * self._hours)
        if self._timetable:
            minutes = round(self._timetable.day_start + share * DAY_MIN)
            when = f"{clock_text(minutes % DAY_MIN)} at {self._timetable.clock}"
        if not (self._is_alone and aircraft):
            return aircraft, f"{when} · {len(aircraft)} in the air{self._sample}"
        leg = self._legs[self._leg_of[segments[0]]]
        flying = f"{leg.origin} → {leg.destination} · {leg.passengers} aboard"
        return aircraft, f"{when} · {flying}" if self._timetable else f"{flying} · crew {leg.crew}"
