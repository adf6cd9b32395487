"""The streets that a plan's vans drive along, and where each van is at a moment."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.io.instances import instance_map
from routescope.core.delivery.plan import Plan, VanRoute
from routescope.core.delivery.sites import DEPOT
from routescope.core.errors import InputError
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint, describe, locate, name_of


@dataclass(frozen=True, eq=False)
class Course:
    """A run's legs, each a line of (x, y): to each stop, and back."""

    route: VanRoute
    legs: tuple[np.ndarray, ...]
    space: Space

    @cached_property
    def line(self) -> np.ndarray:
        return np.concatenate(self.legs)

    @cached_property
    def times(self) -> np.ndarray:
        """When the van is at each point of `line`, if it keeps one speed along a leg."""
        leaves = [self.route.departure_s, *(stop.end_s for stop in self.route.stops)]
        arrivals = [*(stop.arrival_s for stop in self.route.stops), self.route.return_s]
        times = []
        for leg, leave, arrival in zip(self.legs, leaves, arrivals, strict=True):
            along = np.concatenate([[0], np.cumsum(distance_m(self.space, *leg[:-1].T, *leg[1:].T))])
            times.append(leave + (arrival - leave) * along / (along[-1] or 1))
        return np.concatenate(times)

    def position(self, clock_s: float) -> tuple[float, float]:
        x, y = (float(np.interp(clock_s, self.times, axis)) for axis in self.line.T)
        return x, y


class Courses:
    """Finds legs, and remembers them from one plan to the next. A VRPLIB instance needs no network."""

    def __init__(self, network: Network | None, inputs: Deliveries) -> None:
        self._network = None if inputs.instance else network
        self.inputs = inputs
        map = instance_map(inputs.instance) if inputs.instance else network.map if network else None
        if map is None:
            raise InputError("Deliveries need a street map.")
        self.map: Map = map
        self._points_by_row: dict[int, SnappedPoint] = {}
        self._legs: dict[tuple[int, int], np.ndarray] = {}

    def of(self, plan: Plan, monitor: Monitor) -> list[Course]:
        courses = []
        for route in plan.runs:
            monitor.check()
            rows = [DEPOT, *(stop.order for stop in route.stops), DEPOT]
            courses.append(
                Course(route, tuple(self._leg(plan, *ends) for ends in pairwise(rows)), self.map.space)
            )
        return courses

    def places(self, plan: Plan) -> list[str]:
        """For each order, its place as a driver would want it: the street and the coordinates."""
        places = [str(order.place) for order in self.inputs.orders]
        if self._network is None or not self._network.map.is_geographic:
            return places
        for row in {stop.order for route in plan.runs for stop in route.stops}:
            snapped = self._snapped(self._network, row)
            point, street = f"{snapped.y:.5f}, {snapped.x:.5f}", describe(self._network.map, snapped)
            places[row] = f"{street} ({point})" if name_of(self.map, snapped)[0] else point
        return places

    def _leg(self, plan: Plan, start: int, goal: int) -> np.ndarray:
        if self._network is None:
            return np.array(
                [plan.depot if row == DEPOT else plan.clients[row].position for row in (start, goal)]
            )
        if (start, goal) not in self._legs:
            snapped = [self._snapped(self._network, row) for row in (start, goal, DEPOT)]
            route = self._network.route_or_none(snapped[:2], "ch", "time")
            route = route or self._network.route([snapped[0], snapped[2], snapped[1]], "ch", "time")
            self._legs[start, goal] = np.concatenate(route.lines())
        return self._legs[start, goal]

    def _snapped(self, network: Network, row: int) -> SnappedPoint:
        if row not in self._points_by_row:
            place = self.inputs.depot if row == DEPOT else self.inputs.orders[row].place
            self._points_by_row[row] = locate(network.conditions, str(place))
        return self._points_by_row[row]
