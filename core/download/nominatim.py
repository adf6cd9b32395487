"""Find places by name. Nominatim's policy forbids searching while the user types, and asks for a cache."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlencode

import msgspec

from routescope.core.download.area import Box
from routescope.core.download.client import Client, DownloadError, Policy
from routescope.core.download.services import Services, address_of
from routescope.core.errors import InputError, NoAnswerError
from routescope.core.files import MEGABYTE, replacing
from routescope.core.folders import cache_folder
from routescope.core.monitor import Monitor

POLICY = Policy("Nominatim", interval_s=1.0, pause_s=5.0, silence_s=30.0, most_bytes=5 * MEGABYTE)
CREDIT = "© OpenStreetMap contributors (ODbL)"
LEAST_SIDE_KM = 2.0  # an address or a square gets its neighbourhood
CENTRE_SIDE_KM = 10.0  # of a place that is too large to take whole
_MOST_MATCHES = 10
_LONGEST_QUERY = 255


@dataclass(frozen=True)
class Match:
    name: str
    address: str
    kind: str  # "city", "suburb"
    lat: float
    lon: float
    box: Box

    @property
    def whole(self) -> Box:
        box = self.box
        if min(box.width_km, box.height_km) >= LEAST_SIDE_KM:
            return box
        return Box.around(*box.centre, max(box.width_km, LEAST_SIDE_KM), max(box.height_km, LEAST_SIDE_KM))

    def square(self, side_km: float) -> Box:
        return Box.around(self.lat, self.lon, side_km, side_km)


class _Place(msgspec.Struct):
    """One result in the `jsonv2` format, which writes its numbers as text."""

    display_name: str
    lat: float
    lon: float
    boundingbox: tuple[float, float, float, float]  # south, north, west, east
    name: str | None = None
    addresstype: str | None = None
    type: str | None = None


def search_places(text: str, services: Services, monitor: Monitor, refresh: bool = False) -> list[Match]:
    """The places of that name, the likeliest first. An earlier answer is used, unless `refresh`.

    Raises `NoAnswerError` if there is none, and `DownloadError` if the service fails.
    """
    query = " ".join(text.encode(errors="replace").decode().split())
    if not 0 < len(query) <= _LONGEST_QUERY:
        raise InputError(f"Give the name of a place, in at most {_LONGEST_QUERY} letters.")
    key = hashlib.sha256(f"{services.nominatim_url} {query.casefold()}".encode()).hexdigest()[:32]
    cached = cache_folder("searches") / f"{key}.json"
    if not refresh:
        with suppress(OSError, DownloadError):
            return _matches(cached.read_bytes())
    reply = bytearray()
    parameters = urlencode({"q": query, "format": "jsonv2", "limit": _MOST_MATCHES})
    url = address_of(services.nominatim_url, "search", parameters)
    Client(POLICY, services.user_agent, monitor).fetch(url, reply.extend)
    if not (matches := _matches(bytes(reply))):
        raise NoAnswerError(f"No place is called '{query}'. Check the spelling, or add the country.")
    with suppress(InputError), replacing(cached) as scratch:
        scratch.write_bytes(reply)
    return matches


def _matches(reply: bytes) -> list[Match]:
    try:
        return [_match(place) for place in msgspec.json.decode(reply, type=list[_Place], strict=False)]
    except (msgspec.DecodeError, ValueError, InputError):
        raise DownloadError("The reply of Nominatim is not a list of places. Check its address.") from None


def _match(place: _Place) -> Match:
    south, north, west, east = place.boundingbox
    if not (abs(place.lat) <= 90 and abs(place.lon) <= 180):
        raise ValueError("not on the globe")
    if west > east:  # across 180°: too large to take whole, but its centre can be had
        west, east = -180, 180
    name = place.name or place.display_name.partition(",")[0]
    kind = (place.addresstype or place.type or "place").replace("_", " ")
    return Match(name, place.display_name, kind, place.lat, place.lon, Box(south, west, north, east))
