"""The time zones of a timetable's airports."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from routescope.core import wording
from routescope.core.airports import find_airport
from routescope.core.formats.maps.bundled import load_bundled
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map

DAY_MIN = 1440
_NEIGHBOURS = 20
_MINUTE = dt.timedelta(minutes=1)


def zones_of(flights: Iterable[tuple[str, str]], notes: list[str]) -> dict[str, ZoneInfo]:
    """Each airport's zone. An unknown airport takes a known one's: the nearest, or the most linked."""
    links = Counter(flights)
    codes = list(dict.fromkeys(code for link in links for code in link))
    zones = {code: zone for code in codes if (zone := _zone_of(code))}
    if not zones:
        notes.append("No airport has a known time zone, so the times were taken as they stand.")
        return {}
    lenders = {code: near for code in codes if code not in zones and (near := _nearest_known(code))}
    for link, _ in links.most_common():
        for code, other in (link, link[::-1]):
            if code not in zones and code not in lenders and other in zones:
                lenders[code] = other
    lenders |= {code: next(iter(zones)) for code in codes if code not in zones and code not in lenders}
    if lenders:
        borrowed = wording.listing([f"{code} as at {other}" for code, other in lenders.items()])
        notes.append(f"Some airports are unknown, so their time was taken to be another's: {borrowed}.")
    return zones | {code: zone for code, other in lenders.items() if (zone := _zone_of(other))}


@lru_cache(1024)
def _nearest_known(code: str) -> str:
    """For an airport of a bundled map, which may have closed or been renamed; in its own country first."""
    for map in _air_maps() if len(code) == 3 else ():
        if found := [node for node, airport in enumerate(map.airports) if airport.iata == code]:
            own, country = found[0], map.airports[found[0]].country
            metres = distance_m(
                map.space, map.x, map.y, np.full_like(map.x, map.x[own]), np.full_like(map.y, map.y[own])
            )
            near = [map.airports[node] for node in np.argsort(metres)[:_NEIGHBOURS]]
            near.sort(key=lambda airport: airport.country != country)
            return next((airport.iata for airport in near if _zone_of(airport.iata)), "")
    return ""


@cache
def _air_maps() -> list[Map]:
    return [load_bundled(name) for name in ("us-airports", "world-airports")]


def _zone_of(code: str) -> ZoneInfo | None:
    airport = find_airport(code)
    try:
        return ZoneInfo(airport.zone) if airport else None
    except (ZoneInfoNotFoundError, ValueError):
        return None


def utc_offset(zone: ZoneInfo | None, date: dt.date, minutes: int) -> int:
    """In minutes, at a local time that is so many minutes after the start of a date."""
    local = dt.datetime.combine(date, dt.time(), zone) + minutes * _MINUTE
    return (local.utcoffset() or dt.timedelta()) // _MINUTE


def clock_text(minutes: int) -> str:
    """A time of day, and how many days later it is, as timetables print it: "00:10+1"."""
    later, minutes = divmod(minutes, DAY_MIN)
    return f"{minutes // 60:02d}:{minutes % 60:02d}{f'{later:+d}' if later else ''}"
