"""All that takes time to show of a day of deliveries. It is made off the GUI thread."""

import threading
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.io.courses import Course, Courses
from routescope.core.delivery.io.exports import Exporter
from routescope.core.delivery.plan import CROWDED_OUT, Plan, Stop, VanRoute
from routescope.core.delivery.planner import PLANNER
from routescope.core.delivery.problem import Problem
from routescope.core.delivery.sites import Placement, place_day
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import describe
from routescope.gui import theme
from routescope.gui.canvas.projection import Projection
from routescope.gui.canvas.shapes import Geometry, polyline

_MOMENT_S = 0.01
_MOST_IDLE = 4  # vans that are offered for an order, beside those in use


class Selection(NamedTuple):
    """Rows of the vans and of the orders."""

    van: int | None = None
    order: int | None = None


class Target(NamedTuple):
    """Where an order is moved by hand: a van's row, and which of its stops it becomes, from 0."""

    van: int
    position: int | None = None  # by default, where it costs least


class Day:
    """Inputs on a network, and what is worked out once for all their plans. Workers share it."""

    def __init__(self, network: Network, inputs: Deliveries, earlier: "Day | None" = None) -> None:
        self.network, self.inputs = network, inputs
        self.courses: Courses = Courses(network, inputs, earlier.courses if earlier else None)
        self.map = self.courses.map
        self._problem: Problem | None = None
        self._lock = threading.Lock()

    def problem(self, monitor: Monitor) -> Problem:
        with self._lock:
            self._problem = self._problem or PLANNER.build_problem(self.inputs, self.network, monitor)
            return self._problem

    @cached_property
    def by_hand(self) -> "Day":
        """The day in which orders are moved by hand. Only a locked route stands in the way of that."""
        kept = tuple(replace(each, pinned=()) for each in self.inputs.kept if each.lock == "route")
        return self if kept == self.inputs.kept else Day(self.network, replace(self.inputs, kept=kept), self)

    @cached_property
    def placement(self) -> Placement:
        return place_day(self.network, self.inputs, Monitor())

    @cached_property
    def titles(self) -> dict[int, str]:
        """What to call each row's place."""
        snapped = {} if self.inputs.instance else self.placement.points
        return {row: describe(self.map, point) for row, point in snapped.items()}


@dataclass(frozen=True, eq=False)
class DrawnRoute:
    """A run on the map. `shares` is how much of the line is driven at each of the course's times."""

    course: Course
    geometry: Geometry
    shares: np.ndarray
    colour: str

    @property
    def route(self) -> VanRoute:
        return self.course.route

    def share_at(self, clock_s: float) -> float:
        return float(np.interp(self.course.without_breaks(clock_s), self.course.times, self.shares))


@dataclass(frozen=True, eq=False)
class Call:
    """A stop, with its number in its van's route."""

    drawn: DrawnRoute
    number: int
    stop: Stop


class View:
    def __init__(self, day: Day, plan: Plan | None, monitor: Monitor) -> None:
        self.day, self.inputs, self.plan = day, day.inputs, plan
        self.points, self.titles, self.projection = day.placement.points, day.titles, Projection.of(day.map)
        reasons = {each.order: each for each in plan.unserved} if plan else day.placement.unserved
        self.crowded_out = (
            {each.order for each in plan.unserved if each.code == CROWDED_OUT} if plan else set()
        )
        self.depot_fault = day.placement.fault if self.inputs.home else ""
        self.reasons = {row: each.reason for row, each in reasons.items()}
        self.remedies = {row: each.remedy for row, each in reasons.items()}
        courses = day.courses.of(plan, monitor) if plan else []
        self.routes = {each.route.van: self._draw_route(each, rank) for rank, each in enumerate(courses)}
        self.calls = [
            Call(drawn, number, stop)
            for drawn in self.routes.values()
            for number, stop in enumerate(drawn.route.stops, 1)
        ]
        self.calls_at: dict[int, list[Call]] = {}  # by the order's row
        for call in self.calls:
            self.calls_at.setdefault(call.stop.order, []).append(call)
        self.segments, self.segment_owners = _segments(list(self.routes.values()))

    def exporter(self, monitor: Monitor) -> Exporter:
        assert self.plan
        return Exporter(self.plan, self.day.courses, monitor)

    def _draw_route(self, course: Course, rank: int) -> DrawnRoute:
        colours, geometry = theme.current(), polyline(course.line)
        along = geometry.projected(self.projection).along
        # In a small fleet a van keeps its colour from one plan to the next.
        shade = course.route.van if len(self.inputs.vans) <= len(colours.series) else rank
        return DrawnRoute(course, geometry, along / (along[-1] or 1), colours.of_series(shade))

    @cached_property
    def idle_vans(self) -> list[int]:
        """The largest of those that the plan could use and does not."""
        vans = self.inputs.vans if self.plan and self.inputs.preset == "fleet" else ()
        idle = (van for van in range(len(vans)) if van not in self.routes)
        return sorted(sorted(idle, key=lambda van: -vans[van].capacity)[:_MOST_IDLE])

    @cached_property
    def hours(self) -> tuple[float, float]:
        """The first departure and the last return."""
        runs = [drawn.route for drawn in self.routes.values()]
        return min((route.departure_s for route in runs), default=0), max(
            (route.return_s for route in runs), default=0
        )

    def clock_at(self, share: float) -> float:
        first, last = self.hours
        return first + share * (last - first)

    def step(self, share: float, direction: int) -> float:
        """To the share of the day at which the next or the last order is served."""
        (first, last), now = self.hours, self.clock_at(share)
        starts = [call.stop.start_s + _MOMENT_S for call in self.calls]
        ahead = [each for each in starts if (each - now) * direction > _MOMENT_S]
        moment = min(ahead, default=last) if direction > 0 else max(ahead, default=first)
        return (moment - first) / (last - first or 1)

    def fitted(self, selection: Selection) -> Selection:
        """Without what an edit has taken away, and with the van that now serves the order."""
        van, order = selection
        if order is None or not 0 <= order < len(self.inputs.orders):
            is_there = van is not None and (van in self.routes or 0 <= van < len(self.inputs.vans))
            return Selection(van if is_there else None)
        vans = [call.drawn.route.van for call in self.calls_at.get(order, ())]
        return Selection(van if van in vans else next(iter(vans), None), order)

    @property
    def extent(self) -> np.ndarray:
        snapped = np.array(
            [(point.x, point.y) for point in (*self.points.values(), *self.day.placement.terminals.values())]
        ).reshape(-1, 2)
        return np.concatenate([snapped, *(drawn.course.line for drawn in self.routes.values())])

    def extent_of(self, selection: Selection) -> np.ndarray:
        """Rows of (x, y)."""
        van, order = selection
        if order is not None:
            return np.array([(point.x, point.y)] if (point := self.points.get(order)) else [])
        return self.routes[van].course.line if van in self.routes else np.zeros(0)


def _segments(routes: list[DrawnRoute]) -> tuple[Geometry, np.ndarray]:
    """Each segment that is driven, once, and the position in `routes` of the first to drive it."""
    rows = np.concatenate([np.zeros((0, 4)), *(drawn.geometry.rows for drawn in routes)])
    owners = np.repeat(np.arange(len(routes)), [len(drawn.geometry) for drawn in routes])
    firsts = np.sort(np.unique(rows.view("V32"), return_index=True)[1])
    return Geometry(rows[firsts]), owners[firsts]
