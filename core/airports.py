"""The world's airports by code, for timetables and fares that come without a map."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import Airport, Links

CREDIT = "Airports: airportsdata (MIT)"
_CODE_BESIDE_NAME = re.compile(
    r"^([A-Z]{3})\s*(?:[-–—:]\s|\((?![A-Z]{3,4}\)))|[(\[]([A-Za-z]{3,4})[)\]]|\w(?:,|\s[-–—])\s([A-Z]{3})$"
)


@dataclass(frozen=True)
class KnownAirport:
    code: str
    name: str
    city: str
    country: str
    x: float  # longitude
    y: float
    zone: str  # its name in the time zone database


@cache
def _by_code() -> dict[str, Any]:
    import airportsdata

    by_icao = airportsdata.load("ICAO")
    return by_icao | {entry["iata"]: entry for entry in by_icao.values() if entry["iata"]}


def bare_code(written: str) -> str:
    """The code in "Porto (OPO)", "OPO - Porto" or "Porto, OPO". Any other text comes back stripped."""
    found = _CODE_BESIDE_NAME.search(written := written.strip())
    return next(filter(None, found.groups())) if found else written


def nearest_airport(lon: float, lat: float, most_degrees: float = 3.0) -> KnownAirport | None:
    """That with an IATA code which lies nearest to a point, and so tells its country and time zone."""
    entries = ((code, entry) for code, entry in _by_code().items() if code == entry["iata"])
    apart, code = min((abs(entry["lon"] - lon) + abs(entry["lat"] - lat), code) for code, entry in entries)
    return find_airport(code) if apart < most_degrees else None


def find_airport(code: str) -> KnownAirport | None:
    """The airport with this IATA or ICAO code, in any case, and perhaps after its name: "Porto (OPO)"."""
    code = bare_code(code).upper()
    if (entry := _by_code().get(code)) is None:
        return None
    place = entry["name"], entry["city"], entry["country"]
    return KnownAirport(code, *place, entry["lon"], entry["lat"], entry["tz"])


def usual_code(written: str) -> str:
    """In capitals, and an ICAO code as the airport's IATA code where it has one."""
    code = bare_code(written).upper()
    return (len(code) == 4 and _by_code().get(code, {}).get("iata")) or code


def air_map(name: str, pairs: Iterable[tuple[str, str]]) -> Map:
    """A map of the links between known airports. A pair of one code twice adds just that airport."""
    links = sorted({(a.strip().upper(), b.strip().upper()) for a, b in pairs})
    known = [airport for code in sorted(set().union(*links)) if (airport := find_airport(code))]
    if not known:
        raise InputError("None of the airports has a known position, so there is nothing to draw.")
    index = {airport.code: node for node, airport in enumerate(known)}
    ends = [(index[a], index[b]) for a, b in links if a != b and a in index and b in index]
    draft = Map(
        name,
        Space.GLOBE,
        np.arange(len(known)),
        np.array([airport.x for airport in known], float),
        np.array([airport.y for airport in known], float),
        Links.directed(*np.array(ends, int).reshape(-1, 2).T),
        airports=tuple(Airport(each.code, "", each.name, each.city, each.country) for each in known),
        credit=CREDIT,
    )
    return assemble(draft)
