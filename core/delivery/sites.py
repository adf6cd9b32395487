"""Where the depot, the vans and the orders are, and the ways between them."""

from dataclasses import dataclass, field

import numpy as np

from routescope.core import wording
from routescope.core.delivery.inputs import ANYWHERE, Deliveries
from routescope.core.delivery.io.instances import instance_distances, instance_node
from routescope.core.delivery.plan import Unserved
from routescope.core.errors import InputError
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint, locate

DEPOT = -1  # in place of an order's row
_MOST_NOTES = 5


@dataclass
class Placement:
    """It is quick to make, as it needs no matrix. `fault` says why the depot or a van cannot be placed."""

    points: dict[int, SnappedPoint] = field(default_factory=dict)  # by row
    terminals: dict[str, SnappedPoint] = field(default_factory=dict)  # the vans' own starts and ends
    unserved: dict[int, Unserved] = field(default_factory=dict)
    centres: list[tuple[float, float]] = field(default_factory=list)  # of the delivery radius
    fault: str = ""


def point_of(network: Network | None, inputs: Deliveries, place: str) -> SnappedPoint:
    """Raises `InputError` if the place is not on the map, or not a node of the instance."""
    if inputs.instance:
        node = instance_node(inputs.instance, place)
        return SnappedPoint(*inputs.instance.points[node], node=node)
    assert network is not None
    return locate(network.conditions, place)


def place_day(network: Network | None, inputs: Deliveries, monitor: Monitor) -> Placement:
    """A VRPLIB instance needs no network."""
    placed, map = Placement(), None if inputs.instance or network is None else network.map
    if not inputs.instance and (map is None or map.is_air):
        raise InputError("Deliveries need a street map.")
    bases = {inputs.home: "The depot"}
    for van, own in enumerate(inputs.vans):
        for place, what in zip(inputs.ends_of(own), ("start", "end"), strict=True):
            bases.setdefault(place, f"The {what} of {inputs.van_name(van)}")
    starts = {inputs.ends_of(van)[0] for van in inputs.vans} or {inputs.home}
    for place, what in (
        (place, what) for place, what in bases.items() if place != ANYWHERE or place in starts
    ):
        try:
            point = point_of(network, inputs, place)
        except InputError as error:
            placed.fault = placed.fault or f"{what} cannot be placed: {error.cause}"
            continue
        if place == inputs.home:
            placed.points[DEPOT] = point
        else:
            placed.terminals[place] = point
        placed.centres += [_position(map, place, point)] if map and place in starts else []
    for row, order in enumerate(inputs.orders):
        monitor.report("Placing the orders", row / len(inputs.orders))
        if not (place := str(order.place)).strip():
            placed.unserved[row] = Unserved(row, "it has no place", "no-place", "Give it an address.")
            continue
        try:
            placed.points[row] = point = point_of(network, inputs, place)
        except InputError as error:
            reason = f"off the map: {error.cause.rstrip('.')}"
            placed.unserved[row] = Unserved(row, reason, "off-map", "Correct its place.")
            continue
        if map and placed.centres and inputs.radius_m is not None:
            position = _position(map, place, point)
            away = min(float(distance_m(map.space, *centre, *position)) for centre in placed.centres)
            if away > inputs.radius_m:
                reason = f"beyond the delivery radius: {wording.distance(away)} from the depot"
                remedy = f"Widen the radius to {wording.distance(-(-away // 100) * 100)}."
                placed.unserved[row] = Unserved(row, reason, "beyond-radius", remedy)
    return placed


def _position(map: Map, place: str, point: SnappedPoint) -> tuple[float, float]:
    """The radius applies to the point that was given, which may lie some way from its street."""
    try:
        first, second = (float(part) for part in place.split(","))
    except ValueError:
        return point.x, point.y
    return (second, first) if map.is_geographic else (first, second)


class Sites:
    """The matrices, over the depot, the orders in `rows`, and then the vans' own starts and ends."""

    def __init__(self, network: Network | None, inputs: Deliveries, monitor: Monitor) -> None:
        placed = place_day(network, inputs, monitor)
        if placed.fault:
            raise InputError(placed.fault)
        self.points, self.unserved, self._home = placed.points, placed.unserved, inputs.home
        self.rows = [row for row in self.points if row not in self.unserved]
        self._terminals = list(placed.terminals)
        self.notes = self._assumptions(inputs)
        points = [*(self.points[row] for row in self.rows), *placed.terminals.values()]
        if inputs.instance:
            self.travel = self.length = instance_distances(inputs.instance, [each.node for each in points])
        elif network:
            matrix = network.matrix(points, by="time", monitor=monitor)
            self.travel, self.length = matrix.duration_s, matrix.length_m
            bases = [0, *range(len(self.rows), len(points))]
            self.travel[bases, bases] = self.length[bases, bases] = 0.0
        if any(inputs.ends_of(van)[1] == ANYWHERE for van in inputs.vans):
            # A node that is no way from any other.
            self.travel, self.length = np.pad(self.travel, (0, 1)), np.pad(self.length, (0, 1))
            self._terminals.append(ANYWHERE)

    def node(self, place: str) -> int:
        """Of a van's start or end."""
        return 0 if place == self._home else len(self.rows) + self._terminals.index(place)

    def set_aside(self, unserved: list[Unserved]) -> None:
        self.unserved |= {each.order: each for each in unserved}
        if unserved:
            dropped = [node for node, row in enumerate(self.rows) if row in self.unserved]
            kept = np.delete(np.arange(len(self.travel)), dropped)
            self.travel, self.length = (each[np.ix_(kept, kept)] for each in (self.travel, self.length))
            self.rows = [row for row in self.rows if row not in self.unserved]

    def close_gaps(self, starts: list[int]) -> None:
        """Banned turns can part two orders that each connect with a start, where a van may turn round."""
        for start in starts:
            tails, heads = np.nonzero(np.isinf(self.travel))
            for each in (self.travel, self.length):
                each[tails, heads] = each[tails, start] + each[start, heads]

    def _assumptions(self, inputs: Deliveries) -> list[str]:
        notes = [
            f"{inputs.orders[row].title if row >= 0 else 'Depot'}: {self.points[row].note}"
            for row in self.rows
            if self.points[row].note
        ]
        more = [f"The same goes for {wording.count(len(notes) - _MOST_NOTES, 'more order')}."]
        return notes[:_MOST_NOTES] + more * (len(notes) > _MOST_NOTES)
