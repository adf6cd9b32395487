"""Seeded, generated errands on any street map."""

import math
from dataclasses import replace

import numpy as np

from routescope.core.errands.inputs import CarPark, Errands, Stop
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errors import InputError
from routescope.core.graph.geometry import distance_m
from routescope.core.paths.reach import ShortestPathTree


def generate_errands(
    networks: DriveWalkNetworks, stops: int, seed: int, candidates: int = 4, radius_m: float = math.inf
) -> Errands:
    """Stops within `radius_m` of a random vertex, each with car parks at that many vertices in its range."""
    map, random = networks.map, np.random.default_rng(seed)
    usable = (networks.driving.conditions.components.labels == 0) & networks.walking.conditions.open_nodes
    nodes = np.flatnonzero(usable)
    if len(nodes) < 2:
        raise InputError(f"The map {map.name} has too few connected streets to generate errands on.")
    centre = random.choice(nodes)
    nodes = nodes[distance_m(map.space, map.x[nodes], map.y[nodes], map.x[centre], map.y[centre]) <= radius_m]
    start, destination, *places = map.node_ids(
        random.choice(nodes, stops + 2, replace=len(nodes) < stops + 2)
    )
    limit_m = Errands.max_walk_m if map.is_geographic else round(3 * float(np.median(map.links.length_m)), 3)
    car_parks: list[CarPark] = []
    for place in places:
        tree = ShortestPathTree.grow(
            networks.walking.conditions, networks.locate(place, True), "length", limit_m
        )
        near = np.flatnonzero(usable & np.isfinite(tree.node_costs))
        for node in map.node_ids(random.choice(near, min(candidates, len(near)), replace=False)):
            capacity = int(random.integers(20, 400))
            base_price, surge = (round(float(random.uniform(0.5, most)), 1) for most in (3, 2))
            free, name = int(random.integers(1, capacity)), f"Generated {len(car_parks) + 1}"
            car_parks.append(CarPark(node, name, capacity, free, base_price, surge))
    listed = tuple(Stop(place, f"Stop {number}") for number, place in enumerate(places, 1))
    return Errands(start, destination, listed, tuple(car_parks), max_walk_m=limit_m)


def with_times(errands: Errands, seed: int) -> Errands:
    """The same errands under every rule, with generated minutes, hours, tariffs and one "after"."""
    random, depart_s = np.random.default_rng(seed), 8 * 3600
    day_s = min(2400 * len(errands.stops), 15 * 3600)
    stops = []
    for row, stop in enumerate(errands.stops):
        opens_s = depart_s + 900 * int(random.integers(day_s // 1200 + 1))
        hours = (opens_s, opens_s + day_s // 3 + 1800) if row % 2 else (None, None)
        minutes, after = float(random.choice([5, 10, 20])), errands.stops[0].name * (row == 2)
        stops.append(replace(stop, minutes=minutes, opens_s=hours[0], closes_s=hours[1], after=after))
    car_parks = tuple(
        replace(each, price_per_hour=round(random.uniform(0, 3), 1), max_stay_min=None if row % 3 else 60.0)
        for row, each in enumerate(errands.car_parks or ())
    )
    return replace(errands, stops=tuple(stops), car_parks=car_parks, walk_between=True, depart_s=depart_s)
