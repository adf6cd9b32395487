"""A bakery's morning in Coquimbo. The streets are real, and the orders are generated."""

import random
from dataclasses import replace

import numpy as np

from routescope.core.delivery.inputs import Deliveries, Order, Van
from routescope.core.delivery.io.generator import generate_day
from routescope.core.graph.geometry import distance_m
from routescope.core.paths.network import Network
from routescope.core.places.snapping import locate

EXAMPLE_MAP = "coquimbo"
_APART_M = 760.0  # so that no marker hides another
_RADIUS_M = 4_400.0
_VANS = (Van(76, 4), Van(76, 4), Van(72, 5), Van(72, 5))


def example_inputs(network: Network) -> Deliveries:
    day, rng = generate_day(network, orders=300, seed=1), random.Random(1)
    depot, orders = locate(network.conditions, day.depot), list[Order]()
    taken = np.array([[depot.x, depot.y]])
    for order in day.orders:
        point = locate(network.conditions, order.place)
        if distance_m(network.map.space, taken[:, 0], taken[:, 1], point.x, point.y).min() > _APART_M:
            taken = np.vstack([taken, (point.x, point.y)])
            wished = 7 * 3600 + 900 * rng.randint(2, 6)
            orders.append(replace(order, wished_s=wished, id=str(len(orders) + 1)))
    return replace(day, orders=tuple(orders), vans=_VANS, radius_m=_RADIUS_M)


WORKING_DAY_MAP = "helsinki"


def working_day() -> Deliveries:
    return Deliveries()
