"""A plan in time: the car drives and parks, and the walker goes and returns."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from routescope.core.errands.io.journey import Stage
from routescope.core.graph.geometry import Space, distance_m
from routescope.gui import theme
from routescope.gui.canvas.overlays.markers import Marker, travelling
from routescope.gui.canvas.projection import Projection
from routescope.gui.canvas.shapes import Geometry

_WALK_SLOWNESS = 2.0  # true to life, the car would be too quick to follow
_SECONDS_A_MOVE = 1.1
_SECONDS = 6.0, 60.0


class _Move(NamedTuple):
    stage: Stage
    course: Geometry
    metres: float
    caption: str
    on_foot: bool


class Moment(NamedTuple):
    caption: str
    driven: float  # the share of all the driving
    vehicles: list[Marker]


class Journey:
    """`drives` and `walks` have a course for each stage, which is empty where nobody moves."""

    def __init__(self, stages: list[Stage], space: Space) -> None:
        self.drives = [Geometry(each.drive.course if each.drive else ()) for each in stages]
        self.walks = [_walk(each) for each in stages]
        self.driving = Geometry(np.concatenate([each.rows for each in self.drives]))
        self.walking = Geometry(np.concatenate([each.rows for each in self.walks]))
        self._moves: list[_Move] = []
        for stage, drive, walk in zip(stages, self.drives, self.walks, strict=True):
            visit, back = stage.visit, Geometry(walk.rows[::-1, [2, 3, 0, 1]])
            for course, caption, on_foot in (
                (drive, f"Driving to {visit.parking or visit.name}", False),
                (walk, f"Walking to {visit.name}", True),
                (back, "Walking back to the car", True),
            ):
                if metres := float(distance_m(space, *course.rows.T).sum()):
                    self._moves.append(_Move(stage, course, metres, caption, on_foot))
        spans = [each.metres * (_WALK_SLOWNESS if each.on_foot else 1) for each in self._moves]
        self._begins = [each / (sum(spans) or 1) for each in accumulate(spans, initial=0.0)]
        self._driven_m = list(
            accumulate((each.metres * (not each.on_foot) for each in self._moves), initial=0.0)
        )

    @property
    def seconds(self) -> float:
        return min(max(_SECONDS_A_MOVE * len(self._moves), _SECONDS[0]), _SECONDS[1])

    def step(self, share: float, direction: int) -> float:
        """To where the next or the last move begins."""
        if direction < 0:
            return self._begins[max(bisect_left(self._begins, share - 1e-9) - 1, 0)]
        following = bisect_right(self._begins, share + 1e-9)
        return self._begins[following] if following < len(self._moves) else 1.0

    def at(self, share: float, projection: Projection) -> Moment | None:
        """None once it is over."""
        if share >= 1 or not self._moves:
            return None
        index, colours = min(bisect_right(self._begins, share), len(self._moves)) - 1, theme.current()
        move, begin, end = self._moves[index], *self._begins[index : index + 2]
        done = (share - begin) / (end - begin)
        driven = (self._driven_m[index] + done * move.metres * (not move.on_foot)) / (self._driven_m[-1] or 1)
        if not move.on_foot:
            return Moment(
                move.caption, driven, [travelling(move.course, done, projection, colours.route, "car")]
            )
        parked = Marker(move.stage.car.x, move.stage.car.y, "vehicle", colours.route, icon="car")
        walker = travelling(move.course, done, projection, walk_colour(), "footprints")
        return Moment(move.caption, driven, [parked, replace(walker, heading=None)])


def walk_colour() -> str:
    return theme.current().of_series(3)


def _walk(stage: Stage) -> Geometry:
    """From the car, by the stairs if there are any, to the stop."""
    if stage.walk is None:
        return Geometry(())
    car, exit = stage.car, stage.walk.points[0]
    stairs = np.array([[car.x, car.y, exit.x, exit.y]])[: (car.x, car.y) != (exit.x, exit.y)]
    return Geometry(np.concatenate([stairs, stage.walk.course]))
