"""The streets that a plan's vans drive along, and where each van is at a moment."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from routescope.core.delivery.inputs import ANYWHERE, Deliveries, Van
from routescope.core.delivery.io.instances import instance_map
from routescope.core.delivery.plan import Plan, Stop, VanRoute
from routescope.core.delivery.sites import point_of
from routescope.core.errors import InputError
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint, describe, name_of
from routescope.core.places.written import as_typed, read_coordinates

_MOST_LEGS = 20_000


@dataclass(frozen=True, eq=False)
class Course:
    """A run's legs, each a line of (x, y): to each stop and reload, and to its end."""

    route: VanRoute
    legs: tuple[np.ndarray, ...]
    space: Space

    @cached_property
    def line(self) -> np.ndarray:
        return np.concatenate(self.legs)

    def without_breaks(self, clock_s: float) -> float:
        """The time on a clock that stands still in the van's breaks."""
        breaks = self.route.breaks
        return clock_s - sum(
            min(clock_s, each.end_s) - each.start_s for each in breaks if each.start_s < clock_s
        )

    @cached_property
    def times(self) -> np.ndarray:
        """When the van is at each point of `line`, `without_breaks`, if it keeps one speed along a leg."""
        calls = self.route.calls
        leaves = map(self.without_breaks, [self.route.departure_s, *(call.end_s for call in calls)])
        arrivals = map(self.without_breaks, [*(call.arrival_s for call in calls), self.route.return_s])
        times = []
        for leg, leave, arrival in zip(self.legs, leaves, arrivals, strict=True):
            along = np.concatenate([[0], np.cumsum(distance_m(self.space, *leg[:-1].T, *leg[1:].T))])
            times.append(leave + (arrival - leave) * along / (along[-1] or 1))
        return np.concatenate(times)

    def position(self, clock_s: float) -> tuple[float, float]:
        x, y = (float(np.interp(self.without_breaks(clock_s), self.times, axis)) for axis in self.line.T)
        return x, y


class Courses:
    """Finds legs, and remembers them from one plan to the next. A VRPLIB instance needs no network.

    It takes over what the courses of an `earlier` day on the same network have found.
    """

    def __init__(self, network: Network | None, inputs: Deliveries, earlier: "Courses | None" = None) -> None:
        self._network = None if inputs.instance else network
        self.inputs = inputs
        map = instance_map(inputs.instance) if inputs.instance else network.map if network else None
        if map is None:
            raise InputError("Deliveries need a street map.")
        self.map: Map = map
        self._points: dict[str, SnappedPoint] = {}
        self._legs: dict[tuple[str, str], np.ndarray] = {}
        if earlier and self._network and earlier._network is network and len(earlier._legs) < _MOST_LEGS:
            self._points, self._legs = earlier._points, earlier._legs

    def of(self, plan: Plan, monitor: Monitor) -> list[Course]:
        courses = []
        for route in plan.runs:
            monitor.check()
            start, end = self.ends_of(route)
            calls = [
                str(self.inputs.orders[each.order].place) if isinstance(each, Stop) else start
                for each in route.calls
            ]
            places = [start, *calls, calls[-1] if end == ANYWHERE else end]
            courses.append(
                Course(route, tuple(self._leg(*ends, start) for ends in pairwise(places)), self.map.space)
            )
        return courses

    def ends_of(self, route: VanRoute) -> tuple[str, str]:
        return self.inputs.ends_of(self.inputs.vans[route.van] if self.inputs.vans else Van(0))

    def address(self, place: str) -> str:
        """A place as a driver would want it: as it was typed, or else by its street and coordinates."""
        if self._network is None or not self.map.is_geographic or place == ANYWHERE:
            return as_typed(place)
        try:
            snapped = self._point(place)
        except InputError:
            return as_typed(place)
        if self.map.find_node(place.strip()) is None and not read_coordinates(
            self.map, as_typed(place).strip()
        ):
            return as_typed(place)
        point = f"{snapped.y:.5f}, {snapped.x:.5f}"
        return f"{describe(self.map, snapped)} ({point})" if name_of(self.map, snapped)[0] else point

    def places(self, plan: Plan) -> list[str]:
        """For each order, its address."""
        served = {stop.order for route in plan.runs for stop in route.stops}
        return [
            order.address or (self.address if row in served else as_typed)(str(order.place))
            for row, order in enumerate(self.inputs.orders)
        ]

    def _leg(self, start: str, goal: str, base: str) -> np.ndarray:
        if (start, goal) not in self._legs:
            ends = [self._point(start), self._point(goal)]
            if self._network is None or start == goal:
                return np.array([(each.x, each.y) for each in ends])
            route = self._network.route_or_none(ends, "ch", "time")
            route = route or self._network.route([ends[0], self._point(base), ends[1]], "ch", "time")
            self._legs[start, goal] = np.concatenate(route.lines())
        return self._legs[start, goal]

    def _point(self, place: str) -> SnappedPoint:
        if place not in self._points:
            self._points[place] = point_of(self._network, self.inputs, place)
        return self._points[place]
