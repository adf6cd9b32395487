"""Made-up fares on the links of an air map.

Every number is a hash of the seed, the link and the day. So a fare is the same whichever cities are asked
for, and only the links that a trip can use need be generated.
"""

import zlib
from collections.abc import Sequence

import numpy as np

from routescope.core.airports import KnownAirport, find_airport
from routescope.core.errors import InputError
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.map import Map
from routescope.core.graph.speeds import Speeds
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import GeneratedFares
from routescope.core.trips.io.cities import Gazetteer
from routescope.core.trips.io.zones import offsets, zone_of
from routescope.core.trips.moments import DAY, parse_day

_HUBS_PER_AIRPORT = 6
_MOST_DAILY = 3
_BY_WEEKDAY = np.array([1.0, 1.2, 0.95, 1.25, 1.05, 0.85, 0.85])  # from Thursday, as 1 January 1970 was


def map_airports(map: Map) -> list[KnownAirport]:
    """Each node's airport, with its time zone where that is known."""
    if not map.is_air:
        raise InputError(f"Fares can be generated on an air map only, and {map.name} is a street map.")
    if "trip airports" not in map.derived:
        airports = []
        for node, each in enumerate(map.airports):
            known = find_airport(each.icao) or find_airport(each.iata)
            place = float(map.x[node]), float(map.y[node]), known.zone if known else ""
            airports.append(KnownAirport(map.node_id(node), each.name, each.city, each.country, *place))
        map.derived["trip airports"] = airports
    return map.derived["trip airports"]


def generate_fares(
    map: Map, settings: GeneratedFares, places: Sequence[str], open_links: np.ndarray | None = None
) -> Fares:
    """Fares among these places and the hubs that they would connect through."""
    everywhere = map_airports(map)
    matches = Gazetteer([airport.code for airport in everywhere], everywhere, "the map").find_all(places)
    ends = np.column_stack([map.links.tails, map.links.heads]).astype(np.int64)
    links = np.unique(ends, axis=0)
    degree = np.bincount(links.ravel(), minlength=len(everywhere))
    if open_links is not None and not open_links.all():
        links = np.unique(ends[open_links], axis=0)
    nodes = _with_hubs(sorted({node for match in matches for node in match.airports}), links, degree)
    links = links[np.isin(links, nodes).all(axis=1) & (links[:, 0] != links[:, 1])]
    airports = [everywhere[node] for node in nodes]
    return _fares_on(airports, nodes.searchsorted(links), degree[links].min(axis=1, initial=10**6), settings)


def _with_hubs(chosen: list[int], links: np.ndarray, degree: np.ndarray) -> np.ndarray:
    """Each airport's busiest neighbours, and for each pair the busiest airport between them."""
    busiest = degree.__getitem__
    onward = {node: links[links[:, 0] == node, 1].tolist() for node in chosen}
    inward = {node: set(links[links[:, 1] == node, 0].tolist()) for node in chosen}
    nodes = set(chosen)
    for node in chosen:
        ranked = sorted(onward[node], key=busiest, reverse=True)
        nodes.update(ranked[:_HUBS_PER_AIRPORT], sorted(inward[node], key=busiest)[-_HUBS_PER_AIRPORT:])
        nodes.update(next((hub for hub in ranked if hub in inward[other]), node) for other in chosen)
    return np.array(sorted(nodes), np.int64)


def _uniform(*keys: np.ndarray | int) -> np.ndarray:
    mixed = np.zeros(1, np.uint64)
    for key in keys:
        mixed = (mixed + np.asarray(key).astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
        mixed ^= mixed >> np.uint64(32)
    return (mixed >> np.uint64(11)) / 2.0**53


def _fares_on(
    airports: list[KnownAirport], links: np.ndarray, traffic: np.ndarray, settings: GeneratedFares
) -> Fares:
    names = [f"{settings.seed} {airports[a].code} {airports[b].code}" for a, b in links.tolist()]
    link_keys = np.array([zlib.crc32(name.encode()) for name in names], np.int64)
    daily = np.clip(1 + traffic // 80, 1, _MOST_DAILY)
    link, day, slot = np.nonzero(
        np.broadcast_to(
            np.arange(_MOST_DAILY) < daily[:, None, None], (len(links), settings.days, _MOST_DAILY)
        )
    )
    day = day + parse_day(settings.first_day, "The first day")
    # A thin route rests on some days of the week.
    flies = (traffic[link] > 20) | (_uniform(link_keys[link], day % 7, 0) < 0.75)
    link, day, slot = link[flies], day[flies], slot[flies]
    key, (origin, destination) = link_keys[link], links[link].T
    x, y = np.array([(airport.x, airport.y) for airport in airports]).reshape(-1, 2).T
    km = distance_m(Space.GLOBE, x[origin], y[origin], x[destination], y[destination]) / 1000
    departure = day * DAY + 360 + 5 * ((slot + _uniform(key, slot, 1)) / daily[link] * 192).astype(np.int64)
    zones = [zone_of(airport) for airport in airports]
    departure_offset = offsets(zones, origin, departure)
    landing = (
        departure
        - departure_offset
        + 5 * np.rint((km / Speeds.flight_kmh * 60 + Speeds.flight_extra_min) / 5).astype(np.int64)
    )
    arrival_offset = offsets(zones, destination, landing, in_utc=True)
    luck = (0.75 + 0.6 * _uniform(key, 2)) * (0.7 + 0.8 * _uniform(key, day, slot, 3))
    sale = np.where(_uniform(key, day, 4) < 0.06, 0.55, 1.0)
    price = np.rint((45 + 0.32 * km**0.8) * _BY_WEEKDAY[day % 7] * luck * sale).astype(np.int64)
    timed = np.ones(len(day), bool)
    return Fares(
        f"Generated fares, seed {settings.seed}",
        tuple(airport.code for airport in airports),
        origin,
        destination,
        departure,
        landing + arrival_offset,
        100 * price,
        timed,
        timed,
        departure_offset,
        arrival_offset,
        generated=True,
        mapped=tuple(airports),
    )
