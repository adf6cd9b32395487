"""Seeded days of deliveries on any street map."""

import math
import random

import numpy as np

from routescope.core.delivery.inputs import MAX_ORDERS, Deliveries, Order, Van
from routescope.core.errors import InputError
from routescope.core.graph.geometry import distance_m
from routescope.core.paths.network import Network
from routescope.core.places.snapping import at_node, describe, name_of

_REACH_M = 4_500.0
_MOST_QUANTITY = 12
_SPARE_ROOM = 1.1
_STOPS_PER_VAN = 12


def generate_day(network: Network | None, orders: int, seed: int = 0, vans: int | None = None) -> Deliveries:
    """A morning's orders round a depot in a busy part of the map, and a fleet with room to spare.

    `orders` and `vans` are counts; by default a van comes to twelve orders. A `seed` always gives the same
    day. Raises `InputError` for a count beyond the limit, or a network without streets that connect.
    """
    if network is None:
        raise InputError("Deliveries need a street map.")
    map, rng = network.map, random.Random(seed)
    nodes = np.flatnonzero(network.conditions.components.labels == 0)
    if map.is_air or len(nodes) < 2:
        raise InputError("Deliveries need a map with streets that connect.")
    vans = math.ceil(orders / _STOPS_PER_VAN) if vans is None else vans
    if not 1 <= orders <= MAX_ORDERS or not 1 <= vans <= MAX_ORDERS:
        raise InputError(f"The numbers of orders and of vans must be from 1 to {MAX_ORDERS:,}.")
    x, y = map.x[nodes], map.y[nodes]
    # The busiest of a few snapped: the very middle of a map may lie between two towns.
    samples = [rng.randrange(len(nodes)) for _ in range(20)]
    aways = (distance_m(map.space, x, y, x[sample], y[sample]) for sample in samples)
    away = min(aways, key=lambda each: float(np.minimum(each, _REACH_M).mean()))
    by_distance = nodes[np.argsort(away, kind="stable")].tolist()
    depot, near = by_distance[0], by_distance[1 : max(int((away <= _REACH_M).sum()), 2 * orders)]
    places = rng.sample(near, orders) if orders <= len(near) else rng.choices(near, k=orders)
    rows = tuple(_order(network, number, node, rng) for number, node in enumerate(places, 1))
    share = _SPARE_ROOM * sum(order.quantity for order in rows) / vans
    fleet = tuple(
        Van(max(math.ceil(share * rng.uniform(0.95, 1.2)), _MOST_QUANTITY), rng.choice((3, 4, 5)))
        for _ in range(vans)
    )
    return Deliveries(map.node_id(depot), rows, fleet, early_min=15, late_min=15)


def _order(network: Network, number: int, node: int, rng: random.Random) -> Order:
    point = at_node(network.conditions, node)
    name = describe(network.map, point) if name_of(network.map, point)[0] else f"Order {number}"
    wished = 7.5 * 3600 + 900 * rng.randrange(13)
    return Order(network.map.node_id(node), rng.randint(1, _MOST_QUANTITY), name, int(wished), id=str(number))
