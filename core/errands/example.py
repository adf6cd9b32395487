"""A morning's errands in Helsinki. The car parks are real; their prices and free places are generated."""

import random
from dataclasses import replace

from routescope.core.errands.inputs import CarPark, Errands, Stop, Weights
from routescope.core.errands.io.car_parks import map_car_parks
from routescope.core.graph.map import Map

EXAMPLE_MAP = "helsinki"
GENERATED_NOTE = "The example's prices are generated."
_FULL_SHARE = 0.12


def example_errands(map: Map) -> Errands:
    return Errands(
        start="Kirkkokatu",
        destination="Lönnrotinkatu",
        stops=(
            Stop("60.17025,24.94407", "Ateneum"),
            Stop("60.16640,24.95240", "Market hall"),
            Stop("60.17095,24.93780", "Post office"),
            Stop("Ludviginkatu", "Pick up a friend", park=False),
            Stop("60.16790,24.94364", "Bookshop"),
            Stop("60.17035,24.94935", "Library"),
        ),
        car_parks=_priced(map),
        weights=Weights(0.2, 0.75, 0.05),
        walk_between=True,
    )


def has_generated_prices(errands: Errands, map: Map) -> bool:
    return map.name.casefold() == EXAMPLE_MAP and not set(_priced(map)).isdisjoint(errands.car_parks or ())


def _priced(map: Map) -> tuple[CarPark, ...]:
    chance, priced = random.Random(0), []
    for each in map_car_parks(map):
        capacity = each.capacity or 10 * chance.randint(3, 30)
        free = 0 if chance.random() < _FULL_SHARE else chance.randint(1, capacity)
        if each.base_price is None:
            each = replace(each, base_price=chance.randint(2, 10) / 2, surge=chance.randint(1, 4) / 2)
        priced.append(replace(each, capacity=capacity, free=free))
    return tuple(priced)
