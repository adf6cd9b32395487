"""A map of a mode's own airports, for fares and timetables that come without one, and flights on it."""

from collections.abc import Iterable, Mapping
from functools import cache, lru_cache

import numpy as np

from routescope.core.airports import KnownAirport, air_map, find_airport
from routescope.core.graph.map import Map
from routescope.gui.canvas.shapes import Geometry, arcs

_MOST_LINKS = 1500  # more, among a few airports, are a blot
_WORLD_HUBS = ("LAX", "JFK", "MEX", "GRU", "LHR", "LOS", "JNB", "DXB", "DEL", "SIN", "HND", "SYD")


def backdrop_of(name: str, pairs: Iterable[tuple[str, str]]) -> Map | None:
    """For `Mode.set_backdrop`; None if no airport is known. Call it off the GUI thread.

    The same pairs of codes give the same object, so the stage keeps its tiles and its view.
    """
    return _backdrop(name, frozenset(pairs))


@cache
def world_backdrop() -> Map:
    """For a mode that has no airport of its own to show."""
    return air_map("The world", [(code, code) for code in _WORLD_HUBS])


@lru_cache(4)
def _backdrop(name: str, pairs: frozenset[tuple[str, str]]) -> Map | None:
    codes = set().union(*pairs)
    if not any(map(find_airport, codes)):
        return None
    return air_map(name, pairs if len(pairs) <= _MOST_LINKS else [(code, code) for code in codes])


def flight_course(pairs: Iterable[tuple[str, str]], airports: Mapping[str, KnownAirport]) -> Geometry:
    """The great circles between pairs of codes, without those of which an end has no known position."""
    ends = [(airports[a], airports[b]) for a, b in pairs if a in airports and b in airports]
    return arcs([(a.x, a.y, b.x, b.y) for a, b in ends])[0] if ends else Geometry(np.zeros((0, 4)))
