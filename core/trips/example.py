"""Trips on generated fares, for any air map."""

from dataclasses import replace

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map
from routescope.core.trips.inputs import GeneratedFares, Traveller, Visit
from routescope.core.trips.io.generator import map_airports
from routescope.core.trips.moments import day_text, parse_day

EXAMPLE_MAP, WORLD_MAP = "us-airports", "world-airports"
_HOME = "BOS"
_WISHES = {"SFO": 4, "MIA": 3, "SEA": 3, "MSY": 2, "DEN": 2, "ORD": 3, "LAS": 2}
_WORLD_HOME, _WORLD_NIGHT = "LHR", 60.0
_WORLD = (  # each with the price of a night, which is made up like the fares
    Visit("SYD", 4, max_days=6, night=90.0),
    Visit("DXB", 1, max_days=3),
    Visit("SFO", 3, max_days=5, night=110.0),
    Visit("BKK", 3, max_days=7, night=25.0),
    Visit("JFK", 3, night=130.0),
    Visit("AKL", 3, max_days=5),
    Visit("SIN", 2),
)
_WINDOW_DAYS = 21
_APART_M = 300_000


def example_inputs(map: Map) -> Traveller:
    """Seven cities, typed in a poor order: round the world, across the US, or else among the map's hubs."""
    codes = {airport.code for airport in map_airports(map)}
    if codes >= {_WORLD_HOME, *(visit.place for visit in _WORLD)}:
        return replace(_inputs(_WORLD_HOME, list(_WORLD), 1), night=_WORLD_NIGHT)
    if codes >= {_HOME, *_WISHES}:
        return _inputs(_HOME, [Visit(*wish) for wish in _WISHES.items()], 1)
    return generate_trip(map, min(len(_WISHES), len(codes) - 1), 1)


def generate_trip(map: Map, cities: int, seed: int, total_days: int | None = None) -> Traveller:
    """A home and cities drawn from the map's busiest airports, with three days in each on average."""
    airports, random = map_airports(map), np.random.default_rng(seed)
    hubs = _hubs(map, cities + cities // 2 + 1)
    if not 0 < cities < len(hubs):
        raise InputError(
            f"The map {map.name} has too few airports with flights for {cities} cities and a home."
        )
    home, *places = (airports[node].code for node in random.choice(hubs, cities + 1, replace=False))
    days = 1 + random.multinomial((total_days or 3 * cities) - cities, np.full(cities, 1 / cities))
    return _inputs(home, [Visit(*each) for each in zip(places, days.tolist(), strict=True)], seed)


def _hubs(map: Map, count: int) -> list[int]:
    """The best connected airports, of which those that are not close to a better one come first."""
    degree = np.bincount(np.concatenate([map.links.tails, map.links.heads]), minlength=len(map.x))
    # Counting the neighbours' links passes over an airport that serves only small towns.
    reach = np.bincount(map.links.tails, degree[map.links.heads], len(map.x))
    apart: list[int] = []
    close: list[int] = []
    for node in np.argsort(-reach, kind="stable")[: min(2 * count, np.count_nonzero(reach))].tolist():
        metres = distance_m(map.space, map.x[apart], map.y[apart], map.x[node], map.y[node])
        (close if (metres < _APART_M).any() else apart).append(node)
    return (apart + close)[:count]


def _inputs(home: str, visits: list[Visit], seed: int) -> Traveller:
    longest = _WINDOW_DAYS + sum(visit.days + 1 for visit in visits)
    fares = GeneratedFares(seed, days=min(max(GeneratedFares.days, longest), GeneratedFares.MOST_DAYS))
    last = day_text(parse_day(fares.first_day, "The first day") + _WINDOW_DAYS - 1, dated=True)
    return Traveller(home, tuple(visits), generated=fares, leave_from=fares.first_day, leave_until=last)
