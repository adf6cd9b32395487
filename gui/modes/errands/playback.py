"""A plan in time: the car drives and parks, and the walker goes and returns."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from routescope.core.errands.clock import clock_text
from routescope.core.errands.io.journey import Stage
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.places.snapping import SnappedPoint
from routescope.gui import theme
from routescope.gui.canvas.overlays.markers import Marker, travelling
from routescope.gui.canvas.projection import Projection
from routescope.gui.canvas.shapes import Geometry

_WALK_SLOWNESS = 2.0  # true to life, the car would be too quick to follow
_LONGEST_PAUSE_S = 240.0  # on a clock, a longer stay or wait is played faster
_SECONDS_A_MOVE = 1.1
_SECONDS = 6.0, 60.0


class _Move(NamedTuple):
    stage: Stage
    course: Geometry  # empty while nobody moves
    metres: float
    seconds: float
    caption: str
    on_foot: bool


class Moment(NamedTuple):
    caption: str
    driven: float  # the share of all the driving
    vehicles: list[Marker]


class Journey:
    """`drives` and `walks` have a course for each stage, which is empty where nobody moves."""

    def __init__(
        self, stages: list[Stage], space: Space, depart_s: float | None, walk_s_per_m: float
    ) -> None:
        self.drives = [Geometry(each.drive.course if each.drive else ()) for each in stages]
        there, back = [_there(each) for each in stages], [_back(each) for each in stages]
        self.walks = [
            Geometry(np.concatenate([out.rows, home.rows])) if each.back else out
            for each, out, home in zip(stages, there, back, strict=True)
        ]
        self.driving = Geometry(np.concatenate([each.rows for each in self.drives]))
        self.walking = Geometry(np.concatenate([each.rows for each in self.walks]))
        self._depart_s, self._moves = depart_s, list[_Move]()
        for stage, *courses in zip(stages, self.drives, there, back, strict=True):
            for course, seconds, caption, on_foot in _doings(stage, walk_s_per_m, *courses):
                metres = float(distance_m(space, *course.rows.T).sum())
                if metres or (seconds and depart_s is not None):
                    self._moves.append(_Move(stage, course, metres, seconds, caption, on_foot))
        spans = [_span(each, has_clock=depart_s is not None) for each in self._moves]
        self._begins = [each / (sum(spans) or 1) for each in accumulate(spans, initial=0.0)]
        self._elapsed_s = list(accumulate((each.seconds for each in self._moves), initial=0.0))
        last = stages[-1].visit
        self.last_caption = (
            f"At {last.name}" if last.start_s is None else f"{clock_text(last.start_s)} · At {last.name}"
        )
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
        caption, car, stop = move.caption, move.stage.car, move.stage.stop
        if self._depart_s is not None:
            caption = (
                f"{clock_text(self._depart_s + self._elapsed_s[index] + done * move.seconds)} · {caption}"
            )
        parked = Marker(car.x, car.y, "vehicle", colours.route, icon="car")
        if not move.on_foot:
            driving = (
                travelling(move.course, done, projection, colours.route, "car") if move.metres else parked
            )
            return Moment(caption, driven, [driving])
        walker = Marker(stop.x, stop.y, "vehicle", walk_colour(), icon="footprints")
        if move.metres:
            walker = replace(
                travelling(move.course, done, projection, walk_colour(), "footprints"), heading=None
            )
        return Moment(caption, driven, [parked, walker])


def walk_colour() -> str:
    return theme.current().of_series(3)


def _doings(
    stage: Stage, pace: float, drive: Geometry, there: Geometry, back: Geometry
) -> list[tuple[Geometry, float, str, bool]]:
    """Each with its course, its seconds, its caption, and whether it is on foot."""
    visit, still, parks = stage.visit, Geometry(()), stage.walk is not None
    return [
        (drive, visit.drive_s, f"Driving to {visit.parking or visit.name}", False),
        (still, visit.idle_s, f"Waiting to park at {visit.parking}", False),
        (there, (visit.walk_m - visit.back_m) * pace, f"Walking to {visit.name}", True),
        (still, visit.wait_s, f"Waiting for {visit.name} to open", parks),
        (still, (visit.end_s or 0) - (visit.start_s or 0), f"At {visit.name}", parks),
        (back, visit.back_m * pace, "Walking back to the car", True),
    ]


def _span(move: _Move, has_clock: bool) -> float:
    """How long it takes to play, beside the others."""
    if not has_clock:
        return move.metres * (_WALK_SLOWNESS if move.on_foot else 1)
    return move.seconds if move.metres else min(move.seconds, _LONGEST_PAUSE_S)


def _there(stage: Stage) -> Geometry:
    """To the stop: from the one before, or from the car by the stairs if there are any."""
    if stage.walk is None:
        return Geometry(())
    start = stage.walk.points[0]
    return Geometry(
        np.concatenate([_stairs(stage.car if stage.from_car else start, start), stage.walk.course])
    )


def _back(stage: Stage) -> Geometry:
    if stage.back:
        return Geometry(np.concatenate([stage.back.course, _stairs(stage.back.points[-1], stage.car)]))
    return Geometry(() if stage.visit.walks_on else _there(stage).rows[::-1, [2, 3, 0, 1]])


def _stairs(a: SnappedPoint, b: SnappedPoint) -> np.ndarray:
    return np.array([[a.x, a.y, b.x, b.y]])[: (a.x, a.y) != (b.x, b.y)]
