"""Where the depot and the orders are. This is quick, as it needs no matrix."""

from dataclasses import dataclass, field

from routescope.core import wording
from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.io.instances import instance_node
from routescope.core.errors import InputError
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map
from routescope.core.messages import Message
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint, locate

DEPOT = -1  # in place of an order's row


@dataclass
class Placement:
    """By row. `reasons` says why a row cannot be served, and `centre` is that of the delivery radius."""

    points: dict[int, SnappedPoint] = field(default_factory=dict)
    reasons: dict[int, Message] = field(default_factory=dict)
    centre: tuple[float, float] | None = None


def place_day(network: Network | None, inputs: Deliveries, monitor: Monitor) -> Placement:
    """A VRPLIB instance needs no network."""
    placed, instance = Placement(), inputs.instance
    streets = None if instance or network is None or network.map.is_air else network
    if not (instance or streets):
        raise InputError("Deliveries need a street map.")
    for row, place in enumerate(map(str, [inputs.depot, *(order.place for order in inputs.orders)]), DEPOT):
        monitor.report("Placing the orders", max(row, 0) / (len(inputs.orders) or 1))
        try:
            if instance:
                node = instance_node(instance, place)
                placed.points[row] = SnappedPoint(*instance.points[node], node=node)
            elif streets:
                placed.points[row] = locate(streets.conditions, place)
                _apply_radius(placed, streets.map, row, place, inputs.radius_m)
        except InputError as error:
            template = "The depot cannot be placed: {cause}" if row == DEPOT else "off the map: {cause}"
            cause = error.cause if row == DEPOT else error.cause.rstrip(".")
            placed.reasons[row] = Message("off-map", template, cause=cause)
    return placed


def _apply_radius(placed: Placement, map: Map, row: int, place: str, radius_m: float | None) -> None:
    position = _position(map, place, placed.points[row])
    if row == DEPOT:
        placed.centre = position
    elif placed.centre and radius_m is not None:
        away = float(distance_m(map.space, *placed.centre, *position))
        if away > radius_m:
            placed.reasons[row] = Message(
                "beyond-radius",
                "beyond the delivery radius: {away} from the depot",
                away=wording.distance(away),
            )


def _position(map: Map, place: str, point: SnappedPoint) -> tuple[float, float]:
    """The radius applies to the point that was given, which may lie some way from its street."""
    try:
        first, second = (float(part) for part in place.split(","))
    except ValueError:
        return point.x, point.y
    return (second, first) if map.is_geographic else (first, second)
